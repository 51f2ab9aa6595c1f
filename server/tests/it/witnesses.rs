//! A witness means at the end of its file what it was proved for, whatever the file has redefined by then.

use serde_json::Value;

use crate::support::{descent, each, folder_with, strings};

const SPIN: &str = "f n = if iszero n then 0 else f n";

fn checked(library: &str, text: &str) -> Value {
    let folder = folder_with(&[("lib.lam", library)]);
    descent(folder.path(), &["check", "--format", "json", "-"], text).json()["files"][0].take()
}

/// The witness of the item on this line, after every witness of the file has been seen to diverge where it is pasted.
#[track_caller]
fn witness_on(line: u64, library: &str, text: &str) -> Option<String> {
    let report = checked(library, text);
    for witness in each(&report["results"]).filter_map(|result| result["witness"].as_str()) {
        let pasted = checked(library, &format!("{text}\n{witness}"));
        assert_eq!(each(&pasted["results"]).count(), each(&report["results"]).count() + 1, "{witness}");
        assert_eq!(each(&pasted["results"]).last().unwrap()["verdict"], "diverges", "{witness}");
    }
    let result = each(&report["results"]).find(|result| result["line"] == line).unwrap();
    assert_eq!(result["verdict"], "diverges", "{result}");
    result["witness"].as_str().map(String::from)
}

#[track_caller]
fn assert_witness(line: u64, library: &str, text: &str, expected: &str) {
    assert_eq!(witness_on(line, library, text).as_deref(), Some(expected));
}

#[test]
fn a_written_out_definition_takes_a_name_that_is_free() {
    let text = "g' a = if iszero a then g' a else 0\ng a = if iszero a then 0 else g' 0\ng = 0";
    assert_witness(2, "", text, "(let g'1 a = if iszero a then 0 else g' 0 in g'1 1)");
}

#[test]
fn no_binder_captures_what_is_written_out() {
    let text = "h x = h x\nk x = h x\ncheck (λh. k 0) 1\nk = 0";
    assert_witness(3, "", text, "(let k' x = h x in (λh. k' 0) 1)");
}

#[test]
fn a_let_stays_recursive() {
    assert_witness(1, "", "check (let r = succ r in r)\nr = 0", "(let r1 = succ r1 in r1)");
}

#[test]
fn a_redefined_primitive_is_got_round() {
    let text = format!("import \"lib\"\nsucc x = 0\n{SPIN}\ncheck f Pos");
    assert_witness(4, "Pos ::= succ Nat", &text, "f 1");
    assert_witness(4, "Pos ::= I succ Nat", &text, "f (I (λn. add 1 n) 0)");
    let text = "import \"lib\"\npred = 0\niszero = 0\nztst = 0\ncheck Down";
    let library = "Down ::= let d n = if iszero (pred n) then d n else 0 in d 1";
    assert_witness(5, library, text, "(let d n = if (λn1. leq n1 0) ((λn2. sub n2 1) n) then d n else 0 in d 1)");
}

#[test]
fn a_boolean_that_answers_an_if_stays_a_built_in_one() {
    let (library, text) = ("Yes ::= true", "import \"lib\"\ntrue = 0");
    assert_witness(3, library, &format!("{text}\ncheck Yes Y K I"), "(λa b. a) Y K I");
    let tested = format!("{text}\ncheck if (λx y. Yes) then Y I else 0");
    assert_witness(3, library, &tested, "if λx y. iszero 0 then Y I else 0");
}

#[test]
fn a_built_in_in_a_hidden_definition_is_got_round() {
    let text = format!("import \"lib\"\n1 = 0\none = 5\n{SPIN}\ncheck f Pick");
    assert_witness(5, "one = 1\nPick ::= one", &text, "f 01");
}

#[test]
fn each_of_many_hidden_definitions_is_written_once() {
    for (line, most_bytes) in [("x = I x\n", 300), ("x = K x x\n", 2500), ("x = λa. a\nx = x 1\n", 100)] {
        let text = format!("x = 1\n{}{SPIN}\ncheck f x\nx = 0", line.repeat(65));
        let witness = witness_on(text.lines().count() as u64 - 1, "", &text).unwrap();
        assert!(witness.len() < most_bytes, "{witness}");
    }
}

#[test]
fn a_hidden_definition_is_evaluated_only_where_it_is_used() {
    let text = "x = succ true\ncheck if false then K x x else Y I\nx = 0";
    assert_witness(2, "", text, "(let x' _ = succ true in if false then K (x' 0) (x' 0) else Y I)");
}

#[test]
fn hidden_definitions_may_call_one_another() {
    let text = "ping n = pong n\npong n = ping n\ncheck ping 0\nping = 0\npong = 0";
    assert!(witness_on(3, "", text).unwrap().ends_with("in ping' ping' pong' 0)"));
}

#[test]
fn a_hidden_opaque_constant_is_any() {
    assert_witness(2, "", "c/;\ncheck K (c I succ true) (Y I);\nc = 0;", "K (Any I succ true) (Y I)");
    let text = "c/;\ncheck K (c I succ true) (Y I);\nc = 0;\nAny = 0;";
    assert_witness(2, "", text, "K ((let any _ = any in any) I succ true) (Y I)");
}

#[test]
fn a_witness_is_spelled_as_its_file_reads_it() {
    let text = "-- descent: letters\nimport \"lib\"\nf = λg. if iszero (g 1) then 0 else f g\ncheck f Same";
    assert_witness(4, "Same ::= λarg. arg", text, "f (λx. x)");
    let text = "import \"lib\"\nif = 0\nthen = 0\nelse = 0\ncheck Pick";
    assert_witness(5, "Pick ::= if true then Y I else 0", text, "true true false (λ_. Y I) (λ_. 0) 0");
    let text = "import \"lib\"\nelse = Y\ncheck (λy. Pick) (else)";
    assert_witness(3, "Pick ::= if true then y I else 0", text, "(λy. if true then y I else 0) (else)");
    assert_witness(2, "use x = use x", "import \"lib\"\ncheck use 1", "(use 1)");
}

#[test]
fn a_hidden_name_in_a_run_of_letters_is_written_out() {
    let text = "-- descent: letters\ns = λx. s x\nt = λx. sx\ns = λx. x\nt = 0";
    assert_witness(3, "", text, "(let s' x = s' x in let t' x = s' x in t' Any)");
}

#[test]
fn where_no_spelling_is_right_none_is_shown() {
    let (library, text) = ("Up ::= K (I succ 0) (Y I)", "import \"lib\"\nsucc = 0\nadd = 0\ncheck Up");
    assert_eq!(witness_on(4, library, text), None);
    let message = checked(library, text)["diagnostics"][0]["message"].take();
    assert!(message.as_str().unwrap().starts_with("a case that this file cannot spell never finishes"), "{message}");
}

#[test]
fn the_witness_of_being_stuck_is_stuck_in_the_same_way() {
    for (text, expected) in [
        ("import \"lib\"\ntrue = 0\ncheck succ Yes", "`succ (iszero 0)` is stuck"),
        ("g a = succ true\ng = 0", "`(let g' a = succ true in g' Any)` is stuck"),
        ("c/;\ncheck succ c;\nc = 0;", "a case that this file cannot spell is stuck"),
    ] {
        let report = checked("Yes ::= true", text);
        assert!(strings(&report["diagnostics"], "message").iter().any(|said| said.starts_with(expected)), "{report}");
    }
}
