//! The definitions of a snapshot from which its families of constructors are found.

use crate::resolve::{EntityId, ROOT, Resolution};
use crate::shapes::Candidate;

/// The file's own, then its imports', then those of the prelude that it can name.
pub(super) fn candidates(resolution: &Resolution) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    // A submission sees all that its tests do.
    for module in resolution.modules_seen_by(resolution.marking.map_or(ROOT, |marking| marking.submission)) {
        let is_prelude = resolution.is_prelude(module);
        for id in resolution.modules[module].entities.clone() {
            let entity = &resolution.entities[id];
            // It is no candidate, and a file may have so many that a closer look would slow each edit.
            if entity.is_recursive && !entity.is_grammar() && !is_prelude {
                continue;
            }
            let Some(definition) = entity.definition.as_ref().filter(|_| !entity.is_check()) else { continue };
            // A file with a `cons` of its own means its own lists, and not the prelude's `List` of numbers.
            let is_hidden = || {
                is_shadowed(resolution, id)
                    || (entity.is_grammar() && entity.uses().any(|used| is_shadowed(resolution, used)))
            };
            if if is_prelude { !is_hidden() } else { Candidate::may_be(definition) } {
                candidates.push(Candidate { definition: definition.clone(), is_prelude });
            }
        }
    }
    candidates
}

pub(super) fn is_shadowed(resolution: &Resolution, id: EntityId) -> bool {
    resolution.entities[id].name().is_some_and(|name| resolution.meaning_at_end(ROOT, name) != Some(id))
}
