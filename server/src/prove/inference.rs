//! When a definition is asked about inferred inputs and not about `Any`, and which of the two answers stands.

use super::budgets::SECOND_SEARCH_DIVISOR;
use super::inferred::inferred;
use super::notes::Notes;
use super::question::Posed;
use super::{Dependence, Doubt, Finding, Inputs, NotFound, Obstacle, Outcome, QuestionKind, answer};
use crate::symbolic;
use crate::term::{Order, Rules};

/// Whether the question about `Any` may say too little. It says enough if it is typed, or if running it settles it.
pub(super) fn may_be_needed(question: &Posed, notes: &Notes) -> bool {
    let is_allowed = match (question.options.inputs, question.options.rules) {
        (Inputs::Inferred, Rules::All) => question.kind != QuestionKind::Check,
        (Inputs::Any, _) | (_, Rules::Paper) => false,
    };
    let loops_regardless = notes.run.repeats.is_some() && !notes.run.observations.applied_any;
    is_allowed && question.any_arguments() > 0 && !question.lemmas.is_typed() && !notes.run.ends() && !loops_regardless
}

pub(super) fn answer_with_inference(question: &Posed, notes: Notes) -> Outcome {
    if notes.may_apply_any() {
        return match inferred(question, &notes) {
            Ok(outcome) if is_proof_on_trust(&outcome) => {
                let about_any = answer(question, notes);
                if matches!(about_any.finding, Finding::Depends(_)) { about_any } else { outcome }
            }
            Ok(outcome) if !matches!(outcome.finding, Finding::Unknown(_)) => outcome,
            Ok(open) => less_alarming(question, open, notes),
            Err(cause) => {
                let hands_over = notes.run.has_value && notes.run.observations.handed_at.is_some();
                without_sets(question, answer(question, notes), cause, hands_over)
            }
        };
    }
    // No argument is applied, so `Any` is the widest question. Arithmetic and normal forms of data are beyond its methods.
    let start = notes.at_the_start();
    let about_any = answer(question, notes);
    match about_any.finding {
        Finding::Unknown(_) => match inferred(question, &start) {
            Ok(outcome) if is_proof(&outcome) => outcome,
            Ok(open) => with_the_loop_of(open, about_any),
            Err(_) => about_any,
        },
        _ => about_any,
    }
}

/// Both questions are open. The symbolic engine has seen through more loops, such as one that counts up to a bound.
fn with_the_loop_of(open: Outcome, mut about_any: Outcome) -> Outcome {
    if let (Finding::Unknown(sharper), Finding::Unknown(doubt)) = (open.finding, &mut about_any.finding)
        && [&sharper, &*doubt].iter().all(|doubt| doubt.cycle.is_some() && doubt.obstacle.is_none())
    {
        doubt.cycle = sharper.cycle;
        about_any.loops = open.loops;
    }
    about_any
}

fn is_proof(outcome: &Outcome) -> bool {
    matches!(outcome.finding, Finding::Terminates(_) | Finding::Diverges(_))
}

/// `give f = f (λx. Ω)` ends for each `f` that leaves its argument alone, which says no more than `depends` does.
fn is_proof_on_trust(outcome: &Outcome) -> bool {
    matches!(outcome.finding, Finding::Terminates(_))
        && outcome.loops.is_empty()
        && outcome.inferred.as_ref().is_some_and(|inputs| inputs.trusts_a_function)
}

/// The inferred question is open. That is a warning only where the question about `Any` would be reported too.
fn less_alarming(question: &Posed, mut open: Outcome, notes: Notes) -> Outcome {
    // In normal order no loop has a normal form under an applied `Any`, so that question says nothing.
    let mut is_reported = false;
    if question.options.order != Order::Normal {
        let about_any = answer(&Posed { divisor: SECOND_SEARCH_DIVISOR, ..question.clone() }, notes);
        match &about_any.finding {
            Finding::Diverges(divergence) if divergence.for_every_argument => return about_any,
            Finding::Terminates(_) | Finding::Depends(_) => {}
            Finding::Unknown(_) | Finding::Diverges(_) => is_reported = true,
        }
    }
    if let Finding::Unknown(doubt) = &mut open.finding {
        doubt.is_guess |= !is_reported;
    }
    open
}

/// A function whose inputs were not found gets no error for a sample that it was not written for, and no silence either.
///
/// If it `hands_over` a term to `Any`, that stays in the normal form, where a real argument might have dropped it.
fn without_sets(question: &Posed, mut about_any: Outcome, cause: Option<NotFound>, hands_over: bool) -> Outcome {
    let is_normal_order = question.options.order == Order::Normal;
    let has_recursion = symbolic::has_recursion(question.subject);
    let cycle = match &about_any.finding {
        Finding::Unknown(doubt) if is_normal_order => doubt.cycle.clone(),
        Finding::Diverges(divergence) if divergence.may_be_misuse && (is_normal_order || has_recursion) => {
            Some(divergence.set.cycle.clone())
        }
        Finding::Diverges(divergence) if is_normal_order && hands_over && divergence.witness.mentions_any() => {
            Some(divergence.set.cycle.clone())
        }
        Finding::Depends(Dependence::HandsOver(_)) if has_recursion && cause.is_some() => None,
        _ => return about_any,
    };
    let obstacle = Some(cause.map_or(Obstacle::AppliedAny, Obstacle::NoSets));
    about_any.finding = Finding::Unknown(Doubt { cycle, out_of_budget: false, obstacle, is_guess: true }.into());
    about_any
}
