//! Checks that read other people's files from `../shared`. Run them with `cargo test -- --ignored shared`.

use std::collections::HashMap;
use std::path::Path;

use lambda_descent::format;
use serde_json::Value;

use crate::support::{descent, each, files_under, piped, repository};

const WITH_A_REAL_MISTAKE: [&str; 3] = ["lams/fact5.lam", "examples/3.4.3.plam", "import/comp.plam"];

#[test]
#[ignore = "reads ../shared"]
fn the_corpus_is_read_as_it_is() {
    let mut paths = files_under(&repository().join("../shared/corpus"));
    paths.retain(|path| !path.ends_with("LICENSE") && !path.ends_with("README.md"));
    assert!(paths.len() > 100);
    for path in paths {
        let report = piped(&["check", "--format", "json", path.to_str().unwrap()], "").json();
        let is_misread = each(&report["files"][0]["diagnostics"])
            .any(|diagnostic| ["syntax", "unsupported", "internal"].iter().any(|code| diagnostic["code"] == *code));
        assert_eq!(is_misread, WITH_A_REAL_MISTAKE.iter().any(|name| path.ends_with(name)), "{}", path.display());
        let formatted = format(&std::fs::read_to_string(&path).unwrap());
        assert_eq!(format(&formatted), formatted, "{}", path.display());
    }
}

#[test]
#[ignore = "reads ../shared"]
fn no_correct_program_is_told_to_change_its_shape() {
    let mut paths = Vec::new();
    for folder in ["programs", "textbook", "corpus"] {
        paths.extend(files_under(&repository().join("../shared").join(folder)));
    }
    let is_no_program =
        |name: &str| ["LICENSE", ".md", ".tsv", "meant.txt", ".py"].iter().any(|end| name.ends_with(end));
    paths.retain(|path| !is_no_program(path.to_str().unwrap()));
    assert!(paths.len() > 130);
    let mut told = Vec::new();
    for path in paths {
        for order in [&[][..], &["--normal-order"]] {
            let report = piped(&[&["check", "--format", "json", path.to_str().unwrap()], order].concat(), "").json();
            for note in each(&report["files"][0]["diagnostics"]).filter(|found| found["code"] == "shape") {
                told.push(format!("{} {order:?}: {note}", path.display()));
            }
        }
    }
    assert!(told.is_empty(), "{told:#?}");
}

/// The results in normal order, with `text` in place of the file at `path`.
fn results(path: &Path, text: &str) -> Value {
    // An import is looked for beside the file, and with the file's own extension.
    let folder = tempfile::tempdir().unwrap();
    for neighbour in files_under(path.parent().unwrap()) {
        std::fs::copy(&neighbour, folder.path().join(neighbour.file_name().unwrap())).unwrap();
    }
    let name = path.file_name().unwrap().to_str().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    let mut report = descent(folder.path(), &["check", "--normal-order", "--format", "json", name], "").json();
    report["files"][0]["results"].take()
}

#[test]
#[ignore = "reads ../shared"]
fn real_functions_are_told_from_their_slips() {
    let shared = repository().join("../shared");
    let (mut structural, mut told_apart) = (0, 0);
    let (table, mut of_right_files) = (std::fs::read_to_string(shared.join("pairs.tsv")).unwrap(), HashMap::new());
    for row in table.lines().skip(1) {
        let columns: Vec<&str> = row.split('\t').collect();
        let [file, name, line, "normal-order", _, needs, old, new, _] = columns[..] else { panic!("{row}") };
        let (path, line) = (shared.join("corpus").join(file), line.parse::<u64>().unwrap());
        let right = std::fs::read_to_string(&path).unwrap();
        let start: usize = right.split_inclusive('\n').take(line as usize - 1).map(str::len).sum();
        let slipped = format!("{}{}", &right[..start], right[start..].replacen(old, new, 1));
        let right = of_right_files.entry(file).or_insert_with(|| results(&path, &right));
        let is_meant = |result: &&Value| result["name"] == name && result["line"].as_u64() >= Some(line);
        let verdict = |results: &Value| each(results).find(is_meant).unwrap()["verdict"].clone();
        let (right, slipped) = (verdict(right), verdict(&results(&path, &slipped)));
        assert!(right != "diverges" && slipped != "terminates", "{name} in {file}: {right} and {slipped}");
        if needs == "structure" {
            structural += 1;
            told_apart += usize::from(right == "terminates" && (slipped == "diverges" || slipped == "unknown"));
        }
    }
    assert!(structural == 63 && told_apart >= 62, "{told_apart} of {structural}");
}

#[test]
#[ignore = "reads ../shared"]
fn competition_problems_are_decided_as_they_are_known() {
    let folder = repository().join("../shared/rewriting");
    let (table, mut decided) = (std::fs::read_to_string(folder.join("index.tsv")).unwrap(), 0);
    for row in table.lines().skip(1) {
        let [file, _, status, _] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let report = descent(&folder, &["check", "--format", "json", file], "").json();
        let checks = each(&report["files"][0]["results"]).filter(|result| result["name"].is_null());
        let verdicts: Vec<&Value> = checks.map(|result| &result["verdict"]).collect();
        let is_refuted = verdicts.iter().any(|&verdict| verdict == "diverges");
        let is_proved = verdicts.iter().all(|&verdict| verdict == "terminates");
        assert!(
            !verdicts.is_empty() && (status, is_refuted) != ("YES", true) && (status, is_proved) != ("NO", true),
            "{file}"
        );
        decided += usize::from(is_refuted || is_proved);
    }
    assert!(decided >= 186, "{decided} are decided");
}
