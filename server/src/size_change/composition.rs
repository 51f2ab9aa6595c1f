//! A few calls in a row, with one thread through them. This is for display only.
//!
//! `f a b` calls `f b (a − 1)`, so no place is smaller than it was itself. Two such calls have the thread
//! a > b ≥ a, and their composite has a > a.

use super::{Edge, Graph};

const MOST_CALLS: usize = 4;
/// Of each length.
const MOST_PATHS: usize = 400;

/// A way from a point back to it.
#[derive(Clone, Debug)]
pub(crate) struct Composition {
    /// Indices of edges, in order.
    pub path: Vec<usize>,
    pub composite: Graph,
    /// The place before each call, and after the last. It is shorter if the thread breaks off.
    pub thread: Vec<usize>,
}

/// The ways round of two calls or more, the shortest first.
fn ways_round(edges: &[Edge]) -> Vec<(Vec<usize>, Graph)> {
    let mut paths: Vec<(Vec<usize>, Graph)> =
        edges.iter().enumerate().map(|(index, edge)| (vec![index], edge.graph.clone())).collect();
    let mut found = Vec::new();
    for _ in 1..MOST_CALLS {
        let mut longer = Vec::new();
        for (path, graph) in &paths {
            let end = edges[path[path.len() - 1]].to;
            for (index, edge) in edges.iter().enumerate().filter(|(_, edge)| edge.from == end) {
                if longer.len() < MOST_PATHS {
                    longer.push(([&path[..], &[index]].concat(), graph.then(&edge.graph)));
                }
            }
        }
        found.extend(longer.iter().filter(|(path, _)| edges[path[0]].from == edges[path[path.len() - 1]].to).cloned());
        paths = longer;
    }
    found
}

/// The threads that start at `place`, each with whether it has a strict arc, as far as any of them gets.
fn longest_threads(graphs: &[&Graph], place: usize) -> Vec<(Vec<usize>, bool)> {
    let mut threads = vec![(vec![place], false)];
    for graph in graphs {
        let mut longer: Vec<(Vec<usize>, bool)> = Vec::new();
        for (thread, has_fallen) in &threads {
            for (target, strict) in graph.arcs_from(thread[thread.len() - 1]) {
                let falls = *has_fallen || strict;
                if !longer.iter().any(|(other, other_falls)| other.last() == Some(&target) && *other_falls == falls) {
                    longer.push(([&thread[..], &[target]].concat(), falls));
                }
            }
        }
        if longer.is_empty() {
            break;
        }
        threads = longer;
    }
    threads
}

/// Those that show what no single call does, along the `threads` of a proof. There are two kinds: none of the calls
/// shrinks a place by itself, or the first only keeps the place that the composite shrinks. One of each is given.
pub(crate) fn descending_compositions(edges: &[Edge], threads: &[Graph]) -> Vec<Composition> {
    let falls =
        |call: usize, place: usize| edges[call].from == edges[call].to && threads[call].arc(place, place) == Some(true);
    let shows_a_descent = |call: usize| (0..threads[call].sources()).any(|place| falls(call, place));
    let (mut hidden, mut delayed) = (None, None);
    for (path, composite) in ways_round(edges) {
        let graphs: Vec<&Graph> = path.iter().map(|&call| &threads[call]).collect();
        for place in (0..composite.sources()).filter(|&place| composite.arc(place, place) == Some(true)) {
            let kind = match path[..] {
                _ if !path.iter().any(|&call| shows_a_descent(call)) => &mut hidden,
                [first, _] if !falls(first, place) => &mut delayed,
                _ => continue,
            };
            let is_round = |(thread, falls): &(Vec<usize>, bool)| *falls && thread.get(path.len()) == Some(&place);
            if kind.is_none()
                && let Some((thread, _)) = longest_threads(&graphs, place).into_iter().find(is_round)
            {
                *kind = Some(Composition { path: path.clone(), composite: composite.clone(), thread });
            }
        }
    }
    hidden.into_iter().chain(delayed).collect()
}

/// A shortest way round that takes all the `guilty` calls, on which a thread descends and then breaks off.
pub(crate) fn broken_composition(edges: &[Edge], guilty: &[usize]) -> Option<Composition> {
    for (path, composite) in ways_round(edges) {
        if composite.has_descending_cycle() || !guilty.iter().all(|call| path.contains(call)) {
            continue;
        }
        let graphs: Vec<&Graph> = path.iter().map(|&call| &edges[call].graph).collect();
        let mut threads = (0..composite.sources()).flat_map(|place| longest_threads(&graphs, place));
        if let Some((thread, _)) = threads.find(|(thread, falls)| *falls && thread.len() <= path.len()) {
            return Some(Composition { path, composite, thread });
        }
    }
    None
}
