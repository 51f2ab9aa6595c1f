//! Calls that are composed, in the program's own names. This is the size-change principle at work.

use super::loop_views::{MOST_CALLS, MOST_PLACES, call_view};
use super::naming::Naming;
use super::sizes::node_phrase;
use super::view::{ArcView, CallView, Charge, CompositionView};
use crate::prove::{Call, Loop, LoopProof};
use crate::size_change::{Composition, broken_composition, descending_compositions};

fn can_be_drawn(found: &Loop) -> bool {
    found.calls.len() <= MOST_CALLS && found.points.iter().all(|point| point.nodes() <= MOST_PLACES)
}

pub(super) fn descending(naming: Naming, found: &Loop, proof: &LoopProof) -> Vec<CompositionView> {
    if !can_be_drawn(found) {
        return Vec::new();
    }
    let view = |composition: &Composition| {
        let start = &found.points[found.calls[composition.path[0]].from];
        let (count, name) = (count_in_words(composition), node_phrase(naming, start, composition.thread[0], "`"));
        let caption = format!("{count} calls in a row. Together they shrink {name}, along the bold thread.");
        composition_view(naming, found, composition, caption)
    };
    descending_compositions(&found.edges(), &proof.threads).iter().map(view).collect()
}

/// The first so many calls of the loop are `guilty`.
pub(super) fn broken(naming: Naming, found: &Loop, guilty: usize) -> Option<CompositionView> {
    if !can_be_drawn(found) {
        return None;
    }
    let composition = broken_composition(&found.edges(), &(0..guilty).collect::<Vec<_>>())?;
    let last = composition.thread.len() - 1;
    let caption = format!(
        "{} calls in a row. The bold thread descends, but breaks off in call {}. So if they repeat in this order, \
         nothing is known to go on shrinking.",
        count_in_words(&composition),
        last + 1
    );
    let mut view = composition_view(naming, found, &composition, caption);
    view.breaks_at = Some((last, composition.thread[last]));
    view.composite.charge = Some(Charge::NotShownToShrink);
    Some(view)
}

fn count_in_words(composition: &Composition) -> &'static str {
    ["Two", "Three"].get(composition.path.len() - 2).copied().unwrap_or("Four")
}

fn composition_view(naming: Naming, found: &Loop, composition: &Composition, caption: String) -> CompositionView {
    let Composition { path, composite, thread } = composition;
    let card = |call: &Call, [from, to]: [usize; 2]| {
        let mut arcs = ArcView::all(&call.graph, None);
        for arc in &mut arcs {
            arc.on_thread = thread.get(from) == Some(&arc.from) && thread.get(to) == Some(&arc.to);
        }
        call_view(naming, found, call, arcs)
    };
    let calls = path.iter().enumerate().map(|(step, &call)| card(&found.calls[call], [step, step + 1])).collect();
    let first = &found.calls[path[0]];
    let whole = card(&Call { to: first.from, graph: composite.clone(), ..*first }, [0, path.len()]);
    let composite =
        CallView { code: "together".into(), place: format!("{} calls", path.len()), location: None, ..whole };
    CompositionView { caption, calls, composite, breaks_at: None }
}
