//! Strongly connected components.

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

/// The edges that lie on cycles, grouped by strongly connected component.
pub(crate) fn cyclic_components(
    edges: impl IntoIterator<Item = usize>,
    ends: impl Fn(usize) -> (usize, usize),
) -> Vec<Vec<usize>> {
    let mut edges: Vec<usize> = edges.into_iter().collect();
    if let Some(points) = only_component(&edges, &ends) {
        edges.retain(|&edge| has(points, ends(edge).0) && has(points, ends(edge).1));
        return if edges.is_empty() { Vec::new() } else { vec![edges] };
    }
    let mut graph = DiGraph::<(), usize>::with_capacity(edges.len() + 1, edges.len());
    let mut nodes = FxHashMap::<usize, NodeIndex>::with_capacity_and_hasher(edges.len().min(100), Default::default());
    for edge in edges {
        let (from, to) = ends(edge);
        let [from, to] = [from, to].map(|point| *nodes.entry(point).or_insert_with(|| graph.add_node(())));
        graph.add_edge(from, to, edge);
    }
    let components = petgraph::algo::kosaraju_scc(&graph);
    let mut component_of = vec![0; graph.node_count()];
    for (index, component) in components.iter().enumerate() {
        for node in component {
            component_of[node.index()] = index;
        }
    }
    let mut grouped = vec![Vec::new(); components.len()];
    for edge in graph.raw_edges() {
        let component = component_of[edge.source().index()];
        if component == component_of[edge.target().index()] {
            grouped[component].push(edge.weight);
        }
    }
    grouped.retain(|edges| !edges.is_empty());
    grouped
}

/// The points on cycles, as a set of bits, if the graph is small and they all reach one another. Most graphs are so.
fn only_component(edges: &[usize], ends: impl Fn(usize) -> (usize, usize)) -> Option<u64> {
    let (mut reaches, mut count) = ([0u64; 64], 0);
    for &edge in edges {
        let (from, to) = ends(edge);
        count = count.max(from.max(to) + 1);
        if count > reaches.len() {
            return None;
        }
        reaches[from] |= 1 << to;
    }
    let reaches = &mut reaches[..count];
    for middle in 0..count {
        let onward = reaches[middle];
        for reached in reaches.iter_mut().filter(|reached| has(**reached, middle)) {
            *reached |= onward;
        }
    }
    let on_cycles: u64 = (0..count).filter(|&point| has(reaches[point], point)).map(|point| 1 << point).sum();
    let is_one = (0..count).all(|point| !has(on_cycles, point) || reaches[point] & on_cycles == on_cycles);
    if is_one { Some(on_cycles) } else { None }
}

fn has(points: u64, point: usize) -> bool {
    (points >> point) & 1 == 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_graphs_have_the_components_that_large_ones_have() {
        let pairs: Vec<(usize, usize)> = (0..16).map(|pair| (pair / 4, pair % 4)).collect();
        for chosen in 0..1u64 << pairs.len() {
            let edges = (0..pairs.len()).filter(|&edge| has(chosen, edge));
            let far = cyclic_components(edges.clone(), |edge| (pairs[edge].0 + 64, pairs[edge].1 + 64));
            assert_eq!(cyclic_components(edges, |edge| pairs[edge]), far, "{chosen:b}");
        }
    }
}
