//! Guesses a `check` line for a definition from the way in which it uses its arguments.

use crate::prove::Outcome;
use crate::resolve::{EntityId, ROOT};
use crate::term::{Term, TermId};
use crate::workspace::Snapshot;

const MOST_TRIALS: usize = 24;

/// Only this many terms of a definition, and this many levels of its helpers, are looked at.
const MOST_TERMS: usize = 500;
const HELPER_LEVELS: usize = 2;

/// For the longest application of a parameter, here or in a helper that is given it: how many binders each argument has.
fn usage(snapshot: &Snapshot, id: EntityId, position: usize, levels: usize) -> Vec<usize> {
    let (entity, body) = (snapshot.entity(id), &snapshot.entity(id).lowered.body);
    let Some(parameter) = body.parameters().get(position).map(|&binder| Term::Variable(binder)) else {
        return Vec::new();
    };
    let binders_of = |&term: &TermId| {
        std::iter::successors(
            Some(term),
            |&term| if let Term::Lambda(_, inner) = body[term] { Some(inner) } else { None },
        )
        .count()
            - 1
    };
    let mut helpers = std::collections::BTreeSet::new();
    let mut usages: Vec<Vec<usize>> = Vec::new();
    for (head, arguments) in (0..body.terms.len().min(MOST_TERMS) as u32).map(|term| body.spine(TermId(term))) {
        match body[head] {
            Term::Global(used) if levels > 0 && arguments.last().is_some_and(|&last| body[last] == parameter) => {
                helpers.extend(entity.uses().nth(used.0 as usize).map(|helper| (helper, arguments.len() - 1)));
            }
            ref operator if *operator == parameter => usages.push(arguments.iter().map(binders_of).collect()),
            _ => {}
        }
    }
    usages.extend(helpers.into_iter().take(6).map(|(helper, position)| usage(snapshot, helper, position, levels - 1)));
    usages.into_iter().max_by_key(Vec::len).unwrap_or_default()
}

/// What an argument that is used in this way may be, likeliest first.
fn guess(usage: &[usize]) -> &'static [&'static str] {
    match usage {
        [] => &["Nat", "List", "Church", "Scott", "succ"],
        [0] => &["succ", "Church", "Bool"],
        [0, 1, ..] => &["Scott", "Church", "Bool"],
        [0, 2, ..] => &["List", "Church", "Bool"],
        _ => &["Church", "Bool", "List", "Scott"],
    }
}

/// Lines that declare the definition's inputs, likeliest first.
pub(crate) fn check_lines(snapshot: &Snapshot, id: EntityId, outcome: &Outcome) -> Vec<String> {
    let entity = snapshot.entity(id);
    let Some(name) = entity.name().filter(|_| outcome.any_arguments <= 12) else { return Vec::new() };
    let keyword = if snapshot.resolution.meaning_at_end(ROOT, "check").is_some() { "" } else { "check " };
    let is_usable =
        |input: &str| snapshot.resolution.meaning(id, input).is_none_or(|meant| snapshot.entity(meant).is_grammar());
    let mut lines: Vec<(usize, String)> = vec![(0, format!("{keyword}{name}"))];
    for inputs in (0..outcome.any_arguments).map(|position| guess(&usage(snapshot, id, position, HELPER_LEVELS))) {
        let extended = |(cost, line): &(usize, String)| {
            inputs
                .iter()
                .filter(|input| is_usable(input))
                .enumerate()
                .map(|(rank, input)| (cost + rank, format!("{line} {input}")))
                .collect::<Vec<_>>()
        };
        lines = lines.iter().flat_map(extended).collect();
        lines.sort_by_key(|&(cost, _)| cost);
        lines.truncate(MOST_TRIALS);
    }
    // A line of built-in values alone declares nothing.
    let has_input_set = |line: &String| line[keyword.len() + name.len()..].contains(char::is_uppercase);
    lines.into_iter().map(|(_, line)| line).filter(has_input_set).collect()
}

/// A guess, not tried.
pub(super) fn likely_check(snapshot: &Snapshot, id: EntityId, outcome: &Outcome) -> Option<String> {
    check_lines(snapshot, id, outcome).into_iter().next()
}
