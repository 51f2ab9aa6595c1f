//! When a definition is asked about inferred inputs and not about `Any`, and which of the two answers stands.

use std::sync::Arc;

use super::attempt::arrivals_in;
use super::evidence::{doubtful_cycle, loops_of};
use super::methods::symbolic::{context, from_fit, is_endless_data};
use super::notes::Notes;
use super::open_ended::is_open_ended;
use super::question::Posed;
use super::schedule::{INFERRED, follow};
use super::{Dependence, Doubt, Finding, Inputs, Obstacle, Outcome, QuestionKind, answer};
use crate::symbolic::{self, DataSet, Fit, InferredInputs, InferredSet};
use crate::term::{Order, Rules};

/// Whether the question about `Any` may say too little. It says enough if it is typed, or if running it settles it.
pub(super) fn may_be_needed(question: &Posed, notes: &Notes) -> bool {
    let is_allowed = match (question.options.inputs, question.options.rules) {
        (Inputs::Inferred, Rules::All) => question.kind != QuestionKind::Check,
        (Inputs::Any, _) | (_, Rules::Paper) => false,
    };
    let observed = notes.run.observations;
    let ends = notes.run.result.is_ok() && observed.handed_at.is_none();
    let loops_regardless = notes.run.repeats.is_some() && !observed.applied_any;
    is_allowed && question.any_arguments() > 0 && !question.facts.is_typed() && !ends && !loops_regardless
}

pub(super) fn answer_with_inference(question: &Posed, notes: Notes) -> Outcome {
    if notes.may_apply_any() {
        return match inferred(question, &notes) {
            Some(outcome) if is_proof_on_trust(&outcome) => {
                let about_any = answer(question, notes);
                if matches!(about_any.finding, Finding::Depends(_)) { about_any } else { outcome }
            }
            Some(outcome) if !matches!(outcome.finding, Finding::Unknown(_)) => outcome,
            Some(open) => less_alarming(question, open, answer(question, notes)),
            None => {
                let hands_over = notes.run.has_value && notes.run.observations.handed_at.is_some();
                without_a_fit(question, answer(question, notes), hands_over)
            }
        };
    }
    // No argument is applied, so `Any` is the widest question. Arithmetic and normal forms of data are beyond its methods.
    let start = notes.at_the_start();
    let about_any = answer(question, notes);
    match about_any.finding {
        Finding::Unknown(_) => inferred(question, &start).filter(is_proof).unwrap_or(about_any),
        _ => about_any,
    }
}

fn is_proof(outcome: &Outcome) -> bool {
    matches!(outcome.finding, Finding::Terminates(_) | Finding::Diverges(_))
}

/// `give f = f (λx. Ω)` ends for each `f` that leaves its argument alone, which says no more than `depends` does.
pub(super) fn is_proof_on_trust(outcome: &Outcome) -> bool {
    matches!(outcome.finding, Finding::Terminates(_))
        && outcome.loops.is_empty()
        && outcome.inferred.as_ref().is_some_and(|inputs| inputs.trusts_a_function)
}

/// Whatever is applied to one argument can be taken for a tuple. That explains no loop that the definition merely runs into.
fn is_a_guess_at_tuples(fit: &Fit, inputs: &InferredInputs) -> bool {
    let is_opaque_tuple = |data: &DataSet| match &data.constructors[..] {
        [(_, fields)] => {
            fields.iter().all(|field| matches!(field, InferredSet::Any | InferredSet::Bool | InferredSet::Fun(..)))
        }
        _ => false,
    };
    fit.doubt.as_ref().is_some_and(|(entry, _)| !entry.is_empty())
        && !inputs.data.is_empty()
        && inputs.data.iter().all(is_opaque_tuple)
        && inputs.sets.iter().all(|set| matches!(set, InferredSet::Any | InferredSet::Data(_)))
}

/// `None` if no sets fit.
fn inferred(about_any: &Posed, notes: &Notes) -> Option<Outcome> {
    // Booleans would fit it, and say nothing.
    if symbolic::is_fixpoint_combinator(about_any.subject) {
        return None;
    }
    // So would the arms of the constructor that endless data is made with.
    if about_any.options.order != Order::ByValue && is_endless_data(about_any) {
        return None;
    }
    let context = context(about_any);
    let fit = symbolic::fit_definition(about_any.subject, context)?;
    if fit.lacks_arguments() {
        return None;
    }
    let inputs = fit.inputs(context.families, about_any.subject);
    if is_a_guess_at_tuples(&fit, &inputs) {
        return None;
    }
    let question = about_any.with_inferred(Arc::new(inputs));
    let mut notes = notes.at_the_start();
    let mut proved = notes.take_step(from_fit(fit.clone()));
    // On sets that fit only loosely, a loop may be the guess's fault.
    if proved.is_none() && fit.is_close {
        proved = follow(INFERRED, &question, &mut notes);
        // A check says that the definition is meant to end on every function that it declares.
        if let Some(Finding::Diverges(divergence)) = &proved
            && question.kind == QuestionKind::Definition
            && is_open_ended(&question, &fit, &divergence.witness)
        {
            proved = Some(Finding::Depends(Dependence::OpenEnded));
        }
    }
    Some(Outcome {
        loops: loops_of(&fit),
        arrivals: notes.flow.as_deref().map(arrivals_in).unwrap_or_default(),
        ..question.plain_outcome(false, proved.unwrap_or_else(|| doubt_about(&fit)))
    })
}

fn doubt_about(fit: &Fit) -> Finding {
    let cycle = doubtful_cycle(fit);
    Finding::Unknown(Box::new(Doubt { out_of_budget: cycle.is_none(), cycle, obstacle: None, is_guess: false }))
}

/// The inferred question is open. That is a warning only where the question about `Any` would be reported too.
fn less_alarming(question: &Posed, mut open: Outcome, about_any: Outcome) -> Outcome {
    let is_reported = match &about_any.finding {
        Finding::Diverges(divergence) if divergence.for_every_argument => return about_any,
        Finding::Terminates(_) | Finding::Depends(_) => false,
        Finding::Unknown(_) | Finding::Diverges(_) => match question.options.order {
            Order::ByValue | Order::ByName => true,
            // No loop has a normal form under an applied `Any`, so that says nothing.
            Order::Normal => false,
        },
    };
    if let Finding::Unknown(doubt) = &mut open.finding {
        doubt.is_guess = !is_reported;
    }
    open
}

/// In normal order, a function whose inputs were not found has done nothing to deserve a warning.
///
/// If it `hands_over` a term to `Any`, that stays in the normal form, where a real argument might have dropped it.
fn without_a_fit(question: &Posed, mut about_any: Outcome, hands_over: bool) -> Outcome {
    match (question.options.order, &mut about_any.finding) {
        (Order::Normal, Finding::Unknown(doubt)) => {
            doubt.is_guess = true;
            doubt.obstacle = Some(Obstacle::AppliedAny);
        }
        (Order::Normal, Finding::Diverges(divergence))
            if divergence.may_be_misuse || (hands_over && divergence.witness.mentions_any()) =>
        {
            let cycle = Some(divergence.cycle.clone());
            let doubt = Doubt { cycle, out_of_budget: false, obstacle: Some(Obstacle::AppliedAny), is_guess: true };
            about_any.finding = Finding::Unknown(doubt.into());
        }
        _ => {}
    }
    about_any
}
