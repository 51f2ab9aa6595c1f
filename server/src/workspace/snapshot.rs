//! One version of one file, whose verdicts fill in as they are proved.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::answers::{Answer, Answers};
use super::claims::Claims;
use super::declared::{Declared, is_short};
use super::kept::Kept;
use super::words::Words;
use super::{Agenda, Cache, Folders, Lines, Mend, mends, overruled, scope};
use crate::claims::Ruling;
use crate::config::Sources;
use crate::prove::{Cancelled, Options, Outcome, Question, QuestionKind, ResultSizes, result_sizes};
use crate::resolve::{Entity, EntityId, EntityRange, Loader, ModuleId, ROOT, Resolution, Source};
use crate::shapes::Families;

/// What a snapshot takes over from the one before it.
#[derive(Default)]
struct Inheritance {
    resolution: Resolution,
    options: Options,
    answers: Answers,
}

pub(crate) struct Snapshot {
    pub resolution: Resolution,
    /// With the file's pragmas and its `descent.toml` taken into account.
    pub options: Options,
    pub version: i32,
    /// The text was over the limit, and stands here as empty.
    pub is_too_large: bool,
    /// For marking: an `allow` pragma has no effect.
    pub ignores_allow: bool,
    /// What a command has read of the folders so far. Without it, each search reads its folder afresh.
    pub folders: Option<Arc<Folders>>,
    pub(super) claims: Claims,
    pub(super) kept: Kept,
    declared: Declared,
    families: OnceLock<Arc<Families>>,
    pub(super) words: OnceLock<Box<Words>>,
    pub(super) answers: Answers,
    /// The answers that take the place of some ticks, once all are in.
    overruled: OnceLock<FxHashMap<EntityId, Answer>>,
    mends: OnceLock<Vec<Mend>>,
    /// The entities whose answers were not at hand, sorted.
    fresh: Vec<EntityId>,
    answered: AtomicUsize,
    cancelled: AtomicBool,
    lines: IndexVec<ModuleId, OnceLock<Lines>>,
}

impl Snapshot {
    pub fn new(
        source: Source,
        loader: &dyn Loader,
        sources: impl Into<Sources>,
        cache: &Cache,
        previous: Option<&Snapshot>,
    ) -> Snapshot {
        let inheritance = previous.map(Snapshot::copied_inheritance).unwrap_or_default();
        Snapshot::inheriting(source, loader, sources.into(), cache, inheritance)
    }

    /// The same as [`Snapshot::new`]. If nothing else holds `previous`, it is changed in place and not copied.
    pub fn after(
        previous: Arc<Snapshot>,
        source: Source,
        loader: &dyn Loader,
        sources: impl Into<Sources>,
        cache: &Cache,
    ) -> Snapshot {
        let inheritance = match Arc::try_unwrap(previous) {
            Ok(Snapshot { resolution, options, mut answers, declared, .. }) => {
                answers.forget(declared.all_completed());
                Inheritance { resolution, options, answers }
            }
            Err(previous) => previous.copied_inheritance(),
        };
        Snapshot::inheriting(source, loader, sources.into(), cache, inheritance)
    }

    fn copied_inheritance(&self) -> Inheritance {
        let mut answers = self.answers.clone();
        answers.forget(self.declared.all_completed());
        Inheritance { resolution: self.resolution.clone(), options: self.options, answers }
    }

    fn inheriting(
        source: Source,
        loader: &dyn Loader,
        sources: Sources,
        cache: &Cache,
        inheritance: Inheritance,
    ) -> Snapshot {
        let Inheritance { mut resolution, options: earlier_options, mut answers } = inheritance;
        answers.follow(&resolution.update(source, loader));
        let root = resolution.root();
        let options = sources.settings_for(&root.file, root.settings_file.as_deref()).options();
        if options != earlier_options {
            answers.forget(root.entities.clone());
        }
        Snapshot::assembled(resolution, options, answers, cache)
    }

    /// `answers` has a place for each entity of the root file.
    pub(super) fn assembled(resolution: Resolution, options: Options, mut answers: Answers, cache: &Cache) -> Snapshot {
        // The question of such a definition is its check, which may come or go while the definition stays.
        let declared = Declared::new(&resolution, options);
        answers.forget(declared.all_completed());
        let mut snapshot = Snapshot {
            claims: Claims::new(&resolution, options, cache),
            ignores_allow: false,
            folders: None,
            kept: Kept::default(),
            lines: resolution.modules.iter().map(|_| OnceLock::new()).collect(),
            resolution,
            options,
            version: 0,
            is_too_large: false,
            declared,
            families: OnceLock::new(),
            words: OnceLock::new(),
            answers: Answers::default(),
            overruled: OnceLock::new(),
            mends: OnceLock::new(),
            fresh: Vec::new(),
            answered: AtomicUsize::new(0),
            cancelled: AtomicBool::new(false),
        };
        for id in answers.missing(&|| snapshot.families(cache)) {
            if snapshot.deciders(&id).contains(&id) && snapshot.question(id).is_some() {
                match snapshot.cached_answer(id, cache) {
                    Some(answer) => answers.set(id, answer),
                    None => snapshot.fresh.push(id),
                }
            }
        }
        Snapshot { answers, ..snapshot }
    }

    pub(super) fn families(&self, cache: &Cache) -> Arc<Families> {
        self.families.get_or_init(|| cache.families_of(&scope::candidates(&self.resolution))).clone()
    }

    /// The answer to the question of any entity, if it needs no analysis.
    pub fn cached_answer(&self, id: EntityId, cache: &Cache) -> Option<Answer> {
        cache.known_outcome(&self.question(id)?, self.options, &|| self.families(cache)).map(Answer::Outcome)
    }

    /// What is proved of the result of a definition.
    pub fn result_sizes(&self, id: EntityId, cache: &Cache) -> Option<ResultSizes> {
        let scope = || self.families(cache);
        result_sizes(self.entity(id).definition.as_ref()?, &self.options, &cache.session(self.options, &scope))
    }

    pub fn with_lines(self, lines: Lines) -> Snapshot {
        self.lines[ROOT].get_or_init(|| lines);
        self
    }

    pub fn entity(&self, id: EntityId) -> &Entity {
        &self.resolution.entities[id]
    }

    pub fn own_entities(&self) -> EntityRange {
        self.resolution.root().entities.clone()
    }

    /// See [`Resolution::unusual_entities`].
    pub fn unusual_entities(&self) -> impl DoubleEndedIterator<Item = EntityId> {
        self.resolution.unusual_entities(ROOT)
    }

    pub fn text(&self, module: ModuleId) -> &str {
        &self.resolution.modules[module].file.text
    }

    pub fn lines(&self, module: ModuleId) -> &Lines {
        self.lines[module].get_or_init(|| Lines::new(self.text(module)))
    }

    pub fn question(&self, id: EntityId) -> Option<Question> {
        let (entity, kind) = match self.completed_check(id) {
            Some(check) => (self.entity(check), QuestionKind::Completed),
            None if self.entity(id).is_check() => (self.entity(id), QuestionKind::Check),
            None => (self.entity(id), QuestionKind::Definition),
        };
        let definition = entity.definition.clone().filter(|_| !entity.is_grammar())?;
        let is_run_first =
            kind == QuestionKind::Check && entity.expectation().is_some_and(|claim| claim.term.is_some());
        Some(Question { definition, kind, is_run_first })
    }

    /// The check that gives the definition `id` too few arguments, and that its own question completes.
    pub fn completed_check(&self, id: EntityId) -> Option<EntityId> {
        self.declared.completed(id)
    }

    /// Whether `id` declares the inputs of a definition, and gives it too few.
    pub fn is_short_check(&self, id: EntityId) -> bool {
        self.resolution.declared_subject(id).is_some_and(|subject| is_short(&self.resolution, id, subject))
    }

    /// The entities whose questions give `id` its verdict: the checks that declare its inputs, or else itself.
    pub fn deciders<'a>(&'a self, id: &'a EntityId) -> &'a [EntityId] {
        self.declared.deciders(*id).unwrap_or(std::slice::from_ref(id))
    }

    pub fn answer(&self, id: EntityId) -> Option<&Answer> {
        self.overruled().and_then(|overruled| overruled.get(&id)).or(self.answers.get(id))
    }

    /// An expectation that rests on the old answer is ruled on again.
    pub fn replace_answer(&mut self, id: EntityId, answer: Answer) {
        self.answers.forget([id]);
        self.answers.set(id, answer.clone());
        self.overruled.take();
        if self.claims.forget(id) {
            self.claims.settle(&self.resolution, id, self.options, Some(&answer), &Cache::default(), &self.cancelled);
        }
    }

    fn overruled(&self) -> Option<&FxHashMap<EntityId, Answer>> {
        let outcome_of = |id| match self.answers.get(id)? {
            Answer::Outcome(outcome) => Some(&**outcome),
            Answer::Failed(_) => None,
        };
        self.is_complete()
            .then(|| self.overruled.get_or_init(|| overruled::find(self, self.answers.notable(), outcome_of)))
    }

    /// On the expectation or the steps of a check, once it is in. It is `Some(None)` if the work panicked.
    pub fn ruling(&self, id: EntityId) -> Option<Option<&Ruling>> {
        self.claims.ruling(id)
    }

    /// Whether an `allow` pragma keeps the termination diagnostic of `id` back.
    pub fn is_allowed(&self, id: EntityId) -> bool {
        let entity = self.entity(id);
        !self.ignores_allow && entity.item.allows(entity.declaration()) && entity.expectation().is_none()
    }

    /// The entities of which a decider is known to loop, to be in doubt, or to be stuck, sorted.
    pub fn notable_entities(&self) -> Vec<EntityId> {
        let mut notable: Vec<EntityId> = self.overruled().into_iter().flat_map(FxHashMap::keys).copied().collect();
        for decider in self.answers.notable() {
            for id in [Some(decider), self.resolution.declared_subject(decider)].into_iter().flatten() {
                if self.deciders(&id).contains(&decider) {
                    notable.push(id);
                }
            }
        }
        notable.sort_unstable();
        notable.dedup();
        notable
    }

    /// Whether every decider of an entity of the file is proved to terminate. It follows no pointer.
    pub fn terminates(&self, id: EntityId) -> bool {
        self.deciders(&id).iter().all(|&decider| self.answers.terminates(decider))
            && self.overruled().is_none_or(|overruled| !overruled.contains_key(&id))
    }

    /// Whether the verdict of `id` had to be computed for this version.
    pub fn is_fresh(&self, id: EntityId) -> bool {
        self.deciders(&id).iter().any(|decider| self.fresh.binary_search(decider).is_ok())
    }

    /// How many of the questions that had to be computed have been, and how many there are.
    pub fn progress(&self) -> (usize, usize) {
        (self.answered.load(Ordering::Acquire), self.fresh.len() + self.claims.open.len())
    }

    pub fn is_complete(&self) -> bool {
        let (answered, total) = self.progress();
        answered == total
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// The entities whose answers were not at hand, starting with the one at `edited_at`.
    pub fn open_questions(&self, edited_at: Option<u32>) -> Vec<EntityId> {
        let mut order = self.fresh.clone();
        order.extend(self.claims.open.iter().filter(|id| self.fresh.binary_search(id).is_err()));
        let edited = edited_at.and_then(|offset| self.resolution.entity_at(offset));
        let first = edited.as_ref().map_or(&[][..], |edited| self.deciders(edited));
        order.sort_by_key(|id| !first.contains(id));
        order
    }

    /// Answers one of the open questions on this thread. Call it once for each.
    pub fn settle(&self, id: EntityId, cache: &Cache) {
        if self.fresh.binary_search(&id).is_ok()
            && let Some(answer) = self.compute(id, cache)
        {
            self.answers.set(id, answer);
            self.answered.fetch_add(1, Ordering::Release);
        }
        if self.claims.settle(&self.resolution, id, self.options, self.answer(id), cache, &self.cancelled) {
            self.answered.fetch_add(1, Ordering::Release);
        }
    }

    /// Answers the open questions on all cores, starting with the entity at `edited_at`. Call it once.
    pub fn analyse(&self, cache: &Cache, edited_at: Option<u32>) {
        Agenda::new(self, edited_at).work_on_all_cores(self, cache);
    }

    /// Tries the brackets and indents that are suspect, once all the answers are in. A second call does nothing.
    pub fn find_mends(&self, loader: &dyn Loader, cache: &Cache) {
        if self.is_complete() {
            self.mends.get_or_init(|| mends::find(self, loader, cache));
        }
    }

    /// Those that [`Snapshot::find_mends`] has found.
    pub fn mends(&self) -> &[Mend] {
        self.mends.get().map_or(&[], Vec::as_slice)
    }

    /// The questions about what the file uses from other files, whose answers hovers show, that are not in the cache.
    pub fn open_imported_questions(&self, cache: &Cache) -> Vec<EntityId> {
        let mut used = FxHashSet::default();
        for entity in self.resolution.entities_of(ROOT) {
            entity.add_uses_from(self.own_entities().end, &mut used);
        }
        let mut open: Vec<EntityId> = used.iter().flat_map(|id| self.deciders(id)).copied().collect();
        open.retain(|&id| self.question(id).is_some() && self.cached_answer(id, cache).is_none());
        open.sort_unstable();
        open
    }

    /// Puts their answers into the cache.
    pub fn analyse_imported(&self, cache: &Cache) {
        for id in self.open_imported_questions(cache) {
            self.compute(id, cache);
        }
    }

    /// The answer to the question of any entity, worked out on this thread. A panic costs only this answer.
    pub fn compute(&self, id: EntityId, cache: &Cache) -> Option<Answer> {
        self.compute_until(id, cache, &self.cancelled)
    }

    /// The same, with another cancel flag than its own.
    pub fn compute_until(&self, id: EntityId, cache: &Cache, cancelled: &AtomicBool) -> Option<Answer> {
        let question = self.question(id)?;
        guarded(|| cache.outcome(&question, self.options, &|| self.families(cache), cancelled))
    }
}

fn guarded(analysis: impl FnOnce() -> Result<Arc<Outcome>, Cancelled>) -> Option<Answer> {
    match catch_unwind(AssertUnwindSafe(analysis)) {
        Ok(outcome) => outcome.ok().map(Answer::Outcome),
        Err(panic) => {
            let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Some(Answer::Failed(message.unwrap_or("no message").into()))
        }
    }
}

#[cfg(any(fuzzing, test))]
impl Snapshot {
    /// Puts the question of `id` to every method. `Err` says which two disagree.
    pub fn cross_check(&self, id: EntityId, cache: &Cache) -> Result<(), String> {
        let question = self.question(id).ok_or("it has no question")?;
        crate::prove::cross_check(&question, &self.options, &cache.session(self.options, &|| self.families(cache)))
    }
}

#[cfg(test)]
impl Snapshot {
    /// Analyses as usual, except that the analysis of `victim` panics.
    pub fn analyse_with_a_panic(&self, victim: EntityId) {
        self.answers.set(victim, guarded(|| panic!("on purpose")).unwrap());
        self.analyse(&Cache::default(), None);
    }
}
