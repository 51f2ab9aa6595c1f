//! Brings the list of entities up to date with the items of the files, and finds the entities that are stale.
//!
//! Say that the line `b = 2` is typed into the middle of this file:
//!
//! ```text
//! a = 1        0
//! c = succ b   1 → 2   has the name `b`, so it is stale
//! d = c        2 → 3   its target is renumbered from 1 to 2, and that is all
//! ```
//!
//! The new entity is stale too. `d` is not lowered again, but gets a new definition, as it uses one that is stale.
//! Nothing here follows a pointer of an entity that stays as it is, which is what keeps an edit quick in a long file.

use std::ops::Range;
use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::targets::NameFilter;
use super::{Entity, EntityId, EntityRange, Module, ModuleId, ROOT, Resolution};
use crate::syntax::{Item, ItemKind, Items, normalised};

/// If more names than this come or go, it is quicker to take every entity for stale.
const MOST_MOVED_NAMES: usize = 16;

/// Some consecutive entities have been replaced.
#[derive(Clone, Default)]
pub(crate) struct Splice {
    pub removed: Range<usize>,
    pub added: usize,
}

#[derive(Default)]
struct Splicing {
    /// By item and declaration. One whose item is still there, at another place, can keep its lowering.
    removed: FxHashMap<(*const Item, u32), Entity>,
    /// The names that have gained or lost a definition, up to one more than the limit.
    moved_names: Vec<String>,
    /// The first entity from which on that has happened.
    first_moved: Option<EntityId>,
    stale: Vec<EntityId>,
}

impl Splicing {
    fn remove(&mut self, entities: impl IntoIterator<Item = Entity>) {
        for entity in entities {
            self.removed.insert((Arc::as_ptr(&entity.item), entity.declaration), entity);
        }
    }

    fn entities_of(&mut self, module: ModuleId, items: &Items, indices: Range<usize>) -> Vec<Entity> {
        let mut entities = Vec::with_capacity(indices.len());
        for (offset, item) in items.range(indices) {
            for (declaration, index) in item.declarations.iter().zip(0..) {
                if matches!(declaration.kind, ItemKind::Import { .. }) {
                    continue;
                }
                entities.push(match self.removed.remove(&(Arc::as_ptr(item), index)) {
                    Some(entity) => Entity { module, offset, ..entity },
                    None => Entity::new(module, offset, item.clone(), index),
                });
            }
        }
        entities
    }
}

impl Resolution {
    /// Returns what became of the root file's entities, and the entities whose mentions must be looked up, sorted.
    pub(super) fn take_modules(&mut self, modules: IndexVec<ModuleId, Module>) -> (Splice, Vec<EntityId>) {
        let mut splicing = Splicing::default();
        let old_modules = std::mem::replace(&mut self.modules, modules);
        let root_count = old_modules.first().map_or(0, |root| root.entities.len());
        let has_same_imports = old_modules.len() == self.modules.len()
            && old_modules.iter().zip(&self.modules).all(|(old, new)| old.has_imports_of(new));
        let mut old_files = IndexVec::<ModuleId, _>::new();
        if has_same_imports {
            for (old, new) in old_modules.into_iter().zip(&mut self.modules) {
                new.entities = old.entities;
                new.names = old.names;
                old_files.push(old.file);
            }
        } else {
            splicing.remove(std::mem::take(&mut self.entities));
            self.unusual.clear();
            self.exporters.take();
            self.entities.reserve(self.modules.iter().map(|module| module.file.items.len()).sum());
        }
        let mut of_root = Splice::default();
        for module in self.modules.indices() {
            let none = Items::default();
            let splice = self.splice(module, old_files.get(module).map_or(&none, |file| &file.items), &mut splicing);
            if module == ROOT {
                of_root = if has_same_imports { splice } else { Splice { removed: 0..root_count, ..splice } };
            }
        }
        (of_root, self.stale_entities(splicing))
    }

    /// For a first resolution: gives each module its range, and returns the entities of those that are new.
    pub(super) fn number_entities(&mut self, is_new: impl Fn(ModuleId) -> bool) -> FxHashMap<ModuleId, Vec<Entity>> {
        let (mut added, mut count) = (FxHashMap::default(), 0);
        for (id, module) in self.modules.iter_mut_enumerated() {
            let mut length = module.entities.len();
            if is_new(id) {
                let entities = Splicing::default().entities_of(id, &module.file.items, 0..module.file.items.len());
                Arc::make_mut(&mut module.names).replace(0, &[], &entities, true);
                length = entities.len();
                added.insert(id, entities);
            }
            module.entities = EntityRange::new(count, count + length);
            count += length;
        }
        self.entities.reserve(count);
        added
    }

    /// Replaces the entities of the items that the module's file does not share with its `old` version.
    fn splice(&mut self, module: ModuleId, old: &Items, splicing: &mut Splicing) -> Splice {
        let file = self.modules[module].file.clone();
        let (front, back) = file.items.shared_ends(old);
        if front == old.len() && front == file.items.len() {
            return Splice::default();
        }
        let (old_end, new_end) = (old.start_of(old.len() - back), file.items.start_of(file.items.len() - back));
        let own = self.modules[module].entities.clone();
        let first_from =
            |offset: u32| own.start.index() + self.entities_of(module).partition_point(|entity| entity.offset < offset);
        let removed = first_from(old.start_of(front))..first_from(old_end);
        if old_end != new_end {
            for entity in &mut self.entities.raw[removed.end..own.end.index()] {
                entity.offset = entity.offset - old_end + new_end;
            }
        }
        let old_entities = self.entities.raw[removed.clone()].to_vec();
        splicing.remove(old_entities.iter().cloned());
        let new_entities = splicing.entities_of(module, &file.items, front..file.items.len() - back);
        let splice = Splice { removed, added: new_entities.len() };

        self.move_names(module, splice.removed.start, &old_entities, &new_entities, splicing);
        self.entities.raw.splice(splice.removed.clone(), new_entities);
        self.unusual.retain(|id| !splice.removed.contains(&id.index()));
        self.move_ids(module, &splice);
        splicing.stale.extend(EntityRange::new(splice.removed.start, splice.removed.start + splice.added));
        splice
    }

    /// `new` is about to take the place of `old`, which starts at the entity `first`.
    fn move_names(&mut self, module: ModuleId, first: usize, old: &[Entity], new: &[Entity], splicing: &mut Splicing) {
        // A definition with a new body is still what its name means.
        let is_alike = |(old, new): &(&Entity, &Entity)| {
            (old.name(), old.is_grammar, old.is_let_binding()) == (new.name(), new.is_grammar, new.is_let_binding())
        };
        let front = old.iter().zip(new).take_while(is_alike).count();
        let back = old[front..].iter().rev().zip(new[front..].iter().rev()).take_while(is_alike).count();
        let (gone, come) = (&old[front..old.len() - back], &new[front..new.len() - back]);
        if gone.is_empty() && come.is_empty() {
            return;
        }
        let start = first + front;
        if gone.len() != come.len() && first < self.entities.len() {
            for entity in &mut self.entities {
                entity.targets.renumber((start + gone.len()).into(), (start + come.len()).into());
            }
        }
        if module != ROOT {
            self.exporters.take();
        }
        let module = &mut self.modules[module];
        let (position, is_at_end) = (start - module.entities.start.index(), module.entities.end == start + gone.len());
        Arc::make_mut(&mut module.names).replace(position as u32, gone, come, is_at_end);
        splicing.first_moved.get_or_insert(start.into());
        let room = (MOST_MOVED_NAMES + 1).saturating_sub(splicing.moved_names.len());
        let names = gone.iter().chain(come).filter_map(Entity::name).take(room);
        splicing.moved_names.extend(names.map(|name| normalised(name).into_owned()));
    }

    fn move_ids(&mut self, module: ModuleId, splice: &Splice) {
        let moved = |id: EntityId| id + splice.added - splice.removed.len();
        for id in self.unusual.iter_mut().filter(|id| id.index() >= splice.removed.end) {
            *id = moved(*id);
        }
        self.modules[module].entities.end = moved(self.modules[module].entities.end);
        for later in &mut self.modules.raw[module.index() + 1..] {
            later.entities = EntityRange { start: moved(later.entities.start), end: moved(later.entities.end) };
        }
    }

    fn stale_entities(&self, splicing: Splicing) -> Vec<EntityId> {
        let Splicing { moved_names, first_moved, mut stale, .. } = splicing;
        if moved_names.len() > MOST_MOVED_NAMES {
            return self.entities.indices().collect();
        }
        let filters: Vec<NameFilter> = moved_names.iter().map(|name| NameFilter::of([name.as_str()])).collect();
        if let Some(first_moved) = first_moved.filter(|_| !filters.is_empty()) {
            for (id, entity) in self.entities.iter_enumerated() {
                // A name that is defined above keeps its meaning, whatever happens below.
                let is_settled =
                    |name: &str| id < first_moved && self.is_defined_up_to(id, name) && !entity.counts_its_namesakes();
                if filters.iter().any(|&filter| entity.names.may_contain(filter))
                    && moved_names.iter().any(|name| entity.has_name(name) && !is_settled(name))
                {
                    stale.push(id);
                }
            }
        }
        self.with_unreusable(stale)
    }

    /// Adds the entities that are stale after any change, and sorts them all.
    pub(super) fn with_unreusable(&self, mut stale: Vec<EntityId>) -> Vec<EntityId> {
        stale.extend(self.unusual.iter().filter(|&&id| !self.entities[id].is_reusable));
        for module in self.modules.iter().filter(|module| !module.may_reuse_lowerings()) {
            stale.extend(module.entities.clone());
        }
        stale.sort_unstable();
        stale.dedup();
        stale
    }
}

impl Entity {
    /// Its own name counts, since its fingerprint may depend on its namesakes.
    fn has_name(&self, name: &str) -> bool {
        self.name().is_some_and(|own| normalised(own) == name)
            || self.lowered.mentions.iter().any(|mention| mention.name == name)
    }
}
