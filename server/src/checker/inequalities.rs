//! Linear inequalities over the natural numbers, and the arguments that derive one from others.
//!
//! From n − 1 ≥ 0 and m − n ≥ 0 it follows that m − 1 ≥ 0. Its opposite is −m ≥ 0, and the three add up to −1 ≥ 0.
//! The multipliers 1, 1 and 1 are the whole argument (Farkas, 1902).

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivEuclid, Gcd};

use super::limits::{Fuel, MOST_BITS, Step, Stop, entry, require};
use super::proof::{Advice, Multipliers};

/// A natural number that is not known: what a value measures in a norm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Unknown(pub usize, pub usize);

/// A constant plus multiples of unknowns. As a condition, it says that this is not negative.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    pub constant: IBig,
    /// Sorted by unknown. No factor is 0.
    pub terms: Vec<(Unknown, IBig)>,
}

/// All the conditions of at least one case hold.
pub(crate) type Disjunction = Vec<Vec<Linear>>;

impl Linear {
    pub fn constant(constant: impl Into<IBig>) -> Linear {
        Linear { constant: constant.into(), terms: Vec::new() }
    }

    pub fn unknown(unknown: Unknown) -> Linear {
        Linear { constant: IBig::ZERO, terms: vec![(unknown, IBig::ONE)] }
    }

    pub fn as_constant(&self) -> Option<&IBig> {
        if self.terms.is_empty() { Some(&self.constant) } else { None }
    }

    /// `self + factor · other`.
    pub fn plus_multiple(&self, factor: impl Into<IBig>, other: &Linear) -> Linear {
        let factor = factor.into();
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        let mut own = self.terms.iter().peekable();
        for (unknown, more) in &other.terms {
            while let Some(earlier) = own.next_if(|(known, _)| known < unknown) {
                terms.push(earlier.clone());
            }
            let mut sum = &factor * more;
            if let Some((_, old)) = own.next_if(|(known, _)| known == unknown) {
                sum += old;
            }
            if !sum.is_zero() {
                terms.push((*unknown, sum));
            }
        }
        terms.extend(own.cloned());
        Linear { constant: &self.constant + factor * &other.constant, terms }
    }

    pub fn plus(&self, constant: i64) -> Linear {
        Linear { constant: &self.constant + constant, terms: self.terms.clone() }
    }

    pub fn minus(&self, other: &Linear) -> Linear {
        self.plus_multiple(-1, other)
    }

    pub fn negated(&self) -> Linear {
        Linear::default().minus(self)
    }

    /// The condition that holds of just those integers of which this one does not.
    pub fn opposite(&self) -> Linear {
        Linear::constant(-1).minus(self)
    }

    /// The same condition on integers, divided by the common divisor of its factors: 2n − 1 ≥ 0 becomes n − 1 ≥ 0.
    pub fn tightened(&self) -> Linear {
        let mut divisor = IBig::ZERO;
        for (_, factor) in &self.terms {
            divisor = divisor.gcd(factor).into();
        }
        if divisor <= IBig::ONE {
            return self.clone();
        }
        let terms = self.terms.iter().map(|(unknown, factor)| (*unknown, factor / &divisor)).collect();
        Linear { constant: (&self.constant).div_euclid(&divisor), terms }
    }

    /// No unknown is negative, so this needs no hypothesis.
    pub fn plainly_holds(&self) -> bool {
        self.constant >= IBig::ZERO && self.terms.iter().all(|(_, factor)| *factor > IBig::ZERO)
    }

    pub fn plainly_fails(&self) -> bool {
        self.constant < IBig::ZERO && self.terms.iter().all(|(_, factor)| *factor < IBig::ZERO)
    }

    /// Spends the steps that its size is worth.
    pub(super) fn paid_for(self, fuel: &Fuel) -> Step<Linear> {
        self.pay(fuel)?;
        Ok(self)
    }

    pub(super) fn pay(&self, fuel: &Fuel) -> Step<()> {
        for number in self.terms.iter().map(|(_, factor)| factor).chain([&self.constant]) {
            if number.bit_len() > MOST_BITS {
                return Err(Stop::Limit("4,096 bits in a number"));
            }
            fuel.spend(1 + number.bit_len() / 64)?;
        }
        Ok(())
    }

    /// [`Linear::plus_multiple`], which reads all of `other` even where the sum is small.
    pub(super) fn add_paid(&self, factor: impl Into<IBig>, other: &Linear, fuel: &Fuel) -> Step<Linear> {
        fuel.spend(other.terms.len())?;
        self.plus_multiple(factor, other).paid_for(fuel)
    }
}

/// To be shown: wherever all the facts hold, so does the goal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Problem {
    pub facts: Vec<Disjunction>,
    pub goal: Disjunction,
}

impl Problem {
    /// The hypotheses with which an argument starts: the conditions of each fact that has just one case.
    pub fn hypotheses(&self) -> Vec<Linear> {
        let certain = self.facts.iter().filter(|cases| cases.len() == 1);
        certain.flat_map(|cases| &cases[0]).map(Linear::tightened).collect()
    }

    /// Takes one argument from `advice`.
    pub(super) fn check(&self, advice: &mut std::slice::Iter<Advice>, fuel: &Fuel) -> Step<()> {
        self.follow(&mut self.hypotheses(), advice, fuel)
    }

    fn follow(&self, hypotheses: &mut Vec<Linear>, advice: &mut std::slice::Iter<Advice>, fuel: &Fuel) -> Step<()> {
        let split;
        let cases = match advice.next() {
            Some(Advice::Absurd(multipliers)) => return refute(hypotheses, multipliers, fuel),
            Some(Advice::Holds(case, multipliers)) => return self.check_case(*case, multipliers, hypotheses, fuel),
            // One case of a fact holds, and so does a condition or its opposite. So the goal holds if it does in each.
            Some(&Advice::Cases(fact)) => entry(&self.facts, fact, "fact")?,
            Some(&Advice::Split(case, condition)) => {
                let condition = entry(entry(&self.goal, case, "case")?, condition, "condition")?;
                split = vec![vec![condition.clone().paid_for(fuel)?], vec![condition.opposite()]];
                &split
            }
            _ => return Err(Stop::Wrong("the advice has no argument for it".into())),
        };
        let known = hypotheses.len();
        for case in cases {
            for condition in case {
                condition.pay(fuel)?;
                hypotheses.push(condition.tightened());
            }
            fuel.deeper(|| self.follow(hypotheses, advice, fuel))?;
            hypotheses.truncate(known);
        }
        Ok(())
    }

    /// A condition holds if its opposite, as one more hypothesis, leads to a contradiction.
    fn check_case(&self, case: usize, all: &[Multipliers], hypotheses: &mut Vec<Linear>, fuel: &Fuel) -> Step<()> {
        let conditions = entry(&self.goal, case, "case")?;
        require(conditions.len() == all.len(), "the multipliers are not one list for each condition")?;
        for (condition, multipliers) in conditions.iter().zip(all) {
            let opposite = condition.opposite().tightened().paid_for(fuel)?;
            if !opposite.plainly_fails() {
                hypotheses.push(opposite);
                refute(hypotheses, multipliers, fuel)?;
                hypotheses.pop();
            }
        }
        Ok(())
    }
}

/// A sum of multiples of what is not negative is not negative. So if it plainly is, the hypotheses cannot all hold.
fn refute(hypotheses: &[Linear], multipliers: &Multipliers, fuel: &Fuel) -> Step<()> {
    let mut sum = Linear::default();
    for &(factor, hypothesis) in multipliers {
        sum = sum.add_paid(factor, entry(hypotheses, hypothesis, "hypothesis")?, fuel)?;
    }
    require(sum.plainly_fails(), "the multipliers give no contradiction")
}
