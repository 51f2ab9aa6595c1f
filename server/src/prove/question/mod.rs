//! What the prover is asked.

mod instances;
mod options;
mod posing;

use crate::term::Definition;
pub(super) use instances::Instances;
pub(crate) use options::Options;
pub(super) use posing::{Posed, pose};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum QuestionKind {
    /// Evaluate it, and apply it to `Any` while the result is a function of the program.
    Definition,
    /// Evaluate the expression as it is.
    Check,
}

/// The outcome depends on nothing but the kind, the definition's fingerprint and the [`Options`].
#[derive(Clone, Debug)]
pub(crate) struct Question {
    pub definition: Definition,
    pub kind: QuestionKind,
}

/// The work was stopped from outside, and has no outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cancelled;
