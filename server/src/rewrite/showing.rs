//! Turns a closed term into a tree that can be printed.

use rustc_hash::FxHashMap;

use super::terms::{Id, Node, Terms};
use crate::term::{Tree, TreeNode, TreeNodeId, TreeVariable, with_stack};

/// Parts that are shown as other terms of the same value.
#[derive(Default)]
pub(super) struct Folds {
    /// Each value that a constructor has built, with that call. An equal λ from elsewhere is no data.
    pub built: FxHashMap<Id, Id>,
    /// The class of each knot, with the name of its fixpoint.
    pub knots: FxHashMap<Id, Id>,
}

impl Folds {
    pub fn of(&self, terms: &Terms, id: Id) -> Option<Id> {
        self.built.get(&id).or_else(|| self.knots.get(&terms.class(id))).copied()
    }
}

#[derive(Default)]
pub(crate) struct Shown {
    pub tree: Tree,
    /// The 1 of `y1`, for each variable that has been renamed.
    pub suffixes: FxHashMap<TreeVariable, u32>,
    /// The node that shows each term of the path that was asked for, from the root down.
    pub path: Vec<TreeNodeId>,
    /// The path ends at or inside a part that is folded.
    pub ends_in_a_fold: bool,
}

struct Copier<'a, 'b> {
    terms: &'a Terms<'b>,
    folds: &'a Folds,
    shown: Shown,
    bound: Vec<TreeVariable>,
    room: usize,
}

impl Terms<'_> {
    /// Past `room` nodes, the parts are elided.
    pub fn shown(&self, id: Id, room: usize) -> Tree {
        self.shown_along(id, None, &Folds::default(), room).tree
    }

    /// `path` has the index of the part to go into, at each level.
    pub(super) fn shown_along(&self, id: Id, path: Option<&[u8]>, folds: &Folds, room: usize) -> Shown {
        let mut copier = Copier { terms: self, folds, shown: Shown::default(), bound: Vec::new(), room };
        copier.copy(id, path);
        copier.shown.path.reverse();
        copier.shown
    }

    pub fn shown_leaf(&self, leaf: Node) -> TreeNode {
        match leaf {
            Node::Constant(number) => self.constant_site(number).map_or(TreeNode::Elided, TreeNode::Opaque),
            Node::Name(name) => TreeNode::Global(self.definition(name).clone()),
            Node::Number(number) => TreeNode::Number(number),
            Node::Boolean(boolean) => TreeNode::Boolean(boolean),
            Node::Primitive(primitive) => TreeNode::Primitive(primitive),
            Node::Any => TreeNode::Any,
            _ => TreeNode::Elided,
        }
    }
}

/// What is left of a path inside the part with this index, if it goes there.
fn into_part(path: Option<&[u8]>, index: u8) -> Option<&[u8]> {
    path?.strip_prefix(&[index])
}

impl Copier<'_, '_> {
    fn copy(&mut self, id: Id, path: Option<&[u8]>) -> TreeNodeId {
        if let Some(folded) = self.folds.of(self.terms, id) {
            let copy = with_stack(|| self.copy(folded, None));
            if let Some(rest) = path {
                self.shown.path.extend(std::iter::repeat_n(copy, rest.len() + 1));
                self.shown.ends_in_a_fold = true;
            }
            return copy;
        }
        let node = if self.room == 0 { TreeNode::Elided } else { with_stack(|| self.node(id, path)) };
        let copy = self.shown.tree.push(node);
        self.shown.path.extend(path.map(|_| copy));
        copy
    }

    fn node(&mut self, id: Id, path: Option<&[u8]>) -> TreeNode {
        self.room -= 1;
        let part = |copier: &mut Self, index: u8, part: Id| copier.copy(part, into_part(path, index));
        match self.terms[id] {
            Node::Bound(index) => TreeNode::Variable(self.bound[self.bound.len() - 1 - index as usize]),
            Node::Lambda(body) => {
                let variable = self.variable_of(id);
                TreeNode::Lambda(variable, self.under(variable, body, into_part(path, 0)))
            }
            Node::Recursive(value) => {
                let variable = self.variable_of(id);
                let value = self.under(variable, value, None);
                TreeNode::Let { variable, value, body: self.shown.tree.push(TreeNode::Variable(variable)) }
            }
            Node::Apply(function, value) if self.terms.origin(function).is_let => self.binding(function, value, path),
            Node::Apply(function, argument) => TreeNode::Apply(part(self, 0, function), part(self, 1, argument)),
            Node::If { condition, yes, no, .. } => {
                TreeNode::If(part(self, 0, condition), part(self, 1, yes), part(self, 2, no))
            }
            Node::Arithmetic(operator, left, right) => {
                TreeNode::Arithmetic(operator, part(self, 0, left), part(self, 1, right))
            }
            leaf => self.terms.shown_leaf(leaf),
        }
    }

    /// No step is taken in the body of a `let`, so a path can only go into its value.
    fn binding(&mut self, function: Id, value: Id, path: Option<&[u8]>) -> TreeNode {
        let (variable, path) = (self.variable_of(function), into_part(path, 1));
        let value = match self.terms[value] {
            Node::Recursive(inner) if self.terms.origin(value).binder == self.terms.origin(function).binder => {
                let copy = self.under(variable, inner, None);
                self.shown.path.extend(path.map(|_| copy));
                copy
            }
            _ => self.copy(value, path),
        };
        TreeNode::Let { variable, value, body: self.under(variable, self.terms[function].parts()[0], None) }
    }

    fn variable_of(&mut self, binder: Id) -> TreeVariable {
        let origin = self.terms.origin(binder);
        let variable = self.shown.tree.new_variable(origin.binder);
        if origin.suffix > 0 {
            self.shown.suffixes.insert(variable, origin.suffix);
        }
        variable
    }

    fn under(&mut self, variable: TreeVariable, body: Id, path: Option<&[u8]>) -> TreeNodeId {
        self.bound.push(variable);
        let copy = self.copy(body, path);
        self.bound.pop();
        copy
    }
}
