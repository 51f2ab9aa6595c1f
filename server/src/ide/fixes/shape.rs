//! Makes the change of brackets or of indent that a `shape` note is about. Its trial has been made already.

use super::Cure;
use crate::ide::TextEdit;
use crate::ide::diagnostics::bracketed;
use crate::resolve::{Clash, ROOT};
use crate::syntax::Span;
use crate::workspace::Snapshot;

/// For the note that underlines `span`.
pub(super) fn cure(snapshot: &Snapshot, span: Span) -> Option<Cure> {
    let mend =
        snapshot.mends().iter().find(|mend| mend.change.span.shifted(snapshot.entity(mend.owner).offset) == span)?;
    let entity = snapshot.entity(mend.owner);
    let mut edits: Vec<TextEdit> = Vec::new();
    for &(span, text) in &mend.change.edits {
        let span = span.shifted(entity.offset);
        // Not every editor keeps the order of two insertions at one place.
        match edits.last_mut() {
            Some(last) if last.span == span => last.text += text,
            _ => edits.push(TextEdit { span, text: text.into() }),
        }
    }
    let title = match mend.clash {
        Clash::Indent => super::unindent::title(snapshot.lines(ROOT).line_of(span.start)),
        Clash::Arguments { .. } | Clash::Operator { .. } => {
            format!("Change to `{}`", bracketed(&entity.item, &mend.change))
        }
    };
    Some((title, edits))
}
