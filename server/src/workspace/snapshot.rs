//! One version of one file, whose verdicts fill in as they are proved.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use index_vec::IndexVec;

use super::cache::holds_in;
use super::claims::Claims;
use super::declared::{Declared, is_short};
use super::{Cache, Lines, scope};
use crate::claims::Ruling;
use crate::config::Sources;
use crate::prove::{Cancelled, Finding, Options, Outcome, Question, QuestionKind, ResultSizes, result_sizes};
use crate::resolve::{Entity, EntityId, EntityRange, Loader, ModuleId, ROOT, Resolution, Source, resolve};
use crate::symbolic::Families;

#[derive(Clone)]
pub(crate) enum Answer {
    Outcome(Arc<Outcome>),
    /// The analysis panicked, with this message.
    Failed(Arc<str>),
}

impl Answer {
    fn rated(self) -> (Answer, bool) {
        let is_quiet = matches!(&self, Answer::Outcome(outcome) if outcome.stuck.is_none() && matches!(outcome.finding, Finding::Terminates(_) | Finding::Depends(_)));
        (self, !is_quiet)
    }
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
    pub(super) claims: Claims,
    declared: Declared,
    families: OnceLock<Arc<Families>>,
    /// By entity of the file, each with whether there is something to report.
    answers: IndexVec<EntityId, OnceLock<(Answer, bool)>>,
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
        let resolution = resolve(source, loader, previous.map(|previous| &previous.resolution));
        let root = resolution.root();
        let options = sources.into().settings_for(&root.file, root.settings_file.as_deref()).options();
        let own = resolution.root().entities.clone();
        let declared = Declared::new(&resolution, options);
        let lines = resolution.modules.iter().map(|_| OnceLock::new()).collect();
        let mut snapshot = Snapshot {
            claims: Claims::new(&resolution, options, cache),
            ignores_allow: false,
            resolution,
            options,
            version: 0,
            is_too_large: false,
            declared,
            families: OnceLock::new(),
            answers: IndexVec::with_capacity(own.len()),
            fresh: Vec::new(),
            answered: AtomicUsize::new(0),
            cancelled: AtomicBool::new(false),
            lines,
        };
        for id in own {
            let mut known = snapshot.unchanged_answer(id, previous, cache);
            if known.is_none() && snapshot.deciders(&id).contains(&id) && snapshot.question(id).is_some() {
                known = snapshot.cached_answer(id, cache).map(Answer::rated);
                if known.is_none() {
                    snapshot.fresh.push(id);
                }
            }
            snapshot.answers.push(known.map_or_else(OnceLock::new, OnceLock::from));
        }
        snapshot
    }

    /// Saves most lookups in the cache, as most entities keep their place.
    fn unchanged_answer(&self, id: EntityId, previous: Option<&Snapshot>, cache: &Cache) -> Option<(Answer, bool)> {
        let previous = previous.filter(|previous| previous.options == self.options)?;
        let answer = previous.answers.get(id)?.get()?;
        let is_unchanged =
            self.entity(id).definition.as_ref()?.is_identical_to(previous.entity(id).definition.as_ref()?)
                && self.completed_check(id).is_none()
                && previous.completed_check(id).is_none();
        match &answer.0 {
            _ if !is_unchanged => None,
            Answer::Outcome(outcome) if !holds_in(outcome, &|| self.families(cache)) => None,
            Answer::Outcome(_) | Answer::Failed(_) => Some(answer.clone()),
        }
    }

    fn families(&self, cache: &Cache) -> Arc<Families> {
        self.families.get_or_init(|| cache.families_of(&scope::candidates(&self.resolution))).clone()
    }

    /// The answer to the question of any entity, if it needs no analysis.
    pub fn cached_answer(&self, id: EntityId, cache: &Cache) -> Option<Answer> {
        cache.known_outcome(&self.question(id)?, self.options, &|| self.families(cache)).map(Answer::Outcome)
    }

    /// What is proved of the result of a definition. It takes a few milliseconds at most.
    pub fn result_sizes(&self, id: EntityId, cache: &Cache) -> Option<ResultSizes> {
        let scope = || self.families(cache);
        result_sizes(self.entity(id).definition.as_ref()?, &self.options, &cache.session(self.options, &scope))
    }

    pub(super) fn with_lines(self, lines: Lines) -> Snapshot {
        self.lines[ROOT].get_or_init(|| lines);
        self
    }

    pub fn entity(&self, id: EntityId) -> &Entity {
        &self.resolution.entities[id]
    }

    pub fn own_entities(&self) -> EntityRange {
        self.resolution.root().entities.clone()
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
        Some(Question { definition: entity.definition.clone().filter(|_| !entity.is_grammar())?, kind })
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
        self.answers.get(id)?.get().map(|(answer, _)| answer)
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

    /// Whether one of its deciders is known to loop, to be in doubt, or to be stuck.
    pub fn is_notable(&self, id: EntityId) -> bool {
        self.deciders(&id).iter().any(|&decider| self.answers[decider].get().is_some_and(|&(_, is_notable)| is_notable))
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
            self.answers[id].get_or_init(|| answer.rated());
            self.answered.fetch_add(1, Ordering::Release);
        }
        if self.claims.settle(&self.resolution, id, self.options, self.answer(id), cache, &self.cancelled) {
            self.answered.fetch_add(1, Ordering::Release);
        }
    }

    /// Answers the open questions on all cores, starting with the entity at `edited_at`. Call it once.
    pub fn analyse(&self, cache: &Cache, edited_at: Option<u32>) {
        let order = self.open_questions(edited_at);
        let next = AtomicUsize::new(0);
        let work = || {
            while let Some(&id) = order.get(next.fetch_add(1, Ordering::Relaxed)).filter(|_| !self.is_cancelled()) {
                self.settle(id, cache);
            }
        };
        // Threads of its own keep one file from queueing behind another. In a pool of files, the cores are taken.
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let threads =
            if order.len() < 2 || rayon::current_thread_index().is_some() { 1 } else { cores().min(order.len()) };
        std::thread::scope(|scope| {
            (1..threads).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, work)));
            work();
        });
    }

    /// Puts into the cache the answers for what the file uses from other files, which hovers show.
    pub fn analyse_imported(&self, cache: &Cache) {
        let used =
            self.own_entities().flat_map(|id| self.entity(id).uses()).filter(|&used| self.entity(used).module != ROOT);
        for id in used.collect::<std::collections::BTreeSet<EntityId>>() {
            self.deciders(&id).iter().for_each(|&decider| drop(self.compute(decider, cache)));
        }
    }

    /// The answer to the question of any entity, worked out on this thread. A panic costs only this answer.
    pub fn compute(&self, id: EntityId, cache: &Cache) -> Option<Answer> {
        let question = self.question(id)?;
        guarded(|| cache.outcome(&question, self.options, &|| self.families(cache), &self.cancelled))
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
        self.answers[victim].get_or_init(|| guarded(|| panic!("on purpose")).unwrap().rated());
        self.analyse(&Cache::default(), None);
    }
}
