//! The calls that one unfolding of each function makes.

use std::sync::Arc;

use super::induction::LoopSizes;
use crate::budget::Exhausted;
use crate::size_change::{BadLoop, Decision, Edge, descends};
use crate::term::{BinderSite, Site};

/// A recursive function, as a reader knows it.
#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub body: Site,
    /// `None` is an argument that no λ names.
    pub parameters: Vec<Option<BinderSite>>,
    /// The nodes of its size-change graphs, if those are not its parameters.
    pub measures: Option<Vec<Measure>>,
    /// It stands for the calls of a helper on one function, and has the values which that holds as parameters too.
    pub is_specialised: bool,
}

/// Such as `n − m`, or `|xs| + |ys|`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Measure {
    pub constant: i64,
    /// Each size with its factor.
    pub terms: Vec<(i64, Size)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Size {
    pub parameter: usize,
    /// The fields that lead from a tuple to the part that is measured.
    pub part: Vec<usize>,
    /// If that is a list whose largest element counts: the fields that lead from an element to what is measured.
    pub element: Option<Vec<usize>>,
    pub unit: Unit,
}

impl Size {
    pub(super) fn of_parameter(parameter: usize, unit: Unit) -> Size {
        Size { parameter, part: Vec::new(), element: None, unit }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Number,
    /// The cells along the last fields.
    Length,
    /// All cells, and the numbers in them.
    Total,
    /// What it weighs in the loop's weighting with this index.
    Weight(usize),
    /// Where a list of numbers stands among those of its length, in dictionary order.
    DictionaryRank,
}

#[derive(Debug)]
pub(crate) struct CallGraph {
    pub functions: Vec<Header>,
    /// Their ends are indices into `functions`.
    pub edges: Vec<Edge>,
    /// For each edge, the application that makes the call.
    pub made_at: Vec<Site>,
    pub standing: Standing,
    /// What the arcs rest on, if arithmetic has found them.
    pub sizes: Option<Arc<LoopSizes>>,
}

#[derive(Debug)]
pub(crate) enum Standing {
    /// What the size-change test says of these very graphs.
    Decided(Result<Decision, Exhausted>),
    /// `linear` has proved the loop. Its states may rule out orders of the calls that these graphs allow.
    Measured,
}

impl CallGraph {
    pub fn bad_loop(&self) -> Option<&BadLoop> {
        match &self.standing {
            Standing::Decided(Ok(Decision::Fails(bad))) => Some(bad),
            _ => None,
        }
    }

    pub fn descends(&self) -> bool {
        match &self.standing {
            Standing::Decided(decision) => descends(decision),
            Standing::Measured => true,
        }
    }
}
