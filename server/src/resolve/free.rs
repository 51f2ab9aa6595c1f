//! Free variables in checks, as in the exercise `(λf x. f (f x)) g a`.

use std::sync::Arc;

use super::{EntityId, NameError, Resolution};
use crate::syntax::{Item, Span};

pub(super) fn is_free_variable(item: &Item, (span, error): &(Span, NameError)) -> bool {
    *error == NameError::Unbound && is_variable(&item.name(*span))
}

/// Whether a name is one letter, and then only digits and primes.
pub(crate) fn is_variable(name: &str) -> bool {
    let mut characters = name.chars();
    characters.next().is_some_and(char::is_alphabetic)
        && characters.all(|next| next.is_numeric() || "'′″’".contains(next))
}

impl Resolution {
    /// Lowering has left an opaque constant for each unbound name, so only the error has to go.
    /// It comes last, since in `(λfx.f x)` the unbound `f` must first ask for one-letter variables.
    pub(super) fn allow_free_variables(&mut self, stale: &[EntityId]) {
        for &id in stale {
            let entity = &mut self.entities[id];
            if !entity.is_check || entity.is_reusable {
                continue;
            }
            let module = &mut self.modules[entity.module];
            if module.is_incomplete || entity.item.fault.is_some() {
                continue;
            }
            // A check's lowering with an error is never reused or shared, so nothing else holds it.
            let lowered = Arc::get_mut(&mut entity.lowered);
            let Some(layout) = lowered.and_then(|lowered| Arc::get_mut(&mut lowered.layout)) else { continue };
            layout.errors.retain(|error| {
                let is_free = is_free_variable(&entity.item, error);
                if is_free {
                    module.free_variable.get_or_insert(error.0.shifted(entity.offset));
                }
                !is_free
            });
        }
    }
}
