//! The marks as text, CSV and JSON.

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::exercise::Exercise;
use super::score::Score;
use crate::cli::render::{colour_of, stdout_has_colour};
use crate::explain::{counted, listed, visible, wrapped};

/// Of a reason, after its indent.
const WIDTH: usize = 92;
/// A longer path pushes its own row along, and not the others.
const LONGEST_PATH: usize = 48;

/// Whatever a student has written or named, it can neither start a line of its own nor instruct the terminal.
pub(super) fn plain(text: &str) -> String {
    visible(text).replace(['\n', '\u{2028}', '\u{2029}'], "\u{fffd}")
}

/// For one submission: each test, and why it fails.
pub(super) fn account(exercise: &Exercise, score: &Score) -> String {
    let (mut text, has_colour) = (String::new(), stdout_has_colour());
    for (test, result) in exercise.tests.iter().zip(&score.results) {
        let answer = if result.is_ok() { "passes" } else { "fails" };
        let colour = colour_of(answer, has_colour);
        text += &format!("{colour}{answer:<6}{colour:#}  {}\n", plain(&test.text));
        if let (Err(reason), None) = (result, &score.refusal) {
            for line in wrapped(&plain(reason), WIDTH) {
                text += &format!("        {line}\n");
            }
        }
    }
    text.push('\n');
    for note in &score.notes {
        text += &format!("note: {}\n", plain(note));
    }
    let path = plain(&score.path);
    for cause in score.refusal.iter().chain(&score.caveat) {
        text += &format!("{path} {}.\n", plain(cause));
    }
    text + &format!("{path} passes {} of {}.\n", score.passed(), counted(exercise.tests.len(), "test"))
}

/// A row for each submission.
pub(super) fn table(exercise: &Exercise, scores: &[Score]) -> String {
    let (mut text, has_colour, total) = (String::new(), stdout_has_colour(), exercise.tests.len());
    let paths: Vec<String> = scores.iter().map(|score| plain(&score.path)).collect();
    let width = paths.iter().map(|path| path.width()).filter(|&width| width <= LONGEST_PATH).max().unwrap_or(0);
    for (score, path) in scores.iter().zip(paths) {
        let failed = exercise.tests.iter().zip(&score.results).filter(|(_, result)| result.is_err());
        let lines: Vec<String> = failed.map(|(test, _)| test.line.to_string()).collect();
        let remark = match (&score.refusal, lines.len()) {
            (Some(cause), _) => plain(cause),
            (None, 0) => String::new(),
            (None, 1) => format!("fails the test on line {}", lines[0]),
            (None, count) if count == total => "fails every test".into(),
            (None, _) => format!("fails the tests on lines {}", listed(&lines)),
        };
        let remarks = [Some(remark).filter(|remark| !remark.is_empty()), score.caveat.as_deref().map(plain)];
        let remark = remarks.into_iter().flatten().collect::<Vec<_>>().join("; ");
        let colour = colour_of(if score.is_full() { "passes" } else { "fails" }, has_colour);
        let mark = format!("{:>1$} of {total}", score.passed(), total.to_string().len());
        let gap = " ".repeat(width.saturating_sub(path.width()));
        text += format!("{colour}{mark}{colour:#}  {path}{gap}  {remark}").trim_end();
        text.push('\n');
    }
    let full = scores.iter().filter(|score| score.is_full()).count();
    text += &format!("\nMarked {}: {full} with full marks.", counted(scores.len(), "submission"));
    if full < scores.len() {
        text += " Mark one alone to see why it fails.";
    }
    text + "\n"
}

pub(super) fn csv(exercise: &Exercise, scores: &[Score]) -> String {
    let mut text = "file,passed,total".to_owned();
    for test in &exercise.tests {
        text += &format!(",{}", cell(&test.text));
    }
    for score in scores {
        text += &format!("\n{},{},{}", cell(&score.path), score.passed(), exercise.tests.len());
        text.extend(score.results.iter().map(|result| if result.is_ok() { ",1" } else { ",0" }));
    }
    // Without a byte-order mark, Excel takes a file to be in the local code page.
    format!("{}{text}\n", if text.is_ascii() { "" } else { "\u{feff}" })
}

/// A `'` keeps a spreadsheet from taking the text for a formula. Some split a row at `;`, so that is quoted too.
fn cell(text: &str) -> String {
    let mut cell = plain(text);
    if cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) {
        cell.insert(0, '\'');
    }
    if cell.contains([',', ';', '"']) || cell.trim() != cell {
        format!("\"{}\"", cell.replace('"', "\"\""))
    } else {
        cell
    }
}

#[derive(Serialize)]
pub(super) struct Json<'a> {
    version: u32,
    files: Vec<JsonFile<'a>>,
}

#[derive(Serialize)]
struct JsonFile<'a> {
    path: &'a str,
    passed: usize,
    total: usize,
    tests: Vec<JsonTest<'a>>,
    notes: Vec<String>,
}

#[derive(Serialize)]
struct JsonTest<'a> {
    text: &'a str,
    line: u32,
    passed: bool,
    reason: Option<String>,
}

pub(super) fn json<'a>(exercise: &'a Exercise, scores: &'a [Score]) -> Json<'a> {
    let mut files = Vec::new();
    for score in scores {
        let mut tests = Vec::new();
        for (test, result) in exercise.tests.iter().zip(&score.results) {
            let reason = result.as_ref().err().map(|reason| plain(reason));
            tests.push(JsonTest { text: &test.text, line: test.line, passed: result.is_ok(), reason });
        }
        files.push(JsonFile {
            path: &score.path,
            passed: score.passed(),
            total: tests.len(),
            tests,
            notes: score.caveat.iter().map(|caveat| format!("it {caveat}")).chain(score.notes.clone()).collect(),
        });
    }
    Json { version: 1, files }
}
