//! Diagnostics as SARIF 2.1.0.

use std::ffi::OsStr;
use std::path::{Component, Path, Prefix};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde_json::{Value, json};

use crate::explain::Location;
use crate::ide::{Code, Diagnostic, Severity};
use crate::resolve::ROOT;
use crate::workspace::{Snapshot, Unit, canonical};

pub(super) struct SarifResult {
    code: Code,
    result: Value,
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info | Severity::Hint => "note",
    }
}

/// In a SARIF message braces make placeholders, and `[text](target)` makes a link. Viewers print the escapes of
/// other brackets, so a message that could hold no link has none.
fn message(text: &str) -> Value {
    let mut text = text.replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
    }
    json!({"text": text})
}

/// All but the unreserved characters of RFC 3986.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// `path` is canonical, since code scanners follow neither links nor `..`. They expect it to be relative to the
/// current folder, where that is possible.
fn uri(path: &Path) -> String {
    let path = path.strip_prefix(canonical(Path::new("."))).unwrap_or(path);
    let encoded = |name: &OsStr| percent_encode(name.as_encoded_bytes(), ESCAPED).to_string();
    let mut start = if path.is_absolute() { "file:///" } else { "" };
    let mut segments = Vec::new();
    for component in path.components() {
        match component {
            Component::Prefix(prefix) => match prefix.kind() {
                Prefix::Disk(letter) | Prefix::VerbatimDisk(letter) => {
                    segments.push(format!("{}:", char::from(letter)))
                }
                Prefix::UNC(host, share) | Prefix::VerbatimUNC(host, share) => {
                    start = "file://";
                    segments.extend([encoded(host), encoded(share)]);
                }
                Prefix::Verbatim(name) | Prefix::DeviceNS(name) => segments.push(encoded(name)),
            },
            Component::RootDir => {}
            name => segments.push(encoded(name.as_os_str())),
        }
    }
    format!("{start}{}", segments.join("/"))
}

/// What follows from a diagnostic, and what to do about it.
fn consequence_and_help(code: Code) -> (&'static str, &'static str) {
    const UNCHECKED: &str = "The item, and whatever uses it, gets no verdict.";
    match code {
        Code::Lazy => (
            "Under call-by-value the definitions that it names run for ever.",
            "If the file is meant for normal order, add the line `-- descent: normal-order`. If not, delay the arguments in a λ.",
        ),
        Code::Syntax => (UNCHECKED, "Add or remove what the message names."),
        Code::Unsupported => (UNCHECKED, "Encode it with functions, numbers and booleans."),
        Code::Unbound => (UNCHECKED, "Define the name, import it, or take the suggested spelling."),
        Code::Duplicate => ("The later definition hides the earlier one.", "Rename one of the two."),
        Code::Import => ("What needs it gets no verdict.", "Correct the path, or fix the definition in its own file."),
        Code::Encoding => ("Its text may be misread, or not read at all.", "Save the file as UTF-8."),
        Code::Limit => ("What is past the limit gets no verdict.", "Split it into smaller definitions or files."),
        Code::EmptyGrammar => ("A check that uses it has no inputs.", "Add a production that ends."),
        Code::Pragma => ("The pragma has no effect.", "Correct the words after `descent:`."),
        Code::Settings => ("The file may not be read as it is meant.", "Correct the line that the message names."),
        Code::Reading => {
            ("The verdicts are about that reading.", "Do nothing if that is what you meant; else rewrite it.")
        }
        Code::Unused => ("Under call-by-value it is still evaluated.", "Remove it, or start its name with `_`."),
        Code::Stuck => ("Evaluation ends there with an error.", "Pass a number or a boolean, as the message says."),
        Code::Diverges => (
            "The message has a witness: an expression that runs for ever.",
            "Give the loop a case that stops it, and make an argument shrink towards that case.",
        ),
        Code::MayNotTerminate => (
            "The program may still be correct.",
            "Name the inputs in a `check` line, raise the budget, or add `-- descent: allow`.",
        ),
        Code::Expectation => ("The message shows what was found.", "Correct the definitions, or the expectation."),
        Code::Step => ("A step that could not be checked is only a note.", "Correct the term, or the sign before it."),
        Code::Unfinished => ("Elsa would not accept it.", "Go on to the normal form, or write `conf` for `eval`."),
        Code::Elsa => ("Descent checks the steps, but Elsa would not.", "Use only names that a `let` above defines."),
        Code::Shape => ("The verdicts are about the text as it stands.", "Make the change that the message shows."),
        Code::Internal => ("Its verdict is `unknown`.", "This is a bug in Descent; please report it."),
    }
}

impl SarifResult {
    pub fn new(snapshot: &Snapshot, diagnostic: &Diagnostic) -> SarifResult {
        let physical = |location: Location| {
            let uri = match &snapshot.resolution.modules[location.module].path {
                Some(path) => uri(path),
                None if location.module == ROOT => "-".into(),
                None => return None,
            };
            let [start, end] = [location.span.start, location.span.end]
                .map(|offset| snapshot.lines(location.module).position(offset, Unit::Character));
            let region = json!({"startLine": start.line + 1, "startColumn": start.column + 1, "endLine": end.line + 1, "endColumn": end.column + 1});
            Some(json!({"artifactLocation": {"uri": uri}, "region": region}))
        };
        let related = diagnostic.related.iter().enumerate().filter_map(|(id, (location, note))| {
            Some(json!({"id": id, "physicalLocation": physical(*location)?, "message": message(note)}))
        });
        let result = json!({
            "ruleId": diagnostic.code.name(),
            "level": level(diagnostic.severity),
            "message": message(&diagnostic.message()),
            "locations": [{"physicalLocation": physical(Location { module: ROOT, span: diagnostic.span })}],
            "relatedLocations": related.collect::<Vec<_>>(),
        });
        SarifResult { code: diagnostic.code, result }
    }
}

pub(super) fn log(findings: Vec<SarifResult>, read_every_file: bool) -> Value {
    let codes: std::collections::BTreeSet<Code> = findings.iter().map(|finding| finding.code).collect();
    let rule = |code: Code| {
        let (name, severity, meaning) = code.facts();
        let (consequence, help) = consequence_and_help(code);
        json!({
            "id": name,
            "shortDescription": {"text": meaning},
            "fullDescription": {"text": format!("{meaning} {consequence}")},
            "help": {"text": help},
            "defaultConfiguration": {"level": level(severity)},
        })
    };
    json!({
        "$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {"name": "descent", "version": env!("CARGO_PKG_VERSION"), "rules": codes.into_iter().map(rule).collect::<Vec<_>>()}},
            "invocations": [{"executionSuccessful": read_every_file}],
            "columnKind": "unicodeCodePoints",
            "newlineSequences": ["\r\n", "\n", "\r"],
            "results": findings.into_iter().map(|finding| finding.result).collect::<Vec<_>>(),
        }],
    })
}
