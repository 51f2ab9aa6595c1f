//! The teacher's file on its own, and its faults.

use lambda_descent::{Strategy, Verdict, check};

use super::CHURCH;
use crate::support::{descent, folder_with};

fn codes(text: &str) -> Vec<&'static str> {
    check(text, Strategy::ByValue).diagnostics.iter().map(|diagnostic| diagnostic.code).collect()
}

#[test]
fn an_asked_name_is_no_error() {
    for text in [
        CHURCH,
        "-- descent: asks f, g\nboth x = f (g x)\nexpect both 1 is 2\nexpect 1 is both 1\ncheck both Nat",
        "-- descent: asks f g\nf x = g x\nexpect f 1 is 2",
        "-- descent: asks map succ +\nexpect map succ (+ 1) is 7",
        "-- descent: asks NOT\nlet T = \\x y -> x\neval t : NOT (NOT T) =~> T\neval u : T <*= NOT (NOT T)",
        "{- descent: asks f\n   g -}\nSet ::= f | g Set\nexpect f Set terminates",
    ] {
        assert_eq!(codes(text), [""; 0], "{text}");
    }
    assert!(check(CHURCH, Strategy::ByValue).results.iter().all(|result| result.verdict == Verdict::Unchecked));
    assert_eq!(codes("-- descent: asks PLUS\nexpect PLUS MULT is 1"), ["unbound"]);
    assert_eq!(codes("-- descent: asks f\nf = 1\nexpect f is 2"), ["expectation"]);
    assert_eq!(codes("-- descent: allow forbid nothing here\nf n = f n"), [""; 0]);
}

#[test]
fn a_fault_stops_the_marking() {
    for (tests, message) in [
        ("-- descent: asks f\nexpect f is (1", "error[syntax]"),
        ("-- descent: asks f\nexpect f other is 1", "`other` is not defined"),
        ("-- descent: asks\nexpect 1 is 1", "`asks` needs the names"),
        ("-- descent: asks f\n-- descent: forbid prelude builtin\nexpect f is 1", "`forbid` takes"),
        ("-- descent: asks f\n-- descent: forbids prelude\nexpect f is 1", "`forbids` is not a pragma"),
        ("-- descent: asks f\n-- descent: numerals 0 f\nexpect f 0 is 1", "`f` is only asked for"),
        ("-- descent: asks f\nimport \"none\"\nexpect f is 1", "cannot import `none`"),
        ("-- descent: asks f\nimport \"lib\"\nexpect f is broken", "uses `broken`, which has an error"),
        ("-- descent: asks f\ncheck f", "it has no test"),
        ("f = 1\nexpect f is 1", "it asks for nothing"),
        ("\0", "binary"),
    ] {
        let folder = folder_with(&[("tests.lam", tests), ("lib.lam", "broken = ("), ("a.lam", "f = 1")]);
        let ran = descent(folder.path(), &["mark", "tests.lam", "a.lam"], "");
        assert!((ran.status, &*ran.stdout) == (2, "") && ran.stderr.contains(message), "{tests}\n{ran:?}");
    }
}

#[test]
fn a_test_that_asks_nothing_of_the_student_gets_a_note() {
    let tests = "-- descent: asks f h\nexpect f is 1\nexpect add 1 1 is 2";
    let folder = folder_with(&[("tests.lam", tests)]);
    let ran = descent(folder.path(), &["mark", "tests.lam", "-"], "f = 1");
    let notes = "note: `tests.lam`: the test on line 3 uses no name that is asked for, so no answer changes it\n\
                 note: `tests.lam`: `h` is asked for, but no test uses it\n";
    assert_eq!((ran.status, &*ran.stderr), (0, notes));
}

#[test]
fn the_flags_set_the_order_and_the_budget() {
    let folder = folder_with(&[("tests.lam", "-- descent: asks f\nexpect f 5000 is 0")]);
    let mark = |flags: &[&str], text| descent(folder.path(), &[&["mark", "tests.lam", "-"], flags].concat(), text);
    let (lazy, slow) = ("-- descent: by-name\nf n = K 0 (Y id)", "f n = if n == 0 then 0 else f (n - 1)");
    assert_eq!((mark(&[], lazy).status, mark(&["--by-name"], lazy).status), (1, 0));
    assert!(mark(&[], lazy).stdout.contains("note: the pragma `by-name` does not count"));
    assert_eq!(mark(&[], slow).status, 0);
    assert!(mark(&["--budget", "0.001"], slow).stdout.contains("but that cannot be decided: the steps ran out"));
}

#[test]
fn a_run_says_which_name_is_still_to_come() {
    let ran = descent(".".as_ref(), &["run", "-", "twice 1"], "-- descent: asks f\ntwice x = f (f x)");
    assert!(ran.status == 1 && ran.stderr.contains("it uses `f`, which a submission is asked to define"), "{ran:?}");
}

#[test]
fn a_slip_that_would_give_marks_away_gets_a_note() {
    let stderr = |line: &str, settings: &str| {
        let tests = format!("-- descent: asks f cons\n{line}\nexpect f cons is 1\nuser = f\n");
        let folder = folder_with(&[("tests.lam", &tests), ("a.lam", "f = 1"), ("b.lam", "f = 1"), (settings, "")]);
        descent(folder.path(), &["mark", "tests.lam", "a.lam", "b.lam"], "").stderr
    };
    for (line, note) in [
        ("-- Descent: forbid prelude", "the comment on line 2 has no effect"),
        ("-- descent normal-order", "the comment on line 2 has no effect"),
        ("-- forbid builtins, prelude", "the comment on line 2 has no effect"),
        ("-- descent: by-name forbid preldue", "the comment on line 2 has no effect"),
        ("-- descent: forbid prelude\n-- builtins", "the comment on line 3 has no effect"),
        ("expect f 1 is [1]", "on line 2, what follows `is` uses a name that is asked for"),
        ("expect f 1 is user 1", "on line 2, what follows `is` uses a name that is asked for"),
    ] {
        assert!(stderr(line, "other").contains(note), "{line}");
    }
    assert_eq!(stderr("-- Descent marks this.\n-- recursion", "other"), "");
    assert!(stderr("", "descent.toml").contains("which is among the submissions"));
}
