//! The evaluator: an environment machine with its stack on the heap.
//!
//! Evaluation is deterministic and values are hash-consed, so a call that recurs among its own
//! pending calls proves divergence, and a finished call need never be repeated. A long run gives that
//! sharing up for as long as it does not pay: see `pace`.

mod collect;
mod heap;
mod live;
mod normalise;
mod pace;
mod read_back;
mod settled;
mod sprint;
#[cfg(test)]
mod tests;

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::{
    Computed, Copying, InputSet, Inspector, Laziness, Node, NodeId, Order, Primitive, Program, Site, ValueKind,
    Variable,
};
use crate::budget::{Budget, Exhausted};
use heap::{Head, Heap, Value, ValueForm};
use pace::Pace;
use sprint::Prepared;

/// Why evaluation gave no value.
#[derive(Clone, Debug)]
pub(crate) enum Halt {
    Repeats(Repetition),
    /// The pending calls, outermost first, end with the application or `if` that is stuck.
    Stuck {
        calls: Vec<Site>,
        inspector: Inspector,
        found: ValueKind,
    },
    /// What happens next depends on which member of an input set is meant.
    NeedsInput,
    OutOfSteps,
    OutOfMemory,
    /// The operator written here gives a number past 64 bits.
    TooLarge(Site),
}

impl From<Exhausted> for Halt {
    fn from(_: Exhausted) -> Self {
        Halt::OutOfSteps
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Repetition {
    /// The calls that lead to the loop.
    pub entry: Vec<Site>,
    /// The calls of one way round.
    pub calls: Vec<Site>,
    /// The λ or the expression that is entered twice with the same values.
    pub entered: NodeId,
    /// In normal order: each call gives a value, but one with the same call inside.
    pub is_endless_term: bool,
}

/// What has been done with `Any` and with applied literals since evaluation last started.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Observations {
    pub applied_any: bool,
    pub handed_at: Option<Site>,
    pub applied_literal: bool,
}

/// A closure and its argument, which together bind every variable of its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Activation {
    closure: Value,
    argument: Value,
}

const TOP_LEVEL: Activation = Activation { closure: Value::NONE, argument: Value::NONE };

#[derive(Clone, Copy)]
enum CallState {
    /// With the clock of the [`Pace`] when it was made.
    Pending {
        since: u32,
    },
    Finished {
        result: Value,
        steps: u32,
    },
}

#[derive(Clone, Copy)]
enum Frame {
    Operand { at: NodeId, operand: NodeId, scope: Activation },
    Call { at: NodeId, operator: Value },
    Operate { at: NodeId, primitive: Primitive },
    LeftOperand { at: NodeId, scope: Activation },
    RightOperand { at: NodeId, scope: Activation, left: Value },
    Branch { at: NodeId, scope: Activation, tested: bool },
    Force { at: NodeId },
    Return { at: NodeId, call: Activation },
    Normal(normalise::Task),
}

#[derive(Clone, Copy)]
enum Control {
    Evaluate(NodeId, Activation),
    Yield(Value),
}

pub(crate) struct Machine {
    pub program: Program,
    pub observations: Observations,
    order: Order,
    heap: Heap,
    stack: Vec<Frame>,
    /// Empty during a sprint.
    calls: FxHashMap<Activation, CallState>,
    pace: Pace,
    prepared: Prepared,
    /// Whether the normal form of a value has been reached; false while it is sought.
    normalised: FxHashMap<Value, bool>,
    /// The size at which memory is next reclaimed. Values held outside the machine do not survive that.
    collect_at: usize,
}

impl Machine {
    pub fn new(order: Order) -> Self {
        Machine {
            program: Program::new(Copying::Shared, order.into()),
            observations: Observations::default(),
            order,
            heap: Heap::default(),
            stack: Vec::new(),
            calls: FxHashMap::default(),
            pace: Pace::always_sharing(),
            prepared: Prepared::default(),
            normalised: FxHashMap::default(),
            collect_at: usize::MAX,
        }
    }

    /// For a run whose value is wanted. It is quicker over millions of steps, but may notice a loop later.
    pub fn for_long_runs(order: Order, fuel: u64) -> Self {
        let pace = match order {
            Order::ByValue | Order::ByName if fuel >= pace::LEAST_FUEL => Pace::adaptive(),
            // A normal form shares its parts as well, which the pace does not count.
            Order::ByValue | Order::ByName | Order::Normal => Pace::always_sharing(),
        };
        Machine { pace, ..Machine::new(order) }
    }

    /// Forgets earlier calls, so that the observations of the next run are complete.
    pub fn reset(&mut self) {
        self.calls.clear();
        self.normalised.clear();
        self.observations = Observations::default();
    }

    /// How many arguments `value` takes before it does anything, if it is a function of the program.
    pub fn awaited_arguments(&self, value: Value) -> usize {
        match self.heap.form(value) {
            ValueForm::Closure(node) => self.program.awaited_arguments(node),
            _ => 0,
        }
    }

    /// The calls that are under way when the steps run out, outermost first. Each comes once, where it was last made.
    pub fn pending_calls(mut self, closed: NodeId, budget: &mut Budget) -> Vec<Site> {
        match self.run_to_end(Control::Evaluate(closed, TOP_LEVEL), budget, &mut |_| {}) {
            Err(Halt::OutOfSteps | Halt::Repeats(_)) => self.call_sites(&self.stack, None),
            _ => Vec::new(),
        }
    }

    fn apply(&mut self, operator: Value, operand: Value, at: NodeId, budget: &mut Budget) -> Result<Value, Halt> {
        self.stack.push(Frame::Call { at, operator });
        self.run(Control::Yield(operand), budget, &mut |_| {})
    }

    fn force(&mut self, value: Value, at: NodeId, budget: &mut Budget) -> Result<Value, Halt> {
        self.stack.push(Frame::Force { at });
        self.run(Control::Yield(value), budget, &mut |_| {})
    }

    fn run(&mut self, start: Control, budget: &mut Budget, progress: &mut dyn FnMut(u64)) -> Result<Value, Halt> {
        let result = self.run_to_end(start, budget, progress);
        // After a deep run, one pass over the table is quicker than a search for each pending call.
        if self.stack.len() > self.calls.len() / 4 {
            self.calls.retain(|_, state| matches!(state, CallState::Finished { .. }));
            self.stack.retain(|frame| !matches!(frame, Frame::Return { .. }));
        }
        for frame in self.stack.drain(..) {
            if let Frame::Return { call, .. } = frame {
                self.calls.remove(&call);
            } else if let Some(value) = frame.being_normalised() {
                self.normalised.remove(&value);
            }
        }
        result
    }

    fn run_to_end(
        &mut self,
        mut control: Control,
        budget: &mut Budget,
        progress: &mut dyn FnMut(u64),
    ) -> Result<Value, Halt> {
        loop {
            if self.pace.is_sprinting() {
                control = self.sprint(control, budget)?;
                if self.is_nursery_full() {
                    control = self.collect_young(control);
                    progress(budget.remaining());
                }
            }
            control = match control {
                Control::Evaluate(node, scope) => {
                    budget.spend(1)?;
                    self.pace.take(1);
                    self.step(node, scope, budget)?
                }
                Control::Yield(value) => match self.stack.pop() {
                    Some(frame) => self.resume(frame, value, budget)?,
                    None => return Ok(value),
                },
            };
            if self.pace.is_phase_over() {
                self.change_pace();
            }
            if self.size() > self.collect_at {
                control = self.collect(control)?;
                progress(budget.remaining());
            }
        }
    }

    #[cold]
    fn change_pace(&mut self) {
        let was_sprinting = self.pace.is_sprinting();
        self.pace.start_next_phase();
        if self.pace.is_sprinting() != was_sprinting {
            self.heap.set_sharing(!self.pace.is_sprinting());
            self.calls = FxHashMap::default();
        }
    }

    // The commonest rules are inlined. A `Control` that is returned through memory costs as much as a step.
    #[inline(always)]
    fn step(&mut self, at: NodeId, scope: Activation, budget: &mut Budget) -> Result<Control, Halt> {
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
    fn resume(&mut self, frame: Frame, value: Value, budget: &mut Budget) -> Result<Control, Halt> {
        Ok(match frame {
            Frame::Operand { at, operand, scope } => {
                self.stack.push(Frame::Call { at, operator: value });
                Control::Evaluate(operand, scope)
            }
            Frame::Call { at, operator } => self.call(at, operator, value)?,
            Frame::Operate { at, primitive } => self.operate(at, primitive, value)?,
            Frame::LeftOperand { at, scope } => self.compute(at, scope, None, value)?,
            Frame::RightOperand { at, scope, left } => self.compute(at, scope, Some(left), value)?,
            Frame::Branch { at, scope, tested } => self.branch(at, scope, tested, value)?,
            Frame::Force { at } => match self.closed_node(value) {
                Some(Node::Delay(body)) => self.enter(at, body, value, Value::NONE)?,
                _ => Control::Yield(value),
            },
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
    fn closed_node(&self, value: Value) -> Option<Node> {
        Some(self.program.node(self.heap.point(value)?))
    }

    fn closure_point(&self, closure: Value) -> NodeId {
        self.heap.point(closure).expect("only closures are entered")
    }

    fn look_up(&self, variable: Variable, scope: Activation) -> Value {
        let function = self.closure_point(scope.closure);
        match self.program.free(function).binary_search(&variable) {
            Ok(index) => self.heap.captured(scope.closure, index),
            Err(_) => scope.argument,
        }
    }

    fn close(&mut self, node: NodeId, scope: Activation) -> Value {
        let free = self.program.free(node);
        let closure = self.heap.open_closure(node, free.len());
        for &variable in free {
            self.heap.capture(self.look_up(variable, scope));
        }
        self.heap.share(closure)
    }

    #[inline(always)]
    fn jump(&mut self, at: NodeId, target: NodeId, scope: Activation) -> Result<Control, Halt> {
        let closure = self.close(target, scope);
        match self.program.node(target) {
            Node::Lambda(..) => Ok(Control::Yield(closure)),
            _ => self.enter(at, target, closure, Value::NONE),
        }
    }

    #[inline(always)]
    fn enter(&mut self, at: NodeId, body: NodeId, closure: Value, argument: Value) -> Result<Control, Halt> {
        let call = Activation { closure, argument };
        if self.pace.is_sprinting() || matches!(self.program.node(body), Node::Lambda(..) | Node::Variable(_)) {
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
    fn call(&mut self, at: NodeId, operator: Value, operand: Value) -> Result<Control, Halt> {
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
        Ok(self.yield_form(match primitive {
            Primitive::Succ => ValueForm::Number(number + 1),
            Primitive::Pred => ValueForm::Number(number.saturating_sub(1)),
            Primitive::IsZero => ValueForm::Boolean(number == 0),
        }))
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
        match operator.apply(left, number) {
            Computed::Number(result) => Ok(self.yield_form(ValueForm::Number(result.into()))),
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

    fn stuck(&self, at: NodeId, inspector: Inspector, operand: Value) -> Halt {
        let found = match self.heap.form(operand) {
            _ if self.heap.head(operand) == Head::Any => return Halt::NeedsInput,
            ValueForm::Number(_) => ValueKind::Number,
            ValueForm::Boolean(_) => ValueKind::Boolean,
            ValueForm::Closure(node) if self.program.node(node) != Node::Opaque => ValueKind::Function,
            _ => ValueKind::Opaque,
        };
        Halt::Stuck { calls: self.call_sites(&self.stack, Some(at)), inspector, found }
    }

    fn repetition(&self, at: NodeId, repeated: Activation) -> Repetition {
        let first =
            self.stack.iter().rposition(|frame| matches!(frame, Frame::Return { call, .. } if *call == repeated));
        let (entry, round) = self.stack.split_at(first.map_or(0, |index| index + 1));
        Repetition {
            entry: self.call_sites(entry, None),
            calls: self.call_sites(round, Some(at)),
            entered: self.closure_point(repeated.closure),
            is_endless_term: false,
        }
    }

    /// Each site once, in order of its last occurrence.
    fn call_sites(&self, frames: &[Frame], last: Option<NodeId>) -> Vec<Site> {
        let pending = frames.iter().filter_map(|frame| match frame {
            Frame::Return { at, .. } => Some(*at),
            _ => self.delayed_at(frame.being_normalised()?),
        });
        let mut seen = rustc_hash::FxHashSet::default();
        let mut sites: Vec<Site> =
            (pending.chain(last).rev()).map(|at| self.program.site(at)).filter(|&site| seen.insert(site)).collect();
        sites.reverse();
        sites
    }

    fn is_lazy(&self) -> bool {
        self.program.laziness != Laziness::Never
    }
}
