//! The ways to ask for normal order, and what is said and printed there.

use lambda_descent::{Inputs, Options, Order, Verdict, check_with};
use serde_json::{Value, json};

use crate::support::client::Client;
use crate::support::{piped, strings};

const LOOP_UNDER_LAMBDA: &str = "λz. (λx. x x) (λy. y y)";
const LENGTH: &str = "len l = l 0 (λ_ t. succ (len t))";

fn verdict(flags: &[&str], text: &str) -> Value {
    let ran = piped(&[&["check", "--format", "json", "-"], flags].concat(), text);
    ran.json()["files"][0]["results"][0]["verdict"].take()
}

#[test]
fn a_flag_or_a_pragma_asks_for_it() {
    for (flags, pragmas, expected) in [
        (&[][..], "", "terminates"),
        (&["--normal-order"], "", "diverges"),
        (&[], "-- descent: normal-order", "diverges"),
        (&["--by-name"], "-- descent: normal-order", "diverges"),
        (&["--normal-order"], "-- descent: by-name", "terminates"),
        (&[], "-- descent: by-name\n-- descent: normal-order", "terminates"),
        (&[], "-- descent: by-name normal-order would loop", "terminates"),
        (&[], "-- descent: allow normal-order would loop", "terminates"),
        (&["--paper"], "-- descent: normal-order", "unknown"),
    ] {
        assert_eq!(verdict(flags, &format!("{pragmas}\n{LOOP_UNDER_LAMBDA}")), expected, "{flags:?} {pragmas}");
    }
}

#[test]
fn the_papers_table_claims_no_normal_form() {
    let ran = piped(&["explain", "--paper", "-"], &format!("-- descent: normal-order\n{LOOP_UNDER_LAMBDA}"));
    assert!(ran.stdout.ends_with("Termination: Unknown\n") && ran.stderr.contains("not normal order"), "{ran:?}");
}

#[test]
fn flags_that_contradict_it_are_refused() {
    for (command, flag) in [("check", "--by-name"), ("check", "--paper"), ("explain", "--paper"), ("run", "--by-name")]
    {
        let ran = piped(&[command, "--normal-order", flag, "-"], "1");
        assert!(ran.status == 2 && ran.stderr.contains(&format!("cannot be used with '{flag}'")), "{ran:?}");
    }
}

#[test]
fn a_loop_that_any_causes_is_an_error_only_if_any_is_asked_for() {
    assert_ne!(verdict(&["--normal-order"], LENGTH), "diverges");
    assert_eq!(verdict(&["--normal-order", "--inputs", "any"], LENGTH), "diverges");
    assert_eq!(piped(&["check", "--inputs", "some", "-"], "1").status, 2);
}

#[test]
fn the_library_takes_options() {
    let verdict = |text: &str, options: Options| check_with(text, &options).results[0].verdict;
    let normal = Options::default().with_order(Order::Normal);
    assert_eq!(verdict(LOOP_UNDER_LAMBDA, Options::default()), Verdict::Terminates);
    assert_eq!(verdict(LOOP_UNDER_LAMBDA, normal), Verdict::Diverges);
    assert_eq!(verdict(LENGTH, normal.with_inputs(Inputs::Any)), Verdict::Diverges);
    assert_eq!(verdict("λs. 3 10 s s", normal), Verdict::Terminates);
    assert_eq!(verdict("λs. 3 10 s s", normal.with_budget(0.001)), Verdict::Unknown);
    for unusable in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(normal.with_budget(unusable), normal);
    }
}

#[test]
fn sentences_speak_of_normal_forms() {
    for (text, headline) in [
        ("check S K K", "`S K K` terminates in normal order: evaluation shows that it has a normal form."),
        (
            "ones = cons 1 ones\ncheck ones",
            "`ones` diverges in normal order: `ones` has no normal form, because a call gives a term with the same call inside.",
        ),
    ] {
        assert_eq!(piped(&["explain", "--normal-order", "-"], text).stdout.lines().next(), Some(headline));
    }
}

#[test]
fn run_prints_the_normal_form() {
    let run = |expression: &str| piped(&["run", "--normal-order", "-", expression], "c/;\nones = cons 1 ones");
    for (expression, value) in [
        ("Y (λf n. if iszero n then 1 else mul n (f (pred n))) 4", "24"),
        ("(λm n. n m) (λs z. s (s z)) (λs z. s (s (s z)))", "8"),
        ("map succ (cons 1 (cons 2 nil))", "[2, 3]"),
        ("λx. K x ones x", "λx. x x"),
        ("λn. if iszero (I n) then succ (I n) else add 1 1", "λn. if iszero n then succ n else 2"),
        ("I succ", "succ"),
        ("c (I c) (λx. I x x)", "c c (λx. x x)"),
        ("λx. x (mul 100 100) x", "λx. x 10000 x"),
    ] {
        let ran = run(expression);
        assert_eq!((ran.status, ran.stdout.trim_end()), (0, value), "{expression}: {}", ran.stderr);
    }
    for (expression, cause) in
        [("ones", "no normal form"), (LOOP_UNDER_LAMBDA, "never finishes"), ("λx. x (succ true)", "stuck")]
    {
        let ran = run(expression);
        assert!(ran.status == 1 && ran.stderr.contains(cause), "{ran:?}");
    }
    let huge = run("64 (λt. c t t) c");
    assert!(huge.status == 0 && huge.stdout.contains('…') && huge.stdout.len() < 1 << 20, "{}", huge.stderr);
}

#[test]
fn a_long_normal_form_outlives_the_reclaiming_of_memory() {
    let ran = piped(&["run", "--normal-order", "-", "λs z. 1000 (300 s) z"], "");
    assert_eq!(ran.stdout, "300000\n", "{}", ran.stderr);
}

#[test]
fn the_editor_sets_it_and_is_told() {
    let uri = "untitled:a";
    let mut client = Client::start(json!({
        "capabilities": {},
        "initializationOptions": {"explorer": true, "strategy": "normal-order", "inputs": "any"},
    }));
    client.open(uri, LENGTH);
    assert_eq!(strings(&client.diagnostics(uri), "code"), ["diverges"]);
    let status = client.take(|message| message["method"] == "descent/status");
    assert_eq!([&status["params"]["strategy"], &status["params"]["byName"]], [&json!("normal-order"), &json!(false)]);
    client.notify("workspace/didChangeConfiguration", json!({"settings": {"descent": {"inputs": "inferred"}}}));
    assert!(!strings(&client.diagnostics(uri), "code").contains(&"diverges"));
}

#[test]
fn a_definition_has_the_last_word_on_a_check_that_only_names_it() {
    let copy = "Y (λr l. l nil (λh t. cons h (r t)))";
    for (text, expected) in [
        (format!("let copy = {copy} in copy"), &["hint"][..]),
        (format!("let two = 2; copy = {copy}; same = copy in same"), &["hint"]),
        (format!("copy = {copy}\ncheck copy"), &["hint"]),
        ("let each f l = l nil (λh t. cons (f h) (each f t)) in each succ".into(), &["hint"]),
        ("let len = Y (λr l. l 0 (λh t. succ (r l))) in len".into(), &["error", "hint"]),
        ("let ones = cons 1 ones in ones".into(), &["error"]),
        (format!("first k l = k\ncheck first ({copy})"), &["error"]),
    ] {
        let report = piped(&["check", "--normal-order", "--format", "json", "-"], &text).json();
        assert_eq!(strings(&report["files"][0]["diagnostics"], "severity"), expected, "{text}");
    }
}
