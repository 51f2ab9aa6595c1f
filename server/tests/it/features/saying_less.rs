//! What a student is spared, and what stands in its place.

use serde_json::{Value, json};

use super::{Editor, URI, in_each_encoding, with};
use crate::support::client::range;
use crate::support::{each, piped, strings};

const PRED: &str = "PRED = λn f x. n (λg h. h (g f)) (λu. x) (λu. u)";

fn hover(editor: &mut Editor) -> String {
    editor.ask("hover", Value::Null)["contents"]["value"].as_str().unwrap().to_owned()
}

fn hints(editor: &mut Editor) -> Value {
    editor.ask("inlayHint", json!({"range": range((0, 0), (99, 0))}))
}

fn checked(program: &str) -> String {
    piped(&["check", "-"], program).stdout
}

/// With each run of spaces and line breaks as one space.
fn unwrapped(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn only_a_loop_earns_a_tick() {
    let retry = "Positive ::= succ Nat\nretry n = if iszero n then retry n else pred n\ncheck retry Positive";
    let tied = "Positive ::= succ Nat\nretry = Z (λf n. if iszero n then f n else pred n)\ncheck retry Positive";
    for (program, labels) in [
        (PRED, &[][..]),
        ("SUCC = λn f x. n f x\nOR = λp q. p p q\nfive = 5", &[]),
        ("SUCC = λn f x. n f x\ncheck SUCC Church", &["✓ terminates"]),
        ("two = succ 1", &["= 2"]),
        ("f n = let go k = if iszero k then 0 else go (pred k) in go n", &["✓ terminates"]),
        (retry, &["✓ terminates on Positive", "✓ terminates"]),
        (tied, &["✓ terminates on Positive", "✓ terminates"]),
        ("half n = if n == 0 then 1 + true else 2", &["! stuck on some inputs"]),
    ] {
        with(program, |editor| assert_eq!(strings(&hints(editor), "label"), labels, "{program}"));
    }
}

#[test]
fn a_hint_with_the_whole_value_takes_the_place_of_run() {
    let program = "succ 1\nexpect succ 1 is 2\nmul 200 200\nid [100, 101, 102, 103, 104, 105, 106, 107, 108]";
    for (options, lines) in [(Value::Null, &[2, 3][..]), (json!({"inlayHints": false}), &[0, 1, 2, 3])] {
        in_each_encoding(program, options, |editor| {
            let lenses = editor.ask("codeLens", Value::Null);
            let runs = each(&lenses).filter(|lens| lens["command"]["title"] == "Run");
            assert_eq!(runs.map(|lens| lens["range"]["start"]["line"].as_u64().unwrap()).collect::<Vec<_>>(), lines);
        });
    }
}

#[test]
fn a_function_with_no_loop_shows_its_definition_and_no_more() {
    for fixture in [format!("‸{PRED}"), format!("{PRED}\n‸PRED 1")] {
        with(&fixture, |editor| {
            assert_eq!(hover(editor), format!("```lambda\n{PRED}\n```\n\n`PRED` has no recursion."))
        });
    }
    with("‸f = Z (λf n. if iszero n then 0 else f (pred n))", |editor| {
        assert!(!hover(editor).contains("no recursion"))
    });
}

#[test]
fn every_defined_name_shows_its_definition() {
    for (fixture, code) in [
        (
            "f n = -- why\n  if iszero n then 0\n  else f (pred n)\n‸f 1",
            "f n =\n  if iszero n then 0\n  else f (pred n)",
        ),
        ("f n = ‸f n", "f n = f n"),
        ("‸f = (λx. x x) (λx. x x)", "f = (λx. x x) (λx. x x)"),
        ("x = let double n = (n + n) in ‸double 2", "double n = (n + n)"),
        ("x = ‸length", "length l = l 0 (λ_ t. succ (length t))"),
        ("‸A ::= 0 | succ A", "A ::= 0 | succ A"),
    ] {
        with(fixture, |editor| {
            let text = hover(editor);
            assert!(text.contains(&format!("```lambda\n{code}\n```")), "{text}");
        });
    }
    with(&format!("‸f x = {}", "x (succ 1) ".repeat(500)), |editor| {
        let text = hover(editor);
        let code: Vec<&str> = text.split("```").nth(1).unwrap().lines().skip(1).collect();
        assert!(code.len() == 12 && code[11].ends_with('…') && code.iter().all(|line| line.len() < 90), "{text}");
    });
}

#[test]
fn a_case_that_stops_it_is_asked_for_only_where_there_is_none() {
    let church = "TRUE = λt f. t\nFALSE = λt f. f\nIF = λb t e. b t e\nISZERO = λn. n (λx. FALSE) TRUE\n\
        MULT = λm n f. m (n f)\nADD = λm n f x. m f (n f x)\n-- descent: normal-order\n";
    for (program, is_missing) in [
        ("f n = n * f (n - 1)".into(), true),
        ("f n = mul (f (pred n)) n".into(), true),
        ("f n = if iszero n then f 1 else f (pred n)".into(), true),
        ("len l = succ (len (tail l))".into(), true),
        (format!("{church}F = Y (λf n. MULT (f n) n)"), true),
        ("f n = if iszero n then 0 else f n".into(), false),
        ("len l = l 0 (λh t. succ (len l))".into(), false),
        (format!("{church}F = Y (λf n. IF (ISZERO n) n (f n))"), false),
        (format!("{church}F = Y (λf n. ISZERO n n (f n))"), false),
    ] {
        let text = unwrapped(&checked(&program));
        assert_eq!(
            [text.contains("a case that stops it"), text.contains("base case")],
            [is_missing, !is_missing],
            "{text}"
        );
    }
}

#[test]
fn check_lines_are_mentioned_once() {
    let text = unwrapped(&checked("a l = l 0 (λh t. succ (a l))\nb l = l 0 (λh t. succ (b l))"));
    assert_eq!([text.matches("Inferred inputs").count(), text.matches("can name others").count()], [2, 1], "{text}");
}

#[test]
fn hiding_a_proved_loop_is_the_last_fix_and_says_so() {
    with("f n = if iszero n then 0 else ‸f n", |editor| {
        let actions = editor.ask("codeAction", json!({"context": {"diagnostics": []}}));
        assert_eq!(strings(&actions, "title"), ["See it go wrong", "Only hide this error, with `-- descent: allow`"]);
    });
}

#[test]
fn a_list_of_one_is_noted_only_where_it_may_be_a_slip() {
    for (program, is_noted) in [
        ("f n = if iszero n then [] else [succ n]", false),
        ("length [succ 1]", false),
        ("f x = cons x [succ x]", false),
        ("sum l = l 0 (λh t. h + sum t)\nsum [succ 1]", false),
        ("SUCC = λn f x. f [n f x]", true),
        ("xs = [1, 2]\n[λx. x] 1", true),
        ("xs = [1, 2]\nsucc [succ 1]", true),
    ] {
        assert_eq!(checked(program).contains("list of one element"), is_noted, "{program}");
    }
}

#[test]
fn what_ends_in_an_error_is_called_stuck() {
    let program = "1 + true\nbad n = n + true\nx = 1 / 0";
    let text = unwrapped(&checked(program));
    assert!(text.contains("check 1 + true stuck") && text.contains(": 3 stuck;"), "{text}");
    let report = piped(&["check", "--format", "json", "-"], program).json();
    assert_eq!(strings(&report["files"][0]["results"], "verdict"), ["terminates"; 3]);
    with(program, |editor| {
        for line in 0..3 {
            let item = json!({"textDocument": {"uri": URI}, "position": {"line": line, "character": 0}});
            let loops = editor.client.request("descent/loops", item);
            assert!(loops["isStuck"] == true && loops["headline"].as_str().unwrap().contains("is stuck"), "{loops}");
        }
    });
}

#[test]
fn terms_that_differ_in_a_constant_are_not_two_encodings() {
    for (program, said) in [("expect K a b is K b a", "it is `a`\n"), ("expect [a] is [b]", "it is `[a]`\n")] {
        assert!(checked(program).contains(said), "{}", checked(program));
    }
}

#[test]
fn the_table_invents_no_argument_and_lines_are_short() {
    let text = unwrapped(&checked(
        "example = cons 1 nil\nwrap x = pair x x\ndown = Z (λf n. if iszero n then 0 else f (pred n))",
    ));
    for row in ["1 example terminates", "2 wrap x terminates", "3 down n terminates"] {
        assert!(text.contains(row), "{text}");
    }
    let program = "Tip weight symbol t f = t weight symbol\nFork weight left right t f = f weight left right\n\
        zip a b c = a (λw s. b (λw s. c (λw s. 0) (λw l r. zip a b l)) (λw l r. zip a l c)) (λw l r. zip l b c)\n\
        far n = if n == 1 then 0 else if n % 2 == 0 then far (n / 2) else far (3 * n + 1)\n\
        a_rather_long_name_for_a_user_of_it with several more parameters = succ (far with)";
    let text = checked(program);
    assert!(text.contains("zip {Tip | Fork} {Tip | Fork} {Tip | Fork} "), "{text}");
    assert!(text.lines().filter(|line| !line.contains('|')).all(|line| line.chars().count() <= 110), "{text}");
}

#[test]
fn the_explorers_picture_is_exported_on_request() {
    with("f n = if iszero n then 0 else f (pred n)", |editor| {
        for (format, start) in [(json!("svg"), "<svg"), (json!("tikz"), "% Needs"), (Value::Null, "")] {
            let item = json!({"textDocument": {"uri": URI}, "position": {"line": 0, "character": 0}, "format": format});
            let loops = editor.client.request("descent/loops", item);
            assert_eq!(loops["export"].as_str().map(|text| &text[..start.len()]), format.as_str().map(|_| start));
        }
    });
}
