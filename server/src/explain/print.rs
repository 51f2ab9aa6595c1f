//! Prints a term or a type. No binder hides another name, so nothing is captured.

use rustc_hash::{FxHashMap, FxHashSet};

use super::naming::{Naming, title};
use crate::prove::SimpleType;
use crate::resolve::{Infix, Level, ROOT, may_be_own_numeral};
use crate::syntax::{Span, normalised};
use crate::term::{Primitive, Tree, TreeNode, TreeNodeId, TreeVariable, with_stack};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binders {
    AsWritten,
    /// `x`, `x1`, `x2`: each is one letter, and no keyword.
    Numbered,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Slot {
    Last,
    /// An operand that may hold operators of this level, or tighter ones.
    Infix(Level),
    Operator,
    Operand,
}

struct Printer<'a> {
    naming: Naming<'a>,
    tree: &'a Tree,
    /// The text must mean the same when it is pasted at the end of the file.
    is_pasted: bool,
    /// For variables that have no origin.
    names: &'a FxHashMap<TreeVariable, String>,
    binders: Binders,
    any: Option<&'a str>,
    taken: FxHashSet<String>,
    next_suffix: FxHashMap<String, usize>,
    variables: FxHashMap<TreeVariable, String>,
    text: String,
    /// By node, without its brackets. Empty unless they are asked for.
    spans: Vec<Span>,
}

/// A term as text, with the place of each of its parts.
pub(crate) struct Printed {
    pub text: String,
    spans: Vec<Span>,
    variables: FxHashMap<TreeVariable, String>,
}

impl Printed {
    pub fn span(&self, node: TreeNodeId) -> Span {
        self.spans[node.0 as usize]
    }

    pub fn name(&self, variable: TreeVariable) -> &str {
        self.variables.get(&variable).map_or("…", String::as_str)
    }
}

/// A line for the end of the file, which can name all that is in `tree`.
pub(super) fn pasted(naming: Naming, tree: &Tree, names: &FxHashMap<TreeVariable, String>, binders: Binders) -> String {
    // An item that starts with `let` would add its bindings to the file.
    let is_let = matches!(tree[tree.root()], TreeNode::Let { .. });
    let printer = Printer { is_pasted: true, binders, ..Printer::new(naming, tree, names) };
    printer.print(if is_let { Slot::Operand } else { Slot::Last }).text
}

pub(crate) fn value(naming: Naming, tree: &Tree) -> String {
    Printer::new(naming, tree, &FxHashMap::default()).print(Slot::Last).text
}

/// `any` is what to call `Any`.
pub(crate) fn with_spans(naming: Naming, tree: &Tree, any: Option<&str>) -> Printed {
    let spans = vec![Span::default(); tree.node_count()];
    Printer { spans, any, ..Printer::new(naming, tree, &FxHashMap::default()) }.print(Slot::Last)
}

impl<'a> Printer<'a> {
    fn new(naming: Naming<'a>, tree: &'a Tree, names: &'a FxHashMap<TreeVariable, String>) -> Self {
        Printer {
            naming,
            tree,
            is_pasted: false,
            names,
            binders: Binders::AsWritten,
            any: None,
            taken: FxHashSet::default(),
            next_suffix: FxHashMap::default(),
            variables: FxHashMap::default(),
            text: String::new(),
            spans: Vec::new(),
        }
    }

    fn print(mut self, position: Slot) -> Printed {
        let constants = (0..self.tree.node_count() as u32).filter_map(|id| self.constant(&self.tree[TreeNodeId(id)]));
        self.taken = constants.map(|name| normalised(&name).into()).collect();
        self.node(self.tree.root(), position);
        Printed { text: self.text, spans: self.spans, variables: self.variables }
    }

    fn is_redefined(&self, name: &str) -> bool {
        let resolution = &self.naming.snapshot.resolution;
        let is_own_numeral = || may_be_own_numeral(name) && resolution.has_own_numerals(ROOT);
        self.is_pasted && (resolution.meaning_at_end(ROOT, name).is_some() || is_own_numeral())
    }

    fn constant(&self, node: &TreeNode) -> Option<String> {
        Some(match *node {
            TreeNode::Global(ref definition) => {
                let id = self.naming.snapshot.resolution.entity_with(definition.fingerprint(), self.naming.subject)?;
                let entity = self.naming.snapshot.entity(id);
                entity.name().map_or_else(|| title(entity), str::to_owned)
            }
            TreeNode::Number(number) => (0..)
                .map(|zeros| format!("{}{number}", "0".repeat(zeros)))
                .find(|numeral| !self.is_redefined(numeral))?,
            TreeNode::Boolean(boolean) => boolean.to_string(),
            TreeNode::Primitive(Primitive::IsZero) if self.is_redefined("iszero") => "ztst".into(),
            TreeNode::Primitive(primitive) => primitive_name(primitive).into(),
            TreeNode::Opaque(site) => {
                let named = self.naming.owner(site).and_then(|id| self.naming.snapshot.entity(id).name());
                named.map_or_else(|| self.naming.code(site), str::to_owned)
            }
            TreeNode::Any => self.any.unwrap_or("Any").into(),
            TreeNode::Elided => "…".into(),
            _ => return None,
        })
    }

    /// With `is_new`, a name that the file does not define either.
    fn bind(&mut self, variable: TreeVariable, is_new: bool) -> String {
        let written = self.tree.origin(variable).and_then(|site| self.naming.binder(site));
        let written = written.or(self.names.get(&variable).map(String::as_str));
        let wanted = &*normalised(written.filter(|_| self.binders == Binders::AsWritten).unwrap_or("x"));
        let mut name = wanted.to_owned();
        while self.taken.contains(&name) || (is_new && self.is_redefined(&name)) {
            let suffix = self.next_suffix.entry(wanted.into()).or_default();
            *suffix += 1;
            name = format!("{}{suffix}", if wanted.starts_with(char::is_alphabetic) { wanted } else { "x" });
        }
        self.taken.insert(name.clone());
        self.variables.insert(variable, name.clone());
        name
    }

    fn node(&mut self, id: TreeNodeId, position: Slot) {
        let loosest = match self.tree[id] {
            TreeNode::Lambda(..) | TreeNode::If(..) | TreeNode::Let { .. } => Slot::Last,
            TreeNode::Arithmetic(operator, ..) => Slot::Infix(Infix::Arithmetic(operator).level()),
            TreeNode::Apply(..) => Slot::Operator,
            _ => Slot::Operand,
        };
        let (open, close) = if position > loosest { ("(", ")") } else { ("", "") };
        self.text += open;
        let start = self.text.len();
        with_stack(|| self.unbracketed(id));
        if let Some(span) = self.spans.get_mut(id.0 as usize) {
            *span = Span::new(start, self.text.len());
        }
        self.text += close;
    }

    fn after(&mut self, text: &str, id: TreeNodeId, position: Slot) {
        self.text += text;
        self.node(id, position);
    }

    /// In brackets these words are names, even beside a conditional.
    fn name(&mut self, name: &str) {
        let may_be_keyword = matches!(name, "if" | "then" | "else")
            && self.is_pasted
            && self.naming.snapshot.resolution.root().file.has_conditionals();
        self.text += &if may_be_keyword { format!("({name})") } else { name.into() };
    }

    /// Binds the variables of the λs with which `id` starts, and gives what follows them.
    fn bind_parameters(&mut self, mut id: TreeNodeId, bound: &mut Vec<String>) -> TreeNodeId {
        while let TreeNode::Lambda(variable, body) = self.tree[id] {
            bound.push(self.bind(variable, false));
            id = body;
        }
        id
    }

    fn unbracketed(&mut self, id: TreeNodeId) {
        let mut bound = Vec::new();
        match self.tree[id] {
            TreeNode::Variable(variable) => self.name(&self.variables.get(&variable).cloned().unwrap_or("…".into())),
            TreeNode::Lambda(..) => {
                let body = self.bind_parameters(id, &mut bound);
                self.after(&format!("λ{}. ", bound.join(" ")), body, Slot::Last);
            }
            TreeNode::Apply(operator, operand) => {
                self.node(operator, Slot::Operator);
                self.after(" ", operand, Slot::Operand);
            }
            TreeNode::Arithmetic(operator, left, right) => {
                let infix = Infix::Arithmetic(operator);
                let (left_slot, right_slot) = match infix.level() {
                    Level::Product => (Slot::Infix(Level::Product), Slot::Operator),
                    Level::Sum => (Slot::Infix(Level::Sum), Slot::Infix(Level::Product)),
                    _ => (Slot::Infix(Level::Sum), Slot::Infix(Level::Sum)),
                };
                let free = infix.spellings().iter().find(|spelling| !self.is_redefined(spelling));
                self.node(left, left_slot);
                self.after(&format!(" {} ", free.unwrap_or(&infix.spellings()[0])), right, right_slot);
            }
            TreeNode::If(condition, yes, no) => [("if ", condition), (" then ", yes), (" else ", no)]
                .into_iter()
                .for_each(|(keyword, part)| self.after(keyword, part, Slot::Last)),
            TreeNode::Let { variable, value, body } => {
                // A `let` of anything but a λ is recursive only if its name has no earlier meaning.
                let is_function = matches!(self.tree[value], TreeNode::Lambda(..));
                bound.push(self.bind(variable, !is_function || self.names.contains_key(&variable)));
                let value = self.bind_parameters(value, &mut bound);
                self.after(&format!("let {} = ", bound.join(" ")), value, Slot::Last);
                bound.drain(1..).for_each(|name| _ = self.taken.remove(&name));
                self.after(" in ", body, Slot::Last);
            }
            TreeNode::List(ref elements) => {
                elements
                    .iter()
                    .enumerate()
                    .for_each(|(index, &element)| self.after(if index == 0 { "[" } else { ", " }, element, Slot::Last));
                self.text += "]";
            }
            ref constant => self.name(&self.constant(constant).unwrap_or_else(|| "…".into())),
        }
        bound.iter().for_each(|name| _ = self.taken.remove(name));
    }
}

pub(crate) fn primitive_name(primitive: Primitive) -> &'static str {
    match primitive {
        Primitive::Succ => "succ",
        Primitive::Pred => "pred",
        Primitive::IsZero => "iszero",
    }
}

pub(super) fn simple_type(shown: &SimpleType) -> String {
    match shown {
        &SimpleType::Variable(index @ 0..26) => char::from(b'a' + index as u8).into(),
        SimpleType::Variable(index) => format!("t{index}"),
        SimpleType::Nat => "Nat".into(),
        SimpleType::Bool => "Bool".into(),
        SimpleType::Function(parameter, result) if matches!(**parameter, SimpleType::Function(..)) => {
            format!("({}) → {}", simple_type(parameter), simple_type(result))
        }
        SimpleType::Function(parameter, result) => format!("{} → {}", simple_type(parameter), simple_type(result)),
    }
}
