//! The account of a proved loop: its sentence and its cards.

use super::closure_sets::ClosureSets;
use super::loop_views::Drawn;
use super::markup::{clipped, listed};
use super::naming::{Naming, QUESTION_WIDTH};
use super::round::Round;
use super::self_reduction::{recurring_term, self_reduction};
use super::stuck::quoted;
use super::{account, arguments, invariant, witness};
use crate::prove::{Divergence, Members, Outcome};
use crate::resolve::{EntityId, ROOT};
use crate::term::Order;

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

pub(crate) fn divergence_reason(naming: Naming, outcome: &Outcome, divergence: &Divergence, call: &str) -> String {
    if let Some(reason) = self_reduction(naming, divergence) {
        return reason;
    }
    match &*Round::of(naming, outcome, divergence) {
        Some(round) => round.reason(call),
        None if let Members::Closures(round) = &divergence.set.members => ClosureSets::new(naming, round).reason(call),
        None if divergence.set.is_an_endless_term() => format!("{call} gives a term with the same call inside"),
        None if divergence.set.repeats() => format!("{call} comes back with the same values"),
        None => format!("{call} repeats and no way out is ever taken"),
    }
}

/// Why the sizes of the calls never let the loop out, if that can be said in a line.
pub(super) fn why_no_way_out(naming: Naming, divergence: &Divergence) -> Option<String> {
    let Members::Sizes(found) = &divergence.set.members else { return None };
    invariant::sentence(naming, &divergence.set.cycle.point, found)
}

/// The cards of the way round, and a sentence that follows the witness along it.
pub(super) fn cards(
    naming: Naming,
    id: EntityId,
    outcome: &Outcome,
    divergence: &Divergence,
) -> (Drawn, Option<String>) {
    if let Some(round) = &*Round::of(naming, outcome, divergence) {
        return (Drawn { loops: vec![round.view(naming)], calls_left_out: 0 }, Some(round.sentence()));
    }
    if let Members::Closures(round) = &divergence.set.members {
        let sets = ClosureSets::new(naming, round);
        return (Drawn { loops: vec![sets.view(&divergence.set.cycle)], calls_left_out: 0 }, Some(sets.sentence()));
    }
    (account::of_divergence(naming, id, outcome, divergence), recurring_term(naming, divergence))
}
