//! The imported files that one command has resolved, so that each is resolved once and not once for each importer.
//!
//! Say that `c` imports `b`, which imports `a`. Checking `b` leaves `a` and the prelude here. Checking `c` copies those
//! two, and resolves only `c` and `b`. The library numbers its modules and entities in its own way, so each copy, in
//! or out, is renumbered. All that a module of the library imports is in the library too.

use std::path::PathBuf;

use index_vec::IndexVec;
use parking_lot::RwLock;
use rustc_hash::FxHashMap;

use super::imports::load_modules;
use super::{Entity, EntityId, EntityRange, Loader, Module, ModuleId, ROOT, Resolution, Source};

/// It does not notice that a file changes.
#[derive(Default)]
pub(crate) struct Library(RwLock<Shelves>);

#[derive(Default)]
pub(super) struct Shelves {
    pub modules: IndexVec<ModuleId, Module>,
    /// The prelude has no path.
    pub by_path: FxHashMap<Option<PathBuf>, ModuleId>,
    entities: IndexVec<EntityId, Entity>,
    is_unusual: IndexVec<EntityId, bool>,
}

/// For each module of a resolution, its number in the library if it is a copy.
pub(super) type Origins = IndexVec<ModuleId, Option<ModuleId>>;

impl Library {
    /// Gives an empty resolution its modules and entities, and returns the stale ones. It does nothing if the library
    /// has another text for the root.
    pub(super) fn fill(
        &self,
        resolution: &mut Resolution,
        root: &Source,
        loader: &dyn Loader,
    ) -> Option<(Origins, Vec<EntityId>)> {
        let shelves = self.0.read();
        if root.path.is_none() || shelves.differs_from(&root.path, &root.file.text) {
            return None;
        }
        let origins;
        (resolution.modules, origins) = load_modules(root.clone(), loader, &shelves);
        let mut added = resolution.number_entities(|module| origins[module].is_none());
        let mut starts = FxHashMap::with_capacity_and_hasher(origins.len(), Default::default());
        for (module, origin) in resolution.modules.iter().zip(&origins) {
            starts.extend(origin.map(|origin| (origin, module.entities.start)));
        }
        let renumbered = |id: EntityId| {
            let origin = shelves.entities[id].module;
            starts[&origin] + (id - shelves.modules[origin].entities.start)
        };
        let mut stale = Vec::new();
        for (module, origin) in origins.iter_enumerated() {
            let Some(origin) = *origin else {
                stale.extend(resolution.modules[module].entities.clone());
                resolution.entities.extend(added.remove(&module).unwrap_or_default());
                continue;
            };
            for id in shelves.modules[origin].entities.clone() {
                let copy = resolution.entities.push(shelves.entities[id].moved_to(module, renumbered));
                resolution.unusual.extend(shelves.is_unusual[id].then_some(copy));
            }
        }
        Some((origins, resolution.with_unreusable(stale)))
    }

    /// Keeps the modules that are imported and new.
    pub(super) fn keep(&self, resolution: &Resolution, mut origins: Origins) {
        let new = new_imported_modules(resolution, &origins);
        // How such a file is read, and its importers, depends on the order in which they are met.
        if new.is_empty() || new.iter().any(|&id| resolution.modules[id].file.knows_others()) {
            return;
        }
        let shelves = &mut *self.0.write();
        if new.iter().map(|&id| &resolution.modules[id]).any(|it| shelves.differs_from(&it.path, &it.file.text)) {
            return;
        }
        let (mut added, mut count) = (Vec::new(), shelves.entities.len());
        for id in new {
            let module = &resolution.modules[id];
            // Another thread may have been quicker.
            origins[id] = Some(*shelves.by_path.entry(module.path.clone()).or_insert_with(|| {
                let entities = EntityRange::new(count, count + module.entities.len());
                count += entities.len();
                added.push(id);
                shelves.modules.push(Module { entities, ..module.copy() })
            }));
        }
        let origin = |id: ModuleId| origins[id].expect("all that it imports is kept");
        for id in added {
            for import in shelves.modules[origin(id)].imported_mut() {
                *import = origin(*import);
            }
            let renumbered = |id: EntityId| {
                let module = resolution.entities[id].module;
                shelves.modules[origin(module)].entities.start + (id - resolution.modules[module].entities.start)
            };
            for entity in resolution.entities_of(id) {
                let mut copy = Entity { suspicion: None, ..entity.moved_to(origin(id), renumbered) };
                // Its fingerprint depends on the other files of a resolution.
                copy.is_reusable &= !entity.counts_its_namesakes();
                shelves.is_unusual.push(copy.is_unusual());
                shelves.entities.push(copy);
            }
        }
    }
}

impl Shelves {
    fn differs_from(&self, path: &Option<PathBuf>, text: &str) -> bool {
        self.by_path.get(path).is_some_and(|&known| *self.modules[known].file.text != *text)
    }
}

/// The prelude counts as imported.
fn new_imported_modules(resolution: &Resolution, origins: &Origins) -> Vec<ModuleId> {
    let is_in_a_cycle = resolution.modules.iter().any(|module| module.imported().any(|id| id == ROOT));
    origins.indices().filter(|&id| origins[id].is_none() && (id != ROOT || is_in_a_cycle)).collect()
}

impl Entity {
    fn moved_to(&self, module: ModuleId, renumbered: impl Fn(EntityId) -> EntityId) -> Entity {
        let mut entity = Entity { module, ..self.clone() };
        entity.targets.map(renumbered);
        entity
    }
}
