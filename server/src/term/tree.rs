//! A free-standing expression for people to read: a witness, or a value read back.

use std::hash::Hash;
use std::sync::Arc;

use xxhash_rust::xxh3::Xxh3Default;

use super::definition::Origins;
use super::{
    BinderId, BinderSite, Body, Definition, Group, InputSet, Member, Operator, Primitive, Shape, Site, Term, TermId,
    Use, UseId,
};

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
    Arithmetic(Operator, TreeNodeId, TreeNodeId),
    /// Recursive exactly if `value` mentions `variable`.
    Let {
        variable: TreeVariable,
        value: TreeNodeId,
        body: TreeNodeId,
    },
    Global(Definition),
    Number(u64),
    Boolean(bool),
    Primitive(Primitive),
    Any,
    /// The opaque constant written at this site.
    Opaque(Site),
    /// This and the rest are only shown. It is a numeral in the digits that the file has for it, or a number past 64 bits.
    Digits(u128),
    /// The elements of a list that `[…]` would not build.
    List(Vec<TreeNodeId>),
    /// The recursive function of the `let`, or of the `λself`, whose λ stands here.
    Local(Site),
    /// A function that is called after a parameter, with this suffix: `k1`.
    Parameter(BinderSite, u32),
    /// A part that was too large to show.
    Elided,
}

/// An arena whose root is its last node.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tree {
    nodes: Vec<TreeNode>,
    sites: Vec<Option<Site>>,
    origins: Vec<Option<BinderSite>>,
}

impl Tree {
    pub fn push(&mut self, node: TreeNode) -> TreeNodeId {
        self.push_from(node, None)
    }

    /// Adds a copy of what is written at `site`.
    pub fn push_from(&mut self, node: TreeNode, site: Option<Site>) -> TreeNodeId {
        self.nodes.push(node);
        self.sites.push(site);
        TreeNodeId(self.nodes.len() as u32 - 1)
    }

    /// Adds a copy of a closed tree.
    pub fn graft(&mut self, other: &Tree) -> TreeNodeId {
        let (first_node, first_variable) = (self.nodes.len() as u32, self.origins.len() as u32);
        let node = |id: &TreeNodeId| TreeNodeId(first_node + id.0);
        let variable = |id: &TreeVariable| TreeVariable(first_variable + id.0);
        for copied in &other.nodes {
            self.nodes.push(match copied {
                TreeNode::Variable(id) => TreeNode::Variable(variable(id)),
                TreeNode::Lambda(id, body) => TreeNode::Lambda(variable(id), node(body)),
                TreeNode::Apply(operator, operand) => TreeNode::Apply(node(operator), node(operand)),
                TreeNode::Arithmetic(operator, left, right) => TreeNode::Arithmetic(*operator, node(left), node(right)),
                TreeNode::If(condition, yes, no) => TreeNode::If(node(condition), node(yes), node(no)),
                TreeNode::Let { variable: id, value, body } => {
                    TreeNode::Let { variable: variable(id), value: node(value), body: node(body) }
                }
                TreeNode::List(elements) => TreeNode::List(elements.iter().map(node).collect()),
                leaf => leaf.clone(),
            });
        }
        self.sites.extend(&other.sites);
        self.origins.extend(&other.origins);
        self.root()
    }

    pub fn new_variable(&mut self, origin: Option<BinderSite>) -> TreeVariable {
        self.origins.push(origin);
        TreeVariable(self.origins.len() as u32 - 1)
    }

    pub fn root(&self) -> TreeNodeId {
        TreeNodeId(self.nodes.len() as u32 - 1)
    }

    /// For a call of a definition: puts another name for that definition in its place.
    pub fn rename_head(&mut self, alias: &Definition) {
        let mut head = self.root();
        while let TreeNode::Apply(operator, _) = self[head] {
            head = operator;
        }
        debug_assert!(matches!(self[head], TreeNode::Global(_)));
        self.nodes[head.0 as usize] = TreeNode::Global(alias.clone());
    }

    /// The binder whose name suits this variable best.
    pub fn origin(&self, variable: TreeVariable) -> Option<BinderSite> {
        self.origins[variable.0 as usize]
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The nodes that are not copies of something written.
    pub fn generated_nodes(&self) -> impl Iterator<Item = &TreeNode> {
        self.nodes.iter().zip(&self.sites).filter_map(|(node, site)| site.is_none().then_some(node))
    }

    /// Whether some part of it is elided. What a reader has given up on is no part.
    pub fn is_cut(&self) -> bool {
        let mut pending = vec![self.root()];
        while let Some(id) = pending.pop() {
            if matches!(self[id], TreeNode::Elided) {
                return true;
            }
            pending.extend(self.parts(id));
        }
        false
    }

    /// From left to right.
    pub fn parts(&self, id: TreeNodeId) -> Vec<TreeNodeId> {
        match self[id] {
            TreeNode::Lambda(_, body) => vec![body],
            TreeNode::Apply(left, right) | TreeNode::Arithmetic(_, left, right) => vec![left, right],
            TreeNode::If(condition, yes, no) => vec![condition, yes, no],
            TreeNode::Let { value, body, .. } => vec![value, body],
            TreeNode::List(ref elements) => elements.clone(),
            _ => Vec::new(),
        }
    }

    pub fn mentions_any(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, TreeNode::Any))
    }

    /// The same expression as a check, whose sites are those that it was copied from.
    pub fn to_check(&self) -> Definition {
        self.with_label(0)
    }

    /// Like a check, but its fingerprint tells it from an equal expression that was copied from elsewhere.
    pub fn to_definition(&self) -> Definition {
        let mut hasher = Xxh3Default::new();
        self.sites.hash(&mut hasher);
        self.with_label(hasher.digest())
    }

    fn with_label(&self, label: u64) -> Definition {
        let term = |id: &TreeNodeId| TermId(id.0);
        let mut uses = Vec::new();
        let lower = |node: &TreeNode| match node {
            TreeNode::Variable(variable) => Term::Variable(BinderId(variable.0)),
            TreeNode::Lambda(variable, body) => Term::Lambda(BinderId(variable.0), term(body)),
            TreeNode::Apply(operator, operand) => Term::Apply(term(operator), term(operand)),
            TreeNode::Arithmetic(operator, left, right) => Term::Arithmetic(*operator, term(left), term(right)),
            TreeNode::If(condition, yes, no) => Term::If(term(condition), term(yes), term(no)),
            TreeNode::Let { variable, value, body } => {
                Term::Let { binder: BinderId(variable.0), value: term(value), body: term(body) }
            }
            TreeNode::Global(definition) => {
                uses.push(Use::Other(definition.clone()));
                Term::Global(UseId(uses.len() as u32 - 1))
            }
            &TreeNode::Number(number) => Term::Number(number),
            &TreeNode::Boolean(boolean) => Term::Boolean(boolean),
            &TreeNode::Primitive(primitive) => Term::Primitive(primitive),
            TreeNode::Any => Term::Input(InputSet::Any),
            TreeNode::Opaque(_)
            | TreeNode::Digits(_)
            | TreeNode::List(_)
            | TreeNode::Local(_)
            | TreeNode::Parameter(..)
            | TreeNode::Elided => Term::Opaque,
        };
        let body = Body {
            terms: self.nodes.iter().map(lower).collect(),
            binder_count: self.origins.len() as u32,
            shape: Shape::Expression(term(&self.root())),
        };
        let site_of = |(node, &site): (&TreeNode, &Option<Site>)| match *node {
            TreeNode::Opaque(written) => Some(written),
            _ => site,
        };
        let origins =
            Origins { terms: self.nodes.iter().zip(&self.sites).map(site_of).collect(), binders: self.origins.clone() };
        Group::with_origins(vec![Member { label, body: Arc::new(body), uses }], origins).member(0)
    }
}

impl std::ops::Index<TreeNodeId> for Tree {
    type Output = TreeNode;

    fn index(&self, id: TreeNodeId) -> &TreeNode {
        &self.nodes[id.0 as usize]
    }
}
