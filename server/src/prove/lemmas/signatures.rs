//! The sets that the functions of a group take and give, and with them the summaries of their sizes.

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::prove::question::Posed;
use crate::prove::{Dependence, Finding};
use crate::shapes::{Inference, InferenceKey, InferenceStore};
use crate::term::{Definition, Fingerprint, with_stack};

/// A group keeps its inferences for this many sets of families.
const MOST_SCOPES: usize = 3;

/// By the fingerprint of the families, the latest first.
#[derive(Default)]
pub(super) struct Signatures(Mutex<Vec<(Fingerprint, FxHashMap<InferenceKey, Inference>)>>);

impl InferenceStore for Posed<'_> {
    fn known(&self, owner: &Definition, key: InferenceKey) -> Option<Inference> {
        let (lemmas, families) = (self.lemmas_of(owner).ok()?, self.store.families().fingerprint());
        let scopes = lemmas.on_demand().signatures.0.lock();
        scopes.iter().find(|(scope, _)| *scope == families)?.1.get(&key).cloned()
    }

    fn keep(&self, owner: &Definition, key: InferenceKey, inference: Inference) {
        let (Ok(lemmas), families) = (self.lemmas_of(owner), self.store.families().fingerprint()) else { return };
        let mut scopes = lemmas.on_demand().signatures.0.lock();
        if let Some((_, inferences)) = scopes.iter_mut().find(|(scope, _)| *scope == families) {
            inferences.insert(key, inference);
            return;
        }
        scopes.truncate(MOST_SCOPES - 1);
        scopes.reserve_exact(1);
        scopes.insert(0, (families, FxHashMap::from_iter([(key, inference)])));
    }

    fn is_refuted(&self, definition: &Definition) -> bool {
        let answer = with_stack(|| self.store.answer(definition, self.options, self.cancelled));
        answer.is_ok_and(|answer| {
            matches!(answer.finding, Finding::Diverges(_) | Finding::Depends(Dependence::OpenEnded))
        })
    }

    fn is_open(&self, definition: &Definition) -> bool {
        self.lemmas_of(definition).is_ok_and(|lemmas| lemmas.is_open())
    }
}
