//! Whether a definition has a loop to speak of. Of one that has none, "it terminates" is no news, and reads as "it is right".

use rustc_hash::FxHashSet;

use crate::explain::{Judgement, Naming, Verdict};
use crate::prove::Loop;
use crate::resolve::EntityId;
use crate::term::{Body, Term, TermId};
use crate::workspace::Snapshot;

/// A definition that reaches more code than this is taken to have a loop.
const MOST_TERMS: usize = 4000;

/// How the text of a definition, with all that it uses, may come back to itself.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Knot {
    None,
    /// There is an `x x`. That may be a fixpoint combinator, or only `or = λp q. p p q`.
    SelfApplication,
    Named,
}

/// Whether "it has no recursion" is all there is to say of a definition: it is not stuck, and no `check` asks about it.
pub(super) fn is_plain(snapshot: &Snapshot, id: EntityId, judgement: Judgement) -> bool {
    let is_asked = snapshot.entity(id).is_check() || judgement.decider != id || snapshot.completed_check(id).is_some();
    let is_stuck = judgement.outcome().is_some_and(|outcome| outcome.stuck.is_some());
    !is_asked && !is_stuck && has_no_recursion(snapshot, id, judgement)
}

/// Whether it terminates, and neither it nor anything that it uses is recursive.
pub(super) fn has_no_recursion(snapshot: &Snapshot, id: EntityId, judgement: Judgement) -> bool {
    let Some(outcome) = judgement.outcome().filter(|_| judgement.verdict == Verdict::Terminates) else { return false };
    let naming = Naming { snapshot, subject: judgement.decider };
    let is_in_an_input =
        |found: &Loop| naming.owner(found.points[0].site).is_none_or(|owner| snapshot.entity(owner).is_grammar());
    let has_loops = outcome.loops.iter().any(|found| !is_in_an_input(found));
    match knot(snapshot, id) {
        // The analysis sees loops in a numeral that is used twice, but a term with a simple type has none.
        Some(Knot::None) => !has_loops || outcome.simple_type.is_some(),
        // Declared inputs may keep clear of the loop.
        Some(Knot::SelfApplication) => !has_loops && judgement.decider == id,
        Some(Knot::Named) | None => false,
    }
}

/// `None` if there is too much to read.
fn knot(snapshot: &Snapshot, id: EntityId) -> Option<Knot> {
    let (mut seen, mut pending) = (FxHashSet::from_iter([id]), vec![id]);
    let (mut knot, mut terms) = (Knot::None, 0);
    while let Some(next) = pending.pop() {
        let entity = snapshot.entity(next);
        let definition = entity.definition.as_ref()?;
        terms += definition.body().terms.len();
        if terms > MOST_TERMS {
            return None;
        }
        if definition.is_recursive() && !entity.is_grammar() {
            return Some(Knot::Named);
        }
        knot = knot.max(knot_in(definition.body()));
        pending.extend(entity.uses().filter(|&used| seen.insert(used)));
    }
    Some(knot)
}

fn knot_in(body: &Body) -> Knot {
    let mut knot = Knot::None;
    let mut first_use: Vec<Option<TermId>> = vec![None; body.binder_count as usize];
    for (term, index) in body.terms.iter().zip(0..) {
        match *term {
            Term::Variable(binder) => _ = first_use[binder.0 as usize].get_or_insert(TermId(index)),
            // Terms are in postorder, so a use that comes before the end of the value is inside it.
            Term::Let { binder, value, .. } if first_use[binder.0 as usize].is_some_and(|used| used.0 <= value.0) => {
                return Knot::Named;
            }
            Term::Apply(operator, operand)
                if matches!(body[operator], Term::Variable(_)) && body[operator] == body[operand] =>
            {
                knot = Knot::SelfApplication;
            }
            _ => {}
        }
    }
    knot
}
