//! Elsa's way to write a term: names, `\x -> e` and calls, and nothing else.

use crate::explain::{Naming, Printed, name_of, primitive_name, print_with_spans};
use crate::resolve::Infix;
use crate::rewrite::{Named, Shown};
use crate::term::{Tree, TreeNode, TreeNodeId, TreeVariable, with_stack};

/// What Elsa has no way to write, as in "the built-in `succ`".
pub(super) type Lack = String;

/// How the names that a reader sees are written.
pub(super) trait Spelling {
    fn variable(&mut self, name: &str) -> String {
        name.into()
    }

    /// Any other node with no parts, but for a primitive.
    fn leaf(&mut self, _leaf: &TreeNode, name: &str) -> Result<String, Lack> {
        Ok(name.into())
    }
}

/// For a term whose names are Elsa's already.
pub(super) struct Unchanged;

impl Spelling for Unchanged {}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Last,
    Operator,
    Operand,
}

struct Writer<'a> {
    naming: Naming<'a>,
    any: Option<&'a str>,
    tree: &'a Tree,
    /// It has a name for each variable, with which none is captured.
    printed: Printed,
    spelling: &'a mut dyn Spelling,
    text: String,
}

/// `any` is what to call `Any`.
pub(super) fn written(
    naming: Naming,
    any: Option<&str>,
    shown: &Shown,
    spelling: &mut dyn Spelling,
) -> Result<String, Lack> {
    let printed = print_with_spans(naming, shown, any);
    let mut writer = Writer { naming, any, tree: &shown.tree, printed, spelling, text: String::new() };
    writer.node(shown.tree.root(), Position::Last)?;
    Ok(writer.text)
}

impl Writer<'_> {
    fn node(&mut self, id: TreeNodeId, position: Position) -> Result<(), Lack> {
        let has_brackets = match self.tree[id] {
            TreeNode::Lambda(..) => position != Position::Last,
            TreeNode::Apply(..) | TreeNode::Let { .. } => position == Position::Operand,
            _ => false,
        };
        self.text += if has_brackets { "(" } else { "" };
        with_stack(|| self.unbracketed(id))?;
        self.text += if has_brackets { ")" } else { "" };
        Ok(())
    }

    fn unbracketed(&mut self, id: TreeNodeId) -> Result<(), Lack> {
        match self.tree[id] {
            TreeNode::Variable(variable) => self.variable(variable),
            TreeNode::Lambda(variable, body) => self.lambda(variable, body)?,
            TreeNode::Apply(operator, operand) => {
                self.node(operator, Position::Operator)?;
                self.text += " ";
                self.node(operand, Position::Operand)?;
            }
            TreeNode::Let { variable, value, .. } if self.mentions(value, variable) => {
                return Err(format!("the recursive `let {}`", self.printed.name(variable)));
            }
            TreeNode::Let { variable, value, body } => {
                self.text += "(";
                self.lambda(variable, body)?;
                self.text += ") ";
                self.node(value, Position::Operand)?;
            }
            TreeNode::If(..) => return Err("the built-in `if`".into()),
            TreeNode::Arithmetic(operator, ..) => {
                return Err(format!("the built-in `{}`", Infix::Arithmetic(operator).spellings()[0]));
            }
            TreeNode::Primitive(primitive) => return Err(format!("the built-in `{}`", primitive_name(primitive))),
            ref leaf @ TreeNode::Opaque(site) => self.text += &self.spelling.leaf(leaf, &self.naming.code(site))?,
            ref leaf => {
                let name = name_of(self.naming, Named::Leaf(leaf.clone()), self.any);
                self.text += &self.spelling.leaf(leaf, &name)?;
            }
        }
        Ok(())
    }

    fn variable(&mut self, variable: TreeVariable) {
        self.text += &self.spelling.variable(self.printed.name(variable));
    }

    fn lambda(&mut self, variable: TreeVariable, mut body: TreeNodeId) -> Result<(), Lack> {
        self.text += "\\";
        self.variable(variable);
        while let TreeNode::Lambda(variable, inner) = self.tree[body] {
            self.text += " ";
            self.variable(variable);
            body = inner;
        }
        self.text += " -> ";
        self.node(body, Position::Last)
    }

    fn mentions(&self, id: TreeNodeId, variable: TreeVariable) -> bool {
        matches!(self.tree[id], TreeNode::Variable(found) if found == variable)
            || self.tree.parts(id).into_iter().any(|part| with_stack(|| self.mentions(part, variable)))
    }
}
