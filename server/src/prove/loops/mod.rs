//! Loops for a reader. No verdict depends on anything here.

mod fits;
mod proof;
mod reduce;
mod states;

pub(super) use fits::{doubtful_loops, loops_of};
pub(crate) use proof::{Argument, LoopProof};

const DISPLAY_STEPS: u64 = 30_000;
