//! The size-change condition (Lee, Jones and Ben-Amram, 2001).
//!
//! **No chain of calls is endless** if each composition of graphs that leads from a state back to it, and that is its own
//! square, has a strict arc from some measure to itself. By Ramsey's theorem an endless chain would repeat one such
//! composition for ever, and that measure would fall for ever. Levels never rise, so such a chain would stay in one.
//!
//! `swap m n` calls `swap n (m − 1)`, with the arcs n ≥ m′ and m > n′. Twice round, that gives m > m′ and n > n′.

use std::collections::{BTreeMap, BTreeSet};

use super::limits::{Fuel, Step, Stop, entry, require};
use super::proof::Lemma;
use super::statement::Claim;

/// A lemma and one of its states.
type State = (usize, usize);

/// For two measures, whether the arc between them is strict.
type Arcs = BTreeMap<(usize, usize), bool>;

pub(super) fn check(lemmas: &[Lemma], claim: Claim, fuel: &Fuel) -> Step<()> {
    let mut calls: BTreeMap<State, Vec<(State, Arcs)>> = BTreeMap::new();
    let mut pending = Vec::new();
    for (index, lemma) in lemmas.iter().enumerate().filter(|(_, lemma)| lemma.total || claim == Claim::Terminates) {
        for graph in &lemma.graphs {
            let level = entry(lemmas, graph.callee, "lemma")?.level;
            require(level <= lemma.level, "a lemma calls one of a higher level")?;
            if level == lemma.level {
                let (from, to) = ((index, graph.from), (graph.callee, graph.to));
                let arcs: Arcs =
                    graph.arcs.iter().map(|&(source, target, strict)| ((source, target), strict)).collect();
                calls.entry(from).or_default().push((to, arcs.clone()));
                pending.push((from, to, arcs));
            }
        }
    }
    let mut closure = BTreeSet::new();
    while let Some((from, to, arcs)) = pending.pop() {
        if !closure.insert((from, to, arcs.clone())) {
            continue;
        }
        let descends = arcs.iter().any(|((source, target), &is_strict)| source == target && is_strict);
        if from == to && !descends && compose(&arcs, &arcs, fuel)? == arcs {
            return Err(Stop::Wrong(format!("lemma {}: nothing shrinks on one way round its loop", from.0)));
        }
        for (next, further) in calls.get(&to).into_iter().flatten() {
            pending.push((from, *next, compose(&arcs, further, fuel)?));
        }
    }
    Ok(())
}

fn compose(first: &Arcs, second: &Arcs, fuel: &Fuel) -> Step<Arcs> {
    fuel.spend(8 + first.len())?;
    let mut arcs = Arcs::new();
    for (&(source, middle), &is_strict) in first {
        for (&(_, target), &is_strict_later) in second.range((middle, 0)..=(middle, usize::MAX)) {
            fuel.spend(1)?;
            *arcs.entry((source, target)).or_default() |= is_strict || is_strict_later;
        }
    }
    Ok(arcs)
}
