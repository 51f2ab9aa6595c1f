//! The definitions of a snapshot from which its families of constructors are found.

use rustc_hash::FxHashSet;

use crate::resolve::{EntityId, ROOT, Resolution};
use crate::symbolic::Candidate;

/// Constructors stand near the top of a file, and this many definitions are few enough to look at on every edit.
const MOST_CANDIDATES: usize = 300;

/// The file's own, then its imports', then those of the prelude that it can name.
pub(super) fn candidates(resolution: &Resolution) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    let mut named: FxHashSet<EntityId> = FxHashSet::default();
    for module in resolution.modules_seen_by(ROOT) {
        let is_prelude = resolution.is_prelude(module);
        for id in resolution.modules[module].entities.clone() {
            let entity = &resolution.entities[id];
            if !is_prelude && candidates.len() == MOST_CANDIDATES {
                break;
            }
            let Some(definition) = entity.definition.as_ref().filter(|_| !entity.is_check()) else { continue };
            if !is_prelude {
                entity.add_uses_from(resolution.prelude_start(), &mut named);
            }
            // It is no candidate, and a file may have so many that a closer look would slow each edit.
            if entity.is_recursive && !entity.is_grammar() {
                continue;
            }
            let is_foreign = is_prelude && !named.contains(&id);
            // A file with a `cons` of its own means its own lists, and not the prelude's `List` of numbers.
            let is_hidden = || {
                is_shadowed(resolution, id)
                    || (entity.is_grammar() && entity.uses().any(|used| is_shadowed(resolution, used)))
            };
            if Candidate::may_be(definition) && !(is_foreign && is_hidden()) {
                candidates.push(Candidate { definition: definition.clone(), is_foreign });
            }
        }
    }
    candidates
}

fn is_shadowed(resolution: &Resolution, id: EntityId) -> bool {
    resolution.entities[id].name().is_some_and(|name| resolution.meaning_at_end(ROOT, name) != Some(id))
}
