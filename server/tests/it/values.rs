//! Values in the program's own words.

use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::support::{each, piped, seeded, strings};

const DATA: &str = "\
TRUE = λt f. t
FALSE = λt f. f
NOT = λp a b. p b a
ZERO = λf x. x
SUCC = λn f x. f (n f x)
ONE = SUCC ZERO
PRED = λn f x. n (λg h. h (g f)) (λu. x) (λu. u)

PAIR = λa b s. s a b
NIL = λx. TRUE
ISNIL = λl. l (λh t. FALSE)

Leaf = λleaf node. leaf
Node c l x r = λleaf node. node c l x r

Var n = (0, n)
App f x = (1, (f, x))

Red = λr g b. r
Green = λr g b. g
Blue = λr g b. b
";
const ORDERS: [&str; 3] = ["--by-value", "--by-name", "--normal-order"];

fn value(order: &str, program: &str, expression: &str) -> String {
    piped(&["run", order, "-", expression], program).stdout.trim_end().into()
}

#[test]
fn data_is_printed_as_it_was_built() {
    let same = [
        "[]",
        "[[], [1]]",
        "(5, 2)",
        "(5, [true], 3)",
        "Node false Leaf 1 Leaf",
        "PAIR 1 (PAIR 0 NIL)",
        "App (Var 3) (Var 4)",
        "[Red, Blue]",
        "[TRUE, FALSE, 0]",
        "g [0]",
        "λf. f 1 2",
    ];
    let other = [
        ("(λa s. s a) y", "λs. s y"),
        ("map (λn. (n + 5, n)) [1]", "[(6, 1)]"),
        ("λn c. c 1 (λn c. n)", "[1]"),
        ("PRED ONE", "0"),
        ("[PRED ONE, NOT TRUE]", "[0, FALSE]"),
        ("NOT TRUE", "FALSE  -- or 0, false"),
        ("fst", "fst  -- or λp. p (λa _. a)"),
        ("S K K", "λx. x  -- or 1, up to η"),
    ];
    for order in ORDERS {
        for (expression, expected) in same.map(|text| (text, text)).into_iter().chain(other) {
            assert_eq!(value(order, DATA, expression), expected, "{order}");
        }
    }
}

#[test]
fn the_shape_of_a_function_chooses_between_two_names() {
    let program = "TRUE a b = a\nFALSE a b = b\nPAIR a b s = s a b\nNIL = FALSE\nCONS = PAIR\n\
        ISNIL l = l (λh t d. FALSE) TRUE\nCOPY l = l (λh t d. CONS h (COPY t)) NIL\n";
    assert_eq!(value("--by-value", program, "COPY (CONS 1 NIL)"), "CONS 1 NIL");
    assert_eq!(value("--by-value", program, "COPY NIL"), "NIL");
    assert_eq!(value("--by-value", program, "ISNIL (CONS 1 NIL)"), "FALSE  -- or 0, false");
}

#[test]
fn a_name_that_means_something_else_at_the_end_is_not_used() {
    let program = "Box x = λf. f x\nboxed = Box 7\nBox = 5\n";
    assert_eq!(value("--by-value", program, "boxed"), "λf. f 7");
}

#[test]
fn numerals_and_lists_of_every_encoding_are_digits_and_brackets() {
    let program = "Zero z s = z\nSucc n z s = s n\nFNIL c n = n\nFCONS h t c n = c h (t c n)\n";
    assert_eq!(value("--by-value", program, "9 Succ Zero"), "9");
    assert_eq!(value("--by-value", program, "FCONS (Succ Zero) (FCONS 2 FNIL)"), "[1, 2]");
}

#[test]
fn digits_and_built_in_names_are_used_only_where_they_mean_the_value() {
    let own = "-- descent: numerals Zero Succ\nZero z s = z\nSucc n z s = s n\n";
    assert_eq!(value("--by-value", own, "(λf x. f (f x), 2, length [1])"), "(02, 2, 01)");
    for term in ["(λa b. a, 1)", "λa b. a"] {
        assert_eq!(value("--by-value", "true = λa b. b\n", term), term);
    }
    assert_eq!(value("--by-value", "x = 1\nf y = x + y\nx = 2\n", "f"), "λy. 1 + y");
    assert_eq!(value("--by-value", "force t = t ()\n", "force id"), "()");
}

#[test]
fn endless_data_shows_its_start() {
    let program = "inf = ssucc inf\nfrom n = cons n (from (n + 1))\n";
    assert_eq!(value("--by-name", program, "inf"), "ssucc (ssucc (ssucc …))");
    assert_eq!(value("--by-name", "ones = cons 1 ones", "ones"), "[1, 1, 1, …]");
    assert!(value("--by-name", program, "from 0").starts_with("[0, 1, 2, 3, "));
}

#[test]
fn a_failed_expectation_shows_a_value_that_reads_back() {
    let program =
        "Zero z s = z\nSucc n z s = s n\nexpect Succ (Succ Zero) is 3\nexpect 5 Succ Zero is 4\nexpect (1, []) is 3\n";
    let report = piped(&["check", "--format", "json", "-"], program).json();
    let found: Vec<&str> = strings(&report["files"][0]["diagnostics"], "message")
        .into_iter()
        .filter_map(|message| message.split(", but it is ").nth(1))
        .collect();
    assert_eq!(found, ["`Succ (Succ Zero)`", "`5 Succ Zero`", "`(1, [])`"]);
}

#[test]
fn a_huge_value_is_wrapped_and_cut_with_a_note() {
    let cut = value("--by-value", "", "60 (λx. (x, x)) 1");
    assert!(cut.ends_with("…\n-- the value is too large to show, so this is only its start"), "{cut}");
    assert!(cut.lines().count() < 25 && cut.lines().all(|line| line.chars().count() <= 102));
    let whole = value("--by-value", "", "1000 (cons 12) []");
    assert!(whole.lines().count() > 20 && whole.matches("12").count() == 1000);
    assert_eq!(piped(&["check", "-"], &format!("expect 1000 (cons 12) [] is {whole}\n")).status, 0);
}

#[test]
fn a_witness_is_written_with_brackets_and_keeps_its_free_variables() {
    let program = "len l = l 0 (λh t. succ (len l))\nloop f = loop f\ncheck (λx. loop x) g\n";
    let report = piped(&["check", "--format", "json", "-"], program).json();
    let witnesses = strings(&report["files"][0]["results"], "witness");
    assert_eq!([witnesses[0], witnesses[2]], ["len [0]", "(λx. loop x) g"]);
}

fn data() -> impl Strategy<Value = String> {
    let leaves = vec![
        "0",
        "1",
        "7",
        "true",
        "false",
        "[]",
        "TRUE",
        "FALSE",
        "ZERO",
        "ONE",
        "(PRED ONE)",
        "(NOT TRUE)",
        "(SUCC ONE)",
        "NIL",
        "Leaf",
        "Red",
        "Blue",
        "id",
        "fst",
        "K",
        "NOT",
        "g",
        "(λx. x)",
        "(λa b. b)",
        "(λs. s g)",
        "(λg. g g)",
    ];
    prop::sample::select(leaves).prop_map(String::from).prop_recursive(4, 24, 3, |inner| {
        (0..11, inner.clone(), inner).prop_map(|(kind, first, second)| match kind {
            0 => format!("[{first}]"),
            1 => format!("[{first}, {second}]"),
            2 => format!("({first}, {second})"),
            3 => format!("(cons {first} {second})"),
            4 => format!("(PAIR {first} {second})"),
            5 => format!("(Node true {first} 3 {second})"),
            6 => format!("(App {first} (Var {second}))"),
            7 => format!("(λn c. c {first} {second})"),
            8 => format!("(λx. x {first})"),
            9 => format!("(K {first})"),
            _ => format!("(g {first} {second})"),
        })
    })
}

#[test]
fn what_is_printed_reads_back_as_an_equal_value() {
    let outcome = TestRunner::new(seeded(6)).run(&prop::collection::vec(data(), 60), |expressions| {
        for order in ORDERS {
            let checks: String = expressions.iter().map(|expression| format!("check {expression}\n")).collect();
            let printed = piped(&["run", order, "-"], &format!("{DATA}{checks}")).stdout;
            prop_assert_eq!(printed.lines().count(), expressions.len());
            let claims =
                expressions.iter().zip(printed.lines()).map(|(term, value)| format!("expect {term} is {value}\n"));
            let report =
                piped(&["check", order, "--format", "json", "-"], &format!("{DATA}{}", String::from_iter(claims)))
                    .json();
            let faults: Vec<_> = each(&report["files"][0]["diagnostics"])
                .filter(|it| it["severity"] != "info" && it["severity"] != "hint")
                .collect();
            prop_assert!(faults.is_empty(), "{order}: {faults:#?}");
        }
        Ok(())
    });
    outcome.unwrap();
}
