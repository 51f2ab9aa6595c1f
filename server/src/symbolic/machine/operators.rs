//! The infix operators, on unknown numbers.
//!
//! `n < 8` splits the run. Where it fails, n is m + 8 for a new m. Where it holds no equation says so, and the path
//! notes the bound n ≤ 7. Only arithmetic reads such bounds; without them a path stands for more cases, which is safe.

use super::heap::{SumId, Value};
use super::{Calls, Machine, Step, Stop};
use crate::linear::Sum;
use crate::term::Operator;

impl Machine<'_> {
    pub(super) fn compute(&mut self, operator: Operator, left: SumId, right: SumId) -> Step<Value> {
        let (left, right) = (&self.sum(left)?, &self.sum(right)?);
        let number = match operator {
            Operator::Add => left.plus(right)?,
            Operator::Subtract => self.difference(left, right)?,
            Operator::Multiply => self.product(left, right)?,
            Operator::Divide => self.division(left, right)?.0,
            Operator::Remainder => self.division(left, right)?.1,
            Operator::Equal => return Ok(Value::Boolean(self.are_equal(left, right)?)),
            Operator::Unequal => return Ok(Value::Boolean(!self.are_equal(left, right)?)),
            Operator::AtMost => return Ok(Value::Boolean(self.is_at_most(left, right)?)),
            Operator::Greater => return Ok(Value::Boolean(!self.is_at_most(left, right)?)),
            Operator::AtLeast => return Ok(Value::Boolean(self.is_at_most(right, left)?)),
            Operator::Less => return Ok(Value::Boolean(!self.is_at_most(right, left)?)),
        };
        Ok(Value::Number(self.heap.sums.push(number)))
    }

    fn are_equal(&mut self, left: &Sum, right: &Sum) -> Step<bool> {
        // The second test is decided by the equation that the first gives, if the first starts from the constant.
        let (one, other) = if right.as_constant().is_some() { (right, left) } else { (left, right) };
        Ok(self.is_at_most(one, other)? && self.is_at_most(other, one)?)
    }

    fn is_at_most(&mut self, left: &Sum, right: &Sum) -> Step<bool> {
        let (left, right) = (self.solved(left)?, self.solved(right)?);
        let above = right.plus(&1.into())?;
        if right.minus(&left).is_some() {
            return Ok(true);
        }
        if left.minus(&above).is_some() {
            return Ok(false);
        }
        let holds = self.pick(2)? == 0;
        if holds {
            self.take_as_at_most(&left, &right)?
        } else {
            self.take_as_at_most(&above, &left)?
        }
        Ok(holds)
    }

    fn take_as_at_most(&mut self, small: &Sum, large: &Sum) -> Step<()> {
        let (small, large) = (self.solved(small)?, self.solved(large)?);
        let (small, large) = (small.excess_over(&large), large.excess_over(&small));
        if let Some(unknown) = large.as_unknown() {
            let solution = self.some_number().plus(&small)?;
            self.heap.solve(unknown, solution);
        } else if large.as_constant() == Some(0) && small.least() == 0 {
            for &(unknown, _) in small.terms() {
                self.heap.solve(unknown, 0.into());
            }
        } else {
            self.induction.is_path_narrowed = true;
            if let Some(recording) = &mut self.induction.recording {
                recording.note_bound(small, large);
            }
        }
        Ok(())
    }

    fn take_as_equal(&mut self, one: &Sum, other: &Sum) -> Step<()> {
        self.take_as_at_most(one, other)?;
        self.take_as_at_most(other, one)
    }

    fn difference(&mut self, left: &Sum, right: &Sum) -> Step<Sum> {
        if !self.is_at_most(right, left)? {
            return Ok(0.into());
        }
        if let Some(exact) = self.solved(left)?.minus(&self.solved(right)?) {
            return Ok(exact);
        }
        let gap = self.some_number();
        self.take_as_equal(&gap.plus(right)?, left)?;
        Ok(gap)
    }

    /// Of two unknowns it knows only that (a + 1)(b + 1) is at least a + b + 1.
    fn product(&mut self, left: &Sum, right: &Sum) -> Step<Sum> {
        match (left.as_constant(), right.as_constant()) {
            (Some(factor), _) => return Ok(Sum::default().plus_multiple(factor, right)?),
            (_, Some(factor)) => return Ok(Sum::default().plus_multiple(factor, left)?),
            (None, None) => {}
        }
        let Some(fewer) = self.predecessor(left)? else { return Ok(0.into()) };
        if self.predecessor(right)?.is_none() {
            return Ok(0.into());
        }
        Ok(self.some_number().plus(&fewer)?.plus(right)?)
    }

    /// `n / 10` and `n % 10` come from one division, so that they add up to `n`.
    fn division_by_a_constant(&mut self, dividend: &Sum, divisor: u64) -> Step<(Sum, Sum)> {
        let dividend = self.solved(dividend)?;
        let earlier: Vec<_> = self.heap.divisions.iter().filter(|division| division.1 == divisor).cloned().collect();
        for (known, _, quotient, rest) in earlier {
            if self.solved(&known)? == dividend {
                return Ok((quotient, rest));
            }
        }
        let (quotient, rest) = (self.some_number(), self.some_number());
        self.take_as_equal(&rest.plus_multiple(divisor, &quotient)?, &dividend)?;
        self.take_as_at_most(&rest, &(divisor - 1).into())?;
        self.heap.divisions.push((dividend, divisor, quotient.clone(), rest.clone()));
        Ok((quotient, rest))
    }

    /// The quotient and the remainder.
    fn division(&mut self, dividend: &Sum, divisor: &Sum) -> Step<(Sum, Sum)> {
        let Some(largest_rest) = self.predecessor(divisor)? else {
            // A run that is stuck here is a part of one that goes on with 0, so it ends if that one does.
            self.induction.may_be_stuck = true;
            return if self.calls == Calls::Assumed { Ok((0.into(), 0.into())) } else { Err(Stop::Misfit) };
        };
        let divisor = self.solved(divisor)?;
        match (self.solved(dividend)?.as_constant(), divisor.as_constant()) {
            (Some(dividend), Some(divisor)) => return Ok(((dividend / divisor).into(), (dividend % divisor).into())),
            (_, Some(1)) => return Ok((dividend.clone(), 0.into())),
            _ => {}
        }
        if let Some(divisor) = divisor.as_constant() {
            return self.division_by_a_constant(dividend, divisor);
        }
        let (quotient, rest) = (self.some_number(), self.some_number());
        if !self.is_at_most(&divisor, dividend)? {
            return Ok((0.into(), dividend.clone()));
        }
        // The quotient is one more than the unknown, and (q + 1)·d is at least q + d.
        self.take_as_at_most(&quotient.plus(&divisor)?.plus(&rest)?, dividend)?;
        self.take_as_at_most(&rest, &largest_rest)?;
        Ok((quotient.plus(&1.into())?, rest))
    }
}
