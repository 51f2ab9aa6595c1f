//! Tries an edit on a copy of the file.
//!
//! Where the user has not asked for fixes, a series of trials has few steps, and each trial gets half of those that
//! are left. A cure is mostly proved in a few steps, while a trial that fails uses up every budget of its question.

use std::any::Any;
use std::sync::Arc;

use crate::budget::watch;
use crate::explain::{Judgement, Verdict};
use crate::ide::{TextEdit, Trigger, apply_edits, expression_in};
use crate::resolve::{EntityId, Loader, ROOT, Source};
use crate::workspace::{Answer, Cache, Snapshot};

/// What a copy of the file counts as.
const COPY_STEPS: u64 = 4000;
const BYTES_PER_STEP: u64 = 16;

#[derive(Clone, Copy)]
pub(super) struct Trials<'a> {
    pub snapshot: &'a Snapshot,
    pub loader: &'a dyn Loader,
    pub cache: &'a Cache,
    trigger: Trigger,
    /// The count of this thread's steps at which the series is over.
    ends_at: u64,
}

/// What a trial has shown of an item.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trial {
    Gives(Verdict),
    /// It would be unchecked or stuck.
    Breaks,
    OutOfSteps,
}

impl<'a> Trials<'a> {
    pub fn new(snapshot: &'a Snapshot, trigger: Trigger, loader: &'a dyn Loader, cache: &'a Cache) -> Self {
        Trials { snapshot, loader, cache, trigger, ends_at: u64::MAX }
    }

    /// The result of some trials on `id`, which is kept. Unless the user has asked, they share `steps`.
    pub fn series<T: Any + Clone + Send + Sync>(self, id: EntityId, steps: u64, work: impl FnOnce(Self) -> T) -> T {
        let steps = if self.trigger == Trigger::Invoked { u64::MAX } else { steps };
        let trials = Trials { ends_at: watch::steps_spent().saturating_add(steps), ..self };
        T::clone(&self.snapshot.kept_for_steps(Some(id), steps, || work(trials)))
    }

    /// Counts a copy of the file, and says how many steps the work on it may take. `None` if the series is over.
    fn steps_for_a_copy(&self) -> Option<u64> {
        let left = self.ends_at.checked_sub(watch::steps_spent()).filter(|_| !watch::is_stopped())?;
        watch::count(COPY_STEPS + self.snapshot.text(ROOT).len() as u64 / BYTES_PER_STEP);
        Some(left / 2)
    }

    pub fn edited(&self, edits: &[TextEdit]) -> Snapshot {
        let root = self.snapshot.resolution.root();
        let file = Arc::new(root.file.reparse(apply_edits(&root.file.text, edits).into()));
        let source = Source { path: root.path.clone(), file };
        Snapshot::new(source, self.loader, self.snapshot.options, self.cache, Some(self.snapshot))
    }

    /// With the names of the file. `None` if the series is over.
    pub fn expression(&self, text: &str) -> Option<Snapshot> {
        self.steps_for_a_copy().map(|_| expression_in(self.snapshot, text, self.loader, self.cache))
    }

    pub fn after(&self, edits: &[TextEdit], id: EntityId) -> Trial {
        let Some(steps) = self.steps_for_a_copy() else { return Trial::OutOfSteps };
        let edited = self.edited(edits);
        match watch::within(steps, || self.verdict_in(&edited, id)) {
            Some(Some(verdict)) => Trial::Gives(verdict),
            Some(None) => Trial::Breaks,
            None => Trial::OutOfSteps,
        }
    }

    fn verdict_in(&self, edited: &Snapshot, id: EntityId) -> Option<Verdict> {
        let verdict = |&decider: &EntityId| {
            let answer = edited.compute_until(decider, self.cache, &watch::flag())?;
            let is_stuck = matches!(&answer, Answer::Outcome(outcome) if outcome.stuck.is_some());
            (!is_stuck).then(|| Judgement::new(edited, decider, &answer).verdict)
        };
        let verdicts: Option<Vec<Verdict>> =
            edited.own_entities().contains(id).then(|| edited.deciders(&id).iter().map(verdict).collect())?;
        verdicts?.into_iter().max()
    }

    pub fn cures(&self, edits: &[TextEdit], id: EntityId) -> bool {
        !edits.is_empty() && matches!(self.after(edits, id), Trial::Gives(Verdict::Terminates | Verdict::Depends))
    }
}
