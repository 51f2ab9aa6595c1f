//! What two arguments have in common. Numerals 2 and 3 give "at least 2"; `SUCC ZERO` and `SUCC (SUCC ZERO)` give
//! `SUCC` of a blank. Arguments are compared by normal form, so that `PRED (SUCC n)` repeats `n`.

use crate::linear::{Sum, Unknown};
use crate::symbolic::machine::heap::{ThunkId, Value};
use crate::symbolic::machine::normal::Normal;
use crate::symbolic::machine::{Machine, Step, Stop};

const READING_FUEL: u64 = 1500;
const BLANK: Normal = Normal::Hole(0);

#[derive(Clone)]
pub(super) enum Pattern {
    /// This very term, which need not have a normal form.
    Same(ThunkId),
    /// A hole is a blank. A sum that is not constant is any number that is at least its constant.
    Form(Normal),
    Anything,
}

impl Pattern {
    pub fn is_exact(&self) -> bool {
        match self {
            Pattern::Same(_) => true,
            Pattern::Form(form) => {
                let without_unknowns = form.with_sums(&mut |sum| sum.as_constant().map(Sum::from).ok_or(Stop::Misfit));
                without_unknowns.is_ok() && !form.has_holes()
            }
            Pattern::Anything => false,
        }
    }
}

fn common_number(left: &Sum, right: &Sum) -> Option<Sum> {
    if left == right && left.as_constant().is_some() {
        return Some(left.clone());
    }
    Sum::from(left.least().min(right.least())).plus(&Unknown::new(0).into()).ok()
}

/// By value a blank must be a value, so it never stands for an application.
fn may_be_blank(normal: &Normal) -> bool {
    !matches!(normal, Normal::Apply(..) | Normal::Power { .. })
}

/// The common form of two parts that are the arguments of something, and so may be left blank.
fn common_part(left: &Normal, right: &Normal) -> Option<Normal> {
    common_form(left, right).or(if may_be_blank(left) && may_be_blank(right) { Some(BLANK) } else { None })
}

fn common_form(left: &Normal, right: &Normal) -> Option<Normal> {
    Some(match (left, right) {
        (Normal::Lambda(left), Normal::Lambda(right)) => Normal::Lambda(common_form(left, right)?.into()),
        (Normal::Apply(operator, operand), Normal::Apply(other_operator, other_operand)) => {
            Normal::Apply(common_form(operator, other_operator)?.into(), common_part(operand, other_operand)?.into())
        }
        (
            Normal::Power { function, exponent, inner },
            Normal::Power { function: same, exponent: other, inner: rest },
        ) if function == same => {
            let exponent = common_number(exponent, other)?;
            Normal::Power { function: function.clone(), exponent, inner: common_part(inner, rest)?.into() }
        }
        (Normal::Power { function, inner, .. }, none) | (none, Normal::Power { function, inner, .. })
            if **inner == *none =>
        {
            Normal::Power { function: function.clone(), exponent: Unknown::new(0).into(), inner: inner.clone() }
        }
        (Normal::Number(left), Normal::Number(right)) => Normal::Number(common_number(left, right)?),
        _ if left == right => left.clone(),
        _ => return None,
    })
}

fn number_fits(number: &Sum, pattern: &Sum) -> bool {
    if pattern.as_constant().is_some() { number == pattern } else { number.least() >= pattern.least() }
}

fn fits(normal: &Normal, pattern: &Normal) -> bool {
    match (normal, pattern) {
        (_, Normal::Hole(_)) => may_be_blank(normal),
        (Normal::Lambda(body), Normal::Lambda(pattern)) => fits(body, pattern),
        (Normal::Apply(operator, operand), Normal::Apply(left, right)) => fits(operator, left) && fits(operand, right),
        (
            Normal::Power { function, exponent, inner },
            Normal::Power { function: same, exponent: wanted, inner: rest },
        ) if function == same => number_fits(exponent, wanted) && fits(inner, rest),
        (_, Normal::Power { exponent, inner, .. }) => exponent.least() == 0 && fits(normal, inner),
        (Normal::Number(number), Normal::Number(wanted)) => number_fits(number, wanted),
        _ => normal == pattern,
    }
}

impl Machine<'_> {
    fn are_same(&self, left: ThunkId, right: ThunkId) -> bool {
        left == right || (self.heap.value(left).is_some() && self.heap.value(left) == self.heap.value(right))
    }

    fn normal_form_of(&mut self, thunk: ThunkId) -> Step<Normal> {
        let value = self.force(thunk)?;
        self.normal_form(value)
    }

    pub(super) fn common_pattern(&mut self, before: ThunkId, after: ThunkId) -> Step<Pattern> {
        if self.are_same(before, after) {
            return Ok(Pattern::Same(before));
        }
        let both = |machine: &mut Self| Ok((machine.normal_form_of(before)?, machine.normal_form_of(after)?));
        let common = self.attempt_within(2 * READING_FUEL, both)?.and_then(|(left, right)| common_form(&left, &right));
        Ok(common.map_or(Pattern::Anything, Pattern::Form))
    }

    /// An argument that stands for all that fit the pattern.
    pub(super) fn most_general(&mut self, pattern: &Pattern) -> Step<ThunkId> {
        let value = match pattern {
            &Pattern::Same(thunk) => return Ok(thunk),
            Pattern::Anything => Value::Blank(None),
            Pattern::Form(form) => {
                let form = form.with_leaves(&mut |leaf| match leaf {
                    Normal::Hole(_) => Normal::Held(Value::Blank(None)),
                    _ => leaf.clone(),
                });
                let form = form.with_sums(&mut |sum| match sum.as_constant() {
                    Some(_) => Ok(sum.clone()),
                    None => Ok(self.some_number().plus(&sum.least().into())?),
                })?;
                self.rebuild(&form)?
            }
        };
        Ok(self.heap.ready(value))
    }

    fn always(&mut self, holds: impl Fn(&mut Self) -> Step<bool>) -> Step<bool> {
        let on_one_path = |machine: &mut Self| if holds(machine)? { Ok(()) } else { Err(Stop::Misfit) };
        Ok(self.attempt_within(READING_FUEL, |machine| machine.on_every_path(on_one_path))?.is_some())
    }

    pub(super) fn all_fit(&mut self, arguments: &[ThunkId], patterns: &[Pattern]) -> Step<bool> {
        for (&argument, pattern) in arguments.iter().zip(patterns) {
            let is_match = match pattern {
                Pattern::Anything => true,
                &Pattern::Same(thunk) if self.are_same(argument, thunk) => true,
                // `PRED (SUCC n)` gives the value of `n` once it is evaluated.
                &Pattern::Same(thunk) => match self.heap.value(thunk) {
                    Some(value) => self.always(|machine| Ok(machine.force(argument)? == value))?,
                    None => false,
                },
                Pattern::Form(form) => self.always(|machine| Ok(fits(&machine.normal_form_of(argument)?, form)))?,
            };
            if !is_match {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
