//! `Fⁿ a`, where n may be unknown. Each closed form is proved by one step of induction, for an unknown number.
//!
//! For `SUB m n = n PRED m`, `PRED` is run on a numeral j. One path has j = 0 and gives 0; the others have j = k + 1 and
//! give k. So `PRED` is "∸ 1" on every numeral, and the result is m ∸ n.

use super::heap::{Neutral, SumId, ThunkId, Value, Work};
use super::normal::Normal;
use super::{Calls, Control, Machine, Step, Stop};
use crate::linear::Sum;

/// Up to this many steps are simply taken.
const LONGEST_UNROLLED: u64 = 32;
/// Enough to see that something is no numeral.
const GLANCE_FUEL: u64 = 1500;

/// What one step does to a number.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Change {
    Adds(u64),
    Subtracts(u64),
}

impl Machine<'_> {
    pub(super) fn start_iteration(&mut self, count: SumId, function: ThunkId, start: ThunkId) -> Step<Control> {
        let count = self.sum(count)?;
        if self.heap.is_variable(function) {
            let function = self.force(function)?;
            return Ok(self.power(function, count, start));
        }
        if self.is_lazy() {
            // The function may not need the rest, as in a test for 0.
            return self.unroll(&count, function, start);
        }
        if count.as_constant().is_none_or(|count| count > LONGEST_UNROLLED) {
            if self.predecessor(&count)?.is_none() {
                return Ok(Control::Force(start));
            }
            let closed = match (self.calls, count.as_constant()) {
                (Calls::Plain | Calls::Watched, Some(_)) => self.exact_closed_form(&count, function, start)?,
                _ => self.closed_form(&count, function, start)?,
            };
            if let Some(value) = closed {
                return Ok(Control::Yield(value));
            }
        }
        let (function, mut value) = (self.force(function)?, self.force(start)?);
        for _ in 0..count.as_constant().ok_or(Stop::Misfit)? {
            self.spend(1)?;
            value = self.apply_to_value(function, value)?;
        }
        Ok(Control::Yield(value))
    }

    /// In normal order: the rest of an iteration is needed after all.
    pub(super) fn finish_iteration(&mut self, count: SumId, function: ThunkId, start: ThunkId) -> Step<Control> {
        let count = self.sum(count)?;
        if count.as_constant().is_none()
            && let Some(value) = self.closed_form(&count, function, start)?
        {
            return Ok(Control::Yield(value));
        }
        count.as_constant().ok_or(Stop::Misfit)?;
        self.unroll(&count, function, start)
    }

    fn unroll(&mut self, count: &Sum, function: ThunkId, start: ThunkId) -> Step<Control> {
        self.spend(1)?;
        let Some(fewer) = self.predecessor(count)? else { return Ok(Control::Force(start)) };
        let count = self.heap.sums.push(fewer);
        let rest = self.heap.delayed(Work::Iterate { count, function, start });
        self.push_argument(rest);
        Ok(Control::Force(function))
    }

    fn power(&mut self, variable: Value, exponent: Sum, inner: ThunkId) -> Control {
        let Value::Neutral(function) = variable else { unreachable!("only a variable has powers") };
        if exponent.as_constant() == Some(0) {
            return Control::Force(inner);
        }
        let exponent = self.heap.sums.push(exponent);
        Control::Yield(self.neutral(Neutral::Power { function, exponent, inner }))
    }

    /// Where the steps can be taken one by one, that is better than a form that says only "some number".
    fn exact_closed_form(&mut self, count: &Sum, function: ThunkId, start: ThunkId) -> Step<Option<Value>> {
        self.attempt_within(self.fuel, |machine| {
            let unknowns = machine.heap.count_unknowns();
            let value = machine.closed_form(count, function, start)?;
            value.filter(|_| machine.heap.count_unknowns() == unknowns).ok_or(Stop::Misfit)
        })
    }

    fn closed_form(&mut self, count: &Sum, function: ThunkId, start: ThunkId) -> Step<Option<Value>> {
        let Some((step, first)) = self.attempt(|machine| Ok((machine.force(function)?, machine.force(start)?)))? else {
            return Ok(None);
        };
        if matches!(step, Value::Neutral(_) | Value::Repeating(..)) || matches!(first, Value::Neutral(_)) {
            let as_power = self.attempt(|machine| machine.as_power(count, step, start))?;
            if as_power.is_some() {
                return Ok(as_power);
            }
        }
        if self.is_undecided(first) {
            // The step shows which set it is in.
            let member = self.iterate_within_a_set(step, first)?;
            if !matches!(self.as_far_as_known(first), Value::Number(_) | Value::Numeral(_)) {
                return Ok(Some(member));
            }
        }
        if let Some(value) = self.attempt(|machine| machine.as_arithmetic(count, step, first))? {
            return Ok(Some(value));
        }
        if let Some(value) = self.attempt(|machine| machine.as_template(count, step, first))? {
            return Ok(Some(value));
        }
        match self.calls {
            Calls::Assumed => self.attempt(|machine| machine.iterate_within_a_set(step, first)),
            Calls::Plain | Calls::Watched => Ok(None),
        }
    }

    /// For a step that is `λy. fᶜ y`, with `f` a variable.
    fn as_power(&mut self, count: &Sum, step: Value, start: ThunkId) -> Step<Value> {
        let (variable, each) = match step {
            Value::Neutral(id) if matches!(self.heap.neutrals[id], Neutral::Variable) => (step, 1.into()),
            _ => match self.normal_form(step)?.under_lambdas() {
                (1, Normal::Power { function, exponent, inner }) if **inner == Normal::Bound(0) => match **function {
                    Normal::Held(variable) => (variable, exponent.clone()),
                    _ => return Err(Stop::Misfit),
                },
                _ => return Err(Stop::Misfit),
            },
        };
        let count = self.solved(count)?;
        let exponent = match (count.as_constant(), each.as_constant()) {
            (Some(factor), _) => Sum::default().plus_multiple(factor, &each)?,
            (_, Some(factor)) => Sum::default().plus_multiple(factor, &count)?,
            (None, None) => self.some_number(),
        };
        self.run(|machine| Ok(machine.power(variable, exponent, start)))
    }

    /// The number that `value` is, if it is a built-in one or, as `is_built_in` says, exactly a Church numeral.
    fn number_in(&mut self, value: Value, is_built_in: bool) -> Step<Sum> {
        match (self.as_far_as_known(value), is_built_in) {
            (Value::Number(number), true) | (Value::Numeral(number), false) => self.sum(number),
            (_, true) => Err(Stop::Misfit),
            (_, false) if self.calls == Calls::Assumed => self.church_number(value),
            (_, false) => self.normal_form(value)?.as_numeral().ok_or(Stop::Misfit),
        }
    }

    /// For a step that takes numbers to numbers.
    fn as_arithmetic(&mut self, count: &Sum, step: Value, first: Value) -> Step<Value> {
        if matches!(self.as_far_as_known(first), Value::Number(_))
            && let Some(value) = self.attempt(|machine| machine.count_along(count, step, first, true))?
        {
            return Ok(value);
        }
        self.count_along(count, step, first, false)
    }

    fn count_along(&mut self, count: &Sum, step: Value, first: Value, is_built_in: bool) -> Step<Value> {
        let as_value = |machine: &mut Self, number: Sum| {
            let number = machine.heap.sums.push(number);
            if is_built_in { Value::Number(number) } else { Value::Numeral(number) }
        };
        let start = self.with_fuel(GLANCE_FUEL, |machine| machine.number_in(first, is_built_in))?;
        let mut paths: Vec<(Sum, Sum)> = Vec::new();
        self.on_every_path(|machine| {
            let before = machine.some_number();
            let argument = as_value(machine, before.clone());
            let result = machine.apply_without_effect(step, argument)?;
            let after = machine.number_in(result, is_built_in)?;
            paths.push((machine.solved(&before)?, after));
            Ok(())
        })?;
        let result = match change_on(&paths) {
            Some(Change::Adds(each)) => start.plus_multiple(each, count)?,
            Some(Change::Subtracts(each)) => self.monus(&start, &Sum::default().plus_multiple(each, count)?)?,
            None => self.some_number(),
        };
        Ok(as_value(self, result))
    }

    /// Requires that the call applies no variable from outside, which by value would have to be accounted for.
    pub fn apply_without_effect(&mut self, function: Value, argument: Value) -> Step<Value> {
        let before = self.heap.effects.len();
        let result = self.apply_to_value(function, argument)?;
        if self.heap.effects.len() == before { Ok(result) } else { Err(Stop::Misfit) }
    }
}

/// Each path has the number before a step and the number after it.
fn change_on(paths: &[(Sum, Sum)]) -> Option<Change> {
    let gap = |larger: &Sum, smaller: &Sum| larger.minus(smaller)?.as_constant();
    let (before, after) = paths.last()?;
    let change = gap(after, before).map(Change::Adds).or(gap(before, after).map(Change::Subtracts))?;
    let holds = |(before, after): &(Sum, Sum)| match change {
        Change::Adds(each) => gap(after, before) == Some(each),
        Change::Subtracts(each) => {
            let stops_at_zero =
                after.as_constant() == Some(0) && before.as_constant().is_some_and(|small| small <= each);
            stops_at_zero || gap(before, after) == Some(each)
        }
    };
    if paths.iter().all(holds) { Some(change) } else { None }
}
