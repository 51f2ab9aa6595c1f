//! What to do about a verdict. Whatever a piece of advice claims has been proved.

use super::base_case::may_have_a_base_case;
use super::check_line::likely_check;
use super::inputs::assumption;
use super::judgement::judgement;
use super::naming::{Naming, title};
use super::self_reduction::self_reduction;
use crate::prove::{
    Dependence, Divergence, Doubt, Finding, InNormalOrder, Members, NotFound, Obstacle, Outcome, written_arguments,
};
use crate::resolve::EntityId;
use crate::term::{Definition, Order, Term};
use crate::workspace::Snapshot;

pub(super) const RAISE_BUDGET: &str = "raise it with `--budget 10` or the `budget` setting";
const ALLOW: &str = "if you know that it ends, add `-- descent: allow`";

/// What was assumed and what to do next, if there is something to say.
pub(crate) fn advice(snapshot: &Snapshot, id: EntityId, outcome: &Outcome) -> Option<String> {
    let such_as = || likely_check(snapshot, id, outcome).map(|line| format!(" such as `{line}`")).unwrap_or_default();
    let naming = Naming { snapshot, subject: id };
    let next_step = match &outcome.finding {
        Finding::Terminates(_) | Finding::Depends(Dependence::Fixpoint | Dependence::EndlessData) => None,
        Finding::Depends(Dependence::OpenEnded) => Some("Each use of it has a verdict of its own.".into()),
        Finding::Depends(Dependence::HandsOver(_)) if snapshot.entity(id).is_check() => None,
        Finding::Depends(Dependence::HandsOver(_)) => {
            Some(format!("For a verdict, name its inputs in a `check` line{}.", such_as()))
        }
        Finding::Unknown(_) | Finding::Diverges(_) if let Some(advice) = for_too_few_arguments(snapshot, id) => {
            Some(advice)
        }
        Finding::Unknown(doubt) => Some(for_a_doubt(doubt, outcome, such_as)),
        Finding::Diverges(divergence) => {
            Some(for_an_intended_loop(naming, divergence).unwrap_or_else(|| for_a_loop(naming, divergence, such_as)))
        }
    };
    let assumed = assumption(naming, outcome).map(|inputs| format!("Inferred inputs: {inputs}."));
    match (next_step, assumed) {
        (Some(next_step), Some(assumed)) => Some(format!("{next_step} {assumed}")),
        (next_step, assumed) => next_step.or(assumed),
    }
}

/// In normal order, for a check such as `map succ`.
fn for_too_few_arguments(snapshot: &Snapshot, id: EntityId) -> Option<String> {
    let entity = snapshot.entity(id);
    let check = entity.definition.as_ref().filter(|_| entity.is_check() && snapshot.options.order == Order::Normal)?;
    let (head, given) = check.body().spine(check.body().root()?);
    let Term::Global(used) = check.body()[head] else { return None };
    let function = check.used(used);
    let is_recursive = function.is_recursive() || function.body().parameters().is_empty();
    if !is_recursive || given.len() >= written_arguments(&function) {
        return None;
    }
    let name = title(snapshot.entity(entity.uses().nth(used.0 as usize)?));
    Some(format!("Give `{name}` all its arguments: a recursive function that waits for one unfolds for ever."))
}

/// Some loops have no missing case: endless data, and terms such as `(λx. x x) (λx. x x)`.
fn for_an_intended_loop(naming: Naming, divergence: &Divergence) -> Option<String> {
    if divergence.in_normal_order.is_some_and(InNormalOrder::is_fine) {
        return None;
    }
    let (snapshot, cycle) = (naming.snapshot, &divergence.set.cycle);
    let mut involved: Vec<EntityId> =
        cycle.calls.iter().chain(&cycle.entry).filter_map(|&site| naming.owner(site)).collect();
    // In `length ones` the cells are shared, so the loop makes no call of `ones`.
    if cycle.calls.iter().all(|&site| naming.owner(site) != Some(naming.subject)) {
        involved.extend(snapshot.entity(naming.subject).uses());
    }
    if let Some(endless) = involved.into_iter().find(|&id| is_endless_data(snapshot, id)) {
        return Some(format!(
            "`{}` is endless data, so take only a finite part of it.",
            title(snapshot.entity(endless))
        ));
    }
    let is_own = cycle.calls.iter().all(|&site| naming.owner(site) == Some(naming.subject));
    let is_recursive = snapshot.entity(naming.subject).definition.as_ref().is_some_and(Definition::is_recursive);
    let is_bare = cycle.calls.iter().all(|&site| naming.is_self_application(site))
        || (matches!(divergence.set.members, Members::Closures(_)) && !is_recursive)
        || (divergence.set.is_an_endless_term() && divergence.for_every_argument);
    ((is_own && is_bare) || self_reduction(naming, divergence).is_some())
        .then(|| "If it is meant to loop, add `-- descent: allow`.".into())
}

fn is_endless_data(snapshot: &Snapshot, id: EntityId) -> bool {
    let outcome = judgement(snapshot, id).and_then(|judgement| judgement.outcome());
    outcome.is_some_and(|outcome| matches!(outcome.finding, Finding::Depends(Dependence::EndlessData)))
}

fn for_a_doubt(doubt: &Doubt, outcome: &Outcome, such_as: impl Fn() -> String) -> String {
    match (doubt.obstacle, &doubt.cycle) {
        (Some(Obstacle::NoSets(NotFound::OutOfSteps)), _) => {
            format!("Name its inputs in a `check` line, or give the analysis more budget: {RAISE_BUDGET}.")
        }
        (Some(Obstacle::NoSets(NotFound::Clash(_) | NotFound::Circular)), _) => {
            "Look for a wrong or missing argument, or name its inputs in a `check` line.".into()
        }
        (
            Some(
                Obstacle::AppliedAny
                | Obstacle::NoSets(_)
                | Obstacle::TwoReadings
                | Obstacle::LoopsFor(_)
                | Obstacle::IsGiven(_),
            ),
            _,
        ) => {
            format!("Name its inputs in a `check` line{}.", such_as())
        }
        (Some(Obstacle::EndlessResult), _) => {
            "Make an argument shrink on every call, or, if the result is meant to be endless, add `-- descent: allow`."
                .into()
        }
        (Some(Obstacle::FunctionSet), _) => {
            format!("See that each set fits its argument, and each `Fun` what it is applied to, or, {ALLOW}.")
        }
        (Some(Obstacle::PartsOfResult), _) if !doubt.out_of_budget => {
            format!("Narrow the question with a `check` line, or, {ALLOW}.")
        }
        (_, None) => {
            format!("Narrow the question with a `check` line, or give the analysis more budget: {RAISE_BUDGET}.")
        }
        (_, Some(_)) if outcome.inferred.is_some() => format!("Make an argument shrink on every call, or, {ALLOW}."),
        (_, Some(_)) => {
            let mut advice =
                format!("Make an argument shrink on every call, name the inputs in a `check` line, or, {ALLOW}.");
            if doubt.out_of_budget {
                advice += &format!(" The step budget ran out before every method was tried; {RAISE_BUDGET}.");
            }
            advice
        }
    }
}

fn for_a_loop(naming: Naming, divergence: &Divergence, such_as: impl Fn() -> String) -> String {
    let lazily = match divergence.in_normal_order {
        Some(InNormalOrder::Terminates) => "in normal order it terminates",
        Some(InNormalOrder::IsEndlessOnPurpose) => "in normal order its users decide",
        _ => return for_a_faulty_loop(naming, divergence, such_as),
    };
    format!(
        "It loops only under call-by-value, which evaluates every argument first; {lazily}. \
         Delay the argument in a λ, or mark the file `-- descent: normal-order`."
    )
}

fn for_a_faulty_loop(naming: Naming, divergence: &Divergence, such_as: impl Fn() -> String) -> String {
    let misuse = || format!("If it is not meant for such arguments, name its inputs in a `check` line{}", such_as());
    match (may_have_a_base_case(naming, &divergence.set.cycle), divergence.may_be_misuse) {
        (true, true) => format!("{}.", misuse()),
        (true, false) => "Make every call come closer to a base case.".into(),
        (false, true) => format!("{}; else give the loop a case that stops it.", misuse()),
        (false, false) => "Give the loop a case that stops it, and make an argument shrink towards that case.".into(),
    }
}
