//! The view of calls as data, and as text.

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use crate::explain::markup::{clipped, wrapped};

const WIDTH: usize = 100;
/// Deeper calls are indented no further.
const DEEPEST_INDENT: usize = 20;

/// In its sentences, code stands between backticks.
pub(crate) struct Calls {
    pub lines: Vec<CallLine>,
    pub ending: CallsEnding,
    pub conclusion: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum CallsEnding {
    Value,
    Repeats,
    Stuck,
    Cut,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct CallLine {
    /// The number of the call; none for the term itself, and for a gap.
    pub id: Option<usize>,
    pub depth: usize,
    pub call: String,
    pub result: Option<String>,
    pub note: Option<String>,
    pub is_repeated: bool,
}

impl CallLine {
    pub(super) fn gap(depth: usize, calls: Option<usize>) -> CallLine {
        let call = match calls {
            None => "…".into(),
            Some(1) => "… 1 more call".into(),
            Some(calls) => format!("… {calls} more calls"),
        };
        CallLine { depth, call, ..CallLine::default() }
    }
}

impl Calls {
    /// A note stands beside its call if it fits, and else below it.
    pub fn to_text(&self) -> String {
        let mut text = Vec::new();
        for line in &self.lines {
            let indent = "  ".repeat(line.depth.min(DEEPEST_INDENT));
            let result =
                line.result.as_ref().map(|result| format!(" = {}", clipped(result, WIDTH / 2))).unwrap_or_default();
            let room = (WIDTH - 1).saturating_sub(indent.len() + result.width()).max(WIDTH / 4);
            let call = format!("{indent}{}{result}", clipped(&line.call, room));
            match line.note.as_ref().map(|note| note.replace('`', "")) {
                Some(note) if call.width() + note.width() + 5 <= WIDTH => text.push(format!("{call}  -- {note}")),
                Some(note) => {
                    text.push(call);
                    let rows = wrapped(&note, WIDTH - indent.len() - 5);
                    text.extend(rows.iter().map(|row| format!("{indent}  -- {row}")));
                }
                None => text.push(call),
            }
        }
        text.extend(self.conclusion.clone());
        text.join("\n")
    }
}
