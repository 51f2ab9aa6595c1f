//! Tries every method on a question, past the first proof. Only the tests and the fuzzer are built with it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::lemmas::lemmas_of;
use super::methods::symbolic::shapes;
use super::notes::Notes;
use super::question::{Posed, pose};
use super::schedule::{REFUTING, Stage, schedule};
use super::{Finding, Options, Question, Store, Termination, local};
use crate::shapes::{InferredInputs, Width};
use crate::term::{Order, Rules};

/// `Err` names a method that proves the question and one that refutes it.
pub(crate) fn cross_check(question: &Question, options: &Options, store: &dyn Store) -> Result<(), String> {
    let (options, cancelled) = (&Options { rules: Rules::All, ..*options }, &AtomicBool::new(false));
    let lemmas = lemmas_of(&question.definition, options, store, cancelled).expect("nothing cancels it");
    let unposed = Posed::as_written(question, options, &lemmas, store, cancelled);
    let (posed, notes) = pose(unposed.clone());
    let stages = [Rules::All, Rules::Paper].map(|rules| schedule(options.order, rules));
    let mut found = findings(stages.into_iter().flatten(), &posed, &notes);
    let local = local::answer(question, &unposed).expect("nothing cancels it");
    found.extend(local.filter(|outcome| outcome.inferred.is_none()).map(|outcome| ("lemmas", outcome.finding)));
    // A witness may put a function for `Any`. Only a proof that hands it nothing covers that.
    if (posed.any_arguments() > 0 || posed.subject.has_inputs()) && notes.may_apply_any() {
        found.retain(|(_, finding)| match finding {
            Finding::Terminates(method) => *method != Termination::SimpleTypes && options.order != Order::Normal,
            _ => true,
        });
    }
    agree(&found)?;
    if posed.any_arguments() > 0 { on_inferred_inputs(&posed, &notes) } else { Ok(()) }
}

fn on_inferred_inputs(about_any: &Posed, notes: &Notes) -> Result<(), String> {
    let shapes = shapes(about_any);
    let Some(found) = shapes.infer(about_any.subject).ok().filter(|found| found.fit.doubt.is_none()) else {
        return Ok(());
    };
    let posed = about_any.with_inferred(Arc::new(InferredInputs::new(&found.fit, shapes.families, Width::Widest)));
    let mut found = findings(REFUTING.iter(), &posed, notes);
    found.push(("induction on inferred inputs", Finding::Terminates(Termination::Induction)));
    agree(&found)
}

/// Each method starts from what posing has left, so that none holds back for what another has found.
fn findings<'a>(stages: impl Iterator<Item = &'a Stage>, posed: &Posed, notes: &Notes) -> Vec<(&'static str, Finding)> {
    let mut found = Vec::new();
    for stage in stages {
        let mut notes = notes.at_the_start();
        let step = (stage.method)(posed, &notes, &mut posed.budget(stage.steps));
        found.extend(notes.take_step(step).map(|finding| (stage.name, finding)));
    }
    found
}

fn agree(found: &[(&str, Finding)]) -> Result<(), String> {
    let proof = found.iter().find(|(_, finding)| matches!(finding, Finding::Terminates(_)));
    let refutation = found.iter().find(|(_, finding)| matches!(finding, Finding::Diverges(_)));
    match proof.zip(refutation) {
        Some(((prover, _), (refuter, _))) => Err(format!("`{prover}` proves what `{refuter}` refutes")),
        None => Ok(()),
    }
}
