//! Gives the loops of an outcome their names and captions.

use super::markup::clipped;
use super::naming::{Naming, place_in_text, title};
use super::sizes::node_label;
use super::termination::{descent, prelude_function, shown_loops};
use super::view::{ArcView, CallView, Charge, LoopView, NodeView};
use crate::prove::{Cycle, Loop, LoopPoint, Outcome};
use crate::resolve::EntityId;
use crate::term::Site;

const MOST_CALLS: usize = 36;
const MOST_PLACES: usize = 16;

pub(super) struct Drawn {
    pub loops: Vec<LoopView>,
    pub calls_left_out: usize,
}

/// The loop with the `guilty` way round comes first.
pub(super) fn drawn_loops(naming: Naming, id: EntityId, outcome: &Outcome, guilty: Option<(&Cycle, Charge)>) -> Drawn {
    let mut drawn = Drawn { loops: Vec::new(), calls_left_out: 0 };
    let mut room = MOST_CALLS;
    // A loop that the analysis suspected, and that evaluation or types then cleared, would only mislead.
    for found in shown_loops(naming, id, outcome).into_iter().filter(|found| found.descends || guilty.is_some()) {
        let mut view = loop_view(naming, found, guilty, room);
        if found.descends {
            view.prelude_function = prelude_function(naming, id, found).map(|id| title(naming.snapshot.entity(id)));
        }
        drawn.calls_left_out += found.calls.len() - view.calls.len();
        room -= view.calls.len();
        drawn.loops.extend((!view.calls.is_empty()).then_some(view));
    }
    let is_guilty = |view: &LoopView| view.calls.iter().any(|call| call.charge.is_some());
    if let Some((cycle, charge)) = guilty.filter(|_| !drawn.loops.iter().any(is_guilty)) {
        drawn.loops.push(cycle_view(naming, cycle, charge));
    }
    drawn.loops.sort_by_key(|view| !is_guilty(view));
    drawn
}

fn call_view(naming: Naming, site: Site, [from, to]: [&LoopPoint; 2], arcs: Vec<ArcView>) -> CallView {
    let labels = |point: &LoopPoint| {
        (0..point.nodes().min(MOST_PLACES)).map(|node| NodeView::named(node_label(naming, point, node))).collect()
    };
    let location = naming.location(site);
    CallView {
        from: 0,
        to: 0,
        code: naming.code(site),
        place: location.map_or_else(|| "an input".into(), |location| place_in_text(naming.snapshot, location)),
        location,
        sources: labels(from),
        targets: labels(to),
        arcs: arcs.into_iter().filter(|arc| arc.from.max(arc.to) < MOST_PLACES).collect(),
        charge: None,
    }
}

fn loop_view(naming: Naming, found: &Loop, guilty: Option<(&Cycle, Charge)>, room: usize) -> LoopView {
    let proof = found.proof();
    let mut shown_points: Vec<usize> = Vec::new();
    let mut index_of = |point: usize| {
        shown_points.iter().position(|&shown| shown == point).unwrap_or_else(|| {
            shown_points.push(point);
            shown_points.len() - 1
        })
    };
    let mut calls: Vec<CallView> = (found.calls.iter().enumerate().take(room))
        .map(|(index, call)| CallView {
            from: index_of(call.from),
            to: index_of(call.to),
            charge: guilty
                .filter(|(cycle, _)| !found.descends && cycle.calls.contains(&call.site))
                .map(|(_, charge)| charge),
            ..call_view(
                naming,
                call.site,
                [&found.points[call.from], &found.points[call.to]],
                ArcView::all(&call.graph, proof.as_ref().map(|proof| &proof.threads[index])),
            )
        })
        .collect();
    calls.sort_by_key(|call| {
        (call.charge.is_none(), call.location.map(|location| (location.module, location.span.start)))
    });
    let points: Vec<_> = shown_points.iter().map(|&point| naming.point(&found.points[point])).collect();
    for call in calls.iter_mut().filter(|call| call.from != call.to) {
        call.place += &format!(" → {}", clipped(points[call.to].0.rsplit(": ").next().unwrap_or_default(), 16));
    }
    let at = naming.at_point(&found.points[shown_points.first().copied().unwrap_or_default()]);
    let caption = match &proof {
        Some(proof) => format!("The loop {at} {}.", descent(naming, found, proof)),
        None => format!("Nothing is known to shrink in the loop {at}."),
    };
    LoopView { caption, points, calls, prelude_function: None }
}

pub(super) fn cycle_view(naming: Naming, cycle: &Cycle, charge: Charge) -> LoopView {
    let site = naming.telling_call(&cycle.calls).unwrap_or(cycle.point.site);
    let point = naming.point(&cycle.point);
    let call = CallView {
        charge: Some(charge),
        ..call_view(naming, site, [&cycle.point; 2], cycle.arcs.iter().map(|&arc| arc.into()).collect())
    };
    LoopView {
        caption: format!("Once round the loop {}, nothing is known to shrink.", naming.at_point(&cycle.point)),
        points: vec![point],
        calls: vec![call],
        prelude_function: None,
    }
}
