//! Makes terms equal.
//!
//! `cons h t` and `cons (m + 48) r` are equal where h = m + 48 and t = r. An equation that fixes no unknown, such as
//! 2m = n + k, is kept as two bounds. A unifier may say less than the equations do, but never more.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Clause, Returned, Term};
use crate::budget::{Budget, Exhausted};
use crate::linear::{Sum, Unknown};

/// Terms are trees on the call stack. A deeper one ends the work, as a lack of steps does.
const DEEPEST: usize = 300;

#[derive(Clone, Default)]
pub(super) struct Unifier {
    variables: FxHashMap<Unknown, Term>,
    numbers: FxHashMap<Unknown, Sum>,
    bounds: Vec<[Sum; 2]>,
}

impl Unifier {
    fn solved(&self, number: &Sum) -> Result<Sum, Exhausted> {
        let mut solved = Sum::from(number.least());
        for &(unknown, factor) in number.terms() {
            let part = match self.numbers.get(&unknown) {
                Some(solution) => self.solved(solution)?,
                None => unknown.into(),
            };
            solved = solved.plus_multiple(factor, &part)?;
        }
        Ok(solved)
    }

    pub fn resolved(&self, term: &Term, budget: &mut Budget) -> Result<Term, Exhausted> {
        self.resolved_within(term, DEEPEST, budget)
    }

    fn resolved_within(&self, term: &Term, depth: usize, budget: &mut Budget) -> Result<Term, Exhausted> {
        budget.spend(1)?;
        let depth = depth.checked_sub(1).ok_or(Exhausted)?;
        Ok(match term {
            Term::Variable(unknown) => match self.variables.get(unknown) {
                Some(value) => self.resolved_within(value, depth, budget)?,
                None => term.clone(),
            },
            Term::Number(number) => Term::Number(self.solved(number)?),
            Term::Cell(label, fields) => {
                let fields = fields.iter().map(|field| self.resolved_within(field, depth, budget));
                Term::Cell(*label, fields.collect::<Result<_, _>>()?)
            }
        })
    }

    pub fn all_resolved(&self, terms: &[Term], budget: &mut Budget) -> Result<Vec<Term>, Exhausted> {
        terms.iter().map(|term| self.resolved(term, budget)).collect()
    }

    /// False if they cannot be equal. Both must be members of one set.
    pub fn unify(&mut self, left: &Term, right: &Term, budget: &mut Budget) -> Result<bool, Exhausted> {
        match (self.resolved(left, budget)?, self.resolved(right, budget)?) {
            (Term::Variable(unknown), other) | (other, Term::Variable(unknown)) => {
                if !other.has_any(&FxHashSet::from_iter([unknown])) {
                    self.variables.insert(unknown, other);
                }
                Ok(true)
            }
            (Term::Number(left), Term::Number(right)) => Ok(self.equate(&left, &right)),
            (Term::Cell(left, _), Term::Cell(right, _)) if left.index != right.index => Ok(false),
            (Term::Cell(_, left), Term::Cell(_, right)) => self.unify_all(&left, &right, budget),
            // The number stands for a value that was not looked into.
            (Term::Cell(..), Term::Number(_)) | (Term::Number(_), Term::Cell(..)) => Ok(true),
        }
    }

    pub fn unify_all(&mut self, left: &[Term], right: &[Term], budget: &mut Budget) -> Result<bool, Exhausted> {
        for (left, right) in left.iter().zip(right) {
            if !self.unify(left, right, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn equate(&mut self, left: &Sum, right: &Sum) -> bool {
        let (left, right) = (left.excess_over(right), right.excess_over(left));
        for (one, other) in [(&left, &right), (&right, &left)] {
            if let Some(unknown) = one.as_unknown() {
                self.numbers.insert(unknown, other.clone());
                return true;
            }
            if one.as_constant() == Some(0) {
                self.numbers.extend(other.terms().iter().map(|&(unknown, _)| (unknown, Sum::default())));
                return other.least() == 0;
            }
        }
        self.bounds.extend([[left.clone(), right.clone()], [right, left]]);
        true
    }

    /// The instance of the clause; `None` if one of its bounds plainly fails.
    pub fn instance(&self, clause: &Clause, budget: &mut Budget) -> Result<Option<Clause>, Exhausted> {
        let mut bounds = Vec::new();
        for [small, large] in clause.bounds.iter().chain(&self.bounds) {
            budget.spend(2)?;
            let (small, large) = (self.solved(small)?, self.solved(large)?);
            if small.minus(&large).is_some_and(|gap| gap.least() > 0) {
                return Ok(None);
            }
            if large.minus(&small).is_none() {
                bounds.push([small, large]);
            }
        }
        let mut earlier = Vec::new();
        for Returned { callee, arguments, result } in &clause.earlier {
            let (arguments, result) = (self.all_resolved(arguments, budget)?, self.resolved(result, budget)?);
            earlier.push(Returned { callee: *callee, arguments, result });
        }
        let parameters = self.all_resolved(&clause.parameters, budget)?;
        Ok(Some(Clause { parameters, earlier, bounds, values: self.all_resolved(&clause.values, budget)?, ..*clause }))
    }
}

impl Clause {
    /// Where it makes one call twice, both give the same result. `None` if the path takes them to differ.
    pub(super) fn with_equal_calls_merged(&self, budget: &mut Budget) -> Result<Option<Clause>, Exhausted> {
        let (mut unifier, mut distinct) = (Unifier::default(), Vec::<Returned>::new());
        'premises: for later in &self.earlier {
            for first in distinct.iter().filter(|first| first.callee == later.callee) {
                if unifier.all_resolved(&first.arguments, budget)? == unifier.all_resolved(&later.arguments, budget)? {
                    if !unifier.unify(&first.result, &later.result, budget)? {
                        return Ok(None);
                    }
                    continue 'premises;
                }
            }
            distinct.push(later.clone());
        }
        unifier.instance(&Clause { earlier: distinct, ..self.clone() }, budget)
    }
}
