//! The answers of one version of a file, of which most are handed on to the next.

use std::sync::{Arc, OnceLock};

use index_vec::IndexVec;

use super::cache::{Scope, holds_in};
use crate::prove::{Finding, Outcome};
use crate::resolve::{Changes, EntityId};

#[derive(Clone)]
pub(crate) enum Answer {
    Outcome(Arc<Outcome>),
    /// The analysis panicked, with this message.
    Failed(Arc<str>),
}

/// With what every edit asks of every answer, since following the pointer for it would take most of the time.
#[derive(Clone)]
struct Rated {
    answer: Answer,
    terminates: bool,
    is_notable: bool,
    rests_on_families: bool,
}

/// By entity of the file.
#[derive(Clone, Default)]
pub(super) struct Answers(IndexVec<EntityId, OnceLock<Rated>>);

impl Answers {
    pub fn none_for(entities: usize) -> Answers {
        Answers(std::iter::repeat_n(OnceLock::new(), entities).collect())
    }

    pub fn get(&self, id: EntityId) -> Option<&Answer> {
        Some(&self.0.get(id)?.get()?.answer)
    }

    /// Those that are known to loop, to be in doubt, to be stuck, or to give a stray argument.
    pub fn notable(&self) -> impl Iterator<Item = EntityId> {
        self.0.iter_enumerated().filter(|(_, slot)| slot.get().is_some_and(|rated| rated.is_notable)).map(|(id, _)| id)
    }

    pub fn terminates(&self, id: EntityId) -> bool {
        self.0[id].get().is_some_and(|rated| rated.terminates)
    }

    /// A first answer stays.
    pub fn set(&self, id: EntityId, answer: Answer) {
        let mut rated = Rated { answer, terminates: false, is_notable: true, rests_on_families: false };
        if let Answer::Outcome(outcome) = &rated.answer {
            rated.terminates = matches!(outcome.finding, Finding::Terminates(_));
            rated.is_notable = outcome.stuck.is_some()
                || outcome.stray.is_some()
                || matches!(outcome.finding, Finding::Unknown(_) | Finding::Diverges(_));
            rated.rests_on_families = outcome.families.is_some();
        }
        self.0[id].get_or_init(|| rated);
    }

    /// It does nothing for an entity of another file.
    pub fn forget(&mut self, ids: impl IntoIterator<Item = EntityId>) {
        for id in ids {
            if let Some(slot) = self.0.get_mut(id) {
                slot.take();
            }
        }
    }

    /// Moves the answers along with their entities, and forgets those whose definitions may be others now.
    pub fn follow(&mut self, changes: &Changes) {
        let splice = &changes.of_root;
        self.0.raw.splice(splice.removed.clone(), std::iter::repeat_n(OnceLock::new(), splice.added));
        self.forget(changes.redefined.iter().copied());
    }

    /// Forgets the answers that rest on other families than those in `scope`. Returns the entities that have none.
    pub fn missing(&mut self, scope: Scope) -> Vec<EntityId> {
        let mut missing = Vec::new();
        for (id, slot) in self.0.iter_mut_enumerated() {
            let holds = match slot.get() {
                Some(Rated { rests_on_families: true, answer: Answer::Outcome(outcome), .. }) => {
                    holds_in(outcome, scope)
                }
                Some(_) => true,
                None => false,
            };
            if !holds {
                slot.take();
                missing.push(id);
            }
        }
        missing
    }
}
