//! Core terms and their evaluator. Nothing here knows a name or a source position.

mod body;
mod declaring;
mod definition;
mod link;
mod machine;
mod operator;
mod program;
mod slices;
mod stand_in;
mod synthesis;
mod tree;
mod vocabulary;

pub(crate) use body::{BinderId, Body, InputSet, Primitive, Shape, Term, TermId, UseId};
pub(crate) use definition::{BinderSite, Definition, Fingerprint, Group, Member, Site, Use};
pub(crate) use machine::{
    Ambiguous, Ending, Halt, Machine, Observations, Passed, Reader, Repetition, Style, Trace, Tracing, Unneeded, Value,
};
pub(crate) use operator::{Computed, Operator};
pub(crate) use program::{Copying, Laziness, Node, NodeId, Program, Role, Rules, Variable};
pub(crate) use slices::{SliceId, Slices};
pub(crate) use stand_in::{Domain, StandIn};
pub(crate) use synthesis::{Summary, SummaryResult};
pub(crate) use tree::{Tree, TreeNode, TreeNodeId, TreeVariable};
pub(crate) use vocabulary::{Constructor, Expectations, Expected, Family, Vocabulary};

/// When a function's argument is evaluated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Strategy {
    /// Before the call.
    #[default]
    ByValue,
    /// Where it is needed. Evaluation stops at weak head normal form.
    ByName,
}

/// The order of evaluation that verdicts are about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// An argument is evaluated before the call.
    #[default]
    ByValue,
    /// An argument is evaluated where it is needed. Evaluation stops at weak head normal form.
    ByName,
    /// The leftmost outermost redex comes first, under a λ too. To terminate is to have a normal form.
    Normal,
}

impl From<Strategy> for Order {
    fn from(strategy: Strategy) -> Self {
        match strategy {
            Strategy::ByValue => Order::ByValue,
            Strategy::ByName => Order::ByName,
        }
    }
}

/// Runs one level of a recursion over user input, growing the stack if it is nearly full.
pub(crate) fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 * 1024, 4 * 1024 * 1024, level)
}

/// What a primitive found in place of the value that it needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ValueKind {
    Function,
    Number,
    Boolean,
    Opaque,
    /// As a divisor.
    Zero,
}

/// What needs a certain kind of value, and is stuck on any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Inspector {
    Primitive(Primitive),
    Operator(Operator),
    If,
}
