//! A tree that is being rewritten. Nodes are only added, and may be shared until the result is extracted.
//!
//! Every copy of a binder gets a new variable, so a substitution captures nothing.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::Stop;
use crate::term::{BinderId, Definition, Term, TermId, Tree, TreeNode, TreeNodeId, TreeVariable, with_stack};

#[derive(Clone)]
pub(super) struct Draft {
    pub tree: Tree,
    /// The `if`s whose condition was a function, and has been given `true` and `false`. That is done only once.
    pub tested: FxHashSet<TreeNodeId>,
    /// The most nodes that it may have.
    pub room: usize,
}

/// What the variables become in a copy.
#[derive(Default)]
struct Copying {
    renamed: FxHashMap<TreeVariable, TreeVariable>,
    replaced: Option<(TreeVariable, TreeNodeId)>,
}

fn parts_of(node: &mut TreeNode) -> SmallVec<[&mut TreeNodeId; 3]> {
    match node {
        TreeNode::Lambda(_, body) => smallvec![body],
        TreeNode::Apply(operator, operand) => smallvec![operator, operand],
        TreeNode::Arithmetic(_, left, right) => smallvec![left, right],
        TreeNode::If(condition, yes, no) => smallvec![condition, yes, no],
        TreeNode::Let { value, body, .. } => smallvec![value, body],
        _ => SmallVec::new(),
    }
}

impl Draft {
    pub fn with_room(room: usize) -> Draft {
        Draft { tree: Tree::default(), tested: FxHashSet::default(), room }
    }

    pub fn push(&mut self, node: TreeNode) -> Result<TreeNodeId, Stop> {
        if self.tree.node_count() >= self.room {
            return Err(Stop::TooLarge);
        }
        Ok(self.tree.push(node))
    }

    pub fn call<const COUNT: usize>(
        &mut self,
        mut function: TreeNodeId,
        arguments: [TreeNodeId; COUNT],
    ) -> Result<TreeNodeId, Stop> {
        for argument in arguments {
            function = self.push(TreeNode::Apply(function, argument))?;
        }
        Ok(function)
    }

    /// From left to right.
    pub fn parts(&self, id: TreeNodeId) -> SmallVec<[TreeNodeId; 3]> {
        parts_of(&mut self.tree[id].clone()).into_iter().map(|part| *part).collect()
    }

    /// The node `id`, but for one of its parts.
    pub fn with_part(&mut self, id: TreeNodeId, index: usize, part: TreeNodeId) -> Result<TreeNodeId, Stop> {
        let mut node = self.tree[id].clone();
        *parts_of(&mut node)[index] = part;
        let changed = self.push(node)?;
        if self.tested.contains(&id) {
            self.tested.insert(changed);
        }
        Ok(changed)
    }

    pub fn mentions(&self, id: TreeNodeId, variable: TreeVariable) -> bool {
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            if matches!(self.tree[id], TreeNode::Variable(found) if found == variable) {
                return true;
            }
            pending.extend(self.parts(id));
        }
        false
    }

    /// Whether it is the name of a definition, or a recursive `let f = e in f`.
    pub fn is_name(&self, id: TreeNodeId) -> bool {
        match self.tree[id] {
            TreeNode::Global(_) => true,
            TreeNode::Let { variable, value, body } => {
                matches!(self.tree[body], TreeNode::Variable(found) if found == variable)
                    && self.mentions(value, variable)
            }
            _ => false,
        }
    }

    pub fn unfold_name(&mut self, id: TreeNodeId) -> Result<TreeNodeId, Stop> {
        match self.tree[id].clone() {
            TreeNode::Global(definition) => self.unfold(&definition),
            TreeNode::Let { variable, value, .. } => self.substitute(value, variable, id),
            _ => Ok(id),
        }
    }

    pub fn unfold(&mut self, definition: &Definition) -> Result<TreeNodeId, Stop> {
        let root = definition.body().root().ok_or(Stop::NeedsInput)?;
        self.add_term(definition, root, &mut FxHashMap::default())
    }

    fn add_term(
        &mut self,
        owner: &Definition,
        id: TermId,
        variables: &mut FxHashMap<BinderId, TreeVariable>,
    ) -> Result<TreeNodeId, Stop> {
        let term = &owner.body()[id];
        if let &Term::Lambda(binder, _) | &Term::Let { binder, .. } = term {
            variables.insert(binder, self.tree.new_variable(Some(owner.binder_site(binder))));
        }
        let mut parts = SmallVec::<[TreeNodeId; 3]>::new();
        for child in owner.body().children(id) {
            parts.push(with_stack(|| self.add_term(owner, child, variables))?);
        }
        self.push(match *term {
            Term::Variable(binder) => TreeNode::Variable(variables[&binder]),
            Term::Lambda(binder, _) => TreeNode::Lambda(variables[&binder], parts[0]),
            Term::Apply(..) => TreeNode::Apply(parts[0], parts[1]),
            Term::Arithmetic(operator, ..) => TreeNode::Arithmetic(operator, parts[0], parts[1]),
            Term::If(..) => TreeNode::If(parts[0], parts[1], parts[2]),
            Term::Let { binder, .. } => TreeNode::Let { variable: variables[&binder], value: parts[0], body: parts[1] },
            Term::Global(used) => TreeNode::Global(owner.used(used)),
            Term::Number(number) => TreeNode::Number(number.into()),
            Term::Boolean(holds) => TreeNode::Boolean(holds),
            Term::Primitive(primitive) => TreeNode::Primitive(primitive),
            Term::Opaque => TreeNode::Opaque(owner.site(id)),
            Term::Input(_) | Term::Nonterminal { .. } => return Err(Stop::NeedsInput),
        })
    }

    pub fn substitute(&mut self, id: TreeNodeId, variable: TreeVariable, by: TreeNodeId) -> Result<TreeNodeId, Stop> {
        self.copy(None, id, &mut Copying { replaced: Some((variable, by)), ..Copying::default() })
    }

    /// The closed term at `root` alone, with nothing shared.
    pub fn extract(&self, root: TreeNodeId, room: usize) -> Result<Draft, Stop> {
        let mut extracted = Draft::with_room(room);
        extracted.copy(Some(self), root, &mut Copying::default())?;
        Ok(extracted)
    }

    /// `id` is a node of `other`, or else of this draft.
    fn copy(&mut self, other: Option<&Draft>, id: TreeNodeId, copying: &mut Copying) -> Result<TreeNodeId, Stop> {
        let source = other.unwrap_or(self);
        let (mut node, is_tested) = (source.tree[id].clone(), source.tested.contains(&id));
        match &mut node {
            TreeNode::Variable(variable) => match (copying.renamed.get(variable), copying.replaced) {
                (Some(&renamed), _) => *variable = renamed,
                (None, Some((replaced, by))) if replaced == *variable => return Ok(by),
                (None, _) => {}
            },
            TreeNode::Lambda(variable, _) | TreeNode::Let { variable, .. } => {
                let origin = source.tree.origin(*variable);
                let renamed = self.tree.new_variable(origin);
                copying.renamed.insert(std::mem::replace(variable, renamed), renamed);
            }
            _ => {}
        }
        for part in parts_of(&mut node) {
            *part = with_stack(|| self.copy(other, *part, copying))?;
        }
        let copy = self.push(node)?;
        if is_tested {
            self.tested.insert(copy);
        }
        Ok(copy)
    }
}
