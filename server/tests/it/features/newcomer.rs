//! What a newcomer reads in the first minutes.

use serde_json::{Value, json};

use super::hover::picture;
use super::{Editor, URI, in_each_encoding, with};
use crate::support::client::Client;
use crate::support::{each, piped, strings};

const FACT: &str = "-- The factorial.\n‸fact n = if iszero n then 1 else mul n (fact (pred n))";
const DOUBT: &str =
    "f i n = if eq n (mul i i) then 0 else if leq n i then f (succ n) i else ‸f (succ (mul 3 i)) (sub n i)";

fn hover(editor: &mut Editor) -> String {
    editor.ask("hover", Value::Null)["contents"]["value"].as_str().unwrap().to_owned()
}

fn diagnostics(program: &str) -> Value {
    let abilities = json!({"textDocument": {"publishDiagnostics": {"relatedInformation": true}}});
    let mut client = Client::start(json!({"capabilities": abilities}));
    client.open(URI, program);
    client.diagnostics(URI)
}

fn loops(editor: &mut Editor) -> Value {
    let position = editor.position(editor.cursor);
    editor.client.request("descent/loops", json!({"textDocument": {"uri": URI}, "position": position}))
}

fn fixes(editor: &mut Editor) -> Value {
    editor.ask("codeAction", json!({"context": {"diagnostics": []}}))
}

#[test]
fn under_a_diagnostic_the_hover_repeats_nothing() {
    let program = "down n = if iszero n then 0 else down n";
    let message =
        "`down 1` never finishes: this call repeats with `n` unchanged. Make every call come closer to a base case.";
    assert_eq!(strings(&diagnostics(program), "message"), [message]);
    let picture = "```text\ndown n, line 1\n  n = 1 ──=── n = 1\n```\n\nIt goes round: `down 1` → `down 1`.";
    let picture = format!("{picture}\n\n```lambda\n{program}\n```");
    with(&program.replace("else down", "else ‸down"), |editor| assert_eq!(hover(editor), picture));
    with(&format!("‸{program}"), |editor| assert!(hover(editor).contains("closer to a base case")));
    with(&program.replace("else down n", "else down ‸n"), |editor| assert!(hover(editor).contains("is a variable")));
}

#[test]
fn a_witness_has_a_link_only_for_a_client_that_can_follow_it() {
    in_each_encoding("f n = ‸f n", json!({"stepper": true}), |editor| {
        assert!(hover(editor).contains("[See it go wrong](command:descent.showSteps?%5B%7B"));
    });
    with("f n = ‸f n", |editor| assert!(!hover(editor).contains("command:")));
}

#[test]
fn an_argument_that_may_be_anything_has_its_parameters_name() {
    let program = "Y = λf. (λx. f (x x)) (λx. f (x x))\nSUCC = λn f x. f (n f x)\nKK _ x = K\nspin a b = spin a b\n\
        last = Z (λself m n. if iszero m then n else self (pred m) n)\n";
    let text = piped(&["check", "-"], program).stdout;
    for expected in [
        "`Y f` never finishes, for any `f`",
        "`spin a b` never finishes, for any `a` and `b`",
        " SUCC n f x ",
        " last m n ",
        " KK _ x  ",
    ] {
        assert!(text.contains(expected), "{expected}\n{text}");
    }
    assert_eq!(diagnostics(program)[1]["relatedInformation"][0]["message"], "the loop starts in `Y`");
    let results = piped(&["check", "--format", "json", "-"], program).json()["files"][0]["results"].take();
    assert_eq!([&results[0]["witness"], &results[1]["question"]], ["Y Any", "SUCC Any Any Any"]);
}

#[test]
fn a_term_that_reduces_to_itself_is_said_to() {
    for (program, reason) in [
        ("(λx. x x) (λx. x x)", "it reduces to itself"),
        ("w x = x x\nOmega = w w", "it reduces to itself"),
        ("w x = x x\n(λ_. w w) 1", "it comes to `w w`, which reduces to itself"),
        ("(λx. x x x) (λx. x x x)", "it reduces to a larger term with itself inside"),
    ] {
        let report = piped(&["check", "--format", "json", "-"], program).json();
        let message = report["files"][0]["diagnostics"][0]["message"].as_str().unwrap();
        assert!(message.ends_with(&format!("{reason}. If it is meant to loop, add `-- descent: allow`.")), "{message}");
    }
}

#[test]
fn a_doubt_is_not_drawn_or_treated_as_a_proved_loop() {
    in_each_encoding(DOUBT, json!({"images": true}), |editor| {
        let svg = picture(&hover(editor));
        assert!(svg.contains("not known to shrink") && svg.contains("#8a5c00") && !svg.contains("#c4202d"), "{svg}");
        assert!(loops(editor)["headline"].as_str().unwrap().contains("not known to shrink"));
    });
    in_each_encoding("f n = ‸f n", json!({"images": true}), |editor| {
        let svg = picture(&hover(editor));
        assert!(svg.contains("· repeats") && svg.contains("#c4202d"), "{svg}");
    });
}

#[test]
fn another_order_is_offered_only_for_a_proved_loop() {
    let doubt = "f n = if leq n 1 then nil else cons n (‸f (if eq (n % 2) 0 then n / 2 else 3 * n + 1))";
    with(doubt, |editor| assert_eq!(strings(&fixes(editor), "title")[0], "Add `-- descent: allow`"));
    with("from n = cons n (‸from (succ n))", |editor| {
        assert!(strings(&fixes(editor), "title").contains(&"Mark the file `-- descent: by-name`"));
    });
}

#[test]
fn the_explorer_shows_the_witness_going_round() {
    with("‸eager n = iszero n 0 (eager (pred n))", |editor| {
        let loops = loops(editor);
        assert_eq!(
            loops["notes"][0],
            "It goes round: `eager 0` → `eager 0`, as `pred 0` is `0`. The last argument of `iszero n` is evaluated, although the test is `true`."
        );
        assert_eq!(loops["hasWitness"], true);
    });
}

#[test]
fn the_comment_comes_first_and_the_preludes_loops_take_one_line() {
    let summary = "It uses the prelude's `mul` and `add`, whose loops end.";
    with(FACT, |editor| {
        let text = hover(editor);
        assert!(text.starts_with("The factorial.\n\n`fact` terminates") && text.contains(summary), "{text}");
        assert!(!text.contains("(pred m)"), "{text}");
        let loops = loops(editor);
        assert_eq!(loops["prelude"]["summary"], summary);
        let has_mul = |svg: &Value| svg.as_str().unwrap().contains("mul (pred m) n");
        assert!(has_mul(&loops["prelude"]["svg"]) && !has_mul(&loops["svg"]));
        assert_eq!(each(&loops["targets"]).count(), 3);
    });
}

#[test]
fn a_constant_shows_its_value_below_its_definition() {
    with("ONE = λf x. f x\nSUCC = λn f x. f (n f x)\n‸THREE = SUCC (SUCC ONE)", |editor| {
        let text = hover(editor);
        assert!(text.starts_with("```lambda\nTHREE = SUCC (SUCC ONE)\n```\n\n```lambda\n= 3\n```\n\n"), "{text}");
    });
    let times = "‸times n f = if iszero n then 0 else f (times (pred n) f)";
    in_each_encoding(times, json!({"inputs": "any"}), |editor| {
        assert!(hover(editor).contains("calls nothing is a mere name"));
    });
}

#[test]
fn an_indented_line_after_a_blank_one_is_noted_and_can_be_unindented() {
    let function = "f n =\n  if iszero n then 0\n  else f (pred n)\n  \n";
    for (rest, unindented, code) in [("  ‸f\n    3", "f\n  3", "reading"), ("  g ‸= 1", "g = 1", "syntax")] {
        let program = format!("{function}{rest}");
        assert!(strings(&diagnostics(&program.replace('‸', "")), "code").contains(&code));
        with(&program, |editor| {
            let fix = fixes(editor)[0].take();
            assert_eq!(fix["title"], "Unindent line 5, so that it starts something new");
            assert_eq!(editor.edited(&fix["edit"]["changes"][URI]), format!("{function}{unindented}"));
        });
    }
    for meant in
        ["a = add 1\n  2", "a = (add 1\n\n  2)", "a =\n\n  add 1 2", "a = 1\n\n  + 2", "a = add 1\n  -- two\n  2"]
    {
        assert_eq!(diagnostics(meant), json!([]), "{meant}");
    }
}
