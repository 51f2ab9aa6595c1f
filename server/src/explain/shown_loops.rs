//! Which loops of an outcome a reader is shown, and how much of each.

use std::borrow::Cow;

use super::naming::Naming;
use crate::prove::{Loop, Outcome, PointKind};
use crate::resolve::EntityId;

/// Of a loop's points and calls, this many are looked at to see whose it is.
const MOST_SITES: usize = 64;

pub(super) struct Shown<'a> {
    pub found: Cow<'a, Loop>,
    /// It passes through the item that is explained.
    pub is_own: bool,
    /// The function that it comes back to, if it is no grammar.
    pub function: Option<EntityId>,
    /// It is wholly in the prelude.
    pub is_preludes: bool,
    /// It passes through loops of the prelude, which are left out.
    pub hides_loops: bool,
}

/// The loops of `id` first, then those of its helpers, outermost first. That an input is finite goes
/// without saying, unless the user wrote its grammar and there is nothing else to say.
pub(super) fn shown_loops<'a>(naming: Naming, id: EntityId, outcome: &'a Outcome) -> Vec<Shown<'a>> {
    let snapshot = naming.snapshot;
    let id = snapshot.resolution.declared_subject(id).unwrap_or(id);
    let owners = |found: &Loop| -> Vec<EntityId> {
        found.points.iter().take(MOST_SITES).filter_map(|point| naming.owner(point.site)).collect()
    };
    let mut loops: Vec<Shown> = outcome.loops.iter().filter_map(|found| shown(naming, id, found)).collect();
    let is_input = |shown: &Shown| {
        shown.found.descends && owners(&shown.found).iter().all(|&owner| snapshot.entity(owner).is_grammar())
    };
    let has_others = !loops.iter().all(is_input);
    loops.retain(|shown| !is_input(shown) || !(has_others || shown.is_preludes));
    loops.sort_by_cached_key(|shown| {
        let rank = owners(&shown.found).iter().map(|&owner| snapshot.entity(owner).rank).max();
        (shown.found.descends, !shown.is_own, std::cmp::Reverse(rank))
    });
    loops
}

/// A loop keeps the points that the user wrote, if it has any. The repetitions of an applied number are never shown.
fn shown<'a>(naming: Naming, id: EntityId, whole: &'a Loop) -> Option<Shown<'a>> {
    let points = || 0..whole.points.len();
    let mut kept: Vec<usize> = points().filter(|&point| naming.is_written_point(&whole.points[point])).collect();
    let is_preludes = kept.is_empty();
    if is_preludes {
        kept = points().filter(|&point| whole.points[point].kind == PointKind::Expression).collect();
    }
    let found = if kept.len() == whole.points.len() { Cow::Borrowed(whole) } else { Cow::Owned(whole.between(&kept)?) };
    let function =
        naming.owner(found.points.first()?.site).filter(|&owner| !naming.snapshot.entity(owner).is_grammar());
    let is_own = found.points.iter().take(MOST_SITES).any(|point| naming.owner(point.site) == Some(id));
    let is_hidden = |point: usize| !kept.contains(&point) && whole.points[point].kind == PointKind::Expression;
    let hides_loops = whole.calls.iter().any(|call| is_hidden(call.from) && is_hidden(call.to));
    (!found.calls.is_empty()).then_some(Shown { found, is_own, function, is_preludes, hides_loops })
}
