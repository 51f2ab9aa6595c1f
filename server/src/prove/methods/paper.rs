//! The published method: the rules as printed, the closure, and the size-change condition.

use super::size_change::short_of_normal_form;
use crate::budget::{Budget, Exhausted};
use crate::flow::Flow;
use crate::prove::attempt::{Attempt, awaited_arguments, gives_normal_forms};
use crate::prove::notes::{Note, Notes, Step};
use crate::prove::question::Posed;
use crate::prove::{Finding, Options, Termination};
use crate::term::{Definition, NodeId, Order, Program, Rules};

/// Also returns the root of the definition itself.
pub(in crate::prove) fn paper_flow(
    definition: &Definition,
    any_arguments: usize,
    options: &Options,
    budget: &mut Budget,
) -> Result<(Flow, NodeId), Exhausted> {
    let mut program = Program::as_in_paper(options.order.into());
    let function = program.link(definition, budget)?;
    program.link_everything(budget)?;
    let root = program.applied_to_any(function, any_arguments);
    Ok((Flow::analyse(program, &[root], 0, budget)?, function))
}

pub(in crate::prove) fn as_published(question: &Posed, notes: &Notes, budget: &mut Budget) -> Step {
    let Ok((mut flow, _)) = paper_flow(question.subject, question.any_arguments(), question.options, budget) else {
        return Step::OutOfSteps;
    };
    flow.forget_unreachable();
    let attempt = Attempt::new(flow.into(), budget);
    if !attempt.descends() {
        let doubt = attempt.guilty_cycle(question.subject, None).map_or(Note::OutOfSteps, Note::Suspect);
        return Step::Learned(vec![doubt, Note::Explored(attempt)]);
    }
    // Posing ran out of steps, so the result may be a function that nothing has applied.
    if !question.has_all_inputs && awaited_arguments(&attempt.flow) > 0 {
        return Step::OutOfSteps;
    }
    if !is_value_enough(&attempt.flow, question.options.order) {
        return short_of_normal_form(attempt);
    }
    let may_hand = notes.run.result.is_err() || notes.run.observations.handed_at.is_some();
    match attempt.flow.effects.handed_at {
        Some(node) if may_hand => {
            Step::Learned(vec![Note::HandsOver(attempt.flow.program.site(node)), Note::Descends(attempt)])
        }
        _ => Step::Settled(Finding::Terminates(Termination::SizeChange { depth: 0 }), vec![Note::Descends(attempt)]),
    }
}

/// A definition with input sets and no parameter, such as `main = power C C`, is a program of the paper's section 8.
/// Where the `Any`s that its value was applied to would leave it undecided, it is asked about without them.
pub(in crate::prove) fn is_a_whole_program(question: &Posed, finding: &Finding) -> bool {
    question.options.rules == Rules::Paper
        && matches!(finding, Finding::Depends(_))
        && question.any_arguments() > 0
        && question.subject.has_inputs()
        && question.subject.body().parameters().is_empty()
}

/// The published rules are about reaching a value, which may be less than the order asks for.
fn is_value_enough(flow: &Flow, order: Order) -> bool {
    match order {
        Order::ByValue | Order::ByName => true,
        Order::Normal => gives_normal_forms(flow),
    }
}
