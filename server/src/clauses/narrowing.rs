//! Puts the clauses of a procedure in place of a call of it (Arts and Giesl, 2000).
//!
//! `lex (cons 0 t)` calls `lex r`, where `skip (cons 0 t)` has returned r. Of `skip` in general it is known only that r is
//! no longer than its argument. But just one of its clauses fits `cons 0 t`, and there r is what `skip t` returns.

use super::unifier::Unifier;
use super::{Clause, Program, Returned, Term};
use crate::budget::{Budget, Exhausted};

/// A premise is left as it is if its clause would become more clauses than these.
const MOST_CASES: usize = 64;

impl Clause {
    /// With unknowns that come after the first `offset`.
    fn shifted(&self, offset: usize) -> Clause {
        let shifted = |terms: &[Term]| terms.iter().map(|term| term.shifted(offset)).collect();
        let premise = |premise: &Returned| Returned {
            callee: premise.callee,
            arguments: shifted(&premise.arguments),
            result: premise.result.shifted(offset),
        };
        Clause {
            parameters: shifted(&self.parameters),
            earlier: self.earlier.iter().map(premise).collect(),
            bounds: self.bounds.iter().map(|bound| bound.each_ref().map(|side| side.shifted(offset))).collect(),
            values: shifted(&self.values),
            unknowns: offset + self.unknowns,
            ..*self
        }
    }
}

/// The program in which, for each call among `members`, the helpers that make its arguments are unfolded once.
/// `None` if there are no such helpers.
pub(crate) fn narrowed(
    program: &Program,
    members: &[usize],
    budget: &mut Budget,
) -> Result<Option<Program>, Exhausted> {
    let (mut clauses, mut has_changed) = (Vec::new(), false);
    for clause in &program.clauses {
        if !clause.is_among(members) {
            clauses.push(clause.clone());
            continue;
        }
        let Some(clause) = clause.with_equal_calls_merged(budget)? else { continue };
        let feeds = clause.feeding_premises();
        // Each case comes with the number of its premises that stand before the next one to unfold.
        let mut cases = vec![(clause, 0)];
        for is_fed in feeds {
            match if is_fed { all_unfolded(program, &cases, budget)? } else { None } {
                Some(unfolded) => (cases, has_changed) = (unfolded, true),
                None => cases.iter_mut().for_each(|(_, done)| *done += 1),
            }
        }
        for (case, _) in cases {
            clauses.extend(case.with_equal_calls_merged(budget)?);
        }
    }
    Ok(has_changed.then(|| Program { procedures: program.procedures.clone(), clauses, bodies: program.bodies.clone() }))
}

/// Unfolds the next premise of each case, which comes with that premise's index.
/// `None` if the callee's clauses are not known, or make too many cases.
pub(super) fn all_unfolded(
    program: &Program,
    cases: &[(Clause, usize)],
    budget: &mut Budget,
) -> Result<Option<Vec<(Clause, usize)>>, Exhausted> {
    let mut unfolded = Vec::new();
    for (clause, done) in cases {
        let Some(premise) = clause.earlier.get(*done) else { return Ok(None) };
        let Some(body) = program.body_of(premise.callee) else { return Ok(None) };
        for way in program.returns_of(body) {
            budget.spend(way.cost())?;
            let (way, mut unifier) = (way.without_idle_premises().shifted(clause.unknowns), Unifier::default());
            if !unifier.unify_all(&way.parameters, &premise.arguments, budget)?
                || !unifier.unify(&premise.result, &way.values[0], budget)?
            {
                continue;
            }
            let earlier = [&clause.earlier[..*done], &way.earlier, &clause.earlier[done + 1..]].concat();
            let bounds = [&clause.bounds[..], &way.bounds].concat();
            let whole = Clause { earlier, bounds, unknowns: way.unknowns, ..clause.clone() };
            unfolded.extend(unifier.instance(&whole, budget)?.map(|case| (case, done + way.earlier.len())));
        }
    }
    Ok((unfolded.len() <= MOST_CASES).then_some(unfolded))
}

/// The program in which each call among `members` stands for itself and the next one.
///
/// A merge that calls `merge b a` where a's root is the larger cannot do so twice in a row.
pub(crate) fn in_pairs(program: &Program, members: &[usize], budget: &mut Budget) -> Result<Program, Exhausted> {
    let (calls, mut clauses): (Vec<Clause>, Vec<Clause>) =
        program.clauses.iter().cloned().partition(|clause| clause.is_among(members));
    let calls: Vec<Clause> = calls.iter().map(Clause::without_idle_premises).collect();
    for first in &calls {
        for second in calls.iter().filter(|second| first.callee() == Some(second.procedure)) {
            budget.spend(second.cost())?;
            let (second, mut unifier) = (second.shifted(first.unknowns), Unifier::default());
            if !unifier.unify_all(&second.parameters, &first.values, budget)? {
                continue;
            }
            let both = Clause {
                procedure: first.procedure,
                parameters: first.parameters.clone(),
                earlier: [&first.earlier[..], &second.earlier].concat(),
                bounds: [&first.bounds[..], &second.bounds].concat(),
                end: first.end.with_callee(second.callee().expect("it is a call")),
                ..second
            };
            if let Some(both) = unifier.instance(&both, budget)? {
                clauses.extend(both.with_equal_calls_merged(budget)?);
            }
        }
    }
    Ok(Program { procedures: program.procedures.clone(), clauses, bodies: program.bodies.clone() })
}
