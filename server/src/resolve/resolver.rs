//! Resolves a file, keeping from the last resolution all that an edit has left as it was.

use std::sync::{Arc, LazyLock, OnceLock};

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::imports::load_modules;
use super::letters::Letters;
use super::lower::{Bindable, Context, lower};
use super::lowered::Mention;
use super::scope::Names;
use super::{
    Entity, EntityId, EntityRange, Loader, Lowered, ModuleId, NameError, Resolution, Source, TargetKind, groups,
};
use crate::syntax::{Item, ItemKind};
use crate::term::Term;

static PENDING: LazyLock<Arc<Lowered>> = LazyLock::new(|| Arc::new(Lowered::empty()));

pub(crate) fn resolve(root: Source, loader: &dyn Loader, previous: Option<&Resolution>) -> Resolution {
    let mut resolution =
        Resolution { modules: load_modules(root, loader), entities: IndexVec::new(), by_fingerprint: OnceLock::new() };
    // Whether each entity is, so far, a copy of the one that had its place.
    let mut is_kept = resolution.list_entities(previous.map_or(&[], |previous| &previous.entities.raw));
    let earlier = previous.map_or_else(IndexVec::new, |previous| resolution.counterparts(previous));
    let mut letters = IndexVec::new();
    let none_bindable = Bindable::default();
    let same_names = previous.is_some_and(|previous| resolution.has_names_of(previous, &earlier));
    for id in resolution.modules.indices() {
        resolution.modules[id].names = match previous {
            Some(previous) if same_names => previous.modules[id].names.clone(),
            _ => Arc::new(Names::of(resolution.entities_of(id))),
        };
    }
    for module in resolution.modules.indices() {
        let declared = if resolution.modules[module].file.pragmas.letters { Letters::Declared } else { Letters::No };
        let may_reuse = declared == Letters::No && resolution.modules[module].numerals.is_none();
        for id in resolution.modules[module].entities.clone() {
            is_kept[id] &= same_names && may_reuse && resolution.entities[id].is_reusable;
            if is_kept[id] {
                continue;
            }
            let before =
                previous.zip(earlier.get(id).copied().flatten()).map(|(previous, before)| &previous.entities[before]);
            if !before.is_some_and(|before| may_reuse && resolution.reuse(id, before)) {
                resolution.entities[id].lowered = PENDING.clone();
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
    resolution.allow_free_variables();
    is_kept.iter_mut().zip(&resolution.entities).for_each(|(is_kept, entity)| *is_kept &= entity.is_reusable);
    groups::define(&mut resolution.entities, is_kept, |id| previous?.entities[earlier[id]?].definition.as_ref());
    resolution
}

impl Resolution {
    fn list_entities(&mut self, previous: &[Entity]) -> IndexVec<EntityId, bool> {
        self.entities.reserve(self.modules.iter().map(|module| module.file.items.len()).sum());
        let mut is_kept = IndexVec::with_capacity(self.entities.raw.capacity());
        for (id, module) in self.modules.iter_mut_enumerated() {
            let first = self.entities.len();
            for &(offset, ref item) in &module.file.items {
                let same_place = previous
                    .get(self.entities.len()..)
                    .filter(|rest| rest.first().is_some_and(|first| first.declaration == 0));
                let kept = same_place.into_iter().flatten().take_while(|entity| Arc::ptr_eq(&entity.item, item));
                self.entities.extend(kept.map(|entity| Entity { module: id, offset, ..entity.clone() }));
                if self.entities.len() > is_kept.len() {
                    is_kept.resize(self.entities.len(), true);
                    continue;
                }
                let declarations = item
                    .declarations
                    .iter()
                    .zip(0..)
                    .filter(|(declaration, _)| !matches!(declaration.kind, ItemKind::Import { .. }));
                self.entities.extend(declarations.map(|(declaration, index)| Entity {
                    module: id,
                    offset,
                    item: item.clone(),
                    declaration: index,
                    lowered: PENDING.clone(),
                    targets: Default::default(),
                    definition: None,
                    rank: 0,
                    derives_nothing: false,
                    has_let: false,
                    is_check: matches!(declaration.kind, ItemKind::Check { .. }),
                    is_grammar: matches!(declaration.kind, ItemKind::Grammar { .. }),
                    is_reusable: false,
                }));
                is_kept.resize(self.entities.len(), false);
            }
            module.entities = EntityRange::new(first, self.entities.len());
        }
        is_kept
    }

    /// For each entity, the one in `previous` that has the very same item.
    fn counterparts(&self, previous: &Resolution) -> IndexVec<EntityId, Option<EntityId>> {
        let key = |entity: &Entity| (Arc::as_ptr(&entity.item), entity.declaration);
        let mut moved: Option<FxHashMap<(*const Item, u32), EntityId>> = None;
        let is_aligned = self.entities.len() == previous.entities.len();
        let counterpart = |(id, entity): (EntityId, &Entity)| match is_aligned {
            true => (key(&previous.entities[id]) == key(entity)).then_some(id),
            false => moved
                .get_or_insert_with(|| previous.entities.iter().map(key).zip(previous.entities.indices()).collect())
                .get(&key(entity))
                .copied(),
        };
        self.entities.iter_enumerated().map(counterpart).collect()
    }

    /// Whether every name is defined in the same places as before, so that it means the same.
    fn has_names_of(&self, previous: &Resolution, earlier: &IndexVec<EntityId, Option<EntityId>>) -> bool {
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
            && self
                .entities
                .indices()
                .all(|id| earlier[id] == Some(id) || outline(&self.entities[id]) == outline(&previous.entities[id]))
    }

    /// Takes over the earlier lowering if each question that it asked has the same kind of answer.
    fn reuse(&mut self, id: EntityId, before: &Entity) -> bool {
        if before.is_reusable {
            self.install(id, before.lowered.clone());
        }
        let is_same = |(mention, target): (&Mention, &Option<EntityId>)| mention.target_kind == self.kind_of(*target);
        before.is_reusable && before.lowered.mentions.iter().zip(&self.entities[id].targets).all(is_same)
    }

    fn install(&mut self, id: EntityId, lowered: impl Into<Arc<Lowered>>) {
        let lowered: Arc<Lowered> = lowered.into();
        let targets = lowered.mentions.iter().map(|mention| self.answer(id, &mention.name, mention.query)).collect();
        let has_let = lowered.body.terms.iter().any(|term| matches!(term, Term::Let { .. }));
        let entity = &mut self.entities[id];
        (entity.targets, entity.has_let, entity.derives_nothing) = (targets, has_let, false);
        // An entity with an error is looked at again each time, as one-letter variables might mend it.
        (entity.is_reusable, entity.lowered) = (lowered.is_reusable && lowered.errors.is_empty(), lowered);
    }

    /// Takes one-letter variables if they mend at least as many entities as they would change unasked.
    fn infer_letters(&mut self, module: ModuleId) -> bool {
        let context = Context { resolution: self, letters: Letters::Inferred, bindable: &Bindable::default() };
        let unbound =
            |lowered: &Lowered| lowered.errors.iter().filter(|(_, error)| *error == NameError::Unbound).count();
        let sound = || {
            self.modules[module].entities.clone().filter(|&id| {
                !self.entities[id].is_reusable
                    && self.entities[id].item.fault.is_none()
                    && !self.entities[id].is_grammar()
            })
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
            relowered[first.index() - relowered[0].0.index()].1.errors.iter().map(|&(span, _)| span).collect();
        let example =
            self.entities[first].lowered.errors.iter().map(|&(span, _)| span).find(|span| !remaining.contains(span));
        self.modules[module].inferred_letters = example.map(|span| span.shifted(self.entities[first].offset));
        relowered.into_iter().for_each(|(id, lowered)| self.install(id, lowered));
        true
    }

    fn bindable_by(&self, users: &[EntityId]) -> Bindable {
        let grammars = self.entities.iter().filter(|entity| entity.is_grammar());
        let mentioned: FxHashSet<&str> =
            grammars.flat_map(|grammar| &grammar.lowered.mentions).map(|mention| &*mention.name).collect();
        let mut bindable = Bindable::default();
        for &user in users {
            let entity = &self.entities[user];
            let names = entity.lowered.binders.iter().map(|binder| entity.item.name(binder.span));
            for name in names.filter(|name| mentioned.contains(&**name)) {
                let reached = bindable.entry(name.into()).or_default();
                let mut pending = vec![user];
                while let Some(next) = pending.pop() {
                    let used = self.entities[next].uses().filter(|&used| self.entities[used].is_grammar());
                    pending.extend(used.filter(|&grammar| reached.insert(grammar)));
                }
            }
        }
        bindable
    }

    /// Finds the parameters of each grammar, which pass from one grammar to another, and then supplies them.
    fn settle_grammars(&mut self, letters: &IndexVec<ModuleId, Letters>) {
        let mentions_grammar = |entity: &Entity| {
            !entity.is_reusable
                && entity.lowered.mentions.iter().any(|mention| mention.target_kind == TargetKind::Grammar)
        };
        let users: Vec<EntityId> = self.entities.indices().filter(|&id| mentions_grammar(&self.entities[id])).collect();
        let bindable = self.bindable_by(&users);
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
            entity.is_grammar() && entity.lowered.mentions.iter().any(|mention| bindable.contains_key(&mention.name))
        };
        let mut pending: std::collections::BTreeSet<EntityId> = self
            .entities
            .indices()
            .filter(|&id| !self.entities[id].is_reusable && is_open(&self.entities[id]))
            .collect();
        while let Some(id) = pending.pop_last() {
            if relower(self, id) {
                pending.extend(users_of.get(&id).into_iter().flatten().chain([&id]));
            }
        }
    }
}
