//! Answers on inferred inputs, from the signatures of the functions that a definition calls.
//!
//! Let `h f x` end for each total `f` on numbers and each number `x`. In `g f x = h (λy. f y) x`, the λ is such a
//! function if `f` is one. So the same holds of `g`, whatever the text of `h` is.

use std::sync::Arc;

use super::Answered;
use super::doubts::User;
use crate::prove::budgets::MOST_BUDGETS_PER_GROUP;
use crate::prove::lemmas::answer_of;
use crate::prove::loops::loops_of;
use crate::prove::methods::symbolic::shapes;
use crate::prove::question::Posed;
use crate::prove::{Cancelled, Finding, Inputs, Outcome, Question, QuestionKind, Termination};
use crate::shapes::{InferredInputs, InferredSet, Width};
use crate::symbolic::{self, Fit};

pub(super) fn by_signatures(question: &Question, unposed: &Posed) -> Answered {
    let subject = unposed.subject;
    let is_allowed = unposed.options.inputs == Inputs::Inferred && unposed.kind == QuestionKind::Definition;
    if !is_allowed || subject.has_inputs() || symbolic::is_fixpoint_combinator(subject) {
        return Ok(None);
    }
    let Ok(found) = shapes(unposed).infer_widest(subject) else { return Ok(None) };
    let fit = &*found.fit;
    // Whether a user of endless data is endless on purpose too cannot be told from signatures.
    if found.is_a_contested_proof()
        || fit.meets_endless_data
        || !fit.has_loops()
        || fit.is_blank()
        || fit.hides_a_function()
    {
        return Ok(None);
    }
    let inputs = Arc::new(InferredInputs::new(fit, unposed.store.families(), Width::Widest));
    let on_sets = unposed.with_inferred(inputs.clone());
    let applies_an_input =
        inputs.sets.iter().any(|set| !matches!(set, InferredSet::Any | InferredSet::Nat | InferredSet::Bool));
    if !inputs.sets.is_empty() && unposed.ends_at_a_glance() {
        Ok(None)
    } else if fit.is_another_members() {
        as_the_first_member(unposed, &on_sets, fit)
    } else if fit.doubt.is_some() {
        User { question, unposed, on_sets: &on_sets, fit, applies_an_input }.answer()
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
            let lemmas = unposed.lemmas_of(helper)?;
            if lemmas.is_open()
                && !lemmas.applies_an_argument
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
fn as_the_first_member(unposed: &Posed, on_sets: &Posed, fit: &Fit) -> Answered {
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
    let question = if first.inferred.is_some() { on_sets } else { &unposed.with_any_arguments(on_sets.inputs.len()) };
    let outcome = question.plain_outcome(first.applies_any, first.finding.clone());
    Ok(Some(Outcome { loops: first.loops.clone(), arrivals: first.arrivals.clone(), ..outcome }))
}
