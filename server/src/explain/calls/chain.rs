//! Finds the chain of calls that never ends, each of which the one before it makes.

use rustc_hash::FxHashMap;

use super::Run;
use crate::term::Ending;

/// Only so many calls of a chain are compared by their values.
const MOST_COMPARED: usize = 60;
/// A function that comes up so often in a chain with no repeat is taken for the loop.
const LEAST_ROUNDS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::explain) enum Fate {
    /// The last call is the first of the round again, which waits for it.
    Back,
    /// The same, but the first has given a result, which holds the last.
    InItsResult,
    /// No call was seen twice.
    GoesOn,
}

pub(in crate::explain) struct Chain {
    /// Outermost first.
    pub calls: Vec<usize>,
    /// Where the round starts in `calls`.
    pub start: usize,
    pub fate: Fate,
}

impl Run<'_> {
    /// `None` unless the run is known to be endless, and a named function is to blame.
    pub(in crate::explain) fn chain(&mut self) -> Option<Chain> {
        let last = match self.ending {
            Ending::Back(_) => self.trace.calls.len() - 1,
            Ending::Halted(_) => self.deepest_suspect()?,
            Ending::Value(_) => return None,
        };
        let mut calls: Vec<usize> = std::iter::successors(Some(last), |&call| self.trace.calls[call].parent).collect();
        calls.reverse();
        let repeat = self.first_repeat(&calls).or_else(|| match self.ending {
            Ending::Back(earlier) => Some((calls.iter().position(|&call| call == earlier)?, calls.len() - 1)),
            _ => None,
        });
        if let Some((start, end)) = repeat {
            calls.truncate(end + 1);
            let fate = if self.trace.calls[calls[start]].has_returned() { Fate::InItsResult } else { Fate::Back };
            return Some(Chain { calls, start, fate });
        }
        let function = self.trace.calls[last].function;
        let is_of_it = |&call: &usize| self.trace.calls[call].function == function;
        let start = calls.iter().position(is_of_it)?;
        let is_a_loop = self.divergence.is_some() && calls.iter().filter(|call| is_of_it(call)).count() >= LEAST_ROUNDS;
        is_a_loop.then_some(Chain { calls, start, fate: Fate::GoesOn })
    }

    /// Whether the proof goes round through the definition that this call's function is in.
    fn is_suspect(&self, call: usize) -> bool {
        let owner = self.trace.functions[self.trace.calls[call].function].site.definition;
        self.divergence.is_some_and(|divergence| {
            let cycle = &divergence.cycle;
            cycle.calls.iter().chain([&cycle.point.site]).any(|site| site.definition == owner)
        })
    }

    /// The last call of the function that is nested deepest in itself. The proof's own functions come first.
    fn deepest_suspect(&self) -> Option<usize> {
        self.divergence?;
        let (calls, mut depths) = (&self.trace.calls, Vec::new());
        for call in calls {
            depths.push(call.parent.map_or(0, |parent| depths[parent] + 1));
        }
        let mut deepest = (0..calls.len()).filter(|&call| self.is_suspect(call)).max_by_key(|&call| depths[call]);
        // In normal order the proof may see only the helpers that take an endless result apart.
        if deepest.is_none_or(|call| depths[call] == 0) {
            deepest = (0..calls.len()).filter(|&call| depths[call] >= MOST_COMPARED).max_by_key(|&call| depths[call]);
        }
        deepest.filter(|&call| !self.trace.is_of_a_combinator(call))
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
            if let Some(earlier) = seen.insert((self.trace.calls[call].function, values), place)
                && (!self.trace.calls[calls[earlier]].has_returned() || self.is_suspect(call))
            {
                return Some((earlier, place));
            }
        }
        None
    }
}
