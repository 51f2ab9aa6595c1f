//! The account of a proved loop: its sentence and its cards.

use super::loop_views::{Drawn, cycle_view, drawn_loops};
use super::markup::{clipped, listed};
use super::naming::{Naming, QUESTION_WIDTH};
use super::stuck::quoted;
use super::view::Charge;
use super::{arguments, round, witness};
use crate::prove::{Cycle, Divergence, DivergenceProof, Outcome};
use crate::resolve::{EntityId, ROOT};
use crate::term::{Order, Role};

pub(crate) fn never_finishes(naming: Naming, divergence: &Divergence) -> String {
    let witness = witness::diverging(naming, divergence);
    let shows_any = witness.is_some() && naming.snapshot.resolution.meaning_at_end(ROOT, "Any").is_none();
    let fate = match naming.snapshot.options.order {
        Order::ByValue | Order::ByName => "never finishes",
        Order::Normal => "has no normal form",
    };
    if divergence.for_every_argument
        && shows_any
        && let Some((named, names)) = witness.as_deref().and_then(|witness| arguments::in_witness(naming, witness))
    {
        let names: Vec<String> = names.iter().map(|name| format!("`{name}`")).collect();
        return format!("`{}` {fate}, for any {}", clipped(&named, QUESTION_WIDTH), listed(&names));
    }
    format!(
        "{} {fate}{}",
        quoted(naming, witness.as_deref(), &divergence.witness),
        if divergence.for_every_argument && shows_any { ", whatever `Any` is" } else { "" }
    )
}

/// The variables that a way round leaves no larger.
fn kept(naming: Naming, cycle: &Cycle) -> Vec<String> {
    let mut kept = Vec::new();
    for (index, place) in cycle.point.places.iter().enumerate() {
        if matches!(place.0[..], [Role::Written(_)])
            && cycle.arcs.iter().any(|arc| arc.from == index && arc.to == index)
        {
            kept.push(naming.phrase(&cycle.point, index, "`"));
        }
    }
    kept
}

pub(crate) fn divergence_reason(naming: Naming, divergence: &Divergence, call: &str) -> String {
    if let Some(reason) = round::self_reduction(naming, divergence) {
        return reason;
    }
    let kept = kept(naming, &divergence.cycle);
    match divergence.proof {
        DivergenceProof::Repetition if kept.is_empty() => format!("{call} repeats with nothing changed"),
        DivergenceProof::Repetition => format!("{call} repeats with {} unchanged", listed(&kept)),
        DivergenceProof::EndlessTerm => format!("{call} gives a term with the same call inside"),
        DivergenceProof::NoValue => format!("{call} repeats and no way out is ever taken"),
    }
}

/// The loop that repeats comes first.
pub(super) fn cards(naming: Naming, id: EntityId, outcome: &Outcome, divergence: &Divergence) -> Drawn {
    let cycle = &divergence.cycle;
    let mut drawn = drawn_loops(naming, id, outcome, Some((cycle, Charge::Repeats)));
    // A repeated call has its real values, which say more than the abstract graph of that call.
    if divergence.proof != DivergenceProof::NoValue && cycle.calls.len() == 1 && drawn.loops[0].calls.len() == 1 {
        drawn.loops[0] = cycle_view(naming, cycle, Charge::Repeats);
    }
    drawn
}
