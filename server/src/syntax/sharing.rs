//! Keeps one copy of equal values.
//!
//! `a1 = succ a0` and `b7 = pred b6` differ in their names, but have the same tokens at the same places, and the same
//! tree. A long file of short lines has few such shapes, and they would be most of its memory.

use std::hash::{BuildHasher, Hash};
use std::sync::{Arc, Weak};

use rustc_hash::{FxBuildHasher, FxHashMap};

/// With more shapes than this there is little to share, and the table would only take room.
const MOST_VALUES: usize = 50_000;

/// It keeps no value alive, so it can last from one edit to the next. Else each edit would undo some of the sharing.
pub(crate) struct Sharing<T> {
    by_hash: FxHashMap<u64, Weak<T>>,
}

impl<T> Default for Sharing<T> {
    fn default() -> Self {
        Sharing { by_hash: FxHashMap::default() }
    }
}

impl<T: Hash + Eq> Sharing<T> {
    /// Puts an earlier equal value in its place, if one is still in use.
    pub fn share(&mut self, value: &mut Arc<T>) {
        let hash = FxBuildHasher.hash_one(&**value);
        match self.by_hash.get(&hash).and_then(Weak::upgrade) {
            Some(known) if known == *value => *value = known,
            _ => {
                self.make_room();
                self.by_hash.insert(hash, Arc::downgrade(value));
            }
        }
    }

    fn make_room(&mut self) {
        if self.by_hash.len() >= MOST_VALUES {
            self.by_hash.clear();
        } else if self.by_hash.len() == self.by_hash.capacity() {
            self.by_hash.retain(|_, value| value.strong_count() > 0);
            self.by_hash.reserve(self.by_hash.len().max(100));
        }
    }
}
