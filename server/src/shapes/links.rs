//! A *link* is a helper that leads to a loop without being one. Its user does with its signature, as with a recursive
//! function's, if that leaves nothing to be gained from its text.

use rustc_hash::FxHashSet;

use super::search::{Goal, Taken, search};
use super::{Found, Shapes};
use crate::symbolic::{Fit, Subject};
use crate::term::Definition;

/// Searches nest no deeper than about this.
const MOST_NESTED: u32 = 8;

/// `None` if the subject has no links, or must be unfolded with their text.
pub(super) fn through_links(subject: &Subject, shapes: &Shapes) -> Option<Taken> {
    let Subject::Definition(definition) = subject else { return None };
    let mut links = Vec::new();
    for helper in definition.uses() {
        if !helper.is_recursive()
            && !helper.has_inputs()
            && !links.contains(&helper.fingerprint())
            && shapes.store.is_open(&helper)
            && let link @ Subject::Definition(_) = Subject::of(&helper, shapes.context())
            && shapes.infer_once(&link).is_ok_and(|found| stands_for_its_text(&found))
        {
            links.push(helper.fingerprint());
        }
    }
    if links.is_empty() {
        return None;
    }
    search(subject, Goal::Meant, &links, shapes).ok().filter(|taken| is_as_sharp_as_its_text(&taken.fit))
}

fn stands_for_its_text(found: &Found) -> bool {
    let Found { fit, is_evident, .. } = found;
    *is_evident
        && !found.is_a_contested_proof()
        && fit.has_loops()
        && !fit.meets_endless_data
        && is_as_sharp_as_its_text(fit)
}

/// Arithmetic may prove a user of a loop in doubt from the text between them, unless the loop may get any arguments.
fn is_as_sharp_as_its_text(fit: &Fit) -> bool {
    !fit.is_blank() && !fit.hides_a_function() && (fit.doubt.is_none() || fit.doubt_passed_on > 0)
}

/// From the lowest helper up. Else each search would wait for the one below it, however long the chain is.
pub(super) fn infer_chain_below(top: &Definition, shapes: &Shapes) {
    let mut seen = FxHashSet::default();
    let mut pending: Vec<(Definition, Option<Subject>)> = Vec::new();
    let is_deep = |used: &&Definition| used.depth() >= MOST_NESTED && used.body().root().is_some();
    pending.extend(top.group().dependencies().filter(is_deep).map(|used| (used.clone(), None)));
    while let Some((next, ready)) = pending.pop() {
        if let Some(subject) = ready {
            shapes.infer_once(&subject).ok();
        } else if seen.insert(next.fingerprint()) && shapes.store.is_open(&next) {
            let subject = Subject::of(&next, shapes.context());
            if shapes.known(&subject).is_none() {
                pending.push((next.clone(), Some(subject)));
                pending.extend(next.group().dependencies().filter(is_deep).map(|used| (used.clone(), None)));
            }
        }
    }
}
