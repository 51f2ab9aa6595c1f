//! A value as a definition, which can be linked in place of the constant that gave it.
//!
//! `pair 1 id` gives the closure of `λs. s a b` with `a = 1` and `b = id`. That becomes the definition `λs. s 1 v`,
//! where `v` is another definition, made in the same way from `id`. Each term keeps the site that it was copied from.
//! A closure that is a whole definition already is not copied, so each value of a chain costs only what it adds.

use rustc_hash::FxHashMap;

use super::{Activation, Machine, Value, ValueForm};
use crate::budget::Budget;
use crate::term::{
    Definition, Laziness, Node, NodeId, Role, Site, Tree, TreeNode, TreeNodeId, TreeVariable, Variable, with_stack,
};

impl Machine {
    /// `None` if the value is too large, or holds what no text could say. `at` is the expression that gave it.
    pub fn as_definition(&self, value: Value, at: NodeId, budget: &mut Budget) -> Option<Definition> {
        debug_assert_eq!(self.program.laziness(), Laziness::Never);
        let functions = self.program.linked_functions().collect();
        let mut copier = Copier { machine: self, budget, functions, copies: FxHashMap::default() };
        match copier.value(value)? {
            TreeNode::Global(function) => Some(function),
            literal => {
                let mut tree = Tree::default();
                tree.push_from(literal, Some(self.program.site(at)));
                Some(tree.to_definition())
            }
        }
    }
}

struct Copier<'a, 'b> {
    machine: &'a Machine,
    budget: &'a mut Budget<'b>,
    functions: FxHashMap<NodeId, &'a Definition>,
    copies: FxHashMap<Value, Definition>,
}

/// The copy of one closure's code.
struct Draft {
    closure: Value,
    tree: Tree,
    locals: FxHashMap<Variable, TreeVariable>,
}

impl Copier<'_, '_> {
    fn value(&mut self, value: Value) -> Option<TreeNode> {
        match self.machine.heap.form(value) {
            ValueForm::Number(number) => Some(TreeNode::Number(u64::try_from(number).ok()?)),
            ValueForm::Boolean(holds) => Some(TreeNode::Boolean(holds)),
            ValueForm::Closure(node) if let Some(&function) = self.functions.get(&node) => {
                Some(TreeNode::Global(function.clone()))
            }
            ValueForm::Closure(node) => {
                if !self.copies.contains_key(&value) {
                    let mut draft = Draft { closure: value, tree: Tree::default(), locals: FxHashMap::default() };
                    self.code(node, &mut draft)?;
                    self.copies.insert(value, draft.tree.to_definition());
                }
                Some(TreeNode::Global(self.copies[&value].clone()))
            }
            ValueForm::Any | ValueForm::Unknown(_) | ValueForm::Neutral(..) | ValueForm::Waiting(..) => None,
        }
    }

    fn code(&mut self, id: NodeId, draft: &mut Draft) -> Option<TreeNodeId> {
        self.budget.spend(1).ok()?;
        let program = &self.machine.program;
        if program.is_synthetic(id) {
            return None;
        }
        let site = program.site(id);
        let node = with_stack(|| self.node(program.node(id), site, draft))?;
        Some(draft.tree.push_from(node, Some(site)))
    }

    fn node(&mut self, node: Node, site: Site, draft: &mut Draft) -> Option<TreeNode> {
        let program = &self.machine.program;
        Some(match node {
            Node::Variable(variable) => match draft.locals.get(&variable) {
                Some(&local) => TreeNode::Variable(local),
                None => {
                    let scope = Activation { closure: draft.closure, argument: Value::NONE };
                    self.value(self.machine.look_up(variable, scope))?
                }
            },
            Node::Lambda(variable, body) => {
                let Role::Written(binder) = program.role(variable) else { return None };
                let local = draft.tree.new_variable(Some(binder));
                draft.locals.insert(variable, local);
                TreeNode::Lambda(local, self.code(body, draft)?)
            }
            Node::Apply(operator, operand) | Node::Operation { operator, operand, .. } => {
                TreeNode::Apply(self.code(operator, draft)?, self.code(operand, draft)?)
            }
            Node::Arithmetic { operator, left, right, .. } => {
                TreeNode::Arithmetic(operator, self.code(left, draft)?, self.code(right, draft)?)
            }
            Node::If(condition, yes, no) => {
                TreeNode::If(self.code(condition, draft)?, self.code(yes, draft)?, self.code(no, draft)?)
            }
            Node::Name { name, .. } => TreeNode::Global(program.definition(name).clone()),
            Node::Number(number) => TreeNode::Number(number),
            Node::Boolean(holds) => TreeNode::Boolean(holds),
            Node::Primitive(primitive) => TreeNode::Primitive(primitive),
            Node::Opaque => TreeNode::Opaque(site),
            Node::Jump(_) | Node::Choice(_) | Node::Input(_) | Node::Delay(_) | Node::Force(_) => return None,
        })
    }
}
