//! `check --certify`, `check --certificates` and `verify`.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};

use crate::support::{descent, each, files_under, folder_with, piped, repository};

const PROGRAM: &str = "\
down n = if n == 0 then 0 else down (n - 1)
rise n = rise (succ n)
same x = same x
isz n = n (λx. false) true
chase m n = if leq n (mul m m) then m else chase (succ m) (succ n)
check down 3
check length List
";

fn results(report: &Value) -> impl Iterator<Item = &Value> {
    each(&report["files"]).flat_map(|file| each(&file["results"]))
}

#[test]
fn only_certify_marks_the_proofs_and_counts_them() {
    let plain = piped(&["check", "--format", "json", "-"], PROGRAM).json();
    assert!(results(&plain).all(|result| result.get("certified").is_none()));
    let certified = piped(&["check", "--certify", "--format", "json", "-"], PROGRAM).json();
    let marks: Vec<&Value> = results(&certified).map(|result| &result["certified"]).collect();
    assert_eq!(json!(marks), json!([true, true, true, true, null, true, true]));
    assert!(piped(&["check", "--certify", "-"], PROGRAM).stdout.contains("; 6 of 6 proofs certified;"));
}

#[test]
fn a_proof_without_a_certificate_keeps_its_verdict() {
    let program = "par n = if n % 2 == 0 then 0 else par (n + 2)";
    let report = piped(&["check", "--certify", "--format", "json", "-"], program).json();
    let result = results(&report).next().unwrap();
    assert_eq!((&result["verdict"], &result["certified"]), (&json!("diverges"), &json!(false)));
    assert!(piped(&["check", "--certify", "-"], program).stdout.contains("(not certified)"));
}

#[test]
fn written_certificates_stand_alone_and_say_what_they_prove() {
    let folder = folder_with(&[("a/λ one.lam", PROGRAM), ("b/λ one.lam", PROGRAM)]);
    let report =
        descent(folder.path(), &["check", "--certificates", "out/proofs", "--format", "json", "a", "b"], "").json();
    let paths: Vec<&str> = results(&report).filter_map(|result| result["certificate"].as_str()).collect();
    assert_eq!((paths.len(), files_under(&folder.path().join("out")).len()), (12, 12));
    assert!(paths[0].ends_with("__one-1-down.json") && paths[6].ends_with("__one-1-down-2.json"), "{paths:?}");
    ["a", "b"].iter().for_each(|source| std::fs::remove_dir_all(folder.path().join(source)).unwrap());
    let ran = descent(folder.path(), &[&["verify"], &paths[..]].concat(), "");
    assert_eq!(ran.status, 0, "{ran:?}");
    for said in [
        "confirmed that `down Any` terminates under call-by-value, for every member of each set",
        "  down = λx0. if x0 == 0 then 0 else down (x0 - 1)",
        "confirmed that `rise 0` diverges under call-by-value\n",
        "confirmed that `isz Typed` terminates",
        "  Set0 ::= nil | cons Nat Set0",
        "Confirmed 12 of 12 certificates.",
    ] {
        assert!(ran.stdout.contains(said), "{said}\n{}", ran.stdout);
    }
}

#[test]
fn verify_tells_a_rejected_certificate_from_one_that_cannot_be_read() {
    let stored = std::fs::read_to_string(repository().join("test-fixtures/certificates/induction.json")).unwrap();
    let flipped = stored.replace("\"terminates\"", "\"diverges\"");
    let later = stored.replace("\"version\":1", "\"version\":2");
    let folder = folder_with(&[
        ("good", &stored),
        ("flipped", &flipped),
        ("later", &later),
        ("cut", &stored[..99]),
        ("sub/x", ""),
    ]);
    let verify = |files: &[&str]| descent(folder.path(), &[&["verify"], files].concat(), &stored);
    assert_eq!(verify(&["good", "-"]).status, 0);
    let rejected = verify(&["good", "flipped"]);
    assert!(
        rejected.status == 1 && rejected.stdout.contains("flipped: rejected: the first lemma lets"),
        "{rejected:?}"
    );
    for (file, cause) in
        [("later", "version 2"), ("cut", "is no certificate"), ("none", "cannot be read"), ("sub", "folder")]
    {
        let ran = verify(&[file, "flipped"]);
        assert!(ran.status == 2 && ran.stderr.contains(cause), "{ran:?}");
    }
}

#[test]
fn a_name_in_a_certificate_cannot_pass_for_something_else() {
    let stored = std::fs::read_to_string(repository().join("test-fixtures/certificates/evaluation.json")).unwrap();
    for name in ["succ", "x0", "f` diverges", "\\u001b[2J"] {
        let ran = piped(&["verify", "-"], &stored.replace("\"down\"", &format!("\"{name}\"")));
        assert!(ran.stdout.contains("`def0 3` terminates"), "{ran:?}");
    }
}

#[test]
fn a_folder_that_cannot_be_made_is_an_error() {
    let folder = folder_with(&[("a.lam", PROGRAM), ("taken", "")]);
    let ran = descent(folder.path(), &["check", "--certificates", "taken", "a.lam"], "");
    assert!(ran.status == 2 && ran.stderr.contains("`taken` cannot be made"), "{ran:?}");
}

/// Users keep certificates, so these files never change.
#[test]
fn the_stored_certificates_of_version_1_are_confirmed() {
    let files = files_under(&repository().join("test-fixtures/certificates"));
    let paths: Vec<&str> = files.iter().map(|file| file.to_str().unwrap()).collect();
    let ran = piped(&[&["verify"], &paths[..]].concat(), "");
    assert!(ran.status == 0 && paths.len() >= 10, "{ran:?}");
}

#[test]
fn each_forged_certificate_is_rejected_by_the_rule_that_it_breaks() {
    for (name, cause) in [
        ("any-inside-fun", "takes or gives constants"),
        ("delayed-as-value", "what to do with a call"),
        ("let-printed-as-recursive", "hides a variable"),
        ("stream-as-value", "10,000,000 steps"),
        ("stuck-production-in-domain", "more than one cell"),
    ] {
        let ran = descent(&repository().join("test-fixtures/forged"), &["verify", &format!("{name}.json")], "");
        assert!(ran.status == 1 && ran.stdout.contains(cause), "{ran:?}");
    }
}

/// For each method, how many proofs are certified and how many there are. None may be rejected.
fn add_shares(folder: &Path, shares: &mut BTreeMap<String, [usize; 2]>) {
    let report = descent(folder, &["check", "--certify", "--format", "json", "."], "").json();
    for diagnostic in each(&report["files"]).flat_map(|file| each(&file["diagnostics"])) {
        assert_ne!(diagnostic["code"], "internal", "{diagnostic}");
    }
    for result in results(&report) {
        if let (Some(method), Some(is_certified)) = (result["method"].as_str(), result["certified"].as_bool()) {
            let [certified, all] = shares.entry(method.into()).or_default();
            (*certified, *all) = (*certified + usize::from(is_certified), *all + 1);
        }
    }
}

fn assert_nearly_all(shares: &BTreeMap<String, [usize; 2]>) {
    println!("{shares:?}");
    assert_eq!(shares.len(), 5);
    for (left_out, percent) in [(&[][..], 95), (&["evaluation", "simple-types"], 90)] {
        let counted = || shares.iter().filter(|(method, _)| !left_out.contains(&method.as_str()));
        let [certified, all] = [0, 1].map(|column| counted().map(|(_, counts)| counts[column]).sum::<usize>());
        assert!(certified * 100 >= all * percent, "{shares:?}");
    }
}

#[test]
fn nearly_all_proofs_of_the_fixtures_are_certified() {
    let mut shares = BTreeMap::new();
    add_shares(&repository().join("test-fixtures"), &mut shares);
    assert_nearly_all(&shares);
}

#[test]
#[ignore = "reads ../shared, and takes minutes"]
fn nearly_all_proofs_of_the_benchmarks_are_certified() {
    let (shared, mut shares) = (repository().join("../shared"), BTreeMap::new());
    for folder in ["programs", "textbook", "suite", "rewriting", "paper"] {
        add_shares(&shared.join(folder), &mut shares);
    }
    let read = |name: &str| std::fs::read_to_string(shared.join("programs").join(name)).unwrap();
    let (index, slips) = (read("index.tsv"), folder_with(&[]));
    let mut rows = index.lines().map(|row| row.split('\t').collect::<Vec<_>>());
    let header = rows.next().unwrap();
    for (number, row) in rows.enumerate() {
        let [file, old, new] =
            ["file", "old", "new"].map(|it| row[header.iter().position(|&column| column == it).unwrap()]);
        std::fs::write(slips.path().join(format!("{number}.lam")), read(file).replace(old, new)).unwrap();
    }
    add_shares(slips.path(), &mut shares);
    assert_nearly_all(&shares);
}
