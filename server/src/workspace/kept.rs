//! What requests have worked out about one version of a file, so that the next request finds it done.

use std::any::{Any, TypeId};
use std::sync::Arc;

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::Snapshot;
use crate::budget::watch;
use crate::resolve::EntityId;

/// The type of a result, its entity, and the steps that it was given.
type Key = (TypeId, Option<EntityId>, u64);
type Value = Arc<dyn Any + Send + Sync>;

#[derive(Default)]
pub(super) struct Kept(Mutex<FxHashMap<Key, Value>>);

impl Snapshot {
    /// The result of `work` on the entity `about`, or on the whole file. Results are told apart by their types, so
    /// each kind of work needs a type of its own.
    pub fn kept<T: Any + Send + Sync>(&self, about: Option<EntityId>, work: impl FnOnce() -> T) -> Arc<T> {
        self.kept_for_steps(about, 0, work)
    }

    /// The same, for work whose result depends on the steps that it is given.
    pub fn kept_for_steps<T: Any + Send + Sync>(
        &self,
        about: Option<EntityId>,
        steps: u64,
        work: impl FnOnce() -> T,
    ) -> Arc<T> {
        let mut work = Some(work);
        let mut work_once = || Arc::new(work.take().expect("it is called once")()) as Value;
        self.find_or_keep((TypeId::of::<T>(), about, steps), &mut work_once).downcast().expect("the key has its type")
    }

    /// Nothing is kept while verdicts may still come in, or of work that was stopped.
    fn find_or_keep(&self, key: Key, work: &mut dyn FnMut() -> Value) -> Value {
        if let Some(known) = self.kept.0.lock().get(&key) {
            return known.clone();
        }
        let (is_final, value) = (self.is_complete(), work());
        if is_final && !watch::is_stopped() {
            self.kept.0.lock().insert(key, value.clone());
        }
        value
    }
}
