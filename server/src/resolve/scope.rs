//! What a name means at the top level of a file.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use smol_str::SmolStr;

use super::lowered::Query;
use super::{Entity, EntityId, Module, ModuleId, ROOT, Resolution};
use crate::syntax::{ItemKind, normalised};

type Positions = SmallVec<[u32; 2]>;

/// For each name, the positions among its module's entities of those that define it, in order.
#[derive(Clone, Default)]
pub(super) struct Names {
    items: FxHashMap<SmolStr, Positions>,
    /// The bindings of big `let`s, which yield to the items outside their own `let`.
    bindings: FxHashMap<SmolStr, Positions>,
    /// How many positions `items` has.
    item_count: usize,
}

impl Names {
    /// `added` take the place of the entities at the positions `removed`.
    pub fn replace(&mut self, removed: Range<usize>, added: &[Entity]) {
        let (start, end) = (removed.start as u32, removed.end as u32);
        let keep = |_: &SmolStr, positions: &mut Positions| {
            if positions.iter().any(|position| (start..end).contains(position)) {
                positions.retain(|position| !(start..end).contains(position));
            }
            for position in positions.iter_mut().filter(|position| **position >= end) {
                *position = *position - end + start + added.len() as u32;
            }
            !positions.is_empty()
        };
        self.item_count = 0;
        self.items.retain(|name, positions| {
            let is_kept = keep(name, positions);
            self.item_count += positions.len();
            is_kept
        });
        self.bindings.retain(keep);
        self.items.reserve(added.len());
        for (entity, position) in added.iter().zip(start..) {
            let Some(name) = entity.name() else { continue };
            self.item_count += usize::from(!entity.is_let_binding());
            let table = if entity.is_let_binding() { &mut self.bindings } else { &mut self.items };
            let positions = table.entry(normalised(name).into()).or_default();
            positions.insert(positions.partition_point(|&other| other < position), position);
        }
    }
}

impl Module {
    fn defining(&self, name: &str, in_let: bool) -> Definers<'_> {
        let table = if in_let { &self.names.bindings } else { &self.names.items };
        Definers { positions: table.get(name).map_or(&[], |positions| positions), first: self.entities.start }
    }

    /// What an importer, or a line added at the end, means by the name.
    pub(super) fn exported(&self, name: &str) -> Option<EntityId> {
        [false, true].into_iter().find_map(|in_let| self.defining(name, in_let).before(self.entities.end))
    }

    /// The entities that define the wanted names, in order. The others are not looked at.
    pub fn definers(&self, is_wanted: impl Fn(&str) -> bool) -> Vec<EntityId> {
        let mut ids = Vec::new();
        for (name, positions) in self.names.items.iter().chain(&self.names.bindings) {
            if is_wanted(name) {
                ids.extend(positions.iter().map(|&position| self.entities.start + position as usize));
            }
        }
        ids.sort_unstable();
        ids
    }

    /// Each definition of a name that the file has already defined, with the one before it.
    pub fn duplicates(&self) -> Vec<(EntityId, EntityId)> {
        if self.names.item_count == self.names.items.len() {
            return Vec::new();
        }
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
            Query::NumeralPart(home) if home == self.entities[asker].module => self.plain_meaning(asker, name),
            Query::NumeralPart(home) => self.plain_meaning_at_end(home, name),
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
            Query::NumeralPart(home) => self.plain_meaning_at_end(home, name),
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
        let (module, plain) = (self.entities[asker].module, self.plain_meaning(asker, name));
        if self.marking.is_some() {
            self.meaning_in_marking(asker, name, plain)
        } else {
            self.if_asked(module, name, plain)
        }
    }

    /// What `name` means to a line added at the end of a module.
    pub fn meaning_at_end(&self, module: ModuleId, name: &str) -> Option<EntityId> {
        self.if_asked(module, name, self.plain_meaning_at_end(module, name))
    }

    /// [`Resolution::meaning`], as if no name were asked for.
    pub(super) fn plain_meaning(&self, asker: EntityId, name: &str) -> Option<EntityId> {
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

    /// [`Resolution::meaning_at_end`], as if no name were asked for.
    pub fn plain_meaning_at_end(&self, module: ModuleId, name: &str) -> Option<EntityId> {
        self.modules_seen_by(module).find_map(|seen| self.modules[seen].exported(name))
    }

    pub(super) fn has_namesakes(&self, id: EntityId) -> bool {
        let Some(name) = self.entities[id].name().map(normalised) else { return false };
        let definers =
            self.modules.iter().flat_map(|module| [false, true].map(|in_let| module.defining(&name, in_let)));
        definers.map(|definers| definers.positions.len()).sum::<usize>() > 1
    }

    /// How many entities after `id` define `name`, in its module and in the later ones.
    pub(super) fn later_namesakes(&self, id: EntityId, name: &str) -> u32 {
        let mut count = 0;
        for module in &self.modules.raw[self.entities[id].module.index()..] {
            for definers in [module.defining(name, false), module.defining(name, true)] {
                count += definers.positions.len() - definers.count_before(id + 1);
            }
        }
        count as u32
    }

    /// The module itself first, and the prelude last.
    pub fn modules_seen_by(&self, module: ModuleId) -> impl Iterator<Item = ModuleId> {
        std::iter::once(module).chain(self.modules[module].visible.iter().copied())
    }
}
