//! Whether a tree is what a definition says, up to the names of bound variables.
//!
//! The tree may spell out a name that the definition uses: with `I = λx. x`, `λf. f (λy. y)` is like `λg. g I`.

use rustc_hash::FxHashMap;

use super::{BinderId, Definition, Term, TermId, Tree, TreeNode, TreeNodeId, TreeVariable, with_stack};

impl Tree {
    pub fn is_like(&self, definition: &Definition) -> bool {
        is_like_whole(self, self.root(), definition)
    }
}

fn is_like_whole(tree: &Tree, node: TreeNodeId, owner: &Definition) -> bool {
    let mut comparison = Comparison { tree, owner, variables: FxHashMap::default() };
    owner.body().root().is_some_and(|root| comparison.is_like(node, root))
}

struct Comparison<'a> {
    tree: &'a Tree,
    owner: &'a Definition,
    variables: FxHashMap<BinderId, TreeVariable>,
}

impl Comparison<'_> {
    fn is_like(&mut self, node: TreeNodeId, term: TermId) -> bool {
        with_stack(|| match (&self.tree[node], &self.owner.body()[term]) {
            (shown, &Term::Global(used)) => {
                let used = self.owner.used(used);
                let is_named = matches!(shown, TreeNode::Global(named) if named.fingerprint() == used.fingerprint());
                is_named || (!used.is_recursive() && is_like_whole(self.tree, node, &used))
            }
            (TreeNode::Variable(variable), Term::Variable(binder)) => self.variables.get(binder) == Some(variable),
            (&TreeNode::Lambda(variable, node), &Term::Lambda(binder, term)) => {
                self.variables.insert(binder, variable);
                self.is_like(node, term)
            }
            (&TreeNode::Apply(function, argument), &Term::Apply(operator, operand)) => {
                self.is_like(function, operator) && self.is_like(argument, operand)
            }
            (&TreeNode::Arithmetic(shown, first, second), &Term::Arithmetic(operator, left, right)) => {
                shown == operator && self.is_like(first, left) && self.is_like(second, right)
            }
            (&TreeNode::If(test, then, otherwise), &Term::If(condition, yes, no)) => {
                self.is_like(test, condition) && self.is_like(then, yes) && self.is_like(otherwise, no)
            }
            // A value is read back with each `let x = a in b` as `(λx. b) a`.
            (&TreeNode::Apply(function, argument), &Term::Let { binder, value, body })
                if let TreeNode::Lambda(variable, rest) = self.tree[function] =>
            {
                self.variables.insert(binder, variable);
                self.is_like(argument, value) && self.is_like(rest, body)
            }
            (&TreeNode::Number(shown), &Term::Number(number)) => shown == u128::from(number),
            (TreeNode::Boolean(shown), Term::Boolean(holds)) => shown == holds,
            (TreeNode::Primitive(shown), Term::Primitive(primitive)) => shown == primitive,
            (&TreeNode::Opaque(site), Term::Opaque) => site == self.owner.site(term),
            _ => false,
        })
    }
}
