//! Whether some β-steps lead from one term to another.
//!
//! By the standardisation theorem, if any do, then these do: some steps at the head, and then steps inside each part.
//! So `(λx. f x x) (I a)` reaches `f a (I a)`: one step at the head gives `f (I a) (I a)`, and its parts reach `f a` and
//! `I a`. The steps at a head may never end, so the search is repeated with more and more of them allowed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::reduce::Leftmost;
use crate::budget::{Budget, Exhausted};
use crate::rewrite::{Id, Terms};
use crate::term::with_stack;

/// A conjunction is the least of its parts, and a disjunction the greatest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Found {
    No,
    NotYet,
    Yes,
}

struct Search<'a, 'b> {
    terms: &'a mut Terms<'b>,
    most_steps: usize,
    known: FxHashMap<(Id, Id), Found>,
}

pub(super) fn by_any_steps(terms: &mut Terms, from: Id, to: Id, budget: &mut Budget) -> Result<bool, Exhausted> {
    let mut search = Search { terms, most_steps: 8, known: FxHashMap::default() };
    loop {
        match search.reaches(from, to, budget)? {
            Found::NotYet => {
                search.most_steps = search.most_steps.saturating_mul(4);
                search.known.retain(|_, found| *found != Found::NotYet);
            }
            found => return Ok(found == Found::Yes),
        }
    }
}

pub(super) fn in_order(
    terms: &mut Terms,
    first: Leftmost,
    mut from: Id,
    to: Id,
    budget: &mut Budget,
) -> Result<bool, Exhausted> {
    let mut seen = FxHashSet::default();
    while from != to {
        budget.spend(10)?;
        match terms.stepped(from, first, budget)? {
            Some(next) if !terms.meets_a_name(from, first) && seen.insert(next) => from = next,
            _ => return Ok(false),
        }
    }
    Ok(true)
}

impl Search<'_, '_> {
    fn reaches(&mut self, from: Id, to: Id, budget: &mut Budget) -> Result<Found, Exhausted> {
        if from == to {
            return Ok(Found::Yes);
        }
        if !self.terms.has_redex(from) {
            return Ok(Found::No);
        }
        if let Some(&known) = self.known.get(&(from, to)) {
            return Ok(known);
        }
        let (mut best, mut seen, mut next) = (Found::No, FxHashSet::default(), Some(from));
        while let Some(current) = next
            && best != Found::Yes
            && seen.insert(current)
        {
            if seen.len() > self.most_steps {
                best = Found::NotYet;
                break;
            }
            best = best.max(self.part_by_part(current, to, budget)?);
            next = self.terms.stepped_at_head(current, budget)?;
        }
        self.known.insert((from, to), best);
        Ok(best)
    }

    fn part_by_part(&mut self, from: Id, to: Id, budget: &mut Budget) -> Result<Found, Exhausted> {
        budget.spend(10)?;
        let (mut shape, goal) = (self.terms[from], self.terms[to]);
        let parts = shape.parts();
        for (part, wanted) in shape.parts_mut().into_iter().zip(goal.parts()) {
            *part = wanted;
        }
        let mut worst = if shape == goal { Found::Yes } else { Found::No };
        // The last part is tried first: that of an application is the smaller search.
        for (part, wanted) in parts.into_iter().zip(goal.parts()).rev() {
            if worst != Found::No {
                worst = worst.min(with_stack(|| self.reaches(part, wanted, budget))?);
            }
        }
        Ok(worst)
    }
}
