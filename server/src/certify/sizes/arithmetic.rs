//! Asks `linear` for summaries, measures and states, and writes them into the proof.

use super::Work;
use super::norms::Norm;
use super::rules::Layout;
use crate::budget::Budget;
use crate::checker::{Claim, Graph};
use crate::linear::{Descent, Detail, Reach, Solver};

/// One way to put a proof to the solver.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tier {
    pub norm: Norm,
    /// If not, nothing is known of a call's result. That is quick, and spares the proof the summaries.
    pub has_summaries: bool,
    detail: Detail,
}

const TIERS: [Tier; 6] = [
    Tier { norm: Norm::Length, has_summaries: false, detail: Detail::Coarse },
    Tier { norm: Norm::Length, has_summaries: true, detail: Detail::Coarse },
    Tier { norm: Norm::Total, has_summaries: true, detail: Detail::Coarse },
    Tier { norm: Norm::Weighted, has_summaries: true, detail: Detail::Coarse },
    Tier { norm: Norm::Length, has_summaries: true, detail: Detail::Fine },
    Tier { norm: Norm::Total, has_summaries: true, detail: Detail::Fine },
];
/// For one question to the solver.
const STEPS: u64 = 400_000;

impl Work<'_> {
    /// Loops that descend on any arguments are settled one by one. What needs states is settled in one tier or not at all.
    pub(super) fn settle_by_arithmetic(&mut self, budget: &mut Budget) -> bool {
        for tier in TIERS {
            if tier.norm == Norm::Weighted && self.add_weightings(budget).is_none() {
                continue;
            }
            let norms = (&mut self.norms, tier);
            let Some(layout) = Layout::new(self.program, &mut self.proof, norms, &self.situations, &self.fuel) else {
                return false;
            };
            let mut solver = Solver::new(&layout.system, tier.detail, |_| None);
            let open = self.open_loops.len();
            self.descend_on_any_arguments(&layout, &mut solver, budget);
            if self.open_loops.len() < open {
                self.add_summaries(&layout, &solver);
                if self.is_settled(budget) {
                    return true;
                }
            }
            if !tier.has_summaries {
                continue;
            }
            let before = self.proof.lemmas.clone();
            if self.settle_the_rest(&layout, &mut solver, budget).is_some() {
                return true;
            }
            self.proof.lemmas = before;
        }
        false
    }

    fn descend_on_any_arguments(&mut self, layout: &Layout, solver: &mut Solver, budget: &mut Budget) {
        for members in std::mem::take(&mut self.open_loops) {
            let found = budget.lend(STEPS, |budget| {
                let reach = solver.reach_among(&members, budget).ok()?;
                solver.descent_within(&reach, &members, budget)
            });
            match found {
                Some(descent) => self.add_descent(layout, &members, &descent, &|lemma| (lemma, 0)),
                None => self.open_loops.push(members),
            }
        }
    }

    fn settle_the_rest(&mut self, layout: &Layout, solver: &mut Solver, budget: &mut Budget) -> Option<()> {
        let is_about_divergence = self.program.statement.claim == Claim::Diverges;
        let mut premises: Vec<usize> = self.doubts().flat_map(|(_, it)| &it.earlier).map(|call| call.lemma).collect();
        if is_about_divergence {
            premises.extend(self.situations.iter().flatten().flat_map(|it| &it.earlier).map(|call| call.lemma));
        }
        for lemma in premises {
            budget.lend(STEPS, |budget| solver.summary(lemma, budget));
        }
        if self.open_loops.is_empty() {
            self.add_summaries(layout, solver);
            if self.has_no_doubts(budget) {
                return Some(());
            }
        }
        let reach = budget.lend(STEPS, |budget| solver.reach_from(0, budget)).ok()?;
        let mut descents = Vec::new();
        for members in &self.open_loops {
            descents.push(budget.lend(STEPS, |budget| solver.descent_within(&reach, members, budget))?);
        }
        self.add_summaries(layout, solver);
        let places = self.add_states(layout, &reach);
        for (members, descent) in self.open_loops.clone().iter().zip(descents) {
            self.add_descent(layout, members, &descent, &|state| places[state]);
        }
        if is_about_divergence {
            self.mark_what_never_returns(budget);
        }
        self.has_no_doubts(budget).then_some(())
    }

    fn add_summaries(&mut self, layout: &Layout, solver: &Solver) {
        for (index, lemma) in self.proof.lemmas.iter_mut().enumerate() {
            let Some((common, cases)) = solver.summary_so_far(index) else { continue };
            // What is common to the cases often spares an argument the split.
            for cases in [vec![common], cases] {
                let summary: Vec<_> = cases.iter().map(|case| layout.forms(index, case)).collect();
                if !summary.iter().any(Vec::is_empty) && !lemma.summaries.contains(&summary) {
                    lemma.summaries.push(summary);
                }
            }
        }
    }

    /// `place_of` gives the lemma of a state, and its index there.
    fn add_descent(
        &mut self,
        layout: &Layout,
        members: &[usize],
        descent: &Descent,
        place_of: &dyn Fn(usize) -> (usize, usize),
    ) {
        let mut graphs = Vec::new();
        for edge in &descent.edges {
            let ((caller, from), (callee, to)) = (place_of(edge.from), place_of(edge.to));
            graphs.push((caller, Graph { from, callee, to, arcs: edge.graph.arcs().collect() }));
        }
        self.set_graphs(members, graphs);
        for &member in members {
            self.proof.lemmas[member].measures = layout.forms(member, &descent.measures[member]);
        }
    }

    /// Each graph is repeated for each call between states. Gives the lemma of each state, and its index there.
    fn add_states(&mut self, layout: &Layout, reach: &Reach) -> Vec<(usize, usize)> {
        let lemmas = &mut self.proof.lemmas;
        let graphs: Vec<Vec<Graph>> = lemmas.iter_mut().map(|lemma| std::mem::take(&mut lemma.graphs)).collect();
        lemmas.iter_mut().for_each(|lemma| lemma.states.clear());
        let mut places = Vec::new();
        for (lemma, constraints) in reach.states() {
            places.push((lemma, lemmas[lemma].states.len()));
            lemmas[lemma].states.push(layout.forms(lemma, constraints));
        }
        let mut repeated = Vec::new();
        for (from, to) in reach.calls() {
            let ((caller, from), (callee, to)) = (places[from], places[to]);
            for graph in graphs[caller].iter().filter(|graph| graph.callee == callee) {
                repeated.push((caller, Graph { from, to, ..graph.clone() }));
            }
        }
        self.set_graphs(&[], repeated);
        places
    }

    /// It takes each lemma never to return, and withdraws that wherever a path to a return stays open.
    fn mark_what_never_returns(&mut self, budget: &mut Budget) {
        let mut endless: Vec<usize> = (1..self.proof.lemmas.len()).collect();
        endless.sort_by_key(|&lemma| self.proof.lemmas[lemma].level);
        let known: Vec<_> = self.proof.lemmas.iter().map(|lemma| lemma.summaries.clone()).collect();
        endless.iter().for_each(|&lemma| self.proof.lemmas[lemma].summaries = vec![Vec::new()]);
        loop {
            let before = endless.len();
            endless.retain(|&lemma| {
                let mut returns = self.situations[lemma].iter().filter(|situation| situation.end.is_a_return());
                let never_returns = returns.all(|situation| self.argue(lemma, situation, budget).is_some());
                if !never_returns {
                    self.proof.lemmas[lemma].summaries = known[lemma].clone();
                }
                never_returns
            });
            if endless.len() == before {
                return;
            }
        }
    }
}
