//! Finds the chain of calls that never ends, each of which the one before it makes.

use rustc_hash::FxHashMap;

use super::{Run, Running};
use crate::prove::Divergence;
use crate::term::{Definition, Ending, Order, TreeNode};

/// Only so many calls of a chain are compared by their values.
const MOST_COMPARED: usize = 60;
/// A function that comes up so often in a chain with no repeat may be the loop.
const LEAST_ROUNDS: usize = 3;
/// It is, if it was still being called after this share of the run. Each round may cost many times the one before.
const LATE_SHARE: u64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::explain) enum Fate {
    /// The last call is the first of the round again, which waits for it.
    Back,
    /// The same, but the first has given a result, which holds the last.
    InItsResult,
    /// No call was seen twice.
    GoesOn,
}

#[derive(Clone)]
pub(in crate::explain) struct Chain {
    /// Outermost first.
    pub calls: Vec<usize>,
    /// Where the round starts in `calls`.
    pub start: usize,
    pub fate: Fate,
}

impl Run<'_> {
    /// `None` unless the run is known to be endless, and a recorded function is to blame.
    pub(super) fn endless_chain(&mut self, running: Running) -> Option<Chain> {
        let last = self.trace.calls.len().checked_sub(1)?;
        let proof = match self.ending {
            Ending::Back(earlier) => return self.chain_to(last, Some(earlier)),
            Ending::Halted(_) => running.proof?,
            Ending::Value(_) => return None,
        };
        for end in [last, self.deepest_call()?] {
            let Some(chain) = self.chain_to(end, None) else { continue };
            if chain.fate != Fate::GoesOn || self.is_the_proved_loop(&chain, proof, running.order) {
                return Some(chain);
            }
        }
        None
    }

    /// A long count down is cut off just as an endless count up is, so only the proof tells them apart.
    fn is_the_proved_loop(&self, chain: &Chain, proof: &Divergence, order: Order) -> bool {
        // By value, the calls of a repetition have the very same arguments.
        if order == Order::ByValue && proof.set.waits_for_itself() {
            return false;
        }
        let is_on_the_cycle = |&call: &usize| {
            let owner = self.trace.functions[self.trace.calls[call].function].body.definition;
            proof.set.cycle.calls.iter().chain([&proof.set.cycle.point.site]).any(|site| site.definition == owner)
        };
        // In normal order the proof may see only the helpers that take an endless result apart. But a function's own
        // witness is too small to be counted down for so long.
        let subject = self.naming.snapshot.entity(self.naming.subject).definition.as_ref().map(Definition::fingerprint);
        let function = self.name(chain.calls[chain.start]);
        let is_the_subject = matches!(function, TreeNode::Global(name) if Some(name.fingerprint()) == subject);
        (order == Order::Normal && is_the_subject) || chain.calls[chain.start..].iter().any(is_on_the_cycle)
    }

    fn deepest_call(&self) -> Option<usize> {
        let mut depths = Vec::new();
        for call in &self.trace.calls {
            depths.push(call.parent.map_or(0, |parent| depths[parent] + 1));
        }
        (0..depths.len()).max_by_key(|&call| depths[call])
    }

    /// `same` is an earlier call that has the very same arguments as `last`.
    fn chain_to(&mut self, last: usize, same: Option<usize>) -> Option<Chain> {
        let mut calls: Vec<usize> = std::iter::successors(Some(last), |&call| self.trace.calls[call].parent).collect();
        calls.reverse();
        calls.retain(|&call| !self.trace.is_of_a_combinator(call));
        let exact = calls.iter().position(|&call| Some(call) == same).map(|start| (start, calls.len() - 1));
        if let Some((start, end)) = self.first_repeat(&calls).or(exact) {
            calls.truncate(end + 1);
            let fate = if self.trace.calls[calls[start]].has_returned() { Fate::InItsResult } else { Fate::Back };
            return Some(Chain { calls, start, fate });
        }
        // The run may have been cut off inside a helper that each round calls.
        let function_of = |call: usize| self.trace.calls[call].function;
        let mut rounds: FxHashMap<usize, usize> = FxHashMap::default();
        calls.iter().for_each(|&call| *rounds.entry(function_of(call)).or_default() += 1);
        let end = calls.iter().rposition(|&call| rounds[&function_of(call)] >= LEAST_ROUNDS)?;
        let start = calls.iter().position(|&call| function_of(call) == function_of(calls[end]))?;
        calls.truncate(end + 1);
        let is_late = self.trace.calls[last].time >= self.trace.time / LATE_SHARE;
        (is_late && same.is_none()).then_some(Chain { calls, start, fate: Fate::GoesOn })
    }

    /// The first two places in `calls` that have one function with equal values. Lazy arguments are rarely the very
    /// same, since each is written in terms of the one before.
    fn first_repeat(&mut self, calls: &[usize]) -> Option<(usize, usize)> {
        let mut seen = FxHashMap::default();
        for (place, &call) in calls.iter().enumerate().take(MOST_COMPARED) {
            let (arguments, surroundings) = (self.argument_trees(call), self.trace.surroundings(call));
            let trees = || arguments.iter().flatten().chain(&surroundings);
            if trees().any(|tree| tree.is_cut()) {
                continue;
            }
            let values: Vec<String> = trees().map(|tree| self.printed(tree)).collect();
            if let Some(earlier) = seen.insert((self.trace.calls[call].function, values), place) {
                return Some((earlier, place));
            }
        }
        None
    }
}
