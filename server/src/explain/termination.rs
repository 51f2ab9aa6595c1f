//! Why something terminates, in words.

use super::markup::listed;
use super::naming::Naming;
use super::sizes::{legend, node_phrase};
use crate::prove::{Argument, Loop, LoopProof, Outcome, Termination};
use crate::resolve::EntityId;
use crate::size_change::{Combination, Measure, Ranking};
use crate::term::Order;

const MOST_CALLS_NAMED: usize = 40;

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
    match (method, loops.first().and_then(|first| Some((first, first.proof()?)))) {
        (Termination::Evaluation, _) if outcome.stuck.is_some() => "evaluation ends, though with an error".into(),
        (Termination::Evaluation, _) => match naming.snapshot.options.order {
            Order::ByValue | Order::ByName => "evaluation reaches a value".into(),
            Order::Normal => "evaluation shows that it has a normal form".into(),
        },
        (Termination::SimpleTypes, _) => "it has a simple type and no recursion".into(),
        (Termination::TypedValue, _) => "its value has a simple type and no recursion".into(),
        (Termination::SizeChange { .. } | Termination::Induction, None) => "no call in it can repeat for ever".into(),
        (Termination::SizeChange { .. } | Termination::Induction, Some((first, proof))) => {
            let (descent, at) = (descent(naming, first, &proof), naming.at_point(&first.points[0]));
            let is_measured = matches!(&first.points[..], [only] if only.measures.is_some() && naming.owner(only.site) == Some(id))
                && matches!(proof.argument, Argument::Ranking(_));
            match (is_measured, loops.len() > 1) {
                (true, false) => format!("each call {descent}"),
                (true, true) => format!("each call {descent}, and the other loops that it uses descend too"),
                (false, true) => format!("each loop {at} {descent}, and its other loops descend too"),
                (false, false) if prelude_function(naming, id, first).is_some() => format!("each loop {at} {descent}"),
                (false, false) => format!("each loop {descent}"),
            }
        }
    }
}

/// "shrinks m, or keeps m and shrinks n".
pub(super) fn descent(naming: Naming, found: &Loop, proof: &LoopProof) -> String {
    let mut threaded: Vec<String> = Vec::new();
    for (call, thread) in found.calls.iter().zip(&proof.threads).take(MOST_CALLS_NAMED) {
        for name in thread.arcs().map(|(source, ..)| node_phrase(naming, &found.points[call.from], source)) {
            if !threaded.contains(&name) {
                threaded.push(name);
            }
        }
    }
    let descent = match &proof.argument {
        Argument::Cases => return "ends once it is known which values are 0 and which functions are called".into(),
        Argument::Phases if threaded.is_empty() => return "goes round only a few times, as its tests show".into(),
        Argument::Phases => {
            format!("passes through phases that do not come back, and within them shrinks {}", threaded.join(" or "))
        }
        Argument::Ranking(ranking) => {
            match (&measures(naming, found, ranking).unwrap_or_default()[..], &threaded[..]) {
                ([only], _) | ([], [only]) => format!("shrinks {only}"),
                ([first, second], _) => {
                    format!("shrinks {first}, or keeps {first} and shrinks {second} (measure: {first}, then {second})")
                }
                ([], _) => format!("shrinks a value that passes through {}", listed(&threaded)),
                (measures, _) => format!("lowers the measure {}", measures.join(", then ")),
            }
        }
    };
    descent + &legend(naming, found)
}

/// The measures of a lexicographic ranking, if each has the same words at all of its points.
fn measures(naming: Naming, found: &Loop, ranking: &Ranking) -> Option<Vec<String>> {
    let mut phrases = Vec::new();
    for measure in ranking.lexicographic()? {
        let mut at_points = (0..found.points.len()).filter_map(|point| measure_at(naming, found, measure, point));
        let phrase = at_points.next()?;
        if at_points.any(|other| other != phrase) || phrases.contains(&phrase) {
            return None;
        }
        phrases.push(phrase);
    }
    Some(phrases)
}

fn measure_at(naming: Naming, found: &Loop, measure: &Measure, point: usize) -> Option<String> {
    let phrase = |node: usize| node_phrase(naming, &found.points[point], node);
    let parts: Vec<String> = measure.places_at(point).into_iter().map(phrase).collect();
    Some(match (measure.combination, parts.len()) {
        (_, 0) => return None,
        (Combination::Multiset, _) | (_, 1) => parts.join(" + "),
        (Combination::Maximum, 2) => format!("the larger of {}", listed(&parts)),
        (Combination::Maximum, _) => format!("the largest of {}", listed(&parts)),
        (Combination::Minimum, 2) => format!("the smaller of {}", listed(&parts)),
        (Combination::Minimum, _) => format!("the smallest of {}", listed(&parts)),
    })
}
