//! Runs a term, and records the calls of its recursive functions as a tree.
//!
//! A call is the child of the call in whose text it is written, even if that has long returned. So by name, with
//! `from n = cons n (from (succ n))`, `from 1` is a child of `from 0`, and not of the function that takes the list apart.

mod details;
mod functions;

use rustc_hash::{FxHashMap, FxHashSet};

use super::read_back::{Reader, Style};
use super::{Activation, CallState, Control, Frame, Halt, Machine, TOP_LEVEL, Value};
use crate::budget::Budget;
use crate::term::{Definition, Node, NodeId, Order, Site, Vocabulary};
pub(crate) use details::{Passed, Unneeded};
pub(crate) use functions::Function;

const MOST_CALLS: usize = 5000;
/// Between two calls, only so many frames are searched for the place of the second.
const MOST_FRAMES: usize = 200;
/// A quicker call is made again even where calls are shared, since its result may hold the same call.
const LEAST_SHARED_STEPS: u64 = 200;

#[derive(Clone, Copy)]
pub(crate) struct Tracing<'a> {
    pub order: Order,
    pub steps: u64,
    /// Whether the recursive function that stands here is recorded.
    pub is_traced: &'a dyn Fn(Site) -> bool,
    /// The term is known to diverge. A long call is then not made twice, which leaves more steps to find the loop, and
    /// the run stops at a call that is inside its own result.
    pub is_endless: bool,
}

pub(crate) struct TracedCall {
    /// An index into [`Trace::functions`].
    pub function: usize,
    pub parent: Option<usize>,
    /// How many steps had been taken before it.
    pub time: u64,
    activation: Activation,
    result: Option<Value>,
    /// The application in the parent's text that led to it.
    written: Option<(NodeId, Activation)>,
    /// By value: the arguments in the parent's text that it is a part of, innermost first.
    arguments_round_it: Vec<PendingArgument>,
}

impl TracedCall {
    pub fn has_returned(&self) -> bool {
        self.result.is_some()
    }
}

#[derive(Clone, Copy)]
struct PendingArgument {
    at: NodeId,
    scope: Activation,
    operator: Value,
    /// How many more arguments the operator is about to get.
    later: usize,
}

pub(crate) enum Ending {
    Value(Value),
    /// The last call is this earlier one again, which waits for it or holds it in its result.
    Back(usize),
    Halted(Halt),
}

/// What is known of one frame of the machine's stack.
#[derive(Clone, Copy)]
struct Shadow {
    /// Of the expression that pushed it.
    scope: Activation,
    /// The call that is the parent of those made above it.
    owner: Option<usize>,
    /// The call that returns with it.
    call: Option<usize>,
    calls_before: usize,
    since: u64,
}

pub(crate) struct Trace<'a> {
    pub reader: Reader<'a>,
    pub functions: Vec<Function>,
    /// In the order in which they were made.
    pub calls: Vec<TracedCall>,
    /// The steps that the run has taken.
    pub time: u64,
    /// The nodes of the term itself.
    own_text: FxHashSet<NodeId>,
    shadows: Vec<Shadow>,
    /// By the λ that takes the last argument.
    function_at: FxHashMap<NodeId, Option<usize>>,
    /// The λs that a fixpoint goes through on its way back to its function.
    combinators: FxHashSet<NodeId>,
    pending: FxHashMap<Activation, usize>,
    /// The latest call with each activation, and the latest in whose text each closure was made.
    latest: FxHashMap<Activation, usize>,
    makers: FxHashMap<Value, usize>,
}

impl<'a> Trace<'a> {
    /// `budget` is for reading the values. `None` if the term cannot even be started.
    pub fn of(
        term: &Definition,
        tracing: Tracing,
        vocabulary: &'a Vocabulary,
        mut budget: Budget<'a>,
    ) -> Option<(Trace<'a>, Ending)> {
        let mut machine = Machine::new(tracing.order);
        let root = machine.program.link(term, &mut budget).ok()?;
        let mut running = budget.split_off(tracing.steps);
        let mut trace = Trace {
            own_text: machine.program.text_of(root),
            reader: Reader::new(machine, root, vocabulary, budget),
            functions: Vec::new(),
            calls: Vec::new(),
            time: 0,
            shadows: Vec::new(),
            function_at: FxHashMap::default(),
            combinators: FxHashSet::default(),
            pending: FxHashMap::default(),
            latest: FxHashMap::default(),
            makers: FxHashMap::default(),
        };
        trace.reader.style = Style::Brief;
        let ending = trace.run(root, tracing, &mut running).unwrap_or_else(Ending::Halted);
        trace.reader.machine.stack.clear();
        trace.name_fixpoints();
        Some((trace, ending))
    }

    fn run(&mut self, root: NodeId, tracing: Tracing, budget: &mut Budget) -> Result<Ending, Halt> {
        let mut control = Control::Evaluate(root, TOP_LEVEL);
        let mut is_normalising = false;
        loop {
            let mut scope = TOP_LEVEL;
            control = match control {
                Control::Evaluate(node, own) => {
                    budget.spend(1)?;
                    (scope, self.time) = (own, self.time + 1);
                    let next = self.reader.machine.step(node, own, budget)?;
                    self.note_maker(node, own, next);
                    next
                }
                Control::Yield(value) => match self.reader.machine.stack.pop() {
                    Some(frame) => {
                        scope = self.leave(frame, value, tracing);
                        if let (Frame::Normal(task), true) = (frame, tracing.is_endless) {
                            self.reader.machine.forget_before(task);
                        }
                        self.reader.machine.resume(frame, value, budget)?
                    }
                    None if is_normalising || !self.reader.machine.reduces_under_lambda() => {
                        return Ok(Ending::Value(value));
                    }
                    None => {
                        is_normalising = true;
                        self.reader.machine.plan_normal_form(value, root);
                        control
                    }
                },
            };
            while let Some(&frame) = self.reader.machine.stack.get(self.shadows.len()) {
                let owner = self.shadows.last().and_then(|shadow| shadow.owner);
                self.shadows.push(Shadow {
                    scope,
                    owner,
                    call: None,
                    calls_before: self.calls.len(),
                    since: self.time,
                });
                if let Frame::Return { call, .. } = frame
                    && let Some(earlier) = self.enter(call, tracing)
                {
                    return Ok(Ending::Back(earlier));
                }
            }
            if self.calls.len() >= MOST_CALLS {
                return Err(Halt::OutOfSteps);
            }
        }
    }

    /// Gives the scope of the frame, which the next one in its place has too.
    fn leave(&mut self, frame: Frame, result: Value, tracing: Tracing) -> Activation {
        let shadow = self.shadows.pop().expect("each frame has a shadow");
        if let Frame::Return { call, .. } = frame {
            if let Some(index) = shadow.call {
                self.calls[index].result = Some(result);
                self.pending.remove(&call);
            }
            let machine = &mut self.reader.machine;
            let hides_no_call = shadow.calls_before == self.calls.len();
            let is_shared = if machine.is_lazy() {
                machine.delayed_at(call.closure).is_some()
            } else {
                tracing.is_endless && self.time - shadow.since >= LEAST_SHARED_STEPS
            };
            if is_shared || hides_no_call {
                machine.calls.insert(call, CallState::Finished { result, steps: 0 });
            }
        }
        shadow.scope
    }

    /// Gives the earlier call that this one repeats, if there is one.
    fn enter(&mut self, activation: Activation, tracing: Tracing) -> Option<usize> {
        // The machine would notice a repetition inside a fixpoint combinator, before the call is made again.
        self.reader.machine.calls.remove(&activation);
        let (point, top) = (self.reader.machine.closure_point(activation.closure), self.shadows.len() - 1);
        let Some(function) = self.function_entered(point, activation, tracing) else {
            let is_of_the_term =
                self.reader.machine.delayed_at(activation.closure).is_some() && self.own_text.contains(&point);
            match self.makers.get(&activation.closure) {
                Some(&maker) => self.shadows[top].owner = Some(maker),
                None if is_of_the_term => self.shadows[top].owner = None,
                None => {}
            }
            return None;
        };
        let index = self.calls.len();
        self.record(function, activation);
        (self.shadows[top].owner, self.shadows[top].call) = (Some(index), Some(index));
        let is_new = self.latest.insert(activation, index).is_none();
        let waiting = self.pending.insert(activation, index);
        if waiting.is_some() || is_new || !tracing.is_endless {
            return waiting;
        }
        let ancestors = std::iter::successors(self.calls[index].parent, |&call| self.calls[call].parent);
        ancestors.take(MOST_FRAMES).find(|&call| self.calls[call].activation == activation)
    }

    fn record(&mut self, function: usize, activation: Activation) {
        let mut parent = self.shadows.last().and_then(|shadow| shadow.owner);
        while let Some(index) = parent.filter(|&index| self.is_of_a_combinator(index)) {
            parent = self.calls[index].parent;
        }
        let mut call = TracedCall {
            function,
            parent,
            time: self.time,
            activation,
            result: None,
            written: None,
            arguments_round_it: Vec::new(),
        };
        if let Some(parent) = parent {
            let (text, stack) = (&self.functions[self.calls[parent].function].text, &self.reader.machine.stack);
            for (depth, shadow) in self.shadows.iter().enumerate().rev().take(MOST_FRAMES) {
                match stack[depth] {
                    _ if shadow.call == Some(parent) => break,
                    Frame::Return { at, .. } if text.contains(&at) => {
                        _ = call.written.get_or_insert((at, shadow.scope))
                    }
                    Frame::Call { at, operator } if text.contains(&at) => {
                        let below = stack[..depth].iter().rev();
                        let later = below.take_while(|frame| matches!(frame, Frame::Operand { .. })).count();
                        call.arguments_round_it.push(PendingArgument { at, scope: shadow.scope, operator, later });
                    }
                    _ => {}
                }
            }
        }
        self.calls.push(call);
    }

    /// A call of `fix f x = f (fix f) x` says nothing about `f`.
    pub fn is_of_a_combinator(&self, call: usize) -> bool {
        self.combinators.contains(&self.functions[self.calls[call].function].last)
    }

    /// A closure belongs to the call whose body makes it, or to the call that the closure round it belongs to.
    fn note_maker(&mut self, node: NodeId, scope: Activation, next: Control) {
        if let (Node::Lambda(..) | Node::Delay(_), Control::Yield(closure)) =
            (self.reader.machine.program.node(node), next)
            && let Some(&maker) = self.latest.get(&scope).or_else(|| self.makers.get(&scope.closure))
        {
            self.makers.insert(closure, maker);
        }
    }
}
