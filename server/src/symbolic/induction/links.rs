//! Long chains. Far enough up, a function is used through its fit even if it is not recursive.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::search::fit_definition;
use super::{Context, Fit, FitKey};
use crate::symbolic::machine::recursion::Knot;
use crate::term::Definition;

impl<'a> Context<'a> {
    /// Whether the users of `definition` do without its text.
    pub(in crate::symbolic) fn is_link(&self, definition: &Definition) -> bool {
        self.links_from.is_some_and(|depth| definition.depth() >= depth)
            && !definition.has_inputs()
            && !definition.body().parameters().is_empty()
    }

    /// The context for a function of `definition`. One that can reach no link has the same fit with links and without.
    pub(super) fn within(self, definition: &Definition) -> Context<'a> {
        Context { links_from: self.links_from.filter(|&depth| definition.depth() > depth), ..self }
    }
}

/// A fit that is a proof, and leaves nothing for other methods to report.
pub(crate) fn prove_link(function: &Definition, context: Context) -> Option<Arc<Fit>> {
    fit_links_below(function, context);
    let fit = fit_definition(function, context)?;
    let is_proof = fit.doubt.is_none() && fit.is_close && !fit.hides_a_stuck_run(function);
    if is_proof { Some(fit) } else { None }
}

/// From the lowest up. Else each search would wait for the one below it, however long the chain is.
fn fit_links_below(top: &Definition, context: Context) {
    let is_fitted = |link: &Definition| {
        let key = link.body().root().map(|root| FitKey::new(link, root, Knot::Name, context.within(link)));
        key.is_none_or(|key| context.store.known(&key).is_some())
    };
    let mut seen = FxHashSet::default();
    let mut pending: Vec<(Definition, bool)> = top.group().dependencies().map(|used| (used.clone(), false)).collect();
    while let Some((next, has_helpers)) = pending.pop() {
        if has_helpers {
            fit_definition(&next, context);
        } else if context.is_link(&next) && seen.insert(next.fingerprint()) && !is_fitted(&next) {
            pending.push((next.clone(), true));
            pending.extend(next.group().dependencies().map(|used| (used.clone(), false)));
        }
    }
}
