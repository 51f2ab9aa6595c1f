//! What an editor or a terminal shows, in offsets and strings. There is one file for each feature.

pub(crate) mod annotations;
pub(crate) mod call_hierarchy;
pub(crate) mod completion;
pub(crate) mod diagnostics;
pub(crate) mod explanation;
pub(crate) mod fixes;
pub(crate) mod format;
pub(crate) mod hover;
pub(crate) mod markup;
mod naming;
pub(crate) mod navigation;
pub(crate) mod paper;
pub(crate) mod picture;
mod print;
pub(crate) mod rename;
pub(crate) mod run;
pub(crate) mod semantic_tokens;
mod sentence;
pub(crate) mod signature;
pub(crate) mod structure;
pub(crate) mod symbols;
pub(crate) mod verdicts;

use crate::resolve::{Entity, ModuleId};
use crate::syntax::Span;
pub(crate) use naming::place_in_text;

/// A range of one of a snapshot's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Location {
    pub module: ModuleId,
    pub span: Span,
}

impl Location {
    fn of(entity: &Entity) -> Location {
        Location { module: entity.module, span: entity.focus() }
    }

    /// `span` counts from the start of the entity's item.
    fn within(entity: &Entity, span: Span) -> Location {
        Location { module: entity.module, span: span.shifted(entity.offset) }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TextEdit {
    pub span: Span,
    pub text: String,
}

/// `edits` do not overlap.
fn apply_edits(text: &str, edits: &[TextEdit]) -> String {
    let mut edits: Vec<&TextEdit> = edits.iter().collect();
    edits.sort_by_key(|edit| edit.span);
    let (mut edited, mut copied) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        edited.push_str(&text[copied..edit.span.start as usize]);
        edited.push_str(&edit.text);
        copied = edit.span.end as usize;
    }
    edited + &text[copied..]
}

/// The line ending that the text uses first.
fn line_ending(text: &str) -> &'static str {
    // Blank lines at the start do not count if there are others, since formatting removes them.
    match [text.trim_start_matches(|first: char| !first.is_ascii_graphic() && !first.is_alphanumeric()), text]
        .into_iter()
        .find_map(|text| Some(&text[text.find(['\n', '\r'])?..]))
    {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}
