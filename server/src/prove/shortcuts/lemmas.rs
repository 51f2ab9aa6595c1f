//! What is known of a definition that lets its users do without its text.

use std::sync::Arc;

use super::endless::{self, Endless};
use crate::budget::Budget;
use crate::prove::bottom_up::{Known, bottom_up};
use crate::prove::facts::facts_of;
use crate::prove::question::Posed;
use crate::prove::{Cancelled, budgets};
use crate::term::{Definition, Fingerprint, Laziness, Machine, Order, Program, StandIn};

/// Each member is looked at with the whole group, so a large group would cost too much.
const MOST_MEMBERS: usize = 4;
/// A group passes on this many lemmas of what it uses, for users that reach those through it.
const MOST_INHERITED: usize = 8;

#[derive(Clone)]
pub(super) enum Lemma {
    /// What a constant evaluates to, by value.
    Value(Definition),
    Endless(Arc<Endless>),
}

/// Each with the fingerprint of the definition that it is about.
pub(super) type Helpers = Vec<(Fingerprint, Lemma)>;

/// Those of the members of one group, and then some of what it uses.
pub(crate) struct Lemmas(Box<[(Fingerprint, Lemma)]>);

/// That the subject of the question has no value on some arguments. A constant is taken for the function that it gives.
pub(super) fn endless_of(question: &Posed, laziness: Laziness) -> Result<Option<Arc<Endless>>, Cancelled> {
    let value = match lemma_of(question, question.subject, laziness)? {
        Some(Lemma::Endless(endless)) => return Ok(Some(endless)),
        Some(Lemma::Value(value)) => value,
        None => return Ok(None),
    };
    let Some(Lemma::Endless(endless)) = lemma_of(question, &value, laziness)? else { return Ok(None) };
    let way_in = question.subject.body().root().map(|root| question.subject.site(root));
    Ok(Some(Arc::new(Endless { cycle: endless.cycle.entered_by(way_in.into_iter()), ..(*endless).clone() })))
}

/// Of `question`, only the budget and the store are used.
pub(super) fn lemma_of(
    question: &Posed,
    definition: &Definition,
    laziness: Laziness,
) -> Result<Option<Lemma>, Cancelled> {
    let slot_of = |group| question.store.lemma_slot(group, laziness);
    let work_out = |member: &Definition, known: &Known<Lemmas>| work_out(member, known, laziness, question);
    let lemmas = bottom_up(definition, slot_of, work_out, question.cancelled)?;
    Ok(lemmas.0.iter().find(|(about, _)| *about == definition.fingerprint()).map(|(_, lemma)| lemma.clone()))
}

fn work_out(definition: &Definition, known: &Known<Lemmas>, laziness: Laziness, question: &Posed) -> Lemmas {
    let group = definition.group();
    let mut helpers = Helpers::new();
    // An input set inside a helper stands for one member at a time, which a stand-in would not keep apart.
    for used in group.dependencies() {
        let passed_on = known[&used.group().fingerprint()].0.iter();
        helpers.extend(passed_on.filter(|(about, _)| !used.has_inputs() || !used.group().contains(*about)).cloned());
    }
    let mut lemmas = Helpers::new();
    if group.definitions().len() <= MOST_MEMBERS {
        for member in group.definitions() {
            lemmas.extend(find_lemma(&member, &helpers, laziness, question).map(|lemma| (member.fingerprint(), lemma)));
        }
    }
    // No user gets past the stand-in of a loop.
    let endless = lemmas.iter().filter(|(_, lemma)| matches!(lemma, Lemma::Endless(_))).count();
    let is_opaque = endless == group.definitions().len() && !definition.has_inputs();
    let room = lemmas.len() + if is_opaque { 0 } else { MOST_INHERITED };
    for (helper, lemma) in helpers {
        if lemmas.len() < room && lemmas.iter().all(|&(other, _)| other != helper) {
            lemmas.push((helper, lemma));
        }
    }
    Lemmas(lemmas.as_slice().into())
}

fn find_lemma(member: &Definition, helpers: &Helpers, laziness: Laziness, question: &Posed) -> Option<Lemma> {
    member.body().root()?;
    let facts = facts_of(member, question.options, question.store, question.cancelled).ok()?;
    let budget = |steps: budgets::Steps| {
        Budget::cancellable(question.options.scaled(steps.for_terms(member.group().term_count())), question.cancelled)
    };
    let is_known_to_end = facts.is_typed() || facts.proof.is_some();
    if !is_known_to_end && let Some(endless) = endless::find(member, helpers, laziness, || budget(budgets::ENDLESS)) {
        return Some(Lemma::Endless(endless.into()));
    }
    if member.has_inputs() || !member.body().parameters().is_empty() {
        return None;
    }
    let mut machine = Machine::new(Order::ByValue);
    use_values(&mut machine.program, helpers);
    let steps = &mut budget(budgets::LONG_RUN);
    let root = machine.program.link(member, steps).ok()?;
    let value = machine.evaluate(root, steps, &mut |_| {}).ok()?;
    machine.as_definition(value, root, &mut budget(budgets::VALUE)).map(Lemma::Value)
}

pub(super) fn use_values(program: &mut Program, helpers: &Helpers) {
    for (helper, lemma) in helpers {
        if let Lemma::Value(value) = lemma {
            program.stand_in(*helper, StandIn::Value(value.clone()));
        }
    }
}
