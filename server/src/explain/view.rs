//! Loops and calls as the pictures take them: in the program's own names, with nothing left to look up.

use super::Location;
use crate::prove::SizeArc;
use crate::size_change::Graph;

#[derive(Clone)]
pub(crate) struct LoopView {
    pub caption: String,
    pub points: Vec<(String, Option<Location>)>,
    pub calls: Vec<CallView>,
    /// For a loop of the prelude that descends, the function that it is in.
    pub(super) prelude_function: Option<String>,
}

/// Loops of helpers that descend, which say little about the item that is explained.
pub(crate) struct Folded {
    pub summary: String,
    pub loops: Vec<LoopView>,
}

/// A loop that descends, in a function that the item only uses.
#[derive(Clone)]
pub(crate) struct Helper {
    pub name: String,
    pub view: LoopView,
}

/// Calls one after the other, and the graph that they make together.
#[derive(Clone)]
pub(crate) struct CompositionView {
    pub caption: String,
    /// The arcs of one thread stand out.
    pub calls: Vec<CallView>,
    pub composite: CallView,
    /// The call that the thread does not get through, and the node at which it stops.
    pub breaks_at: Option<(usize, usize)>,
}

/// What a call on the way round a loop that does not descend is charged with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Charge {
    NotShownToShrink,
    Repeats,
}

/// One size-change graph.
#[derive(Clone)]
pub(crate) struct CallView {
    pub from: usize,
    pub to: usize,
    pub code: String,
    /// "line 3".
    pub place: String,
    pub location: Option<Location>,
    pub sources: Vec<NodeView>,
    pub targets: Vec<NodeView>,
    pub arcs: Vec<ArcView>,
    pub charge: Option<Charge>,
}

/// A variable or a measure, before or after a call.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct NodeView {
    pub name: String,
    /// What it is in one run.
    pub value: Option<String>,
}

impl NodeView {
    pub fn named(name: String) -> NodeView {
        NodeView { name, value: None }
    }

    /// `l`, or `l = [0]`.
    pub fn label(&self) -> String {
        match &self.value {
            Some(value) => format!("{} = {value}", self.name),
            None => self.name.clone(),
        }
    }
}

/// How the target of an arc compares with its source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Change {
    /// The very same value.
    Same,
    Larger,
    NoLarger,
    Smaller,
}

impl Change {
    pub fn sign(self) -> &'static str {
        match self {
            Change::Same => "=",
            Change::Larger => "<",
            Change::NoLarger => "≥",
            Change::Smaller => ">",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ArcView {
    pub from: usize,
    pub to: usize,
    pub change: Change,
    /// Part of the descending thread that proves termination.
    pub on_thread: bool,
}

impl ArcView {
    /// The arcs of `graph`, of which those of `thread` stand out.
    pub fn all(graph: &Graph, thread: Option<&Graph>) -> Vec<ArcView> {
        let view = |(from, to, strict)| ArcView {
            on_thread: thread.is_some_and(|thread| thread.arc(from, to).is_some()),
            ..SizeArc { from, to, strict }.into()
        };
        graph.arcs().map(view).collect()
    }
}

impl From<SizeArc> for ArcView {
    fn from(SizeArc { from, to, strict }: SizeArc) -> ArcView {
        ArcView { from, to, change: if strict { Change::Smaller } else { Change::NoLarger }, on_thread: false }
    }
}
