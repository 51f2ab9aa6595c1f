//! Answers for a definition at the top of a long chain, from what is known of the link below it.
//!
//! The methods analyse a question with all that it uses, so n definitions that each use the one before would cost n².
//! A shortcut looks at one definition. Where none applies, the methods are tried as usual, so no verdict is lost.

mod endless;
mod lemmas;

use std::sync::Arc;

use super::facts::facts_of;
use super::question::Posed;
use super::{
    Cancelled, Divergence, DivergenceProof, Finding, InNormalOrder, MOST_ANY_ARGUMENTS, Outcome, Question,
    QuestionKind, Termination, budgets, by_methods, laziness,
};
use crate::term::{Definition, Domain, Laziness, Order};
use endless::Endless;
pub(crate) use lemmas::Lemmas;
use lemmas::{Lemma, lemma_of};

/// `unposed` has the inputs that the question's text gives, and no others.
pub(super) fn answer(question: &Question, unposed: &Posed) -> Result<Option<Outcome>, Cancelled> {
    if unposed.facts.is_typed() {
        return Ok(by_type(unposed));
    }
    match lemma_of(unposed, unposed.laziness())? {
        Some(Lemma::Endless(endless)) => by_having_no_value(question, unposed, &endless),
        Some(Lemma::Value(value)) => by_value(question, unposed, value),
        None => Ok(None),
    }
}

fn plain_outcome(question: &Posed, applies_any: bool, finding: Finding) -> Outcome {
    Outcome {
        inputs: question.inputs.as_slice().into(),
        inferred: None,
        applies_any,
        finding,
        loops: Arc::default(),
        simple_type: None,
        stuck: None,
        arrivals: Arc::default(),
        families: None,
    }
}

/// The type says how many arguments it takes.
fn by_type(unposed: &Posed) -> Option<Outcome> {
    // It takes a search to find out.
    if unposed.facts.may_be_stuck_though_typed {
        return None;
    }
    let written = unposed.subject.body().parameters().len();
    let arguments = match unposed.kind {
        QuestionKind::Check => 0,
        QuestionKind::Definition | QuestionKind::Completed => {
            unposed.facts.arguments_in_type(unposed.subject).min(MOST_ANY_ARGUMENTS).max(written)
        }
    };
    let proof = Finding::Terminates(Termination::SimpleTypes);
    let simple_type = if unposed.store.wants_details() { unposed.facts.shown_type(unposed.subject) } else { None };
    Some(Outcome { simple_type, ..plain_outcome(&unposed.with_any_arguments(arguments), true, proof) })
}

fn by_having_no_value(question: &Question, unposed: &Posed, endless: &Endless) -> Result<Option<Outcome>, Cancelled> {
    // A check that is a λ is not applied.
    if unposed.kind != QuestionKind::Definition && !endless.domains.is_empty() {
        return Ok(None);
    }
    // The methods can tell better which loop to blame. With delayed arguments nearly every loop is a suspect here.
    if endless.has_second_suspect && unposed.options.order == Order::ByValue {
        return Ok(None);
    }
    let posed = unposed.with_any_arguments(endless.domains.len());
    let Some(mut divergence) = divergence(&posed, endless) else { return Ok(None) };
    if posed.options.order == Order::ByValue {
        divergence.in_normal_order = Some(match lemma_of(&posed, Laziness::Always)? {
            Some(Lemma::Endless(_)) => InNormalOrder::Diverges,
            Some(Lemma::Value(_)) | None => laziness::in_normal_order(question, &posed, &divergence)?,
        });
    }
    Ok(Some(plain_outcome(&posed, false, Finding::Diverges(divergence.into()))))
}

fn divergence(question: &Posed, endless: &Endless) -> Option<Divergence> {
    let budget = &mut question.budget(budgets::WITNESS_WITH_ANY);
    let instances = question.instances(budget).ok()?;
    let witness = if endless.inspects_any || endless.domains.iter().any(|&domain| domain != Domain::Anything) {
        let is_one: Vec<bool> = endless.domains.iter().map(|&domain| domain == Domain::Positive).collect();
        instances.on_zeros_and_ones(&is_one, budget).ok()?
    } else {
        instances.keeping_any(budget).ok()?
    };
    let for_every_argument = witness.mentions_any();
    Some(Divergence { for_every_argument, ..Divergence::new(DivergenceProof::NoValue, witness, endless.cycle.clone()) })
}

/// Asks the same question of the constant's value.
fn by_value(question: &Question, unposed: &Posed, value: Definition) -> Result<Option<Outcome>, Cancelled> {
    // Data has a type. Any other function may loop, and its inputs are better inferred from the constant's own text.
    if question.kind != QuestionKind::Check
        && !facts_of(&value, unposed.options, unposed.store, unposed.cancelled)?.is_typed()
    {
        return Ok(None);
    }
    let about_value = Question { definition: value, kind: question.kind };
    let mut outcome = by_methods(&about_value, unposed.options, unposed.facts, unposed.store, unposed.cancelled)?;
    // A witness would have to name the constant, and a doubt may be the value's alone.
    if outcome.stuck.is_some() || matches!(outcome.finding, Finding::Diverges(_) | Finding::Unknown(_)) {
        return Ok(None);
    }
    if outcome.inputs.is_empty() && outcome.loops.is_empty() && matches!(outcome.finding, Finding::Terminates(_)) {
        outcome.finding = Finding::Terminates(Termination::Evaluation);
    }
    Ok(Some(outcome))
}
