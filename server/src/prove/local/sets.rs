//! Answers on inferred inputs, from the signatures of the functions that a definition calls.
//!
//! Let `h f x` end for each total `f` on numbers and each number `x`. In `g f x = h (λy. f y) x`, the λ is such a
//! function if `f` is one. So the same holds of `g`, whatever the text of `h` is.

use std::sync::Arc;

use super::Answered;
use super::answers::answer_of;
use crate::prove::budgets::MOST_BUDGETS_PER_GROUP;
use crate::prove::evidence::blamed_cycle;
use crate::prove::loops::{doubtful_loops, loops_of};
use crate::prove::methods::symbolic::shapes;
use crate::prove::open_ended::only_functions_could_end_it;
use crate::prove::question::Posed;
use crate::prove::{Cancelled, Dependence, Doubt, Finding, Inputs, Outcome, Question, QuestionKind, Termination};
use crate::shapes::{InferredInputs, InferredSet, Width};
use crate::symbolic::{self, Fit};

/// The first user of a loop in doubt may give it only harmless arguments, so the other methods try that one.
const USERS_TRIED: u8 = 1;

pub(super) fn by_signatures(_: &Question, unposed: &Posed) -> Answered {
    let subject = unposed.subject;
    let is_allowed = unposed.options.inputs == Inputs::Inferred && unposed.kind == QuestionKind::Definition;
    if !is_allowed || subject.has_inputs() || symbolic::is_fixpoint_combinator(subject) {
        return Ok(None);
    }
    let Ok(found) = shapes(unposed).infer_widest(subject) else { return Ok(None) };
    let fit = &*found.fit;
    // Whether a user of endless data is endless on purpose too cannot be told from signatures.
    if !found.rivals.is_empty() || fit.meets_endless_data || !fit.has_loops() || fit.is_blank() || fit.hides_a_function() {
        return Ok(None);
    }
    let inputs = Arc::new(InferredInputs::new(fit, unposed.store.families(), Width::Widest));
    let on_sets = unposed.with_inferred(inputs.clone());
    let applies_an_input =
        inputs.sets.iter().any(|set| !matches!(set, InferredSet::Any | InferredSet::Nat | InferredSet::Bool));
    if fit.is_another_members() {
        as_the_first_member(&on_sets, fit)
    } else if fit.doubt.is_some() {
        with_the_doubt_of_a_helper(unposed, &on_sets, fit, applies_an_input)
    } else if applies_an_input || (inputs.sets.is_empty() && fit.gives_data()) || has_a_helper_on_sets(unposed, fit)? {
        let loops = if unposed.store.wants_details() { loops_of(fit) } else { Arc::default() };
        Ok(Some(Outcome { loops, ..on_sets.plain_outcome(false, Finding::Terminates(Termination::Induction)) }))
    } else {
        Ok(None)
    }
}

/// A function on numbers is asked about `Any`, unless only arithmetic can prove it. So it is with one that it uses.
fn has_a_helper_on_sets(unposed: &Posed, fit: &Fit) -> Result<bool, Cancelled> {
    if fit.rests_on_arithmetic && !fit.signature.parameters.is_empty() {
        for helper in unposed.subject.group().dependencies() {
            if unposed.lemmas_of(helper)?.is_open() && !unposed.lemmas_of(helper)?.applies_an_argument
                && !helper.body().parameters().is_empty()
                && answer_of(unposed, helper)?.is_tick_on_inferred_inputs()
            {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// One unfolding has proved the whole group. If it has not, a large group shares the failure.
fn as_the_first_member(on_sets: &Posed, fit: &Fit) -> Answered {
    let group = on_sets.subject.group();
    let first = answer_of(on_sets, &group.member(0))?;
    let is_shared = match &first.finding {
        Finding::Terminates(Termination::Induction) => fit.doubt.is_none() && first.inferred.is_some(),
        Finding::Unknown(_) => fit.doubt.is_some() && group.definitions().len() as u64 > MOST_BUDGETS_PER_GROUP,
        Finding::Terminates(_) | Finding::Depends(_) | Finding::Diverges(_) => false,
    };
    if !is_shared {
        return Ok(None);
    }
    let about_any = Posed { inputs: Vec::new(), inferred: None, ..on_sets.clone() };
    let question = if first.inferred.is_some() { on_sets } else { &about_any.with_any_arguments(on_sets.inputs.len()) };
    let outcome = question.plain_outcome(first.applies_any, first.finding.clone());
    Ok(Some(Outcome { loops: first.loops.clone(), arrivals: first.arrivals.clone(), ..outcome }))
}

/// A function that may give any arguments to a helper that is not settled cannot be settled either.
fn with_the_doubt_of_a_helper(unposed: &Posed, on_sets: &Posed, fit: &Fit, applies_an_input: bool) -> Answered {
    if fit.doubt_passed_on <= USERS_TRIED {
        return Ok(None);
    }
    let mut answers = Vec::new();
    for helper in &fit.doubtful_helpers {
        if unposed.subject.group().contains(helper.fingerprint()) || helper.has_inputs() {
            return Ok(None);
        }
        answers.push(answer_of(unposed, helper)?);
    }
    let are_all = |is_it: fn(&Finding) -> bool| answers.iter().all(|answer| is_it(&answer.finding));
    let (mut question, mut loops) = (on_sets.clone(), Arc::default());
    let finding = if are_all(|finding| matches!(finding, Finding::Depends(Dependence::OpenEnded))) {
        if !only_functions_could_end_it(on_sets, fit) {
            return Ok(None);
        }
        Finding::Depends(Dependence::OpenEnded)
    } else if are_all(|finding| matches!(finding, Finding::Unknown(doubt) if doubt.obstacle.is_none())) {
        let Some(cycle) = blamed_cycle(fit).filter(|_| fit.graphs[0].descends()) else { return Ok(None) };
        if !applies_an_input && answers.iter().all(|answer| answer.inferred.is_none()) {
            if fit.hides_a_stuck_run(unposed.subject) {
                return Ok(None);
            }
            question = unposed.with_any_arguments(on_sets.inputs.len());
        }
        let is_guess = are_all(|finding| matches!(finding, Finding::Unknown(doubt) if doubt.is_guess));
        Finding::Unknown(Doubt { cycle: Some(cycle), out_of_budget: false, obstacle: None, is_guess }.into())
    } else {
        return Ok(None);
    };
    if unposed.store.wants_details() {
        loops = if matches!(finding, Finding::Unknown(_)) { doubtful_loops(fit) } else { loops_of(fit) };
    }
    Ok(Some(Outcome { loops, ..question.plain_outcome(false, finding) }))
}
