//! The cheap test: a measure that no call in a component raises, and that some calls lower.
//!
//! With `f a b` calling `f b (a − 1)`, neither place falls by itself, but the multiset {a, b} does.

use rustc_hash::FxHashMap;

use super::{Edge, Graph};
use crate::budget::{Budget, Exhausted};

/// How the chosen places of a point are combined into one measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Combination {
    /// Each place after a call has a source of its own, so their sum falls too.
    Multiset,
    Maximum,
    Minimum,
}

const COMBINATIONS: [Combination; 3] = [Combination::Multiset, Combination::Maximum, Combination::Minimum];

/// For each point, whether each of its places is chosen.
type Chosen = FxHashMap<usize, Vec<bool>>;

#[derive(Clone, Debug)]
pub(crate) struct Measure {
    pub combination: Combination,
    chosen: Chosen,
    /// The calls that only do not raise it. All others of its component lower it.
    pub kept_by: Vec<usize>,
}

impl Measure {
    pub fn places_at(&self, point: usize) -> Vec<usize> {
        let chosen = self.chosen.get(&point).map_or(&[][..], Vec::as_slice);
        (0..chosen.len()).filter(|&place| chosen[place]).collect()
    }
}

/// The first measure that works, with all the places that can be in it.
pub(super) fn widest(edges: &[Edge], component: &[usize], budget: &mut Budget) -> Result<Option<Measure>, Exhausted> {
    for combination in COMBINATIONS {
        if let Some(measure) = within(Chosen::default(), combination, edges, component, budget)? {
            return Ok(Some(measure));
        }
    }
    Ok(None)
}

/// A single place of the first point if one will do, and then the one that most calls lower. No place is idle.
pub(super) fn simplest(edges: &[Edge], component: &[usize], budget: &mut Budget) -> Result<Option<Measure>, Exhausted> {
    let first = &edges[component[0]];
    let mut singles = Vec::new();
    for place in 0..first.graph.sources() {
        let only = (0..first.graph.sources()).map(|other| other == place).collect();
        let allowed = Chosen::from_iter([(first.from, only)]);
        for combination in COMBINATIONS {
            singles.extend(within(allowed.clone(), combination, edges, component, budget)?);
        }
    }
    let single = singles.into_iter().min_by_key(|measure| measure.kept_by.len());
    let Some(mut measure) = (if single.is_some() { single } else { widest(edges, component, budget)? }) else {
        return Ok(None);
    };
    for point in component.iter().map(|&edge| edges[edge].from) {
        for place in measure.places_at(point).into_iter().rev() {
            if measure.places_at(point).len() == 1 {
                break;
            }
            let mut allowed = measure.chosen.clone();
            allowed.entry(point).and_modify(|places| places[place] = false);
            let fewer = within(allowed, measure.combination, edges, component, budget)?;
            measure = fewer.filter(|fewer| fewer.kept_by.len() <= measure.kept_by.len()).unwrap_or(measure);
        }
    }
    Ok(Some(measure))
}

/// The widest measure of the places that are `allowed`. A point that is not named there has all allowed.
fn within(
    allowed: Chosen,
    combination: Combination,
    edges: &[Edge],
    component: &[usize],
    budget: &mut Budget,
) -> Result<Option<Measure>, Exhausted> {
    let chosen = preserved_places(allowed, edges, component, combination, budget)?;
    if chosen.values().any(|places| !places.contains(&true)) {
        return Ok(None);
    }
    let mut kept_by = Vec::new();
    for &index in component {
        let edge = &edges[index];
        budget.spend(edge.graph.cost())?;
        match lowers(&edge.graph, &chosen[&edge.from], &chosen[&edge.to], combination) {
            Some(true) => {}
            Some(false) => kept_by.push(index),
            None => return Ok(None),
        }
    }
    Ok((kept_by.len() < component.len()).then_some(Measure { combination, chosen, kept_by }))
}

/// The largest sets of places in which every call finds a source for each target (for a maximum),
/// a target for each source (for a minimum), or both.
fn preserved_places(
    mut chosen: Chosen,
    edges: &[Edge],
    component: &[usize],
    combination: Combination,
    budget: &mut Budget,
) -> Result<Chosen, Exhausted> {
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
        for (point, linked, exempt) in
            [(edge.from, sources, Combination::Maximum), (edge.to, targets, Combination::Minimum)]
        {
            let places = chosen.get_mut(&point).expect("each point of a component has an edge out");
            if combination != exempt && places.iter().zip(&linked).any(|(&place, &linked)| place && !linked) {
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
fn lowers(graph: &Graph, sources: &[bool], targets: &[bool], combination: Combination) -> Option<bool> {
    match combination {
        Combination::Maximum => Some(linked_places(graph, sources, targets, true).1 == targets),
        Combination::Minimum => Some(linked_places(graph, sources, targets, true).0 == sources),
        Combination::Multiset => {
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
