//! Runs every program in `test-fixtures` against the results that it states.

use std::path::Path;

use serde_json::Value;

use crate::support::witnesses::false_witnesses;
use crate::support::{descent, each, fixtures, piped, repository};

const VERDICTS: [&str; 5] = ["terminates", "diverges", "unknown", "depends", "unchecked"];

/// The naive reader knows none of the rare spellings that these are about, so it is given their loops in the usual one.
const RESPELLED: [(&str, &str); 4] = [
    ("language/big-let.lam", "spin = λn. spin n\nbottom = (λx. x x) (λy. y y)"),
    ("language/lambdas.lam", "spin = λn. spin n"),
    ("language/semicolons.lam", "loop = λy. loop y"),
    ("language/spellings.lam", "loop n = loop n"),
];

fn checked(folder: &Path, file: &str, input: &str) -> Value {
    descent(folder, &["check", "--format", "json", file], input).json()["files"][0].take()
}

fn line_of(entry: &Value) -> usize {
    entry["line"].as_u64().unwrap() as usize
}

/// How the report differs from what the comments in `text` state.
pub fn mismatches(text: &str, report: &Value) -> Vec<String> {
    let lines: Vec<&str> = text.lines().collect();
    let mut facts: Vec<(usize, String)> = Vec::new();
    for result in each(&report["results"]) {
        facts.push((line_of(result), result["verdict"].as_str().unwrap().into()));
        facts.extend(result["witness"].as_str().map(|witness| (line_of(result), format!("witness `{witness}`"))));
    }
    for diagnostic in each(&report["diagnostics"]).filter(|_| !lines.contains(&"--> only verdicts")) {
        let [start, end] = ["column", "end_column"].map(|field| diagnostic[field].as_u64().unwrap() as usize - 1);
        let underlined: String = lines[line_of(diagnostic) - 1].chars().take(end).skip(start).collect();
        facts.push((
            line_of(diagnostic),
            format!(
                "{} {} `{underlined}`",
                diagnostic["severity"].as_str().unwrap(),
                diagnostic["code"].as_str().unwrap()
            ),
        ));
    }
    let mut mismatches = Vec::new();
    for (line, number) in lines.iter().zip(1..) {
        for expected in line.split_once("  --> ").into_iter().flat_map(|(_, expectations)| expectations.split("; ")) {
            match facts.iter().position(|(at, fact)| *at == number && fact == expected) {
                Some(index) => drop(facts.remove(index)),
                None => mismatches.push(format!(
                    "line {number}: expected {expected}, found {:?}",
                    facts.iter().filter(|(at, _)| *at == number).map(|(_, fact)| fact).collect::<Vec<_>>()
                )),
            }
        }
    }
    let unstated =
        facts.into_iter().filter(|(_, fact)| !VERDICTS.contains(&fact.as_str()) && !fact.starts_with("witness"));
    mismatches.extend(unstated.map(|(line, fact)| format!("line {line}: unexpected {fact}")));
    mismatches
}

#[test]
fn every_fixture_gives_what_it_states() {
    let mut failures = Vec::new();
    for path in fixtures() {
        let text = std::fs::read_to_string(&path).unwrap();
        assert!(text.contains("  --> "), "{} states nothing", path.display());
        let report = checked(repository(), path.to_str().unwrap(), "");
        failures
            .extend(mismatches(&text, &report).into_iter().map(|mismatch| format!("{}: {mismatch}", path.display())));
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// The text of the files that `import "name"` brings in.
fn imported_by(path: &Path, text: &str) -> String {
    let mut library = String::new();
    for name in text.lines().filter_map(|line| line.strip_prefix("import ")) {
        library += &std::fs::read_to_string(path.with_file_name(name.trim_matches('"')).with_extension("lam")).unwrap();
    }
    library
}

#[test]
fn every_witness_diverges_where_it_is_pasted() {
    let (mut failures, mut count) = (Vec::new(), 0);
    for path in fixtures() {
        let report = checked(repository(), path.to_str().unwrap(), "");
        let witnesses: Vec<&str> = each(&report["results"]).filter_map(|result| result["witness"].as_str()).collect();
        if witnesses.is_empty() {
            continue;
        }
        count += witnesses.len();
        let text = match RESPELLED.iter().find(|(name, _)| path.ends_with(name)) {
            Some((_, text)) => text.to_string(),
            None => std::fs::read_to_string(&path).unwrap(),
        };
        for fault in false_witnesses(&text, &imported_by(&path, &text), &witnesses) {
            failures.push(format!("{}: {fault}", path.display()));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(count >= 150, "only {count} witnesses");
}

#[test]
fn the_papers_tables_are_reproduced() {
    let mut rows = 0;
    for path in fixtures().into_iter().filter(|path| path.with_extension("loops").exists()) {
        let expected = std::fs::read_to_string(path.with_extension("loops")).unwrap();
        let printed = piped(&["explain", "--paper", path.to_str().unwrap()], "").stdout;
        let is_compared = |line: &&str| expected.contains('→') || !line.contains('→');
        let mut printed: Vec<&str> =
            printed.lines().filter(is_compared).map(|line| line.split("  ").next().unwrap()).collect();
        let mut expected: Vec<&str> = expected.lines().collect();
        printed.sort_unstable();
        expected.sort_unstable();
        assert_eq!(printed, expected, "{}", path.display());
        rows += expected.len() - 1;
    }
    assert_eq!(rows, 48);
}

#[test]
fn the_prelude_passes_its_own_analysis() {
    let report = checked(repository(), "server/src/resolve/prelude.lam", "");
    assert_eq!(report["diagnostics"], serde_json::json!([]));
    let unproved = each(&report["results"]).filter(|result| result["verdict"] != "terminates");
    let unproved: Vec<String> = unproved
        .map(|result| format!("{} {}", result["name"].as_str().unwrap(), result["verdict"].as_str().unwrap()))
        .collect();
    assert_eq!(unproved, ["Z depends", "fix depends", "Y diverges"]);
}
