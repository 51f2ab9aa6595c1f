//! The symbolic engine: it runs a function once on symbols that stand for all members of a set.
//!
//! Take `len l = isnil l 0 (succ (len (tail l)))`. Applying the symbol `l` makes the engine guess its set, say the
//! lists of the file, and split into two paths. With `l = nil` the result is 0. With `l = cons h t` the call `len t` is
//! not unfolded: `t` is a list, so the call is taken to give a number, and is recorded with the fact that `t` is smaller
//! than `l`. If the recorded calls pass the size-change test, that is a proof by induction along them.
//!
//! Like `flow`, it gives call graphs and no verdict.

mod endless;
mod families;
mod graph;
mod induction;
mod inputs;
mod machine;
mod refute;
mod sets;

pub(crate) use endless::{is_endless_data, is_fixpoint_combinator, written_arguments};
pub(crate) use families::{Candidate, Families};
pub(crate) use graph::{CallGraph, Header, Measure, Size, Unit};
pub(crate) use induction::{
    Comparison, Context, Fit, FitKey, FitStore, ResultFact, fit_check, fit_definition, prove_link, refute_by_sizes,
    result_facts,
};
pub(crate) use inputs::{DataSet, InferredInputs, InferredSet};
pub(crate) use refute::{Depth, EndlessLoop, Refutation, refute};

/// When arguments are evaluated. A lazy proof is about the normal form, and so about the weak head normal form too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Evaluation {
    Eager,
    Lazy,
}
