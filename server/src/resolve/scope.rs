//! What a name means at the top level of a file.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::lowered::Query;
use super::{Entity, EntityId, Module, ModuleId, ROOT, Resolution};
use crate::syntax::{ItemKind, normalised};

/// For each name, the positions among its module's entities of those that define it, in order.
#[derive(Default)]
pub(super) struct Names {
    items: FxHashMap<Box<str>, SmallVec<[u32; 2]>>,
    /// The bindings of big `let`s, which yield to the items outside their own `let`.
    bindings: FxHashMap<Box<str>, SmallVec<[u32; 2]>>,
}

impl Names {
    pub fn of(entities: &[Entity]) -> Names {
        let mut names = Names {
            items: FxHashMap::with_capacity_and_hasher(entities.len(), Default::default()),
            ..Names::default()
        };
        for (position, entity) in entities.iter().enumerate() {
            if let Some(name) = entity.name() {
                let table = if entity.is_let_binding() { &mut names.bindings } else { &mut names.items };
                table.entry(normalised(name).into()).or_default().push(position as u32);
            }
        }
        names
    }
}

impl Module {
    fn defining(&self, name: &str, in_let: bool) -> Definers<'_> {
        let table = if in_let { &self.names.bindings } else { &self.names.items };
        Definers { positions: table.get(name).map_or(&[], |positions| positions), first: self.entities.start }
    }

    /// What an importer, or a line added at the end, means by the name.
    fn exported(&self, name: &str) -> Option<EntityId> {
        [false, true].into_iter().find_map(|in_let| self.defining(name, in_let).before(self.entities.end))
    }

    /// Each definition of a name that the file has already defined, with the one before it.
    pub fn duplicates(&self) -> Vec<(EntityId, EntityId)> {
        let pairs = self.names.items.values().flat_map(|positions| positions.windows(2));
        pairs.map(|pair| (self.entities.start + pair[1] as usize, self.entities.start + pair[0] as usize)).collect()
    }
}

#[derive(Clone, Copy)]
struct Definers<'a> {
    positions: &'a [u32],
    first: EntityId,
}

impl Definers<'_> {
    fn count_before(self, id: EntityId) -> usize {
        self.positions.partition_point(|&position| self.first + (position as usize) < id)
    }

    fn before(self, id: EntityId) -> Option<EntityId> {
        Some(self.first + self.positions[self.count_before(id).checked_sub(1)?] as usize)
    }

    fn from(self, id: EntityId) -> Option<EntityId> {
        Some(self.first + *self.positions.get(self.count_before(id))? as usize)
    }
}

impl Resolution {
    pub(super) fn answer(&self, asker: EntityId, name: &str, query: Query) -> Option<EntityId> {
        match query {
            Query::Meaning => self.meaning(asker, name),
            Query::MeaningFor(grammar) => self.meaning(grammar, name),
            Query::Written => self.meaning(asker, name).filter(|&id| !self.is_prelude(self.entities[id].module)),
            Query::Earlier => self.earlier(asker, asker + 1, name),
            Query::Sibling(index) => Some(asker - self.entities[asker].declaration as usize + index as usize),
        }
    }

    /// The same for a check at the end of the root file.
    pub(super) fn answer_at_end(&self, name: &str, query: Query) -> Option<EntityId> {
        match query {
            Query::Meaning => self.meaning_at_end(ROOT, name),
            Query::MeaningFor(grammar) => self.meaning(grammar, name),
            Query::Written => self.meaning_at_end(ROOT, name).filter(|&id| !self.is_prelude(self.entities[id].module)),
            Query::Earlier => self.root().defining(name, false).before(self.root().entities.end),
            Query::Sibling(_) => None,
        }
    }

    /// The nearest definition above `limit`, for an entity that sees the bindings of its own `let` first.
    fn earlier(&self, asker: EntityId, limit: EntityId, name: &str) -> Option<EntityId> {
        let (entity, module) = (&self.entities[asker], &self.modules[self.entities[asker].module]);
        let first_sibling = asker - entity.declaration as usize;
        let sibling = || module.defining(name, true).before(limit).filter(|&id| id >= first_sibling);
        (entity.item.declarations.len() > 1)
            .then(sibling)
            .flatten()
            .or_else(|| module.defining(name, false).before(limit))
    }

    /// What `name` means inside an entity, where no binder takes it.
    pub fn meaning(&self, asker: EntityId, name: &str) -> Option<EntityId> {
        let (entity, module) = (&self.entities[asker], &self.modules[self.entities[asker].module]);
        let is_own_name = entity.name().is_some_and(|own| normalised(own) == name);
        if is_own_name {
            let is_recursive = !matches!(&entity.declaration().kind, ItemKind::Definition(binding) if !entity.item.arena.is_function(binding));
            return Some(if is_recursive { asker } else { self.earlier(asker, asker, name).unwrap_or(asker) });
        }
        (self.earlier(asker, asker, name))
            .or_else(|| module.defining(name, false).from(asker))
            .or_else(|| module.defining(name, true).before(asker))
            .or_else(|| module.defining(name, true).from(asker))
            .or_else(|| module.visible.iter().find_map(|&other| self.modules[other].exported(name)))
    }

    /// What `name` means to a line added at the end of a module.
    pub fn meaning_at_end(&self, module: ModuleId, name: &str) -> Option<EntityId> {
        self.modules_seen_by(module).find_map(|seen| self.modules[seen].exported(name))
    }

    /// The module itself first, and the prelude last.
    pub fn modules_seen_by(&self, module: ModuleId) -> impl Iterator<Item = ModuleId> {
        std::iter::once(module).chain(self.modules[module].visible.iter().copied())
    }
}
