//! The default budget of each piece of work, in steps.

#[derive(Clone, Copy, Debug)]
pub(super) struct Steps {
    pub fixed: u64,
    /// Added for each term of the question, or of the group.
    pub per_term: u64,
}

impl Steps {
    pub fn for_terms(self, terms: usize) -> u64 {
        self.fixed + self.per_term * terms as u64
    }
}

const fn steps(fixed: u64, per_term: u64) -> Steps {
    Steps { fixed, per_term }
}

// Once for each group.
pub(super) const TYPING: Steps = steps(20_000, 150);
pub(super) const FIRST_ORDER: Steps = steps(30_000, 150);

// Once for each group that has a user.
pub(super) const ENDLESS: Steps = steps(4_000, 200);
/// It is run by value, and may be endless on purpose.
pub(super) const RUN_OF_LAZY_CONSTANT: Steps = steps(40_000, 120);
/// For copying a constant's value.
pub(super) const VALUE: Steps = steps(3_000, 10);

// Once for each recursive function.
pub(super) const FIT: Steps = steps(400_000, 500);
pub(super) const ARITHMETIC: Steps = steps(400_000, 0);

// For each question.
pub(super) const NONE: Steps = steps(0, 0);
pub(super) const GLANCE: Steps = steps(500, 10);
pub(super) const SHORT_RUN: Steps = steps(10_000, 60);
pub(super) const LONG_RUN: Steps = steps(310_000, 120);
/// By depth.
pub(super) const FLOW: [Steps; 4] = [steps(200_000, 60), steps(200_000, 0), steps(200_000, 0), steps(150_000, 0)];
/// By depth, for each way of evaluating arguments early.
pub(super) const EAGER_FLOW: [Steps; 4] = [steps(100_000, 0), steps(100_000, 0), steps(100_000, 0), steps(75_000, 0)];
pub(super) const WITNESS_SEARCH: Steps = steps(200_000, 0);
pub(super) const SYMBOLIC_WITNESS: Steps = steps(150_000, 60);
pub(super) const WITNESS_FROM_RULES: Steps = steps(150_000, 0);
/// For all the automata that are tried.
pub(super) const AUTOMATON: Steps = steps(200_000, 60);
pub(super) const WITNESS_WITH_ANY: Steps = steps(200_000, 60);
pub(super) const WITNESS_BY_NAME: Steps = steps(30_000, 0);
pub(super) const ENDLESS_DATA: Steps = steps(60_000, 0);
pub(super) const STUCK_SEARCH: Steps = steps(8_000, 60);
/// For what a hover shows of a question that the lemmas have answered.
pub(super) const ARRIVALS: Steps = steps(4_000, 60);
pub(super) const PAPER: Steps = steps(2_000_000, 60);

/// The deeper flows, and the search for a check's fit, seldom succeed late. Only a `check` line with input sets, whose
/// author is waiting for just that proof, gets all their steps; any other question gets this much less.
pub(super) const UNDECLARED_DIVISOR: u64 = 4;
/// A loop in which no witness was found gets this much less when it is searched again, for a user or on `Any`.
pub(super) const SECOND_SEARCH_DIVISOR: u64 = 8;
/// What has a simple type is settled anyway, so the other methods get this much less for it.
pub(super) const TYPED_DIVISOR: u64 = 16;
/// The members of a larger group divide this many budgets among them.
pub(super) const MOST_BUDGETS_PER_GROUP: u64 = 32;
