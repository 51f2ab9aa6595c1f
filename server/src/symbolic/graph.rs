//! The calls that one unfolding of each function makes.

use crate::budget::Exhausted;
use crate::size_change::{BadLoop, Edge};
use crate::term::{BinderSite, Site};

/// A recursive function, as a reader knows it.
#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub body: Site,
    /// `None` is an argument that no λ names.
    pub parameters: Vec<Option<BinderSite>>,
    /// The nodes of its size-change graphs, if those are not its parameters.
    pub measures: Option<Vec<Measure>>,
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
    pub unit: Unit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Number,
    /// The cells along the last fields.
    Length,
    /// All cells, and the numbers in them.
    Total,
}

#[derive(Debug)]
pub(crate) struct CallGraph {
    pub functions: Vec<Header>,
    /// Their ends are indices into `functions`.
    pub edges: Vec<Edge>,
    /// For each edge, the application that makes the call.
    pub made_at: Vec<Site>,
    /// `Ok(None)` if the size-change condition holds.
    pub bad_loop: Result<Option<BadLoop>, Exhausted>,
}

impl CallGraph {
    pub fn descends(&self) -> bool {
        matches!(self.bad_loop, Ok(None))
    }
}
