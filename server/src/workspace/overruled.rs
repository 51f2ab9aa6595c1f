//! A function has no tick for inferred inputs while its own file shows that those are not all that it is given.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Answer, Snapshot};
use crate::prove::{Cycle, Doubt, Finding, Obstacle, Outcome};
use crate::resolve::{EntityId, ROOT};
use crate::term::{Definition, Fingerprint, Site};

/// The answers that take the place of such ticks. `notable` has the entities that may loop, or give a stray argument.
pub(super) fn find<'a>(
    snapshot: &Snapshot,
    notable: impl Iterator<Item = EntityId>,
    outcome_of: impl Fn(EntityId) -> Option<&'a Outcome>,
) -> FxHashMap<EntityId, Answer> {
    let mut overruled = FxHashMap::default();
    for user in notable {
        let (Some(outcome), Some(definition)) = (outcome_of(user), &snapshot.entity(user).definition) else { continue };
        for (function, doubt) in objections(snapshot, user, definition, outcome) {
            let Some(id) = snapshot.resolution.entity_with(function, user) else { continue };
            let is_guessed = snapshot.entity(id).module == ROOT && snapshot.deciders(&id) == [id];
            if let Some(tick) = outcome_of(id).filter(|tick| is_guessed && tick.is_tick_on_inferred_inputs()) {
                let outcome =
                    || Outcome { finding: Finding::Unknown(doubt.into()), loops: Arc::default(), ..tick.clone() };
                overruled.entry(id).or_insert_with(|| Answer::Outcome(outcome().into()));
            }
        }
    }
    overruled
}

/// The functions that the outcome of `user` speaks against.
fn objections(
    snapshot: &Snapshot,
    user: EntityId,
    definition: &Definition,
    outcome: &Outcome,
) -> Vec<(Fingerprint, Doubt)> {
    let doubt = |obstacle, cycle| Doubt { cycle, out_of_budget: false, obstacle: Some(obstacle), is_guess: true };
    let mut objections = Vec::new();
    // In normal order a recursive function that waits for an argument unfolds for ever, whatever its inputs are.
    if let Finding::Diverges(divergence) = &outcome.finding
        && !divergence.set.is_an_endless_term()
    {
        let place = definition.body().root().map_or(Site::NOWHERE, |root| definition.site(root));
        let cycle = Cycle { entry: Vec::new(), ..divergence.set.cycle.clone() };
        for function in outermost_on(snapshot, user, &cycle) {
            objections.push((function, doubt(Obstacle::LoopsFor(place), Some(cycle.clone()))));
        }
    }
    objections
        .extend(outcome.stray.iter().map(|stray| (stray.function, doubt(Obstacle::IsGiven(stray.argument), None))));
    objections
}

/// Those on the way round that no other there is built on. A loop through a function that `map` is given is not `map`'s.
fn outermost_on(snapshot: &Snapshot, user: EntityId, cycle: &Cycle) -> Vec<Fingerprint> {
    let mut owners = Vec::new();
    for site in cycle.calls.iter().chain([&cycle.point.site]) {
        let owner = snapshot.resolution.entity_with(site.definition, user).map(|id| snapshot.entity(id));
        let Some(definition) = owner.and_then(|owner| owner.definition.as_ref()) else { return Vec::new() };
        owners.push((definition.depth(), site.definition));
    }
    let deepest = owners.iter().map(|&(depth, _)| depth).max();
    owners.into_iter().filter(|&(depth, _)| Some(depth) == deepest).map(|(_, owner)| owner).collect()
}
