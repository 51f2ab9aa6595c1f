//! A second, costlier search for a proof on the sets of a fit. It comes after the search for a witness.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::search::{Goal, search_from};
use super::{Found, Shapes};
use crate::symbolic::{Effort, Fit, settle_doubt};
use crate::term::{Definition, with_stack};

/// Each member of a group has a search of its own, so a larger group has none.
const LARGEST_GROUP: usize = 8;

impl Found {
    /// Whether the doubt is about a loop of its own, and not just about one of a helper.
    pub fn has_a_loop_in_doubt(&self) -> bool {
        self.fit.doubt.is_some() && !self.fit.graphs[0].descends()
    }
}

impl Shapes<'_> {
    /// [`Self::further_proof`], which is sought only once.
    pub fn further_proof_of(&self, found: &Found) -> Option<Arc<Fit>> {
        if let Some(known) = found.further_proof.get() {
            return known.clone();
        }
        let proof = with_stack(|| self.further_proof(&found.fit));
        if self.cancelled.load(Ordering::Relaxed) {
            return None;
        }
        found.further_proof.get_or_init(|| proof).clone()
    }

    /// For a fit with a doubt: one that has the same sets, and no doubt.
    pub fn further_proof(&self, fit: &Fit) -> Option<Arc<Fit>> {
        // A helper in doubt that has no witness has had this search itself. One that has may be fine on what it gets here.
        let group = fit.subject.definition().group();
        let is_new_ground = |helper: &Definition| group.contains(helper.fingerprint()) || self.store.is_refuted(helper);
        if group.definitions().len() > LARGEST_GROUP
            || (fit.graphs[0].descends() && !fit.doubtful_helpers.iter().all(is_new_ground))
        {
            return None;
        }
        let mut fit = self.specialised(fit).unwrap_or_else(|| fit.clone());
        settle_doubt(&mut fit, Effort::Utmost, self.context());
        fit.doubt.is_none().then(|| Arc::new(fit))
    }

    /// With each helper unfolded for the function that it is given.
    fn specialised(&self, fit: &Fit) -> Option<Fit> {
        if !fit.passes_functions {
            return None;
        }
        let mut reading = fit.reading();
        reading.presets.specialises = true;
        let mut special = search_from(reading, &fit.subject, Goal::Specialised, self).ok()?.fit;
        if !special.has_the_signature_of(fit) {
            return None;
        }
        settle_doubt(&mut special, Effort::Usual, self.context());
        Some(special)
    }
}
