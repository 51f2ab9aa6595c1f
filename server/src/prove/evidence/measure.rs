//! What it is that shrinks in a loop that descends.

use super::{Call, Loop};
use crate::size_change::cyclic_components;

/// Marks the arcs that lie on a cycle of arcs with a strict one in it.
pub(super) fn mark_threads(found: &mut Loop) {
    let widest = found.points.iter().map(|point| point.nodes()).max().unwrap_or(0);
    let arcs: Vec<(usize, usize)> = (found.calls.iter().enumerate())
        .flat_map(|(index, call)| (0..call.arcs.len()).map(move |arc| (index, arc)))
        .collect();
    let ends = |index: usize| {
        let call = &found.calls[arcs[index].0];
        let arc = call.arcs[arcs[index].1];
        (call.from * widest + arc.from, call.to * widest + arc.to)
    };
    for component in cyclic_components(0..arcs.len(), ends) {
        let members = || component.iter().map(|&index| arcs[index]);
        if members().any(|(call, arc)| found.calls[call].arcs[arc].strict) {
            for (call, arc) in members() {
                found.calls[call].arcs[arc].on_thread = true;
            }
        }
    }
}

/// Sums of places, most significant first, such that each call lowers one and raises none before it.
pub(super) fn lexicographic(found: &Loop) -> Vec<Vec<usize>> {
    let [point] = &found.points[..] else { return Vec::new() };
    let mut left: Vec<&Call> = found.calls.iter().collect();
    let mut measure = Vec::new();
    while !left.is_empty() {
        let is_threaded =
            |&place: &usize| left.iter().all(|call| call.arcs.iter().any(|arc| arc.on_thread && arc.to == place));
        let threaded: Vec<usize> = (0..point.nodes()).filter(is_threaded).collect();
        let candidates = threaded.iter().map(|&place| vec![place]).chain([threaded.clone()]);
        let lowered = |sum: Vec<usize>| {
            let lowers: Vec<bool> = left.iter().map(|call| lowers_sum(call, &sum)).collect::<Option<_>>()?;
            lowers.contains(&true).then_some((sum, lowers))
        };
        let Some((sum, lowers)) = candidates.into_iter().find_map(lowered) else { return Vec::new() };
        left = left.into_iter().zip(lowers).filter_map(|(call, lowers)| (!lowers).then_some(call)).collect();
        measure.push(sum);
    }
    measure
}

/// `None` if the call may raise the sum.
fn lowers_sum(call: &Call, sum: &[usize]) -> Option<bool> {
    let mut unused = sum.to_vec();
    let mut lowers = false;
    for &target in sum {
        let arc = call
            .arcs
            .iter()
            .filter(|arc| arc.to == target && unused.contains(&arc.from))
            .max_by_key(|arc| arc.strict)?;
        unused.retain(|&source| source != arc.from);
        lowers |= arc.strict;
    }
    Some(lowers)
}
