//! Poses the question of an item, tries the methods of its schedule, and gives the verdict with its evidence.

mod attempt;
mod budgets;
#[cfg(any(fuzzing, test))]
mod cross_check;
mod evidence;
mod inference;
mod inferred;
mod laziness;
mod lemmas;
mod local;
mod loops;
mod methods;
mod notes;
mod open_ended;
mod paper_table;
mod question;
mod results;
mod run;
#[cfg(not(target_family = "wasm"))]
mod samples;
mod schedule;
mod strays;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub(crate) use crate::automaton::{Round as ClosureRound, Station as ClosureStation};
use crate::shapes::Families;
pub(crate) use crate::shapes::{DataSet, InferredInputs, InferredSet, NotFound};
pub(crate) use crate::symbolic::{
    Aid, Bound, CallFacts, Comparison, HelperFacts, Invariant, Measure, PartFacts, ResultFact, Size, Unit, Weight,
    written_arguments,
};
use crate::term::{Definition, Fingerprint, Order, Rules};
use attempt::arrivals_in;
#[cfg(any(fuzzing, test))]
pub(crate) use cross_check::cross_check;
pub(crate) use evidence::*;
pub(crate) use lemmas::LemmaSlot;
use lemmas::Lemmas;
pub(crate) use loops::{Argument, LoopProof};
use loops::{doubtful_loops, loops_of};
use notes::Notes;
pub(crate) use paper_table::{PaperGraph, PaperTable, paper_table};
pub(crate) use question::{Cancelled, Input, MOST_ANY_ARGUMENTS, Question, QuestionKind, likely_inputs};
pub use question::{Inputs, Options};
use question::{Posed, pose};
pub(crate) use results::{ResultSizes, expected_result, result_sizes};
use run::Run;
#[cfg(not(target_family = "wasm"))]
pub(crate) use samples::{Search, search_members};
use schedule::{conclude, follow, schedule};

/// What questions share, for one budget.
pub(crate) trait Store: Sync {
    fn slot(&self, group: Fingerprint) -> LemmaSlot;
    fn known_answer(&self, definition: &Definition, options: &Options) -> Option<Arc<Outcome>>;
    /// To the definition's own question. It is kept, and whoever asks for it rests on the same families.
    fn answer(
        &self,
        definition: &Definition,
        options: &Options,
        cancelled: &AtomicBool,
    ) -> Result<Arc<Outcome>, Cancelled>;
    /// The families of constructors in scope. An outcome that has asked for them holds only where they are the same.
    fn families(&self) -> &Families;
    /// False if nobody will look at the loops, arrivals and types of the outcomes. No verdict depends on it.
    fn wants_details(&self) -> bool;
    /// False if nobody will be told which method gave a proof, nor whether a loop would end in normal order.
    fn wants_advice(&self) -> bool;
}

pub(crate) fn prove(
    question: &Question,
    options: &Options,
    store: &dyn Store,
    cancelled: &AtomicBool,
) -> Result<Outcome, Cancelled> {
    let no_lemmas = Lemmas::default();
    let unposed = Posed::as_written(question, options, &no_lemmas, store, cancelled);
    let mut outcome = match options.rules {
        Rules::Paper => by_methods(question, unposed.clone(), None)?,
        Rules::All => by_all_rules(question, &unposed)?,
    };
    outcome.stray = strays::stray_argument(&unposed)?.map(Box::new);
    if cancelled.load(Ordering::Relaxed) {
        return Err(Cancelled);
    }
    Ok(outcome)
}

fn by_all_rules(question: &Question, unposed: &Posed) -> Result<Outcome, Cancelled> {
    let run =
        (question.is_run_first && !question.definition.has_inputs()).then(|| methods::evaluation::long_run(unposed));
    if let Some(run) = run.as_ref().filter(|run| run.ends()) {
        return Ok(unposed.plain_outcome(run.observations.applied_any, Finding::Terminates(Termination::Evaluation)));
    }
    let lemmas = unposed.lemmas_of(&question.definition)?;
    let unposed = Posed { lemmas: &lemmas, ..unposed.clone() };
    match local::answer(question, &unposed)?.or_else(|| methods::symbolic::by_induction_first(&unposed)) {
        Some(outcome) => Ok(outcome),
        None => by_methods(question, unposed, run),
    }
}

/// Reads the question with all that it uses. `long_run` is the question's, if it has had one.
fn by_methods(question: &Question, unposed: Posed, long_run: Option<Run>) -> Result<Outcome, Cancelled> {
    let (posed, mut notes) = pose(unposed);
    notes.run = long_run.unwrap_or(notes.run);
    let mut outcome = match methods::symbolic::meant_to_be_endless(&posed, &notes) {
        Some(dependence) => endless_on_purpose(&posed, dependence),
        None if inference::may_be_needed(&posed, &notes) => inference::answer_with_inference(&posed, notes),
        None => answer(&posed, notes),
    };
    if methods::paper::is_a_whole_program(&posed, &outcome.finding) {
        let as_written = Question { kind: QuestionKind::Check, ..question.clone() };
        return by_methods(&as_written, posed.about(&as_written), None);
    }
    if let Finding::Diverges(divergence) = &mut outcome.finding {
        divergence.forget_unwritten_calls(&question.definition);
        if posed.options.order == Order::ByValue && posed.store.wants_advice() {
            divergence.in_normal_order =
                Some(laziness::in_normal_order(question, &posed, divergence, outcome.inferred.is_some())?);
        }
    }
    Ok(outcome)
}

fn endless_on_purpose(question: &Posed, dependence: Dependence) -> Outcome {
    let parameters = question.subject.body().parameters().len().min(question.any_arguments());
    let clash = if dependence == Dependence::EndlessData { inferred::clash_in_endless_data(question) } else { None };
    let finding = clash.map_or(Finding::Depends(dependence), |doubt| Finding::Unknown(doubt.into()));
    Outcome { inputs: vec![Input::Any; parameters].into(), ..question.plain_outcome(true, finding) }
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
        _ => shown.is_none_or(|attempt| attempt.flow.effects.applies_any || attempt.flow.effects.branches_on_any),
    };
    Outcome {
        loops: shown_loops(question, &notes, &finding),
        simple_type: question.lemmas.shown_type(question.subject),
        stuck: stuck.map(Box::new),
        arrivals: notes.best_flow().map(arrivals_in).unwrap_or_default(),
        ..question.plain_outcome(applies_any, finding)
    }
}

/// Those of the engine that had the last word.
fn shown_loops(question: &Posed, notes: &Notes, finding: &Finding) -> Arc<[Arc<Loop>]> {
    match (&notes.unfolded, finding) {
        (Some(fit), Finding::Terminates(Termination::Induction) | Finding::Diverges(_)) => loops_of(fit),
        (Some(fit), Finding::Unknown(_)) => doubtful_loops(fit),
        _ => notes.best_attempt().map(|attempt| attempt.loops(question.subject)).unwrap_or_default().into(),
    }
}
