//! A size-change graph as two bit matrices.

use smallvec::{SmallVec, smallvec};

/// An arc says that its target, after the call, is no larger than its source before it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Graph {
    sources: u32,
    targets: u32,
    /// For each source, the set of all its targets and then the set of the strictly smaller ones.
    words: SmallVec<[u64; 8]>,
}

fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    set.iter().enumerate().flat_map(|(index, &word)| {
        let rests = std::iter::successors(Some(word), |&rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(move |rest| index * 64 + rest.trailing_zeros() as usize)
    })
}

fn contains(set: &[u64], member: usize) -> bool {
    set[member / 64] >> (member % 64) & 1 == 1
}

impl Graph {
    pub fn new(sources: usize, targets: usize) -> Graph {
        Graph {
            sources: sources as u32,
            targets: targets as u32,
            words: smallvec![0; sources * 2 * targets.div_ceil(64)],
        }
    }

    pub fn sources(&self) -> usize {
        self.sources as usize
    }

    pub fn targets(&self) -> usize {
        self.targets as usize
    }

    /// Roughly the steps that one pass over the graph takes.
    pub fn cost(&self) -> usize {
        1 + self.words.len() / 4
    }

    fn set_length(&self) -> usize {
        self.targets().div_ceil(64)
    }

    fn row(&self, source: usize) -> (&[u64], &[u64]) {
        let length = self.set_length();
        self.words[source * 2 * length..][..2 * length].split_at(length)
    }

    pub fn add(&mut self, source: usize, target: usize, strict: bool) {
        let length = self.set_length();
        let word = source * 2 * length + target / 64;
        self.words[word] |= 1 << (target % 64);
        self.words[word + length] |= u64::from(strict) << (target % 64);
    }

    /// Keeps the arcs whose source and target are wanted.
    pub fn retain(&mut self, is_wanted: impl Fn(usize, usize) -> bool) {
        let mut kept = Graph::new(self.sources(), self.targets());
        for (source, target, strict) in self.arcs().filter(|&(source, target, _)| is_wanted(source, target)) {
            kept.add(source, target, strict);
        }
        *self = kept;
    }

    /// What both graphs say.
    pub fn meet(&self, other: &Graph) -> Graph {
        let words = self.words.iter().zip(&other.words).map(|(mine, theirs)| mine & theirs).collect();
        Graph { words, ..*self }
    }

    /// Whether the arc is strict, if there is one.
    pub fn arc(&self, source: usize, target: usize) -> Option<bool> {
        let (all, strict) = self.row(source);
        contains(all, target).then(|| contains(strict, target))
    }

    pub fn arcs_from(&self, source: usize) -> impl Iterator<Item = (usize, bool)> {
        let (all, strict) = self.row(source);
        members(all).map(move |target| (target, contains(strict, target)))
    }

    pub fn arcs(&self) -> impl Iterator<Item = (usize, usize, bool)> {
        (0..self.sources())
            .flat_map(|source| self.arcs_from(source).map(move |(target, strict)| (source, target, strict)))
    }

    /// This call followed by `next`.
    pub fn then(&self, next: &Graph) -> Graph {
        let mut composed = Graph::new(self.sources(), next.targets());
        let length = next.set_length();
        for source in 0..self.sources() {
            let (all, strict) = composed.words[source * 2 * length..][..2 * length].split_at_mut(length);
            for (middle, is_strict) in self.arcs_from(source) {
                let (next_all, next_strict) = next.row(middle);
                let descending = if is_strict { next_all } else { next_strict };
                for word in 0..length {
                    all[word] |= next_all[word];
                    strict[word] |= descending[word];
                }
            }
        }
        composed
    }

    /// Whether `other` says all that this graph says.
    pub fn is_weaker_than(&self, other: &Graph) -> bool {
        self.words.iter().zip(&other.words).all(|(mine, theirs)| mine & !theirs == 0)
    }

    /// Whether repeating this loop for ever makes something descend for ever.
    ///
    /// Unlike the test of idempotent graphs for `x > x`, this one stays sound when only the weakest
    /// graphs are kept.
    pub fn has_descending_cycle(&self) -> bool {
        let has_strict_self_arc =
            |graph: &Graph| (0..graph.sources()).any(|place| graph.arc(place, place) == Some(true));
        let mut paths = self.clone();
        // After round i it holds every path of up to 2^i arcs.
        while !has_strict_self_arc(&paths) {
            let longer = paths.then(&paths);
            if longer.is_weaker_than(&paths) {
                return false;
            }
            paths.words.iter_mut().zip(longer.words).for_each(|(word, more)| *word |= more);
        }
        true
    }
}
