//! Keeps one copy of equal values.
//!
//! `a1 = succ a0` and `b7 = pred b6` differ in their names, but have the same tokens at the same places, and the same
//! tree. A long file of short lines has few such shapes, and they would be most of its memory.

use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

pub(crate) struct Sharing<T> {
    by_hash: FxHashMap<u64, Arc<T>>,
}

impl<T> Default for Sharing<T> {
    fn default() -> Self {
        Sharing { by_hash: FxHashMap::default() }
    }
}

impl<T: Hash + Eq> Sharing<T> {
    /// Puts an earlier equal value in its place, if there is one.
    pub fn share(&mut self, value: &mut Arc<T>) {
        let known = self.by_hash.entry(FxBuildHasher.hash_one(&**value)).or_insert_with(|| value.clone());
        if known == value {
            *value = known.clone();
        }
    }
}
