//! The states in which procedures can be called, and the calls from one state to the next.
//!
//! `mod m n` loops if n is 0. Called from `gcd`, it starts in the state "n ≥ 1", and its own call stays there, so that
//! m falls.

use super::cases::{Cases, Key, Scheme};
use super::form::Form;
use super::polyhedron::{Corners, Polyhedron};
use super::solver::{Detail, Solver, applied};
use super::system::Dimension;
use super::templates;
use crate::budget::{Budget, Exhausted};

const MOST_STATES: usize = 96;
/// A procedure that more paths call has no state of its own for each.
const MOST_ORIGINS: usize = 12;

pub(super) struct State {
    pub procedure: usize,
    /// On its parameters.
    pub constraints: Vec<Form>,
}

pub(super) struct Transition {
    pub from: usize,
    pub to: usize,
    pub path: usize,
    /// Of the caller's parameters, and then the callee's.
    pub corners: Corners,
}

/// Every chain of calls that really happens is a chain of these transitions.
pub(super) struct States {
    pub states: Vec<State>,
    pub transitions: Vec<Transition>,
}

/// A call whose state is known so far by its key.
struct Call {
    path: usize,
    key: Key,
    part: Polyhedron,
}

impl Solver<'_> {
    /// The calls among `members`, with one state for each procedure, about which nothing is assumed.
    pub(super) fn any_states(&mut self, members: &[usize], budget: &mut Budget) -> Result<States, Exhausted> {
        let system = self.system;
        let mut transitions = Vec::new();
        for &from in members {
            for (index, path) in system.paths_of(from) {
                let Some(to) = path.callee().filter(|callee| members.contains(callee)) else { continue };
                for piece in self.pieces(index, budget)?.iter() {
                    transitions.push(self.transition((from, to), index, piece, budget)?);
                }
            }
        }
        let states = (0..system.procedures.len()).map(|procedure| State { procedure, constraints: Vec::new() });
        Ok(States { states: states.collect(), transitions })
    }

    fn transition(
        &self,
        (from, to): (usize, usize),
        path: usize,
        piece: &Polyhedron,
        budget: &mut Budget,
    ) -> Result<Transition, Exhausted> {
        let rule = &self.system.paths[path].rule;
        Ok(Transition { from, to, path, corners: piece.image(&[&rule.parameters[..], &rule.values].concat(), budget)? })
    }

    fn scheme_of_states(&self, procedure: usize) -> Scheme {
        let parameters = &self.system.procedures[procedure].parameters;
        let compared = match self.system.tested_sizes(procedure)[..] {
            [(first, _), (second, _), ..] => Some((first, second)),
            _ => None,
        };
        let tags = templates::positions_of(Dimension::Tag, parameters);
        let mut templates = templates::facts(parameters, parameters.len());
        if self.detail == Detail::Fine {
            templates.extend(self.system.tested_forms(procedure));
        }
        Scheme { variables: parameters.len(), templates, tags, compared }
    }

    /// The states that a call of `entry`, on any arguments, can lead to. The first is that call.
    pub(super) fn reachable_states(&mut self, entry: usize, budget: &mut Budget) -> Result<States, Exhausted> {
        let count = self.system.procedures.len();
        let schemes: Vec<Scheme> = (0..count).map(|procedure| self.scheme_of_states(procedure)).collect();
        let mut states = vec![State { procedure: entry, constraints: Vec::new() }];
        // For each procedure its cases, and the state that each of them is.
        let (mut cases, mut state_of) = (vec![Cases::default(); count], vec![Vec::new(); count]);
        let mut calls: Vec<Vec<Call>> = vec![Vec::new()];
        let mut changed = vec![0];
        while !changed.is_empty() {
            let mut found = vec![Cases::default(); count];
            for state in std::mem::take(&mut changed) {
                calls[state] = self.calls_from(&states[state], &schemes, &mut found, budget)?;
            }
            for procedure in 0..count {
                for case in cases[procedure].widen(&found[procedure]) {
                    if case == state_of[procedure].len() {
                        state_of[procedure].push(states.len());
                        states.push(State { procedure, constraints: Vec::new() });
                        calls.push(Vec::new());
                    }
                    let state = state_of[procedure][case];
                    states[state].constraints = schemes[procedure].constraints(&cases[procedure].0[case], budget)?;
                    changed.push(state);
                }
            }
            if states.len() > MOST_STATES {
                return Err(Exhausted);
            }
        }
        let mut transitions = Vec::new();
        for (from, calls) in calls.iter().enumerate() {
            for Call { path, key, part } in calls {
                let callee = self.system.paths[*path].callee().expect("the path ends in a call");
                let to = state_of[callee][cases[callee].position(key).expect("each call has been taken in")];
                transitions.push(self.transition((from, to), *path, part, budget)?);
            }
        }
        Ok(States { states, transitions })
    }

    /// Adds the arguments of the calls to `found`.
    fn calls_from(
        &mut self,
        state: &State,
        schemes: &[Scheme],
        found: &mut [Cases],
        budget: &mut Budget,
    ) -> Result<Vec<Call>, Exhausted> {
        let system = self.system;
        let mut calls = Vec::new();
        for (index, path) in system.paths_of(state.procedure) {
            let Some(callee) = path.callee() else { continue };
            budget.spend(system.paths.len() / 32)?;
            let callers = system.paths.iter().filter(|other| other.callee() == Some(callee)).count();
            let origin = if callers <= MOST_ORIGINS { index } else { state.procedure };
            for piece in self.pieces_in(state, index, budget)? {
                for (case, part) in schemes[callee].describe(&piece, &path.rule.values, origin, budget)? {
                    calls.push(Call { path: index, key: case.key.clone(), part });
                    found[callee].add(case);
                }
            }
        }
        Ok(calls)
    }

    pub(super) fn pieces_in(
        &mut self,
        state: &State,
        path: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Polyhedron>, Exhausted> {
        let parameters = &self.system.paths[path].rule.parameters;
        let Some(constraints) = applied(&state.constraints, parameters, budget)? else { return Ok(Vec::new()) };
        // Fine summaries have many cases, and the state's tags rule out most of them.
        if self.detail == Detail::Fine {
            return self.solve(&self.system.paths[path], &constraints, budget);
        }
        let mut parts = Vec::new();
        for piece in self.pieces(path, budget)?.iter() {
            parts.extend(piece.within(&constraints, budget)?);
        }
        Ok(parts)
    }
}
