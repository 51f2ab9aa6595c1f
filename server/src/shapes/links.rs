//! Long chains. Far enough up, a function is used through its fit even if it is not recursive.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Shapes;
use crate::symbolic::{Fit, Subject};
use crate::term::Definition;

/// A fit that is a proof, and leaves nothing for other methods to report.
pub(crate) fn prove_link(function: &Definition, shapes: &Shapes) -> Option<Arc<Fit>> {
    infer_links_below(function, shapes);
    let found = shapes.infer(function).ok()?;
    let is_proof = found.fit.doubt.is_none() && found.rivals.is_empty();
    if is_proof && !found.fit.is_blank() && !found.fit.hides_a_stuck_run(function) {
        Some(found.fit.clone())
    } else {
        None
    }
}

/// From the lowest up. Else each search would wait for the one below it, however long the chain is.
fn infer_links_below(top: &Definition, shapes: &Shapes) {
    let is_inferred =
        |link: &Definition| shapes.store.known(&shapes.key(&Subject::of(link, shapes.context()))).is_some();
    let mut seen = FxHashSet::default();
    let mut pending: Vec<(Definition, bool)> = top.group().dependencies().map(|used| (used.clone(), false)).collect();
    while let Some((next, has_helpers)) = pending.pop() {
        if has_helpers {
            shapes.infer(&next).ok();
        } else if shapes.context().is_link(&next) && seen.insert(next.fingerprint()) && !is_inferred(&next) {
            pending.push((next.clone(), true));
            pending.extend(next.group().dependencies().map(|used| (used.clone(), false)));
        }
    }
}
