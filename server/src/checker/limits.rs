//! The limits within which every certificate gets an answer, and the ways in which a check stops.

use std::cell::Cell;

pub(crate) const MOST_BYTES: usize = 32 << 20;
/// No step takes more than about 50 bytes, so this limits memory too.
pub(crate) const MOST_STEPS: u64 = 10_000_000;
const DEEPEST: u32 = 500;
pub(super) const MOST_BITS: usize = 4096;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// Nothing is left to show on this path.
    PathEnds,
    /// No rule goes on from here, so the proof must show that this path is never taken.
    Fault(&'static str),
    Wrong(String),
    Limit(&'static str),
}

pub(crate) type Step<T> = Result<T, Stop>;

impl std::fmt::Display for Stop {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Stop::PathEnds => write!(formatter, "the run ends"),
            Stop::Fault(cause) | Stop::Limit(cause) => write!(formatter, "{cause}"),
            Stop::Wrong(cause) => write!(formatter, "{cause}"),
        }
    }
}

impl Stop {
    /// The same failure, as one in `place`.
    pub(super) fn within(self, place: impl std::fmt::Display) -> Stop {
        match self {
            Stop::Limit(_) => self,
            _ => Stop::Wrong(format!("{place}: {self}")),
        }
    }
}

pub(super) fn require(holds: bool, otherwise: &str) -> Step<()> {
    if holds { Ok(()) } else { Err(Stop::Wrong(otherwise.into())) }
}

/// The entry of a table that a certificate points to.
pub(super) fn entry<'a, T>(table: &'a [T], index: usize, kind: &str) -> Step<&'a T> {
    table.get(index).ok_or_else(|| Stop::Wrong(format!("there is no {kind} {index}")))
}

/// The steps that are left, and how deeply the work under way is nested.
pub(crate) struct Fuel {
    steps: Cell<u64>,
    depth: Cell<u32>,
}

impl Fuel {
    pub fn new(steps: u64) -> Fuel {
        Fuel { steps: Cell::new(steps), depth: Cell::new(0) }
    }

    pub fn left(&self) -> u64 {
        self.steps.get()
    }

    pub fn spend(&self, steps: usize) -> Step<()> {
        let left = self.steps.get().checked_sub(steps as u64);
        self.steps.set(left.unwrap_or(0));
        if left.is_some() { Ok(()) } else { Err(Stop::Limit("10,000,000 steps")) }
    }

    /// One level of a recursion.
    pub fn deeper<T>(&self, work: impl FnOnce() -> Step<T>) -> Step<T> {
        if self.depth.get() == DEEPEST {
            return Err(Stop::Limit("500 levels of nesting"));
        }
        self.spend(1)?;
        self.depth.set(self.depth.get() + 1);
        let result = stacker::maybe_grow(128 << 10, 2 << 20, work);
        self.depth.set(self.depth.get() - 1);
        result
    }
}
