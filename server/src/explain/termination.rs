//! Why something terminates, in words.

use super::markup::listed;
use super::naming::Naming;
use super::shown_loops::shown_loops;
use super::sizes::{legend, node_phrase};
use crate::prove::{Aid, Argument, Loop, LoopProof, Outcome, Termination};
use crate::resolve::EntityId;
use crate::size_change::{Combination, Measure, Ranking};
use crate::term::Order;

const MOST_CALLS_NAMED: usize = 40;

pub(super) fn reason(naming: Naming, id: EntityId, method: Termination, outcome: &Outcome) -> String {
    match method {
        Termination::Evaluation if outcome.stuck.is_some() => "evaluation ends, though with an error".into(),
        Termination::Evaluation => match naming.snapshot.options.order {
            Order::ByValue | Order::ByName => "evaluation reaches a value".into(),
            Order::Normal => "evaluation shows that it has a normal form".into(),
        },
        Termination::SimpleTypes => "it has a simple type and no recursion".into(),
        Termination::TypedValue => "its value has a simple type and no recursion".into(),
        Termination::SizeChange { .. } | Termination::Induction => by_descent(naming, id, outcome),
    }
}

fn by_descent(naming: Naming, id: EntityId, outcome: &Outcome) -> String {
    let loops = shown_loops(naming, id, outcome);
    let Some((first, proof)) = loops.first().and_then(|first| Some((first, first.found.proof()?))) else {
        return "no call in it can repeat for ever".into();
    };
    let points = &first.found.points;
    let (descent, at) = (descent(naming, &first.found, &proof), naming.at_point(&points[0]));
    let is_ranked = matches!(proof.argument, Argument::Ranking(_));
    let is_measured = first.is_own && is_ranked && points.len() == 1 && points[0].measures.is_some();
    match (is_measured, loops.len() > 1 || first.hides_loops) {
        (true, false) => format!("each call {descent}"),
        (true, true) => format!("each call {descent}, and the other loops that it uses descend too"),
        (false, true) => format!("each loop {at} {descent}, and its other loops descend too"),
        (false, false) if first.is_preludes && first.function.is_some() => format!("each loop {at} {descent}"),
        (false, false) => format!("each loop {descent}"),
    }
}

/// "shrinks m, or keeps m and shrinks n".
pub(super) fn descent(naming: Naming, found: &Loop, proof: &LoopProof) -> String {
    let mut threaded: Vec<String> = Vec::new();
    for (call, thread) in found.calls.iter().zip(&proof.threads).take(MOST_CALLS_NAMED) {
        for name in thread.arcs().map(|(source, ..)| node_phrase(naming, &found.points[call.from], source, "")) {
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
    let pace = if matches!(found.aid(), Some(Aid::TwoCalls)) { " by the time of the next call" } else { "" };
    descent + pace + &legend(naming, found)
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
    let phrase = |node: usize| node_phrase(naming, &found.points[point], node, "");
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
