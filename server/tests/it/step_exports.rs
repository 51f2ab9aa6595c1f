//! `run --format latex` and `--format elsa`. Descent must accept what it writes for Elsa.

use lambda_descent::{Options, check_with};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;
use serde_json::{Value, json};

use crate::support::client::Client;
use crate::support::{Ran, piped, seeded};

fn exported(format: &str, program: &str, flags: &[&str]) -> Ran {
    piped(&[&["run", "--steps", "--format", format, "-"], flags].concat(), program)
}

/// Only verdicts are the program's own business. `duplicate` is for a definition that the file has already.
fn objections(text: &str, may_repeat: bool) -> Vec<String> {
    let report = check_with(text, &Options::default());
    let refused = ["step", "unfinished", "syntax", "unbound", "unsupported", "internal", "pragma", "elsa"];
    let is_refused = |code: &str| refused.contains(&code) || (code == "duplicate" && !may_repeat);
    report.diagnostics.iter().filter(|it| is_refused(it.code)).map(|it| format!("{it:?}")).collect()
}

/// By itself, and at the end of the program.
fn accepted(program: &str, flags: &[&str]) -> String {
    let ran = exported("elsa", program, flags);
    assert_eq!(ran.status, 0, "{program}\n{ran:?}");
    assert_eq!(objections(&ran.stdout, false), [""; 0], "{program}\n{}", ran.stdout);
    assert_eq!(objections(&format!("{program}\n{}", ran.stdout), true), [""; 0], "{program}\n{}", ran.stdout);
    ran.stdout
}

#[test]
fn elsa_gets_the_definitions_and_a_line_for_each_unfolding_renaming_and_step() {
    let expected = r"let apply = \x y -> x y

eval steps :
  apply y z
  =d> (\x y -> x y) y z
  =a> (\x y1 -> x y1) y z
  =b> (\y1 -> y y1) z
  =b> y z
";
    assert_eq!(accepted("apply x y = x y\nunused = id\napply y z", &[]), expected);
}

#[test]
fn a_reduction_that_stops_short_is_a_conf_and_says_why() {
    for (program, reason) in [
        ("(λx y. id x) K", "-- Call-by-value has no step left.\nconf steps :"),
        ("(λx. x x) (λx. x x)", "goes round for ever.\nconf steps :"),
        ("grow x = grow (λy. x)\ngrow id", "no more steps are shown.\nconf steps :"),
    ] {
        assert!(accepted(program, &[]).contains(reason), "{program}");
    }
    assert!(accepted("(λx y. id x) K", &["--normal-order"]).contains("\neval steps :"));
}

#[test]
fn all_that_has_a_pure_meaning_is_written_for_elsa() {
    for program in [
        "2 (true f g) x",
        "20 id x",
        "map id [1, 2]",
        "fst (false, [])",
        "check (let a = id; b x = a x in b a)",
        "even l = l true (λ_ t. odd t)\nodd l = l false (λ_ t. even t)\neven [1, 2, 3]",
        "Z = λx. x\nfix (λf x. x) Z",
        "zero? n = n (λ_. false) true\n0 = λf x. x\n+ a b = a\nzero? (+ 0 0)",
        "a = id\nb = a\na = K\nb a",
        "eval first :\n  id x\n  =d> id x",
        "F = Z (λf b. b id (λ_. f true) id)\nF false",
        "-- descent: numerals Zero Succ\nZero z s = z\nSucc n z s = s n\n2 a id",
        "-- descent: letters\nT = \\fx.f(fx)\nT T g a",
        "K 1 2\nid id\nK x",
    ] {
        for flags in [&[][..], &["--by-name"], &["--normal-order"]] {
            accepted(program, flags);
        }
    }
}

#[test]
fn what_elsa_lacks_is_named_and_the_other_checks_are_still_written() {
    for (program, cause) in [
        ("succ 1", "it uses the built-in `succ`"),
        ("double n = n + n\ndouble 1", "`double` uses the built-in `+`"),
        ("not true", "`not` uses the built-in `if`"),
        ("check (let go x = go x in go)", "it uses the recursive `let go`"),
        ("force t = t ()\nforce id", "`force` uses the constant `()`"),
        ("id 5000", "a number above 1000"),
    ] {
        let ran = exported("elsa", program, &[]);
        assert!(ran.status == 1 && ran.stdout.is_empty() && ran.stderr.contains(cause), "{ran:?}");
    }
    let ran = exported("elsa", "id x\nsucc 1\nid y", &[]);
    assert_eq!((ran.status, ran.stdout.matches("let id").count(), ran.stdout.matches("eval").count()), (1, 1, 2));
}

/// Names are few, so that they often shadow and capture each other.
fn term(leaves: &'static [&'static str]) -> impl Strategy<Value = String> {
    let binder = || select(&["x", "y", "x1", "a", "id", "_", "n2", "ok?"][..]);
    select(leaves).prop_map(String::from).prop_recursive(4, 14, 2, move |inner| {
        prop_oneof![
            6 => (inner.clone(), inner.clone()).prop_map(|(function, argument)| format!("({function} {argument})")),
            4 => (binder(), inner.clone()).prop_map(|(name, body)| format!("(λ{name}. {body})")),
            1 => (inner.clone(), inner.clone()).prop_map(|(value, body)| format!("(let w = {value} in w {body})")),
            1 => (inner.clone(), inner.clone()).prop_map(|(first, second)| format!("({first}, {second})")),
            1 => inner.prop_map(|element| format!("[{element}]")),
        ]
    })
}

#[test]
fn what_is_written_for_elsa_is_accepted_back() {
    const LEAVES: &[&str] = &["x", "y", "x", "y", "a", "ok?", "id", "K", "S", "Z", "map", "0", "2", "true"];
    let order = select(&["--by-value", "--by-name", "--normal-order"][..]);
    let programs = (term(LEAVES), term(LEAVES), term(LEAVES), term(LEAVES), order);
    let test = |(first, second, function, argument, order)| {
        accepted(&format!("a x y = {first}\nok? = λy x. {second}\ncheck {function} {argument}"), &[order]);
        Ok(())
    };
    TestRunner::new(seeded(150)).run(&programs, test).unwrap();
}

#[test]
fn a_label_of_the_program_is_not_used_again() {
    assert!(accepted("conf steps : (λx. x) a", &[]).contains("eval steps' :"));
}

#[test]
fn latex_has_an_arrow_for_each_kind_of_step_and_keeps_names_as_text() {
    let ran = exported("latex", "%^& x y = x y\n%^& y z\nsucc 1\nid [1]", &[]);
    assert!(ran.status == 0 && ran.stdout.is_ascii() && ran.stdout.ends_with("\\descentend\n"), "{ran:?}");
    for part in [r"$=_\alpha$", r"$\to_\beta$", r"$\to_\delta$", r"$\to_\beta^*$", r"\underline{\vphantom{g}{\char37}"]
    {
        assert!(ran.stdout.contains(part), "{part}\n{}", ran.stdout);
    }
    assert_eq!(ran.stdout.matches(r"\documentclass").count(), 1);
}

#[test]
fn a_format_implies_steps_and_goes_with_no_other_view() {
    let eval = |flags: &[&str]| piped(&[&["eval", "id x"], flags].concat(), "");
    assert_eq!(eval(&["--format", "elsa"]).stdout, eval(&["--steps", "--format", "elsa"]).stdout);
    assert_eq!(eval(&["--format", "text"]).stdout, "x\n");
    for view in ["--calls", "--trace"] {
        let ran = eval(&[view, "--format", "latex"]);
        assert!(ran.status == 2 && ran.stdout.is_empty() && ran.stderr.contains(view), "{ran:?}");
    }
}

#[test]
fn an_editor_gets_an_export_only_on_request_and_of_what_the_reader_has_chosen() {
    let (mut client, uri) = (Client::plain(), "untitled:a");
    let program = "len l = l id (λ_ t. len t)\nlen [K, S]\nspin g x = spin g x\nsucc 1\n";
    client.open(uri, program);
    let mut ask = |line: u32, mut params: Value| {
        (params["textDocument"], params["position"]) = (json!({"uri": uri}), json!({"line": line, "character": 0}));
        client.request("descent/steps", params)
    };
    let whole = ask(1, json!({}));
    assert!(whole.get("export").is_none());
    assert_eq!(ask(1, json!({"format": "calls"}))["export"], format!("{}\n", whole["calls"]["text"].as_str().unwrap()));
    let call = &whole["calls"]["lines"][1]["id"];
    for (line, choice, part) in [
        (1, json!({"format": "elsa", "call": call}), "eval steps :\n  len "),
        (1, json!({"format": "elsa", "strategy": "by-name"}), "-- descent: by-name"),
        (2, json!({"format": "elsa"}), "conf steps :\n  spin "),
    ] {
        let answer = ask(line, choice);
        let export = answer["export"].as_str().unwrap_or_else(|| panic!("{answer}"));
        assert!(export.contains(part) && objections(export, false).is_empty(), "{export}");
    }
    let refused = ask(3, json!({"format": "elsa"}));
    assert!(refused["export"].is_null() && refused["exportError"].as_str().unwrap().contains("`succ`"), "{refused}");
}
