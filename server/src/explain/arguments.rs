//! Calls an argument that may be anything by its parameter's name: `SUCC n f x` for `SUCC Any Any Any`.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::inputs::parameter_names;
use super::markup::clipped;
use super::naming::Naming;
use super::witness;
use crate::prove::{Finding, Outcome};
use crate::resolve::ROOT;
use crate::term::{Term, TermId};

const LARGEST_COMBINATOR: usize = 32;

/// The names of these arguments of the subject, counted from 0, up to the first that has none.
pub(super) fn written_names(naming: Naming, positions: Range<usize>) -> Vec<String> {
    written(naming, positions).into_iter().map_while(|name| Some(clipped(name?, 24))).collect()
}

fn written(naming: Naming<'_>, positions: Range<usize>) -> Vec<Option<&str>> {
    let names = names_behind_fixpoint(naming).unwrap_or_else(|| parameter_names(naming));
    positions.map(|position| *names.get(position)?).collect()
}

/// A name for each of these arguments of the subject, counted from 0. No two are alike, and none is in `taken`.
fn names(naming: Naming, positions: Range<usize>, taken: &str) -> Vec<String> {
    let written = written(naming, positions);
    let all_written: FxHashSet<&str> = written.iter().flatten().copied().collect();
    let mut taken: FxHashSet<&str> = taken.split([' ', '(', ')', '{', '}']).collect();
    let mut fresh = (0..).flat_map(|round| {
        ["x", "y", "z", "w"].map(|letter| if round == 0 { letter.to_owned() } else { format!("{letter}{round}") })
    });
    let mut names: Vec<String> = Vec::new();
    for name in written {
        names.extend(match name {
            Some(name) if !name.starts_with('_') && taken.insert(name) => Some(clipped(name, 24)),
            _ => fresh.find(|name| !taken.contains(&**name) && !all_written.contains(&**name)),
        });
    }
    names
}

/// The `n` of `Z (λself n. …)`. A small definition with an `x x` in it is taken for a fixpoint combinator.
fn names_behind_fixpoint(naming: Naming<'_>) -> Option<Vec<Option<&str>>> {
    let definition = naming.snapshot.entity(naming.subject).definition.as_ref()?;
    let body = definition.body();
    let Term::Apply(operator, function) = body[body.root()?] else { return None };
    let Term::Global(used) = body[operator] else { return None };
    let combinator = definition.used(used);
    let terms = 0..combinator.body().terms.len().min(LARGEST_COMBINATOR) as u32;
    if !terms.into_iter().any(|term| naming.is_self_application(combinator.site(TermId(term)))) {
        return None;
    }
    let Term::Lambda(_, mut inner) = body[function] else { return None };
    let mut names = Vec::new();
    while let Term::Lambda(binder, next) = body[inner] {
        names.push(naming.binder(definition.binder_site(binder)));
        inner = next;
    }
    Some(names)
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
