//! Sums of unknown natural numbers, such as `2m + n + 1`. Nothing here knows about λ.

use smallvec::SmallVec;

use crate::budget::Exhausted;

index_vec::define_index_type! {
    /// A natural number whose value is not known.
    pub(crate) struct Unknown = u32;
}

/// A number left the 64 bits in which sums are exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Overflow;

impl From<Overflow> for Exhausted {
    fn from(_: Overflow) -> Exhausted {
        Exhausted
    }
}

/// A constant plus multiples of unknowns. Nothing in it is negative, so it is least when all unknowns are 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Sum {
    constant: u64,
    /// Sorted by unknown. No factor is 0.
    terms: SmallVec<[(Unknown, u64); 2]>,
}

impl From<u64> for Sum {
    fn from(constant: u64) -> Sum {
        Sum { constant, terms: SmallVec::new() }
    }
}

impl From<Unknown> for Sum {
    fn from(unknown: Unknown) -> Sum {
        Sum { constant: 0, terms: smallvec::smallvec![(unknown, 1)] }
    }
}

impl Sum {
    /// Its value when all unknowns are 0.
    pub fn least(&self) -> u64 {
        self.constant
    }

    pub fn as_constant(&self) -> Option<u64> {
        if self.terms.is_empty() { Some(self.constant) } else { None }
    }

    pub fn as_unknown(&self) -> Option<Unknown> {
        match self.terms[..] {
            [(unknown, 1)] if self.constant == 0 => Some(unknown),
            _ => None,
        }
    }

    pub fn terms(&self) -> &[(Unknown, u64)] {
        &self.terms
    }

    /// With each unknown `offset` further on.
    pub fn shifted(&self, offset: usize) -> Sum {
        Sum { terms: self.terms.iter().map(|&(unknown, factor)| (unknown + offset, factor)).collect(), ..*self }
    }

    pub fn plus(&self, other: &Sum) -> Result<Sum, Overflow> {
        self.plus_multiple(1, other)
    }

    /// `self + factor · other`.
    pub fn plus_multiple(&self, factor: u64, other: &Sum) -> Result<Sum, Overflow> {
        let add = |old: u64, more: u64| factor.checked_mul(more).and_then(|more| old.checked_add(more)).ok_or(Overflow);
        let mut sum = self.clone();
        if factor == 0 {
            return Ok(sum);
        }
        sum.constant = add(sum.constant, other.constant)?;
        for &(unknown, more) in &other.terms {
            match sum.terms.binary_search_by_key(&unknown, |&(known, _)| known) {
                Ok(index) => sum.terms[index].1 = add(sum.terms[index].1, more)?,
                Err(index) => sum.terms.insert(index, (unknown, add(0, more)?)),
            }
        }
        Ok(sum)
    }

    /// What is left of it once all that it shares with `other` is taken away: `2m + 1` less `m + n` is `m + 1`.
    pub fn excess_over(&self, other: &Sum) -> Sum {
        let mut excess = Sum::from(self.constant.saturating_sub(other.constant));
        for &(unknown, factor) in &self.terms {
            let shared = other.terms.iter().find(|&&(known, _)| known == unknown).map_or(0, |&(_, factor)| factor);
            if factor > shared {
                excess.terms.push((unknown, factor - shared));
            }
        }
        excess
    }

    /// `self − other`, if that is negative for no values of the unknowns.
    pub fn minus(&self, other: &Sum) -> Option<Sum> {
        if other.excess_over(self).as_constant() == Some(0) { Some(self.excess_over(other)) } else { None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sum([constant, m, n]: [u64; 3]) -> Sum {
        let with_m = Sum::from(constant).plus_multiple(m, &Unknown::new(0).into()).unwrap();
        with_m.plus_multiple(n, &Unknown::new(1).into()).unwrap()
    }

    fn value(sum: &Sum, unknowns: [u64; 2]) -> u64 {
        sum.least() + sum.terms().iter().map(|&(unknown, factor)| factor * unknowns[unknown.index()]).sum::<u64>()
    }

    #[test]
    fn a_difference_exists_just_when_it_is_never_negative() {
        let sums: Vec<Sum> = (0..27).map(|digits| sum([digits % 3, digits / 3 % 3, digits / 9])).collect();
        let points: Vec<[u64; 2]> = (0..25).map(|digits| [digits % 5, digits / 5]).collect();
        for left in &sums {
            for right in &sums {
                let is_never_less = points.iter().all(|&point| value(left, point) >= value(right, point));
                let difference = left.minus(right);
                assert_eq!(difference.is_some(), is_never_less, "{left:?} {right:?}");
                if let Some(difference) = difference {
                    assert_eq!(&difference.plus(right).unwrap(), left);
                }
            }
        }
    }

    #[test]
    fn a_sum_never_wraps() {
        assert_eq!(Sum::from(u64::MAX).plus(&1.into()), Err(Overflow));
        assert_eq!(Sum::from(0).plus_multiple(u64::MAX, &sum([0, 2, 0])), Err(Overflow));
    }
}
