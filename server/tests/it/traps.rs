//! Programs on which a careless symbolic proof, witness or guess goes wrong, by value and in normal order.

use lambda_descent::Verdict::{Diverges, Terminates};
use lambda_descent::{ItemResult, Options, Order, Verdict, check_with};

const ORDERS: [Order; 2] = [Order::ByValue, Order::Normal];

const LIBRARY: &str = "\
TRUE = λt f. t
FALSE = λt f. f
ZERO = λf x. x
SUCC = λn f x. f (n f x)
ONE = λf x. f x
ISZERO = λn. n (λx. FALSE) TRUE
PRED = λn f x. n (λg h. h (g f)) (λu. x) (λu. u)
SUB = λm n. n PRED m
MUL = λm n f. m (n f)
NIL = λn c. n
CONS = λh t n c. c h t
HEAD = λl. l ZERO TRUE
SPIN = λu. (λx. x x) (λx. x x)
";

/// Each program is about its definition `f`.
fn result_without_library(text: &str, order: Order) -> ItemResult {
    let report = check_with(text, &Options::default().with_order(order));
    report.results.into_iter().find(|result| result.name.as_deref() == Some("f")).unwrap()
}

fn result(text: &str, order: Order) -> ItemResult {
    result_without_library(&format!("{LIBRARY}{text}"), order)
}

#[track_caller]
fn assert_verdicts(text: &str, by_value: Verdict, in_normal_order: Verdict) {
    assert_eq!(ORDERS.map(|order| result(text, order).verdict), [by_value, in_normal_order], "{text}");
}

/// For a program that loops on some input, where a witness is welcome but not required.
#[track_caller]
fn assert_not_proved(text: &str, orders: &[Order]) {
    for &order in orders {
        let verdict = result(text, order).verdict;
        assert!(matches!(verdict, Verdict::Unknown | Diverges), "{verdict} in {order:?}: {text}");
    }
}

#[track_caller]
fn assert_proved_on(text: &str, question: &str) {
    for order in ORDERS {
        let result = result_without_library(text, order);
        assert_eq!((result.question.as_str(), result.verdict), (question, Terminates), "{order:?}: {text}");
    }
}

#[test]
fn a_call_is_not_excused_by_its_own_result() {
    assert_verdicts("f n = if ISZERO n then ZERO else f (f n)", Diverges, Diverges);
    assert_verdicts("f n = if ISZERO n then ONE else f (f (PRED n))", Diverges, Diverges);
}

#[test]
fn the_user_of_an_unproved_helper_is_not_proved() {
    let helper = "g n = if ISZERO (SUB n 200) then ZERO else g n";
    assert_not_proved(&format!("{helper}\nf l = l ZERO (λh t. if ISZERO (g h) then f t else ZERO)"), &ORDERS);
}

#[test]
fn subtraction_stops_at_zero() {
    assert_verdicts("f n = if ISZERO n then f (PRED n) else ZERO", Diverges, Diverges);
    assert_verdicts("f m n = if ISZERO m then ZERO else f (SUB m n) n", Diverges, Diverges);
}

#[test]
fn what_a_helper_never_applied_may_be_applied_by_its_user() {
    let last = "last d l = l d (λh t. last h t)\nSpinners ::= NIL | CONS SPIN Spinners";
    assert_verdicts(&format!("{last}\nf l = last I l 0\ncheck f Spinners"), Diverges, Diverges);
}

#[test]
fn a_helper_is_analysed_again_for_other_sets() {
    let each = "each g l = l NIL (λh t. CONS (g h) (each g t))\nlen l = l ZERO (λh t. SUCC (len t))";
    assert_verdicts(&format!("{each}\nf l = each len l"), Terminates, Terminates);
    assert_not_proved(&format!("{each}\nf l = each (λh. f l) l"), &ORDERS);
}

#[test]
fn a_numeral_that_makes_one_call_too_many_is_one_only_in_normal_order() {
    let text = "SLOPPY = λn s z. K (PRED n s z) (s z)\n\
                f n = if ISZERO n then n SPIN ZERO else if ISZERO (PRED n) then SLOPPY n SPIN ZERO else f (PRED n)\n\
                check f Church";
    assert_verdicts(text, Diverges, Terminates);
}

#[test]
fn a_function_set_may_call_what_it_is_handed() {
    let check = "check f (Fun (Fun Nat Nat) Nat) Nat";
    assert_not_proved(&format!("f g n = g (λk. SPIN k)\n{check}"), &ORDERS);
    assert_not_proved(&format!("f g n = if iszero n then 0 else g (λk. f g k)\n{check}"), &ORDERS);
    assert_verdicts(&format!("f g n = if iszero n then 0 else g (λk. f g (pred n))\n{check}"), Terminates, Terminates);
}

#[test]
fn sets_that_never_reach_the_call_are_no_fit() {
    for order in ORDERS {
        let slip = result("f n = if ISZERO n then ONE else MUL n (f n)", order);
        assert_eq!((slip.question.as_str(), slip.verdict), ("f Church", Diverges), "{order:?}");
    }
}

#[test]
fn a_set_with_no_finite_member_proves_nothing() {
    for order in ORDERS {
        let stream = result_without_library("PAIR a b s = s a b\nf s = s (λh t. f t)", order);
        // Lazily it is a stream, which has no end to come to.
        assert_eq!(stream.question, if order == Order::ByValue { "f Any" } else { "f {PAIR Any …}" });
        assert_ne!(stream.verdict, Terminates, "{order:?}");
    }
}

#[test]
fn scott_numerals_with_the_successor_first_are_not_taken_for_churchs() {
    let numerals = "O s z = z\nN n s z = s n\nisO n = n (λ_. false) true\nP n = n (λm. m) O";
    assert_proved_on(&format!("{numerals}\nf n = if isO n then O else N (N (f (P n)))"), "f {O | N …}");
}

#[test]
fn a_function_argument_is_not_taken_for_a_boolean() {
    let text = format!("{LIBRARY}f g z l = l z (λh t. g h (f g z t))");
    assert_proved_on(&text, "f (Fun Any (Fun Any Any)) Any {NIL | CONS Any …}");
}

#[test]
fn a_constructor_without_fields_may_be_missing() {
    let text = "one x a b c = b x\nnode l r a b c = c l r\nf t = t 0 (λx. 1) (λl r. add (f l) (f r))";
    assert_proved_on(text, "f {(λx x1 x2. x) | one Any | node … …}");
}

#[test]
fn a_file_may_write_0_for_its_own_zero() {
    let text = "O z s = z\nN n z s = s n\nf n = n 0 (λm. N (f m))";
    assert_proved_on(text, "f {O | N …}");
}

#[test]
fn a_files_own_fun_wins() {
    assert_verdicts("Fun ::= 0 | 1\nf n = if iszero (pred n) then 0 else f n\ncheck f Fun", Terminates, Terminates);
}

#[test]
fn any_fixpoint_combinator_ties_a_knot_and_a_near_miss_does_not() {
    let turing = "T = (λx y. y (λv. x x y v)) (λx y. y (λv. x x y v))";
    let local = "f k n = T (λs m. if ISZERO m then k else s (PRED m)) n";
    assert_verdicts(&format!("{turing}\n{local}"), Terminates, Terminates);
    let adds_one = "T = λg. (λx. g (λv. x x (SUCC v))) (λx. g (λv. x x (SUCC v)))";
    assert_not_proved(&format!("{adds_one}\n{local}\ncheck f Nat Church"), &ORDERS);
}

#[test]
fn a_dropped_call_counts_only_by_value() {
    assert_verdicts("f n = if ISZERO n then ZERO else K (f (PRED n)) (f n)\ncheck f Church", Diverges, Terminates);
}

#[test]
fn a_helper_is_no_predecessor_because_it_agrees_with_one_on_small_numbers() {
    let helper = "ALMOST n = if ISZERO (SUB n 150) then PRED n else n";
    assert_not_proved(&format!("{helper}\nf n = if ISZERO n then ZERO else f (ALMOST n)\ncheck f Church"), &ORDERS);
}

#[test]
fn a_call_repeats_if_its_arguments_reduce_to_the_same() {
    for order in ORDERS {
        let witness = result("f n = if ISZERO n then ZERO else f (PRED (SUCC n))", order).witness;
        assert_eq!(witness.as_deref(), Some("f ONE"), "{order:?}");
    }
}

#[test]
fn a_call_of_which_only_a_part_is_needed_is_no_witness_in_normal_order() {
    let text = "f l = l NIL (λh t. CONS h (CONS (HEAD (f l)) NIL))\ncheck f List";
    assert_eq!(result(text, Order::ByValue).verdict, Diverges);
    assert!(matches!(result(text, Order::Normal).verdict, Terminates | Verdict::Unknown));
}

#[test]
fn output_is_no_excuse_for_a_base_case_that_is_never_reached() {
    assert_verdicts("f l = l NIL (λh t. CONS h (f l))", Diverges, Diverges);
    assert_verdicts("f n = CONS n (f (SUCC n))", Diverges, Verdict::Depends);
}
