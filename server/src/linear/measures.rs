//! Size-change graphs whose nodes are linear measures (Manolios and Vroon, 2006).
//!
//! `range m n` calls `range (m + 1) n` where m < n. No parameter falls, but n − m does, and it is at least 1 there.
//! A measure may be negative elsewhere, so an arc is strict only where its source has a lower bound. A thread with
//! endlessly many strict arcs would pass the least of those bounds.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::form::Form;
use super::polyhedron::{Corners, PRODUCTS_PER_STEP};
use super::relation::Relation;
use super::residues;
use super::solver::Solver;
use super::states::{States, Transition};
use super::system::{Callee, End};
use super::templates::{self, MEASURE_TIERS};
use crate::budget::{Budget, Exhausted};
use crate::size_change::{Edge, Graph, cyclic_components, decide, descends, keep_only_threads};

/// The calls of a loop, as size-change graphs over measures.
#[derive(Debug)]
pub(crate) struct Measured {
    /// For each procedure, the nodes of its graphs. Their variables are its parameters.
    pub measures: Measures,
    /// A call is there once for each piece of each path to it.
    pub calls: Vec<MeasuredCall>,
    /// They are only those that the entry can lead to.
    pub rests_on_the_entry: bool,
    /// Its states were told apart by their remainders modulo this.
    pub modulus: Option<i64>,
}

#[derive(Debug)]
pub(crate) struct MeasuredCall {
    pub label: usize,
    pub edge: Edge,
    /// What the caller's parameters, and then the callee's, can be.
    pub sizes: Corners,
    /// What `sizes` takes for granted about the calls that have returned before this one.
    pub summaries: Vec<(Callee, Arc<Relation>)>,
}

/// For each procedure.
type Measures = Vec<Vec<Form>>;

struct Search<'a> {
    solver: &'a Solver<'a>,
    states: &'a States,
    /// The transitions that can be taken again.
    repeated: Vec<&'a Transition>,
}

impl Solver<'_> {
    /// A proof that no chain of calls from `entry` stays for ever among `members`.
    pub fn descent(
        &mut self,
        entry: usize,
        members: &[usize],
        budget: &mut Budget,
    ) -> Result<Option<Measured>, Exhausted> {
        let states = self.any_states(members, budget)?;
        if let Some(descent) = self.descent_in(&states, members, budget)? {
            return Ok(Some(descent));
        }
        let states = self.reachable_states(entry, budget)?;
        let mut descent = self.descent_in(&states, members, budget)?;
        if descent.is_none() {
            // The other loops of the system need steps too.
            let found =
                budget.lend(budget.remaining() / 2, |budget| self.descent_by_residues(&states, members, budget));
            descent = found.unwrap_or_default();
        }
        Ok(descent.map(|descent| Measured { rests_on_the_entry: true, ..descent }))
    }

    fn descent_by_residues(
        &self,
        states: &States,
        members: &[usize],
        budget: &mut Budget,
    ) -> Result<Option<Measured>, Exhausted> {
        let Some(split) = residues::split(self.system, states, budget)? else { return Ok(None) };
        Ok(self
            .descent_in(&split.states, members, budget)?
            .map(|found| Measured { modulus: Some(split.modulus), ..found }))
    }

    /// The calls among `members` over these measures, whether they descend or not.
    pub fn measured(
        &mut self,
        members: &[usize],
        measures: Measures,
        budget: &mut Budget,
    ) -> Result<Measured, Exhausted> {
        let states = self.any_states(members, budget)?;
        let search = Search { solver: self, states: &states, repeated: Vec::new() };
        search.shown(measures, &states.transitions.iter().collect::<Vec<_>>(), budget)
    }

    pub(super) fn descent_in(
        &self,
        states: &States,
        members: &[usize],
        budget: &mut Budget,
    ) -> Result<Option<Measured>, Exhausted> {
        let is_inside = |state: usize| members.contains(&states.states[state].procedure);
        let inside: Vec<&Transition> =
            states.transitions.iter().filter(|it| is_inside(it.from) && is_inside(it.to)).collect();
        let components = cyclic_components(0..inside.len(), |index| (inside[index].from, inside[index].to));
        let search =
            Search { solver: self, states, repeated: components.concat().iter().map(|&index| inside[index]).collect() };
        for tier in 0..MEASURE_TIERS {
            let mut measures = vec![Vec::new(); self.system.procedures.len()];
            for &member in members {
                measures[member] = templates::measures(&self.system.procedures[member].parameters, tier);
            }
            if let Some(useful) = search.useful_measures(&measures, budget)? {
                let fewest = budget.lend(budget.remaining() / 2, |budget| search.fewest(useful, budget));
                return search.shown(fewest, &inside, budget).map(Some);
            }
        }
        Ok(None)
    }
}

impl Search<'_> {
    fn procedures(&self, transition: &Transition) -> (usize, usize) {
        (self.states.states[transition.from].procedure, self.states.states[transition.to].procedure)
    }

    fn graph(&self, transition: &Transition, measures: &Measures, budget: &mut Budget) -> Result<Graph, Exhausted> {
        let (caller, callee) = self.procedures(transition);
        let (corners, shift) = (&transition.corners, self.solver.system.procedures[caller].parameters.len());
        let (sources, targets) = (&measures[caller], &measures[callee]);
        budget.spend(
            2 * targets.len() + (sources.len() + 1) * targets.len() * (2 + corners.count()) / (2 * PRODUCTS_PER_STEP),
        )?;
        let mut values_after: Vec<Vec<i128>> = Vec::new();
        for target in targets {
            let shifted = Form::new(0, target.terms().iter().map(|&(variable, factor)| (variable + shift, factor)));
            values_after.push(corners.values(&shifted).collect());
        }
        let mut graph = Graph::new(sources.len(), targets.len());
        for (source, measure) in sources.iter().enumerate() {
            let before: Vec<i128> = corners.values(measure).collect();
            let is_bounded = corners.least_of(before.iter().copied()).is_some();
            for (target, after) in values_after.iter().enumerate() {
                match corners.least_of(before.iter().zip(after).map(|(before, after)| before - after)) {
                    Some(fall) if fall >= 0 => graph.add(source, target, is_bounded && fall > 0),
                    _ => {}
                }
            }
        }
        Ok(graph)
    }

    /// If the size-change condition holds with these measures, those that take part in it.
    fn useful_measures(&self, measures: &Measures, budget: &mut Budget) -> Result<Option<Measures>, Exhausted> {
        let (mut edges, mut seen) = (Vec::new(), FxHashSet::default());
        for transition in &self.repeated {
            let (from, to, graph) = (transition.from, transition.to, self.graph(transition, measures, budget)?);
            if from == to && !graph.has_descending_cycle() {
                return Ok(None);
            }
            if seen.insert((from, to, graph.clone())) {
                edges.push(Edge { from, to, graph });
            }
        }
        keep_only_threads(&mut edges, budget)?;
        if !descends(&budget.lend(budget.remaining() / 3, |budget| decide(&edges, budget))) {
            return Ok(None);
        }
        let mut useful = vec![Vec::new(); measures.len()];
        for (procedure, candidates) in measures.iter().enumerate() {
            let leaving: Vec<&Edge> =
                edges.iter().filter(|edge| self.states.states[edge.from].procedure == procedure).collect();
            for (source, measure) in candidates.iter().enumerate() {
                if leaving.iter().any(|edge| edge.graph.arcs_from(source).next().is_some()) {
                    useful[procedure].push(measure.clone());
                }
            }
        }
        Ok(Some(useful))
    }

    /// Drops the measures that the proof can do without, the most intricate first, while the steps last.
    fn fewest(&self, mut measures: Measures, budget: &mut Budget) -> Measures {
        for procedure in 0..measures.len() {
            for measure in measures[procedure].clone().iter().rev() {
                let mut fewer = measures.clone();
                fewer[procedure].retain(|other| other != measure);
                if fewer != measures
                    && let Ok(Some(useful)) = self.useful_measures(&fewer, budget)
                {
                    measures = useful;
                }
            }
        }
        measures
    }

    fn shown(
        &self,
        mut measures: Measures,
        transitions: &[&Transition],
        budget: &mut Budget,
    ) -> Result<Measured, Exhausted> {
        let mut calls = Vec::new();
        // A reader expects `100 − n` where the proof has −n.
        let mut floors: Vec<Vec<i64>> = measures.iter().map(|measures| vec![0; measures.len()]).collect();
        for transition in transitions {
            let rule = &self.solver.system.paths[transition.path].rule;
            let End::Calls { label, .. } = rule.end else { continue };
            let (from, to) = self.procedures(transition);
            let summary = |callee: Callee| Some((callee, self.solver.found_summary(callee)?));
            calls.push(MeasuredCall {
                label,
                edge: Edge { from, to, graph: self.graph(transition, &measures, budget)? },
                sizes: transition.corners.clone(),
                summaries: rule.earlier.iter().filter_map(|premise| summary(premise.callee)).collect(),
            });
            for (floor, measure) in floors[from].iter_mut().zip(&measures[from]) {
                *floor = transition.corners.least(measure).map_or(*floor, |least| least.min(*floor));
            }
        }
        for (measure, floor) in measures.iter_mut().flatten().zip(floors.concat()) {
            if measure.terms().iter().all(|&(_, factor)| factor < 0) {
                measure.constant = -floor;
            }
        }
        Ok(Measured { measures, calls, rests_on_the_entry: false, modulus: None })
    }
}
