//! Runs the smallest members of a check's input sets, to find one on which it is stuck.
//!
//! The prover looks for one only where its flow analysis has run and foresees it. Marking looks wherever there may be one.

use std::sync::atomic::AtomicBool;

use super::lemmas::lemmas_of;
use super::methods::witness::run;
use super::{Options, Posed, Question, Store, Stuck};
use crate::budget::Budget;
use crate::term::{Halt, InputSet, Machine, Order, Term};

const MOST_MEMBERS: usize = 100;
const STEPS_FOR_ONE: u64 = 10_000;
const STEPS_FOR_ALL: u64 = 50_000;

pub(crate) enum Search {
    Found(Box<Stuck>),
    NoneFound,
    /// What is tried for `Any` or a `Fun` may be no member, and so would show nothing.
    Unfit,
}

/// `options` and `store` are for the lemmas that may spare the search, whose own budget is `budget_permille`.
pub(crate) fn search_members(
    question: &Question,
    options: &Options,
    store: &dyn Store,
    budget_permille: u32,
) -> Search {
    let uses = |is_wanted| question.definition.reaches(is_wanted);
    if !question.definition.has_inputs()
        || !uses(|term| matches!(term, Term::Primitive(_) | Term::If(..) | Term::Arithmetic(..)))
    {
        return Search::NoneFound;
    }
    if uses(|term| matches!(term, Term::Input(InputSet::Any | InputSet::Fun))) {
        return Search::Unfit;
    }
    let cancelled = AtomicBool::new(false);
    let lemmas = lemmas_of(&question.definition, options, store, &cancelled).unwrap_or_default();
    let options = Options { budget_permille, ..*options };
    let posed = Posed::as_written(question, &options, &lemmas, store, &cancelled);
    if is_never_stuck(&posed) {
        return Search::NoneFound;
    }
    first_stuck(&posed).map_or(Search::NoneFound, |stuck| Search::Found(stuck.into()))
}

fn is_never_stuck(posed: &Posed) -> bool {
    if posed.lemmas.proof.is_some() || (posed.lemmas.is_typed() && !posed.lemmas.may_be_stuck_though_typed) {
        return true;
    }
    // The flow analysis does not look under a λ.
    let budget = &mut Budget::new(posed.options.scaled(STEPS_FOR_ONE));
    posed.options.order != Order::Normal
        && posed.flow(posed.laziness(), 0, budget).is_ok_and(|flow| flow.effects.stuck.is_empty())
}

fn first_stuck(posed: &Posed) -> Option<Stuck> {
    let budget = &mut Budget::new(posed.options.scaled(STEPS_FOR_ALL));
    let (mut members, mut machine) = (posed.instances(budget).ok()?, Machine::new(posed.options.order));
    for _ in 0..MOST_MEMBERS {
        let witness = members.next(budget).ok()??;
        let steps = posed.options.scaled(STEPS_FOR_ONE);
        let ran = budget.lend(steps, |budget| run(&mut machine, &witness.to_check(), budget));
        if let Err(Halt::Stuck { calls, inspector, found }) = ran {
            return Some(Stuck { witness, calls, inspector, found, is_on_every_input: false });
        }
    }
    None
}
