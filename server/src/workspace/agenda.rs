//! The open questions of a snapshot, which several threads take one by one.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Cache, Snapshot};
use crate::resolve::EntityId;
use crate::threads;

pub(crate) struct Agenda {
    order: Vec<EntityId>,
    next: AtomicUsize,
}

impl Agenda {
    /// Make one for each snapshot. It starts with the entity at `edited_at`.
    pub fn new(snapshot: &Snapshot, edited_at: Option<u32>) -> Agenda {
        Agenda { order: snapshot.open_questions(edited_at), next: AtomicUsize::new(0) }
    }

    /// How many threads should work on it.
    pub fn threads(&self) -> usize {
        match self.order.len() {
            0 | 1 => 1,
            // The allocator reserves 64 MB of address space for each thread, which such a file may need for itself.
            200_000.. => threads::count().min(4),
            questions => threads::count().min(questions),
        }
    }

    /// Returns when no question is left to take, or the snapshot is cancelled.
    pub fn work(&self, snapshot: &Snapshot, cache: &Cache) {
        while !snapshot.is_cancelled()
            && let Some(&id) = self.order.get(self.next.fetch_add(1, Ordering::Relaxed))
        {
            snapshot.settle(id, cache);
        }
    }
}
