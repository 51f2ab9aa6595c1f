use lambda_descent::{Strategy, check};
use serde_json::{Value, json};

use super::{URI, with};
use crate::support::client::{Client, range};
use crate::support::{each, files_under, repository};

/// `expected` is the text after the fix whose title has `title` in it; `None` if there must be no such fix.
fn assert_fix(fixture: &str, title: &str, expected: Option<&str>) {
    with(fixture, |editor| {
        let actions = editor.ask("codeAction", json!({"context": {"diagnostics": []}}));
        let action = each(&actions).find(|action| action["title"].as_str().unwrap().contains(title));
        assert_eq!(
            action.map(|action| editor.edited(&action["edit"]["changes"][URI])).as_deref(),
            expected,
            "{actions}"
        );
    });
}

#[test]
fn a_fixpoint_combinator_is_known_by_its_shape() {
    for (fixture, expected) in [
        (
            "¶ knot = λf. (λx. f (x x)) (λy. f (‸y y))\nbroken = (",
            "¶ knot = λf. (λx. f (λv. x x v)) (λy. f (λv. y y v))\nbroken = (",
        ),
        (
            "let T = (\\x v -> v (x x v)) (\\x v -> v (x ‸x v))",
            "let T = (\\x v -> v (\\w -> x x v w)) (\\x v -> v (\\w -> x x v w))",
        ),
        ("¶ tie f = f (‸tie f)", "¶ tie f = f (λv. tie f v)"),
        ("¶ zero = ‸Y (λself n. 0)", "¶ zero = Z (λself n. 0)"),
    ] {
        assert_fix(fixture, "call-by-value form", Some(expected));
    }
    assert_fix("Y = (λx. x x) (λx. ‸x x)", "call-by-value form", None);
}

#[test]
fn the_branches_of_an_eager_conditional_are_delayed() {
    assert_fix("¶ f n = iszero n 0 (‸f (pred n))", "Delay", Some("¶ f n = iszero n (λ_. 0) (λ_. f (pred n)) (λx. x)"));
    assert_fix(
        "cond c t e = c t e\n¶ f = Z (λs n. cond (iszero n) 1 (‸s (pred n)))",
        "Delay",
        Some("cond c t e = c t e\n¶ f = Z (λs n. cond (iszero n) (λ_. 1) (λ_. s (pred n)) (λx. x))"),
    );
    assert_fix(
        "f = ‸Y (λs n. iszero n 1 (s (pred n)))",
        "and delay",
        Some("f = Z (λs n. iszero n (λ_. 1) (λ_. s (pred n)) (λx. x))"),
    );
}

#[test]
fn a_delay_that_cures_nothing_or_changes_the_meaning_is_not_offered() {
    assert_fix("f n = iszero n 0 (‸f n)", "Delay", None);
    assert_fix("from n = cons n (‸from (succ n))", "Delay", None);
}

#[test]
fn a_check_line_has_input_sets_that_fit() {
    assert_fix(
        "¶ ‸each f l = l nil (λh t. cons (f h) (each f t)) -- note\ng = 1",
        "check",
        Some(
            "¶ each f l = l nil (λh t. cons (f h) (each f t)) -- note\nLists ::= nil | cons Any Lists\ncheck each (Fun Any Any) Lists\ng = 1",
        ),
    );
    assert_fix(
        "‸len l = if isnil l then 0 else succ (len (tail l))",
        "check",
        Some("len l = if isnil l then 0 else succ (len (tail l))\nLists ::= nil | cons Any Lists\ncheck len Lists"),
    );
}

#[test]
fn the_check_line_of_inferred_inputs_gives_the_same_verdict() {
    let mut lines = 0;
    for path in files_under(&repository().join("test-fixtures/textbook")) {
        if path.extension().is_none_or(|extension| extension != "lam") {
            continue;
        }
        let text = std::fs::read_to_string(&path).unwrap();
        let mut client = Client::start(json!({"capabilities": {"textDocument": {"codeAction": {
            "codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}},
        }}}}));
        client.open(URI, &text);
        let results = client.verdicts(URI)["results"].take();
        let is_chosen = |result: &&Value| ["FACT", "MAP", "INSERT"].iter().any(|name| result["name"] == *name);
        for result in each(&results).filter(is_chosen) {
            let start = (result["line"].as_u64().unwrap() as u32 - 1, 0);
            let asked =
                json!({"textDocument": {"uri": URI}, "range": range(start, start), "context": {"diagnostics": []}});
            let actions = client.request("textDocument/codeAction", asked);
            let action = each(&actions).find(|action| action["title"].as_str().unwrap().starts_with("Add `check"));
            let added = &action.unwrap_or_else(|| panic!("{}: {result}", path.display()))["edit"]["changes"][URI][0];
            let declared = check(&format!("{text}{}", added["newText"].as_str().unwrap()), Strategy::ByValue);
            assert_eq!(
                json!(declared.results.last().unwrap().verdict),
                result["verdict"],
                "{}: {added}",
                path.display()
            );
            lines += 1;
        }
    }
    assert_eq!(lines, 36);
}

#[test]
fn the_warning_of_a_lazy_file_adds_the_pragma() {
    let fact = "fact = Y (λs n. iszero n 1 (mul n (s (pred n))))";
    assert_fix(&format!("g = 1\n‸{fact}"), "normal-order", Some(&format!("-- descent: normal-order\ng = 1\n{fact}")));
}

#[test]
fn a_misspelt_name_is_corrected() {
    assert_fix("¶ f count = ‸cuont (pred cuont)", "Change to", Some("¶ f count = count (pred count)"));
}

#[test]
fn missing_brackets_are_put_in() {
    assert_fix(
        "¶ plus m n = if iszero m then n else ‸plus pred m succ n",
        "Change to `plus (pred m) (succ n)`",
        Some("¶ plus m n = if iszero m then n else plus (pred m) (succ n)"),
    );
    assert_fix(
        "¶ ‸len l = if isnil l then 0 else succ len tail l",
        "Change to",
        Some("¶ len l = if isnil l then 0 else succ (len (tail l))"),
    );
}

#[test]
fn brackets_come_before_the_other_cures_of_a_loop() {
    with("¶ fact n = if n == 0 then 1 else n * «‸fact n-1»", |editor| {
        let published = editor.client.diagnostics(URI);
        editor.assert_marks(&each(&published).filter(|found| found["code"] == "shape").cloned().collect());
        let actions = editor.ask("codeAction", json!({"context": {"diagnostics": []}}));
        assert_eq!(
            (&actions[0]["title"], &actions[0]["isPreferred"]),
            (&json!("Change to `fact (n-1)`"), &json!(true))
        );
    });
}

#[test]
fn a_stray_indent_is_removed() {
    let fac = "¶ fac n = if n == 0 then 1 else n * fac (n - 1)";
    assert_fix(&format!("{fac}\n  ‸fac 5\n  fac 6"), "Unindent line 2", Some(&format!("{fac}\nfac 5\nfac 6")));
    assert_fix("a = 1\n\t‸b x =\n\t\tx", "Unindent line 2", Some("a = 1\nb x =\n\tx"));
}

#[test]
fn pragmas_are_added() {
    assert_fix("g = 1\n¶ f n = ‸f n", "allow", Some("g = 1\n-- descent: allow\n¶ f n = f n"));
    assert_fix("g = 1\n¶ ‸Y (λs. 0)", "by-name", Some("-- descent: by-name\ng = 1\n¶ Y (λs. 0)"));
    assert_fix("f n = ‸f n", "by-name", None);
}
