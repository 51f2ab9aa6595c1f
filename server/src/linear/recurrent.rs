//! Recurrent sets: states of a loop that nothing leaves.
//!
//! `up m n = if le m n then 0 else up (m + 1) n`, called on (1, 0), stays in the state "m > n". The only path that can be
//! taken there waits for a call of `up`, so no call of it is the first to return.

use super::invariant::Invariant;
use super::residues::{self, Split};
use super::solver::Solver;
use super::states::{State, States, Transition};
use super::system::{End, Path};
use crate::budget::{Budget, Exhausted};
use crate::size_change::cyclic_components;

/// The invariant is only shown, and gets this share of the steps that are left.
const SHARE_FOR_INVARIANT: u64 = 8;

/// The calls are given by their labels.
#[derive(Debug, PartialEq)]
pub(crate) struct RecurrentSet {
    pub procedure: usize,
    /// They lead to it, outermost first.
    pub entry: Vec<usize>,
    pub calls: Vec<usize>,
    pub invariant: Invariant,
}

fn is_an_exit(path: &Path, may_return: &[bool]) -> bool {
    path.rule.end == End::Returns && path.waits_for.iter().all(|&callee| may_return[callee])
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
        let whole = Split::of_nothing(system, self.reachable_states(entry, budget)?);
        if let Some(set) = self.loop_never_left(&whole, budget)? {
            return Ok(Some(set));
        }
        match residues::split(system, &whole.states, budget)? {
            Some(split) => self.loop_never_left(&split, budget),
            None => Ok(None),
        }
    }

    fn loop_never_left(&mut self, split: &Split, budget: &mut Budget) -> Result<Option<RecurrentSet>, Exhausted> {
        let States { states, transitions } = &split.states;
        let may_return = self.may_return(states, &split.paths, budget)?;
        let is_endless = |state: usize| !may_return[states[state].procedure];
        if !is_endless(0) {
            return Ok(None);
        }
        let calls: Vec<&Transition> =
            transitions.iter().filter(|call| is_endless(call.from) && is_endless(call.to)).collect();
        let Some(set) = self.last_loop(states, &calls) else { return Ok(None) };
        let share = budget.remaining() / SHARE_FOR_INVARIANT;
        let invariant = budget.lend(share, |budget| self.invariant(set.procedure, split, &may_return, budget));
        Ok(Some(RecurrentSet { invariant: invariant.unwrap_or_default(), ..set }))
    }

    fn invariant(
        &mut self,
        procedure: usize,
        split: &Split,
        may_return: &[bool],
        budget: &mut Budget,
    ) -> Option<Invariant> {
        let (mut states, mut exits, mut remainders) = (Vec::new(), Vec::new(), Vec::new());
        for (index, state) in split.states.states.iter().enumerate().filter(|(_, state)| state.procedure == procedure) {
            states.push(state);
            remainders.push(split.residues[index].clone());
            exits.extend(split.paths[index].iter().filter(|&&path| is_an_exit(&self.system.paths[path], may_return)));
        }
        exits.sort_unstable();
        exits.dedup();
        remainders.sort_unstable();
        remainders.dedup();
        let bounds = self.bounds_that_close(&exits, procedure, &states, budget).ok()??;
        Some(Invariant { bounds, modulus: split.modulus, divided: split.followed[procedure].clone(), remainders })
    }

    /// For each procedure, whether one of its states has a path to a return that waits only for such procedures.
    fn may_return(
        &mut self,
        states: &[State],
        paths: &[Vec<usize>],
        budget: &mut Budget,
    ) -> Result<Vec<bool>, Exhausted> {
        let system = self.system;
        let mut may_return = vec![false; system.procedures.len()];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (state, paths) in states.iter().zip(paths) {
                for &index in paths {
                    if !may_return[state.procedure]
                        && is_an_exit(&system.paths[index], &may_return)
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
    fn last_loop(&self, states: &[State], calls: &[&Transition]) -> Option<RecurrentSet> {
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
                let mut labels: Vec<usize> = component.iter().map(|&call| label(calls[call])).collect();
                labels.sort_unstable();
                labels.dedup();
                return Some(RecurrentSet {
                    procedure: states[*state].procedure,
                    entry: entry.clone(),
                    calls: labels,
                    invariant: Invariant::default(),
                });
            }
        }
        None
    }
}
