//! Free variables in checks, as in the exercise `(λf x. f (f x)) g a`.

use std::sync::Arc;

use super::{EntityId, NameError, Resolution};

/// One letter, and then only digits and primes.
fn is_variable(name: &str) -> bool {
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
            layout.errors.retain(|&(span, ref error)| {
                let is_free = *error == NameError::Unbound && is_variable(&entity.item.name(span));
                if is_free {
                    module.free_variable.get_or_insert(span.shifted(entity.offset));
                }
                !is_free
            });
        }
    }
}
