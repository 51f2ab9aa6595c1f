//! When a definition is asked about inferred inputs and not about `Any`, and which of the two answers stands.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::attempt::arrivals_in;
use super::evidence::{doubtful_cycle, loops_of};
use super::facts::facts_of;
use super::methods::symbolic::{is_endless_data, shapes};
use super::notes::Notes;
use super::open_ended::{has_a_way_out, is_open_ended};
use super::question::{Posed, as_check};
use super::schedule::{REFUTING, follow};
use super::{
    Cancelled, Dependence, Doubt, Finding, Inputs, Obstacle, Outcome, Question, QuestionKind, Stray, Termination,
    answer, by_methods,
};
use crate::shapes::{self, DataSet, Found, InferredInputs, InferredSet, NotFound, Width};
use crate::symbolic::{self, Fit};
use crate::term::{Definition, Order, Rules, Term};

/// Whether the question about `Any` may say too little. It says enough if it is typed, or if running it settles it.
pub(super) fn may_be_needed(question: &Posed, notes: &Notes) -> bool {
    let is_allowed = match (question.options.inputs, question.options.rules) {
        (Inputs::Inferred, Rules::All) => question.kind != QuestionKind::Check,
        (Inputs::Any, _) | (_, Rules::Paper) => false,
    };
    let observed = notes.run.observations;
    let ends = notes.run.result.is_ok() && observed.handed_at.is_none();
    let loops_regardless = notes.run.repeats.is_some() && !observed.applied_any;
    is_allowed && question.any_arguments() > 0 && !question.facts.is_typed() && !ends && !loops_regardless
}

pub(super) fn answer_with_inference(question: &Posed, notes: Notes) -> Outcome {
    if notes.may_apply_any() {
        return match inferred(question, &notes) {
            Ok(outcome) if is_proof_on_trust(&outcome) => {
                let about_any = answer(question, notes);
                if matches!(about_any.finding, Finding::Depends(_)) { about_any } else { outcome }
            }
            Ok(outcome) if !matches!(outcome.finding, Finding::Unknown(_)) => outcome,
            Ok(open) => less_alarming(question, open, answer(question, notes)),
            Err(cause) => {
                let hands_over = notes.run.has_value && notes.run.observations.handed_at.is_some();
                without_sets(question, answer(question, notes), cause, hands_over)
            }
        };
    }
    // No argument is applied, so `Any` is the widest question. Arithmetic and normal forms of data are beyond its methods.
    let start = notes.at_the_start();
    let about_any = answer(question, notes);
    match about_any.finding {
        Finding::Unknown(_) => inferred(question, &start).ok().filter(is_proof).unwrap_or(about_any),
        _ => about_any,
    }
}

fn is_proof(outcome: &Outcome) -> bool {
    matches!(outcome.finding, Finding::Terminates(_) | Finding::Diverges(_))
}

/// `give f = f (λx. Ω)` ends for each `f` that leaves its argument alone, which says no more than `depends` does.
pub(super) fn is_proof_on_trust(outcome: &Outcome) -> bool {
    matches!(outcome.finding, Finding::Terminates(_))
        && outcome.loops.is_empty()
        && outcome.inferred.as_ref().is_some_and(|inputs| inputs.trusts_a_function)
}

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
fn inferred(about_any: &Posed, notes: &Notes) -> Result<Outcome, Option<NotFound>> {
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
    let Found { fit, rivals, is_evident } = &*found;
    let inputs = InferredInputs::new(fit, about_any.store.families(), Width::Widest);
    if fit.is_blank() || fit.hides_a_function() {
        return Err(Some(NotFound::GivesAFunction));
    }
    if is_a_guess_at_tuples(fit, &inputs) && !symbolic::has_recursion(about_any.subject) {
        return Err(None);
    }
    let question = about_any.with_inferred(Arc::new(inputs));
    let outcome = if fit.doubt.is_some() {
        // On sets that were only a late resort, a loop may be the guess's fault.
        let refutation = if *is_evident { refuted(about_any, fit, notes) } else { None };
        refutation
            .or_else(|| with_an_endless_result(about_any, fit, notes))
            .unwrap_or_else(|| as_if_declared(&question, fit))
    } else if let Some(rival) = rivals.iter().find_map(|rival| refuted(about_any, rival, notes)) {
        in_doubt(rival, Obstacle::TwoReadings)
    } else {
        Outcome { loops: loops_of(fit), ..question.plain_outcome(false, Finding::Terminates(Termination::Induction)) }
    };
    Ok(Outcome { arrivals: notes.flow.as_deref().map(arrivals_in).unwrap_or_default(), ..outcome })
}

/// A witness is a member of the widest sets too, so it is sought among the members that read best.
fn refuted(about_any: &Posed, fit: &Fit, notes: &Notes) -> Option<Outcome> {
    let question = about_any.with_inferred(InferredInputs::new(fit, about_any.store.families(), Width::Usual).into());
    let mut finding = follow(REFUTING, &question, &mut notes.at_the_start())?;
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
    let check = Question { definition: as_check(question), kind: QuestionKind::Check };
    let declared = by_methods(&check, question.options, question.facts, question.store, question.cancelled);
    match declared {
        Ok(outcome)
            if is_proof(&outcome) && outcome.stuck.is_none() && !matches!(outcome.finding, Finding::Diverges(_)) =>
        {
            Outcome { loops: outcome.loops, ..question.plain_outcome(false, outcome.finding) }
        }
        _ => {
            let cycle = doubtful_cycle(fit);
            let doubt = Doubt { out_of_budget: cycle.is_none(), cycle, obstacle: None, is_guess: false };
            Outcome { loops: loops_of(fit), ..question.plain_outcome(false, Finding::Unknown(doubt.into())) }
        }
    }
}

/// By name `copy l = l nil (λh t. cons h (copy l))` gives a value at once. A tick would hide that it never gets on.
fn with_an_endless_result(about_any: &Posed, fit: &Fit, notes: &Notes) -> Option<Outcome> {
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
            Doubt { cycle: Some(divergence.cycle), out_of_budget: false, obstacle: Some(obstacle), is_guess: true };
        refutation.finding = Finding::Unknown(doubt.into());
    }
    refutation
}

/// The inferred question is open. That is a warning only where the question about `Any` would be reported too.
fn less_alarming(question: &Posed, mut open: Outcome, about_any: Outcome) -> Outcome {
    let is_reported = match &about_any.finding {
        Finding::Diverges(divergence) if divergence.for_every_argument => return about_any,
        Finding::Terminates(_) | Finding::Depends(_) => false,
        Finding::Unknown(_) | Finding::Diverges(_) => match question.options.order {
            Order::ByValue | Order::ByName => true,
            // No loop has a normal form under an applied `Any`, so that says nothing.
            Order::Normal => false,
        },
    };
    if let Finding::Unknown(doubt) = &mut open.finding {
        doubt.is_guess |= !is_reported;
    }
    open
}

/// A function whose inputs were not found gets no error for a sample that it was not written for, and no silence either.
///
/// If it `hands_over` a term to `Any`, that stays in the normal form, where a real argument might have dropped it.
fn without_sets(question: &Posed, mut about_any: Outcome, cause: Option<NotFound>, hands_over: bool) -> Outcome {
    let is_normal_order = question.options.order == Order::Normal;
    let has_recursion = symbolic::has_recursion(question.subject);
    let cycle = match &about_any.finding {
        Finding::Unknown(doubt) if is_normal_order => doubt.cycle.clone(),
        Finding::Diverges(divergence) if divergence.may_be_misuse && (is_normal_order || has_recursion) => {
            Some(divergence.cycle.clone())
        }
        Finding::Diverges(divergence) if is_normal_order && hands_over && divergence.witness.mentions_any() => {
            Some(divergence.cycle.clone())
        }
        Finding::Depends(Dependence::HandsOver(_)) if has_recursion && cause.is_some() => None,
        _ => return about_any,
    };
    let obstacle = Some(cause.map_or(Obstacle::AppliedAny, Obstacle::NoSets));
    about_any.finding = Finding::Unknown(Doubt { cycle, out_of_budget: false, obstacle, is_guess: true }.into());
    about_any
}

/// For a check that calls a recursive function: an argument that is outside the sets inferred for that function.
pub(super) fn stray_argument(check: &Posed) -> Result<Option<Stray>, Cancelled> {
    let (options, body) = (check.options, check.subject.body());
    let is_a_call = check.kind == QuestionKind::Check && !check.subject.has_inputs();
    let Some(root) =
        body.root().filter(|_| is_a_call && (options.inputs, options.rules) == (Inputs::Inferred, Rules::All))
    else {
        return Ok(None);
    };
    let (head, arguments) = body.spine(root);
    let Term::Global(used) = body[head] else { return Ok(None) };
    let function = check.subject.used(used);
    let facts = facts_of(&function, options, check.store, check.cancelled)?;
    if facts.is_typed() || facts.proof.is_some() || !symbolic::has_recursion(&function) {
        return Ok(None);
    }
    let Ok(found) = shapes(check).infer_widest(&function) else { return Ok(None) };
    let stray = shapes::stray_argument(check.subject, &arguments, &found);
    Ok(stray.map(|index| Stray { function: function.fingerprint(), argument: check.subject.site(arguments[index]) }))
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
