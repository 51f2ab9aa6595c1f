//! The symbolic engine: it runs a function once on symbols that stand for all members of a set.
//!
//! Take `len l = isnil l 0 (succ (len (tail l)))`, with a reading in which `l` is a list. Applying the symbol `l` splits
//! the run into two paths. With `l = nil` the result is 0. With `l = cons h t` the call `len t` is not unfolded: `t` is a
//! list, so the call is taken to give a number, and is recorded with the fact that `t` is smaller than `l`. If the
//! recorded calls pass the size-change test, that is a proof by induction along them.
//!
//! It chooses no set. Where a reading leaves one undecided, it reports what is demanded of it, and gives no fit.
//! Like `flow`, it gives call graphs and no verdict.

mod endless;
mod family;
mod graph;
mod induction;
mod machine;
mod probe;
mod refute;
mod sets;

pub(crate) use endless::{has_recursion, is_endless_data, is_fixpoint_combinator, written_arguments};
pub(crate) use family::{Constructor, Family};
pub(crate) use graph::{CallGraph, Header, Measure, Size, Unit};
pub(crate) use induction::{
    Aid, Application, Bound, CallFacts, Callee, Comparison, Context, Coverage, Demand, Effort, Failure, Fit,
    FurtherProofs, HelperFacts, Helpers, Invariant, Look, LoopSizes, Outline, PartFacts, Reading, Requirement,
    ResultFact, Source, Subject, Treatment, Unfolder, Unfolding, Weight, derives_church_numerals, endless_loop,
    proposed_arguments, result_facts, settle_doubt,
};
pub(crate) use machine::normal::Normal;
pub(crate) use machine::recursion::Knot;
pub(crate) use probe::Probe;
pub(crate) use refute::{Depth, EndlessLoop, Refutation, refute};
pub(crate) use sets::{Kind, SetId, Sets, Signature};

/// When arguments are evaluated. A lazy proof is about the normal form, and so about the weak head normal form too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Evaluation {
    Eager,
    Lazy,
}
