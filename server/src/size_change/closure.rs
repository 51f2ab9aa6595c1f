//! The full closure, as the paper tabulates it. It is exponential, and for display only.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Edge, Graph, cyclic_components};
use crate::budget::{Budget, Exhausted};

pub(crate) struct SelfLoop {
    pub point: usize,
    pub graph: Graph,
    /// The other points on a shortest way round with this graph.
    pub path: Vec<usize>,
}

/// Appends each distinct graph of each point's ways back to itself.
pub(crate) fn self_loops(edges: &[Edge], found: &mut Vec<SelfLoop>, budget: &mut Budget) -> Result<(), Exhausted> {
    for component in cyclic_components(0..edges.len(), |edge| (edges[edge].from, edges[edge].to)) {
        let mut leaving = FxHashMap::<usize, Vec<&Edge>>::default();
        for edge in component.iter().map(|&index| &edges[index]) {
            leaving.entry(edge.from).or_default().push(edge);
        }
        for (&start, first_edges) in &leaving {
            let mut seen = FxHashSet::default();
            let mut pending: VecDeque<_> =
                first_edges.iter().map(|edge| (edge.to, edge.graph.clone(), Vec::new())).collect();
            while let Some((point, graph, mut path)) = pending.pop_front() {
                if !seen.insert((point, graph.clone())) {
                    continue;
                }
                if point == start {
                    found.push(SelfLoop { point, graph: graph.clone(), path: path.clone() });
                }
                path.push(point);
                for edge in &leaving[&point] {
                    budget.spend(graph.cost() + path.len() / 4)?;
                    pending.push_back((edge.to, graph.then(&edge.graph), path.clone()));
                }
            }
        }
    }
    Ok(())
}
