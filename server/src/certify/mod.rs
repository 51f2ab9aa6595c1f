//! Finds a proof of a statement that the checker can follow. Nothing here is trusted.
//!
//! The prover's methods take shortcuts that no small checker could follow, so this looks for a proof of its own, with the
//! checker's machine. It is told only which method has succeeded.

mod counterexample;
mod instances;
mod runs;
mod sizes;
mod strategies;
mod types;
mod unfolding;

use crate::checker::{Claim, Fuel, InputSet, MOST_STEPS, Program, Proof, Statement};
pub(crate) use counterexample::find_counterexample;
#[cfg(test)]
pub(crate) use instances::instance_of;

/// The kind of proof that the prover has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Hint {
    /// A run has ended.
    Run,
    Types,
    Other,
}

/// The steps of each part of the search.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// A run before induction, and one that is the last hope.
    short_run: u64,
    long_run: u64,
    /// A run that the prover has seen to end. It shares calls, and the checker does not.
    known_run: u64,
    /// The unfoldings of one plan.
    unfolding: u64,
    /// All the arithmetic of a statement.
    arithmetic: u64,
}

impl Effort {
    /// A lower budget counts as a twentieth. The prover has quick methods that this search has not.
    pub fn for_budget(permille: u32) -> Effort {
        let scaled = |steps: u64| steps * u64::from(permille.max(50)) / 1000;
        Effort {
            short_run: scaled(20_000),
            long_run: scaled(2_000_000).min(MOST_STEPS),
            known_run: scaled(MOST_STEPS).min(MOST_STEPS),
            unfolding: scaled(1_000_000).min(MOST_STEPS),
            arithmetic: scaled(4_000_000),
        }
    }
}

pub(crate) fn find_proof(statement: &Statement, hint: Hint, effort: Effort) -> Option<Proof> {
    let program = &Program::new(statement, &Fuel::new(MOST_STEPS)).ok()?;
    let by_induction = |looping| strategies::induction(program, looping, effort);
    match (statement.claim, hint) {
        _ if statement.sets.contains(&InputSet::Typed) => types::infer(program),
        (Claim::Terminates, Hint::Types) => types::infer(program).or_else(|| by_induction(&[])),
        (Claim::Terminates, Hint::Run) => runs::evaluation(program, effort.known_run).or_else(|| by_induction(&[])),
        (Claim::Terminates, Hint::Other) => runs::evaluation(program, effort.short_run)
            .or_else(|| by_induction(&[]))
            .or_else(|| types::infer(program))
            .or_else(|| runs::evaluation(program, effort.long_run)),
        (Claim::Diverges, _) => match runs::repetition(program, effort.short_run) {
            Ok(proof) => Some(proof),
            Err(looping) => strategies::induction(program, &looping, effort)
                .or_else(|| runs::repetition(program, effort.long_run).ok()),
        },
    }
}
