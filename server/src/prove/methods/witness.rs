//! The search for a small input on which a question diverges.

use crate::budget::{Budget, Exhausted};
use crate::flow::Flow;
use crate::prove::attempt::{Attempt, flow_of, has_no_value};
use crate::prove::evidence::repeated_call;
use crate::prove::notes::{Notes, Step};
use crate::prove::question::Posed;
use crate::prove::run::pending_calls;
use crate::prove::{Divergence, Finding, Members, RecurrentSet, budgets};
use crate::term::{Definition, Halt, Laziness, Machine, Order, Tree};

/// A loop on a small input nearly always comes round within this many steps.
pub(super) const INSTANCE_STEPS: u64 = 1500;
/// So many more are given for each link of the chain of helpers that may lead to the loop.
const STEPS_PER_LINK: u64 = 30;
/// How many instances that outlast a short run are given to the abstract interpreter.
const MOST_LONG_RUNS: u64 = 4;

pub(in crate::prove) fn search(question: &Posed, notes: &Notes, budget: &mut Budget) -> Step {
    if question.any_arguments() == 0 && !question.subject.has_inputs() && question.inferred.is_none() {
        return Step::NoProgress;
    }
    let Some(order) = order_for_samples(question, notes) else { return Step::NoProgress };
    let Ok(Some(found)) = find_divergence(question, order, budget) else { return Step::NoProgress };
    let applies_any = notes.explored.as_ref().map_or_else(
        || question.any_arguments() > 0 && notes.may_apply_any(),
        |attempt| attempt.flow.effects.applies_any,
    );
    let may_be_misuse = notes.diverges_for_any.is_none() && applies_any;
    Step::Settled(Finding::Diverges(Divergence { may_be_misuse, ..found }.into()), Vec::new())
}

/// The order in which instances are run; `None` if none of them is worth running.
///
/// A function that applies its argument seldom has a normal form on a sample that it was not written for,
/// as in `length 0`. Such a sample counts only if it loops by name too.
fn order_for_samples(question: &Posed, notes: &Notes) -> Option<Order> {
    let may_apply_any = notes.run.observations.applied_any
        || notes.best_attempt().is_none_or(|attempt| attempt.flow.effects.applies_any);
    match question.options.order {
        Order::Normal if may_apply_any && question.is_any_a_stand_in() => {
            let ends_by_name = notes.run.has_value || notes.descends.is_some();
            if ends_by_name { None } else { Some(Order::ByName) }
        }
        order @ (Order::ByValue | Order::ByName | Order::Normal) => Some(order),
    }
}

/// The last resort: `Any` itself is the witness.
pub(in crate::prove) fn with_any(question: &Posed, notes: &Notes, budget: &mut Budget) -> Step {
    let Some(set) = &notes.diverges_for_any else { return Step::NoProgress };
    match keeping_any(question, set, budget) {
        Ok(divergence) => Step::Settled(Finding::Diverges(divergence.into()), Vec::new()),
        Err(Exhausted) => Step::NoProgress,
    }
}

/// For a question that diverges without a look at `Any`.
pub(super) fn for_every_argument(question: &Posed, set: &RecurrentSet) -> Option<Finding> {
    let mut divergence = keeping_any(question, set, &mut question.budget(budgets::WITNESS_WITH_ANY)).ok()?;
    divergence.for_every_argument = divergence.witness.mentions_any();
    Some(Finding::Diverges(divergence.into()))
}

fn keeping_any(question: &Posed, set: &RecurrentSet, budget: &mut Budget) -> Result<Divergence, Exhausted> {
    let witness = question.instances(budget)?.keeping_any(budget)?;
    Ok(Divergence::new(set.clone(), witness))
}

/// Runs an expression afresh, on a machine that keeps what it has linked.
pub(in crate::prove) fn run(machine: &mut Machine, expression: &Definition, budget: &mut Budget) -> Result<(), Halt> {
    machine.reset();
    let root = machine.program.link(expression, budget)?;
    let value = machine.evaluate(root, budget, &mut |_| {})?;
    machine.complete(value, root, budget, &mut |_| {}).map(|_| ())
}

pub(in crate::prove) fn instance_steps(instance: &Tree, subject: &Definition) -> u64 {
    let terms = instance.node_count() + subject.group().term_count();
    INSTANCE_STEPS + 4 * terms as u64 + STEPS_PER_LINK * u64::from(subject.depth())
}

/// `Ok(None)` if every instance that is tried at all was tried.
pub(in crate::prove) fn find_divergence(
    question: &Posed,
    order: Order,
    budget: &mut Budget,
) -> Result<Option<Divergence>, Exhausted> {
    let (subject, laziness) = (question.subject, question.laziness());
    let mut instances = question.instances(budget)?;
    let mut machine = Machine::new(order);
    let share = budget.remaining() / (MOST_LONG_RUNS + 1);
    let mut long_runs = 0;
    while let Some(witness) = instances.next(budget)? {
        let expression = witness.to_check();
        let steps = instance_steps(&witness, subject);
        let mut halt = budget.lend(steps, |budget| run(&mut machine, &expression, budget)).err();
        if matches!(halt, Some(Halt::OutOfSteps | Halt::NeedsInput)) && long_runs < MOST_LONG_RUNS {
            long_runs += 1;
            if let Some(flow) = budget.lend(share * 2 / 3, |budget| flow_without_value(&expression, laziness, budget))
                && let Some(cycle) =
                    Attempt::new(flow.into(), budget).cycle_never_left(subject, || pending_calls(&expression, 0, order))
            {
                return Ok(Some(Divergence::new(RecurrentSet::new(Members::Flow, cycle), witness)));
            }
            halt = budget.lend(share / 3, |budget| run(&mut machine, &expression, budget)).err();
        }
        if let Some(Halt::Repeats(repetition)) = halt {
            return Ok(Some(Divergence::new(repeated_call(&machine.program, repetition), witness)));
        }
    }
    budget.spend(1).map(|()| None)
}

fn flow_without_value(expression: &Definition, laziness: Laziness, budget: &mut Budget) -> Option<Flow> {
    (1..=3).map_while(|depth| flow_of(expression, 0, laziness, depth, budget).ok()).find(has_no_value)
}
