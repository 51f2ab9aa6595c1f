//! What an editor or a terminal shows, in offsets and strings. There is one file for each feature.

mod annotations;
mod call_hierarchy;
mod completion;
mod diagnostics;
mod fixes;
mod format;
mod hover;
mod loops;
mod navigation;
mod neighbours;
mod recursion;
mod rename;
mod run;
mod semantic_tokens;
mod signature;
mod source;
mod steps;
mod structure;
mod symbols;
mod trace;
mod values;
mod wrap;

use crate::syntax::Span;
pub(crate) use annotations::{Lens, VerdictHint, lenses, verdict_hints};
pub(crate) use call_hierarchy::{incoming, outgoing};
pub(crate) use completion::{Completion, NameKind, completions};
pub use diagnostics::Severity;
pub(crate) use diagnostics::{Code, Diagnostic, diagnostics, diagnostics_from};
pub(crate) use fixes::{Fix, fixes};
pub(crate) use format::{format, try_format};
pub(crate) use hover::{Style, hover};
pub(crate) use loops::{PictureFormat, exported_loops, item_at, loops};
pub(crate) use navigation::{Symbol, counterpart, definitions, in_prelude, references, symbol_at};
pub(crate) use rename::{prepare_rename, project_references, rename};
pub(crate) use run::{DEFAULT_FUEL, as_item, describe, expression_in, is_runnable, items_in, run};
pub(crate) use semantic_tokens::{Class, Highlight, highlights};
pub(crate) use signature::signature;
pub(crate) use steps::{StepsChoice, StepsFormat, calls, exported_steps, steps, steps_and_calls};
pub(crate) use structure::{Fold, folds, selections};
pub(crate) use symbols::{Outline, matches, outline, outline_of};
pub(crate) use trace::trace;

/// Why a request has come.
#[derive(Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Trigger {
    /// The cursor has moved or the text has changed, so the work gets few steps.
    Automatic,
    /// The user has asked, and waits for the whole answer.
    Invoked,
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
