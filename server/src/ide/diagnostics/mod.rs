//! Every diagnostic of a file, the same for the editor and the command line.

mod applied_sets;
mod blame;
mod claims;
mod elsa;
mod foreign;
mod last_word;
mod lazy;
mod left_edge;
mod lists;
mod names;
mod operators;
mod reading;
mod settings;
mod shape;

use crate::explain::{Location, Verdict, judgement};
use crate::prove::Input;
use crate::resolve::EntityId;
use crate::syntax::Span;
use crate::workspace::Snapshot;
pub(super) use names::similar_names;
pub(super) use shape::bracketed;

/// Past this many, one last diagnostic says how many are left out.
const MOST_DIAGNOSTICS: usize = 500;
const ONE_LINE: usize = 120;

/// How much a diagnostic matters. Errors and warnings make `descent check` fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// The program is wrong.
    Error,
    /// The program may be wrong.
    Warning,
    /// How the file was read.
    Info,
    /// A pointer, such as to the definition that is to blame.
    Hint,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Code {
    Syntax,
    Unsupported,
    Unbound,
    Duplicate,
    Import,
    Encoding,
    Limit,
    EmptyGrammar,
    Pragma,
    Reading,
    Unused,
    Stuck,
    Diverges,
    MayNotTerminate,
    Lazy,
    Internal,
    Settings,
    Expectation,
    Step,
    Unfinished,
    Shape,
    Elsa,
}

impl Code {
    /// Its name, its usual severity, and what it means.
    pub fn facts(self) -> (&'static str, Severity, &'static str) {
        match self {
            Code::Syntax => ("syntax", Severity::Error, "The item cannot be parsed."),
            Code::Unsupported => {
                ("unsupported", Severity::Error, "The item uses a form that the language does not have.")
            }
            Code::Unbound => ("unbound", Severity::Error, "A name is not defined."),
            Code::Duplicate => ("duplicate", Severity::Warning, "A name is defined a second time."),
            Code::Import => ("import", Severity::Error, "An import cannot be read, or supplies a broken definition."),
            Code::Encoding => ("encoding", Severity::Error, "The file is not in a known text encoding."),
            Code::Limit => ("limit", Severity::Error, "The input is past a limit."),
            Code::EmptyGrammar => ("empty-grammar", Severity::Error, "A nonterminal derives no term."),
            Code::Pragma => (
                "pragma",
                Severity::Warning,
                "A `descent:` comment holds no known pragma, or one that cannot be followed.",
            ),
            Code::Reading => ("reading", Severity::Info, "Text that could mean two things was read in one way."),
            Code::Unused => ("unused", Severity::Hint, "A `let` binding is never used."),
            Code::Stuck => ("stuck", Severity::Warning, "A primitive or an operator is given the wrong kind of value."),
            Code::Diverges => ("diverges", Severity::Error, "Evaluation is proved never to finish on some input."),
            Code::MayNotTerminate => {
                ("may-not-terminate", Severity::Warning, "Neither termination nor divergence was proved.")
            }
            Code::Lazy => ("lazy", Severity::Warning, "Definitions loop by value, but are fine in normal order."),
            Code::Internal => ("internal", Severity::Warning, "The analysis of one item failed."),
            Code::Settings => ("settings", Severity::Error, "A `descent.toml` has a fault."),
            Code::Expectation => ("expectation", Severity::Error, "An expectation fails, or cannot be decided."),
            Code::Step => ("step", Severity::Error, "A step of a reduction is false."),
            Code::Unfinished => ("unfinished", Severity::Info, "The steps of an `eval` stop before the normal form."),
            Code::Elsa => ("elsa", Severity::Warning, "In a file with a reduction, a `let` uses what Elsa lacks."),
            Code::Shape => ("shape", Severity::Info, "Brackets seem to be missing, or a line indented by mistake."),
        }
    }

    pub fn name(self) -> &'static str {
        self.facts().0
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub span: Span,
    /// What happens.
    pub summary: String,
    /// Why, said of the underlined text.
    pub label: Option<String>,
    /// What to do.
    pub help: Option<String>,
    pub related: Vec<(Location, String)>,
    /// The entity whose verdict it reports.
    pub subject: Option<EntityId>,
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, summary: impl Into<String>) -> Diagnostic {
        Diagnostic {
            code,
            severity: code.facts().1,
            span,
            summary: summary.into(),
            label: None,
            help: None,
            related: Vec::new(),
            subject: None,
        }
    }

    pub fn with_severity(self, severity: Severity) -> Diagnostic {
        Diagnostic { severity, ..self }
    }

    pub fn message(&self) -> String {
        let label = self.label.as_ref().map(|label| format!(": {label}")).unwrap_or_default();
        let help = self.help.as_ref().map(|help| format!(". {help}")).unwrap_or_default();
        format!("{}{label}{help}", self.summary)
    }

    /// For an editor, where a long message pushes the picture of a loop out of sight. Hovers have the advice.
    pub fn short_message(&self) -> String {
        let whole = self.message();
        if matches!(self.code, Code::Diverges | Code::MayNotTerminate) && whole.chars().count() > ONE_LINE {
            return Diagnostic { help: None, ..self.clone() }.message();
        }
        whole
    }
}

/// Words no more diagnostics than will be shown, and counts the rest.
#[derive(Default)]
struct Sink {
    /// Those that start before this offset are not wanted.
    from: u32,
    kept: Vec<Diagnostic>,
    left_out: usize,
    worst_left_out: Option<Severity>,
}

impl Sink {
    fn add(&mut self, severity: Severity, word: impl FnOnce() -> Diagnostic) {
        if self.kept.len() < MOST_DIAGNOSTICS {
            self.kept.push(word().with_severity(severity));
        } else {
            self.left_out += 1;
            self.worst_left_out = Some(self.worst_left_out.map_or(severity, |worst| worst.min(severity)));
        }
    }

    fn report(&mut self, code: Code, span: Span, summary: impl FnOnce() -> String) {
        self.add_at(span, code.facts().1, || Diagnostic::new(code, span, summary()));
    }

    fn add_at(&mut self, span: Span, severity: Severity, word: impl FnOnce() -> Diagnostic) {
        if span.start >= self.from {
            self.add(severity, word);
        }
    }
}

/// In source order. Verdicts that are not in yet have none.
pub(crate) fn diagnostics(snapshot: &Snapshot) -> Vec<Diagnostic> {
    diagnostics_from(snapshot, 0)
}

/// Those that start at the offset `from` or after it.
pub(crate) fn diagnostics_from(snapshot: &Snapshot, from: u32) -> Vec<Diagnostic> {
    let mut sink = Sink { from, ..Sink::default() };
    settings::faults(snapshot, &mut sink);
    reading::faults(snapshot, &mut sink);
    names::errors(snapshot, &mut sink);
    claims::objections(snapshot, &mut sink);
    elsa::refusals(snapshot, &mut sink);
    blame::findings(snapshot, &mut sink);
    names::warnings(snapshot, &mut sink);
    settings::numerals(snapshot, &mut sink);
    reading::notes(snapshot, &mut sink);
    left_edge::note(snapshot, &mut sink);
    operators::notes(snapshot, &mut sink);
    applied_sets::note(snapshot, &mut sink);
    shape::notes(snapshot, &mut sink);
    let mut all = sink.kept;
    all.retain(|diagnostic| diagnostic.span.start >= from);
    all.sort_by_key(|diagnostic| (diagnostic.span, diagnostic.code));
    mention_check_lines(snapshot, &mut all);
    if let Some((severity, last)) = sink.worst_left_out.zip(all.last()) {
        all.push(
            Diagnostic::new(
                Code::Limit,
                last.span,
                format!(
                    "{} more diagnostics are not shown; the limit is {MOST_DIAGNOSTICS} for each file",
                    sink.left_out
                ),
            )
            .with_severity(severity),
        );
    }
    all
}

/// Says once in a file that inferred inputs can be replaced.
fn mention_check_lines(snapshot: &Snapshot, diagnostics: &mut [Diagnostic]) {
    for diagnostic in
        diagnostics.iter_mut().filter(|found| matches!(found.code, Code::Diverges | Code::MayNotTerminate))
    {
        let outcome = diagnostic.subject.and_then(|id| judgement(snapshot, id)?.outcome());
        let is_inferred = outcome.is_some_and(|outcome| outcome.inputs.contains(&Input::Inferred));
        if let Some(help) = diagnostic.help.as_mut().filter(|help| is_inferred && !help.contains("`check` line")) {
            *help += " A `check` line can name others.";
            return;
        }
    }
}

/// What is reported of the loops of `id` at this offset.
pub(super) fn loop_finding_at(snapshot: &Snapshot, id: EntityId, offset: u32) -> Option<Diagnostic> {
    judgement(snapshot, id).filter(|judgement| judgement.verdict > Verdict::Depends)?;
    let findings = snapshot.kept(None, || {
        let mut sink = Sink::default();
        blame::findings(snapshot, &mut sink);
        sink
    });
    findings.kept.iter().find(|found| found.subject == Some(id) && found.span.touches(offset)).cloned()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explain::results;
    use crate::resolve::Source;
    use crate::syntax::File;
    use crate::workspace::{Cache, Files};

    #[test]
    fn a_panic_in_one_analysis_costs_one_verdict_and_is_reported() {
        let source = Source { path: None, file: File::parse("a = 1\nb = 2".into()).into() };
        let snapshot =
            Snapshot::new(source, &Files::default(), crate::config::Options::default(), &Cache::default(), None);
        snapshot.analyse_with_a_panic(EntityId::new(0));
        assert_eq!(
            results(&snapshot).iter().map(|result| result.verdict).collect::<Vec<_>>(),
            [Verdict::Unknown, Verdict::Terminates]
        );
        assert_eq!(
            diagnostics(&snapshot).iter().map(|diagnostic| diagnostic.code).collect::<Vec<_>>(),
            [Code::Internal]
        );
    }
}
