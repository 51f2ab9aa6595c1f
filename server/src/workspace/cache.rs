//! Outcomes and facts by fingerprint.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use dashmap::DashMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::prove::{Cancelled, FactSlot, FactStore, Options, Outcome, Question, QuestionKind, prove};
use crate::term::Fingerprint;

/// How many entries that nothing open uses are kept, so that an undo analyses nothing.
const SPARE_ENTRIES: usize = 1000;

/// Each entry has the tick at which it was added.
type Table<Key, Value> = DashMap<Key, (usize, Value), FxBuildHasher>;

#[derive(Default)]
pub(crate) struct Cache {
    outcomes: Table<(Fingerprint, QuestionKind, Options), Arc<Outcome>>,
    facts: Table<(Fingerprint, u32), FactSlot>,
    clock: AtomicUsize,
    swept_at: AtomicUsize,
}

struct FactsForBudget<'a>(&'a Cache, u32);

impl FactStore for FactsForBudget<'_> {
    fn slot(&self, group: Fingerprint) -> FactSlot {
        self.0.facts.entry((group, self.1)).or_insert_with(|| (self.0.tick(), FactSlot::default())).1.clone()
    }
}

impl Cache {
    fn tick(&self) -> usize {
        self.clock.fetch_add(1, Ordering::Relaxed)
    }

    pub fn known(&self, question: &Question, options: Options) -> Option<Arc<Outcome>> {
        self.outcomes.get(&(question.definition.fingerprint(), question.kind, options)).map(|entry| entry.1.clone())
    }

    pub fn outcome(
        &self,
        question: &Question,
        options: Options,
        cancelled: &AtomicBool,
    ) -> Result<Arc<Outcome>, Cancelled> {
        if let Some(known) = self.known(question, options) {
            return Ok(known);
        }
        let outcome = Arc::new(prove(question, &options, &FactsForBudget(self, options.budget_permille), cancelled)?);
        self.outcomes
            .insert((question.definition.fingerprint(), question.kind, options), (self.tick(), outcome.clone()));
        Ok(outcome)
    }

    /// Drops the old entries that are not `live`, once enough have been added to pay for the search.
    pub(super) fn sweep(&self, live_count: usize, live: impl FnOnce() -> FxHashSet<Fingerprint>) {
        let now = self.clock.load(Ordering::Relaxed);
        if now - self.swept_at.load(Ordering::Relaxed).min(now) < SPARE_ENTRIES + live_count / 4 {
            return;
        }
        self.swept_at.store(now, Ordering::Relaxed);
        let live = live();
        let is_kept =
            |fingerprint: &Fingerprint, added: usize| added + SPARE_ENTRIES >= now || live.contains(fingerprint);
        self.outcomes.retain(|key, entry| is_kept(&key.0, entry.0));
        self.facts.retain(|key, entry| is_kept(&key.0, entry.0));
    }
}
