//! Course algorithms in six encodings, each right and with one slip, and none with a `check` line.

use std::collections::HashMap;

use lambda_descent::{ItemResult, Report, Severity, Strategy, Verdict, check};

use crate::support::repository;
use crate::support::witnesses::false_witnesses;

const STYLES: [&str; 6] = [
    "church-shift.flagged.by-value",
    "church-shift.scott.normal-order",
    "church.pairs.normal-order",
    "church.scott.by-value",
    "scott.flagged.normal-order",
    "scott.pairs.by-value",
];

fn read(name: &str) -> String {
    std::fs::read_to_string(repository().join("test-fixtures/textbook").join(name)).unwrap()
}

/// The functions, each with whether its argument shrinks by its structure alone.
fn functions() -> Vec<(String, bool)> {
    let row = |line: &str| {
        let columns: Vec<&str> = line.split('\t').collect();
        (columns[0].to_owned(), columns[1] == "structure")
    };
    read("index.tsv").lines().skip(1).map(row).collect()
}

fn result_of<'a>(report: &'a Report, name: &str) -> &'a ItemResult {
    report.results.iter().find(|result| result.name.as_deref() == Some(name)).unwrap()
}

/// Replaces every name by a number, in the order in which the names first appear.
fn scrambled(text: &str, numbers: &mut HashMap<String, usize>) -> String {
    let (mut scrambled, mut word) = (String::new(), String::new());
    for line in text.lines() {
        if line.starts_with("--") {
            scrambled += &format!("{line}\n");
            continue;
        }
        for character in line.chars().chain(['\n']) {
            if character.is_ascii_alphabetic() {
                word.push(character);
                continue;
            }
            if !word.is_empty() {
                let next = numbers.len();
                scrambled += &format!("q{}", numbers.entry(std::mem::take(&mut word)).or_insert(next));
            }
            scrambled.push(character);
        }
    }
    scrambled
}

fn assert_told_apart(spell: impl Fn(&str, &mut HashMap<String, usize>) -> String) {
    let mut told_apart = 0;
    for style in STYLES {
        let mut numbers = HashMap::new();
        let [right, slipped] =
            ["lam", "broken.lam"].map(|ending| spell(&read(&format!("{style}.{ending}")), &mut numbers));
        let [on_right, on_slipped] = [&right, &slipped].map(|text| check(text, Strategy::ByValue));
        assert!(on_right.diagnostics.iter().all(|diagnostic| diagnostic.severity == Severity::Hint), "{style}");
        let mut witnesses = Vec::new();
        for (name, is_structural) in functions() {
            let spelled = spell(&name, &mut numbers);
            let [right, slipped] = [&on_right, &on_slipped].map(|report| result_of(report, spelled.trim_end()));
            assert!(right.verdict != Verdict::Diverges && slipped.verdict != Verdict::Terminates, "{name} in {style}");
            let is_told_apart = [right.verdict, slipped.verdict] == [Verdict::Terminates, Verdict::Diverges];
            assert!(is_told_apart || !is_structural, "{name} in {style}");
            told_apart += usize::from(is_told_apart);
            witnesses.extend(slipped.witness.as_deref());
        }
        assert_eq!(false_witnesses(&slipped, "", &witnesses), [""; 0], "{style}");
    }
    assert!(told_apart >= 107, "{told_apart} of 108");
}

#[test]
fn each_function_is_told_from_its_slip() {
    assert_told_apart(|text, _| text.to_owned());
}

#[test]
fn names_give_no_hint() {
    assert_told_apart(scrambled);
}

#[test]
fn a_witness_is_written_in_the_files_own_constructors() {
    for style in STYLES {
        let report = check(&read(&format!("{style}.broken.lam")), Strategy::ByValue);
        let length = result_of(&report, "LENGTH");
        assert_eq!(length.question, "LENGTH {NIL | CONS Any …}", "{style}");
        assert_eq!(length.witness.as_deref(), Some("LENGTH (CONS ZERO NIL)"), "{style}");
    }
}
