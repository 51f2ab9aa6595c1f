//! Calls an argument that may be anything by its parameter's name: `SUCC n f x` for `SUCC Any Any Any`.

use std::ops::Range;

use super::inputs::parameter_name;
use super::markup::clipped;
use super::naming::Naming;
use super::witness;
use crate::prove::{Finding, Outcome};
use crate::resolve::ROOT;

/// A name for each of these arguments of the subject, counted from 0. No two are alike, and none is in `taken`.
pub(super) fn names(naming: Naming, positions: Range<usize>, taken: &str) -> Vec<String> {
    let written: Vec<Option<&str>> = positions.map(|position| parameter_name(naming, position)).collect();
    let is_taken = |name: &str| taken.split([' ', '(', ')', '{', '}']).any(|word| word == name);
    let mut fresh = (0..).flat_map(|round| {
        ["x", "y", "z", "w"].map(|letter| if round == 0 { letter.to_owned() } else { format!("{letter}{round}") })
    });
    let mut names: Vec<String> = Vec::new();
    for name in &written {
        let is_free = |name: &&str| !name.starts_with('_') && !is_taken(name) && !names.iter().any(|used| used == name);
        names.extend(match name.filter(is_free) {
            Some(name) => Some(clipped(name, 24)),
            None => fresh.find(|name| !is_taken(name) && !written.contains(&Some(name))),
        });
    }
    names
}

/// For a witness such as `Y Any`, that is the subject and nothing but `Any`: `Y f`, and the names that it was given.
pub(super) fn in_witness(naming: Naming, witness: &str) -> Option<(String, Vec<String>)> {
    let subject = naming.snapshot.entity(naming.subject).name()?;
    let arguments = witness.strip_prefix(subject)?;
    let count = arguments.len() / " Any".len();
    if count == 0 || arguments != " Any".repeat(count) {
        return None;
    }
    let names = names(naming, 0..count, subject);
    Some((format!("{subject} {}", names.join(" ")), names))
}

/// What to call the `Any` of a witness that has just one, in each term that comes of it.
pub(crate) fn name_of_any(naming: Naming, outcome: &Outcome) -> Option<String> {
    let Finding::Diverges(divergence) = &outcome.finding else { return None };
    let (_, mut names) = in_witness(naming, &witness::diverging(naming, divergence)?)?;
    let name = names.pop().filter(|_| names.is_empty() && divergence.for_every_argument)?;
    naming.snapshot.resolution.meaning_at_end(ROOT, &name).is_none().then_some(name)
}
