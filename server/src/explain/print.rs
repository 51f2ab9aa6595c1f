//! Prints a witness, a value or a type. No binder hides another name, so nothing is captured.

use rustc_hash::{FxHashMap, FxHashSet};

use super::naming::{Naming, one_line, title};
use crate::prove::SimpleType;
use crate::resolve::{EntityId, ROOT, Referent};
use crate::syntax::{ItemKind, Span};
use crate::term::{Primitive, Tree, TreeNode, TreeNodeId, TreeVariable, with_stack};

/// How many definitions that their names no longer reach may be written out in one witness.
const MOST_WRITTEN_OUT: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Slot {
    Last,
    Operator,
    Operand,
}

struct Printer<'a> {
    naming: Naming<'a>,
    tree: &'a Tree,
    /// The text must mean the same when it is pasted at the end of the file.
    is_pasted: bool,
    taken: FxHashSet<String>,
    next_suffix: FxHashMap<String, usize>,
    variables: FxHashMap<TreeVariable, String>,
    text: String,
}

pub(super) fn witness(naming: Naming, tree: &Tree) -> String {
    print(naming, tree, true)
}

pub(crate) fn value(naming: Naming, tree: &Tree) -> String {
    print(naming, tree, false)
}

fn print(naming: Naming, tree: &Tree, is_pasted: bool) -> String {
    let mut printer = Printer {
        naming,
        tree,
        is_pasted,
        taken: FxHashSet::default(),
        next_suffix: FxHashMap::default(),
        variables: FxHashMap::default(),
        text: String::new(),
    };
    printer.taken = (0..tree.node_count() as u32).filter_map(|id| printer.constant(&tree[TreeNodeId(id)])).collect();
    // An item that starts with `let` would add its bindings to the file.
    let is_let = matches!(tree[tree.root()], TreeNode::Let { .. });
    printer.node(tree.root(), if is_pasted && is_let { Slot::Operand } else { Slot::Last });
    printer.text
}

impl Printer<'_> {
    fn is_redefined(&self, name: &str) -> bool {
        self.is_pasted && self.naming.snapshot.resolution.meaning_at_end(ROOT, name).is_some()
    }

    fn constant(&self, node: &TreeNode) -> Option<String> {
        Some(match *node {
            TreeNode::Global(ref definition) => {
                let id = self.naming.snapshot.resolution.entity_with(definition.fingerprint(), self.naming.subject)?;
                self.global(id, &mut Vec::new(), &mut { MOST_WRITTEN_OUT })
            }
            TreeNode::Number(number) => (0..)
                .map(|zeros| format!("{}{number}", "0".repeat(zeros)))
                .find(|numeral| !self.is_redefined(numeral))?,
            TreeNode::Boolean(boolean) if self.is_redefined(&boolean.to_string()) => {
                format!("(λa b. {})", if boolean { "a" } else { "b" })
            }
            TreeNode::Boolean(boolean) => boolean.to_string(),
            TreeNode::Primitive(Primitive::IsZero) if self.is_redefined("iszero") => "ztst".into(),
            TreeNode::Primitive(primitive) => primitive_name(primitive).into(),
            TreeNode::Opaque(site) if !self.is_pasted => {
                let named = self.naming.owner(site).and_then(|id| self.naming.snapshot.entity(id).name());
                named.map_or_else(|| self.naming.code(site), str::to_owned)
            }
            TreeNode::Any | TreeNode::Opaque(_) if self.is_redefined("Any") => self.constant(&TreeNode::Number(0))?,
            TreeNode::Any | TreeNode::Opaque(_) => "Any".into(),
            TreeNode::Elided => "…".into(),
            _ => return None,
        })
    }

    /// A definition that a later one hides is written out. `open` has the local names of those being written.
    fn global(&self, id: EntityId, open: &mut Vec<(EntityId, String)>, room: &mut usize) -> String {
        if let Some((_, local)) = open.iter().find(|(other, _)| *other == id) {
            return local.clone();
        }
        let (resolution, entity) = (&self.naming.snapshot.resolution, self.naming.snapshot.entity(id));
        let Some(name) = entity.name() else { return title(entity) };
        let is_reached =
            !self.is_pasted || resolution.meaning_at_end(ROOT, &crate::syntax::normalised(name)) == Some(id);
        let (ItemKind::Definition(binding), false, 1..) = (&entity.declaration().kind, is_reached, *room) else {
            return name.into();
        };
        *room -= 1;
        // A fresh name keeps the `let` from hiding, or being confused with, the later definition.
        let local = format!(
            "{}{}",
            if name.starts_with(char::is_alphabetic) { name } else { "f" },
            "'".repeat(MOST_WRITTEN_OUT - *room)
        );
        open.push((id, local.clone()));
        let rewrite = |span: Span| match entity.lowered.occurrences.iter().find(|&&(at, _)| at == span)?.1 {
            Referent::Mention(mention) => entity.target(mention).map(|used| self.global(used, open, room)),
            _ => None,
        };
        let value = one_line(entity, entity.item.span(binding.value), usize::MAX, rewrite);
        open.pop();
        let parameters: String =
            binding.parameters.iter().map(|&span| format!(" {}", entity.item.spelling(span))).collect();
        format!("(let {local}{parameters} = {value} in {local})")
    }

    fn bind(&mut self, variable: TreeVariable) -> String {
        let wanted = self.tree.origin(variable).and_then(|site| self.naming.binder(site)).unwrap_or("x");
        let mut name = wanted.to_owned();
        while self.taken.contains(&name) {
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
            TreeNode::Apply(..) => Slot::Operator,
            _ => Slot::Operand,
        };
        let (open, close) = if position > loosest { ("(", ")") } else { ("", "") };
        self.text += open;
        with_stack(|| self.unbracketed(id));
        self.text += close;
    }

    fn after(&mut self, text: &str, id: TreeNodeId, position: Slot) {
        self.text += text;
        self.node(id, position);
    }

    fn unbracketed(&mut self, mut id: TreeNodeId) {
        let mut bound = Vec::new();
        match self.tree[id] {
            TreeNode::Variable(variable) => self.text += self.variables.get(&variable).map_or("…", String::as_str),
            TreeNode::Lambda(..) => {
                while let TreeNode::Lambda(variable, body) = self.tree[id] {
                    bound.push(self.bind(variable));
                    id = body;
                }
                self.after(&format!("λ{}. ", bound.join(" ")), id, Slot::Last);
            }
            TreeNode::Apply(operator, operand) => {
                self.node(operator, Slot::Operator);
                self.after(" ", operand, Slot::Operand);
            }
            TreeNode::If(condition, yes, no) => [("if ", condition), (" then ", yes), (" else ", no)]
                .into_iter()
                .for_each(|(keyword, part)| self.after(keyword, part, Slot::Last)),
            TreeNode::Let { variable, value, body } => {
                bound.push(self.bind(variable));
                self.after(&format!("let {} = ", bound[0]), value, Slot::Last);
                self.after(" in ", body, Slot::Last);
            }
            TreeNode::List(ref elements) => {
                elements
                    .iter()
                    .enumerate()
                    .for_each(|(index, &element)| self.after(if index == 0 { "[" } else { ", " }, element, Slot::Last));
                self.text += "]";
            }
            ref constant => self.text += &self.constant(constant).unwrap_or_else(|| "…".into()),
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
