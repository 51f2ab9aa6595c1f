//! A function has no tick for inferred inputs while its own file shows that those are not all that it is given.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Answer, Snapshot};
use crate::prove::{Cycle, Divergence, DivergenceProof, Doubt, Finding, Obstacle, Outcome};
use crate::resolve::{EntityId, ROOT};
use crate::term::{Definition, Site};

/// The answers that take the place of such ticks. `notable` has the entities that may loop, or give a stray argument.
pub(super) fn find<'a>(
    snapshot: &Snapshot,
    notable: impl Iterator<Item = EntityId>,
    outcome_of: impl Fn(EntityId) -> Option<&'a Outcome>,
) -> FxHashMap<EntityId, Answer> {
    let mut overruled = FxHashMap::default();
    for user in notable {
        let (Some(outcome), Some(definition)) = (outcome_of(user), &snapshot.entity(user).definition) else { continue };
        let (function, obstacle, cycle) = match (&outcome.finding, &outcome.stray) {
            (Finding::Diverges(divergence), _)
                if is_a_call_that_loops(divergence) && is_within_one_function(snapshot, user, &divergence.cycle) =>
            {
                let cycle = Cycle { entry: Vec::new(), ..divergence.cycle.clone() };
                (cycle.point.site.definition, Obstacle::LoopsFor(place_of(definition)), Some(cycle))
            }
            (_, Some(stray)) => (stray.function, Obstacle::IsGiven(stray.argument), None),
            _ => continue,
        };
        let Some(id) = snapshot.resolution.entity_with(function, user) else { continue };
        let is_guessed = snapshot.entity(id).module == ROOT && snapshot.deciders(&id) == [id];
        if let Some(tick) = outcome_of(id).filter(|tick| is_guessed && tick.is_tick_on_inferred_inputs()) {
            let finding = Finding::Unknown(
                Doubt { cycle, out_of_budget: false, obstacle: Some(obstacle), is_guess: true }.into(),
            );
            let doubt = || Answer::Outcome(Arc::new(Outcome { finding, loops: Arc::default(), ..tick.clone() }));
            overruled.entry(id).or_insert_with(doubt);
        }
    }
    overruled
}

fn place_of(definition: &Definition) -> Site {
    definition.body().root().map_or(Site::NOWHERE, |root| definition.site(root))
}

/// In normal order a recursive function that waits for an argument unfolds for ever, whatever its inputs are.
fn is_a_call_that_loops(divergence: &Divergence) -> bool {
    divergence.proof != DivergenceProof::EndlessTerm
}

/// A loop that goes through a function which `map` is given is no loop of `map`.
fn is_within_one_function(snapshot: &Snapshot, user: EntityId, cycle: &Cycle) -> bool {
    let depth_at = |site: &Site| {
        let owner = snapshot.resolution.entity_with(site.definition, user)?;
        Some(snapshot.entity(owner).definition.as_ref()?.depth())
    };
    let own = depth_at(&cycle.point.site);
    own.is_some() && cycle.calls.iter().all(|call| depth_at(call).is_some() && depth_at(call) <= own)
}
