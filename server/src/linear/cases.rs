//! Sets of values, described by a lower bound for each of many forms, and kept apart in a few cases.
//!
//! The first results of `sub m n` are (m, n, r) = (0, 0, 0), (1, 0, 1), (2, 1, 1), … They propose facts: `m − r ≥ 0`,
//! `m − n − r ≥ 0`, `−n ≥ −1`. Further results lower the bounds that they break, and a bound that keeps falling is
//! dropped. Results with m < n go to another case, so `m − n − r ≥ 0` survives where m > n.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::form::Form;
use super::polyhedron::{Corners, PRODUCTS_PER_STEP, Polyhedron};
use super::relation::Relation;
use crate::budget::{Budget, Exhausted};

/// How often a bound may fall before it jumps to the next of the `STOPS`, or is dropped.
const FREE_FALLS: u8 = 2;
const STOPS: [i64; 3] = [1, 0, -1];

/// Values with different keys are in different cases.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Key {
    /// What kind of rule gave them.
    pub origin: usize,
    /// How the two compared variables stand.
    pub order: Option<Ordering>,
    /// The value of each tag that has only one.
    pub tags: SmallVec<[Option<i64>; 2]>,
}

#[derive(Clone, Debug)]
pub(super) struct Case {
    pub key: Key,
    /// For each template.
    bounds: Vec<Option<i64>>,
    falls: Vec<u8>,
}

impl Case {
    fn join(&mut self, other: &Case) {
        for (bound, other) in self.bounds.iter_mut().zip(&other.bounds) {
            *bound = (*bound).min(*other);
        }
    }

    /// Like `join`, but it can change a case only finitely often. Says whether it did.
    fn widen(&mut self, other: &Case) -> bool {
        let mut has_changed = false;
        for (index, &lower) in other.bounds.iter().enumerate() {
            if lower < self.bounds[index] {
                has_changed = true;
                self.falls[index] += 1;
                self.bounds[index] = match self.falls[index] <= FREE_FALLS {
                    true => lower,
                    false => STOPS.into_iter().find(|&stop| Some(stop) <= lower),
                };
            }
        }
        has_changed
    }
}

/// Cases with different keys.
#[derive(Clone, Debug, Default)]
pub(super) struct Cases(pub Vec<Case>);

impl Cases {
    pub fn position(&self, key: &Key) -> Option<usize> {
        self.0.iter().position(|case| case.key == *key)
    }

    pub fn add(&mut self, case: Case) {
        match self.position(&case.key) {
            Some(index) => self.0[index].join(&case),
            None => self.0.push(case),
        }
    }

    /// Takes in `found`, and gives the positions of the cases that are new or have grown.
    pub fn widen(&mut self, found: &Cases) -> Vec<usize> {
        let mut changed = Vec::new();
        for case in &found.0 {
            match self.position(&case.key) {
                Some(index) if self.0[index].widen(case) => changed.push(index),
                Some(_) => {}
                None => {
                    changed.push(self.0.len());
                    self.0.push(case.clone());
                }
            }
        }
        changed
    }
}

/// How the values of some variables are described.
pub(super) struct Scheme {
    pub variables: usize,
    pub templates: Vec<Form>,
    /// The variables that go into a key.
    pub tags: Vec<usize>,
    pub compared: Option<(usize, usize)>,
}

impl Scheme {
    /// Cuts `piece` by key, and describes the `values` on each part.
    pub fn describe(
        &self,
        piece: &Polyhedron,
        values: &[Form],
        origin: usize,
        budget: &mut Budget,
    ) -> Result<Vec<(Case, Polyhedron)>, Exhausted> {
        let mut orders = vec![(None, Vec::new())];
        if let Some((left, right)) = self.compared {
            let gap = values[left].minus(&values[right]);
            orders = vec![
                (Some(Ordering::Less), vec![gap.opposite()]),
                (Some(Ordering::Equal), vec![gap.clone(), gap.negated()]),
                (Some(Ordering::Greater), vec![gap.plus(-1)]),
            ];
        }
        let mut described = Vec::new();
        for (order, constraints) in orders {
            let Some(part) = piece.within(&constraints, budget)? else { continue };
            let image = part.image(values, budget)?;
            budget.spend(self.templates.len() * (1 + image.count()) / PRODUCTS_PER_STEP)?;
            let key = Key { origin, order, tags: self.tags.iter().map(|&tag| only_value(&image, tag)).collect() };
            let bounds = self.templates.iter().map(|template| image.least(template)).collect();
            described.push((Case { key, bounds, falls: vec![0; self.templates.len()] }, part));
        }
        Ok(described)
    }

    /// Its bounds, without those that follow from simpler ones.
    pub fn constraints(&self, case: &Case, budget: &mut Budget) -> Result<Vec<Form>, Exhausted> {
        let mut solutions = Polyhedron::everything(self.variables)?;
        let mut constraints = Vec::new();
        for (template, bound) in self.templates.iter().zip(&case.bounds) {
            let Some(bound) = bound else { continue };
            let constraint = template.plus(-bound);
            if !constraint.plainly_holds() && solutions.cut(&constraint, budget)? {
                constraints.push(constraint);
            }
        }
        Ok(constraints)
    }

    pub fn relation(&self, cases: &Cases, budget: &mut Budget) -> Result<Relation, Exhausted> {
        let Some(mut hull) = cases.0.first().cloned() else { return Ok(Relation::nothing(self.variables)) };
        let mut constraints = Vec::new();
        for case in &cases.0 {
            hull.join(case);
            constraints.push(self.constraints(case, budget)?);
        }
        Ok(Relation { variables: self.variables, cases: constraints, common: self.constraints(&hull, budget)? })
    }

    /// The same values in fewer cases: `add m n` is m + n, however it came about.
    pub fn merged(&self, cases: Cases, budget: &mut Budget) -> Result<Cases, Exhausted> {
        let mut merged: Vec<(Case, Vec<Form>)> = Vec::new();
        let mut pending = cases.0;
        'pending: while let Some(case) = pending.pop() {
            let constraints = self.constraints(&case, budget)?;
            for (index, (other, other_constraints)) in merged.iter().enumerate() {
                let mut both = case.clone();
                both.join(other);
                if other.key.tags == case.key.tags
                    && self.is_covered(&both, [&constraints, other_constraints], budget)?
                {
                    merged.remove(index);
                    pending.push(both);
                    continue 'pending;
                }
            }
            merged.push((case, constraints));
        }
        Ok(Cases(merged.into_iter().map(|(case, _)| case).collect()))
    }

    /// Whether all of `whole` that lies outside the first part lies in the second.
    fn is_covered(&self, whole: &Case, [first, second]: [&[Form]; 2], budget: &mut Budget) -> Result<bool, Exhausted> {
        let constraints = self.constraints(whole, budget)?;
        let Some(whole) = Polyhedron::everything(self.variables)?.within(&constraints, budget)? else {
            return Ok(true);
        };
        for constraint in first {
            if let Some(outside) = whole.within(&[constraint.opposite()], budget)?
                && !second.iter().all(|claim| outside.implies(claim))
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn only_value(image: &Corners, variable: usize) -> Option<i64> {
    let least = image.least(&Form::variable(variable))?;
    if image.least(&Form::variable(variable).negated())? == -least { Some(least) } else { None }
}
