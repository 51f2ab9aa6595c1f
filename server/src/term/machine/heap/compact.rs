//! Drops the young cells that are out of reach. The others keep their order, so an older value has the smaller id.
//!
//! Of the young cells `a b c d`, let a root be `d` and let `d` hold `b`. Marking `d` marks `b`. Then `b` moves to where
//! `a` was, and `d` right behind it.

use std::ops::Range;

use super::live::{Counted, Live};
use super::{FIXED_CELLS, Heap, THUNK, Value, cell_at, hash_of, holds_values, identity, result_place, tag_of};
use crate::term::slices::widen;

/// The young cells that have been reached so far.
pub(in crate::term::machine) struct Marks {
    young: Range<usize>,
    live: Live,
    pending: Vec<u32>,
}

/// Where the young cells have gone.
pub(in crate::term::machine) struct Moves {
    young: Range<usize>,
    live: Counted,
}

impl Marks {
    /// A small number lies past the end of the heap, so it is not young.
    #[inline]
    fn reach(&mut self, value: u32) {
        if self.young.contains(&(value as usize)) && self.live.mark(value as usize - self.young.start) {
            self.pending.push(value);
        }
    }

    pub fn add_root(&mut self, root: Value) {
        self.reach(root.0);
    }
}

impl Moves {
    /// The new id of a value that was kept.
    #[inline]
    pub fn of(&self, value: Value) -> Value {
        if !self.young.contains(&(value.0 as usize)) {
            return value;
        }
        Value((self.young.start + self.live.count_before(value.0 as usize - self.young.start)) as u32)
    }

    pub fn is_kept(&self, value: Value) -> bool {
        !self.young.contains(&(value.0 as usize)) || self.live.is_marked(value.0 as usize - self.young.start)
    }
}

impl Heap {
    /// How many were added since the last compaction.
    pub fn young_words(&self) -> usize {
        self.words.len() - self.first_young
    }

    /// The next compaction looks at every cell.
    pub fn make_all_young(&mut self) {
        self.first_young = FIXED_CELLS.len();
        self.old_results.clear();
    }

    /// An old cell refers to a young one only as a thunk's result, so those results are roots.
    pub fn start_marking(&self) -> Marks {
        let young = self.first_young..self.words.len();
        let mut marks = Marks { live: Live::new(young.len()), young, pending: Vec::new() };
        for &place in &self.old_results {
            marks.reach(self.words[place as usize]);
        }
        marks
    }

    /// Keeps what the roots lead to. The caller gives each root its new id.
    pub fn compact(&mut self, mut marks: Marks) -> Moves {
        let (first, words) = (self.first_young, &mut self.words[..]);
        while let Some(start) = marks.pending.pop() {
            let (cell, place) = (cell_at(words, start as usize), start as usize - first);
            marks.live.mark_all(place..place + cell.len());
            if holds_values(cell[0]) {
                for &field in &cell[2..] {
                    marks.reach(field);
                }
            }
        }

        let moves = Moves { young: marks.young, live: marks.live.counted() };
        // A thunk may have been given its result twice, which must not move twice.
        self.old_results.sort_unstable();
        self.old_results.dedup();
        for place in self.old_results.drain(..) {
            words[place as usize] = moves.of(Value(words[place as usize])).0;
        }
        let (mut from, mut to) = (0, first);
        while let Some(place) = moves.live.first_from(from) {
            let start = first + place;
            let (header, length) = (words[start], cell_at(words, start).len());
            (words[to], words[to + 1]) = (header, words[start + 1]);
            for index in 2..length {
                let word = words[start + index];
                words[to + index] = if holds_values(header) { moves.of(Value(word)).0 } else { word };
            }
            from = place + length;
            to += length;
        }
        self.words.truncate(to);
        self.first_young = to;
        moves
    }

    /// After a compaction of every cell, makes them known under their new ids.
    pub fn know_again(&mut self) {
        let Some(known) = &mut self.known else { return };
        known.clear();
        let mut start = FIXED_CELLS.len();
        while start < self.words.len() && !self.has_unknown_cells {
            let cell = cell_at(&self.words, start);
            let hash = hash_of(identity(cell));
            known.insert_unique(widen(hash), (hash, Value(start as u32)), |&(hash, _)| widen(hash));
            start += cell.len();
        }
    }

    /// Each thunk is evaluated again when it is next needed.
    pub fn forget_results(&mut self) {
        let mut start = FIXED_CELLS.len();
        while start < self.words.len() {
            let header = self.words[start];
            if tag_of(header) == THUNK {
                self.words[result_place(start, header)] = Value::NONE.0;
            }
            start += cell_at(&self.words, start).len();
        }
    }
}
