//! Polynomials with integer factors, in coefficients that are yet to be chosen.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use crate::budget::Exhausted;

index_vec::define_index_type! {
    /// A small natural number that the solver chooses.
    pub(super) struct Coefficient = u16;
}

/// A product, sorted. The empty one is 1.
type Monomial = SmallVec<[Coefficient; 6]>;

/// No factor is 0. One that leaves 64 bits ends the work, as a lack of steps does.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Polynomial(BTreeMap<Monomial, i64>);

impl From<i64> for Polynomial {
    fn from(number: i64) -> Polynomial {
        Polynomial((number != 0).then(|| (Monomial::new(), number)).into_iter().collect())
    }
}

impl Polynomial {
    pub fn monomials(&self) -> impl Iterator<Item = (&[Coefficient], i64)> {
        self.0.iter().map(|(monomial, &factor)| (&monomial[..], factor))
    }

    pub fn cost(&self) -> usize {
        self.0.keys().map(|monomial| 1 + monomial.len() / 2).sum()
    }

    pub fn may_be_negative(&self) -> bool {
        self.0.values().any(|&factor| factor < 0)
    }

    /// Adds `factor · coefficient · other`, or `factor · other` if there is no coefficient.
    pub fn add(&mut self, factor: i64, coefficient: Option<Coefficient>, other: &Polynomial) -> Result<(), Exhausted> {
        for (monomial, &more) in &other.0 {
            let mut product = monomial.clone();
            if let Some(coefficient) = coefficient {
                product.insert(product.partition_point(|&other| other < coefficient), coefficient);
            }
            let old = self.0.remove(&product).unwrap_or(0);
            let new = factor.checked_mul(more).and_then(|more| old.checked_add(more)).ok_or(Exhausted)?;
            if new != 0 {
                self.0.insert(product, new);
            }
        }
        Ok(())
    }
}
