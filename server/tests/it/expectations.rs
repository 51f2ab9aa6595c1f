//! `expect` items. `test-fixtures/language/expectations.lam` has what holds and what fails.

use lambda_descent::{Options, Order, Report, Strategy, check, check_with, format};
use serde_json::json;

use crate::support::{descent, each, folder_with, piped};

const FAC: &str = "fac n = if n <= 1 then 1 else n * fac (n - 1)\n";

fn messages(report: &Report) -> Vec<&str> {
    report.diagnostics.iter().map(|diagnostic| diagnostic.message.as_str()).collect()
}

fn standings(report: &Report) -> Vec<&str> {
    report.results.iter().filter_map(|result| result.expectation).collect()
}

#[test]
fn a_failure_shows_what_was_found() {
    for (line, message) in [
        ("expect fac 4 is 25", "`fac 4` should be `25`, but it is `24`"),
        ("expect map succ [1] is []", "`map succ [1]` should be `[]`, but it is `[2]`"),
        ("expect K (pair a) 1 is b", "`K (pair a) 1` should be `b`, but it is `λb f. f a b`"),
        ("expect fac 3 diverges", "`fac 3` should diverge, but it terminates, with the value `6`"),
        ("expect Y id terminates", "`Y id` should terminate, but it diverges under call-by-value"),
        ("expect 1 / 0 is 0", "`1 / 0` should be `0`, but it is stuck: it divides by 0"),
        (
            "expect ssucc szero is λf x. f x",
            "`ssucc szero` should be `λf x. f x`, but it is `1` in another encoding: \
             `λ_ s. s (λz _. z)`, and not `λf x. f x`",
        ),
    ] {
        let report = check(&format!("{FAC}{line}"), Strategy::ByValue);
        assert_eq!((messages(&report)[0], standings(&report)), (message, vec!["fails"]));
    }
}

#[test]
fn running_out_of_steps_decides_nothing() {
    let text = "collatz n = if n == 1 then 0 else 1 + collatz (if n % 2 == 0 then n / 2 else 3 * n + 1)\n\
                expect collatz 27 is 111\nexpect collatz 27 is 112\nexpect collatz 27 terminates\n\
                expect collatz 27 diverges\nexpect collatz (succ Nat) terminates";
    let with_budget = |factor: f64| check_with(text, &Options::default().with_budget(factor));
    assert_eq!(standings(&with_budget(1.0)), ["holds", "fails", "holds", "fails", "undecided"]);
    let report = check_with(&text.replace("27", "(mul 90 90)"), &Options::default().with_budget(0.001));
    assert_eq!(standings(&report), ["undecided"; 5]);
    let undecided = report.diagnostics.iter().filter(|diagnostic| diagnostic.code == "expectation");
    assert_eq!(undecided.filter(|diagnostic| diagnostic.message.contains("cannot be decided")).count(), 5);
}

#[test]
fn the_order_of_the_file_decides_whether_there_is_a_value() {
    let text = "expect K 1 (Y id) is 1\nexpect λx. Y id terminates\nexpect (λx. Y id) diverges";
    for (order, expected) in [
        (Order::ByValue, ["fails", "holds", "fails"]),
        (Order::ByName, ["holds", "holds", "fails"]),
        (Order::Normal, ["holds", "fails", "holds"]),
    ] {
        assert_eq!(standings(&check_with(text, &Options::default().with_order(order))), expected, "{order:?}");
    }
}

#[test]
fn large_values_are_compared_to_their_end() {
    let text = "fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)\n\
                upto n = if n == 0 then [] else cons n (upto (n - 1))\n\
                expect fib 60 is 1548008755920\n\
                expect λf. 300 (400 f) is 120000\nexpect λf. 300 (400 f) is 120001\n\
                expect upto 3000 is upto 3000\nexpect append (upto 3000) [1] is append (upto 3000) [2]";
    assert_eq!(standings(&check(text, Strategy::ByValue)), ["holds", "holds", "fails", "holds", "fails"]);
}

#[test]
fn the_words_stay_names_where_they_are_defined() {
    let library = "expect a b c = a\nis = 1\n";
    let folder = folder_with(&[("library.lam", library), ("words.lam", "terminates = 7\n")]);
    for text in [
        format!("{library}expect 5 is 2"),
        format!("expect 5 is 2\n{library}"),
        "import \"library\"\nexpect 5 is 2".into(),
        "import \"words\"\nexpect a b = a\nexpect 5 terminates".into(),
        "expect is terminates = is\nexpect 5 2".into(),
        "(λexpect is diverges. expect is diverges) K 5 2".into(),
    ] {
        let ran = descent(folder.path(), &["run", "-"], &text);
        assert_eq!((ran.stdout.as_str(), ran.stderr.as_str()), ("5\n", ""), "{text}");
    }
    let report = check("is a = a\nexpect is 1 terminates\nexpect 1 is 1", Strategy::ByValue);
    assert_eq!((standings(&report), report.diagnostics[0].code), (vec!["holds"], "unbound"));
}

#[test]
fn the_value_is_read_as_the_rest_of_the_file_is() {
    for text in [
        "-- descent: numerals szero ssucc\nexpect spred 3 is 2\nexpect ssucc szero is 1",
        "expect K is λxy.x\nexpect λfx.fx is 1",
        "one = 1;\nexpect one\nis 1;\nexpect one terminates;",
        "expect let a = 1 in a is let f n = if n = 0 then 1 else f (n - 1) in f 3\nexpect x -> x is y -> y",
    ] {
        assert_eq!(standings(&check(text, Strategy::ByValue)), ["holds"; 2], "{text}");
    }
}

#[test]
fn an_error_in_what_it_uses_does_not_let_it_pass() {
    let folder = folder_with(&[("library.lam", "one = oops\n")]);
    let report =
        descent(folder.path(), &["check", "--format", "json", "-"], "import \"library\"\nexpect 1 is one").json();
    let file = &report["files"][0];
    assert_eq!(
        json!([file["results"][0]["expectation"], file["diagnostics"][0]["code"]]),
        json!(["undecided", "expectation"])
    );
}

#[test]
fn the_commands_know_expectations_and_steps() {
    let text = "expect   succ 1\nis 2\n".replace('\n', "\n ") + "\nexpect 1 is 3\neval t: a\n=b> a\nY id diverges\n";
    let text = text.replace("\nY id", "\nexpect Y id");
    assert_eq!(format(&text), "expect succ 1\n  is 2\n\nexpect 1 is 3\neval t : a\n  =b> a\nexpect Y id diverges\n");
    let sarif = piped(&["check", "--format", "sarif", "-"], &text).json();
    let rules: Vec<_> =
        each(&sarif["runs"][0]["results"]).map(|result| json!([result["ruleId"], result["level"]])).collect();
    assert_eq!(rules, [json!(["expectation", "error"]), json!(["step", "error"])]);
    let ran = piped(&["run", "-"], &text);
    assert_eq!((ran.status, ran.stdout.as_str()), (0, "a\n"));
}

#[test]
fn data_is_compared_from_the_value_that_the_run_found() {
    let text = "fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)\n\
                expect [fib 40] is [102334155]\nexpect [fib 40] is [102334156]";
    let report = check_with(text, &Options::default().with_budget(0.1));
    assert_eq!(standings(&report)[0], "holds");
    assert_ne!(standings(&report)[1], "holds");
}
