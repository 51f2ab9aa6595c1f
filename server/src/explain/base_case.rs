//! Whether a loop has a branch that does not go round it.
//!
//! In `f n = if iszero n then 0 else f n`, the call stands in a branch, and the other branch does not mention `f`.
//! In `f n = succ (f n)` it stands in none. Data is its own `if`, so the arguments of a variable are branches too.

use super::naming::Naming;
use crate::prove::{Cycle, written_arguments};
use crate::term::{Body, Definition, Term, TermId};

const MOST_CALLS: usize = 16;
/// A call that lies deeper than this is given the benefit of the doubt.
const DEEPEST: usize = 64;

/// False only if the text shows none.
pub(super) fn may_have_a_base_case(naming: Naming, cycle: &Cycle) -> bool {
    cycle.calls.iter().take(MOST_CALLS).any(|&site| {
        let definition = naming.owner(site).and_then(|owner| naming.snapshot.entity(owner).definition.as_ref());
        definition.is_some_and(|definition| may_be_avoided(definition, site.term))
    })
}

fn may_be_avoided(definition: &Definition, call: TermId) -> bool {
    let body = definition.body();
    let callee = &body[body.spine(call).0];
    let Some(mut term) = body.root() else { return true };
    for _ in 0..DEEPEST {
        let (parts, branches) = parts_and_branches(definition, term, callee);
        // Terms are in postorder, so the first part that ends after the call holds it.
        let inner = parts.into_iter().filter(|part| part.0 >= call.0).min_by_key(|part| part.0);
        let Some(inner) = inner.filter(|_| term != call) else { return false };
        if branches.contains(&inner) && branches.iter().any(|&branch| !mentions(body, branch, callee)) {
            return true;
        }
        term = inner;
    }
    true
}

/// The parts of a term, and those of them that it may choose among.
fn parts_and_branches(definition: &Definition, term: TermId, callee: &Term) -> (Vec<TermId>, Vec<TermId>) {
    let body = definition.body();
    let branches = match body[term] {
        Term::If(_, yes, no) => vec![yes, no],
        Term::Apply(..) => {
            let (head, arguments) = body.spine(term);
            let taken = match body[head] {
                _ if body[head] == *callee => arguments.len(),
                Term::Global(used) if !chooses(&definition.used(used)) => written_arguments(&definition.used(used)),
                Term::Primitive(_) => 1,
                _ => 0,
            };
            let branches = arguments.get(taken..).unwrap_or_default().to_vec();
            return ([&[head], &arguments[..]].concat(), branches);
        }
        _ => Vec::new(),
    };
    (body.children(term).to_vec(), branches)
}

/// Whether a function may drop an argument, as `IF b t e = b t e` and `or a b = if a then true else b` do.
fn chooses(function: &Definition) -> bool {
    let body = function.body();
    let is_variable = |term: TermId| matches!(body[body.spine(term).0], Term::Variable(_));
    let Some(mut term) = body.root().filter(|_| !function.is_recursive()) else { return false };
    while let Term::Lambda(_, inner) = body[term] {
        term = inner;
    }
    match body[term] {
        Term::If(_, yes, no) => is_variable(yes) || is_variable(no),
        _ => {
            let (head, arguments) = body.spine(term);
            // `cons h t _ c = c h t` gives its fields to a handler, which is its last parameter or near it.
            let is_later = |&argument: &TermId| match (&body[head], &body[body.spine(argument).0]) {
                (Term::Variable(test), Term::Variable(branch)) => test.0 < branch.0,
                (_, branch) => matches!(branch, Term::Variable(_)),
            };
            arguments.len() >= 2 && arguments.iter().any(is_later)
        }
    }
}

fn mentions(body: &Body, term: TermId, callee: &Term) -> bool {
    let mut pending = vec![term];
    while let Some(next) = pending.pop() {
        if body[next] == *callee {
            return true;
        }
        pending.extend(body.children(next));
    }
    false
}
