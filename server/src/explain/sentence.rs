//! The sentence that gives a verdict. Each verdict has a file for its reason.

use super::divergence::{divergence_reason, never_finishes};
use super::doubt::{doubt_reason, the_loop};
use super::judgement::{Judgement, Verdict};
use super::markup::clipped;
use super::naming::{Naming, QUESTION_WIDTH, excerpt, title};
use super::sets::Length;
use super::stuck::stuck_summary;
use super::termination::reason;
use super::verdicts::{fitting_question, question};
use crate::prove::{Dependence, Finding, Input, MOST_ANY_ARGUMENTS, Outcome, Termination};
use crate::resolve::EntityId;
use crate::term::{Order, Term};
use crate::workspace::{Answer, Snapshot};

pub(crate) const CALLS_NOTHING: &str = " on arguments that call nothing when applied";
const LEAVES_A_FUNCTION: &str = " These inputs are too few: they leave a function, whose body never runs.";

/// Starts with the name of `id`, or with the question if that says more.
pub(crate) fn headline(snapshot: &Snapshot, id: EntityId, judgement: Judgement) -> String {
    let (naming, name) = (Naming { snapshot, subject: judgement.decider }, title(snapshot.entity(id)));
    let outcome = match judgement.answer {
        None if let Some(asked) = snapshot.resolution.awaited_by(id) => {
            return format!("`{name}` is unchecked: it uses `{asked}`, which a submission is asked to define.");
        }
        None if snapshot.entity(id).is_at_fault() => return format!("`{name}` is unchecked: it has an error."),
        None => return format!("`{name}` is unchecked: something that it uses has an error."),
        Some(Answer::Failed(cause)) => return format!("`{name}` is unknown: the analysis failed ({cause})."),
        Some(Answer::Outcome(outcome)) => outcome,
    };
    let manner = match snapshot.options.order {
        Order::ByValue => "",
        Order::ByName => " by name",
        Order::Normal => " in normal order",
    };
    match &outcome.finding {
        Finding::Terminates(_) if let Some(stuck) = outcome.stuck.as_ref().filter(|_| judgement.is_stuck(snapshot)) => {
            match stuck.is_on_every_input {
                true => format!(
                    "`{name}` is stuck{manner}{}: no input gives a value.",
                    inputs(snapshot, id, judgement, outcome)
                ),
                false => stuck_summary(naming, stuck) + ".",
            }
        }
        &Finding::Terminates(method @ (Termination::SimpleTypes | Termination::TypedValue))
            if !snapshot.entity(judgement.decider).is_check() =>
        {
            format!(
                "`{name}` terminates{manner} on all simply typed arguments of its type: {}.",
                reason(naming, id, method, outcome)
            )
        }
        &Finding::Terminates(method) => format!(
            "`{name}` terminates{manner}{}: {}.{}",
            inputs(snapshot, id, judgement, outcome),
            reason(naming, id, method, outcome),
            if snapshot.is_short_check(judgement.decider) { LEAVES_A_FUNCTION } else { "" }
        ),
        &Finding::Depends(Dependence::HandsOver(site)) => {
            let call = if naming.owner(site).is_some() { format!("`{}`", naming.code(site)) } else { "it".into() };
            // The paper's rules have no `depends`.
            if judgement.verdict == Verdict::Unknown {
                return format!("`{name}` is unknown: {call} hands a function to an argument, which may call it.");
            }
            format!(
                "`{name}` depends on its arguments: {call} hands one of them a function, and it ends if that function is never called."
            )
        }
        Finding::Depends(Dependence::Fixpoint) => format!(
            "`{name}` is a fixpoint combinator: it makes recursive functions, and whether one of them ends depends on that function."
        ),
        Finding::Depends(Dependence::EndlessData) => format!(
            "`{name}` is endless data: it has no last cell, so its users decide. One that takes a finite part can terminate."
        ),
        Finding::Depends(Dependence::OpenEnded) => format!(
            "`{name}` depends on its arguments: its loop goes on until a function that it is given says stop, and some functions never do."
        ),
        Finding::Unknown(doubt) => {
            format!(
                "`{name}` may not terminate{manner} (unknown): {}.",
                doubt_reason(naming, doubt, &the_loop(naming, doubt))
            )
        }
        Finding::Diverges(divergence) => format!(
            "`{name}` diverges{manner}: {}, because {}.",
            never_finishes(naming, divergence),
            divergence_reason(naming, outcome, divergence, "a call")
        ),
    }
}

fn inputs(snapshot: &Snapshot, id: EntityId, judgement: Judgement, outcome: &Outcome) -> String {
    let is_declared = judgement.decider != id || snapshot.completed_check(judgement.decider).is_some();
    if is_declared && let Some(sets) = declared_sets(snapshot, judgement, outcome) {
        return format!(" for all {}", clipped(&sets.join(", "), QUESTION_WIDTH));
    }
    if outcome.inputs.contains(&Input::Inferred) {
        return format!(" in every case of `{}`", fitting_question(snapshot, judgement, Length::Whole, QUESTION_WIDTH));
    }
    if is_declared {
        return format!(
            " in every case of `{}`",
            clipped(&question(snapshot, judgement, Length::Whole), 2 * QUESTION_WIDTH)
        );
    }
    let was_run = matches!(outcome.finding, Finding::Terminates(Termination::Evaluation));
    let covered = match (snapshot.options.order, outcome.applies_any) {
        _ if outcome.any_arguments() == 0 => "",
        (Order::Normal, true) if was_run => " when its arguments are free variables",
        (Order::ByValue | Order::ByName | Order::Normal, true) => CALLS_NOTHING,
        (Order::ByValue, false) => " for all arguments",
        (Order::ByName, false) => " for all arguments that have a value",
        (Order::Normal, false) => " for all arguments that have a normal form",
    };
    // What is left after that many may be a function still.
    if outcome.any_arguments() >= MOST_ANY_ARGUMENTS {
        return format!("{covered}, as far as the first {}", outcome.any_arguments());
    }
    covered.into()
}

/// The arguments of the deciding check, if it has them all and each is the name of a set.
fn declared_sets(snapshot: &Snapshot, judgement: Judgement, outcome: &Outcome) -> Option<Vec<String>> {
    let check = snapshot.entity(snapshot.completed_check(judgement.decider).unwrap_or(judgement.decider));
    let mut sets = Vec::new();
    for input in &outcome.inputs {
        let Input::Declared(argument) = *input else { return None };
        let (Term::Input(_) | Term::Nonterminal { .. }) = check.lowered.body[argument] else { return None };
        sets.push(excerpt(check, check.lowered.span(argument)));
    }
    Some(sets).filter(|sets| !sets.is_empty())
}
