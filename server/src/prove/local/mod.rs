//! The answers that follow from a question's own text and the lemmas of what it uses.
//!
//! They come first for every question. The other methods read all that a question uses, so n definitions that each
//! use the one before would cost n², and the last would get another answer than the first for lack of steps.

mod aliases;
mod constants;
mod doubts;
mod loops;
mod proofs;
mod sets;

use std::sync::Arc;

use super::attempt::arrivals_in;
use super::question::Posed;
use super::{Cancelled, Outcome, Question, budgets};

type Answered = Result<Option<Outcome>, Cancelled>;

/// `unposed` has the inputs that the question's text gives, and no others.
pub(super) fn answer(question: &Question, unposed: &Posed) -> Answered {
    if let Some(outcome) = proofs::by_first_order_proof(unposed) {
        return Ok(Some(outcome));
    }
    if unposed.lemmas.is_typed() {
        return Ok(proofs::by_type(unposed).map(|outcome| with_arrivals(unposed, outcome)));
    }
    if !unposed.lemmas.has_an_open_helper && unposed.subject.group().definitions().len() == 1 {
        return Ok(None);
    }
    if let Some(outcome) = aliases::as_its_meaning(unposed)? {
        return Ok(Some(outcome));
    }
    for method in [loops::by_having_no_value, constants::by_value, sets::by_signatures] {
        if let Some(outcome) = method(question, unposed)? {
            return Ok(Some(with_arrivals(unposed, outcome)));
        }
    }
    Ok(None)
}

/// No verdict needs them, so they are left out if they take more than a few steps.
fn with_arrivals(unposed: &Posed, outcome: Outcome) -> Outcome {
    if !unposed.store.wants_details() || !outcome.arrivals.is_empty() {
        return outcome;
    }
    let added = outcome.inputs.len() - unposed.inputs.len();
    let steps = budgets::ARRIVALS.for_terms(unposed.subject.body().terms.len());
    let flow = unposed.with_any_arguments(added).flow(unposed.laziness(), 0, &mut unposed.steps(steps));
    Outcome { arrivals: flow.map_or_else(|_| Arc::default(), |flow| arrivals_in(&flow)), ..outcome }
}
