//! Normal forms, read off a value by applying it to variables.
//!
//! By value the form must also say all that the value does. `λf x. (λ_. x) (f x)` gives `x`, but it calls `f` first, so
//! it has no form here. Each λ must make just the applications in its body, in the order in which they are written.

use std::borrow::Cow;

use super::code::{Binder, Code, CodeId};
use super::heap::{Environment, Neutral, NeutralId, ThunkId, Value};
use super::{Machine, Step, Stop};
use crate::linear::Sum;
use crate::term::with_stack;

/// Forms are trees on the call stack.
const DEEPEST: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Normal {
    Lambda(Box<Normal>),
    /// The variable of the λ that has this many λs round it.
    Bound(usize),
    /// Its operator is never a variable; see `Power`.
    Apply(Box<Normal>, Box<Normal>),
    /// A variable applied `exponent` times. `f x` has exponent 1, and `inner` is no power of the same variable.
    Power {
        function: Box<Normal>,
        exponent: Sum,
        inner: Box<Normal>,
    },
    Number(Sum),
    Boolean(bool),
    /// A value that is not looked into: a symbol, a free variable, a recursive function.
    Held(Value),
    /// A field of a constructor.
    Hole(usize),
    /// An opaque constant, in a form that has left its heap.
    Opaque,
}

impl Normal {
    pub(in crate::symbolic) fn power(function: Normal, exponent: Sum, inner: Normal) -> Step<Normal> {
        Ok(match inner {
            _ if exponent.as_constant() == Some(0) => inner,
            Normal::Power { function: same, exponent: more, inner } if *same == function => {
                Normal::Power { function: same, exponent: exponent.plus(&more)?, inner }
            }
            _ => Normal::Power { function: function.into(), exponent, inner: inner.into() },
        })
    }

    /// `λx₀ … xₙ₋₁. body`.
    pub fn lambdas(count: usize, mut body: Normal) -> Normal {
        for _ in 0..count {
            body = Normal::Lambda(body.into());
        }
        body
    }

    /// The number of λs with which it starts, and what follows them.
    pub fn under_lambdas(&self) -> (usize, &Normal) {
        let (mut count, mut body) = (0, self);
        while let Normal::Lambda(inner) = body {
            count += 1;
            body = inner;
        }
        (count, body)
    }

    /// The head of `f a b`, and the number of its arguments. A power counts as one application.
    pub fn head(&self) -> (&Normal, usize) {
        match self {
            Normal::Apply(operator, _) => {
                let (head, arguments) = operator.head();
                (head, arguments + 1)
            }
            Normal::Power { function, .. } => (function, 1),
            _ => (self, 0),
        }
    }

    /// The number of its λs, and which of their variables is at the head.
    pub fn start(&self) -> Option<(usize, usize)> {
        let (lambdas, body) = self.under_lambdas();
        if let (&Normal::Bound(head), _) = body.head() { Some((lambdas, head)) } else { None }
    }

    /// The operator and the operand, unless it is no application or its exponent is unknown.
    pub fn as_application(&self) -> Option<(&Normal, Cow<'_, Normal>)> {
        match self {
            Normal::Apply(operator, operand) => Some((operator, Cow::Borrowed(operand))),
            Normal::Power { function, exponent, inner } => match exponent.as_constant()?.checked_sub(1)? {
                0 => Some((function, Cow::Borrowed(inner))),
                fewer => {
                    let rest =
                        Normal::Power { function: function.clone(), exponent: fewer.into(), inner: inner.clone() };
                    Some((function, Cow::Owned(rest)))
                }
            },
            _ => None,
        }
    }

    /// The `[a, b]` of `f a b`.
    pub fn arguments(&self) -> Vec<Normal> {
        let Some((operator, operand)) = self.as_application() else { return Vec::new() };
        let mut arguments = operator.arguments();
        arguments.push(operand.into_owned());
        arguments
    }

    /// For an argument that is no application itself.
    pub fn applied_to(self, argument: Normal) -> Normal {
        match self {
            Normal::Bound(_) => Normal::Power { function: self.into(), exponent: 1.into(), inner: argument.into() },
            _ => Normal::Apply(self.into(), argument.into()),
        }
    }

    /// A closed part of a form, as it would stand without the `outer` λs round it.
    pub fn closed(&self, outer: usize) -> Normal {
        self.with_leaves(&mut |leaf| match *leaf {
            Normal::Bound(level) => Normal::Bound(level.saturating_sub(outer)),
            _ => leaf.clone(),
        })
    }

    /// Its parts that have no parts, from left to right.
    pub fn leaves(&self) -> Vec<&Normal> {
        let (mut leaves, mut pending) = (Vec::new(), vec![self]);
        while let Some(part) = pending.pop() {
            match part {
                Normal::Lambda(body) => pending.push(body),
                Normal::Apply(left, right) | Normal::Power { function: left, inner: right, .. } => {
                    pending.extend([&**right, &**left])
                }
                leaf => leaves.push(leaf),
            }
        }
        leaves
    }

    pub fn has_holes(&self) -> bool {
        self.leaves().iter().any(|leaf| matches!(leaf, Normal::Hole(_)))
    }

    pub fn applies_a_hole(&self) -> bool {
        match self {
            Normal::Lambda(body) => body.applies_a_hole(),
            Normal::Apply(left, right) | Normal::Power { function: left, inner: right, .. } => {
                matches!(**left, Normal::Hole(_)) || left.applies_a_hole() || right.applies_a_hole()
            }
            _ => false,
        }
    }

    /// The same form, with each leaf replaced, from left to right.
    pub fn with_leaves(&self, replace: &mut impl FnMut(&Normal) -> Normal) -> Normal {
        match self {
            Normal::Lambda(body) => Normal::Lambda(body.with_leaves(replace).into()),
            Normal::Apply(operator, operand) => {
                Normal::Apply(operator.with_leaves(replace).into(), operand.with_leaves(replace).into())
            }
            Normal::Power { function, exponent, inner } => Normal::Power {
                function: function.with_leaves(replace).into(),
                exponent: exponent.clone(),
                inner: inner.with_leaves(replace).into(),
            },
            leaf => replace(leaf),
        }
    }

    /// The same form, with each exponent and number replaced, from left to right.
    pub(in crate::symbolic) fn with_sums(&self, replace: &mut impl FnMut(&Sum) -> Step<Sum>) -> Step<Normal> {
        Ok(match self {
            Normal::Lambda(body) => Normal::Lambda(body.with_sums(replace)?.into()),
            Normal::Apply(operator, operand) => {
                Normal::Apply(operator.with_sums(replace)?.into(), operand.with_sums(replace)?.into())
            }
            Normal::Power { function, exponent, inner } => {
                let exponent = replace(exponent)?;
                Normal::power((**function).clone(), exponent, inner.with_sums(replace)?)?
            }
            Normal::Number(number) => Normal::Number(replace(number)?),
            leaf => leaf.clone(),
        })
    }

    /// The `e` of `λf x. fᵉ x`.
    pub fn as_numeral(&self) -> Option<Sum> {
        match self.under_lambdas() {
            (2, Normal::Bound(1)) => Some(0.into()),
            (2, Normal::Power { function, exponent, inner })
                if **function == Normal::Bound(0) && **inner == Normal::Bound(1) =>
            {
                Some(exponent.clone())
            }
            _ => None,
        }
    }

    /// A built-in boolean, or `λa b. a` or `λa b. b`.
    pub fn as_boolean(&self) -> Option<bool> {
        match self.under_lambdas() {
            (0, &Normal::Boolean(holds)) => Some(holds),
            (2, &Normal::Bound(chosen)) => Some(chosen == 0),
            _ => None,
        }
    }
}

/// The code of a form. Its holes and the values that it holds are variables.
pub(in crate::symbolic) struct Written {
    code: CodeId,
    holes: Vec<(usize, Binder)>,
    scope: Environment,
}

struct Reading {
    bound: Vec<NeutralId>,
    /// By value, an application from before this one has given its value, and is only held.
    first_new: NeutralId,
}

impl Machine<'_> {
    pub fn normal_form(&mut self, value: Value) -> Step<Normal> {
        let mut reading = Reading { bound: Vec::new(), first_new: self.heap.neutrals.next_idx() };
        let normal = self.read(value, &mut reading, 0)?;
        self.solved_form(&normal)
    }

    /// A form that can leave its heap, since it holds no unknown number.
    pub fn exact_normal_form(&mut self, value: Value) -> Step<Normal> {
        let normal = self.normal_form(value)?.with_leaves(&mut |leaf| match *leaf {
            Normal::Held(Value::Neutral(id)) if matches!(self.heap.neutrals[id], Neutral::Opaque) => Normal::Opaque,
            _ => leaf.clone(),
        });
        normal.with_sums(&mut |sum| sum.as_constant().map(Sum::from).ok_or(Stop::Misfit))
    }

    /// The same form, with all that the path has learnt about numbers since it was read.
    pub fn solved_form(&mut self, normal: &Normal) -> Step<Normal> {
        normal.with_sums(&mut |sum| self.solved(sum))
    }

    /// Applies a function to a new variable, and gives both that and the result.
    /// By value, applications from before `first_new` count as values.
    pub fn open(&mut self, function: Value, first_new: NeutralId) -> Step<(NeutralId, Value)> {
        let (variable, before) = (self.heap.new_variable(), self.heap.effects.len());
        let body = self.apply_to_value(function, Value::Neutral(variable))?;
        if !self.is_lazy() {
            let mut shown = Vec::new();
            self.list_applications(body, first_new, &mut shown)?;
            if self.heap.effects[before..] != shown {
                return Err(Stop::Misfit);
            }
            self.heap.effects.truncate(before);
        }
        Ok((variable, body))
    }

    /// The applications that `value` is made of, in the order in which call-by-value would make them.
    fn list_applications(&mut self, value: Value, first_new: NeutralId, list: &mut Vec<NeutralId>) -> Step<()> {
        self.spend(1)?;
        if let Value::Neutral(id) = value
            && id >= first_new
            && let Neutral::Applied(function, argument) | Neutral::Power { function, inner: argument, .. } =
                self.heap.neutrals[id]
        {
            with_stack(|| self.list_applications(Value::Neutral(function), first_new, list))?;
            let argument = self.force(argument)?;
            with_stack(|| self.list_applications(argument, first_new, list))?;
            list.push(id);
        }
        Ok(())
    }

    fn read(&mut self, value: Value, reading: &mut Reading, depth: usize) -> Step<Normal> {
        self.spend(1)?;
        if depth > DEEPEST {
            return Err(Stop::Misfit);
        }
        let value = self.as_far_as_known(value);
        Ok(match value {
            Value::Closure(..) | Value::Numeral(_) | Value::Repeating(..) => {
                let (variable, body) = self.open(value, reading.first_new)?;
                reading.bound.push(variable);
                let body = self.read(body, reading, depth + 1)?;
                reading.bound.pop();
                Normal::Lambda(body.into())
            }
            Value::Number(number) => Normal::Number(self.sum(number)?),
            Value::Boolean(holds) => Normal::Boolean(holds),
            Value::Neutral(neutral) if self.is_lazy() || neutral >= reading.first_new => {
                with_stack(|| self.read_neutral(neutral, reading, depth + 1))?
            }
            _ => Normal::Held(value),
        })
    }

    fn read_neutral(&mut self, neutral: NeutralId, reading: &mut Reading, depth: usize) -> Step<Normal> {
        let (function, exponent, argument) = match self.heap.neutrals[neutral] {
            Neutral::Variable | Neutral::Opaque => {
                return Ok(match reading.bound.iter().position(|&bound| bound == neutral) {
                    Some(level) => Normal::Bound(level),
                    None => Normal::Held(Value::Neutral(neutral)),
                });
            }
            Neutral::Field(written) => return Ok(Normal::Held(Value::Blank(Some(written)))),
            Neutral::Folded(_) => return Err(Stop::Misfit),
            Neutral::Applied(function, argument) => (function, 1.into(), argument),
            Neutral::Power { function, exponent, inner } => (function, self.sum(exponent)?, inner),
        };
        let operator = self.read(Value::Neutral(function), reading, depth)?;
        let argument = self.force(argument)?;
        let operand = self.read(argument, reading, depth)?;
        match self.heap.neutrals[function] {
            Neutral::Variable => Normal::power(operator, exponent, operand),
            _ => Ok(Normal::Apply(operator.into(), operand.into())),
        }
    }

    pub fn write(&mut self, normal: &Normal) -> Step<Written> {
        let mut written = Written { code: CodeId::new(0), holes: Vec::new(), scope: None };
        written.code = self.write_part(normal, &mut Vec::new(), &mut written)?;
        Ok(written)
    }

    fn write_part(&mut self, normal: &Normal, bound: &mut Vec<Binder>, written: &mut Written) -> Step<CodeId> {
        let code = match normal {
            Normal::Lambda(body) => {
                let binder = self.library.new_binder();
                bound.push(binder);
                let body = self.write_part(body, bound, written)?;
                bound.pop();
                Code::Lambda(binder, body)
            }
            &Normal::Bound(level) => Code::Variable(bound[level]),
            Normal::Apply(operator, operand) => {
                Code::Apply(self.write_part(operator, bound, written)?, self.write_part(operand, bound, written)?)
            }
            Normal::Power { function, exponent, inner } => {
                let mut operator = self.write_part(function, bound, written)?;
                if exponent.as_constant() != Some(1) {
                    let count = self.write_part(&Normal::Number(exponent.clone()), bound, written)?;
                    operator = self.library.add(Code::Apply(count, operator));
                }
                Code::Apply(operator, self.write_part(inner, bound, written)?)
            }
            Normal::Number(number) => match number.as_constant() {
                Some(constant) => Code::Number(constant),
                None => {
                    let number = Value::Number(self.heap.sums.push(number.clone()));
                    return self.write_part(&Normal::Held(number), bound, written);
                }
            },
            &Normal::Boolean(holds) => Code::Boolean(holds),
            Normal::Opaque => Code::Opaque,
            &Normal::Held(value) => {
                let (binder, thunk) = (self.library.new_binder(), self.heap.ready(value));
                written.scope = self.heap.bind(binder, thunk, written.scope);
                Code::Variable(binder)
            }
            &Normal::Hole(field) => {
                let binder = self.library.new_binder();
                written.holes.push((field, binder));
                Code::Variable(binder)
            }
        };
        Ok(self.library.add(code))
    }

    pub fn fill(&mut self, written: &Written, fields: &[ThunkId]) -> Step<Value> {
        let mut scope = written.scope;
        for &(field, binder) in &written.holes {
            scope = self.heap.bind(binder, fields[field], scope);
        }
        self.evaluate(written.code, scope)
    }

    /// The value of a form without holes.
    pub fn rebuild(&mut self, normal: &Normal) -> Step<Value> {
        let written = self.write(normal)?;
        self.fill(&written, &[])
    }
}
