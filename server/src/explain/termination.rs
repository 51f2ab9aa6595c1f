//! Why something terminates, in words.

use super::markup::listed;
use super::naming::Naming;
use super::sizes::{legend, node_phrase};
use crate::prove::{Loop, Outcome, Termination};
use crate::resolve::EntityId;
use crate::term::Order;

/// The loops of `id` first, then those of its helpers, outermost first. That an input is finite goes
/// without saying, unless there is nothing else to say.
pub(super) fn shown_loops<'a>(naming: Naming, id: EntityId, outcome: &'a Outcome) -> Vec<&'a Loop> {
    let owners =
        |found: &Loop| found.points.iter().take(64).filter_map(|point| naming.owner(point.site)).collect::<Vec<_>>();
    let is_input =
        |found: &Loop| found.descends && owners(found).iter().all(|&owner| naming.snapshot.entity(owner).is_grammar());
    let mut loops: Vec<&Loop> = outcome.loops.iter().map(|found| &**found).collect();
    if !loops.iter().all(|found| is_input(found)) {
        loops.retain(|found| !is_input(found));
    }
    loops.sort_by_cached_key(|found| {
        (
            found.descends,
            !owners(found).contains(&id),
            std::cmp::Reverse(owners(found).iter().map(|&owner| naming.snapshot.entity(owner).rank).max()),
        )
    });
    loops
}

/// The function of the prelude that a loop is wholly in, unless `id` is itself of the prelude.
pub(super) fn prelude_function(naming: Naming, id: EntityId, found: &Loop) -> Option<EntityId> {
    let is_in_prelude = |id: EntityId| naming.snapshot.resolution.is_prelude(naming.snapshot.entity(id).module);
    let mut sites = found.points.iter().map(|point| point.site).chain(found.calls.iter().map(|call| call.site));
    let is_theirs = !is_in_prelude(id) && sites.all(|site| naming.owner(site).is_some_and(is_in_prelude));
    naming.owner(found.points[0].site).filter(|&owner| is_theirs && !naming.snapshot.entity(owner).is_grammar())
}

pub(super) fn reason(naming: Naming, id: EntityId, method: Termination, outcome: &Outcome, loops: &[&Loop]) -> String {
    let has_a_measure =
        |found: &Loop| found.points[0].measures.is_some() && !found.measure.is_empty() && !found.has_phases;
    let is_own = |found: &Loop| naming.owner(found.points[0].site) == Some(id);
    match (method, loops) {
        (Termination::Evaluation, _) if outcome.stuck.is_some() => "evaluation ends, though with an error".into(),
        (Termination::Evaluation, _) => match naming.snapshot.options.order {
            Order::ByValue | Order::ByName => "evaluation reaches a value".into(),
            Order::Normal => "evaluation shows that it has a normal form".into(),
        },
        (Termination::SimpleTypes, _) => "it has a simple type and no recursion".into(),
        (Termination::TypedValue, _) => "its value has a simple type and no recursion".into(),
        (Termination::SizeChange { .. } | Termination::Induction, []) => "no call in it can repeat for ever".into(),
        (Termination::SizeChange { .. } | Termination::Induction, [first, others @ ..])
            if has_a_measure(first) && is_own(first) =>
        {
            let rest = if others.is_empty() { "" } else { ", and the other loops that it uses descend too" };
            format!("each call {}{rest}", descent(naming, first))
        }
        (Termination::SizeChange { .. } | Termination::Induction, [only])
            if prelude_function(naming, id, only).is_some() =>
        {
            format!("each loop {} {}", naming.at_point(&only.points[0]), descent(naming, only))
        }
        (Termination::SizeChange { .. } | Termination::Induction, [only]) => {
            format!("each loop {}", descent(naming, only))
        }
        (Termination::SizeChange { .. } | Termination::Induction, [first, ..]) => {
            format!(
                "each loop {} {}, and its other loops descend too",
                naming.at_point(&first.points[0]),
                descent(naming, first)
            )
        }
    }
}

/// "shrinks m, or keeps m and shrinks n".
pub(super) fn descent(naming: Naming, found: &Loop) -> String {
    let phrase = |point: usize, node: usize| node_phrase(naming, &found.points[point], node);
    let measure: Vec<String> = found
        .measure
        .iter()
        .map(|sum| sum.iter().map(|&place| phrase(0, place)).collect::<Vec<_>>().join(" + "))
        .collect();
    let mut threaded: Vec<String> = Vec::new();
    for name in found
        .calls
        .iter()
        .take(40)
        .flat_map(|call| call.arcs.iter().filter(|arc| arc.on_thread).map(|arc| phrase(call.from, arc.from)))
    {
        if !threaded.contains(&name) {
            threaded.push(name);
        }
    }
    let descent = match (&measure[..], &threaded[..]) {
        (_, []) if found.has_phases => return "goes round only a few times, as its tests show".into(),
        _ if found.has_phases => {
            format!("passes through phases that do not come back, and within them shrinks {}", threaded.join(" or "))
        }
        ([only], _) | ([], [only]) => format!("shrinks {only}"),
        ([first, second], _) => {
            format!("shrinks {first}, or keeps {first} and shrinks {second} (measure: {first}, then {second})")
        }
        ([], []) => "ends once it is known which values are 0 and which functions are called".into(),
        ([], _) => format!("shrinks a value that passes through {}", listed(&threaded)),
        _ => format!("lowers the measure {}", measure.join(", then ")),
    };
    descent + &legend(naming, found)
}
