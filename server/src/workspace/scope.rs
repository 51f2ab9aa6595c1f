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
            let (Some(name), Some(definition)) = (entity.name(), &entity.definition) else { continue };
            if !is_prelude {
                named.extend(entity.uses().filter(|&used| resolution.is_prelude(resolution.entities[used].module)));
            }
            let is_foreign = is_prelude && !named.contains(&id);
            if Candidate::may_be(definition) && !(is_foreign && resolution.meaning_at_end(ROOT, name) != Some(id)) {
                candidates.push(Candidate { definition: definition.clone(), is_foreign });
            }
        }
    }
    candidates
}
