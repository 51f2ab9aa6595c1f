//! Prints a term or a type. A binder keeps its name, unless it would capture another.

mod captures;
mod sugar;

use rustc_hash::{FxHashMap, FxHashSet};

use super::naming::{Naming, title};
use crate::budget::watch;
use crate::prove::SimpleType;
use crate::resolve::{Infix, Level, ROOT, may_be_own_numeral};
use crate::rewrite::{Named, Shown, with_suffix};
use crate::syntax::{Span, normalised};
use crate::term::{BinderSite, Primitive, Site, Term, Tree, TreeNode, TreeNodeId, TreeVariable, with_stack};
use captures::{Captures, captures};
use sugar::{Literal, Sugar};

/// Printing a node takes about as long as so many steps of a run.
const STEPS_PER_NODE: u64 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spelling {
    AsWritten,
    /// With `cons` and `nil` for brackets.
    InNames,
    /// With no brackets for data, and binders `x`, `x1`, `x2`: each is one letter, and no keyword.
    Plain,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Position {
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
    spelling: Spelling,
    any: Option<&'a str>,
    sugar: Sugar,
    not_lists: FxHashSet<TreeNodeId>,
    captures: Captures,
    next_suffix: FxHashMap<String, u32>,
    /// Before a variable is printed, the name that it has been given, if any.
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

/// A line for the end of the file, which can name all that is in `tree`. `names` are for variables with no origin.
pub(super) fn pasted(
    naming: Naming,
    tree: &Tree,
    names: &FxHashMap<TreeVariable, String>,
    spelling: Spelling,
) -> String {
    // An item that starts with `let` would add its bindings to the file.
    let is_let = matches!(tree[tree.root()], TreeNode::Let { .. });
    let mut printer =
        Printer { is_pasted: true, spelling, variables: names.clone(), ..Printer::new(naming, tree, None) };
    if spelling != Spelling::AsWritten {
        printer.sugar = Sugar::default();
    }
    printer.print(if is_let { Position::Operand } else { Position::Last }).text
}

pub(crate) fn value(naming: Naming, tree: &Tree) -> String {
    Printer::new(naming, tree, None).print(Position::Last).text
}

/// In brackets, unless it needs none after a function. `any` is what to call `Any`, here and below.
pub(super) fn argument(naming: Naming, tree: &Tree, any: Option<&str>) -> String {
    Printer::new(naming, tree, any).print(Position::Operand).text
}

pub(crate) fn expression(naming: Naming, tree: &Tree, any: Option<&str>) -> String {
    Printer::new(naming, tree, any).print(Position::Last).text
}

/// `f x = x` for `λx. x`.
pub(super) fn equation(naming: Naming, name: &str, function: &Tree, any: Option<&str>) -> String {
    let (text, mut body, mut head) =
        (Printer::new(naming, function, any).with_spans().print(Position::Last), function.root(), name.to_owned());
    while let TreeNode::Lambda(variable, inner) = function[body] {
        head = format!("{head} {}", text.name(variable));
        body = inner;
    }
    format!("{head} = {}", &text.text[text.span(body).range()])
}

/// A term of a reduction, whose path leads to its redex.
pub(crate) fn with_spans(naming: Naming, shown: &Shown, any: Option<&str>) -> Printed {
    let mut printer = Printer::new(naming, &shown.tree, any).with_spans();
    printer.sugar = Sugar::of(naming.snapshot, shown.path.last().copied().filter(|_| !shown.ends_in_a_fold));
    for (&variable, &suffix) in &shown.suffixes {
        printer.variables.insert(variable, with_suffix(&printer.wanted(variable), suffix));
    }
    printer.print(Position::Last)
}

/// The name that a reader sees.
pub(crate) fn name_of(naming: Naming, named: Named, any: Option<&str>) -> String {
    match named {
        Named::Variable(origin) => binder_name(naming, origin),
        Named::Leaf(leaf) => Printer::new(naming, &Tree::default(), any).constant(&leaf).unwrap_or_default(),
    }
}

fn binder_name(naming: Naming, origin: Option<BinderSite>) -> String {
    normalised(origin.and_then(|site| naming.binder(site)).unwrap_or("x")).into()
}

/// The `go` of `let go n = …`, or the `self` of `λself n. …`.
fn local_name(naming: Naming, function: Site) -> Option<String> {
    let terms = &naming.snapshot.entity(naming.owner(function)?).lowered.body.terms;
    let of_let = terms.iter().find_map(|term| match *term {
        Term::Let { binder, value, .. } if value == function.term => Some(binder),
        _ => None,
    });
    let ((Some(binder), _) | (None, &Term::Lambda(binder, _))) = (of_let, terms.get(function.term.0 as usize)?) else {
        return None;
    };
    Some(binder_name(naming, Some(BinderSite { definition: function.definition, binder })))
}

impl<'a> Printer<'a> {
    fn new(naming: Naming<'a>, tree: &'a Tree, any: Option<&'a str>) -> Self {
        Printer {
            naming,
            tree,
            is_pasted: false,
            spelling: Spelling::AsWritten,
            any,
            sugar: Sugar::of(naming.snapshot, None),
            not_lists: FxHashSet::default(),
            captures: Captures::default(),
            next_suffix: FxHashMap::default(),
            variables: FxHashMap::default(),
            text: String::new(),
            spans: Vec::new(),
        }
    }

    fn with_spans(self) -> Self {
        Printer { spans: vec![Span::default(); self.tree.node_count()], ..self }
    }

    fn print(mut self, position: Position) -> Printed {
        watch::count(STEPS_PER_NODE * self.tree.node_count() as u64);
        let constant = |node: &TreeNode| Some(normalised(&self.constant(node)?).into());
        self.captures = captures(self.tree, &|variable| self.wanted(variable), &constant);
        self.node(self.tree.root(), position);
        Printed { text: self.text, spans: self.spans, variables: self.variables }
    }

    fn is_redefined(&self, name: &str) -> bool {
        let resolution = &self.naming.snapshot.resolution;
        let is_own_numeral = || may_be_own_numeral(name) && resolution.has_own_numerals(ROOT);
        is_own_numeral() || (self.is_pasted && resolution.meaning_at_end(ROOT, name).is_some())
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
            TreeNode::Digits(number) => number.to_string(),
            TreeNode::Local(function) => local_name(self.naming, function)?,
            TreeNode::Parameter(binder, suffix) => with_suffix(&binder_name(self.naming, Some(binder)), suffix),
            TreeNode::Boolean(boolean) => boolean.to_string(),
            TreeNode::Primitive(Primitive::IsZero) if self.is_redefined("iszero") => "ztst".into(),
            TreeNode::Primitive(primitive) => primitive_name(primitive).into(),
            TreeNode::Opaque(site) => {
                let named = self.naming.owner(site).map(|id| self.naming.snapshot.entity(id));
                // A declared constant, such as `x/;`, has no code of its own.
                let named =
                    named.filter(|entity| entity.lowered.body.root() == Some(site.term)).and_then(|it| it.name());
                named.map_or_else(|| self.naming.code(site), str::to_owned)
            }
            TreeNode::Any => self.any.unwrap_or("Any").into(),
            TreeNode::Elided => "…".into(),
            _ => return None,
        })
    }

    fn wanted(&self, variable: TreeVariable) -> String {
        match self.variables.get(&variable) {
            _ if self.spelling == Spelling::Plain => "x".into(),
            Some(given) => given.clone(),
            None => binder_name(self.naming, self.tree.origin(variable)),
        }
    }

    /// With `is_new`, a name that the file does not define either.
    fn bind(&mut self, variable: TreeVariable, is_new: bool) -> String {
        let wanted = self.wanted(variable);
        let mut name = wanted.clone();
        let must_change = self.captures.capturing.contains(&variable) || (is_new && self.is_redefined(&name));
        while must_change && (self.captures.taken.contains(&name) || (is_new && self.is_redefined(&name))) {
            let suffix = self.next_suffix.entry(wanted.clone()).or_default();
            *suffix += 1;
            name = with_suffix(&wanted, *suffix);
        }
        self.captures.taken.insert(name.clone());
        self.variables.insert(variable, name.clone());
        name
    }

    fn node(&mut self, id: TreeNodeId, position: Position) {
        if let Some(literal) = self.literal(id) {
            let start = self.text.len();
            self.in_brackets(literal.brackets, &literal.elements);
            return literal.hidden.into_iter().for_each(|part| self.place(part, start));
        }
        let loosest = match self.tree[id] {
            TreeNode::Lambda(..) | TreeNode::If(..) | TreeNode::Let { .. } => Position::Last,
            TreeNode::Arithmetic(operator, ..) => Position::Infix(Infix::Arithmetic(operator).level()),
            TreeNode::Apply(..) => Position::Operator,
            _ => Position::Operand,
        };
        let (open, close) = if position > loosest { ("(", ")") } else { ("", "") };
        self.text += open;
        let start = self.text.len();
        with_stack(|| self.unbracketed(id));
        self.place(id, start);
        self.text += close;
    }

    /// `id` stands from `start` to the end of the text so far.
    fn place(&mut self, id: TreeNodeId, start: usize) {
        if let Some(span) = self.spans.get_mut(id.0 as usize) {
            *span = Span::new(start, self.text.len());
        }
    }

    /// `f a (g b (h c))`, with no recursion into the last arguments: a browser allows only so many nested calls.
    fn applications(&mut self, mut id: TreeNodeId) {
        let mut open = Vec::new();
        while let TreeNode::Apply(operator, operand) = self.tree[id] {
            self.node(operator, Position::Operator);
            if !matches!(self.tree[operand], TreeNode::Apply(..)) || self.literal(operand).is_some() {
                self.after(" ", operand, Position::Operand);
                break;
            }
            self.text += " (";
            open.push((operand, self.text.len()));
            id = operand;
        }
        for (operand, start) in open.into_iter().rev() {
            self.place(operand, start);
            self.text += ")";
        }
    }

    fn literal(&mut self, id: TreeNodeId) -> Option<Literal> {
        if self.not_lists.contains(&id) { None } else { self.sugar.literal(self.tree, id, &mut self.not_lists) }
    }

    fn in_brackets(&mut self, [open, close]: [&str; 2], elements: &[TreeNodeId]) {
        self.text += open;
        for (index, &element) in elements.iter().enumerate() {
            with_stack(|| self.after(if index == 0 { "" } else { ", " }, element, Position::Last));
        }
        self.text += close;
    }

    fn after(&mut self, text: &str, id: TreeNodeId, position: Position) {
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
                self.after(&format!("λ{}. ", bound.join(" ")), body, Position::Last);
            }
            TreeNode::Apply(..) => self.applications(id),
            TreeNode::Arithmetic(operator, left, right) => {
                let infix = Infix::Arithmetic(operator);
                let (left_position, right_position) = match infix.level() {
                    Level::Product => (Position::Infix(Level::Product), Position::Operator),
                    Level::Sum => (Position::Infix(Level::Sum), Position::Infix(Level::Product)),
                    _ => (Position::Infix(Level::Sum), Position::Infix(Level::Sum)),
                };
                let free = infix.spellings().iter().find(|spelling| !self.is_redefined(spelling));
                self.node(left, left_position);
                self.after(&format!(" {} ", free.unwrap_or(&infix.spellings()[0])), right, right_position);
            }
            TreeNode::If(condition, yes, no) => [("if ", condition), (" then ", yes), (" else ", no)]
                .into_iter()
                .for_each(|(keyword, part)| self.after(keyword, part, Position::Last)),
            TreeNode::Let { variable, value, body } => {
                // A `let` of anything but a λ is recursive only if its name has no earlier meaning.
                let is_function = matches!(self.tree[value], TreeNode::Lambda(..));
                bound.push(self.bind(variable, !is_function || self.variables.contains_key(&variable)));
                let value = self.bind_parameters(value, &mut bound);
                self.after(&format!("let {} = ", bound.join(" ")), value, Position::Last);
                self.after(" in ", body, Position::Last);
            }
            TreeNode::List(ref elements) => self.in_brackets(["[", "]"], elements),
            ref constant => self.name(&self.constant(constant).unwrap_or_else(|| "…".into())),
        }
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
