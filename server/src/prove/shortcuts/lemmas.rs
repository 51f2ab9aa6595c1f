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

/// Those of one group.
#[derive(Default)]
pub(crate) struct Lemmas {
    /// By member, or empty.
    own: Vec<Option<Lemma>>,
    for_users: Helpers,
}

pub(super) fn lemma_of(question: &Posed, laziness: Laziness) -> Result<Option<Lemma>, Cancelled> {
    let slot_of = |group| question.store.lemma_slot(group, laziness);
    let work_out = |member: &Definition, known: &Known<Lemmas>| work_out(member, known, laziness, question);
    let lemmas = bottom_up(question.subject, slot_of, work_out, question.cancelled)?;
    Ok(lemmas.own.get(question.subject.index_in_group()).cloned().flatten())
}

/// Of `question`, only the budget and the store are used.
fn work_out(definition: &Definition, known: &Known<Lemmas>, laziness: Laziness, question: &Posed) -> Lemmas {
    let group = definition.group();
    let mut helpers = Helpers::new();
    for used in group.dependencies() {
        helpers.extend(known[&used.group().fingerprint()].for_users.iter().cloned());
    }
    let mut lemmas = Lemmas::default();
    if group.definitions().len() <= MOST_MEMBERS {
        for member in group.definitions() {
            let lemma = find_lemma(&member, &helpers, laziness, question);
            // An input set inside a helper stands for one member at a time, which a stand-in would not keep apart.
            if let Some(lemma) = &lemma
                && !member.has_inputs()
            {
                lemmas.for_users.push((member.fingerprint(), lemma.clone()));
            }
            lemmas.own.push(lemma);
        }
    }
    let room = lemmas.for_users.len() + MOST_INHERITED;
    for (helper, lemma) in helpers {
        if lemmas.for_users.len() < room && lemmas.for_users.iter().all(|&(other, _)| other != helper) {
            lemmas.for_users.push((helper, lemma));
        }
    }
    lemmas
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
