//! Refutes a question that only ever applies λs, with a recurrent set of closures.

use super::witness;
use crate::automaton;
use crate::budget::{Budget, Exhausted};
use crate::prove::evidence::set_of_closures;
use crate::prove::notes::{Notes, Step};
use crate::prove::question::Posed;
use crate::prove::{Divergence, Finding};
use crate::term::{Halt, Machine};

const MOST_INSTANCES: usize = 40;
/// How many instances that outlast a short run share the steps.
const MOST_LONG_RUNS: u64 = 2;

pub(in crate::prove) fn refute(question: &Posed, notes: &Notes, budget: &mut Budget) -> Step {
    if notes.diverges_for_any.is_some() {
        return Step::NoProgress;
    }
    let finding = match (question.subject.has_inputs() || question.inferred.is_some(), question.any_arguments()) {
        // The proof never applies `Any`, so it holds for every argument.
        (false, any_arguments) => automaton::refute(question.subject, any_arguments, question.options.order, budget)
            .and_then(|round| witness::for_every_argument(question, &set_of_closures(round, question.subject))),
        (true, 0) => on_an_instance(question, budget).ok().flatten().map(|found| Finding::Diverges(found.into())),
        (true, _) => None,
    };
    finding.map_or(Step::NoProgress, |finding| Step::Settled(finding, Vec::new()))
}

fn on_an_instance(question: &Posed, budget: &mut Budget) -> Result<Option<Divergence>, Exhausted> {
    let (order, share) = (question.options.order, budget.remaining() / MOST_LONG_RUNS);
    let (mut instances, mut machine, mut long_runs) = (question.instances(budget)?, Machine::new(order), 0);
    for _ in 0..MOST_INSTANCES {
        let Some(witness) = instances.next(budget)? else { break };
        let (expression, steps) = (witness.to_check(), witness::instance_steps(&witness, question.subject));
        if !matches!(
            budget.lend(steps, |budget| witness::run(&mut machine, &expression, budget)),
            Err(Halt::OutOfSteps)
        ) {
            continue;
        }
        if let Some(round) = budget.lend(share, |budget| automaton::refute(&expression, 0, order, budget)) {
            return Ok(Some(Divergence::new(set_of_closures(round, question.subject), witness)));
        }
        long_runs += 1;
        if long_runs == MOST_LONG_RUNS {
            break;
        }
    }
    Ok(None)
}
