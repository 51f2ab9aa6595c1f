//! Random loops over two numbers. Most are decided, and no verdict contradicts running the loop on machine integers.

use std::cell::Cell;
use std::fmt::{self, Display};

use lambda_descent::{Strategy as Order, Verdict, check};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::support::seeded;

/// Two ways to write each helper.
const HELPERS: [[&str; 2]; 5] = [
    [
        "plus a b = if iszero a then b else succ (plus (pred a) b)",
        "plus a b = if iszero b then a else plus (succ a) (pred b)",
    ],
    [
        "minus a b = if iszero b then a else minus (pred a) (pred b)",
        "minus a b = if iszero b then a else pred (minus a (pred b))",
    ],
    [
        "le a b = if iszero a then true else if iszero b then false else le (pred a) (pred b)",
        "le a b = iszero (minus a b)",
    ],
    [
        "half a = if iszero (pred a) then 0 else succ (half (pred (pred a)))",
        "half a = if le a 1 then 0 else succ (half (minus a 2))",
    ],
    [
        "least a b = if iszero a then 0 else if iszero b then 0 else succ (least (pred a) (pred b))",
        "least a b = if le a b then a else b",
    ],
];

/// No loop here that ends on small numbers takes nearly so many rounds. Without products, none gets to numbers so large.
const ROUNDS: usize = 2000;
const HUGE: u128 = 1 << 100;
/// Two products deep, a larger number might not fit.
const LARGEST_FACTOR: u128 = 1 << 30;

#[derive(Clone, Debug)]
enum Number {
    Variable(usize),
    Constant(u128),
    Call(&'static str, Vec<Number>),
}

impl Number {
    /// `None` if it divides by 0.
    fn value(&self, variables: [u128; 2]) -> Option<u128> {
        let (name, arguments) = match self {
            Number::Variable(index) => return Some(variables[*index]),
            Number::Constant(constant) => return Some(*constant),
            Number::Call(name, arguments) => (*name, arguments),
        };
        let values: Vec<u128> = arguments.iter().map(|argument| argument.value(variables)).collect::<Option<_>>()?;
        Some(match (name, &values[..]) {
            ("succ", [a]) => a + 1,
            ("pred", [a]) => a.saturating_sub(1),
            ("half", [a]) => a / 2,
            ("iszero", [a]) => u128::from(*a == 0),
            ("plus" | "+", [a, b]) => a + b,
            ("minus" | "-", [a, b]) => a.saturating_sub(*b),
            ("least", [a, b]) => *a.min(b),
            ("le" | "<=", [a, b]) => u128::from(a <= b),
            ("*", [a, b]) => a * b,
            ("/", [a, b]) => a.checked_div(*b)?,
            ("%", [a, b]) => a.checked_rem(*b)?,
            ("<", [a, b]) => u128::from(a < b),
            ("==", [a, b]) => u128::from(a == b),
            other => panic!("{other:?}"),
        })
    }
}

impl Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Number::Variable(index) => write!(out, "{}", ["x", "y"][*index]),
            Number::Constant(constant) => write!(out, "{constant}"),
            Number::Call(name, operands) if !name.starts_with(char::is_alphabetic) => {
                write!(out, "({} {name} {})", operands[0], operands[1])
            }
            Number::Call(name, arguments) => {
                write!(out, "({name} {})", arguments.iter().map(Number::to_string).collect::<Vec<_>>().join(" "))
            }
        }
    }
}

type Names = &'static [&'static str];

fn call(names: Names, arity: usize, part: BoxedStrategy<Number>) -> impl Strategy<Value = Number> {
    let parts = (prop::sample::select(names), prop::collection::vec(part, arity));
    parts.prop_map(|(name, arguments)| Number::Call(name, arguments))
}

fn number(binary: Names, depth: u32) -> BoxedStrategy<Number> {
    let leaf = prop_oneof![6 => (0..2usize).prop_map(Number::Variable), 1 => (0..4u128).prop_map(Number::Constant)];
    if depth == 0 {
        return leaf.boxed();
    }
    let part = number(binary, depth - 1);
    prop_oneof![1 => leaf, 2 => call(&["succ", "pred", "half"], 1, part.clone()), 2 => call(binary, 2, part)].boxed()
}

#[test]
fn nearly_all_are_decided_and_none_wrongly() {
    assert!(percent_decided(&["plus", "minus", "least"], &["le"]) >= 94);
}

#[test]
fn no_loop_with_operators_gets_a_wrong_verdict() {
    assert!(percent_decided(&["+", "-", "-", "*", "/", "%"], &["<", "<=", "=="]) >= 70);
}

fn percent_decided(binary: Names, comparisons: Names) -> usize {
    let part = number(binary, 2);
    let guard = prop_oneof![2 => call(comparisons, 2, part.clone()), 1 => call(&["iszero"], 1, part.clone())];
    let loops = (any::<[bool; 5]>(), guard, any::<bool>(), [part.clone(), part]);
    let (drawn, proved, refuted) = (Cell::new(0), Cell::new(0), Cell::new(0));
    let outcome = TestRunner::new(seeded(200)).run(&loops, |(styles, guard, goes_on_if, [left, right])| {
        // `None` if its numbers outgrow this test.
        let ends = |mut variables: [u128; 2]| {
            for _ in 0..ROUNDS {
                let largest = variables[0].max(variables[1]);
                if largest > LARGEST_FACTOR && binary.contains(&"*") {
                    return None;
                }
                if largest > HUGE {
                    break;
                }
                match [&guard, &left, &right].map(|number| number.value(variables)) {
                    [Some(test), Some(x), Some(y)] if (test == 1) == goes_on_if => variables = [x, y],
                    _ => return Some(true),
                }
            }
            Some(false)
        };
        let again = format!("f {left} {right}");
        let (yes, no) = if goes_on_if { (&*again, "0") } else { ("0", &*again) };
        let helpers: Vec<&str> = HELPERS.iter().zip(styles).map(|(ways, style)| ways[usize::from(style)]).collect();
        let text = format!("{}\nf x y = if {guard} then {yes} else {no}\ncheck f Nat Nat\n", helpers.join("\n"));
        let report = check(&text, Order::ByValue);
        let result = report.results.last().unwrap();
        drawn.set(drawn.get() + 1);
        if result.verdict == Verdict::Terminates {
            proved.set(proved.get() + 1);
            prop_assert!((0..400).all(|digits| ends([digits % 20, digits / 20]) != Some(false)), "{}", text);
        }
        if let Some(witness) = &result.witness {
            refuted.set(refuted.get() + 1);
            let numbers: Vec<u128> = witness.split(' ').skip(1).map(|number| number.parse().unwrap()).collect();
            prop_assert!(ends([numbers[0], numbers[1]]) != Some(true), "{} in\n{}", witness, text);
        }
        Ok(())
    });
    outcome.map_err(|failure| failure.to_string()).unwrap();
    let (drawn, proved, refuted) = (drawn.get(), proved.get(), refuted.get());
    println!("{drawn} loops: {proved} proved, {refuted} refuted");
    assert!(proved.min(refuted) * 5 > drawn);
    (proved + refuted) * 100 / drawn
}
