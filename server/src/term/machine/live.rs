//! Which words of the heap are in use, as one bit for each.

use std::ops::Range;

const BLOCK: usize = u64::BITS as usize;

pub(super) struct Live {
    blocks: Vec<u64>,
}

/// The marks once they are complete.
pub(super) struct Counted {
    /// Each block, with the number of marks in the blocks before it.
    blocks: Vec<(u64, usize)>,
}

/// The bits of the places that come before `place` in its block.
fn bits_before(place: usize) -> u64 {
    (1 << (place % BLOCK)) - 1
}

impl Live {
    pub fn new(places: usize) -> Live {
        Live { blocks: vec![0; places / BLOCK + 1] }
    }

    pub fn mark(&mut self, place: usize) {
        self.blocks[place / BLOCK] |= 1 << (place % BLOCK);
    }

    pub fn mark_all(&mut self, places: Range<usize>) {
        let (first, last) = (places.start / BLOCK, places.end / BLOCK);
        let mut bits = !bits_before(places.start);
        for block in first..last {
            self.blocks[block] |= bits;
            bits = u64::MAX;
        }
        self.blocks[last] |= bits & bits_before(places.end);
    }

    pub fn last_before(&self, end: usize) -> Option<usize> {
        let mut block = end / BLOCK;
        let mut bits = self.blocks[block] & bits_before(end);
        while bits == 0 {
            block = block.checked_sub(1)?;
            bits = self.blocks[block];
        }
        Some(block * BLOCK + bits.ilog2() as usize)
    }

    pub fn counted(self) -> Counted {
        let (mut blocks, mut count) = (Vec::with_capacity(self.blocks.len()), 0);
        for bits in self.blocks {
            blocks.push((bits, count));
            count += bits.count_ones() as usize;
        }
        Counted { blocks }
    }
}

impl Counted {
    pub fn count_before(&self, place: usize) -> usize {
        let (bits, count) = self.blocks[place / BLOCK];
        count + (bits & bits_before(place)).count_ones() as usize
    }

    pub fn first_from(&self, start: usize) -> Option<usize> {
        let mut block = start / BLOCK;
        let mut bits = self.blocks[block].0 & !bits_before(start);
        while bits == 0 {
            block += 1;
            bits = self.blocks.get(block)?.0;
        }
        Some(block * BLOCK + bits.trailing_zeros() as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_are_found_and_counted_across_blocks() {
        let marked: Vec<usize> = [0, 5, 6].into_iter().chain(63..130).chain(254..256).collect();
        let new = || {
            let mut live = Live::new(256);
            live.mark(0);
            for places in [5..7, 63..130, 254..256] {
                live.mark_all(places);
            }
            live
        };
        let (live, counted) = (new(), new().counted());
        for place in 0..=256 {
            let (before, after) = marked.split_at(marked.partition_point(|&other| other < place));
            assert_eq!(live.last_before(place), before.last().copied());
            assert_eq!(counted.count_before(place), before.len());
            assert_eq!(counted.first_from(place), after.first().copied());
        }
    }
}
