//! Proves that a closed expression diverges: it needs a call in a set of calls, each of which needs one again.
//!
//! With `EVEN n = ISZERO n TRUE (NOT (EVEN (SUCC n)))`, running `EVEN ONE` shows the calls `EVEN 1`, `EVEN 2`, …
//! They suggest the set `EVEN (m + 1)`. Run on an unknown m, that needs `EVEN (m + 2)`, which is in the set.
//! Each call in the set would thus take more steps than another, so none ends.

mod pattern;
mod watch;

use super::Evaluation;
use super::graph::Header;
use super::machine::heap::{Call, Neutral, ThunkId, Value};
use super::machine::{Calls, Control, Machine, Pending, Step, Stop};
use crate::budget::Budget;
use crate::term::{Definition, Site};
use pattern::Pattern;
pub(super) use watch::Watch;
use watch::{Entry, Need, Phase};

/// A loop on a small input nearly always comes round a few times within this many steps.
const RUN_FUEL: u64 = 4000;
const PROOF_FUEL: u64 = 6000;
/// Calls are compared among this many at each end of the run.
const WINDOW: usize = 4;

/// How far an expression is evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Depth {
    /// To a value; lazily, to weak head normal form.
    Value,
    NormalForm,
}

pub(crate) enum Refutation {
    Proved(EndlessLoop),
    /// It ends, or the engine cannot read it.
    Stopped,
    /// It is stuck, or a number has outgrown 64 bits, or the engine cannot follow it.
    Blocked,
    /// It ran on, and no proof was found.
    Open,
}

pub(crate) struct EndlessLoop {
    pub function: Header,
    /// The calls that lead to the loop, as far as they are known.
    pub entry: Vec<Site>,
    /// The calls of one way round.
    pub calls: Vec<Site>,
    /// For each parameter, whether it is the same each time round.
    pub is_unchanged: Vec<bool>,
}

pub(crate) fn refute(expression: &Definition, evaluation: Evaluation, depth: Depth, budget: &mut Budget) -> Refutation {
    let fuel = budget.remaining();
    let mut machine = Machine::new(evaluation, Calls::Watched, fuel);
    machine.cancelled = Some(budget.cancel_flag());
    let refutation = machine.refute(expression, depth);
    // An exhausted budget shows in the caller's next step.
    budget.spend((fuel - machine.fuel) as usize + machine.library.size() / 4).ok();
    refutation
}

impl Machine<'_> {
    fn refute(&mut self, expression: &Definition, depth: Depth) -> Refutation {
        let unit = self.library.unit(expression);
        let Ok(root) = self.library.root(unit) else { return Refutation::Stopped };
        let run = self.with_fuel(RUN_FUEL, |machine| machine.follow(depth, |_| Ok(Control::Evaluate(root, None))));
        if run == Err(Stop::Misfit) {
            return Refutation::Blocked;
        }
        if run != Err(Stop::OutOfFuel) {
            return Refutation::Stopped;
        }
        let called = self.watch.called();
        let entries = self.watch.take_entries();
        for function in called {
            let calls: Vec<&Entry> = entries.iter().filter(|entry| entry.call.function == function).collect();
            for (earlier, later) in pairs_among(calls.len()) {
                match self.prove_loop(calls[earlier], calls[later], depth) {
                    Ok(Some(mut found)) => {
                        found.entry = vec![self.library.site(entries[0].call.at), self.library.site(calls[0].call.at)];
                        return Refutation::Proved(found);
                    }
                    Ok(None) => {}
                    Err(_) => return Refutation::Open,
                }
            }
        }
        Refutation::Open
    }

    /// Evaluates just what the strategy does, and in its order.
    fn follow(&mut self, depth: Depth, start: impl FnOnce(&mut Self) -> Step<Control>) -> Step<()> {
        self.watch.phase = Phase::Value;
        let mut value = self.run(start)?;
        if depth == Depth::Value {
            return Ok(());
        }
        self.watch.phase = Phase::Head;
        let mut parts: Vec<ThunkId> = Vec::new();
        loop {
            self.spend(1)?;
            match value {
                Value::Closure(..) | Value::Numeral(_) | Value::Repeating(..) | Value::Partial(_) => {
                    let variable = self.heap.neutrals.push(Neutral::Variable);
                    value = self.apply_to_value(value, Value::Neutral(variable))?;
                    continue;
                }
                Value::Neutral(neutral) => parts.extend(self.heap.spine(neutral).1.into_iter().rev()),
                Value::Number(_) | Value::Boolean(_) | Value::Primitive(_) => {}
                Value::Symbol(_) | Value::Blank(_) => return Err(Stop::Misfit),
            }
            self.watch.phase = Phase::Parts;
            let Some(part) = parts.pop() else { return Ok(()) };
            value = self.force(part)?;
        }
    }

    fn prove_loop(&mut self, earlier: &Entry, later: &Entry, depth: Depth) -> Step<Option<EndlessLoop>> {
        let mut patterns = Vec::new();
        for (&before, &after) in earlier.call.arguments.iter().zip(&later.call.arguments) {
            patterns.push(self.common_pattern(before, after)?);
        }
        // Both calls fit the patterns. It is enough that one of them is needed as fully as the loop needs itself.
        let needs: &[Need] = match (depth, earlier.pending.min(later.pending)) {
            (Depth::Value, _) | (_, Pending::Inspection) => &[Need::Value],
            (Depth::NormalForm, Pending::Arguments) => &[Need::Value, Need::Head],
            (Depth::NormalForm, Pending::Variables) => &[Need::Value, Need::Head, Need::Whole],
        };
        for &need in needs {
            if self.comes_back(&earlier.call, &patterns, need)? {
                return Ok(Some(EndlessLoop {
                    function: self.header(earlier.call.function, patterns.len()),
                    entry: Vec::new(),
                    calls: self.watch.way_round().into_iter().map(|at| self.library.site(at)).collect(),
                    is_unchanged: patterns.iter().map(Pattern::is_exact).collect(),
                }));
            }
        }
        Ok(None)
    }

    /// Whether every call that fits the patterns needs another that does.
    fn comes_back(&mut self, call: &Call, patterns: &[Pattern], need: Need) -> Step<bool> {
        let depth = if need == Need::Value { Depth::Value } else { Depth::NormalForm };
        let every_path = |machine: &mut Self| {
            machine.on_every_path(|machine| {
                machine.watch = Watch::for_calls(call.function, patterns.to_vec(), need);
                let mut arguments = Vec::new();
                for pattern in patterns {
                    arguments.push(machine.most_general(pattern)?);
                }
                match machine.follow(depth, |machine| machine.unfold(call.function, &arguments)) {
                    Err(Stop::Reached) => Ok(()),
                    Err(stop) => Err(stop),
                    Ok(()) => Err(Stop::Misfit),
                }
            })
        };
        let comes_back = self.with_fuel(PROOF_FUEL, every_path).is_ok();
        self.spend(1).map(|()| comes_back)
    }
}

/// Pairs of indices below `count`, near its start and near its end, the closest first.
fn pairs_among(count: usize) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    for start in [0, count.saturating_sub(WINDOW)] {
        for gap in 1..WINDOW {
            for earlier in start..(start + WINDOW).min(count).saturating_sub(gap) {
                if !pairs.contains(&(earlier, earlier + gap)) {
                    pairs.push((earlier, earlier + gap));
                }
            }
        }
    }
    pairs
}
