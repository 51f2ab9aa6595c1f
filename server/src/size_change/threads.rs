//! The arcs that a descending thread can follow.

use super::{Edge, Graph, cyclic_components};
use crate::budget::{Budget, Exhausted};

/// Drops the arcs that lie on no cycle of arcs with a strict one in it. No descending thread stays on those.
pub(crate) fn keep_only_threads(edges: &mut [Edge], budget: &mut Budget) -> Result<(), Exhausted> {
    let widest = edges.iter().map(|edge| edge.graph.sources()).max().unwrap_or(0);
    let mut arcs = Vec::new();
    for (index, edge) in edges.iter_mut().enumerate() {
        arcs.extend(edge.graph.arcs().map(|arc| (index, arc)));
        edge.graph = Graph::new(edge.graph.sources(), edge.graph.targets());
    }
    budget.spend(arcs.len())?;
    let ends = |arc: usize| {
        let (edge, (source, target, _)) = arcs[arc];
        (edges[edge].from * widest + source, edges[edge].to * widest + target)
    };
    for component in cyclic_components(0..arcs.len(), ends) {
        if component.iter().any(|&arc| matches!(arcs[arc], (_, (_, _, true)))) {
            for (edge, (source, target, is_strict)) in component.into_iter().map(|arc| arcs[arc]) {
                edges[edge].graph.add(source, target, is_strict);
            }
        }
    }
    Ok(())
}
