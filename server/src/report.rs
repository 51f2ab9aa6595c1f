//! What checking one file comes to, in lines and columns. It is the JSON of `descent check`.

use serde::Serialize;

use crate::explain::{ItemResult, results};
use crate::ide::{Diagnostic, Severity};
use crate::resolve::ROOT;
use crate::workspace::{Lines, Snapshot, Unit};

/// The verdicts and diagnostics of one file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// One for each definition and check, in source order.
    pub results: Vec<ItemResult>,
    /// In source order.
    pub diagnostics: Vec<ReportedDiagnostic>,
}

/// Lines and columns count from 1, columns in characters. The end is just past the last character.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ReportedDiagnostic {
    /// Such as `unbound` or `diverges`.
    pub code: &'static str,
    /// How much it matters.
    pub severity: Severity,
    /// What happens, why, and what to do.
    pub message: String,
    /// Where it starts.
    pub line: u32,
    /// Where it starts.
    pub column: u32,
    /// Where it ends.
    pub end_line: u32,
    /// Where it ends.
    pub end_column: u32,
}

impl Report {
    pub(crate) fn new(snapshot: &Snapshot, diagnostics: &[Diagnostic]) -> Report {
        Report {
            results: results(snapshot),
            diagnostics: diagnostics
                .iter()
                .map(|diagnostic| ReportedDiagnostic::new(diagnostic, snapshot.lines(ROOT)))
                .collect(),
        }
    }
}

impl ReportedDiagnostic {
    fn new(diagnostic: &Diagnostic, lines: &Lines) -> ReportedDiagnostic {
        let [start, end] =
            [diagnostic.span.start, diagnostic.span.end].map(|offset| lines.position(offset, Unit::Character));
        ReportedDiagnostic {
            code: diagnostic.code.name(),
            severity: diagnostic.severity,
            message: diagnostic.message(),
            line: start.line + 1,
            column: start.column + 1,
            end_line: end.line + 1,
            end_column: end.column + 1,
        }
    }
}
