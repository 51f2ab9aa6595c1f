//! Shows that a call's list comes before the caller's in dictionary order, by induction on the helpers that make it.
//!
//! `sort l` calls `sort r` where `sorted l` has returned false and `bubble l` has returned r. Unfold both. Either the first
//! two elements are swapped, and r starts with the smaller one. Or r starts as l does, and the same two premises hold of
//! the rests. Among lists of numbers that get no longer, that order has no endless descent.

use rustc_hash::FxHashMap;

use super::narrowing::all_unfolded;
use super::{Clause, Program, Returned, Term};
use crate::budget::{Budget, Exhausted};
use crate::linear::Unknown;

/// For the argument at `position` of a call that a procedure makes of itself.
pub(crate) fn comes_earlier(
    program: &Program,
    call: &Clause,
    position: usize,
    budget: &mut Budget,
) -> Result<bool, Exhausted> {
    // The claim is made of all that the premises allow, so the hypothesis needs no bound.
    let claim = Clause { bounds: Vec::new(), ..call.without_idle_premises() };
    let mut cases = vec![(claim.clone(), 0)];
    // Each premise of a case is then a part of one of the claim's, which makes the induction sound.
    for _ in &claim.earlier {
        let Some(unfolded) = all_unfolded(program, &cases, budget)? else { return Ok(false) };
        cases = unfolded;
    }
    for (case, _) in &cases {
        budget.spend(case.cost() * claim.cost())?;
        if !holds_in(case, &claim, position) {
            return Ok(false);
        }
    }
    Ok(true)
}

fn holds_in(case: &Clause, claim: &Clause, position: usize) -> bool {
    let (mut before, mut after) = (&case.parameters[position], &case.values[position]);
    loop {
        let mut instance = Instance::default();
        if !claim.earlier.is_empty()
            && instance.matches(&claim.parameters[position], before)
            && instance.matches(&claim.values[position], after)
            && claim.earlier.iter().all(|premise| instance.is_among(premise, &case.earlier))
        {
            return true;
        }
        let Some(((old, old_rest), (new, new_rest))) = before.as_list_cell().zip(after.as_list_cell()) else {
            return false;
        };
        if old != new {
            let (Term::Number(old), Term::Number(new)) = (old, new) else { return false };
            return old.minus(new).is_some_and(|gap| gap.least() > 0);
        }
        (before, after) = (old_rest, new_rest);
    }
}

/// What the unknowns of the claim stand for.
#[derive(Clone, Default)]
struct Instance<'a>(FxHashMap<Unknown, &'a Term>);

impl<'a> Instance<'a> {
    fn matches(&mut self, pattern: &Term, term: &'a Term) -> bool {
        match (pattern.as_unknown(), pattern, term) {
            (Some(unknown), ..) => *self.0.entry(unknown).or_insert(term) == term,
            (None, Term::Cell(label, patterns), Term::Cell(same, fields)) => {
                label == same && self.all_match(patterns, fields)
            }
            (None, ..) => pattern.is_constant() && pattern == term,
        }
    }

    fn all_match(&mut self, patterns: &[Term], terms: &'a [Term]) -> bool {
        patterns.iter().zip(terms).all(|(pattern, term)| self.matches(pattern, term))
    }

    fn is_among(&mut self, pattern: &Returned, premises: &'a [Returned]) -> bool {
        for premise in premises.iter().filter(|premise| premise.callee == pattern.callee) {
            let mut wider = self.clone();
            if wider.all_match(&pattern.arguments, &premise.arguments)
                && wider.matches(&pattern.result, &premise.result)
            {
                *self = wider;
                return true;
            }
        }
        false
    }
}
