//! Follows the flow of values to some depth: every loop descends, or no value can come out.

use std::rc::Rc;

use super::witness;
use crate::budget::Budget;
use crate::flow::Flow;
use crate::prove::attempt::{Attempt, awaited_arguments, gives_normal_forms, has_no_value};
use crate::prove::notes::{Note, Notes, Step};
use crate::prove::question::Posed;
use crate::prove::run::pending_calls;
use crate::prove::{Finding, Members, Obstacle, RecurrentSet, Termination};
use crate::term::{Laziness, Order};

/// In the question's own order of evaluation.
pub(in crate::prove) fn at_depth<const DEPTH: u8>(question: &Posed, notes: &Notes, budget: &mut Budget) -> Step {
    if DEPTH > 0 && is_depth_of_no_use(question, notes) {
        return Step::NoProgress;
    }
    let flow = match DEPTH {
        0 => notes.flow.clone(),
        _ => question.flow(question.laziness(), DEPTH, budget).map(Rc::new),
    };
    let Ok(flow) = flow else { return Step::OutOfSteps };
    let attempt = Attempt::new(flow, budget);
    if attempt.descends() { accept(question, notes, attempt, DEPTH) } else { refute(question, notes, attempt, DEPTH) }
}

/// With every argument evaluated early.
pub(in crate::prove) fn eager<const DEPTH: u8>(question: &Posed, notes: &Notes, budget: &mut Budget) -> Step {
    evaluating_early(question, notes, Laziness::Never, DEPTH, budget)
}

/// With the arguments that seem harmless evaluated early.
pub(in crate::prove) fn half_eager<const DEPTH: u8>(question: &Posed, notes: &Notes, budget: &mut Budget) -> Step {
    evaluating_early(question, notes, Laziness::WhereItMayLoop, DEPTH, budget)
}

/// What terminates with some arguments evaluated early, and is never stuck, terminates by name too.
fn evaluating_early(question: &Posed, notes: &Notes, laziness: Laziness, depth: u8, budget: &mut Budget) -> Step {
    if depth > 0 && is_depth_of_no_use(question, notes) {
        return Step::NoProgress;
    }
    let Ok(flow) = question.flow(laziness, depth, budget) else { return Step::NoProgress };
    if !flow.effects.stuck.is_empty() || has_no_value(&flow) {
        return Step::NoProgress;
    }
    let attempt = Attempt::new(flow.into(), budget);
    if attempt.descends() { accept(question, notes, attempt, depth) } else { Step::NoProgress }
}

/// Whether it is known already what the question does with `Any`.
fn is_depth_of_no_use(question: &Posed, notes: &Notes) -> bool {
    let is_run_exact = match question.options.order {
        Order::ByValue => notes.run.result.is_ok(),
        // Evaluating early may show that what `Any` is handed is harmless.
        Order::ByName | Order::Normal => false,
    };
    notes.diverges_for_any.is_some() || is_run_exact
}

/// What follows from an attempt in which every loop descends.
fn accept(question: &Posed, notes: &Notes, attempt: Attempt, depth: u8) -> Step {
    let flow: &Flow = &attempt.flow;
    if !question.has_all_inputs && awaited_arguments(flow) > 0 {
        return Step::NoProgress;
    }
    match question.options.order {
        Order::Normal if !gives_normal_forms(flow) => return short_of_normal_form(attempt),
        Order::ByValue | Order::ByName | Order::Normal => {}
    }
    match flow.effects.handed_at.map(|node| flow.program.site(node)) {
        None => Step::Settled(Finding::Terminates(Termination::SizeChange { depth }), vec![Note::Descends(attempt)]),
        Some(site) => Step::Learned(vec![Note::HandsOver(notes.hands_over.unwrap_or(site)), Note::Descends(attempt)]),
    }
}

/// For an attempt that proves termination by name, and no more.
pub(super) fn short_of_normal_form(attempt: Attempt) -> Step {
    Step::Learned(vec![Note::Obstacle(Obstacle::PartsOfResult), Note::Descends(attempt)])
}

/// What follows from an attempt in which some loop is not known to descend.
fn refute(question: &Posed, notes: &Notes, attempt: Attempt, depth: u8) -> Step {
    let mut learned = Vec::new();
    let mut finding = None;
    if attempt.decision.is_err() {
        learned.push(Note::OutOfSteps);
    }
    let never_returns = has_no_value(&attempt.flow);
    let cycle = if never_returns {
        let run = || pending_calls(question.subject, question.any_arguments(), question.options.order);
        attempt.cycle_never_left(question.subject, run)
    } else {
        attempt.guilty_cycle(question.subject, notes.suspect.as_ref())
    };
    if let Some(cycle) = cycle {
        let ways_with_any = attempt.flow.effects.ways_with_any();
        if never_returns && ways_with_any <= 1 {
            let set = RecurrentSet::new(Members::Flow, cycle.clone());
            // At depth 0 evaluation comes next, and a repeated call is the clearer explanation.
            if ways_with_any == 0 && (depth > 0 || notes.run.repeats.is_none()) {
                finding = witness::for_every_argument(question, &set);
            }
            learned.push(Note::DivergesForAny(set));
        }
        learned.push(Note::Suspect(cycle));
    }
    learned.push(Note::Explored(attempt));
    Step::new(finding, learned)
}
