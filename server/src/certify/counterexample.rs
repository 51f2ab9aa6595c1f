//! For a statement that has found no proof: looks for an instance of which the opposite can be proved.

use super::instances::instance_of;
use super::{Effort, runs, strategies};
use crate::checker::{Claim, Fuel, MOST_STEPS, Program, Proof, Statement};

const MOST_INSTANCES: u64 = 40;
/// How many instances that outlast a short run are given to induction.
const MOST_INDUCTIONS: usize = 2;

pub(crate) fn find_counterexample(statement: &Statement, effort: Effort) -> Option<(Statement, Proof)> {
    let fuel = Fuel::new(MOST_STEPS);
    if statement.claim == Claim::Diverges {
        let opposite = Statement { claim: Claim::Terminates, ..statement.clone() };
        let proof = runs::evaluation(&Program::new(&opposite, &fuel).ok()?, effort.long_run)?;
        return Some((opposite, proof));
    }
    let (mut tried, mut inductions) = (Vec::new(), 0);
    for seed in 0..MOST_INSTANCES {
        let opposite = instance_of(statement, seed).map(|instance| Statement { claim: Claim::Diverges, ..instance });
        let Some(opposite) = opposite.filter(|opposite| !tried.contains(opposite)) else { continue };
        let program = Program::new(&opposite, &fuel).ok()?;
        let proof = match runs::repetition(&program, effort.short_run) {
            Ok(proof) => Some(proof),
            Err(looping) if looping.is_empty() || inductions == MOST_INDUCTIONS => None,
            Err(looping) => {
                inductions += 1;
                strategies::induction(&program, &looping, effort)
            }
        };
        match proof {
            Some(proof) => return Some((opposite, proof)),
            None => tried.push(opposite),
        }
    }
    None
}
