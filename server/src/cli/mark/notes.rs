//! What a submission says that does not count. It explains why a file may fare worse than it does on its own.

use std::path::Path;

use super::submissions::imports;
use crate::config::{FILE_NAME, Sources, strategy_name};
use crate::explain::{clipped, listed, title};
use crate::resolve::{Entity, EntityId, ROOT, Resolution};
use crate::syntax::{ItemKind, normalised};
use crate::term::Term;
use crate::workspace::{Snapshot, canonical};

const MOST_NOTES: usize = 10;

/// `snapshot` has the tests at its root, and the file at `path` as its submission.
pub(super) fn notes(snapshot: &Snapshot, path: &Path) -> Vec<String> {
    let (both, mut notes) = (&snapshot.resolution, Vec::new());
    let Some(submission) = both.marking.map(|marking| marking.submission) else { return notes };
    let module = &both.modules[submission];
    let (said, order) = (Sources::default().settings_for(&module.file, None), snapshot.options.order);
    if let Some(own) = said.order.filter(|&own| own != order) {
        let (own, order) = (strategy_name(own), strategy_name(order));
        notes.push(format!("the pragma `{own}` does not count: the order of the tests is `{order}`"));
    }
    if said.numerals.is_some() && said.numerals != both.root().numerals && !both.lets_submissions_choose_numerals() {
        notes.push("the pragma `numerals` does not count: the numerals are those of the tests".into());
    }
    let beside = canonical(path).with_file_name(FILE_NAME);
    if beside.exists() && both.root().settings_file.as_ref().is_none_or(|settings| settings.path != beside) {
        notes.push(format!("the `{FILE_NAME}` beside it does not count: the settings are those of the tests"));
    }
    if let Some(import) = imports(&module.file).next() {
        notes.push(format!("its import of `{}` gives the teacher's file of that name", clipped(import, 60)));
    }
    for name in &module.asks {
        let line =
            |&id: &EntityId| (snapshot.lines(submission).line_of(snapshot.entity(id).span().start) + 1).to_string();
        let lines: Vec<String> = module.definers(|defined| defined == name).iter().map(line).collect();
        if lines.len() > 1 {
            notes.push(format!("`{name}` is defined on lines {}, and the last counts", listed(&lines)));
        }
    }
    if both.entities_of(ROOT).iter().any(|entity| entity.label().is_some()) {
        let names = redefined(both);
        if !names.is_empty() {
            notes.push(format!("its reductions take {} from the tests, which differ from it", listed(&names)));
        }
    }
    notes.extend(both.entities_of(submission).iter().filter_map(|entity| on_definition(both, entity)).take(MOST_NOTES));
    notes
}

/// For one that looks as if it stood for a name of the tests.
fn on_definition(both: &Resolution, entity: &Entity) -> Option<String> {
    let name = normalised(entity.name()?);
    if matches!(entity.declaration().kind, ItemKind::Opaque { .. }) {
        return Some(format!("`{}` is a constant of its own, and no free variable of the tests", title(entity)));
    }
    let is_itself = entity.is_recursive && matches!(entity.lowered.body.terms[..], [Term::Global(_)]);
    (is_itself && !both.is_asked(ROOT, &name) && both.meaning_at_end(ROOT, &name).is_some())
        .then(|| format!("`{}` is defined as itself. To use the one that is given, remove that line", title(entity)))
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
