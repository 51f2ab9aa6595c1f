//! The rules: what one step does with an expression, and with the value that a frame waits for.

use std::collections::hash_map::Entry;

use super::{Activation, CallState, Control, Frame, Halt, Machine, Value, ValueForm};
use crate::budget::Budget;
use crate::term::{Computed, InputSet, Inspector, Node, NodeId, Primitive, ValueKind, Variable};

impl Machine {
    // The commonest rules are inlined. A `Control` that is returned through memory costs as much as a step.
    #[inline(always)]
    pub(super) fn step(&mut self, at: NodeId, scope: Activation, budget: &mut Budget) -> Result<Control, Halt> {
        let (frame, next) = match self.program.node(at) {
            Node::Apply(operator, operand) => (Frame::Operand { at, operand, scope }, operator),
            Node::Operation { primitive, operand, .. } => (Frame::Operate { at, primitive }, operand),
            Node::Arithmetic { left, .. } => (Frame::LeftOperand { at, scope }, left),
            Node::If(condition, ..) => (Frame::Branch { at, scope, tested: false }, condition),
            Node::Force(inner) => (Frame::Force { at }, inner),
            Node::Name { name, .. } => {
                let target = self.program.target(name, budget)?;
                return self.jump(at, target, scope);
            }
            Node::Jump(target) => return self.jump(at, target, scope),
            Node::Variable(variable) => return Ok(Control::Yield(self.look_up(variable, scope))),
            Node::Lambda(..) | Node::Delay(_) | Node::Primitive(_) | Node::Opaque => {
                budget.spend(self.program.free(at).len() / 4)?;
                return Ok(Control::Yield(self.close(at, scope)));
            }
            Node::Number(number) => return Ok(Control::Yield(self.heap.add(ValueForm::Number(number.into())))),
            Node::Boolean(boolean) => return Ok(Control::Yield(Value::boolean(boolean))),
            Node::Input(InputSet::Any) => return Ok(Control::Yield(Value::ANY)),
            Node::Input(_) | Node::Choice(_) => return Err(Halt::NeedsInput),
        };
        self.stack.push(frame);
        Ok(Control::Evaluate(next, scope))
    }

    #[inline(always)]
    pub(super) fn resume(&mut self, frame: Frame, value: Value, budget: &mut Budget) -> Result<Control, Halt> {
        Ok(match frame {
            Frame::Operand { at, operand, scope } => {
                self.stack.push(Frame::Call { at, operator: value });
                Control::Evaluate(operand, scope)
            }
            Frame::Call { at, operator } => self.call(at, operator, value)?,
            Frame::Argument { at, operand } => self.call(at, value, operand)?,
            Frame::Operate { at, primitive } => self.operate(at, primitive, value)?,
            Frame::LeftOperand { at, scope } => self.compute(at, scope, None, value)?,
            Frame::RightOperand { at, scope, left } => self.compute(at, scope, Some(left), value)?,
            Frame::Branch { at, scope, tested } => self.branch(at, scope, tested, value)?,
            Frame::Force { at } => match self.closed_node(value) {
                Some(Node::Delay(body)) => self.enter_delayed(at, body, value)?,
                _ => Control::Yield(value),
            },
            Frame::Update { thunk } => {
                self.heap.set_result(thunk, value);
                Control::Yield(value)
            }
            Frame::Return { call, .. } => {
                if let Some(state) = self.calls.get_mut(&call)
                    && let CallState::Pending { since } = *state
                {
                    *state = CallState::Finished { result: value, steps: self.pace.cost_since(since) };
                }
                Control::Yield(value)
            }
            Frame::Normal(task) => self.resume_normalising(task, value, budget)?,
        })
    }

    fn yield_form(&mut self, form: ValueForm) -> Control {
        Control::Yield(self.heap.add(form))
    }

    #[inline]
    pub(super) fn closed_node(&self, value: Value) -> Option<Node> {
        Some(self.program.node(self.heap.point(value)?))
    }

    pub(super) fn closure_point(&self, closure: Value) -> NodeId {
        self.heap.point(closure).expect("only closures are entered")
    }

    pub(super) fn look_up(&self, variable: Variable, scope: Activation) -> Value {
        let function = self.closure_point(scope.closure);
        match self.program.free(function).binary_search(&variable) {
            Ok(index) => self.heap.captured(scope.closure, index),
            Err(_) => scope.argument,
        }
    }

    fn close(&mut self, node: NodeId, scope: Activation) -> Value {
        let free = self.program.free(node);
        let is_thunk = self.is_by_need && matches!(self.program.node(node), Node::Delay(_));
        let closure =
            if is_thunk { self.heap.open_thunk(node, free.len()) } else { self.heap.open_closure(node, free.len()) };
        for &variable in free {
            self.heap.capture(self.look_up(variable, scope));
        }
        if is_thunk {
            self.heap.capture(Value::NONE);
        }
        self.heap.share(closure)
    }

    #[inline(always)]
    fn jump(&mut self, at: NodeId, target: NodeId, scope: Activation) -> Result<Control, Halt> {
        if let Node::Lambda(..) = self.program.node(target) {
            return Ok(Control::Yield(self.close(target, scope)));
        }
        let delayed = if self.is_constant(target) { self.constant(target) } else { self.close(target, scope) };
        self.enter_delayed(at, target, delayed)
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, at: NodeId, body: NodeId, closure: Value, argument: Value) -> Result<Control, Halt> {
        let call = Activation { closure, argument };
        if self.pace.is_fast() || matches!(self.program.node(body), Node::Lambda(..) | Node::Variable(_)) {
            return Ok(Control::Evaluate(body, call));
        }
        match self.calls.entry(call) {
            Entry::Occupied(known) => match *known.get() {
                CallState::Finished { result, steps } => {
                    self.pace.save(steps);
                    Ok(Control::Yield(result))
                }
                CallState::Pending { .. } => Err(Halt::Repeats(self.repetition(at, call))),
            },
            Entry::Vacant(unknown) => {
                unknown.insert(CallState::Pending { since: self.pace.clock() });
                self.stack.push(Frame::Return { at, call });
                Ok(Control::Evaluate(body, call))
            }
        }
    }

    #[inline(always)]
    pub(super) fn call(&mut self, at: NodeId, operator: Value, operand: Value) -> Result<Control, Halt> {
        let Some(Node::Lambda(variable, body)) = self.closed_node(operator) else {
            return self.call_other(at, operator, operand);
        };
        // An unused argument is no part of the state, so a loop that only grows it still repeats.
        let is_used = self.program.free(body).binary_search(&variable).is_ok();
        self.enter(at, body, operator, if is_used { operand } else { Value::NONE })
    }

    /// Applies what is no λ.
    fn call_other(&mut self, at: NodeId, operator: Value, operand: Value) -> Result<Control, Halt> {
        let function = match self.heap.form(operator) {
            ValueForm::Closure(node) => match self.program.node(node) {
                Node::Primitive(primitive) => return self.operate(at, primitive, operand),
                _ => return Ok(self.yield_form(ValueForm::Neutral(operator, operand))),
            },
            ValueForm::Unknown(_) | ValueForm::Neutral(..) | ValueForm::Waiting(..) => {
                return Ok(self.yield_form(ValueForm::Neutral(operator, operand)));
            }
            ValueForm::Any => {
                self.observations.applied_any = true;
                if self.reduces_under_lambda() {
                    return Ok(self.yield_form(ValueForm::Neutral(operator, operand)));
                }
                if let Some(Node::Lambda(..) | Node::Delay(_)) = self.closed_node(operand) {
                    self.observations.handed_at.get_or_insert(self.program.site(at));
                }
                return Ok(Control::Yield(operator));
            }
            ValueForm::Number(_) => {
                let iterator = self.program.iterator(at);
                self.heap.closure(iterator, &[operator])
            }
            ValueForm::Boolean(boolean) => {
                let selector = self.program.selector(at, boolean);
                self.heap.closure(selector, &[])
            }
        };
        self.observations.applied_literal = true;
        self.call(at, function, operand)
    }

    fn operate(&mut self, at: NodeId, primitive: Primitive, operand: Value) -> Result<Control, Halt> {
        let ValueForm::Number(number) = self.heap.form(operand) else {
            if let Node::Operation { operator, .. } = self.program.node(at)
                && self.must_wait_for(operand)
            {
                let waiting = self.heap.closure(operator, &[]);
                return Ok(self.yield_form(ValueForm::Waiting(waiting, operand)));
            }
            return Err(self.stuck(at, Inspector::Primitive(primitive), operand));
        };
        self.computed(at, Inspector::Primitive(primitive), primitive.apply(number))
    }

    /// `operand` is the left one, unless that is given too.
    fn compute(&mut self, at: NodeId, scope: Activation, left: Option<Value>, operand: Value) -> Result<Control, Halt> {
        let Node::Arithmetic { operator, right, .. } = self.program.node(at) else {
            unreachable!("only operators compute")
        };
        let inspector = Inspector::Operator(operator);
        let ValueForm::Number(number) = self.heap.form(operand) else {
            if !self.must_wait_for(operand) {
                return Err(self.stuck(at, inspector, operand));
            }
            let waiting = self.close(at, scope);
            return Ok(self.yield_form(ValueForm::Waiting(waiting, operand)));
        };
        let Some(ValueForm::Number(left)) = left.map(|left| self.heap.form(left)) else {
            self.stack.push(Frame::RightOperand { at, scope, left: operand });
            return Ok(Control::Evaluate(right, scope));
        };
        self.computed(at, inspector, operator.apply(left, number))
    }

    #[inline]
    fn computed(&mut self, at: NodeId, inspector: Inspector, result: Computed) -> Result<Control, Halt> {
        match result {
            Computed::Number(result) => Ok(self.yield_form(ValueForm::Number(result))),
            Computed::Boolean(holds) => Ok(self.yield_form(ValueForm::Boolean(holds))),
            Computed::DivisionByZero => {
                Err(Halt::Stuck { calls: self.call_sites(&self.stack, Some(at)), inspector, found: ValueKind::Zero })
            }
            Computed::TooLarge => Err(Halt::TooLarge(self.program.site(at))),
        }
    }

    fn branch(&mut self, at: NodeId, scope: Activation, tested: bool, condition: Value) -> Result<Control, Halt> {
        let Node::If(_, yes, no) = self.program.node(at) else { unreachable!("only `if` branches") };
        if let ValueForm::Boolean(boolean) = self.heap.form(condition) {
            return Ok(Control::Evaluate(if boolean { yes } else { no }, scope));
        }
        if self.must_wait_for(condition) {
            let waiting = self.close(at, scope);
            return Ok(self.yield_form(ValueForm::Waiting(waiting, condition)));
        }
        if tested || !matches!(self.closed_node(condition), Some(Node::Lambda(..) | Node::Primitive(_))) {
            return Err(self.stuck(at, Inspector::If, condition));
        }
        self.stack.push(Frame::Branch { at, scope, tested: true });
        let test = self.program.test(at);
        let test = self.heap.closure(test, &[]);
        self.call(at, test, condition)
    }
}
