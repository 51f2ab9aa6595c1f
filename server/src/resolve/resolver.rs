//! Resolves a file, keeping from the last resolution all that an edit has left as it was.
//!
//! `splice` finds the stale entities, this file lowers them, and `groups` defines them and their users.
//! In a first resolution every entity is stale.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::imports::load_modules;
use super::letters::Letters;
use super::library::Shelves;
use super::lower::{Bindable, Context, lower};
use super::lowered::Layout;
use super::splice::Splice;
use super::targets::{NameFilter, Targets};
use super::{EntityId, Loader, Lowered, Module, ModuleId, NameError, Resolution, Source, TargetKind};
use crate::syntax::{Sharing, normalised};
use crate::term::Body;
use crate::threads;

thread_local! {
    static BODIES: RefCell<Sharing<Body>> = RefCell::default();
    static LAYOUTS: RefCell<Sharing<Layout>> = RefCell::default();
}

/// How a resolution differs from the one that it was.
pub(crate) struct Changes {
    pub of_root: Splice,
    /// Sorted. Every other entity has the very definition that it had.
    pub redefined: Vec<EntityId>,
}

pub(crate) fn resolve(root: Source, loader: &dyn Loader, previous: Option<&Resolution>) -> Resolution {
    let mut resolution = previous.cloned().unwrap_or_default();
    resolution.update(root, loader);
    resolution
}

impl Module {
    /// Else a lowering rests on more than its mentions, and one from before this choice of reading is of no use.
    pub(super) fn may_reuse_lowerings(&self) -> bool {
        !self.file.pragmas.letters && self.numerals.is_none() && self.asks.is_empty()
    }
}

impl Resolution {
    /// Makes it the resolution of `root`. The more items the two have in common, the quicker that is.
    pub fn update(&mut self, root: Source, loader: &dyn Loader) -> Changes {
        // A web page has none, and its module is spared the code.
        let library = loader.library().filter(|_| self.modules.is_empty() && !cfg!(target_family = "wasm"));
        let Some((library, (origins, stale))) = library.and_then(|it| Some((it, it.fill(self, &root, loader)?))) else {
            return self.update_to(load_modules(root, loader, &Shelves::default()).0);
        };
        // The root may be a copy, and only the root has suspects.
        let own = self.root().entities.clone();
        let imported = self.resolve_stale(stale).into_iter().filter(|&id| !own.contains(id));
        let redefined: Vec<EntityId> = own.clone().chain(imported).collect();
        self.mark(&redefined);
        library.keep(self, origins);
        Changes { of_root: Splice { removed: 0..0, added: own.len() }, redefined }
    }

    pub(super) fn update_to(&mut self, modules: IndexVec<ModuleId, Module>) -> Changes {
        (self.by_fingerprint, self.searches) = Default::default();
        let (of_root, stale) = self.take_modules(modules);
        let redefined = self.resolve_stale(stale);
        self.mark(&redefined);
        Changes { of_root, redefined }
    }

    /// Returns the entities that it has defined anew, sorted.
    fn resolve_stale(&mut self, mut stale: Vec<EntityId>) -> Vec<EntityId> {
        for &id in &stale {
            let entity = &mut self.entities[id];
            entity.is_reusable &= self.modules[entity.module].may_reuse_lowerings();
            if !entity.is_reusable {
                entity.lowered = Lowered::pending();
            }
        }
        let mut letters = IndexVec::<ModuleId, Letters>::new();
        for module in self.modules.indices() {
            let own = self.modules[module].entities.clone();
            let among = stale.partition_point(|&id| id < own.start)..stale.partition_point(|&id| id < own.end);
            letters.push(self.lower_module(module, &stale[among.clone()]));
            if letters[module] == Letters::Inferred {
                stale.splice(among, own);
            }
        }
        self.settle_grammars(&stale, &letters);
        self.allow_free_variables(&stale);
        self.define(stale)
    }

    /// Notes which of them are suspect, and which unusual.
    fn mark(&mut self, redefined: &[EntityId]) {
        self.mark_suspected(redefined);
        self.unusual.retain(|id| redefined.binary_search(id).is_err());
        self.unusual.extend(redefined.iter().filter(|&&id| self.entities[id].is_unusual()));
        self.unusual.sort();
    }

    /// Returns how the module is read. If one-letter variables are inferred, all its entities have been lowered.
    fn lower_module(&mut self, module: ModuleId, stale: &[EntityId]) -> Letters {
        let letters = if self.modules[module].file.pragmas.letters { Letters::Declared } else { Letters::No };
        let bindable = Bindable::default();
        let mut changed = stale.to_vec();
        changed.retain(|&id| !self.reuse(id));
        // No grammar has parameters yet, so no lowering rests on another.
        let context = Context { resolution: self, letters, bindable: &bindable };
        let lowerings = threads::in_ranges(changed.len(), |range| {
            changed[range].iter().map(|&id| self.finished(id, lower(id, context))).collect()
        });
        for (id, (lowered, targets)) in changed.into_iter().zip(lowerings) {
            self.install(id, lowered, targets);
        }
        if letters == Letters::No && self.infer_letters(module, stale) { Letters::Inferred } else { letters }
    }

    /// Keeps the lowering if each question that it asked has the same kind of answer.
    fn reuse(&mut self, id: EntityId) -> bool {
        if !self.entities[id].is_reusable {
            return false;
        }
        let lowered = self.entities[id].lowered.clone();
        let targets = self.targets_of(id, &lowered);
        self.install(id, lowered, targets);
        let entity = &self.entities[id];
        let mut mentions = entity.lowered.mentions.iter().zip(0..);
        mentions.all(|(mention, index)| mention.target_kind == self.kind_of(entity.target(index)))
    }

    fn install_new(&mut self, id: EntityId, lowered: Lowered) {
        let (lowered, targets) = self.finished(id, lowered);
        self.install(id, lowered, targets);
    }

    /// With its parts shared, and with what it mentions.
    fn finished(&self, id: EntityId, mut lowered: Lowered) -> (Arc<Lowered>, Targets) {
        BODIES.with_borrow_mut(|bodies| bodies.share(&mut lowered.body));
        // The errors of a check may yet turn out to be free variables.
        if lowered.errors.is_empty() || !self.entities[id].is_check() {
            LAYOUTS.with_borrow_mut(|layouts| layouts.share(&mut lowered.layout));
        }
        let targets = self.targets_of(id, &lowered);
        (Arc::new(lowered), targets)
    }

    fn targets_of(&self, id: EntityId, lowered: &Lowered) -> Targets {
        lowered.mentions.iter().map(|mention| self.answer(id, &mention.name, mention.query)).collect()
    }

    fn install(&mut self, id: EntityId, lowered: Arc<Lowered>, targets: Targets) {
        let own_name = self.entities[id].name().map(normalised);
        let names = NameFilter::of(lowered.mentions.iter().map(|mention| &*mention.name).chain(own_name.as_deref()));
        let entity = &mut self.entities[id];
        entity.targets = targets;
        entity.names = names;
        entity.derives_nothing = false;
        // An entity with an error is looked at again each time, as one-letter variables might mend it.
        entity.is_reusable = lowered.is_reusable && lowered.errors.is_empty();
        entity.lowered = lowered;
    }

    /// Takes one-letter variables if they mend at least as many entities as they would change unasked.
    fn infer_letters(&mut self, module: ModuleId, stale: &[EntityId]) -> bool {
        let context = Context { resolution: self, letters: Letters::Inferred, bindable: &Bindable::default() };
        let trial = Context { letters: Letters::Tried, ..context };
        let unbound =
            |lowered: &Lowered| lowered.errors.iter().filter(|(_, error)| *error == NameError::Unbound).count();
        let is_mended = |&id: &EntityId| {
            let entity = &self.entities[id];
            !entity.is_reusable
                && entity.item.fault.is_none()
                && !entity.is_grammar()
                && unbound(&entity.lowered) > 0
                && unbound(&lower(id, trial)) < unbound(&entity.lowered)
        };
        let mended: Vec<EntityId> = stale.iter().copied().filter(is_mended).collect();
        let Some(&first) = mended.first() else { return false };
        let (mut relowered, mut changed) = (Vec::new(), 0);
        for id in self.modules[module].entities.clone() {
            let lowered = lower(id, context);
            if !self.entities[id].is_at_fault() && lowered.body != self.entities[id].lowered.body {
                changed += 1;
                if changed > mended.len() || !lowered.errors.is_empty() {
                    return false;
                }
            }
            relowered.push((id, lowered));
        }
        let remaining: FxHashSet<_> =
            relowered[first.index() - relowered[0].0.index()].1.errors.iter().map(|&(span, _)| span).collect();
        let example =
            self.entities[first].lowered.errors.iter().map(|&(span, _)| span).find(|span| !remaining.contains(span));
        self.modules[module].inferred_letters = example.map(|span| span.shifted(self.entities[first].offset));
        for (id, lowered) in relowered {
            self.install_new(id, lowered);
        }
        true
    }

    fn bindable_by(&self, users: &[EntityId], grammars: &[EntityId]) -> Bindable {
        let mentions = grammars.iter().flat_map(|&grammar| &self.entities[grammar].lowered.mentions);
        let mentioned: FxHashSet<&str> = mentions.map(|mention| &*mention.name).collect();
        let mut bindable = Bindable::default();
        // The binders of a submission have no say in the sets that test it.
        for &user in users.iter().filter(|&&user| !self.is_submitted(user)) {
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
    ///
    /// Grammars and their users are never reused, so they are all among the `stale`.
    fn settle_grammars(&mut self, stale: &[EntityId], letters: &IndexVec<ModuleId, Letters>) {
        let (mut users, mut grammars) = (Vec::new(), Vec::new());
        for &id in stale.iter().filter(|&&id| !self.entities[id].is_reusable) {
            let entity = &self.entities[id];
            if entity.lowered.mentions.iter().any(|mention| mention.target_kind == TargetKind::Grammar) {
                users.push(id);
            }
            if entity.is_grammar() {
                grammars.push(id);
            }
        }
        let bindable = self.bindable_by(&users, &grammars);
        let mut users_of = FxHashMap::<EntityId, Vec<EntityId>>::default();
        for &user in &users {
            for used in self.entities[user].uses() {
                users_of.entry(used).or_default().push(user);
            }
        }
        let is_open = |&id: &EntityId| {
            self.entities[id].lowered.mentions.iter().any(|mention| bindable.contains_key(&*mention.name))
        };
        let mut pending: BTreeSet<EntityId> = grammars.into_iter().filter(is_open).collect();
        while let Some(id) = pending.pop_last() {
            let letters = letters[self.entities[id].module];
            let lowered = lower(id, Context { resolution: self, letters, bindable: &bindable });
            if lowered.parameters.len() > self.entities[id].lowered.parameters.len() {
                pending.extend(users_of.get(&id).into_iter().flatten().chain([&id]));
            }
            self.install_new(id, lowered);
        }
    }
}
