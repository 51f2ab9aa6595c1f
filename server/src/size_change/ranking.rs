//! The cheap test: a measure that no call in a component raises, and that some calls lower.
//!
//! Those calls cannot happen infinitely often, so they may be removed. Repeating this on what is
//! left builds a lexicographic ranking (Ben-Amram and Lee, 2007).

use rustc_hash::FxHashMap;

use super::{Edge, Graph};
use crate::budget::{Budget, Exhausted};

/// How the chosen places of a point are combined into one measure.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Measure {
    Multiset,
    Maximum,
    Minimum,
}

type Chosen = FxHashMap<usize, Vec<bool>>;

pub(super) fn edges_left_by_a_ranking(
    edges: &[Edge],
    component: &[usize],
    budget: &mut Budget,
) -> Result<Option<Vec<usize>>, Exhausted> {
    'measures: for measure in [Measure::Multiset, Measure::Maximum, Measure::Minimum] {
        let chosen = preserved_places(edges, component, measure, budget)?;
        if chosen.values().any(|places| !places.contains(&true)) {
            continue;
        }
        let mut left = Vec::new();
        for &index in component {
            let edge = &edges[index];
            budget.spend(edge.graph.cost())?;
            match lowers(&edge.graph, &chosen[&edge.from], &chosen[&edge.to], measure) {
                Some(true) => {}
                Some(false) => left.push(index),
                None => continue 'measures,
            }
        }
        if left.len() < component.len() {
            return Ok(Some(left));
        }
    }
    Ok(None)
}

/// The largest sets of places in which every call finds a source for each target (for a maximum),
/// a target for each source (for a minimum), or both.
fn preserved_places(
    edges: &[Edge],
    component: &[usize],
    measure: Measure,
    budget: &mut Budget,
) -> Result<Chosen, Exhausted> {
    let mut chosen = Chosen::default();
    let mut touching = FxHashMap::<usize, Vec<usize>>::default();
    for &index in component {
        let edge = &edges[index];
        chosen.entry(edge.from).or_insert_with(|| vec![true; edge.graph.sources()]);
        touching.entry(edge.from).or_default().push(index);
        touching.entry(edge.to).or_default().push(index);
    }
    let mut pending = component.to_vec();
    while let Some(index) = pending.pop() {
        let edge = &edges[index];
        budget.spend(edge.graph.cost())?;
        let (sources, targets) = linked_places(&edge.graph, &chosen[&edge.from], &chosen[&edge.to], false);
        for (point, linked, exempt) in [(edge.from, sources, Measure::Maximum), (edge.to, targets, Measure::Minimum)] {
            let places = chosen.get_mut(&point).expect("each point of a component has an edge out");
            if measure != exempt && places.iter().zip(&linked).any(|(&place, &linked)| place && !linked) {
                places.iter_mut().zip(linked).for_each(|(place, linked)| *place &= linked);
                pending.extend(&touching[&point]);
            }
        }
    }
    Ok(chosen)
}

/// The chosen sources and targets that have an arc to or from a chosen place.
fn linked_places(graph: &Graph, sources: &[bool], targets: &[bool], only_strict: bool) -> (Vec<bool>, Vec<bool>) {
    let mut linked = (vec![false; sources.len()], vec![false; targets.len()]);
    for (source, target, strict) in graph.arcs() {
        if sources[source] && targets[target] && (strict || !only_strict) {
            linked.0[source] = true;
            linked.1[target] = true;
        }
    }
    linked
}

/// Whether the call lowers the measure; `None` if it may raise it.
fn lowers(graph: &Graph, sources: &[bool], targets: &[bool], measure: Measure) -> Option<bool> {
    match measure {
        Measure::Maximum => Some(linked_places(graph, sources, targets, true).1 == targets),
        Measure::Minimum => Some(linked_places(graph, sources, targets, true).0 == sources),
        Measure::Multiset => {
            let mut matched = vec![None; sources.len()];
            for target in (0..targets.len()).filter(|&target| targets[target]) {
                if !match_target(graph, target, &mut sources.to_vec(), &mut matched) {
                    return None;
                }
            }
            Some(
                (matched.iter().enumerate())
                    .any(|(source, target)| target.is_some_and(|target| graph.arc(source, target) == Some(true))),
            )
        }
    }
}

/// Gives `target` a source of its own along an augmenting path, trying strict arcs first.
fn match_target(graph: &Graph, target: usize, untried: &mut [bool], matched: &mut [Option<usize>]) -> bool {
    for strict in [true, false] {
        for source in 0..untried.len() {
            if untried[source] && graph.arc(source, target) == Some(strict) {
                untried[source] = false;
                if matched[source].is_none_or(|other| match_target(graph, other, untried, matched)) {
                    matched[source] = Some(target);
                    return true;
                }
            }
        }
    }
    false
}
