//! Size-change graphs as the rules make them: for each path of the target, its tightest source.
//!
//! Wherever a path has an arc, so has each of its extensions.

use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct PathArc(u32);

pub(super) type Arcs = SmallVec<[PathArc; 24]>;

impl PathArc {
    pub const NONE: PathArc = PathArc(0);

    pub fn weak(source: usize) -> PathArc {
        PathArc((source as u32 + 1) << 1)
    }

    pub fn strict(source: usize) -> PathArc {
        PathArc::weak(source).descending()
    }

    /// The arc to anything smaller than this arc's target.
    pub fn descending(self) -> PathArc {
        PathArc(self.0 | u32::from(self != PathArc::NONE))
    }

    /// The source, and whether the arc is strict.
    pub fn parts(self) -> Option<(usize, bool)> {
        (self != PathArc::NONE).then(|| ((self.0 >> 1) as usize - 1, self.0 & 1 == 1))
    }

    /// What both arcs say.
    pub fn meet(self, other: PathArc) -> PathArc {
        if self.0 >> 1 == other.0 >> 1 { PathArc(self.0 & other.0) } else { PathArc::NONE }
    }
}

pub(super) fn compose(first: &[PathArc], second: &[PathArc]) -> Arcs {
    let mut composed = Arcs::from_slice(second);
    for arc in &mut composed {
        *arc = match arc.parts() {
            None => PathArc::NONE,
            Some((middle, true)) => first[middle].descending(),
            Some((middle, false)) => first[middle],
        };
    }
    composed
}

pub(super) fn is_weaker(graph: &[PathArc], than: &[PathArc]) -> bool {
    graph.iter().zip(than).all(|(&mine, &theirs)| mine.meet(theirs) == mine)
}
