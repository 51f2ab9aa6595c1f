//! The evaluator: an environment machine with its stack on the heap.
//!
//! Evaluation is deterministic and values are hash-consed, so a call that recurs among its own
//! pending calls proves divergence, and a finished call need never be repeated. A long run gives that
//! sharing up for as long as it does not pay: see `pace`.

mod collect;
mod halt;
mod heap;
mod live;
mod normalise;
mod pace;
mod read_back;
mod rules;
mod settled;
mod sprint;
#[cfg(test)]
mod tests;
mod trace;

use rustc_hash::FxHashMap;

use super::{Copying, Laziness, NodeId, Order, Primitive, Program, Site};
use crate::budget::Budget;
pub(crate) use halt::{Halt, Repetition};
pub(crate) use heap::Value;
use heap::{Head, Heap, ValueForm};
use pace::Pace;
pub(crate) use read_back::{Ambiguous, Reader, Style};
use sprint::Prepared;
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

    fn is_lazy(&self) -> bool {
        self.program.laziness != Laziness::Never
    }
}
