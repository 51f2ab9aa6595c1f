//! The answer to the question about a definition's inferred inputs.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::attempt::arrivals_in;
use super::budgets::SECOND_SEARCH_DIVISOR;
use super::evidence::blamed_cycle;
use super::lemmas::answer_of;
use super::loops::{doubtful_loops, loops_of};
use super::methods::symbolic::{is_endless_data, shapes};
use super::notes::Notes;
use super::open_ended::{has_a_way_out, is_open_ended};
use super::question::{Posed, as_check, pose};
use super::schedule::{REFUTING, follow, schedule};
use super::{Dependence, Doubt, Finding, Inputs, Obstacle, Outcome, Question, QuestionKind, Termination, shown_loops};
use crate::shapes::{self, DataSet, Found, InferredInputs, InferredSet, NotFound, Width};
use crate::symbolic::{self, Fit};
use crate::term::{Definition, Order};

/// Whatever is applied to one argument can be taken for a tuple. That explains no loop that the definition merely runs into.
fn is_a_guess_at_tuples(fit: &Fit, inputs: &InferredInputs) -> bool {
    let is_opaque_tuple = |data: &DataSet| match &data.constructors[..] {
        [(_, fields)] => {
            fields.iter().all(|field| matches!(field, InferredSet::Any | InferredSet::Bool | InferredSet::Fun(..)))
        }
        _ => false,
    };
    fit.doubt.as_ref().is_some_and(|(entry, _)| !entry.is_empty())
        && !inputs.data.is_empty()
        && inputs.data.iter().all(is_opaque_tuple)
        && inputs.sets.iter().all(|set| matches!(set, InferredSet::Any | InferredSet::Data(_)))
}

/// `Err(None)` if it is not the kind of definition that has input sets.
pub(super) fn inferred(about_any: &Posed, notes: &Notes) -> Result<Outcome, Option<NotFound>> {
    // Booleans would fit a fixpoint combinator, and say nothing. So would the arms of the constructor of endless data.
    if symbolic::is_fixpoint_combinator(about_any.subject)
        || (about_any.options.order != Order::ByValue && is_endless_data(about_any))
    {
        return Err(None);
    }
    let found = match shapes(about_any).infer_widest(about_any.subject) {
        Ok(found) => found,
        Err(cause @ NotFound::Clash(_)) => return refuted_despite_a_clash(about_any, notes).ok_or(Some(cause)),
        Err(cause) => return Err(Some(cause)),
    };
    let Found { fit, rivals, is_evident, .. } = &*found;
    let inputs = InferredInputs::new(fit, about_any.store.families(), Width::Widest);
    if fit.is_blank() || fit.hides_a_function() {
        return Err(Some(NotFound::GivesAFunction));
    }
    if is_a_guess_at_tuples(fit, &inputs) && !symbolic::has_recursion(about_any.subject) {
        return Err(None);
    }
    let question = about_any.with_inferred(Arc::new(inputs));
    let proved = |proof: &Fit| match rivals.iter().find_map(|rival| refuted(about_any, rival, notes)) {
        Some(rival) => in_doubt(rival, Obstacle::TwoReadings),
        None => Outcome {
            loops: loops_of(proof),
            ..question.plain_outcome(false, Finding::Terminates(Termination::Induction))
        },
    };
    let outcome = if fit.doubt.is_some() {
        // On sets that were only a late resort, a loop may be the guess's fault.
        let seeker = Posed { divisor: divisor_for_witnesses(about_any, fit), ..about_any.clone() };
        let refutation = if *is_evident { refuted(&seeker, fit, notes) } else { None };
        refutation
            .or_else(|| with_an_endless_result(&seeker, fit, notes))
            .or_else(|| shapes(about_any).further_proof_of(&found).map(|proof| proved(&proof)))
            .unwrap_or_else(|| as_if_declared(&question, fit))
    } else {
        proved(fit)
    };
    Ok(Outcome { arrivals: notes.flow.as_deref().map(arrivals_in).unwrap_or_default(), ..outcome })
}

fn divisor_for_witnesses(question: &Posed, fit: &Fit) -> u64 {
    let has_no_witness = |helper: &Definition| {
        !question.subject.group().contains(helper.fingerprint())
            && answer_of(question, helper)
                .is_ok_and(|answer| matches!(answer.finding, Finding::Terminates(_) | Finding::Unknown(_)))
    };
    if fit.graphs[0].descends() && fit.doubtful_helpers.iter().all(has_no_witness) { SECOND_SEARCH_DIVISOR } else { 1 }
}

/// A witness is a member of the widest sets too, so it is sought among the members that read best.
fn refuted(about_any: &Posed, fit: &Arc<Fit>, notes: &Notes) -> Option<Outcome> {
    let question = about_any.with_inferred(InferredInputs::new(fit, about_any.store.families(), Width::Usual).into());
    let mut finding = follow(REFUTING, &question, &mut Notes { unfolded: Some(fit.clone()), ..notes.at_the_start() })?;
    // A check says that the definition is meant to end on every function that it declares.
    if let Finding::Diverges(divergence) = &finding
        && question.kind == QuestionKind::Definition
        && is_open_ended(&question, fit, &divergence.witness)
    {
        finding = Finding::Depends(Dependence::OpenEnded);
    }
    Some(Outcome { loops: loops_of(fit), ..question.plain_outcome(false, finding) })
}

/// A function that loops on its smallest input may only lack a test that its callers make. One that ends there has a slip.
fn refuted_despite_a_clash(about_any: &Posed, notes: &Notes) -> Option<Outcome> {
    let question = about_any.with_inferred(shapes::likeliest_inputs(about_any.subject, &shapes(about_any))?.into());
    if !has_a_way_out(&question, 1, |_, _| true) {
        return None;
    }
    let finding = follow(REFUTING, &question, &mut notes.at_the_start())?;
    Some(question.plain_outcome(false, finding))
}

/// Gives the question to the methods of a `check` line, so that writing the sets down changes no answer.
fn as_if_declared(question: &Posed, fit: &Fit) -> Outcome {
    // No grammar derives a stream.
    if !question.inferred.as_ref().is_some_and(|inputs| inputs.has_streams()) {
        let check = Question::new(as_check(question), QuestionKind::Check);
        let (declared, mut notes) = pose(Posed { is_declared: question.is_declared, ..question.about(&check) });
        let stages = schedule(question.options.order, question.options.rules)
            .iter()
            .filter(|stage| !stage.is_tried_on_inferred_sets);
        if let Some(proof @ Finding::Terminates(_)) = follow(stages, &declared, &mut notes) {
            return Outcome { loops: shown_loops(&declared, &notes, &proof), ..question.plain_outcome(false, proof) };
        }
    }
    let cycle = blamed_cycle(fit);
    let doubt = Doubt { out_of_budget: cycle.is_none(), cycle, obstacle: None, is_guess: false };
    Outcome { loops: doubtful_loops(fit), ..question.plain_outcome(false, Finding::Unknown(doubt.into())) }
}

/// By name `copy l = l nil (λh t. cons h (copy l))` gives a value at once. A tick would hide that it never gets on.
fn with_an_endless_result(about_any: &Posed, fit: &Arc<Fit>, notes: &Notes) -> Option<Outcome> {
    if about_any.options.order != Order::ByName {
        return None;
    }
    let options = about_any.options.with_order(Order::Normal);
    let in_full = refuted(&Posed { options: &options, ..about_any.clone() }, fit, notes)?;
    Some(in_doubt(in_full, Obstacle::EndlessResult))
}

/// A loop that is proved, but not of the very question, is a hint.
fn in_doubt(mut refutation: Outcome, obstacle: Obstacle) -> Outcome {
    if let Finding::Diverges(divergence) = refutation.finding {
        let doubt =
            Doubt { cycle: Some(divergence.set.cycle), out_of_budget: false, obstacle: Some(obstacle), is_guess: true };
        refutation.finding = Finding::Unknown(doubt.into());
    }
    refutation
}

/// Endless data has no input sets, but its uses of its arguments must still agree, as `(s (hd s), f (tl s))` does not.
///
/// A clash at the end of a list, or in another loop, may never be met by endless data.
pub(super) fn clash_in_endless_data(question: &Posed) -> Option<Doubt> {
    let subject = question.subject;
    if question.options.inputs != Inputs::Inferred
        || subject.body().parameters().is_empty()
        || !is_the_only_loop(subject)
    {
        return None;
    }
    let shapes = shapes(question);
    let cause = shapes.infer(subject).err().filter(|cause| matches!(cause, NotFound::Clash(_) | NotFound::Circular))?;
    let doubt = Doubt { cycle: None, out_of_budget: false, obstacle: Some(Obstacle::NoSets(cause)), is_guess: true };
    if shapes::likeliest_inputs(subject, &shapes).is_none() { Some(doubt) } else { None }
}

fn is_the_only_loop(subject: &Definition) -> bool {
    let (mut seen, mut pending): (FxHashSet<_>, Vec<Definition>) =
        (FxHashSet::default(), subject.group().dependencies().cloned().collect());
    while let Some(helper) = pending.pop() {
        if seen.insert(helper.fingerprint()) {
            if symbolic::has_recursion(&helper) {
                return false;
            }
            pending.extend(helper.uses());
        }
    }
    true
}
