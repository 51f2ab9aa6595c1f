//! The stepper against the machine, on random terms.

use std::sync::atomic::AtomicBool;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::{Stepper, Stop, Watch, Words};
use crate::budget::Budget;
use crate::resolve::{Source, resolve};
use crate::rewrite::Node;
use crate::syntax::File;
use crate::term::{Definition, Expected, Halt, Machine, Order, Reader, TreeNode, Vocabulary};
use crate::workspace::Files;

#[derive(Debug, PartialEq)]
enum End {
    Number(u64),
    Boolean(bool),
    Other,
    Stuck,
    Never,
}

fn by_steps(check: &Definition, order: Order, words: Option<Words>) -> Option<End> {
    let never_cancelled = AtomicBool::new(false);
    let (mut stepper, mut watch) = (Stepper::new(check, order, &never_cancelled).unwrap(), Watch::default());
    stepper.words = words;
    for _ in 0..100 {
        match stepper.step() {
            Ok(step) if watch.see(&stepper, &step).is_some() => return Some(End::Never),
            Ok(_) if stepper.size() < 500 => {}
            Err(Stop::Finished) => {
                let Stepper { mut terms, mut current, mut budget, .. } = stepper;
                loop {
                    current = match terms[current] {
                        Node::Name(name) => terms.unfold(name, &mut budget).unwrap(),
                        Node::Recursive(value) => terms.substituted(value, current, &mut budget).unwrap(),
                        Node::Number(number) => return Some(End::Number(number)),
                        Node::Boolean(holds) => return Some(End::Boolean(holds)),
                        _ => return Some(End::Other),
                    }
                }
            }
            Err(Stop::Stuck) => return Some(End::Stuck),
            Ok(_) | Err(_) => break,
        }
    }
    None
}

fn by_machine(check: &Definition, order: Order) -> Option<End> {
    let (mut machine, mut budget) = (Machine::new(order), Budget::new(10_000));
    let root = machine.program.link(check, &mut budget).unwrap();
    let value = machine.evaluate(root, &mut budget, &mut |_| {});
    match value.and_then(|value| machine.complete(value, root, &mut budget, &mut |_| {})) {
        Ok(value) if machine.is_literal(value) => {
            let tree = Reader::new(machine, root, &Vocabulary::default(), budget).read(value, Expected::Anything);
            match tree[tree.root()] {
                TreeNode::Number(number) => Some(End::Number(number)),
                TreeNode::Boolean(holds) => Some(End::Boolean(holds)),
                _ => None,
            }
        }
        Ok(_) => Some(End::Other),
        Err(Halt::Stuck { .. }) => Some(End::Stuck),
        Err(Halt::Repeats(_)) => Some(End::Never),
        Err(_) => None,
    }
}

pub fn expression() -> impl Strategy<Value = String> {
    let leaves = vec!["a", "b", "a", "b", "0", "2", "17", "true", "false", "succ", "pred", "iszero", "K", "not", "two"];
    prop::sample::select(leaves).prop_map(String::from).prop_recursive(4, 20, 3, |inner| {
        (0..8, inner.clone(), inner.clone(), inner).prop_map(|(kind, first, second, third)| match kind {
            0 => format!("(λa. {first})"),
            1 => format!("(λb. {first})"),
            2 => format!("(if {first} then {second} else {third})"),
            3 => format!("(let b = {first} in {second})"),
            4 => format!("(let a b = {first} in {second})"),
            5 => format!("({first} + {second})"),
            6 => format!("({first} {second} {third})"),
            _ => format!("({first} {second})"),
        })
    })
}

#[test]
fn the_steps_end_as_the_machine_does() {
    let program = |text: &str| {
        let file = File::parse(format!("two = succ 1\ncheck (λa b. {text}) 1 id").into());
        Source { path: None, file: file.into() }
    };
    let (files, compared) = (Files::default(), std::cell::Cell::new(0));
    let first = resolve(program("0"), &files, None);
    let config = Config { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&expression(), |text| {
        let resolution = resolve(program(&text), &files, Some(&first));
        let check = resolution.entities[resolution.root().entities.end - 1].definition.as_ref().unwrap();
        for order in [Order::ByValue, Order::ByName, Order::Normal] {
            if let (Some(stepped), Some(evaluated)) = (by_steps(check, order, None), by_machine(check, order)) {
                prop_assert_eq!(&stepped, &evaluated, "{:?}", order);
                // With one name for everything, as much as can be is renamed.
                let words = Words { name_of: &|_| "a".into(), constructors: Default::default() };
                prop_assert!(by_steps(check, order, Some(words)).is_none_or(|in_words| in_words == evaluated));
                compared.set(compared.get() + 1);
            }
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(compared.get() > 7000, "only {} runs were compared", compared.get());
}
