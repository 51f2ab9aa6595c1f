//! Diagnostics and verdicts for a terminal.

use annotate_snippets::renderer::{AnsiColor, Style};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use anstream::{AutoStream, ColorChoice};
use unicode_width::UnicodeWidthStr;

use crate::explain::{ItemResult, clipped, named_questions, place_in_text, visible, wrapped};
use crate::ide::{Code, Diagnostic, Severity, diagnostics};
use crate::resolve::ROOT;
use crate::workspace::{Position, Snapshot, Unit};

/// An excerpt keeps about this many bytes on each side of the start of what it underlines.
const CONTEXT: usize = 400;
/// The width of the questions in the table of verdicts.
const COLUMN: usize = 48;
/// In a longer row, what backs the verdict has a line of its own.
const LONGEST_ROW: usize = 110;
/// Prose is wrapped at this width.
const WIDTH: usize = 100;

pub(super) fn stdout_has_colour() -> bool {
    AutoStream::choice(&std::io::stdout()) != ColorChoice::Never
}

pub(super) fn stderr_has_colour() -> bool {
    AutoStream::choice(&std::io::stderr()) != ColorChoice::Never
}

pub(super) fn diagnostic(snapshot: &Snapshot, path: &str, diagnostic: &Diagnostic, has_colour: bool) -> String {
    let (text, lines, path) = (snapshot.text(ROOT), snapshot.lines(ROOT), visible(path));
    let start = lines.position(diagnostic.span.start, Unit::Character);
    let place = format!("{path}:{}:{}", start.line + 1, start.column + 1);
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Info => Level::INFO,
        Severity::Hint => Level::HELP.with_name("hint"),
    };
    let renderer = if has_colour { Renderer::styled() } else { Renderer::plain() };
    let is_brief = diagnostic.severity == Severity::Hint || diagnostic.span.end == 0;
    if is_brief {
        let name = diagnostic.code.name();
        // The lines after the first are indented past `hint[code]: `.
        let lines = wrapped(&format!("{place}: {}", visible(&diagnostic.message())), WIDTH - name.len());
        return renderer.render(&[Group::with_title(level.primary_title(lines.join("\n")).id(name))]);
    }
    // Only the first line of what is underlined is shown, and only part of a very long one.
    let [line_start, line_end] =
        [0, u32::MAX].map(|column| lines.offset(Position { line: start.line, column }, Unit::Character) as usize);
    let at = (diagnostic.span.start as usize).min(line_end);
    let (from, to) = (
        text.floor_char_boundary(line_start.max(at.saturating_sub(CONTEXT))),
        text.floor_char_boundary(line_end.min(at + CONTEXT)),
    );
    let [before, underlined, after] =
        [from..at, at..to.min(diagnostic.span.end as usize).max(at), to.min(diagnostic.span.end as usize).max(at)..to]
            .map(|part| visible(&text[part]));
    let label = diagnostic.label.as_deref().map(visible);
    let annotation = AnnotationKind::Primary.span(before.len()..before.len() + underlined.len()).label(label);
    let snippet = Snippet::source(format!("{before}{underlined}{after}"))
        .line_start(start.line as usize + 1)
        .annotation(annotation);
    let mut group = Group::with_title(level.primary_title(visible(&diagnostic.summary)).id(diagnostic.code.name()));
    group = if from == line_start {
        group.element(snippet.path(path))
    } else {
        group.element(snippet).element(Level::NOTE.message(format!("at {place}")))
    };
    // The start of a loop of one call says nothing that the excerpt does not.
    let is_plain_loop = diagnostic.related.len() == 2 && diagnostic.related[1].0.span == diagnostic.span;
    for (location, note) in diagnostic.related.iter().filter(|_| !is_plain_loop) {
        group =
            group.element(Level::NOTE.message(visible(&format!("{note} ({})", place_in_text(snapshot, *location)))));
    }
    group = group
        .elements(diagnostic.help.iter().map(|help| Level::HELP.message(wrapped(&visible(help), WIDTH).join("\n"))));
    renderer.render(&[group]) + "\n"
}

/// The errors that leave something unchecked, for standard error.
pub(super) fn errors(snapshot: &Snapshot, path: &str) -> String {
    let has_colour = stderr_has_colour();
    let is_cause = |found: &&Diagnostic| {
        (found.severity == Severity::Error && found.subject.is_none()) || found.code == Code::Import
    };
    diagnostics(snapshot)
        .iter()
        .filter(is_cause)
        .take(20)
        .map(|found| diagnostic(snapshot, path, found, has_colour))
        .collect::<Vec<_>>()
        .join("\n")
}

pub(super) fn add_verdicts(table: &mut String, snapshot: &Snapshot, results: &[ItemResult], has_colour: bool) {
    // The text of a check is in the file, but a definition's inputs are only here. Long ones push their verdict along.
    let subjects = || {
        let room = |result: &ItemResult| if result.name.is_some() { 4 * COLUMN } else { COLUMN };
        named_questions(snapshot, results)
            .zip(results)
            .map(move |(question, result)| visible(&clipped(&question, room(result))))
    };
    let width = subjects().map(|subject| subject.width()).filter(|&width| width <= COLUMN + 1).max().unwrap_or(0);
    let has_expectations = results.iter().any(|result| result.expectation.is_some());
    let kind_width = if has_expectations { "expect".len() } else { "check".len() };
    for (result, subject) in results.iter().zip(subjects()) {
        let (kind, answer, mut detail) = cells(result);
        if result.certified == Some(false) {
            detail = format!("{detail} (not certified)").trim_start().into();
        }
        let colour = colour_of(&answer, has_colour);
        let gap = " ".repeat(width.saturating_sub(subject.width()));
        let line = result.line;
        let start = format!("{line:>4} {kind:>kind_width$} {subject}{gap}");
        let fits = detail.is_empty() || format!("{start}  {answer:<10}  {detail}").width() <= LONGEST_ROW;
        let (answer, space) = if fits {
            (format!("{answer:<10}"), "  ".into())
        } else {
            (answer, format!("\n{:1$}", "", kind_width + 8))
        };
        *table += format!("{start}  {colour}{answer}{colour:#}{space}{detail}").trim_end();
        table.push('\n');
    }
}

/// One answer on its own, for the prompt.
pub(super) fn verdict(question: &str, result: &ItemResult, has_colour: bool) -> String {
    let (_, answer, _) = cells(result);
    let colour = colour_of(&answer, has_colour);
    match result.expectation {
        Some(_) => format!("{colour}{answer}{colour:#}"),
        None => format!("{}: {colour}{answer}{colour:#}", visible(&clipped(question, 4 * COLUMN))),
    }
}

pub(super) fn colour_of(answer: &str, has_colour: bool) -> Style {
    match answer {
        _ if !has_colour => Style::new(),
        "terminates" | "holds" | "passes" => AnsiColor::Green.on_default(),
        "diverges" | "fails" => AnsiColor::Red.on_default(),
        "unknown" | "undecided" | "stuck" => AnsiColor::Yellow.on_default(),
        _ => Style::new(),
    }
}

/// The kind of an item, its answer, and what backs that.
fn cells(result: &ItemResult) -> (&'static str, String, String) {
    if let Some(standing) = result.expectation {
        return ("expect", standing.into(), String::new());
    }
    if let Some(standing) = result.reduction {
        let detail = if result.is_unfinished { "it stops before the normal form" } else { "" };
        return ("eval", standing.into(), detail.into());
    }
    let mut details = Vec::from_iter(result.allowed.then(|| "allowed".to_owned()));
    match &result.witness {
        Some(witness) if witness.width() <= 2 * COLUMN => details.push(format!("witness: {}", visible(witness))),
        _ if result.is_stuck => details.push("it ends with an error".into()),
        _ if result.hands_over => details.push("it hands a function to an argument, which may call it".into()),
        _ => details.extend(result.method.map(String::from)),
    }
    let answer = if result.is_stuck { "stuck".into() } else { result.verdict.to_string() };
    (if result.name.is_some() { "" } else { "check" }, answer, details.join("; "))
}
