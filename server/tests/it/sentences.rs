//! A sentence claims no more than was proved.

use crate::support::{piped, strings};

/// About the definition `name`, or else about the last item.
fn headline(text: &str, arguments: &[&str]) -> String {
    let explained = piped(&[&["explain", "-"], arguments].concat(), text).stdout;
    explained.split("\n\n").next().unwrap().trim_end().replace('\n', " ")
}

fn messages(text: &str) -> String {
    strings(&piped(&["check", "--format", "json", "-"], text).json()["files"][0]["diagnostics"], "message").join("\n")
}

#[track_caller]
fn assert_says(said: &str, expected: &str) {
    assert!(said.contains(expected), "{said}");
}

#[test]
fn another_order_is_advised_only_if_the_item_is_proved_in_it() {
    for text in ["fact = Y (λf n. if iszero n then 1 else mul n (f n))", "f n = if iszero n then K 0 (f n) else f n"] {
        let said = messages(text);
        assert_says(&said, "Give the loop a case that stops it");
        assert!(!said.contains("descent:") && !said.contains("terminates"), "{said}");
    }
    let fact = "fact = Y (λf n. if iszero n then 1 else mul n (f (pred n)))";
    assert_says(&messages(fact), "`-- descent: normal-order`");
    assert_eq!(messages(&format!("-- descent: normal-order\n{fact}")), "");
}

#[test]
fn a_headline_names_the_arguments_that_its_proof_covers() {
    for (text, covered) in [
        ("down n = if iszero n then 0 else down (pred n)", "terminates for all arguments:"),
        ("flag b = if b then 1 else 0", "terminates on arguments that call nothing when applied:"),
        ("flag b = if b then (λx. x) else (λx. 0)", "terminates on arguments that call nothing when applied:"),
        ("-- descent: normal-order\nflag b = if b then 1 else 0", "on arguments that call nothing when applied:"),
        ("more x = more", "terminates for all arguments, as far as the first 8:"),
        ("-- descent: by-name\nnext n = succ n", "terminates by name for all arguments that have a value:"),
    ] {
        assert_says(&headline(text, &[]), covered);
    }
}

#[test]
fn a_function_that_is_handed_over_is_not_said_to_be_free_of_loops() {
    let walk = "walk l = l 0 (λh t. walk l)";
    assert_says(&headline(walk, &[]), "`walk` diverges");
    let said = headline(&format!("{walk}\ncheck walk Any"), &["walk"]);
    assert_says(&said, "hands one of them a function, and it ends if that function is never called.");
    assert!(!said.contains("no loop"), "{said}");
}

#[test]
fn a_check_with_too_few_inputs_says_so_and_hides_no_loop() {
    let text = "f m n = f m n\ncheck f Nat";
    assert_says(&headline(text, &[]), "These inputs are too few: they leave a function");
    assert_says(&headline(text, &["f"]), "`f` diverges");
    let said = headline("f m n = m\ncheck f Nat Nat", &[]);
    assert!(said.contains("terminates") && !said.contains("too few"), "{said}");
}

#[test]
fn a_headline_says_when_every_input_is_stuck() {
    let text = "count n = if iszero n then 0 else count n\ncheck count Church";
    let expected = "`count` is stuck for all Church: no input gives a value.";
    assert_eq!(headline(text, &["count"]), expected);
    let said = headline("half b = if b then succ b else 0\ncheck half Bool", &["half"]);
    assert!(said.contains("terminates") && !said.contains("no input"), "{said}");
}
