//! Linear expressions with signs, such as `n − m − 1`. As a constraint, a form says that it is not negative.

use num_integer::Integer;
use smallvec::SmallVec;

/// No number of a rule, bound or corner is larger. That leaves room to add up a few in 64 bits, and to multiply two.
pub(super) const LARGEST: i64 = 1 << 48;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Form {
    pub constant: i64,
    /// Each variable with its factor, sorted by variable. No factor is 0.
    terms: SmallVec<[(usize, i64); 4]>,
}

impl Form {
    pub fn new(constant: i64, terms: impl IntoIterator<Item = (usize, i64)>) -> Form {
        let mut form = Form { constant, terms: SmallVec::new() };
        for (variable, factor) in terms {
            match form.terms.binary_search_by_key(&variable, |&(known, _)| known) {
                Ok(index) => form.terms[index].1 += factor,
                Err(index) => form.terms.insert(index, (variable, factor)),
            }
        }
        form.terms.retain(|&mut (_, factor)| factor != 0);
        form
    }

    pub fn variable(variable: usize) -> Form {
        Form::new(0, [(variable, 1)])
    }

    pub fn terms(&self) -> &[(usize, i64)] {
        &self.terms
    }

    pub fn as_variable(&self) -> Option<usize> {
        match self.terms[..] {
            [(variable, 1)] if self.constant == 0 => Some(variable),
            _ => None,
        }
    }

    pub fn plus(&self, constant: i64) -> Form {
        Form { constant: self.constant + constant, terms: self.terms.clone() }
    }

    pub fn negated(&self) -> Form {
        Form::default().minus(self)
    }

    pub fn minus(&self, other: &Form) -> Form {
        let taken = other.terms.iter().map(|&(variable, factor)| (variable, -factor));
        Form::new(self.constant - other.constant, self.terms.iter().copied().chain(taken))
    }

    /// The constraint that holds of just those integers of which this one does not.
    pub fn opposite(&self) -> Form {
        self.negated().plus(-1)
    }

    /// With `values[i]` for the variable i. Only for forms with a few small factors, so that nothing overflows.
    pub fn substituted(&self, values: &[Form]) -> Form {
        let mut constant = self.constant;
        let mut terms: SmallVec<[(usize, i64); 12]> = SmallVec::new();
        for &(variable, factor) in &self.terms {
            constant += factor * values[variable].constant;
            terms.extend(values[variable].terms.iter().map(|&(inner, more)| (inner, factor * more)));
        }
        Form::new(constant, terms)
    }

    /// The same constraint on integers, and a stronger one on fractions: `2x − 1 ≥ 0` becomes `x − 1 ≥ 0`.
    pub(super) fn tightened(&self) -> Form {
        let divisor = self.terms.iter().fold(0, |divisor: i64, (_, factor)| divisor.gcd(factor)).max(1);
        let terms = self.terms.iter().map(|&(variable, factor)| (variable, factor / divisor)).collect();
        Form { constant: self.constant.div_euclid(divisor), terms }
    }

    pub(super) fn plainly_holds(&self) -> bool {
        self.constant >= 0 && self.terms.iter().all(|&(_, factor)| factor > 0)
    }

    pub(super) fn plainly_fails(&self) -> bool {
        self.constant < 0 && self.terms.iter().all(|&(_, factor)| factor < 0)
    }

    /// Its value at a corner, times the corner's weight, which is its first entry.
    pub(super) fn at(&self, corner: &[i64]) -> i128 {
        let mut value = i128::from(self.constant) * i128::from(corner[0]);
        for &(variable, factor) in &self.terms {
            value += i128::from(factor) * i128::from(corner[variable + 1]);
        }
        value
    }
}
