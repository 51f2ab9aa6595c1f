//! Goes on from a weak head normal form to the normal form, leftmost part first.
//!
//! A λ is applied to an unknown, and the arguments of an unknown are forced in turn. Nothing is built:
//! the only question is whether this ends. No rule tells two variables apart, so one unknown stands for all.
//!
//! With `ones = λc. c 1 ones`, the closure of `ones` is marked and applied, which gives `x 1 ones`. `1` is
//! normal, and forcing the last argument gives the marked closure. Its normal form would contain itself.

use super::heap::Head;
use super::{Activation, CallState, Control, Frame, Halt, Machine, Repetition, Value, ValueForm};
use crate::budget::Budget;
use crate::term::{Node, NodeId, Order};

/// Apart from the unknowns of reading back, which count up from 0.
const VARIABLE: ValueForm = ValueForm::Unknown(u32::MAX);

/// `at` is the expression that the value comes from.
#[derive(Clone, Copy)]
pub(super) enum Task {
    /// Normalise the value that arrives.
    Result {
        at: NodeId,
    },
    Argument {
        at: NodeId,
        argument: Value,
    },
    /// Evaluate and normalise one branch of an `if`, or one operand of an operator, that waits.
    Branch {
        branch: NodeId,
        closure: Value,
    },
    /// All the parts of this value are normal now.
    Finish(Value),
    /// Give this value back, wherever collecting memory has moved it.
    Give(Value),
}

impl Task {
    pub fn visit_roots(&mut self, visit: &mut impl FnMut(&mut Value)) {
        match self {
            Task::Result { .. } => {}
            Task::Argument { argument: value, .. }
            | Task::Branch { closure: value, .. }
            | Task::Finish(value)
            | Task::Give(value) => visit(value),
        }
    }
}

impl Frame {
    pub(super) fn being_normalised(&self) -> Option<Value> {
        match *self {
            Frame::Normal(Task::Finish(value)) => Some(value),
            _ => None,
        }
    }
}

impl Machine {
    /// Does what the order still asks for once `at` has been evaluated to `value`, and gives the value back.
    pub fn complete(
        &mut self,
        value: Value,
        at: NodeId,
        budget: &mut Budget,
        progress: &mut dyn FnMut(u64),
    ) -> Result<Value, Halt> {
        if !self.reduces_under_lambda() {
            return Ok(value);
        }
        self.plan_normal_form(value, at);
        self.run_collecting(Control::Yield(value), budget, progress)
    }

    pub(super) fn plan_normal_form(&mut self, value: Value, at: NodeId) {
        self.plan(Task::Give(value));
        self.plan(Task::Result { at });
    }

    /// Before `task`, forgets what it would find to be done or under way, so that an endless term is run on and on.
    pub(super) fn forget_before(&mut self, task: Task) {
        self.normalised.clear();
        if let Task::Argument { argument, .. } = task {
            self.calls.remove(&Activation { closure: argument, argument: Value::NONE });
        }
    }

    /// Whether it stands for the variable of a λ that is being normalised.
    pub(super) fn is_bound_variable(&self, value: Value) -> bool {
        self.heap.form(value) == VARIABLE
    }

    pub(super) fn reduces_under_lambda(&self) -> bool {
        match self.order {
            Order::ByValue | Order::ByName => false,
            Order::Normal => true,
        }
    }

    /// Whether a primitive or an `if` on this operand stays in the normal form.
    pub(super) fn must_wait_for(&self, operand: Value) -> bool {
        self.reduces_under_lambda() && self.heap.head(operand) == Head::Unknown
    }

    /// The argument that `value` delays, if it does.
    pub(super) fn delayed_at(&self, value: Value) -> Option<NodeId> {
        match self.heap.form(value) {
            ValueForm::Closure(node) if matches!(self.program.node(node), Node::Delay(_)) => Some(node),
            _ => None,
        }
    }

    /// The task that is planned last is done first.
    fn plan(&mut self, task: Task) {
        self.stack.push(Frame::Normal(task));
    }

    pub(super) fn resume_normalising(
        &mut self,
        task: Task,
        arrived: Value,
        budget: &mut Budget,
    ) -> Result<Control, Halt> {
        budget.spend(1)?;
        self.pace.take(1);
        match task {
            Task::Result { at } => self.normalise(at, arrived),
            Task::Argument { at, argument } => self.normalise(at, argument),
            Task::Branch { branch, closure } => {
                self.plan(Task::Result { at: branch });
                Ok(Control::Evaluate(branch, Activation { closure, argument: Value::NONE }))
            }
            Task::Finish(value) => {
                let steps = match self.normalised.get(&value) {
                    Some(&CallState::Pending { since }) => self.pace.cost_since(since),
                    _ => 0,
                };
                self.normalised.insert(value, CallState::Finished { result: value, steps });
                Ok(Control::Yield(value))
            }
            Task::Give(value) => Ok(Control::Yield(value)),
        }
    }

    fn normalise(&mut self, at: NodeId, value: Value) -> Result<Control, Halt> {
        let (closure, operand) = match self.heap.form(value) {
            ValueForm::Closure(_) => (value, Value::NONE),
            ValueForm::Waiting(closure, operand) => (closure, operand),
            ValueForm::Neutral(operator, argument) => {
                self.plan(Task::Argument { at, argument });
                self.plan(Task::Result { at });
                return Ok(Control::Yield(operator));
            }
            ValueForm::Number(_) | ValueForm::Boolean(_) | ValueForm::Any | ValueForm::Unknown(_) => {
                return Ok(Control::Yield(value));
            }
        };
        let node = self.closure_point(closure);
        if !self.pace.is_fast() {
            match self.normalised.get(&value) {
                Some(&CallState::Finished { steps, .. }) => {
                    self.pace.save(steps);
                    return Ok(Control::Yield(value));
                }
                Some(CallState::Pending { .. }) => return Err(Halt::Repeats(self.endless_term(at, value, node))),
                None => self.normalised.insert(value, CallState::Pending { since: self.pace.clock() }),
            };
            self.plan(Task::Finish(value));
        }
        match self.program.node(node) {
            Node::Lambda(_, body) => {
                self.plan(Task::Result { at: body });
                let variable = self.heap.add(VARIABLE);
                self.call(at, value, variable)
            }
            Node::Delay(body) => {
                self.plan(Task::Result { at: node });
                self.enter_delayed(node, body, value)
            }
            Node::If(_, yes, no) => {
                self.plan(Task::Branch { branch: no, closure });
                self.plan(Task::Branch { branch: yes, closure });
                self.plan(Task::Result { at });
                Ok(Control::Yield(operand))
            }
            Node::Arithmetic { left, right, .. } => {
                self.plan(Task::Branch { branch: right, closure });
                self.plan(Task::Branch { branch: left, closure });
                Ok(Control::Yield(operand))
            }
            Node::Primitive(_) if operand != Value::NONE => {
                self.plan(Task::Result { at });
                Ok(Control::Yield(operand))
            }
            _ => Ok(Control::Yield(value)),
        }
    }

    fn endless_term(&self, at: NodeId, repeated: Value, entered: NodeId) -> Repetition {
        let first = self.stack.iter().rposition(|frame| frame.being_normalised() == Some(repeated));
        let (entry, round) = self.stack.split_at(first.map_or(0, |index| index + 1));
        Repetition {
            entry: self.call_sites(entry, None),
            calls: self.call_sites(round, Some(self.delayed_at(repeated).unwrap_or(at))),
            entered,
            is_endless_term: true,
        }
    }
}
