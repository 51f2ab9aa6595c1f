//! What a path knows about numbers. It knows only equations: `n ≥ 1` is kept as `n = m + 1`, for a new `m`.

use super::heap::{SumId, Value};
use super::{Machine, Step};
use crate::linear::Sum;
use crate::term::{Primitive, with_stack};

/// A subtraction that needs more splits than this gives just some number.
const MOST_SPLITS: usize = 6;

impl Machine<'_> {
    /// The same sum, in the unknowns that this path has left open.
    pub fn solved(&mut self, sum: &Sum) -> Step<Sum> {
        let mut solved = Sum::from(sum.least());
        for &(unknown, factor) in sum.terms() {
            self.spend(1)?;
            let part = match self.heap.solution(unknown).cloned() {
                Some(solution) => with_stack(|| self.solved(&solution))?,
                None => unknown.into(),
            };
            solved = solved.plus_multiple(factor, &part)?;
        }
        Ok(solved)
    }

    pub fn sum(&mut self, id: SumId) -> Step<Sum> {
        self.solved(&self.heap.sums[id].clone())
    }

    pub fn some_number(&mut self) -> Sum {
        self.heap.new_unknown().into()
    }

    /// The number before `sum`, or `None` on the path where it is 0.
    pub fn predecessor(&mut self, sum: &Sum) -> Step<Option<Sum>> {
        loop {
            let sum = self.solved(sum)?;
            let (0, Some(&(unknown, _))) = (sum.least(), sum.terms().first()) else {
                return Ok(sum.minus(&1.into()));
            };
            let solution = if self.pick(2)? == 0 { 0.into() } else { self.some_number().plus(&1.into())? };
            self.heap.solve(unknown, solution);
        }
    }

    /// `left ∸ right`, which stops at 0. For `m ∸ n`, one path has `n = m + d` and the other `m = n + d + 1`.
    pub fn monus(&mut self, left: &Sum, right: &Sum) -> Step<Sum> {
        for _ in 0..=MOST_SPLITS {
            let (left, right) = (self.solved(left)?, self.solved(right)?);
            let (more, less) = (left.excess_over(&right), right.excess_over(&left));
            if more.as_constant() == Some(0) || less.as_constant() == Some(0) {
                return Ok(more);
            }
            match (more.terms().first(), less.terms().first()) {
                (Some(&(larger, _)), Some(&(smaller, _))) => {
                    let gap = self.some_number();
                    if self.pick(2)? == 0 {
                        self.heap.solve(smaller, gap.plus(&larger.into())?);
                    } else {
                        self.heap.solve(larger, gap.plus(&smaller.into())?.plus(&1.into())?);
                    }
                }
                (Some(&(unknown, _)), None) | (None, Some(&(unknown, _))) => drop(self.predecessor(&unknown.into())?),
                (None, None) => unreachable!("of two constants, one has no excess"),
            }
        }
        Ok(self.some_number())
    }

    pub(super) fn operate(&mut self, primitive: Primitive, number: SumId) -> Step<Value> {
        let number = self.sum(number)?;
        let result = match primitive {
            Primitive::Succ => number.plus(&1.into())?,
            Primitive::Pred => self.predecessor(&number)?.unwrap_or_default(),
            Primitive::IsZero => return Ok(Value::Boolean(self.predecessor(&number)?.is_none())),
        };
        Ok(Value::Number(self.heap.sums.push(result)))
    }
}
