//! The open questions of a snapshot, which several threads take one by one.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use super::{Cache, Snapshot};
use crate::resolve::EntityId;
use crate::threads;

/// Calling other threads takes about a tenth of this, which is longer than most small files need in all.
const TIME_ALONE: Duration = Duration::from_millis(4);
/// So many questions take longer than that in any case.
const MANY_QUESTIONS: usize = 200;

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
        while self.settle_next(snapshot, cache) {}
    }

    /// The same, with the help of other threads once there is enough for them to do.
    pub fn work_on_all_cores(&self, snapshot: &Snapshot, cache: &Cache) {
        // A web page has neither threads nor this clock.
        if self.order.len() < MANY_QUESTIONS && !cfg!(target_family = "wasm") {
            let start = Instant::now();
            while start.elapsed() < TIME_ALONE && self.settle_next(snapshot, cache) {}
        }
        let left = self.order.len().saturating_sub(self.next.load(Ordering::Relaxed));
        if left > 0 {
            threads::in_parts(self.threads().min(left), |_| self.work(snapshot, cache));
        }
    }

    /// False if there was none to take.
    fn settle_next(&self, snapshot: &Snapshot, cache: &Cache) -> bool {
        match self.order.get(self.next.fetch_add(1, Ordering::Relaxed)) {
            Some(&id) if !snapshot.is_cancelled() => {
                snapshot.settle(id, cache);
                true
            }
            _ => false,
        }
    }
}
