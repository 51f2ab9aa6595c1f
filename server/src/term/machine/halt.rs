//! Why a run ends without a value, and the calls that led there.

use super::{Activation, Frame, Head, Machine, Value, ValueForm};
use crate::budget::Exhausted;
use crate::term::{Inspector, Node, NodeId, Site, ValueKind};

/// Why evaluation gave no value.
#[derive(Clone, Debug)]
pub(crate) enum Halt {
    Repeats(Repetition),
    /// The pending calls, outermost first, end with the application or `if` that is stuck.
    Stuck {
        calls: Vec<Site>,
        inspector: Inspector,
        found: ValueKind,
    },
    /// What happens next depends on which member of an input set is meant.
    NeedsInput,
    OutOfSteps,
    OutOfMemory,
    /// The operator written here gives a number past 64 bits.
    TooLarge(Site),
}

impl From<Exhausted> for Halt {
    fn from(_: Exhausted) -> Self {
        Halt::OutOfSteps
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Repetition {
    /// The calls that lead to the loop.
    pub entry: Vec<Site>,
    /// The calls of one way round.
    pub calls: Vec<Site>,
    /// The λ or the expression that is entered twice with the same values.
    pub entered: NodeId,
    /// In normal order: each call gives a value, but one with the same call inside.
    pub is_endless_term: bool,
}

impl Machine {
    pub(super) fn stuck(&self, at: NodeId, inspector: Inspector, operand: Value) -> Halt {
        let found = match self.heap.form(operand) {
            _ if self.heap.head(operand) == Head::Any => return Halt::NeedsInput,
            ValueForm::Number(_) => ValueKind::Number,
            ValueForm::Boolean(_) => ValueKind::Boolean,
            ValueForm::Closure(node) if self.program.node(node) != Node::Opaque => ValueKind::Function,
            _ => ValueKind::Opaque,
        };
        Halt::Stuck { calls: self.call_sites(&self.stack, Some(at)), inspector, found }
    }

    pub(super) fn repetition(&self, at: NodeId, repeated: Activation) -> Repetition {
        let first =
            self.stack.iter().rposition(|frame| matches!(frame, Frame::Return { call, .. } if *call == repeated));
        let (entry, round) = self.stack.split_at(first.map_or(0, |index| index + 1));
        Repetition {
            entry: self.call_sites(entry, None),
            calls: self.call_sites(round, Some(at)),
            entered: self.closure_point(repeated.closure),
            is_endless_term: false,
        }
    }

    /// Each site once, in order of its last occurrence.
    pub(super) fn call_sites(&self, frames: &[Frame], last: Option<NodeId>) -> Vec<Site> {
        let pending = frames.iter().filter_map(|frame| match frame {
            Frame::Return { at, .. } => Some(*at),
            _ => self.delayed_at(frame.being_normalised()?),
        });
        let mut seen = rustc_hash::FxHashSet::default();
        let mut sites: Vec<Site> =
            (pending.chain(last).rev()).map(|at| self.program.site(at)).filter(|&site| seen.insert(site)).collect();
        sites.reverse();
        sites
    }
}
