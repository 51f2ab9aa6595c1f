//! The evaluator: an environment machine with its stack on the heap.
//!
//! Evaluation is deterministic and values are hash-consed, so a call that recurs among its own
//! pending calls proves divergence, and a finished call need never be repeated. A long run gives that
//! sharing up for as long as it does not pay: see `pace`.

mod by_need;
mod collect;
mod fast_path;
mod halt;
mod heap;
mod normalise;
mod pace;
mod read_back;
mod rules;
mod settled;
#[cfg(test)]
mod tests;
mod trace;

use rustc_hash::FxHashMap;

use super::{Copying, Laziness, NodeId, Order, Primitive, Program, Site};
use crate::budget::Budget;
use fast_path::Codes;
pub(crate) use halt::{Halt, Repetition};
pub(crate) use heap::Value;
use heap::{Head, Heap, ValueForm};
use pace::Pace;
pub(crate) use read_back::{Ambiguous, Reader, Style};
pub(crate) use trace::{Ending, Passed, Trace, Tracing, Unneeded};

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

/// What waits for a value. `Call` waits for its operand and `Argument` for its operator; each has the other's value.
#[derive(Clone, Copy)]
enum Frame {
    Operand { at: NodeId, operand: NodeId, scope: Activation },
    Call { at: NodeId, operator: Value },
    Argument { at: NodeId, operand: Value },
    Operate { at: NodeId, primitive: Primitive },
    LeftOperand { at: NodeId, scope: Activation },
    RightOperand { at: NodeId, scope: Activation, left: Value },
    Branch { at: NodeId, scope: Activation, tested: bool },
    Force { at: NodeId },
    Update { thunk: Value },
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
    /// Empty on the fast path.
    calls: FxHashMap<Activation, CallState>,
    pace: Pace,
    codes: Codes,
    /// Whether delayed arguments are thunks, which the fast path needs them to be.
    is_by_need: bool,
    /// The thunk of each constant, by need.
    constants: FxHashMap<NodeId, Value>,
    /// The values whose normal form is sought, or has been reached.
    normalised: FxHashMap<Value, CallState>,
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
            codes: Codes::default(),
            is_by_need: false,
            constants: FxHashMap::default(),
            normalised: FxHashMap::default(),
            collect_at: usize::MAX,
        }
    }

    /// For a run whose value is wanted. It is quicker over millions of steps, but may notice a loop later.
    pub fn for_long_runs(order: Order, fuel: u64) -> Self {
        match order {
            Order::ByValue | Order::ByName if fuel >= pace::LEAST_FUEL => Machine::at_pace(order, Pace::adaptive()),
            Order::ByValue | Order::ByName | Order::Normal => Machine::new(order),
        }
    }

    /// For a first try at a long lazy run; `None` for any other. It is several times as quick again, but may overlook
    /// repeats that lie far apart. So if its fuel or memory runs out, [`Machine::for_long_runs`] may still get further.
    pub fn hurried(order: Order, fuel: u64) -> Option<Self> {
        (order != Order::ByValue && fuel >= pace::LEAST_FUEL).then(|| Machine::at_pace(order, Pace::hurried()))
    }

    /// For a run that may well be endless, and whose repeats are sought elsewhere. It shares only while that pays.
    pub fn brisk(order: Order) -> Self {
        Machine::at_pace(order, Pace::brisk())
    }

    fn at_pace(order: Order, pace: Pace) -> Self {
        Machine { pace, is_by_need: order != Order::ByValue, ..Machine::new(order) }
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
            if self.pace.is_fast() {
                control = self.fast_path(control, budget)?;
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
        let was_fast = self.pace.is_fast();
        self.pace.start_next_phase();
        if self.pace.is_fast() != was_fast {
            self.heap.set_sharing(!self.pace.is_fast());
            self.calls = FxHashMap::default();
            self.normalised = FxHashMap::default();
        }
    }

    fn is_lazy(&self) -> bool {
        self.program.laziness != Laziness::Never
    }
}
