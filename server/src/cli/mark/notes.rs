//! What a submission says that does not count. It explains why a file may fare worse than it does on its own.

use super::exercise::Exercise;
use crate::config::{Sources, strategy_name};
use crate::explain::{listed, title};
use crate::resolve::{EntityId, ROOT, Resolution};
use crate::syntax::{File, normalised};

/// `both` has the tests at its root, and `file` as its submission.
pub(super) fn notes(exercise: &Exercise, file: &File, both: &Resolution) -> Vec<String> {
    let mut notes = Vec::new();
    let (said, order) = (Sources::default().settings_for(file, None), exercise.snapshot.options.order);
    if let Some(own) = said.order.filter(|&own| own != order) {
        let (own, order) = (strategy_name(own), strategy_name(order));
        notes.push(format!("the pragma `{own}` does not count: the order of the tests is `{order}`"));
    }
    if said.numerals.is_some() && said.numerals != both.root().numerals && !both.lets_submissions_choose_numerals() {
        notes.push("the pragma `numerals` does not count: the numerals are those of the tests".into());
    }
    if exercise.tests.iter().any(|test| test.label.is_some()) {
        let names = redefined(both);
        if !names.is_empty() {
            notes.push(format!("its reductions take {} from the tests, which differ from it", listed(&names)));
        }
    }
    notes
}

/// The names of the tests that the submission defines otherwise, though they are not asked for.
fn redefined(both: &Resolution) -> Vec<String> {
    let fingerprint = |id: EntityId| both.entities[id].definition.as_ref().map(|definition| definition.fingerprint());
    let mut names = Vec::new();
    for entity in both.marking.iter().flat_map(|marking| both.entities_of(marking.submission)) {
        let Some(name) = entity.name().map(normalised).filter(|name| !both.is_asked(ROOT, name)) else { continue };
        let given = both.meaning_at_end(ROOT, &name).filter(|&id| !both.is_prelude(both.entities[id].module));
        if given.is_some_and(|id| fingerprint(id) != entity.definition.as_ref().map(|own| own.fingerprint())) {
            names.push(format!("`{}`", title(entity)));
        }
    }
    names
}
