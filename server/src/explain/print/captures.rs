//! Finds the binders that must be renamed: those with the name of something that is free inside them.
//!
//! In `λy. λy'. y y'`, where both are written `y`, the variable `y` has two binders of its name round it. Those inside
//! its own would capture it. In `λx. λx'. x'` nothing is captured, and both keep their name.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Tree, TreeNode, TreeNodeId, TreeVariable, with_stack};

#[derive(Default)]
pub(super) struct Captures {
    pub capturing: FxHashSet<TreeVariable>,
    /// Every name in the tree.
    pub taken: FxHashSet<String>,
}

struct Search<'a> {
    tree: &'a Tree,
    wanted: &'a dyn Fn(TreeVariable) -> String,
    constant: &'a dyn Fn(&TreeNode) -> Option<String>,
    /// For each name, the binders round this place that still have it, innermost last.
    binders: FxHashMap<String, Vec<TreeVariable>>,
    found: Captures,
}

/// `wanted` is the name that a variable was written with, and `constant` that of any other leaf.
pub(super) fn captures(
    tree: &Tree,
    wanted: &dyn Fn(TreeVariable) -> String,
    constant: &dyn Fn(&TreeNode) -> Option<String>,
) -> Captures {
    let mut search = Search { tree, wanted, constant, binders: FxHashMap::default(), found: Captures::default() };
    search.visit(tree.root());
    search.found
}

impl Search<'_> {
    fn visit(&mut self, mut id: TreeNodeId) {
        // A long list is nested deeper than a browser lets calls be.
        while let TreeNode::Apply(operator, operand) = self.tree[id] {
            with_stack(|| self.visit(operator));
            id = operand;
        }
        match self.tree[id] {
            TreeNode::Variable(variable) if self.found.capturing.contains(&variable) => {}
            TreeNode::Variable(variable) => self.mention((self.wanted)(variable), Some(variable)),
            TreeNode::Lambda(variable, body) => self.under(variable, &[body]),
            // A `let` may be read as recursive, so its name is bound in its value too.
            TreeNode::Let { variable, value, body } => self.under(variable, &[value, body]),
            ref other => {
                if let Some(name) = (self.constant)(other) {
                    self.mention(name, None);
                }
                for part in self.tree.parts(id) {
                    with_stack(|| self.visit(part));
                }
            }
        }
    }

    fn mention(&mut self, name: String, own: Option<TreeVariable>) {
        if let Some(binders) = self.binders.get_mut(&name) {
            while let Some(inner) = binders.pop_if(|inner| Some(*inner) != own) {
                self.found.capturing.insert(inner);
            }
        }
        self.found.taken.insert(name);
    }

    fn under(&mut self, variable: TreeVariable, parts: &[TreeNodeId]) {
        let name = (self.wanted)(variable);
        self.found.taken.insert(name.clone());
        let binders = self.binders.entry(name.clone()).or_default();
        // A name that nobody wrote is not worth keeping, and `λx x. 0` would puzzle.
        if self.tree.origin(variable).is_none() && !binders.is_empty() && name != "_" {
            self.found.capturing.insert(variable);
        } else {
            binders.push(variable);
        }
        for &part in parts {
            with_stack(|| self.visit(part));
        }
        self.binders.entry(name).or_default().pop_if(|last| *last == variable);
    }
}
