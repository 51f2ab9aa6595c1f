//! Finds small natural numbers for which some polynomials are not negative (Contejean and others, 2005).
//!
//! Take `w − v − 2 ≥ 0` and `v − 1 ≥ 0`, with both between 0 and 15. The second rules out v = 0, and then the first all
//! w below 3. The values in those ranges that are closest to the usual ones, w = 3 and v = 1, are a solution.
//! Where they are none, a coefficient of a broken constraint is kept as it is, or else made larger, or else smaller.

use index_vec::IndexVec;

use super::polynomial::{Coefficient, Polynomial};
use crate::budget::{Budget, Exhausted};

#[derive(Clone, Copy)]
pub(super) struct Range {
    pub least: u8,
    pub most: u8,
    /// A solution departs from it only where it must.
    pub usual: u8,
}

impl Range {
    fn only(value: u8) -> Range {
        Range { least: value, most: value, usual: value }
    }

    fn likeliest(self) -> u8 {
        self.usual.clamp(self.least, self.most)
    }
}

pub(super) type Ranges = IndexVec<Coefficient, Range>;
pub(super) type Solution = IndexVec<Coefficient, u8>;

struct Search<'a, 'b> {
    constraints: &'a [Polynomial],
    /// For each constraint, its coefficients.
    mentioned: Vec<Vec<Coefficient>>,
    /// For each coefficient, its constraints.
    users: IndexVec<Coefficient, Vec<usize>>,
    budget: &'a mut Budget<'b>,
}

/// The most that it can be within the ranges.
fn greatest(polynomial: &Polynomial, range_of: impl Fn(Coefficient) -> Range) -> Result<i128, Exhausted> {
    let mut sum: i128 = 0;
    for (monomial, factor) in polynomial.monomials() {
        let mut product = i128::from(factor);
        for &coefficient in monomial {
            let Range { least, most, .. } = range_of(coefficient);
            product = product.checked_mul(if factor > 0 { most } else { least }.into()).ok_or(Exhausted)?;
        }
        sum = sum.checked_add(product).ok_or(Exhausted)?;
    }
    Ok(sum)
}

pub(super) fn value(polynomial: &Polynomial, solution: &Solution) -> Result<i128, Exhausted> {
    greatest(polynomial, |coefficient| Range::only(solution[coefficient]))
}

pub(super) fn solve(
    constraints: &[Polynomial],
    ranges: Ranges,
    budget: &mut Budget,
) -> Result<Option<Solution>, Exhausted> {
    let users = index_vec::index_vec![Vec::new(); ranges.len()];
    let mut search = Search { constraints, mentioned: Vec::new(), users, budget };
    for (index, constraint) in constraints.iter().enumerate() {
        let mut own: Vec<Coefficient> = constraint.monomials().flat_map(|(monomial, _)| monomial).copied().collect();
        own.sort_unstable();
        own.dedup();
        own.iter().for_each(|&coefficient| search.users[coefficient].push(index));
        search.mentioned.push(own);
    }
    // Each has the constraints that may rule out more values than they have so far.
    let mut pending = vec![(ranges, (0..constraints.len()).collect())];
    while let Some((mut ranges, unsettled)) = pending.pop() {
        if !search.narrow(&mut ranges, unsettled)? {
            continue;
        }
        let likeliest: Solution = ranges.iter().map(|range| range.likeliest()).collect();
        let Some(chosen) = search.next_choice(&ranges, &likeliest)? else { return Ok(Some(likeliest)) };
        let (range, now) = (ranges[chosen], likeliest[chosen]);
        let smaller = (range.least < now).then(|| Range { most: now - 1, ..range });
        let larger = (now < range.most).then(|| Range { least: now + 1, ..range });
        for part in [smaller, larger, Some(Range::only(now))].into_iter().flatten() {
            search.budget.spend(1 + ranges.len() / 16)?;
            let mut narrower = ranges.clone();
            narrower[chosen] = part;
            pending.push((narrower, search.users[chosen].clone()));
        }
    }
    Ok(None)
}

impl Search<'_, '_> {
    /// Drops each end of a range with which some constraint cannot hold. False if nothing is left.
    fn narrow(&mut self, ranges: &mut Ranges, mut unsettled: Vec<usize>) -> Result<bool, Exhausted> {
        while let Some(index) = unsettled.pop() {
            let constraint = &self.constraints[index];
            self.budget.spend(1 + constraint.cost() * (1 + self.mentioned[index].len()) / 8)?;
            if greatest(constraint, |coefficient| ranges[coefficient])? < 0 {
                return Ok(false);
            }
            for &tried in &self.mentioned[index] {
                let Range { mut least, mut most, usual } = ranges[tried];
                let is_ruled_out = |value: u8| {
                    let range_of = |other| if other == tried { Range::only(value) } else { ranges[other] };
                    Ok::<bool, Exhausted>(greatest(constraint, range_of)? < 0)
                };
                while least < most && is_ruled_out(least)? {
                    least += 1;
                }
                while least < most && is_ruled_out(most)? {
                    most -= 1;
                }
                if (least, most) != (ranges[tried].least, ranges[tried].most) {
                    ranges[tried] = Range { least, most, usual };
                    unsettled.retain(|other| !self.users[tried].contains(other));
                    unsettled.extend(&self.users[tried]);
                }
            }
        }
        Ok(true)
    }

    /// Of the broken constraint with the fewest open coefficients, the one with the narrowest range. `None` if all hold.
    fn next_choice(&mut self, ranges: &Ranges, likeliest: &Solution) -> Result<Option<Coefficient>, Exhausted> {
        let mut fewest: Option<Vec<Coefficient>> = None;
        for (constraint, mentioned) in self.constraints.iter().zip(&self.mentioned) {
            self.budget.spend(1 + constraint.cost() / 8)?;
            if value(constraint, likeliest)? >= 0 {
                continue;
            }
            let open: Vec<Coefficient> =
                mentioned.iter().copied().filter(|&it| ranges[it].least < ranges[it].most).collect();
            if fewest.as_ref().is_none_or(|fewest| open.len() < fewest.len()) {
                fewest = Some(open);
            }
        }
        let Some(open) = fewest else { return Ok(None) };
        // Narrowing has left no broken constraint whose coefficients are all fixed.
        open.into_iter().min_by_key(|&it| ranges[it].most - ranges[it].least).ok_or(Exhausted).map(Some)
    }
}
