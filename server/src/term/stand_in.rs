//! What is linked in place of a helper about which enough is known.

use std::sync::Arc;

use super::{Definition, Summary};

#[derive(Clone)]
pub(crate) enum StandIn {
    Summary(Arc<Summary>),
    /// The value of a constant. It is equal to the constant in every order of evaluation.
    Value(Definition),
    /// Given an argument from each of these, the helper gives no value and is never stuck.
    /// The stand-in has no loop, so it can refute termination and must not be used to prove it.
    Endless(Arc<[Domain]>),
}

/// Some values of one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Domain {
    Anything,
    Number,
    Zero,
    Positive,
}
