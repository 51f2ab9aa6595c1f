//! A free-standing expression for people to read: a witness, or a value read back.

use super::{BinderSite, Definition, Primitive, Site};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TreeNodeId(pub u32);

/// Bound by exactly one `Lambda` or `Let` of its [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TreeVariable(pub u32);

#[derive(Clone, Debug)]
pub(crate) enum TreeNode {
    Variable(TreeVariable),
    Lambda(TreeVariable, TreeNodeId),
    Apply(TreeNodeId, TreeNodeId),
    If(TreeNodeId, TreeNodeId, TreeNodeId),
    /// Recursive exactly if `value` mentions `variable`.
    Let {
        variable: TreeVariable,
        value: TreeNodeId,
        body: TreeNodeId,
    },
    Global(Definition),
    Number(u128),
    Boolean(bool),
    Primitive(Primitive),
    Any,
    /// The opaque constant written at this site.
    Opaque(Site),
    /// The elements of a list that was read back.
    List(Vec<TreeNodeId>),
    /// A part that was too large to show.
    Elided,
}

/// An arena whose root is its last node.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tree {
    nodes: Vec<TreeNode>,
    origins: Vec<Option<BinderSite>>,
}

impl Tree {
    pub fn push(&mut self, node: TreeNode) -> TreeNodeId {
        self.nodes.push(node);
        TreeNodeId(self.nodes.len() as u32 - 1)
    }

    pub fn new_variable(&mut self, origin: Option<BinderSite>) -> TreeVariable {
        self.origins.push(origin);
        TreeVariable(self.origins.len() as u32 - 1)
    }

    pub fn root(&self) -> TreeNodeId {
        TreeNodeId(self.nodes.len() as u32 - 1)
    }

    /// The binder whose name suits this variable best.
    pub fn origin(&self, variable: TreeVariable) -> Option<BinderSite> {
        self.origins[variable.0 as usize]
    }
}

impl std::ops::Index<TreeNodeId> for Tree {
    type Output = TreeNode;

    fn index(&self, id: TreeNodeId) -> &TreeNode {
        &self.nodes[id.0 as usize]
    }
}
