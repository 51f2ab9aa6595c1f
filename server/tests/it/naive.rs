//! The naive interpreter judges other tests, so it is itself held against the manual.

use crate::support::naive::choices::Choices;
use crate::support::naive::reader::Module;
use crate::support::naive::scopes::pasted;
use crate::support::naive::{Interpreter, Stop, on_a_large_stack};
use crate::support::witnesses::false_witnesses;

const FUNCTIONS: &str = "\
down n = if n == 0 then 0 else down (n - 1)
rise n = rise (n + 1)
turn a b = down 3 + turn b a
spin = (λx. x x) (λx. x x)
";

fn value(expression: &str, is_lazy: bool) -> Result<String, Stop> {
    on_a_large_stack(|| {
        let (mut file, library) = (Module::read(FUNCTIONS), Module::read(""));
        let (term, globals) = pasted(expression, &mut file, &library, &mut Choices::from_bytes(&[])).unwrap();
        Interpreter::new(&globals, is_lazy, 100_000).evaluate(&term).map(|value| value.to_string())
    })
}

#[test]
fn operators_lists_and_tuples_mean_what_the_manual_says() {
    for (expression, expected) in [
        ("9 - 2 * 2 - 1", "4"),
        ("2 - 5", "0"),
        ("17 / 5 * 5 + 17 % 5", "17"),
        ("1 + if 1 < 2 then 2 else 3 + 4", "3"),
        ("1 == 2 && spin || 2 + 2 >= 4", "true"),
        ("succ $ pred $ 2 * 2", "4"),
        ("foldr (+) 0 [1, 2, 3]", "6"),
        ("fst (snd (1, 2, 3))", "2"),
        ("(λnil. []) 7", "7"),
    ] {
        assert_eq!(value(expression, false).as_deref(), Ok(expected), "{expression}");
    }
}

#[test]
fn a_run_says_why_it_stops() {
    for is_lazy in [false, true] {
        assert_eq!(value("down 3 + down 3 + down 3", is_lazy).as_deref(), Ok("0"));
        for (expression, expected) in [
            ("spin", Stop::Repeats),
            ("turn 1 2", Stop::Repeats),
            ("rise 0", Stop::OutOfFuel),
            ("down 100000", Stop::OutOfFuel),
            ("true + spin", Stop::Stuck),
            ("1 / 0", Stop::Stuck),
            ("4294967296 * 4294967296", Stop::TooLarge),
        ] {
            assert_eq!(value(expression, is_lazy), Err(expected), "{expression}");
        }
    }
}

#[test]
fn a_witness_that_does_not_diverge_is_caught() {
    let faults = false_witnesses(FUNCTIONS, "", &["spin", "rise 0", "down 20000", "down true", "missing 0"]);
    assert_eq!(faults, ["`down 20000` ends", "`down true` is stuck", "`missing 0` cannot be read"]);
}
