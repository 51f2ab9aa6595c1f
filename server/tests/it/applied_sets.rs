//! The note on a set that is written as if it took a parameter.

use lambda_descent::{Strategy, Verdict, check};

fn notes(text: &str) -> Vec<String> {
    let found = check(text, Strategy::ByValue).diagnostics.into_iter();
    found.filter(|diagnostic| diagnostic.code == "reading").map(|diagnostic| diagnostic.message).collect()
}

#[test]
fn the_note_says_what_it_means_and_what_to_write() {
    assert_eq!(
        notes("check length (List Bool)\ncheck length (List Nat)"),
        ["a set takes no parameters, so `List Bool` is a member of `List` that is called with a member of `Bool`. \
         To say what it holds, write a grammar such as `BoolList ::= nil | cons Bool BoolList`, and use its name"]
    );
}

#[test]
fn the_grammar_is_a_copy_of_the_one_that_is_applied() {
    for (text, grammar) in [
        ("check length (List (List Nat))", "NatList ::= nil | cons Nat NatList"),
        ("check length (List (Fun Nat Nat))", "FunNatNatList ::= nil | cons (Fun Nat Nat) FunNatNatList"),
        ("check id (Fun (List Scott) Nat)", "ScottList ::= nil | cons Scott ScottList"),
        ("Flags = List Bool", "BoolList ::= nil | cons Bool BoolList"),
        ("Map ::= nil\n  | cons (Nat, Any) Map\ncheck id (Map Bool Nat)", "::= nil | cons (Bool, Nat) BoolNatMap"),
        ("check id (Scott Bool)", "Bools ::= nil | cons Bool Bools"),
    ] {
        let found = notes(text);
        assert!(found.len() == 1 && found[0].contains(&format!("{grammar}`")), "{text}: {found:?}");
    }
}

#[test]
fn a_set_may_be_applied_on_purpose() {
    for text in ["check Church Church", "check succ (Church succ Nat)", "check succ (Scott Nat (λp. 0))"] {
        assert_eq!(notes(text), [""; 0], "{text}");
    }
}

#[test]
fn it_declares_no_inputs() {
    let report = check("f n = if n == 1 then f n else 0\ncheck f (List Bool)", Strategy::ByValue);
    assert_eq!((&*report.results[0].question, report.results[0].verdict), ("f Any", Verdict::Diverges));
}
