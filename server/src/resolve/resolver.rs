//! Resolves a file, keeping from the last resolution all that an edit has left as it was.

use std::sync::{Arc, LazyLock, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::imports::load_modules;
use super::letters::Letters;
use super::lower::{Context, lower};
use super::scope::Names;
use super::{Entity, EntityId, Loader, Lowered, Meaning, ModuleId, NameError, Resolution, Source, groups};
use crate::syntax::{Form, Item};

pub(crate) fn resolve(root: Source, loader: &dyn Loader, previous: Option<&Resolution>) -> Resolution {
    let mut resolution =
        Resolution { modules: load_modules(root, loader), entities: Vec::new(), by_fingerprint: OnceLock::new() };
    resolution.list_entities();
    let earlier = previous.map_or_else(Vec::new, |previous| resolution.counterparts(previous));
    let mut letters = Vec::new();
    let none_bindable = FxHashSet::default();
    let same_names = previous.is_some_and(|previous| resolution.has_names_of(previous, &earlier));
    for id in 0..resolution.modules.len() {
        let module = &mut resolution.modules[id];
        module.names = match previous {
            Some(previous) if same_names => previous.modules[id].names.clone(),
            _ => Arc::new(Names::of(&resolution.entities[module.entities.clone()])),
        };
    }
    for module in 0..resolution.modules.len() {
        let declared = if resolution.modules[module].file.pragmas.letters { Letters::Declared } else { Letters::No };
        for id in resolution.modules[module].entities.clone() {
            let before =
                previous.zip(earlier.get(id).copied().flatten()).map(|(previous, before)| &previous.entities[before]);
            if !before.is_some_and(|before| declared == Letters::No && resolution.reuse(id, before, same_names)) {
                resolution.install(
                    id,
                    lower(id, Context { resolution: &resolution, letters: declared, bindable: &none_bindable }),
                );
            }
        }
        letters.push(if declared == Letters::No && resolution.infer_letters(module) {
            Letters::Inferred
        } else {
            declared
        });
    }
    resolution.settle_grammars(&letters);
    groups::define(&mut resolution.entities, |id| previous?.entities[earlier[id]?].definition.as_ref());
    resolution
}

impl Resolution {
    fn list_entities(&mut self) {
        static PENDING: LazyLock<Arc<Lowered>> = LazyLock::new(|| Arc::new(Lowered::empty()));
        self.entities.reserve(self.modules.iter().map(|module| module.file.items.len()).sum());
        for (id, module) in self.modules.iter_mut().enumerate() {
            let first = self.entities.len();
            for (offset, item) in &module.file.items {
                let declarations = (0..item.declarations.len())
                    .filter(|&index| !matches!(item.declarations[index].form, Form::Import { .. }));
                self.entities.extend(declarations.map(|declaration| Entity {
                    module: id,
                    offset: *offset,
                    item: item.clone(),
                    declaration: declaration as u32,
                    lowered: PENDING.clone(),
                    targets: Default::default(),
                    definition: None,
                    rank: 0,
                    derives_nothing: false,
                }));
            }
            module.entities = first..self.entities.len();
        }
    }

    /// For each entity, the one in `previous` that has the very same item.
    fn counterparts(&self, previous: &Resolution) -> Vec<Option<EntityId>> {
        let key = |entity: &Entity| (Arc::as_ptr(&entity.item), entity.declaration);
        let mut moved: Option<FxHashMap<(*const Item, u32), EntityId>> = None;
        let is_aligned = self.entities.len() == previous.entities.len();
        let counterpart = |(id, entity): (EntityId, &Entity)| match is_aligned {
            true => (key(&previous.entities[id]) == key(entity)).then_some(id),
            false => moved
                .get_or_insert_with(|| previous.entities.iter().map(key).zip(0..).collect())
                .get(&key(entity))
                .copied(),
        };
        self.entities.iter().enumerate().map(counterpart).collect()
    }

    /// Whether every name is defined in the same places as before, so that it means the same.
    fn has_names_of(&self, previous: &Resolution, earlier: &[Option<EntityId>]) -> bool {
        let same_modules = self.modules.len() == previous.modules.len()
            && self
                .modules
                .iter()
                .zip(&previous.modules)
                .all(|(now, before)| now.entities == before.entities && now.visible == before.visible);
        let outline = |entity: &'_ Entity| {
            (entity.name().map(str::to_owned), entity.is_grammar(), entity.declaration, entity.is_let_binding())
        };
        same_modules
            && (0..self.entities.len())
                .all(|id| earlier[id] == Some(id) || outline(&self.entities[id]) == outline(&previous.entities[id]))
    }

    fn reuse(&mut self, id: EntityId, before: &Entity, same_names: bool) -> bool {
        if !before.lowered.is_reusable {
            return false;
        }
        let mentions = &before.lowered.mentions;
        let targets = if same_names {
            before.targets.clone()
        } else {
            mentions
                .iter()
                .map(|mention| self.answer(id, &mention.name, mention.query).map(|target| target as u32))
                .collect()
        };
        let still_holds = same_names
            || mentions
                .iter()
                .zip(&targets)
                .all(|(mention, target)| mention.meaning == self.kind_of(target.map(|target| target as usize)));
        if still_holds {
            (self.entities[id].lowered, self.entities[id].targets) = (before.lowered.clone(), targets);
        }
        still_holds
    }

    fn install(&mut self, id: EntityId, lowered: Lowered) {
        let targets = lowered
            .mentions
            .iter()
            .map(|mention| self.answer(id, &mention.name, mention.query).map(|target| target as u32));
        self.entities[id].targets = targets.collect();
        self.entities[id].lowered = Arc::new(lowered);
    }

    /// Takes one-letter variables if they mend at least as many entities as they would change unasked.
    fn infer_letters(&mut self, module: ModuleId) -> bool {
        let context = Context { resolution: self, letters: Letters::Inferred, bindable: &FxHashSet::default() };
        let unbound =
            |lowered: &Lowered| lowered.errors.iter().filter(|(_, error)| *error == NameError::Unbound).count();
        let sound = || {
            self.modules[module]
                .entities
                .clone()
                .filter(|&id| self.entities[id].item.fault.is_none() && !self.entities[id].is_grammar())
        };
        let is_mended = |&id: &EntityId| {
            unbound(&self.entities[id].lowered) > 0
                && unbound(&lower(id, context)) < unbound(&self.entities[id].lowered)
        };
        let mended: Vec<EntityId> = sound().filter(is_mended).collect();
        let Some(&first) = mended.first() else { return false };
        let relowered: Vec<(EntityId, Lowered)> =
            self.modules[module].entities.clone().map(|id| (id, lower(id, context))).collect();
        let changed = relowered.iter().filter(|(id, lowered)| {
            !self.entities[*id].is_at_fault() && lowered.body != self.entities[*id].lowered.body
        });
        if changed.clone().count() > mended.len() || changed.clone().any(|(_, lowered)| !lowered.errors.is_empty()) {
            return false;
        }
        let remaining: FxHashSet<_> =
            relowered[first - relowered[0].0].1.errors.iter().map(|&(span, _)| span).collect();
        let example =
            self.entities[first].lowered.errors.iter().map(|&(span, _)| span).find(|span| !remaining.contains(span));
        self.modules[module].inferred_letters = example.map(|span| span.shifted(self.entities[first].offset));
        relowered.into_iter().for_each(|(id, lowered)| self.install(id, lowered));
        true
    }

    /// Finds the parameters of each grammar, which pass from one grammar to another, and then supplies them.
    fn settle_grammars(&mut self, letters: &[Letters]) {
        let mentions_grammar = |entity: &Entity| {
            !entity.lowered.is_reusable
                && entity.lowered.mentions.iter().any(|mention| mention.meaning == Meaning::Grammar)
        };
        let users: Vec<EntityId> =
            (0..self.entities.len()).filter(|&id| mentions_grammar(&self.entities[id])).collect();
        let binder_names = |&id: &EntityId| {
            let entity: &Entity = &self.entities[id];
            entity.lowered.binders.iter().map(|binder| entity.item.name(binder.span).into())
        };
        let bindable: FxHashSet<Box<str>> = users.iter().flat_map(binder_names).collect();
        let relower = |resolution: &mut Resolution, id: EntityId| {
            let lowered = lower(
                id,
                Context { resolution, letters: letters[resolution.entities[id].module], bindable: &bindable },
            );
            let has_grown = lowered.parameters.len() > resolution.entities[id].lowered.parameters.len();
            resolution.install(id, lowered);
            has_grown
        };
        let mut users_of = FxHashMap::<EntityId, Vec<EntityId>>::default();
        for &user in &users {
            self.entities[user].uses().for_each(|used| users_of.entry(used).or_default().push(user));
        }
        let is_open = |entity: &Entity| {
            entity.is_grammar() && entity.lowered.mentions.iter().any(|mention| bindable.contains(&mention.name))
        };
        let mut pending: std::collections::BTreeSet<EntityId> = (0..self.entities.len())
            .filter(|&id| !self.entities[id].lowered.is_reusable && is_open(&self.entities[id]))
            .collect();
        while let Some(id) = pending.pop_last() {
            if relower(self, id) {
                pending.extend(users_of.get(&id).into_iter().flatten().chain([&id]));
            }
        }
    }
}
