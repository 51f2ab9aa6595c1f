//! What a name means at the top level of a file.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use smol_str::SmolStr;

use super::imports::visible_from;
use super::lowered::Query;
use super::{Entity, EntityId, EntityRange, Module, ModuleId, ROOT, Resolution};
use crate::syntax::{ItemKind, normalised};

type Positions = SmallVec<[u32; 2]>;

/// For each name, the imported modules that define it. The root and the prelude are left out.
pub(super) type Exporters = FxHashMap<SmolStr, SmallVec<[ModuleId; 2]>>;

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
    /// `added` take the place of `removed`, which start at the position `start`.
    pub fn replace(&mut self, start: u32, removed: &[Entity], added: &[Entity], is_at_end: bool) {
        let end = start + removed.len() as u32;
        for entity in removed {
            let Some(name) = entity.name().map(normalised) else { continue };
            self.item_count -= usize::from(!entity.is_let_binding());
            let table = if entity.is_let_binding() { &mut self.bindings } else { &mut self.items };
            let Some(positions) = table.get_mut(&*name) else { continue };
            positions.retain(|position| !(start..end).contains(position));
            if positions.is_empty() {
                table.remove(&*name);
            }
        }
        if !is_at_end && removed.len() != added.len() {
            let all = self.items.values_mut().chain(self.bindings.values_mut()).flatten();
            for position in all.filter(|position| **position >= end) {
                *position = *position - end + start + added.len() as u32;
            }
        }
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
            .or_else(|| self.imported_meaning(entity.module, name))
    }

    /// [`Resolution::meaning_at_end`], as if no name were asked for.
    pub fn plain_meaning_at_end(&self, module: ModuleId, name: &str) -> Option<EntityId> {
        self.modules[module].exported(name).or_else(|| self.imported_meaning(module, name))
    }

    /// For a name that `module` does not define. It is mostly in the nearest import, or in none.
    fn imported_meaning(&self, module: ModuleId, name: &str) -> Option<EntityId> {
        let exported = |other: ModuleId| self.modules[other].exported(name);
        let in_prelude = || exported(self.modules.last_idx());
        let Some(nearest) = self.modules[module].imported().last() else { return in_prelude() };
        exported(nearest).or_else(|| {
            let exporters = self.exporters().get(name).map_or(&[][..], |exporters| exporters);
            if exporters.is_empty() && exported(ROOT).is_none() {
                return in_prelude();
            }
            let may_export = |&other: &ModuleId| other == ROOT || exporters.binary_search(&other).is_ok();
            self.modules_seen_by(module).filter(may_export).find_map(exported).or_else(in_prelude)
        })
    }

    fn exporters(&self) -> &Exporters {
        self.exporters.get_or_init(|| {
            let mut exporters = Exporters::with_capacity_and_hasher(self.modules.len(), Default::default());
            for id in self.modules.indices().filter(|&id| id != ROOT && !self.is_prelude(id)) {
                let names = &self.modules[id].names;
                for name in names.items.keys().chain(names.bindings.keys()) {
                    exporters.entry(name.clone()).or_default().push(id);
                }
            }
            Arc::new(exporters)
        })
    }

    /// Whether `id`, or an item above it in its file, defines `name`.
    pub(super) fn is_defined_up_to(&self, id: EntityId, name: &str) -> bool {
        self.modules[self.entities[id].module].defining(name, false).before(id + 1).is_some()
    }

    /// All entities but those of a file that defines each name once. A large file is spared a look at each.
    pub fn entities_that_may_be_hidden(&self) -> impl Iterator<Item = EntityId> {
        let (own, names) = (self.root().entities.clone(), &self.root().names);
        let are_unique = names.item_count == names.items.len() && names.bindings.is_empty();
        EntityRange::new(if are_unique { own.end.index() } else { 0 }, self.entities.len())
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
        let visible = self.modules[module].visible.get_or_init(|| visible_from(module, &self.modules));
        std::iter::once(module).chain(visible.iter().copied())
    }
}
