//! The size-change condition: every infinite path of calls has a thread that descends infinitely.
//!
//! Lee, Jones and Ben-Amram, *The size-change principle for program termination*, POPL 2001.
//! The decision goes one component at a time: first by ranking, then by eliminating points.

mod closure;
mod components;
mod composition;
mod elimination;
mod graph;
mod measure;
mod ranking;
#[cfg(test)]
mod tests;
mod threads;

use crate::budget::{Budget, Exhausted};
pub(crate) use closure::self_loops;
pub(crate) use components::cyclic_components;
pub(crate) use composition::{Composition, broken_composition, descending_compositions};
pub(crate) use graph::Graph;
pub(crate) use measure::{Combination, Measure};
use ranking::Rank;
pub(crate) use ranking::Ranking;
pub(crate) use threads::keep_only_threads;

#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub from: usize,
    pub to: usize,
    pub graph: Graph,
}

/// A cycle that can be repeated for ever with nothing known to shrink.
#[derive(Clone, Debug)]
pub(crate) struct BadLoop {
    /// Indices of edges, in order. A very long cycle is cut short.
    pub path: Vec<usize>,
    pub graph: Graph,
}

#[derive(Clone, Debug)]
pub(crate) enum Decision {
    Descends(Ranking),
    Fails(BadLoop),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Effort {
    Fastest,
    /// Each measure has as few places as it can.
    Simplest,
}

pub(crate) fn decide(edges: &[Edge], budget: &mut Budget) -> Result<Decision, Exhausted> {
    decide_in(components_of(edges), edges, Effort::Fastest, budget)
}

/// The same decision, with a ranking that is meant to be read.
pub(crate) fn decide_simply(edges: &[Edge], budget: &mut Budget) -> Result<Decision, Exhausted> {
    let simplest = |budget: &mut Budget| decide_in(components_of(edges), edges, Effort::Simplest, budget);
    budget.lend(budget.remaining() / 2, simplest).or_else(|_| decide(edges, budget))
}

pub(crate) fn descends(decision: &Result<Decision, Exhausted>) -> bool {
    matches!(decision, Ok(Decision::Descends(_)))
}

fn components_of(edges: &[Edge]) -> Vec<Vec<usize>> {
    cyclic_components(0..edges.len(), |edge| (edges[edge].from, edges[edge].to))
}

/// A bad loop that takes a wanted edge. Those that take none are broken up, so `None` proves nothing.
pub(crate) fn find_bad_loop_through(
    edges: &[Edge],
    is_wanted: impl Fn(usize) -> bool,
    budget: &mut Budget,
) -> Result<Option<BadLoop>, Exhausted> {
    let mut left: Vec<usize> = (0..edges.len()).collect();
    loop {
        let mut components = cyclic_components(left, |edge| (edges[edge].from, edges[edge].to));
        components.retain(|component| component.iter().any(|&edge| is_wanted(edge)));
        left = components.concat();
        budget.spend(left.len())?;
        match decide_in(components, edges, Effort::Fastest, budget)? {
            Decision::Fails(bad) if !bad.path.iter().any(|&edge| is_wanted(edge)) => {
                left.retain(|edge| Some(edge) != bad.path.last())
            }
            Decision::Fails(bad) => return Ok(Some(bad)),
            Decision::Descends(_) => return Ok(None),
        }
    }
}

fn decide_in(
    mut pending: Vec<Vec<usize>>,
    edges: &[Edge],
    effort: Effort,
    budget: &mut Budget,
) -> Result<Decision, Exhausted> {
    let mut ranks = Vec::new();
    while let Some(calls) = pending.pop() {
        budget.spend(calls.len())?;
        let is_bad = |edge: &Edge| edge.from == edge.to && !edge.graph.has_descending_cycle();
        if let Some(&edge) = calls.iter().find(|&&edge| is_bad(&edges[edge])) {
            return Ok(Decision::Fails(BadLoop { path: vec![edge], graph: edges[edge].graph.clone() }));
        }
        // A loop of one call, the commonest of all, can only be repeated, and that has just been tried.
        let is_settled = calls.len() == 1;
        let measure = match effort {
            Effort::Fastest if is_settled => None,
            Effort::Fastest => measure::widest(edges, &calls, budget)?,
            Effort::Simplest => measure::simplest(edges, &calls, budget)?,
        };
        if let Some(measure) = &measure {
            pending
                .extend(cyclic_components(measure.kept_by.iter().copied(), |edge| (edges[edge].from, edges[edge].to)));
        } else if !is_settled && let Some(bad) = elimination::find_bad_loop(edges, &calls, budget)? {
            return Ok(Decision::Fails(bad));
        }
        ranks.push(Rank { calls, measure });
    }
    Ok(Decision::Descends(Ranking { ranks }))
}
