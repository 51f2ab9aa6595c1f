//! Elsa's files as a whole: what is read, what is refused, and the result of each reduction.

use lambda_descent::{Options, Report, Severity, check_with};
use serde_json::json;

use crate::support::client::Client;
use crate::support::piped;

const USUAL: &str = "let id = \\x -> x\nlet k = \\x y -> x\nlet zero = \\f x -> x\n";
const OMEGA: &str = "((\\x -> x x) (\\x -> x x))";

fn checked(text: &str) -> Report {
    check_with(&format!("{USUAL}{text}"), &Options::default().with_budget(0.05))
}

fn reductions(report: &Report) -> Vec<String> {
    report
        .results
        .iter()
        .filter_map(|result| Some(format!("{} {}", result.label.as_ref()?, result.reduction?)))
        .collect()
}

/// The code and the message of each error and warning.
fn faults(report: &Report) -> Vec<String> {
    let faults = report.diagnostics.iter().filter(|found| found.severity <= Severity::Warning);
    faults.map(|found| format!("{}: {}", found.code, found.message)).collect()
}

#[track_caller]
fn assert_one_fault(text: &str, start: &str) {
    let faults = faults(&checked(text));
    assert!(faults.len() == 1 && faults[0].starts_with(start), "{text}\n{faults:#?}");
}

#[track_caller]
fn assert_clean(text: &str, expected: &[&str]) {
    let report = checked(text);
    assert_eq!(faults(&report), [""; 0], "{text}");
    assert_eq!(reductions(&report), expected, "{text}");
}

#[test]
fn a_wrong_sign_is_an_error_that_lists_the_right_ones() {
    for sign in "=> ~> *> b> ==> -b> =x> =b:x> =B> =β> =beta> -> → ⇒ ⟶ = =b <a= <d= <b:s= <~= <- =~ ->>".split(' ')
    {
        let message = format!("syntax: `{sign}` is not the sign of a step. The signs are `=a>`, `=b>`");
        for text in [
            format!("eval t :\n  id zero\n  {sign} zero"),
            format!("eval t : id zero {sign} zero"),
            format!("eval t :\n  id zero\n  =d> id zero\n  {sign} zero\n  =d> zero"),
            format!("eval t :\n(id zero)\n{sign} zero\n=d> zero"),
        ] {
            assert_one_fault(&text, &message);
            assert_eq!(reductions(&checked(&text)), ["t undecided"], "{text}");
        }
    }
}

#[test]
fn a_symbol_that_is_no_sign_keeps_its_meaning() {
    assert_clean("eval t : (\\x -> x < a) + =b> + < a", &["t holds"]);
    assert_clean("eval t : (x -> x) (a => b) =b> (a => b)", &["t holds"]);
    assert_clean("eval t : id\n  ~> =d> id ~> =*> ~>\n~> x = x\n~> id", &["t holds"]);
    assert_clean("eval t : a\n<*= x y = x\n<*= 1 2\n<b= b", &["t holds"]);
}

#[test]
fn a_backward_step_may_stand_anywhere() {
    for (steps, result) in [
        ("a\n<b= (\\x -> x) a", "t holds"),
        ("a\n<b= (\\x -> x) b", "t fails"),
        ("a <b= (\\x -> x) a\n<n*= id (id a)\n<*= k (id (id a)) b", "t holds"),
        ("(a\nb)\n<p= id (a b)\n<n= b", "t fails"),
    ] {
        assert_eq!(reductions(&checked(&format!("conf t :\n{steps}"))), [result], "{steps}");
    }
}

#[test]
fn a_numeral_that_is_too_large_is_an_error_in_a_step_too() {
    assert_one_fault("eval t : id a =b> 99999999999999999999999", "limit: this numeral is larger");
}

#[test]
fn a_step_in_a_given_order_writes_out_every_definition() {
    for (step, result) in [
        ("id zero =n> zero", "t holds"),
        ("id zero =p> zero", "t holds"),
        ("zero <n= id zero", "t holds"),
        ("k a ((\\x -> x) b) =n> k a b", "t fails"),
        ("(\\x -> again x) a =n> again a", "t holds"),
        ("again ((\\x -> x) b) =n> again b", "t undecided"),
        ("again ((\\x -> x) b) =n*> again b", "t undecided"),
    ] {
        assert_eq!(reductions(&checked(&format!("again x = again x\nconf t : {step}"))), [result], "{step}");
    }
}

#[test]
fn a_let_that_elsa_refuses_is_a_warning_in_a_file_with_a_reduction() {
    for (definitions, cause) in [
        ("let f = \\x -> fst x", "`fst` comes from Descent's prelude"),
        ("let f = \\x -> x (\\y -> f y)", "`f` uses itself"),
        ("let f = \\x -> g x\nlet g = id", "`g` is only defined further down"),
        ("let f = \\x -> x 2", "`2` is a numeral"),
        ("let f = \\x -> true", "`true` is built into Descent"),
    ] {
        assert_one_fault(&format!("{definitions}\neval t : a"), &format!("elsa: Elsa would refuse `f`: {cause}"));
        assert_clean(&format!("-- descent: allow\n{definitions}\neval t : a"), &["t holds"]);
        assert_clean(definitions, &[]);
    }
    assert_clean("eval t : later a =*> a\nlet later = id\nf x = fst x", &["t holds"]);
}

#[test]
fn two_reductions_cannot_have_one_name() {
    assert_one_fault("eval t : a\nconf u : a\nconf t : b", "duplicate: the reduction on line 4 is also named `t`");
    assert_clean("eval id : id", &["id holds"]);
}

#[test]
fn a_loop_is_no_error_where_only_the_steps_count() {
    assert_clean(
        &format!("eval t : k a {OMEGA} =*> a\nconf u : {OMEGA} =b> {OMEGA}\nconf v : {OMEGA}"),
        &["t holds", "u holds", "v holds"],
    );
    let loops =
        format!("let omega = {OMEGA}\nlet Y = \\f -> (\\x -> f (x x)) (\\x -> f (x x))\nlet F = Y (\\f x -> x)\n");
    assert_clean(&format!("{loops}eval t : F a =~> a"), &["t holds"]);
    for run in ["check omega", "eval u : omega", "w = omega"] {
        assert_one_fault(&format!("{loops}eval t : F a =~> a\n{run}"), "diverges");
    }
}

#[test]
fn an_eval_with_no_steps_must_be_a_normal_form_too() {
    let codes = |text: &str| checked(text).diagnostics.iter().map(|found| found.code).collect::<Vec<_>>();
    assert_eq!((codes("eval t : id zero"), codes("eval t : zero")), (vec!["unfinished"], vec![]));
}

#[test]
fn layout_and_our_keywords_mean_nothing_to_elsa() {
    for text in [
        "  let a = id\n    let b = a\n  eval t : b =d> id\n      conf u : a =d> id",
        "let a = id let b = (a) eval t : b =d> id conf u : a =d> id let c = b",
        "eval t : id\n  =d> id\n  let a = id\n  eval u : a\n  <b= (\\x -> x) a =b> a",
        "let in = \\x -> x\neval t : in a =*> a\neval u : \\in -> in =d> in",
        "let lambda = \\lambda -> lambda\neval t : lambda in =*> in\neval u : lambda =d> id",
        "let ite = \\if then else -> if then else\neval t : ite k a b =*> a\neval u : a",
    ] {
        assert_clean(text, &["t holds", "u holds"]);
    }
    assert_clean("eval in : a\neval lambda : a", &["in holds", "lambda holds"]);
    assert_clean("f = lambda x. let y = x in y\neval t : f a =*> a", &["t holds"]);
    assert_one_fault("let in = id", "syntax: `in` is a reserved word");
}

#[test]
fn a_lambda_that_takes_in_its_arguments_is_said_to_need_brackets() {
    let start = "let NEXT = \\k s z -> s (k s z)\nconf t :";
    for (step, meant) in [
        ("NEXT zero =d> \\k s z -> s (k s z) zero", "(λk s z. s (k s z)) zero"),
        ("\\y -> k y id =d> \\y -> \\a b -> a y id", "λy. (λa b. a) y id"),
        ("\\x -> x zero =b> zero", "(λx. x) zero"),
    ] {
        let faults = faults(&checked(&format!("{start} {step}")));
        assert!(faults[0].contains(&format!("the λ needs brackets, as in `{meant}")), "{faults:?}");
    }
    for step in ["id zero =d> \\x -> x id", "\\x y -> f x =e> \\y -> f"] {
        assert!(!faults(&checked(&format!("conf t : {step}")))[0].contains("brackets"), "{step}");
    }
}

#[test]
fn a_reduction_shows_its_own_result() {
    let text = format!("{USUAL}eval right : id a =*> a\nconf wrong : id a =b> a\neval early : id a =d> id a\n");
    let table = piped(&["check", "-"], &text).stdout;
    let rows: Vec<String> = table.lines().map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    for row in [
        "4 eval right holds",
        "5 eval wrong fails",
        "6 eval early holds it stops before the normal form",
        "Checked 1 file: 3 terminates; 2 of 3 reductions right; 1 error, 0 warnings.",
    ] {
        assert!(rows.iter().any(|found| found == row), "{row}\n{table}");
    }
    let json = piped(&["check", "--format", "json", "-"], &text).stdout;
    assert!(
        json.contains(r#""question":"id a","verdict":"terminates","#)
            && json.contains(r#""label":"wrong","reduction":"fails""#)
    );
    let explained = piped(&["explain", "-"], &format!("{USUAL}conf wrong : id a =b> a")).stdout;
    assert!(explained.starts_with("A step is false. The reduction `wrong` fails."), "{explained}");

    let (mut client, uri) = (Client::plain(), "untitled:a");
    client.open(uri, &text);
    client.verdicts(uri);
    let why =
        client.request("descent/loops", json!({"textDocument": {"uri": uri}, "position": {"line": 4, "character": 0}}));
    assert_eq!([&why["reduction"], &why["headline"]], ["fails", "A step is false. The reduction `wrong` fails."]);
}
