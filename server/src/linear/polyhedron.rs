//! The solutions of linear constraints, kept as their corners and the directions in which they go on for ever.
//!
//! This is the double description method (Motzkin and others, 1953). All pairs (x, y) of naturals are the corner (0, 0)
//! with the directions (1, 0) and (0, 1). The constraint `x − y − 1 ≥ 0` cuts off the corner and (0, 1). Each edge from
//! what is cut off to what stays gives something new where it crosses: the corner (1, 0) and the direction (1, 1).
//! A form is then least at a corner, unless it falls along a direction.
//!
//! The solutions include fractions. So "empty" and "at least" hold of the integers too, but "not empty" need not.

use num_integer::Integer;
use smallvec::SmallVec;

use super::form::{Form, LARGEST};
use crate::budget::{Budget, Exhausted};

const MOST_FACES: usize = u128::BITS as usize;
/// How many products make a step.
pub(super) const PRODUCTS_PER_STEP: usize = 8;

/// A weight, and then the coordinates times that weight. With weight 0 it is a direction.
type Corner = SmallVec<[i64; 12]>;

#[derive(Clone, Debug)]
pub(super) struct Polyhedron {
    corners: Corners,
    /// For each corner, the set of the faces that it lies on.
    faces_at: Vec<u128>,
    faces: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Corners(Vec<Corner>);

/// Numbers that outgrow [`LARGEST`] end the work, as a lack of steps does.
fn reduced(entries: impl Iterator<Item = Option<i128>>) -> Result<Corner, Exhausted> {
    let mut corner = Corner::new();
    for entry in entries {
        corner.push(
            entry.and_then(|entry| i64::try_from(entry).ok()).filter(|&entry| entry > i64::MIN).ok_or(Exhausted)?,
        );
    }
    let divisor = corner.iter().fold(0, |divisor: i64, entry| divisor.gcd(entry));
    if divisor > 1 {
        corner.iter_mut().for_each(|entry| *entry /= divisor);
    }
    if corner.iter().all(|entry| entry.abs() <= LARGEST) { Ok(corner) } else { Err(Exhausted) }
}

impl Corners {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The values of `form`, for [`Corners::least_of`].
    pub fn values(&self, form: &Form) -> impl Iterator<Item = i128> {
        self.0.iter().map(|corner| form.at(corner))
    }

    /// An integer that `form` is never below; `None` if it can fall without end.
    pub fn least(&self, form: &Form) -> Option<i64> {
        self.least_of(self.values(form))
    }

    pub fn least_of(&self, values: impl Iterator<Item = i128>) -> Option<i64> {
        let mut least = i128::from(LARGEST);
        for (corner, value) in self.0.iter().zip(values) {
            match corner[0] {
                0 if value < 0 => return None,
                0 => {}
                1 => least = least.min(value),
                weight => least = least.min(Integer::div_ceil(&value, &i128::from(weight))),
            }
        }
        i64::try_from(least).ok().filter(|&least| least >= -LARGEST)
    }
}

impl Polyhedron {
    /// All ways to give natural numbers to this many variables.
    pub fn everything(variables: usize) -> Result<Polyhedron, Exhausted> {
        let faces = variables + 1;
        if faces > MOST_FACES / 2 {
            return Err(Exhausted);
        }
        let (mut corners, mut faces_at) = (Vec::new(), Vec::new());
        for axis in 0..faces {
            corners.push((0..faces).map(|entry| i64::from(entry == axis)).collect());
            faces_at.push(((1 << faces) - 1) & !(1 << axis));
        }
        Ok(Polyhedron { corners: Corners(corners), faces_at, faces })
    }

    fn is_empty(&self) -> bool {
        self.corners.0.iter().all(|corner| corner[0] == 0)
    }

    pub fn implies(&self, constraint: &Form) -> bool {
        self.corners.least(constraint).is_some_and(|least| least >= 0)
    }

    /// The part of it that meets the constraints, unless that is empty.
    pub fn within(&self, constraints: &[Form], budget: &mut Budget) -> Result<Option<Polyhedron>, Exhausted> {
        budget.spend(1 + self.corners.count() / 2)?;
        let mut part = self.clone();
        for constraint in constraints {
            if part.cut(constraint, budget)? && part.is_empty() {
                return Ok(None);
            }
        }
        Ok(Some(part))
    }

    /// Whether the constraint cuts anything off. One that there is no room for is left out, which only loses precision.
    pub fn cut(&mut self, constraint: &Form, budget: &mut Budget) -> Result<bool, Exhausted> {
        let count = self.corners.count();
        budget.spend(1 + count * constraint.terms().len() / PRODUCTS_PER_STEP)?;
        if self.faces == MOST_FACES || self.corners.values(constraint).all(|value| value >= 0) {
            return Ok(false);
        }
        let values: Vec<i128> = self.corners.values(&constraint.tightened()).collect();
        let face = 1 << self.faces;
        self.faces += 1;
        let (mut corners, mut faces_at) = (Vec::new(), Vec::new());
        for kept in (0..count).filter(|&kept| values[kept] >= 0) {
            corners.push(self.corners.0[kept].clone());
            faces_at.push(self.faces_at[kept] | if values[kept] == 0 { face } else { 0 });
            budget.spend(1 + count / PRODUCTS_PER_STEP)?;
            for lost in (0..count).filter(|&lost| values[kept] > 0 && values[lost] < 0) {
                if self.is_an_edge(kept, lost, budget)? {
                    let between = |(&inside, &outside): (&i64, &i64)| {
                        values[kept].checked_mul(outside.into())?.checked_sub(values[lost].checked_mul(inside.into())?)
                    };
                    corners.push(reduced(self.corners.0[kept].iter().zip(&self.corners.0[lost]).map(between))?);
                    faces_at.push(self.faces_at[kept] & self.faces_at[lost] | face);
                }
            }
        }
        self.corners = Corners(corners);
        self.faces_at = faces_at;
        Ok(true)
    }

    /// Two corners are joined by an edge if no third lies on all the faces that they share.
    fn is_an_edge(&self, one: usize, other: usize, budget: &mut Budget) -> Result<bool, Exhausted> {
        let shared = self.faces_at[one] & self.faces_at[other];
        if shared.count_ones() as usize + 2 < self.corners.0[one].len() {
            return Ok(false);
        }
        budget.spend(3 + self.faces_at.len() / (2 * PRODUCTS_PER_STEP))?;
        Ok(self.faces_at.iter().filter(|&&faces| faces & shared == shared).nth(2).is_none())
    }

    /// The corners of the set of values that `forms` take on it.
    pub fn image(&self, forms: &[Form], budget: &mut Budget) -> Result<Corners, Exhausted> {
        budget.spend(self.corners.count() * (2 + forms.len() / 2))?;
        let mut image = Vec::new();
        for corner in &self.corners.0 {
            let coordinates = forms.iter().map(|form| form.at(corner));
            image.push(reduced(std::iter::once(corner[0].into()).chain(coordinates).map(Some))?);
        }
        image.sort_unstable();
        image.dedup();
        Ok(Corners(image))
    }
}
