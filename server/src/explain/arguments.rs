//! Calls an argument that may be anything by its parameter's name: `SUCC n f x` for `SUCC Any Any Any`.

use std::ops::Range;

use super::inputs::parameter_name;
use super::markup::clipped;
use super::naming::Naming;
use super::witness;
use crate::prove::{Finding, Outcome};
use crate::resolve::ROOT;
use crate::term::{Term, TermId};

const LARGEST_COMBINATOR: usize = 32;

/// The names of these arguments of the subject, counted from 0, up to the first that has none.
pub(super) fn written_names(naming: Naming, positions: Range<usize>) -> Vec<String> {
    positions.map_while(|position| written_name(naming, position)).map(|name| clipped(name, 24)).collect()
}

fn written_name(naming: Naming<'_>, position: usize) -> Option<&str> {
    parameter_name(naming, position).or_else(|| name_behind_fixpoint(naming, position))
}

/// A name for each of these arguments of the subject, counted from 0. No two are alike, and none is in `taken`.
fn names(naming: Naming, positions: Range<usize>, taken: &str) -> Vec<String> {
    let written: Vec<Option<&str>> = positions.map(|position| written_name(naming, position)).collect();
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

/// The `n` of `Z (λself n. …)`. A small definition with an `x x` in it is taken for a fixpoint combinator.
fn name_behind_fixpoint(naming: Naming<'_>, position: usize) -> Option<&str> {
    let definition = naming.snapshot.entity(naming.subject).definition.as_ref()?;
    let body = definition.body();
    let Term::Apply(operator, mut function) = body[body.root()?] else { return None };
    let Term::Global(used) = body[operator] else { return None };
    let combinator = definition.used(used);
    let terms = 0..combinator.body().terms.len().min(LARGEST_COMBINATOR) as u32;
    if !terms.into_iter().any(|term| naming.is_self_application(combinator.site(TermId(term)))) {
        return None;
    }
    for _ in 0..=position {
        let Term::Lambda(_, inner) = body[function] else { return None };
        function = inner;
    }
    let Term::Lambda(binder, _) = body[function] else { return None };
    naming.binder(definition.binder_site(binder))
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
