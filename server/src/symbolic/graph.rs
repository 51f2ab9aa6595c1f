//! The calls that one unfolding of each function makes.

use crate::budget::Exhausted;
use crate::size_change::{BadLoop, Edge};
use crate::term::{BinderSite, Site};

/// A recursive function, as a reader knows it.
#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub body: Site,
    /// The nodes of its size-change graphs. `None` is an argument that no λ names.
    pub parameters: Vec<Option<BinderSite>>,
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
