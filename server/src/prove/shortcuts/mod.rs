//! Answers for a definition at the top of a long chain, from what is known of the link below it.
//!
//! The methods analyse a question with all that it uses, so n definitions that each use the one before would cost n².
//! A shortcut looks at one definition. Where none applies, the methods are tried as usual.

mod endless;
mod lemmas;
mod sets;

use super::facts::facts_of;
use super::question::Posed;
use super::{
    Cancelled, Divergence, DivergenceProof, Finding, InNormalOrder, MOST_ANY_ARGUMENTS, Outcome, Question,
    QuestionKind, Termination, budgets, by_methods, laziness,
};
use crate::symbolic::has_recursion;
use crate::term::{Definition, Domain, Laziness, Order};
use endless::Endless;
pub(crate) use lemmas::Lemmas;
use lemmas::{Lemma, endless_of, lemma_of};
use sets::by_sets;

/// `unposed` has the inputs that the question's text gives, and no others.
pub(super) fn answer(question: &Question, unposed: &Posed) -> Result<Option<Outcome>, Cancelled> {
    if unposed.facts.is_typed() {
        return Ok(by_type(unposed, Termination::SimpleTypes));
    }
    match lemma_of(unposed, unposed.subject, unposed.laziness())? {
        Some(Lemma::Endless(endless)) => by_having_no_value(question, unposed, &endless),
        Some(Lemma::Value(value)) if question.kind == QuestionKind::Check => by_value_of_a_check(unposed, value),
        Some(Lemma::Value(value)) => by_value(question, unposed, &value),
        None => Ok(by_sets(unposed, unposed.subject)),
    }
}

/// The type says how many arguments it takes.
fn by_type(unposed: &Posed, method: Termination) -> Option<Outcome> {
    // It takes a search to find out.
    if unposed.facts.may_be_stuck_though_typed {
        return None;
    }
    let written = unposed.subject.body().parameters().len();
    let arguments = match unposed.kind {
        QuestionKind::Check => 0,
        QuestionKind::Definition | QuestionKind::Completed => {
            unposed.facts.arguments_in_type(unposed.subject, MOST_ANY_ARGUMENTS).max(written)
        }
    };
    let proof = Finding::Terminates(method);
    let simple_type = if unposed.store.wants_details() { unposed.facts.shown_type(unposed.subject) } else { None };
    Some(Outcome { simple_type, ..unposed.with_any_arguments(arguments).plain_outcome(true, proof) })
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
        divergence.in_normal_order = Some(match endless_of(&posed, Laziness::Always)? {
            Some(_) => InNormalOrder::Diverges,
            None => laziness::in_normal_order(question, &posed, &divergence)?,
        });
    }
    Ok(Some(posed.plain_outcome(false, Finding::Diverges(divergence.into()))))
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
fn by_value(question: &Question, unposed: &Posed, value: &Definition) -> Result<Option<Outcome>, Cancelled> {
    let facts = facts_of(value, unposed.options, unposed.store, unposed.cancelled)?;
    // Data has a type. Any other function may loop, and the methods would find its loop in a text that nobody wrote.
    if facts.is_typed() {
        return Ok(by_type(&Posed { subject: value, facts: &facts, ..unposed.clone() }, Termination::TypedValue));
    }
    match endless_of(unposed, unposed.laziness())? {
        Some(endless) => by_having_no_value(question, unposed, &endless),
        // The value of `Z (λself n. …)` hides its recursion, and could pass on inputs that never reach it.
        None if has_recursion(unposed.subject) => Ok(by_sets(unposed, unposed.subject)),
        None => Ok(by_sets(unposed, value)),
    }
}

/// In normal order its value must have a normal form too.
fn by_value_of_a_check(unposed: &Posed, value: Definition) -> Result<Option<Outcome>, Cancelled> {
    let about_value = Question { definition: value, kind: QuestionKind::Check };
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
