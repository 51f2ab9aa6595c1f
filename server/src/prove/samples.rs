//! Runs the smallest members of a check's input sets, to find one on which it is stuck.
//!
//! The prover looks for one only where its flow analysis has run and foresees it. Marking looks wherever there may be one.

use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashSet;

use super::lemmas::lemmas_of;
use super::methods::witness::run;
use super::{Options, Posed, Question, Store, Stuck};
use crate::budget::Budget;
use crate::term::{Definition, Halt, InputSet, Machine, Order, Term};

const MOST_MEMBERS: usize = 100;
const STEPS_FOR_ONE: u64 = 10_000;
const STEPS_FOR_ALL: u64 = 50_000;

pub(crate) fn stuck_member(question: &Question, options: &Options, store: &dyn Store) -> Option<Stuck> {
    if !is_worth_sampling(&question.definition) {
        return None;
    }
    let cancelled = AtomicBool::new(false);
    let lemmas = lemmas_of(&question.definition, options, store, &cancelled).ok()?;
    // Either is a proof that it is never stuck.
    if lemmas.proof.is_some() || (lemmas.is_typed() && !lemmas.may_be_stuck_though_typed) {
        return None;
    }
    let budget = &mut Budget::new(options.scaled(STEPS_FOR_ALL));
    let posed = Posed::as_written(question, options, &lemmas, store, &cancelled);
    // So is a flow that foresees no fault, but it does not look under a λ.
    if options.order != Order::Normal {
        let flow = posed.flow(posed.laziness(), 0, &mut Budget::new(options.scaled(STEPS_FOR_ONE)));
        if flow.is_ok_and(|flow| flow.effects.stuck.is_empty()) {
            return None;
        }
    }
    let mut members = posed.instances(budget).ok()?;
    let mut machine = Machine::new(options.order);
    for _ in 0..MOST_MEMBERS {
        let witness = members.next(budget).ok()??;
        let ran = budget.lend(options.scaled(STEPS_FOR_ONE), |budget| run(&mut machine, &witness.to_check(), budget));
        if let Err(Halt::Stuck { calls, inspector, found }) = ran {
            return Some(Stuck { witness, calls, inspector, found, is_on_every_input: false });
        }
    }
    None
}

/// Only a built-in gets stuck. What is tried for `Any` or a `Fun` may be no member, and so shows nothing.
fn is_worth_sampling(check: &Definition) -> bool {
    let (mut seen, mut pending, mut may_be_stuck) = (FxHashSet::default(), vec![check.clone()], false);
    while let Some(next) = pending.pop() {
        for term in &next.body().terms {
            match term {
                Term::Input(InputSet::Any | InputSet::Fun) => return false,
                Term::Primitive(_) | Term::If(..) | Term::Arithmetic(..) => may_be_stuck = true,
                _ => {}
            }
        }
        pending.extend(next.uses().filter(|used| seen.insert(used.fingerprint())));
    }
    may_be_stuck && check.has_inputs()
}
