//! Recurrent sets: states of a loop that nothing leaves.
//!
//! `up m n = if le m n then 0 else up (m + 1) n`, called on (1, 0), stays in the state "m > n". The only path that can be
//! taken there waits for a call of `up`, so no call of it is the first to return.

use super::solver::Solver;
use super::states::{State, States, Transition};
use super::system::End;
use crate::budget::{Budget, Exhausted};
use crate::size_change::cyclic_components;

/// The calls are given by their labels.
#[derive(Debug, PartialEq)]
pub(crate) struct RecurrentSet {
    pub procedure: usize,
    /// They lead to it, outermost first.
    pub entry: Vec<usize>,
    pub calls: Vec<usize>,
}

impl Solver<'_> {
    /// If `entry` never returns, a loop that is to blame.
    pub fn recurrent_set(&mut self, entry: usize, budget: &mut Budget) -> Result<Option<RecurrentSet>, Exhausted> {
        let system = self.system;
        // A caller may return without a call that it does not need, and the rules do not say what it returns then.
        let reached = system.reached(entry, |path| path.callee().into_iter().collect());
        let mut paths = system.paths.iter().filter(|path| reached.contains(&path.rule.procedure));
        if paths.any(|path| matches!(path.rule.end, End::Calls { is_needed: false, .. })) {
            return Ok(None);
        }
        let States { states, mut transitions } = self.reachable_states(entry, budget)?;
        let may_return = self.may_return(&states, budget)?;
        if may_return[entry] {
            return Ok(None);
        }
        transitions.retain(|call| !may_return[states[call.from].procedure] && !may_return[states[call.to].procedure]);
        Ok(self.last_loop(&states, &transitions))
    }

    /// For each procedure, whether one of its states has a path to a return that waits only for such procedures.
    fn may_return(&mut self, states: &[State], budget: &mut Budget) -> Result<Vec<bool>, Exhausted> {
        let system = self.system;
        let mut may_return = vec![false; system.procedures.len()];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for state in states {
                for (index, path) in system.paths_of(state.procedure) {
                    if !may_return[state.procedure]
                        && path.rule.end == End::Returns
                        && path.waits_for.iter().all(|&callee| may_return[callee])
                        && !self.pieces_in(state, index, budget)?.is_empty()
                    {
                        may_return[state.procedure] = true;
                        has_grown = true;
                    }
                }
            }
        }
        Ok(may_return)
    }

    /// One that leads to no other. A loop before it may well end, in a call that does not.
    fn last_loop(&self, states: &[State], calls: &[Transition]) -> Option<RecurrentSet> {
        let label = |call: &Transition| match self.system.paths[call.path].rule.end {
            End::Calls { label, .. } => label,
            End::Returns => unreachable!("a transition is a call"),
        };
        // Each state that the first leads to, with the labels on a shortest way there.
        let (mut ways, mut next): (Vec<(usize, Vec<usize>)>, usize) = (vec![(0, Vec::new())], 0);
        while let Some((state, way)) = ways.get(next).cloned() {
            next += 1;
            for call in calls.iter().filter(|call| call.from == state) {
                if ways.iter().all(|&(known, _)| known != call.to) {
                    ways.push((call.to, [&way[..], &[label(call)]].concat()));
                }
            }
        }
        for component in cyclic_components(0..calls.len(), |call| (calls[call].from, calls[call].to)) {
            let is_inside = |state: usize| component.iter().any(|&call| calls[call].from == state);
            let is_left = calls.iter().any(|call| is_inside(call.from) && !is_inside(call.to));
            if !is_left && let Some((state, entry)) = ways.iter().find(|&&(state, _)| is_inside(state)) {
                let mut labels: Vec<usize> = component.iter().map(|&call| label(&calls[call])).collect();
                labels.sort_unstable();
                labels.dedup();
                return Some(RecurrentSet { procedure: states[*state].procedure, entry: entry.clone(), calls: labels });
            }
        }
        None
    }
}
