//! The size-change condition: every infinite path of calls has a thread that descends infinitely.
//!
//! Lee, Jones and Ben-Amram, *The size-change principle for program termination*, POPL 2001.
//! The decision goes one component at a time: first by ranking, then by eliminating points.

mod closure;
mod components;
mod elimination;
mod graph;
mod ranking;
#[cfg(test)]
mod tests;

use crate::budget::{Budget, Exhausted};
pub(crate) use closure::self_loops;
pub(crate) use components::cyclic_components;
pub(crate) use graph::Graph;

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

/// `None` means that the condition holds.
pub(crate) fn find_bad_loop(edges: &[Edge], budget: &mut Budget) -> Result<Option<BadLoop>, Exhausted> {
    let components = cyclic_components(0..edges.len(), |edge| (edges[edge].from, edges[edge].to));
    find_bad_loop_in(components, edges, budget)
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
        match find_bad_loop_in(components, edges, budget)? {
            Some(bad) if !bad.path.iter().any(|&edge| is_wanted(edge)) => {
                left.retain(|edge| Some(edge) != bad.path.last())
            }
            found => return Ok(found),
        }
    }
}

fn find_bad_loop_in(
    mut pending: Vec<Vec<usize>>,
    edges: &[Edge],
    budget: &mut Budget,
) -> Result<Option<BadLoop>, Exhausted> {
    while let Some(component) = pending.pop() {
        budget.spend(component.len())?;
        let is_bad = |edge: &Edge| edge.from == edge.to && !edge.graph.has_descending_cycle();
        if let Some(&edge) = component.iter().find(|&&edge| is_bad(&edges[edge])) {
            return Ok(Some(BadLoop { path: vec![edge], graph: edges[edge].graph.clone() }));
        }
        // A loop of one call, the commonest of all, can only be repeated, and that has just been tried.
        if component.len() == 1 {
            continue;
        }
        match ranking::edges_left_by_a_ranking(edges, &component, budget)? {
            Some(rest) => pending.extend(cyclic_components(rest, |edge| (edges[edge].from, edges[edge].to))),
            None => {
                if let Some(bad) = elimination::find_bad_loop(edges, &component, budget)? {
                    return Ok(Some(bad));
                }
            }
        }
    }
    Ok(None)
}
