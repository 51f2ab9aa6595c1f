//! Size-change graphs as the rules make them: for each path of the target, its tightest source.
//!
//! Wherever a path has an arc, so has each of its extensions.

use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Arc(u32);

pub(super) type Arcs = SmallVec<[Arc; 24]>;

impl Arc {
    pub const NONE: Arc = Arc(0);

    pub fn weak(source: usize) -> Arc {
        Arc((source as u32 + 1) << 1)
    }

    pub fn strict(source: usize) -> Arc {
        Arc::weak(source).descending()
    }

    /// The arc to anything smaller than this arc's target.
    pub fn descending(self) -> Arc {
        Arc(self.0 | u32::from(self != Arc::NONE))
    }

    /// The source, and whether the arc is strict.
    pub fn parts(self) -> Option<(usize, bool)> {
        (self != Arc::NONE).then(|| ((self.0 >> 1) as usize - 1, self.0 & 1 == 1))
    }

    /// What both arcs say.
    pub fn meet(self, other: Arc) -> Arc {
        if self.0 >> 1 == other.0 >> 1 { Arc(self.0 & other.0) } else { Arc::NONE }
    }
}

pub(super) fn compose(first: &[Arc], second: &[Arc]) -> Arcs {
    let through = |arc: &Arc| match arc.parts() {
        None => Arc::NONE,
        Some((middle, true)) => first[middle].descending(),
        Some((middle, false)) => first[middle],
    };
    second.iter().map(through).collect()
}

pub(super) fn is_weaker(graph: &[Arc], than: &[Arc]) -> bool {
    graph.iter().zip(than).all(|(&mine, &theirs)| mine.meet(theirs) == mine)
}
