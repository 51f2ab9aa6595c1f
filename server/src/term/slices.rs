//! Interned sequences of small integers: environments, sets of variables, graphs.

use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::FxHasher;

/// Equal sequences have equal ids, and ids count up from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SliceId(pub u32);

impl SliceId {
    pub const EMPTY: SliceId = SliceId(0);
}

pub(crate) struct Slices<T> {
    items: Vec<T>,
    /// Sequence `i` is `items[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<u32>,
    table: HashTable<(u32, SliceId)>,
}

impl<T> Default for Slices<T> {
    fn default() -> Self {
        Slices { items: Vec::new(), bounds: vec![0, 0], table: HashTable::new() }
    }
}

impl<T> Slices<T> {
    /// Most programs are small, and growing from nothing would take a tenth of their analysis.
    pub fn with_room_for(count: usize) -> Self {
        let mut bounds = Vec::with_capacity(count + 2);
        bounds.extend([0, 0]);
        Slices { items: Vec::with_capacity(3 * count), bounds, table: HashTable::with_capacity(count) }
    }
}

/// The table looks at both the top and the bottom bits of a hash.
pub(super) fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<T: Copy + Eq + Hash> Slices<T> {
    pub fn intern(&mut self, slice: &[T]) -> SliceId {
        if slice.is_empty() {
            return SliceId::EMPTY;
        }
        // Nearly all are a few words long, and the routines for long ones cost more than they save.
        let mut hasher = FxHasher::with_seed(slice.len());
        for item in slice {
            item.hash(&mut hasher);
        }
        let hash = hasher.finish() as u32;
        let is_same = |&(other, id): &(u32, SliceId)| other == hash && self[id].iter().eq(slice);
        if let Some(&(_, id)) = self.table.find(widen(hash), is_same) {
            return id;
        }
        let id = SliceId(self.count() as u32);
        self.items.extend_from_slice(slice);
        self.bounds.push(self.items.len() as u32);
        self.table.insert_unique(widen(hash), (hash, id), |&(hash, _)| widen(hash));
        id
    }

    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }
}

impl<T> std::ops::Index<SliceId> for Slices<T> {
    type Output = [T];

    fn index(&self, id: SliceId) -> &[T] {
        let index = id.0 as usize;
        &self.items[self.bounds[index] as usize..self.bounds[index + 1] as usize]
    }
}
