//! Elsa's `eval` as a test.

use super::{assert_passes, assert_reason};
use crate::support::{descent, folder_with};

const GIVEN: &str = r"
let TRUE = \x y -> x
let FALSE = \x y -> y
let NOT = \b x y -> b y x
";
const STEPS: &str = r"
  NOT TRUE
  =d> (\b x y -> b y x) TRUE
  =b> \x y -> TRUE y x
  =*> FALSE
";

fn tests() -> String {
    format!("{GIVEN}eval flip : NOT TRUE =d> FALSE\n")
}

#[test]
fn it_needs_the_label_the_two_ends_and_true_steps() {
    for (submission, passes) in [
        (format!("eval flip :{STEPS}"), "1"),
        (format!("{GIVEN}conf flip :{STEPS}"), "1"),
        (format!("eval other : TRUE =b> FALSE\nbroken = (\neval flip :{STEPS}"), "1"),
        (format!("let TRUE = \\x -> x\neval flip :{STEPS}"), "1"),
        ("let mine = \\a b -> b\neval flip : (NOT) (TRUE) =*> mine =d> FALSE".into(), "1"),
        (tests(), "0"),
        (format!("eval flop :{STEPS}"), "0"),
        ("eval flip : NOT TRUE".into(), "0"),
        ("eval flip : FALSE =a> FALSE".into(), "0"),
        ("eval flip : NOT TRUE =a> NOT TRUE".into(), "0"),
        ("eval flip :\n  NOT TRUE\n  => FALSE".into(), "0"),
        ("eval flip :\n  NOT TRUE\n  =x> FALSE".into(), "0"),
        ("eval flip : NOT TRUE =*> 99999999999999999999 =*> FALSE".into(), "0"),
        ("eval flip : NOT TRUE =*> Nat =*> FALSE".into(), "0"),
        ("let FALSE = NOT TRUE\neval flip : NOT TRUE =d> FALSE".into(), "0"),
        ("let hole = (\neval flip : NOT TRUE =d> hole =d> FALSE".into(), "0"),
        ("let any = any\neval flip : NOT TRUE =d> any =d> FALSE".into(), "0"),
    ] {
        assert_passes(&tests(), &submission, passes);
    }
}

#[test]
fn a_reduction_may_be_about_an_asked_name() {
    let tests = format!("-- descent: asks NOT\n-- descent: forbid prelude{GIVEN}eval flip : NOT TRUE =~> FALSE\n");
    let steps = "eval flip : NOT TRUE =~> FALSE";
    assert_passes(&tests, &format!("let NOT = \\b -> b FALSE TRUE\n{steps}"), "1");
    for answer in ["", "let NOT = \\b -> b", "let NOT = flip"] {
        assert_passes(&tests, &format!("{answer}\n{steps}"), "0");
    }
}

#[test]
fn free_variables_and_numerals_are_the_teachers() {
    let tests = "let id = \\x -> x\neval t : id a =*> a\neval u : 1 a b =*> a b";
    assert_passes(tests, "eval t : id a =*> a\neval u : 1 a b =*> a b", "11");
    assert_passes(tests, "eval t : id b =*> b\n1 = \\x -> b\neval u : 1 a b =*> a b", "01");
    assert_passes(tests, "let a = \\x -> x x\neval t : id a =d> a", "00");
    assert_passes(tests, "let a = \\x y -> x\neval t : id a =*> a", "10");
}

#[test]
fn the_reason_names_the_step_or_the_end() {
    for (submission, reason) in [
        ("x = 1", "the submission has no reduction `flip`"),
        ("eval flip : NOT FALSE =*> TRUE", "it must start with `NOT TRUE`, and not with `NOT FALSE`"),
        ("eval flip : NOT TRUE =*> \\x y -> y", "it must end with `FALSE`, and not with `\\x y -> y`"),
        (
            "eval flip :\n  NOT TRUE\n  =a> FALSE",
            "on line 3, this `=a>` step is false: the two terms differ in more than the names of bound variables",
        ),
        (
            &format!("eval flip : NOT TRUE =*> FALSE{}", "\n  =a> FALSE".repeat(5000)),
            "it has more than 5000 steps, which is the limit",
        ),
    ] {
        assert_reason(&tests(), submission, reason);
    }
}

#[test]
fn a_note_names_the_definitions_that_a_reduction_cannot_change() {
    let folder = folder_with(&[("tests.lam", &tests())]);
    let mark = |text: &str| descent(folder.path(), &["mark", "tests.lam", "-"], text).stdout;
    assert!(!mark(GIVEN).contains("note:"));
    assert!(mark("let FALSE = NOT TRUE").contains("note: its reductions take `FALSE` from the tests"));
}

#[test]
fn a_pass_by_many_steps_at_once_is_pointed_out() {
    let small = "eval t : id a =d> (\\x -> x) a =b> a";
    let tests = "let id = \\x -> x\neval t : id a =*> a";
    let folder = folder_with(&[("tests.lam", tests), ("copy.lam", tests), ("work.lam", small)]);
    let mark = |format| descent(folder.path(), &["mark", "--format", format, "tests.lam", "copy.lam", "work.lam"], "");
    assert!(mark("text").stdout.starts_with("1 of 1  copy.lam  takes many steps at once in `t`\n1 of 1  work.lam\n"));
    assert_eq!(mark("csv").stderr, "note: `copy.lam` takes many steps at once in `t`\n");
}
