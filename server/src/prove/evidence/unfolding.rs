//! The guilty way round a loop that the symbolic engine has found.

use std::sync::Arc;

use super::cycle::shortened;
use super::{Cycle, LoopPoint, Place, PointKind, SizeArc};
use crate::symbolic::{CallGraph, EndlessLoop, Fit, Header};
use crate::term::{Role, Site};

pub(crate) fn point_of(function: &Header) -> LoopPoint {
    let place = |parameter: &Option<_>| Place(vec![parameter.map_or(Role::Argument, Role::Written)]);
    LoopPoint {
        kind: PointKind::Expression,
        site: function.body,
        places: function.parameters.iter().map(place).collect(),
        measures: function.measures.clone(),
    }
}

/// The way round in which nothing plainly shrinks; `None` if the steps ran out before one was found.
pub(in crate::prove) fn doubtful_cycle(fit: &Fit) -> Option<Cycle> {
    cycle_of(fit.doubt.as_ref()?)
}

/// The same, but it passes over the calls that arithmetic has seen to shrink.
pub(in crate::prove) fn blamed_cycle(fit: &Fit) -> Option<Cycle> {
    cycle_of(fit.unproved.as_ref().or(fit.doubt.as_ref())?)
}

fn cycle_of((entry, calls): &(Vec<Site>, Arc<CallGraph>)) -> Option<Cycle> {
    let bad = calls.bad_loop()?;
    Some(Cycle {
        entry: shortened(entry.iter().copied()),
        point: point_of(&calls.functions[calls.edges[*bad.path.first()?].from]),
        calls: shortened(bad.path.iter().map(|&edge| calls.made_at[edge])),
        arcs: bad.graph.arcs().map(|(from, to, strict)| SizeArc { from, to, strict }).collect(),
    })
}

pub(in crate::prove) fn endless_cycle(found: &EndlessLoop) -> Cycle {
    let unchanged = (0..found.is_unchanged.len()).filter(|&place| found.is_unchanged[place]);
    let entry: Vec<Site> = found.entry.iter().copied().filter(|site| !found.calls.contains(site)).collect();
    Cycle {
        entry: shortened(entry),
        point: point_of(&found.function),
        calls: shortened(found.calls.iter().copied()),
        arcs: unchanged.map(|place| SizeArc { from: place, to: place, strict: false }).collect(),
    }
}
