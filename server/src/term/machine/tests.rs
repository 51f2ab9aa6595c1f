//! The fast path against the machine's own rules, and what each pace is for.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::{Halt, Machine, Pace};
use crate::budget::Budget;
use crate::resolve::{Resolution, Source, resolve};
use crate::rewrite::expression;
use crate::syntax::File;
use crate::term::{Definition, Expected, Order, Reader, Tree, TreeNodeId, Vocabulary};
use crate::workspace::Files;

const ORDERS: [Order; 3] = [Order::ByValue, Order::ByName, Order::Normal];
const LAZY_ORDERS: [Order; 2] = [Order::ByName, Order::Normal];

fn last_item(text: &str, previous: Option<&Resolution>) -> (Definition, Resolution) {
    let source = Source { path: None, file: File::parse(text.into()).into() };
    let resolution = resolve(source, &Files::default(), previous);
    (resolution.entities[resolution.root().entities.end - 1].definition.clone().unwrap(), resolution)
}

/// The whole value as it is read back, or why there is none; `None` if the steps ran out.
fn result(mut machine: Machine, check: &Definition, steps: u64) -> Option<String> {
    let mut budget = Budget::new(steps);
    let root = machine.program.link(check, &mut budget).unwrap();
    let value = machine.evaluate(root, &mut budget, &mut |_| {});
    match value.and_then(|value| machine.complete(value, root, &mut budget, &mut |_| {})) {
        Ok(value) => {
            let vocabulary = Vocabulary::default();
            let mut reader = Reader::new(machine, root, &vocabulary, budget);
            let tree = reader.read(value, Expected::Anything);
            reader.into_budget().spend(1).ok()?;
            Some(written(&tree, tree.root()))
        }
        Err(Halt::Stuck { inspector, found, .. }) => Some(format!("{inspector:?} is stuck on {found:?}")),
        Err(Halt::Repeats(_)) => Some("repeats".into()),
        Err(_) => None,
    }
}

/// Without the ids of nodes and variables, which depend on what the reader has tried.
fn written(tree: &Tree, id: TreeNodeId) -> String {
    let mut text: String = format!("{:?}", tree[id]).split("Tree").next().unwrap().into();
    for part in tree.parts(id) {
        text += &format!(" [{}]", written(tree, part));
    }
    text
}

/// It is on the fast path for `steps` steps.
fn fast(order: Order, steps: u64) -> Machine {
    let mut machine = Machine::at_pace(order, Pace::fast_for(steps));
    machine.heap.set_sharing(false);
    machine
}

/// Each random expression that `machine` settles has the result that plain sharing gives.
fn ends_as_sharing_does(machine: fn(Order) -> Machine) {
    let (_, prelude) = last_item("check 0", None);
    let compared = std::cell::Cell::new(0);
    let config = Config { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&expression(), |text| {
        let (check, _) = last_item(&format!("two = succ 1\ncheck (λa b. {text}) 1 id"), Some(&prelude));
        for order in ORDERS {
            let shared = result(Machine::new(order), &check, 5000);
            if let (Some(shared), Some(other)) = (shared, result(machine(order), &check, 5000)) {
                prop_assert_eq!(shared, other, "{:?}", order);
                compared.set(compared.get() + 1);
            }
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(compared.get() > 5250, "only {} runs were compared", compared.get());
}

#[test]
fn the_fast_path_ends_as_sharing_does() {
    ends_as_sharing_does(|order| fast(order, u64::MAX));
}

#[test]
fn sharing_with_thunks_ends_as_it_does_without() {
    ends_as_sharing_does(|order| Machine::at_pace(order, Pace::adaptive()));
}

#[test]
fn sharing_goes_on_where_the_fast_path_stops() {
    ends_as_sharing_does(|order| fast(order, 6));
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
fn a_loop_that_starts_on_the_fast_path_is_seen() {
    assert_eq!(long_run("if idle 200000 then (λx. x x) (λx. x x) else 0", 8_000_000).as_deref(), Some("repeats"));
}

#[test]
fn values_survive_when_the_fast_path_reclaims_memory() {
    assert_eq!(long_run("wrap 800000 id 2147483000", 50_000_000).as_deref(), Some("Number(2148283000)"));
}

const LAZY_HELPERS: &str = "fix f = (λx. f (x x)) (λx. f (x x))
    \nboth n = if iszero n then true else let m = pred n in and (both m) (both m)
    \nmade n = if iszero n then true else let m = pred n in let p u = pair (made m) u in and (fst (p 0)) (fst (p 1))
    \ndag n = if iszero n then 0 else let d = dag (pred n) in λc. c d d
    \ndouble n = if iszero n then 1 else let d = double (pred n) in d + d
    \nfrom n = if iszero n then pair 0 (from 1) else pair n (from (n + 1))
    \nnth n s = if iszero n then fst s else nth (pred n) (snd s)
    \nones c = c 1 ones\n";

fn lazy(expression: &str) -> Definition {
    last_item(&format!("{HELPERS}{LAZY_HELPERS}check {expression}"), None).0
}

/// Without reading the value back.
fn finishes(mut machine: Machine, check: &Definition, steps: u64) -> bool {
    let mut budget = Budget::new(steps);
    let root = machine.program.link(check, &mut budget).unwrap();
    let value = machine.evaluate(root, &mut budget, &mut |_| {});
    value.and_then(|value| machine.complete(value, root, &mut budget, &mut |_| {})).is_ok()
}

#[test]
fn the_fast_path_evaluates_an_argument_or_a_constant_once() {
    let doublings: String = (0..40).map(|index| format!("c{} = c{index} + c{index}\n", index + 1)).collect();
    for check in [lazy("double 40"), last_item(&format!("c0 = 1\n{doublings}check c40"), None).0] {
        for order in LAZY_ORDERS {
            assert_eq!(result(fast(order, u64::MAX), &check, 5000).as_deref(), Some("Number(1099511627776)"));
        }
    }
}

#[test]
fn a_hurried_run_shares_again_once_that_pays() {
    // A call, a thunk and a part of a normal form that each come twice.
    for expression in ["both 100", "made 100", "dag 100"] {
        let check = lazy(&format!("if idle 100000 then {expression} else 0"));
        for order in LAZY_ORDERS {
            assert!(finishes(Machine::hurried(order, 8_000_000).unwrap(), &check, 8_000_000), "{expression}");
        }
    }
}

#[test]
fn a_loop_that_starts_in_a_hurried_run_is_seen() {
    for (order, expression) in [
        (Order::ByName, "fix (λr x. r x) 0"),
        (Order::ByName, "let x = succ x in x"),
        (Order::Normal, "λy. (λx. x x) (λx. x x)"),
        (Order::Normal, "ones"),
        (Order::Normal, "fix (pair 1)"),
    ] {
        let check = lazy(&format!("if idle 100000 then {expression} else 0"));
        let machine = Machine::hurried(order, 8_000_000).unwrap();
        assert_eq!(result(machine, &check, 8_000_000).as_deref(), Some("repeats"), "{expression}");
    }
}

#[test]
fn results_survive_when_memory_is_reclaimed() {
    let check = lazy("let s = from 0 in nth 30000 s + nth 30001 s + nth 7 s");
    assert_eq!(result(fast(Order::ByName, u64::MAX), &check, 8_000_000).as_deref(), Some("Number(60008)"));
}

#[test]
fn a_long_loop_through_thunks_keeps_neither_frames_nor_results() {
    // The constant holds each unfolding of `fix` as the result of the one before. Keeping either fills the memory.
    let text = "fix f = (λx. f (x x)) (λx. f (x x))\nspin = fix (λr x. id (r x))\ncheck spin 0";
    let (mut machine, mut budget) = (fast(Order::ByName, u64::MAX), Budget::new(100_000_000));
    let root = machine.program.link(&last_item(text, None).0, &mut budget).unwrap();
    let ending = machine.evaluate(root, &mut budget, &mut |_| {});
    assert!(matches!(ending, Err(Halt::OutOfSteps)), "{ending:?}");
}
