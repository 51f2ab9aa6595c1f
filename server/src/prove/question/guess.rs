//! Guesses what an argument is meant to be from the way in which a definition uses it.

use std::collections::BTreeSet;

use crate::term::{Body, Definition, Term, TermId};

/// Only this many terms of a definition, and this many of its helpers and their levels, are looked at.
const MOST_TERMS: usize = 500;
const MOST_HELPERS: usize = 6;
const HELPER_LEVELS: usize = 2;

/// What the argument at `position` may be, in the prelude's names, likeliest first.
pub(crate) fn likely_inputs(definition: &Definition, position: usize) -> &'static [&'static str] {
    match usage(definition, position, HELPER_LEVELS)[..] {
        [] => &["Nat", "List", "Church", "Scott", "succ"],
        [0] => &["succ", "Church", "Bool"],
        [0, 1, ..] => &["Scott", "Church", "Bool"],
        [0, 2, ..] => &["List", "Church", "Bool"],
        _ => &["Church", "Bool", "List", "Scott"],
    }
}

/// For the longest application of a parameter, here or in a helper that is given it: how many binders each argument has.
/// For `l` in `l 0 (λh t. …)` that is `[0, 2]`.
fn usage(definition: &Definition, position: usize, levels: usize) -> Vec<usize> {
    let body = definition.body();
    let Some(&binder) = body.parameters().get(position) else { return Vec::new() };
    let parameter = Term::Variable(binder);
    let mut helpers = BTreeSet::new();
    let mut usages: Vec<Vec<usize>> = Vec::new();
    for term in 0..body.terms.len().min(MOST_TERMS) {
        let (head, arguments) = body.spine(TermId(term as u32));
        if body[head] == parameter {
            usages.push(arguments.iter().map(|&argument| binders_of(body, argument)).collect());
        } else if let Term::Global(used) = body[head]
            && levels > 0
            && arguments.last().is_some_and(|&last| body[last] == parameter)
        {
            helpers.insert((used, arguments.len() - 1));
        }
    }
    for (used, position) in helpers.into_iter().take(MOST_HELPERS) {
        usages.push(usage(&definition.used(used), position, levels - 1));
    }
    usages.into_iter().max_by_key(Vec::len).unwrap_or_default()
}

fn binders_of(body: &Body, mut term: TermId) -> usize {
    let mut count = 0;
    while let Term::Lambda(_, inner) = body[term] {
        count += 1;
        term = inner;
    }
    count
}
