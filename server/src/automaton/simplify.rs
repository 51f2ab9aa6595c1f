//! Reduces inside a closure, so that two which differ only by some steps still to be taken become one.
//!
//! With `A = λa. a (λb. a (a (λc. b)))`, the closure `λb. A (A (λc. b))` reduces to `A` itself. A redex is contracted
//! only if its argument is a λ or a variable (Plotkin's βv). In no order does such a step make a run longer, or change
//! whether it ends. So a term diverges if it does once its closures are simplified. The reverse step would be no proof.

use std::rc::Rc;

use crate::budget::{Budget, Exhausted};
use crate::term::{Node, NodeId, Program, Role, Tree, TreeNode, TreeNodeId, TreeVariable, Variable, with_stack};

/// A closure that needs more is left as it is.
const STEPS: u64 = 500;

#[derive(Clone)]
enum Value {
    /// With a value for each free variable of the λ.
    Closure(NodeId, Rc<[Value]>),
    Variable(TreeVariable),
    /// The application at this node, which is no βv-redex.
    Stuck(NodeId, Rc<[Value; 2]>),
}

struct Simplifier<'a, 'b> {
    program: &'a mut Program,
    budget: &'a mut Budget<'b>,
    tree: Tree,
}

/// The βv-normal form of the λ at `node`, as a closed λ of the program. Equal terms get the same node.
///
/// `captured` has a closed λ for each of its free variables.
pub(super) fn simplified(
    program: &mut Program,
    node: NodeId,
    captured: &[NodeId],
    budget: &mut Budget,
) -> Result<Option<NodeId>, Exhausted> {
    let closure = Value::Closure(node, captured.iter().map(|&part| Value::Closure(part, Rc::new([]))).collect());
    let normal_form = budget.lend(STEPS, |budget| {
        let mut simplifier = Simplifier { program, budget, tree: Tree::default() };
        simplifier.read_back(&closure).map(|_| simplifier.tree)
    });
    budget.spend(1)?;
    normal_form.map(|tree| program.link(&tree.to_check(), budget)).transpose()
}

impl Simplifier<'_, '_> {
    fn evaluate(&mut self, node: NodeId, scope: &[(Variable, Value)]) -> Option<Value> {
        self.budget.spend(1 + scope.len() / 4).ok()?;
        let value_of = |variable| Some(scope.iter().find(|&&(bound, _)| bound == variable)?.1.clone());
        with_stack(|| match self.program.node(node) {
            Node::Variable(variable) => value_of(variable),
            Node::Lambda(..) => {
                let captured = self.program.free(node).iter().map(|&free| value_of(free)).collect::<Option<_>>()?;
                Some(Value::Closure(node, captured))
            }
            Node::Apply(operator, operand) => match [self.evaluate(operator, scope)?, self.evaluate(operand, scope)?] {
                [Value::Closure(lambda, captured), argument @ (Value::Closure(..) | Value::Variable(_))] => {
                    self.call(lambda, &captured, argument)
                }
                parts => Some(Value::Stuck(node, parts.into())),
            },
            Node::Name { name, .. } => {
                let target = self.program.target(name, self.budget).ok()?;
                self.evaluate(target, &[])
            }
            _ => None,
        })
    }

    fn call(&mut self, lambda: NodeId, captured: &[Value], argument: Value) -> Option<Value> {
        let Node::Lambda(variable, body) = self.program.node(lambda) else { return None };
        let mut scope: Vec<_> = self.program.free(lambda).iter().copied().zip(captured.iter().cloned()).collect();
        scope.push((variable, argument));
        self.evaluate(body, &scope)
    }

    fn read_back(&mut self, value: &Value) -> Option<TreeNodeId> {
        self.budget.spend(1).ok()?;
        let (node, written) = match *value {
            Value::Variable(variable) => return Some(self.tree.push(TreeNode::Variable(variable))),
            Value::Closure(lambda, ref captured) => {
                let Node::Lambda(variable, _) = self.program.node(lambda) else { return None };
                let origin = if let Role::Written(binder) = self.program.role(variable) { Some(binder) } else { None };
                let bound = self.tree.new_variable(origin);
                let body = self.call(lambda, captured, Value::Variable(bound))?;
                (lambda, TreeNode::Lambda(bound, with_stack(|| self.read_back(&body))?))
            }
            Value::Stuck(at, ref parts) => {
                let operator = with_stack(|| self.read_back(&parts[0]))?;
                (at, TreeNode::Apply(operator, with_stack(|| self.read_back(&parts[1]))?))
            }
        };
        Some(self.tree.push_from(written, Some(self.program.site(node))))
    }
}
