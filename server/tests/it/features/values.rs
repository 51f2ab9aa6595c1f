use serde_json::{Value, json};

use super::URI;
use crate::support::client::{Client, range};
use crate::support::strings;

const CHURCH: &str = "\
TRUE = λt f. t\nFALSE = λt f. f\nNOT = λb. b FALSE TRUE\nONE = λf x. f x\nSUCC = λn f x. f (n f x)\n";
const FACT: &str = "fact n = if iszero n then 1 else mul n (fact (pred n))\n";

fn hints(program: &str, from: u32, to: u32) -> Value {
    let mut client = Client::plain();
    client.open(URI, program);
    client.verdicts(URI);
    client.request("textDocument/inlayHint", json!({"textDocument": {"uri": URI}, "range": range((from, 0), (to, 0))}))
}

fn assert_last_hints(cases: &[(&str, &str, &str)]) {
    for (before, line, label) in cases {
        let number = before.lines().count() as u32;
        assert_eq!(strings(&hints(&format!("{before}{line}\n"), number, number + 1), "label"), [*label], "{line}");
    }
}

#[test]
fn a_check_or_a_constant_shows_its_value() {
    assert_last_hints(&[
        (FACT, "fact 5", "= 120"),
        (FACT, "big = fact 4", "= 24"),
        (CHURCH, "THREE = SUCC (SUCC ONE)", "= 3"),
        (CHURCH, "NOT FALSE", "= TRUE"),
        (CHURCH, "NOT TRUE", "= FALSE"),
        ("", "map succ [1, 2]", "= [2, 3]"),
        ("", "tail [1]", "= []"),
        ("", "p = pair 1 2", "= (1, 2)"),
        ("", "(λx. x) (λy. y)", "= λy. y"),
        ("-- descent: normal-order\n", "K 1 ((λx. x x) (λx. x x))", "= 1"),
    ]);
}

#[test]
fn all_else_shows_a_marked_verdict() {
    assert_last_hints(&[
        ("", "down = Z (λself n. if iszero n then 0 else self (pred n))", "✓ terminates"),
        (FACT, "check fact Nat", "✓ terminates"),
        ("", "mul 200 200", "✓ terminates"),
        ("", "(λx. x x) (λx. x x)", "✗ diverges"),
        ("", "succ true", "! stuck"),
    ]);
}

#[test]
fn a_long_value_is_whole_in_the_tooltip() {
    let numbers: Vec<String> = (100..130).map(|number| number.to_string()).collect();
    let list = format!("[{}]", numbers.join(", "));
    let hint = hints(&format!("id {list}\n"), 0, 1)[0].take();
    assert_eq!(hint["label"], "= [100, 101, 102, 103, 104, 105, 106, 10…");
    assert!(hint["tooltip"].as_str().unwrap().starts_with(&format!("= {list}\n")), "{hint}");
}

#[test]
fn one_request_works_out_only_so_many_values() {
    let program: String = (0..1000).map(|number| format!("succ {number}\n")).collect();
    let all = hints(&program, 0, 1000);
    assert_eq!([&all[0]["label"], &all[999]["label"]], ["= 1", "✓ terminates"]);
    assert_eq!(strings(&hints(&program, 999, 1000), "label"), ["= 1000"]);
}

#[test]
fn costly_values_leave_steps_for_the_cheap_ones() {
    let program = format!("{}succ 1\n", "mul 200 200\n".repeat(12));
    assert_eq!(hints(&program, 0, 13)[12]["label"], "= 2");
}

#[test]
fn a_course_in_normal_order_has_its_values() {
    let course = format!(
        "-- descent: normal-order\n{CHURCH}\
         ISZERO = λn. n (λx. FALSE) TRUE\n\
         PRED = λn f x. n (λg h. h (g f)) (λu. x) (λu. u)\n\
         MUL = λm n f. m (n f)\n\
         THREE = SUCC (SUCC ONE)\n\
         FACT = Y (λself n. ISZERO n ONE (MUL n (self (PRED n))))\n\
         SIX = FACT THREE\n\
         FACT (SUCC THREE)\n"
    );
    assert_eq!(strings(&hints(&course, 9, 13), "label"), ["= 3", "✓ terminates on Church", "= 6", "= 24"]);
}
