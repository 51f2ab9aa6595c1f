//! The one form of every refutation: a set of calls, reached from the witness, each of which needs another in the set.
//!
//! `rise n = rise (succ n)` has the set "`rise n`, for any number n". A call ends only after one that it needs, so no
//! call of the set is the first to end (Gupta and others, 2008). The refuters differ in how they describe the set.

use std::sync::Arc;

use super::cycle::shortened;
use super::{Cycle, LoopPoint, Place, PointKind};
use crate::automaton::Round;
use crate::symbolic::Invariant;
use crate::term::{Definition, Site};

#[derive(Clone, Debug)]
pub(crate) struct RecurrentSet {
    pub members: Members,
    pub need: Need,
    /// The way into the set, and one way round it.
    pub cycle: Cycle,
}

/// Which calls are in a recurrent set.
#[derive(Clone, Debug)]
pub(crate) enum Members {
    /// Finitely many, so one comes back with the same values.
    Repeated,
    /// Those of the states of a flow analysis that neither have a value nor are stuck.
    Flow,
    /// The calls of one function whose arguments fit patterns with blanks.
    Patterns,
    /// The calls whose sizes meet linear constraints, or leave certain remainders.
    Sizes(Arc<Invariant>),
    /// The calls among the closures of a tree grammar.
    Closures(Arc<Round>),
}

/// What each call needs of the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    /// As much of its result as the order of evaluation asks for.
    Result,
    /// In normal order: the call has a value, and the next stands inside that, so its normal form would have no end.
    NormalFormOfAPart,
}

impl RecurrentSet {
    pub(in crate::prove) fn new(members: Members, cycle: Cycle) -> RecurrentSet {
        RecurrentSet { members, need: Need::Result, cycle }
    }

    /// Whether a call comes back with the same values, before it has a result or inside that.
    pub fn repeats(&self) -> bool {
        matches!(self.members, Members::Repeated)
    }

    pub fn is_an_endless_term(&self) -> bool {
        self.need == Need::NormalFormOfAPart
    }

    /// Whether a call recurs among its own pending calls.
    pub fn waits_for_itself(&self) -> bool {
        self.repeats() && !self.is_an_endless_term()
    }
}

/// A call of `subject` itself is blamed if possible: the round of an endless list may lie wholly in `cons`.
pub(in crate::prove) fn set_of_closures(round: Round, subject: &Definition) -> RecurrentSet {
    let point = |site, places| LoopPoint { kind: PointKind::Expression, site, places, measures: None };
    let first = &round.stations[0];
    let mut cycle = Cycle {
        entry: shortened(round.entry.iter().copied()),
        point: point(first.body, first.variables.iter().map(|&(role, _)| Place(vec![role])).collect()),
        calls: shortened(round.calls.iter().copied()),
        arcs: Vec::new(),
    };
    let is_own = |site: &Site| subject.group().contains(site.definition);
    if round.goes_under_a_lambda
        && !cycle.calls.iter().any(is_own)
        && let Some(&(call, body)) = round.recursive_calls.iter().find(|(call, _)| is_own(call))
    {
        cycle = Cycle { entry: Vec::new(), point: point(body, Vec::new()), calls: vec![call], arcs: Vec::new() };
    }
    let need = if round.goes_under_a_lambda { Need::NormalFormOfAPart } else { Need::Result };
    RecurrentSet { members: Members::Closures(round.into()), need, cycle }
}
