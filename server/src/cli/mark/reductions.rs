//! An Elsa `eval` as a test: the submission has a reduction with its label and its two ends, and every step holds.

use super::definitions::{error_among, place, reached_from};
use super::exercise::Test;
use super::score::{Scorer, TestResult};
use crate::claims::Ruling;
use crate::explain::{Location, excerpt, flawed_step};
use crate::resolve::{Entity, EntityId};
use crate::syntax::ItemKind;
use crate::workspace::{End, Snapshot};

/// Each step has a least budget of its own, so their number must be bounded too.
const MOST_STEPS: usize = 5_000;

pub(super) fn result(scorer: &Scorer, test: &Test, label: &str) -> TestResult {
    let snapshot = scorer.own();
    let wanted = test.id_in(&snapshot.resolution);
    let has_label = |&id: &EntityId| {
        let entity = snapshot.entity(id);
        entity.label().is_some_and(|own| entity.item.name(own) == label)
    };
    // As with definitions, the last one counts.
    let Some(id) = snapshot.unusual_entities().rfind(has_label) else {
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
        return format!(
            "it must {verb} with the term that the tests have. `{found}` differs further on, or has a free variable that the submission defines"
        );
    }
    format!("it must {verb} with `{wanted}`, and not with `{found}`")
}
