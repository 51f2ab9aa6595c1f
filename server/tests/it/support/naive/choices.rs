//! A stream of choices, so that a seed and a fuzzer can both steer a program.

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

/// The given bytes, and then an endless stream that follows from them.
pub struct Choices {
    given: std::vec::IntoIter<u8>,
    state: u64,
}

impl Choices {
    pub fn from_bytes(bytes: &[u8]) -> Choices {
        Choices { given: Vec::from(bytes).into_iter(), state: xxh3_64(bytes) }
    }

    /// Those of one program of a run.
    #[cfg(test)]
    pub fn numbered(seed: u64, index: u64) -> Choices {
        Choices { given: Vec::new().into_iter(), state: xxh3_64_with_seed(&index.to_le_bytes(), seed) }
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.state = xxh3_64(&self.state.to_le_bytes());
        self.given.next().map_or((self.state >> 32) as usize, usize::from) % bound
    }

    pub fn one_in(&mut self, bound: usize) -> bool {
        self.below(bound) + 1 == bound
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }
}
