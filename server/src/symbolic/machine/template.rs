//! A closed form for `Fⁿ a` whose iterates differ only in their numbers.
//!
//! In Kleene's `PRED` the iterates are `λu. x`, `λh. h x`, `λh. h (f x)`, `λh. h (f² x)`, … From the second on they fit
//! T(m) = `λh. h (fᵐ x)`. That is a guess. The proof is that `F T(m)` has the normal form T(m + 1) for an unknown m.
//! A number that does not rise evenly is left open: then the step must keep the shape whatever that number is.

use super::heap::Value;
use super::normal::Normal;
use super::{Machine, Step, Stop};
use crate::linear::Sum;

/// The guess is made from the last two of this many iterates.
const SAMPLES: usize = 5;
const SAMPLE_FUEL: u64 = 4000;

struct Template {
    shape: Normal,
    /// For each number of the shape, what one step adds to it; `None` if it is left open.
    slopes: Vec<Option<u64>>,
    /// The first iterate that fits.
    offset: usize,
}

/// The numbers for which `shape` would be `normal`.
fn numbers_in(shape: &Normal, normal: &Normal) -> Option<Vec<Sum>> {
    let (mut numbers, mut pending) = (Vec::new(), vec![(shape, normal)]);
    while let Some(pair) = pending.pop() {
        match pair {
            (Normal::Lambda(shape), Normal::Lambda(normal)) => pending.push((shape, normal)),
            (Normal::Apply(operator, operand), Normal::Apply(left, right)) => {
                pending.extend([(&**operand, &**right), (&**operator, &**left)])
            }
            (Normal::Power { function, inner: shape, .. }, Normal::Power { function: same, exponent, inner })
                if function == same =>
            {
                numbers.push(exponent.clone());
                pending.push((shape, inner));
            }
            (Normal::Power { inner: shape, .. }, normal) => {
                numbers.push(0.into());
                pending.push((shape, normal));
            }
            (Normal::Number(_), Normal::Number(number)) => numbers.push(number.clone()),
            (shape, normal) if shape == normal => {}
            _ => return None,
        }
    }
    Some(numbers)
}

fn rise(before: &Sum, after: &Sum) -> Option<u64> {
    after.minus(before)?.as_constant()
}

fn guess(samples: &[Option<Normal>]) -> Option<Template> {
    let shape = samples.last()?.clone()?;
    let numbers: Vec<Option<Vec<Sum>>> = samples.iter().map(|sample| numbers_in(&shape, sample.as_ref()?)).collect();
    let rises = |index: usize| {
        let pairs = numbers[index].as_ref()?.iter().zip(numbers[index + 1].as_ref()?);
        Some(pairs.map(|(before, after)| rise(before, after)).collect::<Vec<_>>())
    };
    let mut offset = SAMPLES - 2;
    let slopes = rises(offset)?;
    let agrees =
        |rises: Vec<Option<u64>>| slopes.iter().zip(rises).all(|(&slope, rise)| slope.is_none() || slope == rise);
    while offset > 0 && rises(offset - 1).is_some_and(agrees) {
        offset -= 1;
    }
    Some(Template { shape, slopes, offset })
}

impl Machine<'_> {
    pub(super) fn as_template(&mut self, count: &Sum, step: Value, first: Value) -> Step<Value> {
        let samples = self.on_a_sample_path(SAMPLE_FUEL, |machine| machine.sample_iterates(step, first))?;
        let mut template = samples.as_deref().and_then(guess).ok_or(Stop::Misfit)?;
        if template.shape.leaves().iter().any(|leaf| matches!(leaf, Normal::Held(value) if !self.heap.holds(*value))) {
            return Err(Stop::Misfit);
        }
        let (mut value, mut left) = (first, count.clone());
        for _ in 0..template.offset {
            let Some(fewer) = self.predecessor(&left)? else { return Ok(value) };
            left = fewer;
            value = self.apply_without_effect(step, value)?;
        }
        // From here on the samples only suggest: both the first iterate and the step are compared with the shape.
        let base = numbers_in(&template.shape, &self.normal_form(value)?).ok_or(Stop::Misfit)?;
        if self.attempt(|machine| machine.prove_step(&template, &base, step))?.is_none() {
            for slope in &mut template.slopes {
                if *slope != Some(0) {
                    *slope = None;
                }
            }
            self.prove_step(&template, &base, step)?;
        }
        self.instance(&template, &base, &left)
    }

    fn sample_iterates(&mut self, step: Value, first: Value) -> Step<Vec<Option<Normal>>> {
        let (mut samples, mut value) = (Vec::new(), first);
        while samples.len() < SAMPLES {
            if !samples.is_empty() {
                value = self.apply_without_effect(step, value)?;
            }
            samples.push(self.attempt(|machine| machine.normal_form(value))?);
        }
        samples.iter().map(|sample| sample.as_ref().map(|normal| self.solved_form(normal)).transpose()).collect()
    }

    /// The iterate that is `steps` after the one with the numbers `base`.
    fn instance(&mut self, template: &Template, base: &[Sum], steps: &Sum) -> Step<Value> {
        let mut parts = base.iter().zip(&template.slopes);
        let normal = template.shape.with_sums(&mut |_| match parts.next() {
            Some((base, &Some(slope))) => Ok(base.plus_multiple(slope, steps)?),
            _ => Ok(self.some_number()),
        })?;
        self.rebuild(&normal)
    }

    fn prove_step(&mut self, template: &Template, base: &[Sum], step: Value) -> Step<()> {
        self.on_every_path(|machine| {
            let steps = machine.some_number();
            let before = machine.instance(template, base, &steps)?;
            let after = machine.apply_without_effect(step, before)?;
            let found = numbers_in(&template.shape, &machine.normal_form(after)?).ok_or(Stop::Misfit)?;
            let next = steps.plus(&1.into())?;
            for ((found, base), slope) in found.iter().zip(base).zip(&template.slopes) {
                if let Some(slope) = *slope
                    && machine.solved(&base.plus_multiple(slope, &next)?)? != *found
                {
                    return Err(Stop::Misfit);
                }
            }
            Ok(())
        })
    }
}
