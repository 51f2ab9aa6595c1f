//! Runs the question: it ends, or a call repeats.

use super::witness;
use crate::budget::Budget;
use crate::prove::attempt::has_no_value;
use crate::prove::budgets::Steps;
use crate::prove::lemmas::helpers_of;
use crate::prove::notes::{Note, Notes, Step};
use crate::prove::question::Posed;
use crate::prove::run::Run;
use crate::prove::{Finding, Obstacle, Termination, budgets};
use crate::term::{Definition, Halt, Machine};

pub(in crate::prove) fn long_run(question: &Posed) -> Run {
    let budget = &mut long_budget(question);
    let run = Run::new(question.subject, question.any_arguments(), question.options.order, budget, |_| false);
    Run { is_final: true, ..run }
}

/// The terms of a constant that it names count as its own, since a list that is written out is no longer to run there.
fn long_budget<'a>(question: &Posed<'a>) -> Budget<'a> {
    let is_constant = |used: &&Definition| used.body().parameters().is_empty();
    let terms = question.subject.group().dependencies().filter(is_constant).map(|used| used.body().terms.len()).sum();
    question.budget(Steps { fixed: budgets::LONG_RUN.for_terms(terms), ..budgets::LONG_RUN })
}

pub(in crate::prove) fn evaluate(question: &Posed, notes: &Notes, _: &mut Budget) -> Step {
    // The flow analysis will refute it, and a loop that has not repeated by now most likely grows.
    let never_returns = notes.flow.as_deref().is_ok_and(|flow| has_no_value(flow) && flow.effects.ways_with_any() == 0);
    let run = if notes.run.is_final || notes.diverges_for_any.is_some() || (never_returns && notes.explored.is_none()) {
        notes.run.clone()
    } else {
        long_run(question)
    };
    if matches!(run.result, Err(Halt::OutOfSteps)) && !never_returns && ends_from_known_values(question) {
        return Step::Settled(Finding::Terminates(Termination::Evaluation), Vec::new());
    }
    let mut learned = Vec::new();
    let mut finding = None;
    match (&run.result, &run.repeats) {
        (Ok(()) | Err(Halt::Stuck { .. }), _) => match run.observations.handed_at {
            Some(site) => learned.push(Note::HandsOver(site)),
            None => finding = Some(Finding::Terminates(Termination::Evaluation)),
        },
        (_, Some(set)) if set.is_an_endless_term() && run.observations.applied_any && question.is_any_a_stand_in() => {
            learned.extend([Note::Obstacle(Obstacle::AppliedAny), Note::Suspect(set.cycle.clone())]);
        }
        (_, Some(set)) => {
            learned.push(Note::DivergesForAny(set.clone()));
            if !run.observations.applied_any {
                finding = witness::for_every_argument(question, set);
            }
        }
        (Err(Halt::NeedsInput), _) => {}
        (Err(_), None) => learned.push(Note::OutOfSteps),
    }
    learned.push(Note::Ran(run));
    Step::new(finding, learned)
}

/// A constant is equal to its value in every order of evaluation, and the value spares a run all that has made it.
fn ends_from_known_values(question: &Posed) -> bool {
    let mut machine = Machine::new(question.options.order);
    if question.any_arguments() > 0 || !helpers_of(question).is_ok_and(|known| known.link_values(&mut machine.program))
    {
        return false;
    }
    let ends = witness::run(&mut machine, question.subject, &mut long_budget(question)).is_ok();
    ends && question.has_all_inputs && machine.observations.handed_at.is_none()
}
