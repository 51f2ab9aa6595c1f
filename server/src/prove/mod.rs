//! Poses the question of an item, tries the methods of its schedule, and gives the verdict with its evidence.

mod attempt;
mod budgets;
mod evidence;
mod facts;
mod methods;
mod notes;
mod question;
mod run;
mod schedule;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::term::{Order, Rules};
use attempt::Attempt;
pub(crate) use evidence::*;
pub(crate) use facts::{FactSlot, FactStore};
use facts::{GroupFacts, facts_of};
pub(crate) use methods::paper::paper_table;
use notes::Notes;
pub(crate) use question::{Cancelled, Input, Question, QuestionKind, likely_inputs};
pub use question::{Inputs, Options};
use question::{Posed, pose};
use schedule::{conclude, follow, schedule};

pub(crate) fn prove(
    question: &Question,
    options: &Options,
    store: &dyn FactStore,
    cancelled: &AtomicBool,
) -> Result<Outcome, Cancelled> {
    let facts = match options.rules {
        Rules::All => facts_of(&question.definition, options, store, cancelled)?,
        Rules::Paper => Arc::default(),
    };
    if let Some(outcome) = known_from_group(question, options.order, &facts) {
        return Ok(outcome);
    }
    let (posed, notes) = pose(question, options, &facts, cancelled);
    let outcome = answer(&posed, notes);
    if cancelled.load(Ordering::Relaxed) {
        return Err(Cancelled);
    }
    Ok(outcome)
}

/// The outcome, if the proof for the whole group covers the question.
fn known_from_group(question: &Question, order: Order, facts: &GroupFacts) -> Option<Outcome> {
    let proof = facts.proof.as_ref()?;
    let parameters = question.definition.body().parameters().len();
    if question.kind == QuestionKind::Check && parameters > 0 {
        return None;
    }
    match order {
        Order::Normal if !proof.gives_normal_forms => return None,
        Order::ByValue | Order::ByName | Order::Normal => {}
    }
    let mut inputs = question.declared_inputs();
    inputs.extend(std::iter::repeat_n(Input::Any, parameters));
    Some(Outcome {
        inputs: inputs.into(),
        applies_any: false,
        finding: Finding::Terminates(Termination::SizeChange { depth: 0 }),
        loops: proof.loops.clone(),
        simple_type: facts.shown_type(&question.definition),
        stuck: None,
        arrivals: proof.arrivals.clone(),
    })
}

/// Follows the schedule, from the notes that posing has left.
fn answer(question: &Posed, mut notes: Notes) -> Outcome {
    let proved = follow(schedule(question.options.order, question.options.rules), question, &mut notes);
    let finding = proved.unwrap_or_else(|| conclude(question, &notes));
    let mut stuck = None;
    if question.options.rules == Rules::All && !matches!(finding, Finding::Diverges(_)) {
        stuck = methods::stuck::search(question, &notes, &mut question.budget(budgets::STUCK_SEARCH));
    }
    let shown = notes.best_attempt();
    let applies_any = match (question.options.order, &finding) {
        (Order::Normal, Finding::Terminates(Termination::Evaluation)) => notes.run.observations.applied_any,
        _ => shown.is_none_or(|attempt| attempt.flow.effects.applies_any),
    };
    Outcome {
        inputs: question.inputs.as_slice().into(),
        applies_any,
        finding,
        loops: shown.map(|attempt| attempt.loops(question.subject)).unwrap_or_default().into(),
        simple_type: question.facts.shown_type(question.subject),
        stuck: stuck.map(Box::new),
        arrivals: shown.map(Attempt::arrivals).unwrap_or_default(),
    }
}
