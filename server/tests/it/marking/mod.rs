//! `descent mark`.

mod files;
mod forbidden;
mod names;
mod reductions;
mod teacher;

use crate::support::{descent, each, folder_with};

const CHURCH: &str = "\
-- descent: asks PLUS MULT FACT
expect PLUS 2 3 is 5
expect PLUS 0 0 is 0
expect MULT 2 3 is 6
expect MULT 0 3 is 0
expect FACT 3 is 6
expect FACT Church terminates
";

const PLUS_AND_MULT: &str = "PLUS m n f x = m f (n f x)\nMULT m n f = m (n f)\n";
const FACT: &str = "ONE f x = f x\nFACT n = n (λr k. MULT k (r (PLUS ONE k))) (λk. ONE) ONE\n";

fn honest() -> String {
    format!("{PLUS_AND_MULT}{FACT}")
}

struct Marked {
    /// `1` or `0` for each test.
    passes: String,
    /// Those of the tests that fail.
    reasons: Vec<String>,
}

/// Marks `class/it.lam` on `tests.lam`. The formats must agree, though only one of them words the reasons.
fn marked_among(files: &[(&str, &str)]) -> Marked {
    let folder = folder_with(files);
    let mark = |format| descent(folder.path(), &["mark", "--format", format, "tests.lam", "class/it.lam"], "");
    let (json, csv) = (mark("json"), mark("csv"));
    let report = json.json();
    let tests = &report["files"][0]["tests"];
    let passes: String = each(tests).map(|test| if test["passed"] == true { '1' } else { '0' }).collect();
    assert_eq!(csv.stdout.lines().nth(1).unwrap().split(',').skip(3).collect::<String>(), passes);
    assert_eq!([json.status, csv.status], [i32::from(passes.contains('0')); 2]);
    Marked { passes, reasons: each(tests).filter_map(|test| test["reason"].as_str().map(String::from)).collect() }
}

fn marked(tests: &str, submission: &str) -> Marked {
    marked_among(&[("tests.lam", tests), ("class/it.lam", submission)])
}

#[track_caller]
fn assert_passes(tests: &str, submission: &str, passes: &str) {
    let marked = marked(tests, submission);
    assert_eq!(marked.passes, passes, "{submission}\n{:#?}", marked.reasons);
}

/// For tests of which just one fails.
#[track_caller]
fn assert_reason(tests: &str, submission: &str, reason: &str) {
    assert_eq!(marked(tests, submission).reasons, [reason], "{submission}");
}
