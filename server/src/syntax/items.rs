//! The items of a file, in runs that one version shares with the next.
//!
//! Offsets count from the start of their run. Take the runs `[a b] [c d] [e f]`, and an edit that makes `c` longer.
//! The new version has a new run `[c' d]`. It shares the other two, and only notes that `[e f]` starts later.

use std::ops::Range;
use std::sync::Arc;

use super::Item;

/// The tests' files are short, and must still have several runs.
const LONGEST_RUN: usize = if cfg!(debug_assertions) { 4 } else { 128 };

#[derive(Clone, Debug)]
struct Run {
    first_index: usize,
    start: u32,
    items: Arc<[(u32, Arc<Item>)]>,
}

impl Run {
    fn iter(&self) -> impl DoubleEndedIterator<Item = (u32, &Arc<Item>)> {
        self.items.iter().map(|(offset, item)| (self.start + offset, item))
    }
}

/// Each item with the offset at which it starts. They tile the text.
#[derive(Clone, Debug, Default)]
pub(crate) struct Items {
    runs: Vec<Run>,
    count: usize,
    text_length: u32,
}

impl Items {
    pub(super) fn new(items: Vec<Arc<Item>>) -> Items {
        Items::default().replaced(0..0, items)
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (u32, &Arc<Item>)> {
        self.runs.iter().flat_map(Run::iter)
    }

    pub fn range(&self, indices: Range<usize>) -> impl DoubleEndedIterator<Item = (u32, &Arc<Item>)> {
        indices.map(|index| self.get(index))
    }

    pub fn get(&self, index: usize) -> (u32, &Arc<Item>) {
        let run = &self.runs[self.run_of(index)];
        let (offset, item) = &run.items[index - run.first_index];
        (run.start + offset, item)
    }

    /// Past the last item, it is the end of the text.
    pub fn start_of(&self, index: usize) -> u32 {
        if index < self.count { self.get(index).0 } else { self.text_length }
    }

    /// How many items start before `offset`.
    pub(super) fn count_before(&self, offset: u32) -> usize {
        match self.runs[..self.runs.partition_point(|run| run.start < offset)].last() {
            Some(run) => run.first_index + run.items.partition_point(|&(own, _)| run.start + own < offset),
            None => 0,
        }
    }

    fn run_of(&self, index: usize) -> usize {
        self.runs.partition_point(|run| run.first_index <= index).saturating_sub(1)
    }

    /// With `fresh` in place of the items at `indices`.
    pub(super) fn replaced(&self, indices: Range<usize>, fresh: Vec<Arc<Item>>) -> Items {
        let touched = self.run_of(indices.start)..self.runs.len().min(self.run_of(indices.end) + 1);
        let first_index = self.runs.get(touched.start).map_or(0, |run| run.first_index);
        let mut middle: Vec<Arc<Item>> =
            self.runs[touched.clone()].iter().flat_map(Run::iter).map(|(_, item)| item.clone()).collect();
        middle.splice(indices.start - first_index..indices.end - first_index, fresh);

        let mut items = Items { runs: Vec::with_capacity(self.runs.len() + 1), count: 0, text_length: 0 };
        for index in 0..touched.start {
            items.push_shared(self, index);
        }
        // Runs of equal length leave room for the next insertion.
        let run_count = middle.len().div_ceil(LONGEST_RUN).max(1);
        for run in middle.chunks(middle.len().div_ceil(run_count).max(1)) {
            items.push_new(run);
        }
        for index in touched.end..self.runs.len() {
            items.push_shared(self, index);
        }
        items
    }

    fn push_new(&mut self, items: &[Arc<Item>]) {
        let (mut run, mut length) = (Vec::with_capacity(items.len()), 0);
        for item in items {
            run.push((length, item.clone()));
            length += item.text.len() as u32;
        }
        self.push(run.into(), length);
    }

    fn push_shared(&mut self, from: &Items, run: usize) {
        let end = from.runs.get(run + 1).map_or(from.text_length, |next| next.start);
        self.push(from.runs[run].items.clone(), end - from.runs[run].start);
    }

    fn push(&mut self, items: Arc<[(u32, Arc<Item>)]>, text_length: u32) {
        let run = Run { first_index: self.count, start: self.text_length, items };
        self.count += run.items.len();
        self.text_length += text_length;
        self.runs.push(run);
    }

    /// How many items at the start, and how many others at the end, are the very same ones as in `other`.
    pub fn shared_ends(&self, other: &Items) -> (usize, usize) {
        let is_shared = |(mine, theirs): &(&Run, &Run)| Arc::ptr_eq(&mine.items, &theirs.items);
        let length = |(run, _): (&Run, &Run)| run.items.len();
        let is_same = |mine: usize, theirs: usize| Arc::ptr_eq(self.get(mine).1, other.get(theirs).1);
        let most = self.count.min(other.count);

        let mut front: usize = self.runs.iter().zip(&other.runs).take_while(is_shared).map(length).sum();
        while front < most && is_same(front, front) {
            front += 1;
        }
        let from_the_end = self.runs.iter().rev().zip(other.runs.iter().rev());
        let mut back = from_the_end.take_while(is_shared).map(length).sum::<usize>().min(most - front);
        while front + back < most && is_same(self.count - back - 1, other.count - back - 1) {
            back += 1;
        }
        (front, back)
    }
}

impl PartialEq for Items {
    fn eq(&self, other: &Items) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Items {}
