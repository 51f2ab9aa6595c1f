//! Compares the normal forms of two terms layer by layer, without building them.
//!
//! Two functions are applied to the same new variable. So `1` and `λf. f` give `λx. a x` and `a`. With η, one function is
//! reason enough to go on, and both give `a b`. A built-in number is a function that acts as its Church numeral.

use std::collections::VecDeque;

use super::SHOWN_NODES;
use super::Unsettled;
use super::lazy::{Kept, Lazy, Thunk, Value};
use crate::budget::Budget;
use crate::rewrite::{Id, Node, Terms};
use crate::term::{Tree, TreeNode, TreeNodeId, TreeVariable, with_stack};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum UpTo {
    BoundNames,
    Eta,
}

/// True only if both have a normal form. The outer layers come first, so a difference is found in endless terms too.
pub(super) fn have_one_normal_form(
    terms: &mut Terms,
    pair: [Id; 2],
    up_to: UpTo,
    most_cells: usize,
    budget: &mut Budget,
) -> Result<bool, Unsettled> {
    let mut lazy = Lazy::new(terms);
    let mut pending = VecDeque::from([pair.map(|term| lazy.closed(term))]);
    while let Some(&pair) = pending.front() {
        let kept = Some(Kept { pairs: &pending, most_cells });
        let (left, right) = (lazy.force(pair[0], kept, budget)?, lazy.force(pair[1], kept, budget)?);
        pending.pop_front();
        let is_literal = |value| matches!(value, Value::Number(_) | Value::Boolean(_));
        let are_functions = match up_to {
            // The built-in `false` is not the built-in 0, though both act as `λa b. b`.
            _ if is_literal(left) && is_literal(right) => false,
            UpTo::BoundNames => left.is_function() && right.is_function(),
            UpTo::Eta => left.is_function() || right.is_function(),
        };
        match (left, right) {
            _ if are_functions => {
                let variable = lazy.new_variable();
                pending.push_back(pair.map(|function| lazy.call(function, variable)));
            }
            (Value::Apply(a, b), Value::Apply(x, y)) => pending.extend([[a, x], [b, y]]),
            (Value::If(a, b, c), Value::If(x, y, z)) => pending.extend([[a, x], [b, y], [c, z]]),
            (Value::Arithmetic(mine, a, b), Value::Arithmetic(theirs, x, y)) if mine == theirs => {
                pending.extend([[a, x], [b, y]])
            }
            _ if left == right => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}

/// The start of the normal form, for a message. `None` if that is not found.
pub(super) fn shown_normal_form(terms: &mut Terms, term: Id, budget: &mut Budget) -> Option<Tree> {
    let mut reader = Reader { lazy: Lazy::new(terms), tree: Tree::default(), variables: Vec::new(), room: SHOWN_NODES };
    let whole = reader.lazy.closed(term);
    reader.read(whole, budget).ok()?;
    Some(reader.tree)
}

struct Reader<'a, 'b> {
    lazy: Lazy<'a, 'b>,
    tree: Tree,
    variables: Vec<TreeVariable>,
    room: usize,
}

impl Reader<'_, '_> {
    fn read(&mut self, thunk: Thunk, budget: &mut Budget) -> Result<TreeNodeId, Unsettled> {
        if self.room == 0 {
            return Ok(self.tree.push(TreeNode::Elided));
        }
        self.room -= 1;
        let value = self.lazy.force(thunk, None, budget)?;
        let mut part = |reader: &mut Self, part: Thunk| with_stack(|| reader.read(part, budget));
        let node = match value {
            Value::Closure(..) | Value::Repeat(..) | Value::Choose(..) => {
                let origin =
                    if let Value::Closure(lambda, _) = value { self.lazy.terms.origin(lambda).binder } else { None };
                let variable = self.tree.new_variable(origin);
                self.variables.push(variable);
                let argument = self.lazy.new_variable();
                let body = self.lazy.call(thunk, argument);
                TreeNode::Lambda(variable, part(self, body)?)
            }
            Value::Variable(number) => TreeNode::Variable(self.variables[number as usize]),
            Value::Apply(function, argument) => TreeNode::Apply(part(self, function)?, part(self, argument)?),
            Value::If(condition, yes, no) => TreeNode::If(part(self, condition)?, part(self, yes)?, part(self, no)?),
            Value::Arithmetic(operator, left, right) => {
                TreeNode::Arithmetic(operator, part(self, left)?, part(self, right)?)
            }
            Value::Constant(constant) => self.lazy.terms.shown_leaf(Node::Constant(constant)),
            Value::Number(number) => TreeNode::Number(number),
            Value::Boolean(boolean) => TreeNode::Boolean(boolean),
            Value::Primitive(primitive) => TreeNode::Primitive(primitive),
        };
        Ok(self.tree.push(node))
    }
}
