//! The value of a check or a constant, in the program's own words. `run`, hints, hovers and expectations all show this.

mod names;
mod readings;

use std::rc::Rc;
use std::sync::LazyLock;

use super::naming::Naming;
use super::print;
use crate::budget::Budget;
use crate::term::{
    Definition, Expectations, Expected, Machine, NodeId, Order, Reader, Style, Term, Tree, TreeNode, Value, Vocabulary,
};
use readings::add_other_readings;

/// Of names that stand for names, on the way to the function that gives a value.
const MOST_ALIASES: usize = 20;

#[derive(Clone)]
pub(crate) struct ShownValue {
    pub text: String,
    /// The same, with the file's name for it and its other readings: `Off  -- or 0, false`.
    pub with_others: String,
    /// It is a number, a boolean, or built by a constructor.
    pub is_data: bool,
    /// Some part is left out.
    pub is_cut: bool,
}

/// Runs `definition`, which is that of the subject or a part of it. `None` if it gives no value within the budget.
pub(crate) fn evaluated_value(
    naming: Naming,
    definition: &Definition,
    order: Order,
    style: Style,
    budget: &mut Budget,
) -> Option<ShownValue> {
    let mut machine = Machine::new(order);
    let root = machine.program.link(definition, budget).ok()?;
    let value = machine.evaluate(root, budget, &mut |_| {}).ok()?;
    let value = machine.complete(value, root, budget, &mut |_| {}).ok()?;
    let (reader, tree, expected) = read(naming, machine, root, value, style, budget);
    // A reading that was cut short shows half-evaluated code.
    if !reader.has_steps_left() {
        return None;
    }
    let shown = in_words(naming, reader, value, &tree, expected, budget);
    budget.spend(1).ok().map(|()| shown)
}

/// `root` is the expression that has given `value`.
pub(crate) fn shown_value(
    naming: Naming,
    machine: Machine,
    root: NodeId,
    value: Value,
    style: Style,
    budget: &mut Budget,
) -> ShownValue {
    let (reader, tree, expected) = read(naming, machine, root, value, style, budget);
    in_words(naming, reader, value, &tree, expected, budget)
}

/// The reader has all that was left of `budget`.
fn read<'a, 'b: 'a>(
    naming: Naming<'a>,
    machine: Machine,
    root: NodeId,
    value: Value,
    style: Style,
    budget: &mut Budget<'b>,
) -> (Reader<'a>, Tree, Expected) {
    static NO_WORDS: LazyLock<Vocabulary> = LazyLock::new(Vocabulary::default);
    let vocabulary = if machine.is_literal(value) { &NO_WORDS } else { naming.snapshot.vocabulary() };
    let mut reader = Reader::new(machine, root, vocabulary, budget.split_off(u64::MAX));
    reader.style = style;
    let (mut tree, mut expected) = (reader.read(value, Expected::Anything), Expected::Anything);
    if reader.has_guessed
        && reader.has_steps_left()
        && let expectations = expected_result(naming)
        && let Some(&shape) = expectations.values.first().filter(|&&shape| shape != Expected::Anything)
    {
        reader.expectations = Rc::new(expectations);
        (tree, expected) = (reader.read(value, shape), shape);
    }
    (reader, tree, expected)
}

/// `budget` gets back what the reader leaves.
fn in_words(
    naming: Naming,
    mut reader: Reader,
    value: Value,
    tree: &Tree,
    expected: Expected,
    budget: &mut Budget,
) -> ShownValue {
    let text = match tree[tree.root()] {
        TreeNode::Number(number) if reader.style == Style::Result => number.to_string(),
        _ => print::value(naming, tree),
    };
    let mut shown = ShownValue { with_others: text.clone(), text, is_data: true, is_cut: tree.is_cut() };
    if reader.is_function(value) {
        add_other_readings(naming, &mut reader, value, tree, expected, &mut shown);
    } else {
        shown.is_data = matches!(tree[tree.root()], TreeNode::Number(_) | TreeNode::Digits(_) | TreeNode::Boolean(_));
    }
    budget.take_back(reader.into_budget());
    shown
}

/// What the shape of the function at the head of the subject says of its result.
fn expected_result(naming: Naming) -> Expectations {
    let (mut function, mut arguments) = (naming.snapshot.entity(naming.subject).definition.clone(), 0);
    for _ in 0..MOST_ALIASES {
        let Some(definition) = function.take() else { break };
        let Some(root) = definition.body().root() else { break };
        if arguments > 0 {
            return naming.snapshot.expected_result(&definition, arguments);
        }
        let (head, given) = definition.body().spine(root);
        if let Term::Global(used) = definition.body()[head] {
            (function, arguments) = (Some(definition.used(used)), given.len());
        }
    }
    Expectations::default()
}
