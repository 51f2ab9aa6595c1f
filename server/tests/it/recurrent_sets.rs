//! Random loops that need a recurrent set of closures, remainders, or a witness from their rules, against the naive
//! interpreter.

use std::rc::Rc;

use lambda_descent::{Options, Order, Verdict, check_with};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::support::naive::{Expr, Interpreter, apply, on_a_large_stack};
use crate::support::witnesses::false_witnesses;
use crate::support::{piped, seeded};

const FUEL: i64 = 100_000;

fn drawn<T: Strategy>(cases: u32, strategy: T) -> Vec<T::Value> {
    let mut runner = TestRunner::new(seeded(cases));
    (0..runner.config().cases).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

/// A term under `bound` λs, most of whose applications have a variable at the head.
fn pure_term(choices: &mut impl Iterator<Item = u8>, bound: usize) -> Rc<Expr> {
    let choice = usize::from(choices.next().unwrap_or(0));
    let variable = Expr::Variable(choice / 8 % bound).into();
    match choice % 8 {
        0 | 1 => variable,
        2 | 3 => Expr::Lambda(bound, pure_term(choices, bound + 1)).into(),
        4 => apply(pure_term(choices, bound), pure_term(choices, bound)),
        _ => apply(variable, pure_term(choices, bound)),
    }
}

#[test]
fn self_applications_are_decided_and_none_wrongly() {
    for order in [Order::ByValue, Order::ByName, Order::Normal] {
        let (by_closures, open, all) = on_a_large_stack(|| {
            let own = || Rc::new(Expr::Variable(0));
            let mut terms = Vec::new();
            for choices in drawn(600, prop::collection::vec(any::<u8>(), 4..10)) {
                let body = apply(own(), pure_term(&mut choices.into_iter(), 1));
                terms.push(apply(Expr::Lambda(0, apply(own(), own())).into(), Expr::Lambda(0, body).into()));
            }
            let text: String = terms.iter().map(|term| format!("{term}\n")).collect();
            // A small budget stops the runs early, so the automaton also meets terms that end.
            let report = check_with(&text, &Options::default().with_order(order).with_budget(0.03));
            let mut open = 0;
            for (term, result) in terms.iter().zip(&report.results) {
                let mut interpreter = Interpreter::new(&[], order != Order::ByValue, FUEL);
                let ran = if order == Order::Normal {
                    interpreter.normalise(term)
                } else {
                    interpreter.evaluate(term).map(drop)
                };
                match result.verdict {
                    Verdict::Unknown => open += 1,
                    verdict => assert_eq!(verdict == Verdict::Terminates, ran.is_ok(), "{order:?}: {term}"),
                }
            }
            (
                report.diagnostics.iter().filter(|found| found.message.contains("of the same form")).count(),
                open,
                terms.len(),
            )
        });
        println!("{order:?}: {by_closures} of {all} by a set of closures, {open} open");
        // By value the flow analysis leaves it too few terms. The tests of `automaton` reach it in that order.
        assert!(by_closures >= 10 || order == Order::ByValue, "{by_closures}");
        assert!(open * 100 <= all, "{order:?}: {open}");
    }
}

/// `f a b` goes on with these arguments while `test` holds.
fn loop_while(test: &str, (left, right): (&str, &str)) -> String {
    format!("f a b = if {test} then f ({left}) ({right}) else 0\n")
}

/// Its witness, or `None` if it is proved to end; `Err` if it is left open. `samples` must end if it is proved.
fn decided(text: &str, samples: &[(u32, u32)]) -> Result<Option<String>, ()> {
    let result = check_with(text, &Options::default()).results.remove(0);
    match (result.verdict, result.witness) {
        (Verdict::Terminates, _) => {
            let calls: Vec<String> = samples.iter().map(|(a, b)| format!("f {a} {b}")).collect();
            let endings = false_witnesses(text, "", &calls.iter().map(String::as_str).collect::<Vec<_>>());
            assert_eq!(endings, calls.iter().map(|call| format!("`{call}` ends")).collect::<Vec<_>>(), "{text}");
            Ok(None)
        }
        (Verdict::Diverges, Some(witness)) => {
            let mut faults = false_witnesses(text, "", &[&witness]);
            faults.retain(|fault| !fault.ends_with("overflows"));
            assert_eq!(faults, [""; 0], "{text}");
            Ok(Some(witness))
        }
        _ => {
            println!("open: {text}");
            Err(())
        }
    }
}

/// No number shrinks here, so each proof of termination rests on remainders.
#[test]
fn loops_over_remainders_are_decided_and_none_wrongly() {
    let test =
        (select(&["a", "a + 1", "a + b", "2 * a + b"][..]), 2..7u32, select(&["==", "!=", "<", ">"][..]), 0..3u32);
    let arguments = (
        select(&["a + 1", "a + 2", "a + 3", "a + b", "b + 1", "2 * a + 1"][..]),
        select(&["b", "b + 1", "b + 2", "a"][..]),
    );
    let samples: Vec<(u32, u32)> = (0..36).map(|digits| (digits % 6, digits / 6)).collect();
    let (mut proved, mut refuted, loops) = (0, 0, drawn(60, (test, arguments)));
    for &((dividend, modulus, comparison, remainder), arguments) in &loops {
        match decided(&loop_while(&format!("({dividend}) % {modulus} {comparison} {remainder}"), arguments), &samples) {
            Ok(None) => proved += 1,
            Ok(Some(_)) => refuted += 1,
            Err(()) => {}
        }
    }
    assert!(
        proved.min(refuted) * 5 >= loops.len() && (proved + refuted) * 10 >= loops.len() * 9,
        "{proved} and {refuted}"
    );
}

/// No numeral is above 30, so a witness with a larger number than 31 has come from the rules.
#[test]
fn loops_that_no_small_input_enters_are_decided_and_none_wrongly() {
    let test = (select(&["a", "a + b", "2 * a"][..]), select(&["==", ">"][..]), 0..4u32, 10..30u32, 10..30u32);
    let arguments = (select(&["a", "a + 1", "a + 3", "a - 1", "b"][..]), select(&["b", "b + 1", "b - 1", "a"][..]));
    let (mut proved, mut from_rules, loops) = (0, 0, drawn(60, (test, arguments)));
    for &((left, comparison, factor, one, other), arguments) in &loops {
        let text = loop_while(&format!("{left} {comparison} {factor} * b + {one} * {other}"), arguments);
        let starts = [one * other / 2, one * other];
        let samples: Vec<(u32, u32)> =
            (0..24).map(|index| (starts[index as usize % 2] + index / 2 % 4, index / 8)).collect();
        match decided(&text, &samples) {
            Ok(None) => proved += 1,
            Ok(Some(witness)) => {
                from_rules +=
                    usize::from(witness.split(' ').any(|word| word.parse().is_ok_and(|number: u32| number > 31)))
            }
            Err(()) => {}
        }
    }
    assert!(
        from_rules * 4 >= loops.len() && (proved + from_rules) * 10 >= loops.len() * 9,
        "{proved} and {from_rules}"
    );
}

#[test]
fn a_run_that_outgrows_its_numbers_has_not_ended() {
    let text = loop_while("a > 20 * 20", ("a * a", "b"));
    assert_eq!(decided(&text, &[]), Ok(Some("f 401 0".into())));
}

#[test]
fn each_kind_of_set_is_put_into_words() {
    for (text, sentence) in [
        (
            "(λx. x x) (λx. x (x (λy. x)))",
            "It goes round: `A A` → `A A`, where `A` is `λx. x (x (λy. x))`. An argument is shown by its value.",
        ),
        ("(λx. x x) (λx y. x (λz. x z))", "`E` is any term of the form `λz. D z` or `λz. E z`."),
        (
            "par n = if n % 2 == 0 then 0 else par (n + 2)",
            "In every call at `par n`, `n` leaves the remainder 1 when divided by 2. That closes each way out.",
        ),
        (
            "far a b = if a > 40 * 50 + b then far (a + 2) (b + 1) else 0",
            "In every call at `far a b`, a − b is at least 2001. That closes each way out.",
        ),
        ("up n = if n % 2 == 0 then n else up (n + 1)", "the remainders that the arguments leave when divided by 2."),
    ] {
        let printed = piped(&["explain", "--normal-order", "-"], text).stdout;
        assert!(printed.contains(sentence), "{printed}");
    }
}
