//! A sprint against the machine's own rules, and what each pace is for.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::{Halt, Machine, Pace};
use crate::budget::Budget;
use crate::resolve::{Resolution, Source, resolve};
use crate::rewrite::expression;
use crate::syntax::File;
use crate::term::{Definition, Expected, Order, Reader, Vocabulary};
use crate::workspace::Files;

fn last_item(text: &str, previous: Option<&Resolution>) -> (Definition, Resolution) {
    let source = Source { path: None, file: File::parse(text.into()).into() };
    let resolution = resolve(source, &Files::default(), previous);
    (resolution.entities[resolution.root().entities.end - 1].definition.clone().unwrap(), resolution)
}

/// The value as it is read back, or why there is none; `None` if the steps ran out.
fn result(mut machine: Machine, check: &Definition, steps: u64) -> Option<String> {
    let mut budget = Budget::new(steps);
    let root = machine.program.link(check, &mut budget).unwrap();
    match machine.evaluate(root, &mut budget, &mut |_| {}) {
        Ok(value) => {
            let vocabulary = Vocabulary::default();
            let mut reader = Reader::new(machine, root, &vocabulary, budget);
            let tree = reader.read(value, Expected::Anything);
            reader.into_budget().spend(1).ok()?;
            Some(format!("{:?}", tree[tree.root()]).split("(Tree").next().unwrap().into())
        }
        Err(Halt::Stuck { inspector, found, .. }) => Some(format!("{inspector:?} is stuck on {found:?}")),
        Err(Halt::Repeats(_)) => Some("repeats".into()),
        Err(_) => None,
    }
}

fn sprinting(order: Order, steps: u64) -> Machine {
    let mut machine = Machine { pace: Pace::sprinting(steps), ..Machine::new(order) };
    machine.heap.set_sharing(false);
    machine
}

#[test]
fn a_sprint_ends_as_sharing_does() {
    let (_, prelude) = last_item("check 0", None);
    let compared = std::cell::Cell::new(0);
    let config = Config { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&expression(), |text| {
        let (check, _) = last_item(&format!("two = succ 1\ncheck (λa b. {text}) 1 id"), Some(&prelude));
        for order in [Order::ByValue, Order::ByName] {
            let shared = result(Machine::new(order), &check, 5000);
            if let (Some(shared), Some(sprinted)) = (shared, result(sprinting(order, u64::MAX), &check, 5000)) {
                prop_assert_eq!(shared, sprinted, "{:?}", order);
                compared.set(compared.get() + 1);
            }
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(compared.get() > 3500, "only {} runs were compared", compared.get());
}

const HELPERS: &str = "twice n = if iszero n then true else and (twice (pred n)) (twice (pred n))
    \nheavy n = if iszero n then iszero (20000 pred 5) else and (heavy (pred n)) (heavy (pred n))
    \nidle n = if iszero n then true else idle (pred n)
    \noften n = if iszero n then true else and (idle 80000) (often (pred n))
    \nwrap n g = if iszero n then g else wrap (pred n) (λx. g (succ x))\n";

fn long_run(expression: &str, steps: u64) -> Option<String> {
    let (check, _) = last_item(&format!("{HELPERS}check {expression}"), None);
    result(Machine::for_long_runs(Order::ByValue, steps), &check, steps)
}

#[test]
fn calls_are_shared_again_once_that_pays() {
    for expression in ["twice 100", "heavy 100", "twice 100000", "and (idle 200000) (twice 100)"] {
        assert_eq!(long_run(expression, 8_000_000).as_deref(), Some("Boolean(true)"), "{expression}");
    }
    // These repeat a call that is longer than a short trial, and than the first one.
    for expression in ["and (idle 200000) (heavy 100)", "often 1000"] {
        assert_eq!(long_run(expression, 20_000_000).as_deref(), Some("Boolean(true)"), "{expression}");
    }
}

#[test]
fn a_loop_that_starts_during_a_sprint_is_seen() {
    assert_eq!(long_run("if idle 200000 then (λx. x x) (λx. x x) else 0", 8_000_000).as_deref(), Some("repeats"));
}

#[test]
fn values_survive_a_sprint_that_reclaims_memory() {
    assert_eq!(long_run("wrap 800000 id 2147483000", 50_000_000).as_deref(), Some("Number(2148283000)"));
}
