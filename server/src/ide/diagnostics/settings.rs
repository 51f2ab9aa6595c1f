//! What is wrong in a `descent.toml`, or with the names after `numerals`.

use std::path::Path;

use super::{Code, Sink};
use crate::explain::clipped;
use crate::resolve::{LoadError, ROOT, may_be_own_numeral};
use crate::syntax::{Span, normalised};
use crate::workspace::Snapshot;

/// They have no place in the file, so they stand at its start.
pub(super) fn faults(snapshot: &Snapshot, sink: &mut Sink) {
    for complaint in snapshot.resolution.settings_complaints(Path::new("")) {
        sink.report(Code::Settings, Span::default(), || complaint);
    }
    let module = snapshot.resolution.root();
    let Some(settings_file) = &module.settings_file else { return };
    for (path, import) in settings_file.settings.imports.iter().flatten().zip(&module.listed_imports) {
        let cause = match &import.found {
            Ok(_) => continue,
            Err(LoadError::Missing) => {
                "does not exist, with or without an extension; a path is relative to the settings"
            }
            Err(LoadError::Unreadable(cause)) => cause,
        };
        sink.report(Code::Import, Span::default(), || {
            format!("cannot import `{}`, from {}: it {cause}", clipped(path, 200), settings_file.place_of("imports"))
        });
    }
}

pub(super) fn numerals(snapshot: &Snapshot, sink: &mut Sink) {
    let (resolution, text) = (&snapshot.resolution, snapshot.text(ROOT));
    let module = resolution.root();
    let Some(names) = &module.numerals else { return };
    let pragmas = module.file.numeral_pragmas();
    for &[zero, successor] in &pragmas {
        if [zero, successor].map(|name| normalised(&text[name.range()])) != *names {
            sink.report(Code::Pragma, zero.to(successor), || {
                "an earlier `numerals` holds for the whole file, so this one has no effect; remove one of them".into()
            });
        }
    }
    for (index, name) in names.iter().enumerate() {
        let target = resolution.plain_meaning_at_end(ROOT, name);
        if module.is_incomplete || resolution.can_build_numerals(name, target) {
            continue;
        }
        let (span, source) = match (pragmas.first(), &module.settings_file) {
            (Some(spans), _) => (Some(spans[index]), String::new()),
            // The settings hold for many files, and one without a numeral loses nothing.
            (None, Some(file)) => (first_numeral(snapshot), format!(", from {},", file.place_of("numerals"))),
            (None, None) => continue,
        };
        let Some(span) = span else { continue };
        let fault = match target {
            Some(_) => "is a set of inputs, not a definition",
            None if resolution.is_asked(ROOT, name) => "is only asked for, and numerals need a definition of your own",
            None => "is not defined",
        };
        sink.report(Code::Pragma, span, || {
            format!("`{}`{source} {fault}, so the numerals of this file stay the built-in numbers", clipped(name, 60))
        });
    }
}

fn first_numeral(snapshot: &Snapshot) -> Option<Span> {
    snapshot.resolution.entities_of(ROOT).iter().find_map(|entity| {
        let mut spans = entity.lowered.occurrences.iter().map(|&(span, _)| span);
        Some(spans.find(|&span| may_be_own_numeral(entity.item.spelling(span)))?.shifted(entity.offset))
    })
}
