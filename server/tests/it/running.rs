//! `run --trace`, and results in the file's own names.

use crate::support::{Ran, descent, folder_with, piped};

fn traced(flags: &[&str], program: &str, expression: &str) -> Ran {
    piped(&[&["run", "--trace"], flags, &["-", expression]].concat(), program)
}

/// The lines, joined by arrows.
fn trace(flags: &[&str], program: &str, expression: &str) -> String {
    traced(flags, program, expression).stdout.lines().collect::<Vec<_>>().join(" → ")
}

#[test]
fn a_trace_follows_the_order_of_evaluation() {
    assert_eq!(trace(&[], "", "K 1 (id 2)"), "K 1 (id 2) → (λ_. 1) (id 2) → (λ_. 1) 2 → 1 → 1");
    let lazy = "K 1 (id 2) → (λ_. 1) (id 2) → 1 → 1";
    assert_eq!(trace(&["--by-name"], "", "K 1 (id 2)"), lazy);
    assert_eq!(trace(&[], "-- descent: by-name", "K 1 (id 2)"), lazy);
    assert_eq!(trace(&["--by-name"], "", "λa. a (id a)"), "λa. a (id a) → λa. a a");
    assert_eq!(trace(&["--normal-order"], "", "λa. a (id a)"), "λa. a (id a) → λa. a a → λa. a a");
    assert_eq!(
        trace(&["--normal-order"], "", "λn. if iszero n then id n else pred 3"),
        "λn. if iszero n then id n else pred 3 → λn. if iszero n then n else pred 3 \
         → λn. if iszero n then n else 2 → λn. if iszero n then n else 2"
    );
}

#[test]
fn a_trace_has_a_line_for_each_kind_of_step() {
    for (expression, expected) in [
        ("succ one", "2"),
        ("id two", "id 2 → 2"),
        ("if iszero 0 then one else two", "if true then one else two → one"),
        ("if K then 1 else 2", "if (λ_. true) false then 1 else 2 → if true then 1 else 2 → 1"),
        ("2 succ 0", "(λx. succ (succ x)) 0 → succ (succ 0) → succ 1 → 2"),
        ("false 1 2", "(λx. x) 2 → 2"),
        ("id (let y = two in succ y)", "id (let y = 2 in succ y) → id (succ 2) → id 3 → 3"),
        (
            "id (let f n = n 1 f in f true)",
            "id ((let f n = n 1 f in f) true) → id (true 1 (let f n = n 1 f in f)) \
             → id ((λx. 1) (let f n = n 1 f in f)) → id 1 → 1",
        ),
        ("9 - two * (one + 2)", "9 - 2 * (one + 2) → 9 - 2 * 3 → 9 - 6 → 3"),
    ] {
        let result = expected.chars().last().filter(char::is_ascii_digit).unwrap_or('1');
        assert_eq!(trace(&[], "one = 1\ntwo = succ one", expression), format!("{expression} → {expected} → {result}"));
    }
}

#[test]
fn a_trace_renames_a_binder_that_would_capture() {
    assert!(trace(&["--normal-order"], "", "λy. (λx y. x y) y").contains(" → λy y1. y y1 → "));
    assert!(trace(&[], "y = λa. a a", "(λx y. x y) y").contains(" → λy1. y y1 → "));
}

#[test]
fn a_trace_ends_where_the_run_is_stuck() {
    for (expression, expected) in [
        ("succ (id id)", "succ (id id) → succ id"),
        (
            "if λa b. id then 1 else 2",
            "if λa b. id then 1 else 2 → if (λb. id) false then 1 else 2 → if id then 1 else 2",
        ),
        ("1 / id 0", "1 / id 0 → 1 / 0"),
    ] {
        let ran = traced(&[], "", expression);
        assert!(ran.status == 1 && ran.stderr.contains("stuck"), "{ran:?}");
        assert_eq!(ran.stdout.lines().collect::<Vec<_>>().join(" → "), expected);
    }
}

#[test]
fn a_trace_that_is_cut_short_says_so() {
    let ran = traced(&[], "", "(λx. x x) (λx. x x)");
    let lines: Vec<&str> = ran.stdout.lines().collect();
    assert_eq!(lines[999..], ["(λx. x x) (λx. x x)", "-- the trace stops after 1,000 lines"]);
    assert!(ran.status == 1 && ran.stderr.contains("never finishes"), "{}", ran.stderr);
    assert!(traced(&[], "", "add 400 1").stdout.ends_with("-- the trace stops after 1,000 lines\n401\n"));
    for (flags, program, expression, said) in [
        (&["--fuel", "3"][..], "", "add 5 5", "fuel"),
        (&[], "a = succ a", "a", "names unfold"),
        (&["--normal-order"], "ones c = c 1 ones", "ones", "names unfold"),
        (&[], "d x = λf. f x x x x", "iszero (K 0 (9 d id))", "too large"),
        (&[], "", "succ Nat", "input set"),
    ] {
        let stdout = traced(flags, program, expression).stdout;
        assert!(stdout.lines().any(|line| line.starts_with("-- the trace stops") && line.contains(said)), "{stdout}");
    }
}

#[test]
fn each_check_is_traced_if_there_is_no_expression() {
    assert_eq!(piped(&["run", "--trace", "-"], "id 1\nsucc 1\ncheck id Nat").stdout, "id 1\n1\n1\nsucc 1\n2\n2\n");
}

const SWITCHES: &str = "\
main = neg On
Off = λx y. y
On = λx y. x
neg b = b Off On
Yes a _ = a
Two f x = f (f x)
next n f x = f (n f x)
Same x = x
spin n = spin n
local n = let m = succ n in spin m
old a b c = c
old = 5
";

#[test]
fn a_function_is_given_the_first_name_that_the_file_has_for_it() {
    for order in ["--by-value", "--by-name", "--normal-order"] {
        for (expression, expected) in [
            ("neg On", "Off  -- or 0, false"),
            ("main", "Off  -- or 0, false"),
            ("neg Off", "On  -- or true"),
            ("Yes", "On  -- or true"),
            ("(On)", "Yes  -- or true"),
            ("Off", "0  -- or false: λx y. y"),
            ("next (next Off)", "Two  -- or 2"),
            ("id id", "Same  -- or 1, up to η"),
            ("id neg", "neg  -- or λb. b (λx y. y) (λx y. x)"),
            ("λa b c. c", "λa b c. c"),
            ("false", "false"),
            ("pred 1", "0"),
        ] {
            assert_eq!(piped(&["run", order, "-", expression], SWITCHES).stdout.trim_end(), expected, "{order}");
        }
    }
    for name in ["spin", "local"] {
        let ran = piped(&["run", "-", &format!("id {name}")], SWITCHES);
        assert!(ran.stdout.starts_with(&format!("{name}  -- or λn. ")), "{ran:?}");
    }
    assert_eq!(piped(&["run", "-"], &format!("{SWITCHES}neg On\n")).stdout, "Off  -- or 0, false\n");
}

#[test]
fn the_names_of_the_file_come_before_imported_ones() {
    let folder = folder_with(&[("lib.lam", SWITCHES), ("a.lam", "import \"lib\"\nNo a b = b")]);
    assert_eq!(descent(folder.path(), &["run", "a.lam", "neg On"], "").stdout, "No  -- or 0, false\n");
    assert_eq!(descent(folder.path(), &["run", "a.lam", "neg Off"], "").stdout, "On  -- or true\n");
}

#[test]
fn a_lazy_run_whose_repeats_lie_far_apart_gets_a_second_try() {
    let program = "idle n = if iszero n then true else idle (pred n)
often n k = if iszero n then true else and (idle k) (often (pred n) k)\n";
    for order in ["--by-name", "--normal-order"] {
        let ran = piped(&["run", order, "--fuel", "20000000", "-", "and (idle 100000) (often 1000 20000)"], program);
        assert_eq!(ran.stdout, "true\n", "{order}: {}", ran.stderr);
    }
}
