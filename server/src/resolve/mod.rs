//! Scopes, imports, dependencies and fingerprints. It lowers each declaration to a core term.

mod asked;
mod builtin;
mod claims;
mod data;
mod free;
mod groups;
mod ids;
mod imports;
mod letters;
mod library;
mod lower;
mod lowered;
mod named_sets;
mod numerals;
mod operators;
mod pasted;
mod resolver;
mod scope;
mod splice;
#[cfg(not(target_family = "wasm"))]
mod submission;
mod suspects;
mod targets;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, OnceLock};

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::config::{NumeralNames, SettingsFile};
use crate::syntax::{Declaration, File, Item, ItemKind, Span};
use crate::term::{Definition, Fingerprint, Site, Term};
pub(crate) use asked::Marking;
pub(crate) use builtin::{BUILT_INS, BuiltIn, is_numeral};
pub(crate) use claims::Constants;
pub(crate) use free::is_variable;
pub(crate) use ids::{EntityId, EntityRange, ModuleId, ROOT};
pub(crate) use imports::{EXTENSIONS, Import, LoadError, Loader, Source, imports_have_changed};
pub(crate) use library::Library;
pub(crate) use lowered::{Binder, Lowered, NameError, OperatorNote, Referent, TargetKind};
pub(crate) use numerals::{LARGEST_OWN_NUMERAL, LARGEST_WRITTEN_OUT, may_be_own_numeral};
pub(crate) use operators::{Infix, Level};
pub(crate) use resolver::{Changes, resolve};
use scope::{Exporters, Names};
#[cfg(not(target_family = "wasm"))]
pub(crate) use submission::Side;
pub(crate) use suspects::{Change, Clash, Strength, Suspect};
use targets::{NameFilter, Targets};

/// The name by which an expression imports the file that it is run in.
pub(crate) const HOST: &str = "<file>";

pub(crate) const PRELUDE_TEXT: &str = include_str!("prelude.lam");

static PRELUDE: LazyLock<Arc<File>> = LazyLock::new(|| Arc::new(File::parse(PRELUDE_TEXT.into())));

/// A search for a fingerprint near an entity takes about as long as listing so many.
const ENTITIES_PER_SEARCH: usize = 8;

#[derive(Default)]
struct Counter(AtomicUsize);

impl Counter {
    /// Returns how many came before.
    fn count(&self) -> usize {
        self.0.fetch_add(1, Ordering::Relaxed)
    }
}

impl Clone for Counter {
    fn clone(&self) -> Counter {
        Counter(self.0.load(Ordering::Relaxed).into())
    }
}

/// One file with all that it imports.
#[derive(Clone, Default)]
pub(crate) struct Resolution {
    /// The file itself, what it imports, and last the prelude.
    pub modules: IndexVec<ModuleId, Module>,
    pub entities: IndexVec<EntityId, Entity>,
    /// Only while a submission is marked.
    pub marking: Option<Marking>,
    /// Then also: the label of each of the teacher's reductions, with each of its free variables.
    given_constants: Vec<[Box<str>; 2]>,
    /// Sorted.
    unusual: Vec<EntityId>,
    by_fingerprint: OnceLock<FxHashMap<Fingerprint, EntityId>>,
    /// Those for a fingerprint that have done without that table.
    searches: Counter,
    /// It is built when a name is first looked for among the imports, and lasts until their names change.
    exporters: OnceLock<Arc<Exporters>>,
}

#[derive(Clone)]
pub(crate) struct Module {
    /// `None` for the prelude, and for text that has no file.
    pub path: Option<PathBuf>,
    pub file: Arc<File>,
    pub imports: Vec<Import>,
    /// The nearest `descent.toml`.
    pub settings_file: Option<Arc<SettingsFile>>,
    /// One for each path that the settings list. They have no place in the text.
    pub listed_imports: Vec<Import>,
    /// From a pragma or the settings. They may be undefined.
    pub numerals: Option<NumeralNames>,
    /// The names after `asks`. A submission has those of its tests.
    pub asks: Vec<String>,
    pub entities: EntityRange,
    /// Where a name first needed one-letter variables, if that reading was chosen without a pragma.
    pub inferred_letters: Option<Span>,
    /// The first name in a check that is read as an opaque constant.
    pub free_variable: Option<Span>,
    /// An import or the settings failed, here or further down, so an unbound name may be no fault of its own.
    pub is_incomplete: bool,
    names: Arc<Names>,
    /// The modules whose names it sees after its own, in order. Few modules need the whole list.
    visible: OnceLock<Vec<ModuleId>>,
}

/// A definition, grammar or check.
///
/// What every edit asks of every entity is copied here, since following a pointer for it would take most of the time.
#[derive(Clone)]
pub(crate) struct Entity {
    pub module: ModuleId,
    /// Where its item starts in the file.
    pub offset: u32,
    pub item: Arc<Item>,
    declaration: u32,
    pub lowered: Arc<Lowered>,
    /// What each of `lowered.mentions` refers to.
    pub targets: Targets,
    /// Its own name, and those of its mentions.
    names: NameFilter,
    /// `None` if it, or something that it uses, has an error.
    pub definition: Option<Definition>,
    /// It is larger than the ranks of all that it uses outside its own group.
    pub rank: u32,
    pub derives_nothing: bool,
    /// Its definition is.
    pub is_recursive: bool,
    /// That of the strongest of its [`Resolution::suspects`].
    pub suspicion: Option<Strength>,
    is_check: bool,
    is_grammar: bool,
    /// It has no name error, and its lowering rests only on its mentions.
    is_reusable: bool,
}

impl Entity {
    fn new(module: ModuleId, offset: u32, item: Arc<Item>, declaration: u32) -> Entity {
        let kind = &item.declarations[declaration as usize].kind;
        Entity {
            module,
            offset,
            declaration,
            lowered: Lowered::pending(),
            targets: Targets::default(),
            names: NameFilter::default(),
            definition: None,
            rank: 0,
            derives_nothing: false,
            is_recursive: false,
            suspicion: None,
            is_check: matches!(kind, ItemKind::Check { .. }),
            is_grammar: matches!(kind, ItemKind::Grammar { .. }),
            is_reusable: false,
            item,
        }
    }

    pub fn declaration(&self) -> &Declaration {
        &self.item.declarations[self.declaration as usize]
    }

    pub fn name(&self) -> Option<&str> {
        self.declaration().name().map(|span| self.item.spelling(span))
    }

    /// In the file, like the spans below.
    pub fn span(&self) -> Span {
        self.declaration().span.shifted(self.offset)
    }

    /// Its name, or else all of it.
    pub fn focus(&self) -> Span {
        self.declaration().name().map_or(self.span(), |name| name.shifted(self.offset))
    }

    pub fn is_grammar(&self) -> bool {
        self.is_grammar
    }

    pub fn is_check(&self) -> bool {
        self.is_check
    }

    /// One of the bindings of one big `let`.
    pub fn is_let_binding(&self) -> bool {
        self.declaration as usize + 1 < self.item.declarations.len()
    }

    pub fn target(&self, mention: u32) -> Option<EntityId> {
        self.targets.get(mention as usize)
    }

    /// Indexed by the [`crate::term::UseId`]s of its body.
    pub fn uses(&self) -> impl Iterator<Item = EntityId> {
        self.lowered.uses.iter().filter_map(|&mention| self.target(mention))
    }

    /// Adds those of its uses that are `first` or later. It follows no pointer unless there is one to add.
    #[inline]
    pub fn add_uses_from(&self, first: EntityId, used: &mut FxHashSet<EntityId>) {
        if self.targets.entities().any(|target| target >= first && !used.contains(&target)) {
            used.extend(self.uses().filter(|&target| target >= first));
        }
    }

    /// Whether the error that leaves it unchecked is its own.
    pub fn is_at_fault(&self) -> bool {
        self.item.fault.is_some() || !self.lowered.errors.is_empty() || self.derives_nothing
    }

    /// Two definitions `m = Bool` may be two different booleans, so they must not pass for one definition.
    fn counts_its_namesakes(&self) -> bool {
        !self.is_grammar && !self.is_check && self.lowered.body.mentions_a_set()
    }

    fn is_unusual(&self) -> bool {
        let is_unused = |term: &Term| matches!(*term, Term::Let { binder, .. } if !self.lowered.binder(binder).is_used);
        self.is_check
            || self.suspicion.is_some()
            || !self.is_reusable
            || self.definition.is_none()
            || !self.lowered.operator_notes.is_empty()
            || self.lowered.body.terms.iter().any(is_unused)
    }
}

impl Resolution {
    pub fn root(&self) -> &Module {
        &self.modules[ROOT]
    }

    /// The file that the root is an expression in, or else the root.
    pub fn host_file(&self) -> ModuleId {
        let root = self.root();
        let host = root.imports.iter().find(|import| &root.file.text[import.span.range()] == HOST);
        host.and_then(|import| import.found.clone().ok()).unwrap_or(ROOT)
    }

    pub fn entities_of(&self, module: ModuleId) -> &[Entity] {
        let range = &self.modules[module].entities;
        &self.entities[range.start..range.end].raw
    }

    /// In order: the checks, the entities without a definition or with an unused `let`, a note or a suspect, and a few more.
    /// After an edit there is no time to look at each of the others.
    pub fn unusual_entities(&self, module: ModuleId) -> impl DoubleEndedIterator<Item = EntityId> {
        let EntityRange { start, end } = self.modules[module].entities;
        let count_before = |limit: EntityId| self.unusual.partition_point(|&id| id < limit);
        self.unusual[count_before(start)..count_before(end)].iter().copied()
    }

    pub fn prelude_start(&self) -> EntityId {
        self.modules[self.modules.last_idx()].entities.start
    }

    pub fn is_prelude(&self, module: ModuleId) -> bool {
        module == self.modules.last_idx()
    }

    /// The entity that evidence about `subject` means by a fingerprint.
    pub fn entity_with(&self, fingerprint: Fingerprint, subject: EntityId) -> Option<EntityId> {
        let fingerprint_of = |id: EntityId| self.entities[id].definition.as_ref().map(Definition::fingerprint);
        if fingerprint_of(subject) == Some(fingerprint) {
            return Some(subject);
        }
        if let Some(used) =
            self.entities[subject].uses().take(64).find(|&used| fingerprint_of(used) == Some(fingerprint))
        {
            return Some(used);
        }
        if fingerprint == Site::NOWHERE.definition {
            return None;
        }
        // In a long file, listing all fingerprints would take longer than the rest of an edit. It is done only once
        // the searches nearby have cost as much.
        if self.by_fingerprint.get().is_none()
            && self.searches.count() * ENTITIES_PER_SEARCH < self.entities.len()
            && let Some(near) = self.near(subject).into_iter().find(|&id| fingerprint_of(id) == Some(fingerprint))
            && !self.has_namesakes(near)
        {
            return Some(near);
        }
        let all = || self.entities.indices().rev().filter_map(|id| Some((fingerprint_of(id)?, id))).collect();
        self.by_fingerprint.get_or_init(all).get(&fingerprint).copied()
    }

    /// The first few of what `subject` uses, what that uses, and so on.
    fn near(&self, subject: EntityId) -> Vec<EntityId> {
        const MOST: usize = 64;
        let (mut near, mut next) = (vec![subject], 0);
        while next < near.len() && near.len() < MOST {
            for used in self.entities[near[next]].uses().take(MOST) {
                if !near.contains(&used) {
                    near.push(used);
                }
            }
            next += 1;
        }
        near
    }

    /// The definition whose inputs `check` declares.
    pub fn declared_subject(&self, check: EntityId) -> Option<EntityId> {
        let check = Some(&self.entities[check]).filter(|entity| entity.is_check())?;
        check.uses().nth(check.definition.as_ref()?.declared_subject()?.0 as usize)
    }

    /// The entity of the root file whose text covers `offset`.
    pub fn entity_at(&self, offset: u32) -> Option<EntityId> {
        let own = self.entities_of(ROOT);
        let id = own.partition_point(|entity| entity.span().start <= offset).checked_sub(1)?;
        (offset <= own[id].offset + own[id].item.text.len() as u32).then_some(self.root().entities.start + id)
    }
}
