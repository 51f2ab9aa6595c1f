//! An Elsa `eval` as a test: the submission has a reduction with its label and its two ends, and every step holds.

use super::definitions::{error_among, place, reached_from};
use super::exercise::Test;
use super::score::{Scorer, TestResult};
use crate::claims::Ruling;
use crate::explain::{Location, excerpt, flawed_step, listed};
use crate::resolve::{Entity, EntityId};
use crate::syntax::ItemKind;
use crate::workspace::{End, Snapshot};

/// Each step has a least budget of its own, so their number must be bounded too.
const MOST_STEPS: usize = 5_000;

pub(super) fn result(scorer: &Scorer, test: &Test, label: &str) -> TestResult {
    let snapshot = scorer.own();
    let wanted = test.id_in(&snapshot.resolution);
    let Some(id) = labelled(snapshot, label) else {
        return Err(
            scorer.reason(|| format!("the submission has no reduction `{label}`{}", scorer.possible_cause(label)))
        );
    };
    if let Some(obstacle) = error_among(&snapshot.resolution, &reached_from(&snapshot.resolution, id)) {
        return Err(scorer.in_words(snapshot, obstacle));
    }
    for end in [End::First, End::Last] {
        if !snapshot.have_the_same_term(end, [id, wanted]) {
            return Err(other_term(end, snapshot.entity(id), snapshot.entity(wanted)));
        }
    }
    if snapshot.entity(id).claims().len() > MOST_STEPS {
        return Err(format!("it has more than {MOST_STEPS} steps, which is the limit"));
    }
    snapshot.settle_reduction(id, &scorer.cache);
    all_steps_hold(snapshot, id)
}

/// As with definitions, the last one counts.
fn labelled(snapshot: &Snapshot, label: &str) -> Option<EntityId> {
    snapshot.unusual_entities().rfind(|&id| {
        let entity = snapshot.entity(id);
        entity.label().is_some_and(|own| entity.item.name(own) == label)
    })
}

/// Where a test asks for nothing but steps, one `=*>` passes it and shows no work.
pub(super) fn caveat(scorer: &Scorer, tests: &[Test], results: &[TestResult]) -> Option<String> {
    let mut labels = Vec::new();
    for (test, _) in tests.iter().zip(results).filter(|(test, result)| result.is_ok() && test.needs.is_empty()) {
        let Some(label) = &test.label else { continue };
        let entity = scorer.own().entity(labelled(scorer.own(), label)?);
        if entity.claims().iter().any(|claim| entity.item.spelling(claim.sign).contains(['*', '~'])) {
            labels.push(format!("`{label}`"));
        }
    }
    (!labels.is_empty()).then(|| format!("takes many steps at once in {}", listed(&labels)))
}

fn all_steps_hold(snapshot: &Snapshot, id: EntityId) -> TestResult {
    let Some(Some(Ruling::Steps(rulings))) = snapshot.ruling(id) else {
        return Err("its steps could not be checked".into());
    };
    let Some((index, flaw)) = rulings.flaws.first() else { return Ok(()) };
    let objection = flawed_step(snapshot, id, *index, flaw);
    let place = place(snapshot, Location::within(snapshot.entity(id), objection.claim.sign));
    Err(format!("{place}, {}", objection.message()))
}

fn other_term(end: End, found: &Entity, wanted: &Entity) -> String {
    let [found, wanted] = [found, wanted].map(|entity| {
        let ItemKind::Check { expression, .. } = entity.declaration().kind else { return String::new() };
        let last = entity.claims().last().and_then(|claim| claim.term).filter(|_| end == End::Last);
        excerpt(entity, entity.item.span(last.unwrap_or(expression)))
    });
    let verb = if end == End::First { "start" } else { "end" };
    if found == wanted {
        return format!("it must {verb} with the term that the tests have, and `{found}` is not quite the same");
    }
    format!("it must {verb} with `{wanted}`, and not with `{found}`")
}
