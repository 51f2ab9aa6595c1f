//! Gives loops their names and captions.

use super::markup::clipped;
use super::naming::{Naming, place_in_text, title};
use super::shown_loops::Shown;
use super::sizes::node_label;
use super::termination::descent;
use super::view::{ArcView, CallView, LoopView, NodeView};
use crate::prove::{Call, Loop, LoopPoint, LoopProof};

pub(super) const MOST_CALLS: usize = 36;
pub(super) const MOST_PLACES: usize = 16;

#[derive(Default)]
pub(super) struct Drawn {
    pub loops: Vec<LoopView>,
    pub calls_left_out: usize,
}

impl Drawn {
    /// Adds as many of its calls as there is room for. `card` draws the call with an index.
    pub fn add(&mut self, naming: Naming, shown: &Shown, proof: Option<&LoopProof>, card: impl Fn(usize) -> CallView) {
        let room = MOST_CALLS - self.loops.iter().map(|view| view.calls.len()).sum::<usize>().min(MOST_CALLS);
        let calls: Vec<CallView> = (0..shown.found.calls.len().min(room)).map(card).collect();
        self.calls_left_out += shown.found.calls.len() - calls.len();
        if !calls.is_empty() {
            let function = shown.function.filter(|_| shown.is_preludes && proof.is_some());
            let prelude_function = function.map(|id| title(naming.snapshot.entity(id)));
            self.loops.push(LoopView { prelude_function, ..loop_view(naming, &shown.found, proof, calls) });
        }
    }

    pub fn add_descending(&mut self, naming: Naming, shown: &Shown) {
        if let Some(proof) = shown.found.proof() {
            self.add(naming, shown, Some(&proof), |call| proved_call_view(naming, &shown.found, &proof, call));
        }
    }
}

pub(super) fn call_view(naming: Naming, found: &Loop, call: &Call, mut arcs: Vec<ArcView>) -> CallView {
    let nodes = |point: &LoopPoint| {
        (0..point.nodes().min(MOST_PLACES)).map(|node| NodeView::named(node_label(naming, point, node))).collect()
    };
    arcs.retain(|arc| arc.from.max(arc.to) < MOST_PLACES);
    let location = naming.location(call.site);
    let mut place = location.map_or_else(|| "an input".into(), |location| place_in_text(naming.snapshot, location));
    if call.from != call.to {
        let (name, _) = naming.point(&found.points[call.to]);
        place += &format!(" → {}", clipped(name.rsplit(": ").next().unwrap_or_default(), 16));
    }
    CallView {
        from: call.from,
        to: call.to,
        code: naming.code(call.site),
        place,
        location,
        sources: nodes(&found.points[call.from]),
        targets: nodes(&found.points[call.to]),
        arcs,
        charge: None,
    }
}

pub(super) fn proved_call_view(naming: Naming, found: &Loop, proof: &LoopProof, index: usize) -> CallView {
    let call = &found.calls[index];
    call_view(naming, found, call, ArcView::all(&call.graph, Some(&proof.threads[index])))
}

/// It has only the points that these calls touch.
fn loop_view(naming: Naming, found: &Loop, proof: Option<&LoopProof>, mut calls: Vec<CallView>) -> LoopView {
    let mut points: Vec<usize> = Vec::new();
    for end in calls.iter_mut().flat_map(|call| [&mut call.from, &mut call.to]) {
        if !points.contains(end) {
            points.push(*end);
        }
        *end = points.iter().position(|point| point == end).unwrap_or_default();
    }
    calls.sort_by_key(|call| {
        (call.charge.is_none(), call.location.map(|location| (location.module, location.span.start)))
    });
    let at = naming.at_point(&found.points[points[0]]);
    let caption = match proof {
        Some(proof) => format!("The loop {at} {}.", descent(naming, found, proof)),
        None => format!("Nothing is known to shrink in the loop {at}."),
    };
    let points = points.iter().map(|&point| naming.point(&found.points[point])).collect();
    LoopView { caption, points, calls, prelude_function: None }
}
