//! Diagnostics as SARIF 2.1.0.

use std::path::Path;

use serde_json::{Value, json};

use crate::explain::Location;
use crate::ide::{Code, Diagnostic, Severity};
use crate::resolve::ROOT;
use crate::workspace::{Snapshot, Unit};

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

/// In a SARIF message square brackets make links, and braces placeholders.
fn message(text: &str) -> Value {
    json!({"text": text.replace('[', "\\[").replace(']', "\\]").replace('{', "{{").replace('}', "}}")})
}

/// Relative to the current folder where that is possible, as code scanners expect.
fn uri(path: &Path) -> String {
    let path = std::env::current_dir().ok().and_then(|current| path.strip_prefix(current).ok()).unwrap_or(path);
    let plain = path.strip_prefix(".").unwrap_or(path).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let encode = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    let encoded: String = plain.bytes().map(encode).collect();
    if path.is_absolute() { format!("file:///{}", encoded.trim_start_matches('/')) } else { encoded }
}

impl SarifResult {
    pub fn new(snapshot: &Snapshot, path: &Path, diagnostic: &Diagnostic) -> SarifResult {
        let physical = |location: Location| {
            let path = if location.module == ROOT {
                path
            } else {
                snapshot.resolution.modules[location.module].path.as_deref()?
            };
            let [start, end] = [location.span.start, location.span.end]
                .map(|offset| snapshot.lines(location.module).position(offset, Unit::Character));
            let region = json!({"startLine": start.line + 1, "startColumn": start.column + 1, "endLine": end.line + 1, "endColumn": end.column + 1});
            Some(json!({"artifactLocation": {"uri": uri(path)}, "region": region}))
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
        json!({"id": name, "shortDescription": {"text": meaning}, "defaultConfiguration": {"level": level(severity)}})
    };
    json!({
        "$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {"name": "descent", "version": env!("CARGO_PKG_VERSION"), "rules": codes.into_iter().map(rule).collect::<Vec<_>>()}},
            "invocations": [{"executionSuccessful": read_every_file}],
            "columnKind": "unicodeCodePoints",
            "results": findings.into_iter().map(|finding| finding.result).collect::<Vec<_>>(),
        }],
    })
}
