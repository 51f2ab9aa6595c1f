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

    /// False if it was marked already.
    #[inline]
    pub fn mark(&mut self, place: usize) -> bool {
        let (block, bit) = (&mut self.blocks[place / BLOCK], 1 << (place % BLOCK));
        let is_new = *block & bit == 0;
        *block |= bit;
        is_new
    }

    #[inline]
    pub fn mark_all(&mut self, places: Range<usize>) {
        let (first, last) = (places.start / BLOCK, places.end / BLOCK);
        let mut bits = !bits_before(places.start);
        for block in first..last {
            self.blocks[block] |= bits;
            bits = u64::MAX;
        }
        self.blocks[last] |= bits & bits_before(places.end);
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
    pub fn is_marked(&self, place: usize) -> bool {
        self.blocks[place / BLOCK].0 & 1 << (place % BLOCK) != 0
    }

    #[inline]
    pub fn count_before(&self, place: usize) -> usize {
        let (bits, count) = self.blocks[place / BLOCK];
        count + (bits & bits_before(place)).count_ones() as usize
    }

    #[inline]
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
        let mut live = Live::new(256);
        assert_eq!([live.mark(0), live.mark(0)], [true, false]);
        for places in [5..7, 63..130, 254..256] {
            live.mark_all(places);
        }
        let counted = live.counted();
        for place in 0..=256 {
            let (before, after) = marked.split_at(marked.partition_point(|&other| other < place));
            assert_eq!(counted.is_marked(place), marked.contains(&place));
            assert_eq!(counted.count_before(place), before.len());
            assert_eq!(counted.first_from(place), after.first().copied());
        }
    }
}
