use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::*;
use crate::term::{Halt, Machine, Tree, TreeNode, TreeNodeId, TreeVariable};

const ORDERS: [Order; 3] = [Order::ByValue, Order::ByName, Order::Normal];

#[derive(Clone, Debug)]
enum Shape {
    /// Counted from the innermost binder, and round again.
    Variable(usize),
    Lambda(Box<Shape>),
    Apply(Box<[Shape; 2]>),
}

fn write(shape: &Shape, scope: &mut Vec<TreeVariable>, tree: &mut Tree) -> TreeNodeId {
    let node = match shape {
        Shape::Variable(index) => TreeNode::Variable(scope[scope.len() - 1 - index % scope.len()]),
        Shape::Lambda(body) => {
            scope.push(tree.new_variable(None));
            let body = write(body, scope, tree);
            TreeNode::Lambda(scope.pop().unwrap(), body)
        }
        Shape::Apply(parts) => TreeNode::Apply(write(&parts[0], scope, tree), write(&parts[1], scope, tree)),
    };
    tree.push(node)
}

/// `(λx. x x) (λx. …)`.
fn self_applications(count: usize) -> Vec<Definition> {
    let apply = |parts| Shape::Apply(Box::new(parts));
    let body = (0..3usize).prop_map(Shape::Variable).prop_recursive(6, 24, 2, move |part| {
        prop_oneof![part.clone().prop_map(|body| Shape::Lambda(body.into())), [part.clone(), part].prop_map(apply)]
    });
    let (mut runner, mut terms) = (TestRunner::deterministic(), Vec::new());
    for _ in 0..count {
        let parts = [apply([Shape::Variable(0), Shape::Variable(0)]), body.new_tree(&mut runner).unwrap().current()];
        let mut tree = Tree::default();
        write(&apply(parts.map(|body| Shape::Lambda(body.into()))), &mut Vec::new(), &mut tree);
        terms.push(tree.to_check());
    }
    terms
}

fn ends(term: &Definition, order: Order) -> bool {
    let (mut machine, budget) = (Machine::new(order), &mut Budget::new(2000));
    let root = machine.program.link(term, budget).unwrap();
    let value = machine.evaluate(root, budget, &mut |_| {});
    let result = value.and_then(|value| machine.complete(value, root, budget, &mut |_| {}));
    matches!(result, Ok(_) | Err(Halt::Stuck { .. }))
}

/// Each precision is tried by itself, since the schedule gives it only terms that have outlasted a run.
#[test]
fn no_precision_refutes_a_term_that_ends_and_each_table_is_confirmed() {
    let mut refuted = BTreeMap::new();
    for term in self_applications(1500) {
        for order in ORDERS {
            for (index, &precision) in PRECISIONS.iter().enumerate() {
                let mut program = Program::new(Copying::Shared, Laziness::Never);
                let root = program.link(&term, &mut Budget::new(u64::MAX)).unwrap();
                let Ok(table) = Search::run(&mut program, root, order, precision, &mut Budget::new(5000)) else {
                    continue;
                };
                assert!(!ends(&term, order), "{order:?} {:?}", term.body());
                let confirms =
                    check::confirms(&table.automaton(), &mut program, root, order, &mut Budget::new(u64::MAX));
                assert_eq!(confirms, Ok(true));
                assert!(round::of(&table, &program).is_some());
                *refuted.entry((format!("{order:?}"), index)).or_insert(0) += 1;
            }
        }
    }
    assert_eq!(refuted.len(), ORDERS.len() * PRECISIONS.len());
    assert!(refuted.values().all(|&count| count >= 50), "{refuted:?}");
}

/// A table that refutes by value is offered for a lazy order, and one for normal order for the others.
#[test]
fn the_checker_rejects_a_table_for_an_order_in_which_the_term_ends() {
    let mut rejected = 0;
    for term in self_applications(1500) {
        for order in ORDERS {
            let (mut program, budget) = (Program::new(Copying::Shared, Laziness::Never), &mut Budget::new(20_000));
            let root = program.link(&term, budget).unwrap();
            let Ok(table) = Search::run(&mut program, root, order, PRECISIONS[1], budget) else { continue };
            let mut emptied = table.automaton();
            emptied.results.values_mut().for_each(States::clear);
            for other in ORDERS.into_iter().filter(|&other| ends(&term, other)) {
                for automaton in [&table.automaton(), &emptied] {
                    assert_eq!(
                        check::confirms(automaton, &mut program, root, other, &mut Budget::new(u64::MAX)),
                        Ok(false)
                    );
                }
                rejected += 1;
            }
        }
    }
    assert!(rejected >= 50, "{rejected}");
}
