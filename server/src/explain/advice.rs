//! What to do about a verdict. Whatever a piece of advice claims has been proved.

use super::check_line::likely_check;
use super::inputs::assumption;
use super::naming::Naming;
use crate::prove::{Dependence, Divergence, Doubt, Finding, InNormalOrder, Obstacle, Outcome};
use crate::resolve::EntityId;
use crate::workspace::Snapshot;

pub(super) const RAISE_BUDGET: &str = "raise it with `--budget 10` or the `budget` setting";
const ALLOW: &str = "if you know that it ends, add `-- descent: allow`";

/// What was assumed and what to do next, if there is something to say.
pub(crate) fn advice(snapshot: &Snapshot, id: EntityId, outcome: &Outcome) -> Option<String> {
    let such_as = || likely_check(snapshot, id, outcome).map(|line| format!(" such as `{line}`")).unwrap_or_default();
    let next_step = match &outcome.finding {
        Finding::Terminates(_) | Finding::Depends(Dependence::Fixpoint | Dependence::EndlessData) => None,
        Finding::Depends(Dependence::HandsOver(_)) => likely_check(snapshot, id, outcome)
            .map(|line| format!("For a verdict, name its inputs in a line such as `{line}`.")),
        Finding::Unknown(doubt) => Some(for_a_doubt(doubt, outcome, such_as)),
        Finding::Diverges(divergence) => Some(for_a_loop(divergence, such_as)),
    };
    let assumed = assumption(Naming { snapshot, subject: id }, outcome)
        .map(|inputs| format!("Inferred inputs: {inputs}. A `check` line can name others."));
    match (next_step, assumed) {
        (Some(next_step), Some(assumed)) => Some(format!("{next_step} {assumed}")),
        (next_step, assumed) => next_step.or(assumed),
    }
}

fn for_a_doubt(doubt: &Doubt, outcome: &Outcome, such_as: impl Fn() -> String) -> String {
    match (doubt.obstacle, &doubt.cycle) {
        (Some(Obstacle::AppliedAny), _) => format!("Name its inputs in a `check` line{}.", such_as()),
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

fn for_a_loop(divergence: &Divergence, such_as: impl Fn() -> String) -> String {
    let lazily = match divergence.in_normal_order {
        Some(InNormalOrder::Terminates) => "in normal order it terminates",
        Some(InNormalOrder::IsEndlessOnPurpose) => "in normal order its users decide",
        _ if divergence.may_be_misuse => {
            return format!(
                "If it is not meant for such arguments, name its inputs in a `check` line{}; else give the loop a case that stops it.",
                such_as()
            );
        }
        _ => return "Give the loop a case that stops it, and make an argument shrink towards that case.".into(),
    };
    format!(
        "It loops only under call-by-value, which evaluates every argument first; {lazily}. \
         Delay the argument in a λ, or mark the file `-- descent: normal-order`."
    )
}
