//! Why the numbers of a loop never let it out, or why their remainders do.

use super::markup::listed;
use super::naming::Naming;
use super::sizes::node_phrase;
use crate::prove::{Invariant, Loop, LoopPoint, Measure};

const MOST_FACTS: usize = 3;
const MOST_REMAINDERS: usize = 6;

fn phrase(naming: Naming, point: &LoopPoint, measure: Measure) -> String {
    node_phrase(naming, &LoopPoint { measures: Some(vec![measure]), ..point.clone() }, 0, "`")
}

fn negated(measure: &Measure) -> Measure {
    let mut negated = Measure { constant: -measure.constant, ..measure.clone() };
    negated.terms.iter_mut().for_each(|(factor, _)| *factor = -*factor);
    negated
}

/// Two opposite bounds make one fact.
fn bounds(naming: Naming, point: &LoopPoint, bounds: &[Measure]) -> Vec<String> {
    let mut facts = Vec::new();
    for bound in bounds {
        let is_a_ceiling = bound.terms.iter().all(|&(factor, _)| factor < 0) || bound.constant > 0;
        let (shown, relation) = match (bounds.contains(&negated(bound)), is_a_ceiling) {
            (true, _) if bound.terms[0].0 < 0 => continue,
            (true, _) => (bound.clone(), "is"),
            (false, true) => (negated(bound), "is at most"),
            (false, false) => (bound.clone(), "is at least"),
        };
        let limit = -shown.constant;
        facts.push(format!("{} {relation} {limit}", phrase(naming, point, Measure { constant: 0, ..shown })));
    }
    facts
}

/// "In every call at `par n`, `n` leaves the remainder 1 when divided by 2. …"
pub(super) fn sentence(naming: Naming, point: &LoopPoint, invariant: &Invariant) -> Option<String> {
    let Invariant { modulus, divided, remainders, .. } = invariant;
    let mut facts = bounds(naming, point, &invariant.bounds);
    if !divided.is_empty() {
        let sizes: Vec<String> = divided.iter().map(|size| phrase(naming, point, size.clone())).collect();
        let row = |row: &Vec<i64>| row.iter().map(i64::to_string).collect::<Vec<_>>().join(" and ");
        let mut rows: Vec<String> = remainders.iter().map(row).collect();
        let last = rows.pop()?;
        let (leave, or) =
            if sizes.len() == 1 { ("leaves the remainder", " or ") } else { ("leave the remainders", ", or ") };
        let rows = if rows.is_empty() { last } else { rows.join(", ") + or + &last };
        facts.push(format!("{} {leave} {rows} when divided by {modulus}", listed(&sizes)));
    }
    if facts.is_empty() || facts.len() > MOST_FACTS || remainders.len() > MOST_REMAINDERS {
        return None;
    }
    Some(format!("In every call {}, {}. That closes each way out.", naming.at_point(point), listed(&facts)))
}

/// For a loop that is proved to end.
pub(super) fn of_remainders(found: &Loop) -> Option<String> {
    let modulus = found.sizes.as_ref()?.modulus?;
    Some(format!(
        "The proof follows the remainders that the arguments leave when divided by {modulus}. They decide tests and the \
         remainders in the next call, and from none of them can the loop go on for ever."
    ))
}
