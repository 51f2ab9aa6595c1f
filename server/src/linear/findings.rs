//! What the solver has found, whole, for a proof that something else is to check.

use super::form::Form;
use super::solver::Solver;
use super::states::States;
use super::system::Callee;
use crate::budget::{Budget, Exhausted};
use crate::size_change::Edge;

/// States in which procedures are called, and the calls between them.
pub(crate) struct Reach(States);

/// Why no chain of calls stays for ever among some procedures.
pub(crate) struct Descent {
    /// For each procedure. None is negative where an arc from it is strict.
    pub measures: Vec<Vec<Form>>,
    /// Their ends are states.
    pub edges: Vec<Edge>,
}

impl Reach {
    /// Each is a procedure, with constraints on its parameters.
    pub fn states(&self) -> impl Iterator<Item = (usize, &[Form])> {
        self.0.states.iter().map(|state| (state.procedure, &state.constraints[..]))
    }

    pub fn calls(&self) -> impl Iterator<Item = (usize, usize)> {
        self.0.transitions.iter().map(|call| (call.from, call.to))
    }
}

impl Solver<'_> {
    /// The calls among `members` on any arguments. Each procedure is the state with its index.
    pub fn reach_among(&mut self, members: &[usize], budget: &mut Budget) -> Result<Reach, Exhausted> {
        self.any_states(members, budget).map(Reach)
    }

    pub fn reach_from(&mut self, entry: usize, budget: &mut Budget) -> Result<Reach, Exhausted> {
        self.reachable_states(entry, budget).map(Reach)
    }

    pub fn descent_within(&self, reach: &Reach, members: &[usize], budget: &mut Budget) -> Option<Descent> {
        let mut measured = self.descent_in(&reach.0, members, budget).ok()??;
        measured.measures.iter_mut().flatten().for_each(|measure| measure.constant = 0);
        let is_inside = |state: usize| members.contains(&reach.0.states[state].procedure);
        let inside = reach.calls().filter(|&(from, to)| is_inside(from) && is_inside(to));
        let (mut edges, mut floor) = (Vec::new(), 0);
        for ((from, to), call) in inside.zip(measured.calls) {
            for measure in &measured.measures[call.edge.from] {
                floor = call.sizes.least(measure).map_or(floor, |least| least.min(floor));
            }
            edges.push(Edge { from, to, graph: call.edge.graph });
        }
        // All are raised alike, which changes no arc.
        measured.measures.iter_mut().flatten().for_each(|measure| measure.constant = -floor);
        Some(Descent { measures: measured.measures, edges })
    }

    /// If the procedure has been summed up: what holds in all its cases, and those cases.
    pub fn summary_so_far(&self, procedure: usize) -> Option<(Vec<Form>, Vec<Vec<Form>>)> {
        self.found_summary(Callee::Own(procedure)).map(|summary| (summary.common.clone(), summary.cases.clone()))
    }
}
