//! Outcomes, lemmas and families by fingerprint.

use std::hash::Hash;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use super::Snapshot;
use crate::claims::Ruling;
use crate::prove::{Cancelled, Finding, LemmaSlot, Options, Outcome, PlainProof, Question, QuestionKind, Store, prove};
use crate::shapes::{Candidate, Families};
use crate::term::{Definition, Fingerprint};

/// How many entries that nothing open uses are kept, so that an undo analyses nothing.
const SPARE_ENTRIES: usize = 1000;
/// One question keeps its outcomes for this many sets of families.
const MOST_OUTCOMES: usize = 3;

/// Each entry has the tick at which it was added.
type Table<Key, Value> = DashMap<Key, (usize, Value), FxBuildHasher>;

type OutcomeKey = (Fingerprint, QuestionKind, bool, Options);

fn key_of(question: &Question, options: Options) -> OutcomeKey {
    (question.definition.fingerprint(), question.kind, question.is_run_first, options)
}

/// Those of one question, for different families, the latest first.
type Outcomes = SmallVec<[Arc<Outcome>; 1]>;

/// The families in scope. Few questions need them, so they are found only when asked for.
pub(super) type Scope<'a> = &'a (dyn Fn() -> Arc<Families> + Sync);

#[derive(Default)]
pub(crate) struct Cache {
    outcomes: Table<OutcomeKey, Outcomes>,
    /// By the fingerprint of their group, and the budget.
    lemmas: Table<(Fingerprint, u32), LemmaSlot>,
    /// By the fingerprint of their candidates.
    families: Table<Fingerprint, Arc<Families>>,
    /// By the fingerprint of their case.
    rulings: Table<Fingerprint, Arc<Ruling>>,
    clock: AtomicUsize,
    swept_at: AtomicUsize,
    is_for_verdicts: bool,
    is_for_marks: bool,
    /// Without their details most outcomes are equal, so one of each is enough.
    plain_proofs: DashMap<PlainProof, Arc<Outcome>, FxBuildHasher>,
}

/// The cache, as one question sees it.
pub(super) struct Session<'a> {
    cache: &'a Cache,
    budget_permille: u32,
    scope: Scope<'a>,
    families: OnceLock<Arc<Families>>,
}

impl Store for Session<'_> {
    fn slot(&self, group: Fingerprint) -> LemmaSlot {
        let entry = self.cache.lemmas.entry((group, self.budget_permille));
        entry.or_insert_with(|| (self.cache.tick(), LemmaSlot::default())).1.clone()
    }

    fn known_answer(&self, definition: &Definition, options: &Options) -> Option<Arc<Outcome>> {
        self.cache.known_outcome(&Question::new(definition.clone(), QuestionKind::Definition), *options, self.scope)
    }

    fn answer(
        &self,
        definition: &Definition,
        options: &Options,
        cancelled: &AtomicBool,
    ) -> Result<Arc<Outcome>, Cancelled> {
        let question = Question::new(definition.clone(), QuestionKind::Definition);
        let outcome = self.cache.outcome_kept_if(&question, *options, self.scope, cancelled, |_| true)?;
        if outcome.families.is_some() {
            self.families();
        }
        Ok(outcome)
    }

    fn families(&self) -> &Families {
        self.families.get_or_init(self.scope)
    }

    fn wants_details(&self) -> bool {
        !self.cache.is_for_verdicts
    }

    fn wants_advice(&self) -> bool {
        !self.cache.is_for_marks
    }
}

/// Whether an outcome holds where these families are in scope.
pub(super) fn holds_in(outcome: &Outcome, scope: Scope) -> bool {
    outcome.families.is_none_or(|families| families == scope().fingerprint())
}

impl Cache {
    /// For checking one file once. Its outcomes have no loops, arrivals or types, which are most of their size.
    pub fn for_verdicts() -> Cache {
        Cache { is_for_verdicts: true, ..Cache::default() }
    }

    /// For marking one submission. Its outcomes also lack what only advice needs.
    pub fn for_marks() -> Cache {
        Cache { is_for_marks: true, ..Cache::for_verdicts() }
    }

    fn tick(&self) -> usize {
        self.clock.fetch_add(1, Ordering::Relaxed)
    }

    pub(super) fn families_of(&self, candidates: &[Candidate]) -> Arc<Families> {
        let key = Candidate::fingerprint_of(candidates);
        if let Some(known) = self.families.get(&key) {
            return known.1.clone();
        }
        let families = Arc::new(Families::new(candidates));
        self.families.insert(key, (self.tick(), families.clone()));
        families
    }

    pub(super) fn known_ruling(&self, case: Fingerprint) -> Option<Arc<Ruling>> {
        self.rulings.get(&case).map(|entry| entry.1.clone())
    }

    pub(super) fn keep_ruling(&self, case: Fingerprint, ruling: Arc<Ruling>) {
        self.rulings.insert(case, (self.tick(), ruling));
    }

    pub(super) fn known_outcome(&self, question: &Question, options: Options, scope: Scope) -> Option<Arc<Outcome>> {
        let outcomes = self.outcomes.get(&key_of(question, options))?.1.clone();
        outcomes.into_iter().find(|outcome| holds_in(outcome, scope))
    }

    pub(super) fn session<'a>(&'a self, options: Options, scope: Scope<'a>) -> Session<'a> {
        Session { cache: self, budget_permille: options.budget_permille, scope, families: OnceLock::new() }
    }

    pub(super) fn outcome(
        &self,
        question: &Question,
        options: Options,
        scope: Scope,
        cancelled: &AtomicBool,
    ) -> Result<Arc<Outcome>, Cancelled> {
        // A fingerprint includes the name, so within one version of a file only checks and helpers are asked about
        // again. A huge file has little else than plain proofs and loops, whose users seldom need their answers.
        let may_come_again = |outcome: &Outcome| {
            let is_common = outcome.as_plain_proof().is_some() || matches!(outcome.finding, Finding::Diverges(_));
            !self.is_for_verdicts || question.kind != QuestionKind::Definition || !is_common
        };
        self.outcome_kept_if(question, options, scope, cancelled, may_come_again)
    }

    fn outcome_kept_if(
        &self,
        question: &Question,
        options: Options,
        scope: Scope,
        cancelled: &AtomicBool,
        is_kept: impl Fn(&Outcome) -> bool,
    ) -> Result<Arc<Outcome>, Cancelled> {
        if let Some(known) = self.known_outcome(question, options, scope) {
            return Ok(known);
        }
        let session = self.session(options, scope);
        let mut outcome = prove(question, &options, &session, cancelled)?;
        outcome.families = session.families.get().map(|families| families.fingerprint());
        let outcome = if self.is_for_verdicts { self.bare(outcome) } else { Arc::new(outcome) };
        if !is_kept(&outcome) {
            return Ok(outcome);
        }
        let mut entry = self.outcomes.entry(key_of(question, options)).or_default();
        entry.0 = self.tick();
        entry.1.truncate(MOST_OUTCOMES - 1);
        entry.1.insert(0, outcome.clone());
        Ok(outcome)
    }

    /// Keeps the cache in proportion to these snapshots.
    pub fn trim_to(&self, snapshots: &[Arc<Snapshot>]) {
        let resolutions = || snapshots.iter().map(|snapshot| &snapshot.resolution);
        let definitions = || {
            resolutions().flat_map(|resolution| &resolution.entities).filter_map(|entity| entity.definition.as_ref())
        };
        // A group's fingerprint is that of its first member.
        self.sweep(resolutions().map(|resolution| resolution.entities.len()).sum(), || {
            let cases = snapshots.iter().flat_map(|snapshot| snapshot.claims.fingerprints());
            definitions().map(|definition| definition.fingerprint()).chain(cases).collect()
        });
    }

    fn bare(&self, outcome: Outcome) -> Arc<Outcome> {
        let outcome = outcome.without_details();
        match outcome.as_plain_proof() {
            Some(proof) => self.plain_proofs.entry(proof).or_insert_with(|| Arc::new(outcome)).clone(),
            None => Arc::new(outcome),
        }
    }

    /// Drops the old entries that are not `live`, once enough have been added to pay for the search.
    fn sweep(&self, live_count: usize, live: impl FnOnce() -> FxHashSet<Fingerprint>) {
        let now = self.clock.load(Ordering::Relaxed);
        if now - self.swept_at.load(Ordering::Relaxed).min(now) < SPARE_ENTRIES + live_count / 4 {
            return;
        }
        self.swept_at.store(now, Ordering::Relaxed);
        let live = live();
        let is_recent = |added: usize| added + SPARE_ENTRIES >= now;
        keep_only(&self.outcomes, |key, added| is_recent(added) || live.contains(&key.0));
        keep_only(&self.rulings, |key, added| is_recent(added) || live.contains(key));
        keep_only(&self.lemmas, |key, added| is_recent(added) || live.contains(&key.0));
        keep_only(&self.families, |_, added| is_recent(added));
    }
}

/// Builds the table anew. One that only loses entries keeps a mark for each, and in the end doubles because of them.
///
/// A question that comes in between finds nothing, and works its answer out again.
fn keep_only<Key: Copy + Eq + Hash, Value: Clone>(table: &Table<Key, Value>, is_kept: impl Fn(&Key, usize) -> bool) {
    let mut kept = Vec::with_capacity(table.len());
    table.retain(|key, entry| {
        if is_kept(key, entry.0) {
            kept.push((*key, entry.clone()));
        }
        false
    });
    table.shrink_to_fit();
    for (key, entry) in kept {
        table.insert(key, entry);
    }
}
