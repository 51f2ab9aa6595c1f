//! Finds the sets that a function was written for.
//!
//! The symbolic engine unfolds the function, unifies what must be one set, and reports what is demanded of the sets
//! that are left. In `len l = l 0 (λh t. succ (len t))` it reports that `l` is applied to a number and to a handler with
//! two λs. Of the file's families only the lists suit that, so they are tried. The next unfolding unifies `t` with `l`
//! and demands nothing more. That reading obeys the rules, and is taken.

mod choices;
mod evidence;
mod families;
mod inputs;
mod invented;
mod likeliest;
mod links;
mod members;
mod presets;
mod rules;
mod search;
mod strays;
mod suits;
mod surroundings;
mod vocabulary;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::symbolic::{Context, Evaluation, Fit, Helpers, Kind, Knot, SetId, Subject, settle_doubt};
use crate::term::{Definition, Fingerprint, TermId, with_stack};
pub(crate) use families::{Candidate, Families};
pub(crate) use inputs::{DataSet, InferredInputs, InferredSet, Width};
pub(crate) use likeliest::likeliest_inputs;
pub(crate) use links::prove_link;
pub(crate) use rules::NotFound;
use search::{Goal, Taken, search};
pub(crate) use strays::stray_argument;

/// The reading that was taken for a function, or why none was.
pub(crate) type Inference = Result<Arc<Found>, NotFound>;

#[derive(Debug)]
pub(crate) struct Found {
    pub fit: Arc<Fit>,
    /// At most one of its choices was not the evident one, and no function is disguised as data.
    pub is_evident: bool,
    /// Other readings that are as evident, obey the rules, and are no proof though `fit` is one.
    pub rivals: Vec<Arc<Fit>>,
}

/// All that an inference depends on, besides the code.
#[derive(Clone, Copy)]
pub(crate) struct Shapes<'a> {
    pub evaluation: Evaluation,
    pub families: &'a Families,
    /// The steps of one search, and so many more for each term of its subject.
    pub steps: u64,
    pub steps_per_term: u64,
    /// The steps of one summary, or of one search for measures. All three follow from one budget.
    pub arithmetic_steps: u64,
    /// The depth from which a function is a link of a chain: see `links`.
    pub links_from: Option<u32>,
    pub store: &'a dyn InferenceStore,
    pub cancelled: &'a AtomicBool,
}

/// One function, or one link of a chain, with all that its inference depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct InferenceKey {
    definition: Fingerprint,
    function: Option<(TermId, Knot)>,
    evaluation: Evaluation,
    families: Fingerprint,
    steps: u64,
    links_from: Option<u32>,
}

/// Keeps the inferences of functions for their users.
pub(crate) trait InferenceStore: Sync {
    fn known(&self, key: &InferenceKey) -> Option<Inference>;
    fn keep(&self, key: InferenceKey, inference: Inference);
}

impl Shapes<'_> {
    pub fn context(&self) -> Context<'_> {
        let Shapes { evaluation, steps, arithmetic_steps, links_from, cancelled, .. } = *self;
        Context { evaluation, steps, arithmetic_steps, links_from, helpers: self, cancelled }
    }

    /// The sets that a definition was evidently written for. A check is taken as a function of the arguments that it lacks.
    pub fn infer(&self, definition: &Definition) -> Inference {
        match Subject::of(definition, self.context()) {
            subject @ Subject::Function(_) => self.infer_once(&subject),
            subject if self.context().is_link(subject.definition()) => self.infer_once(&subject),
            subject => self.infer_afresh(&subject),
        }
    }

    /// The same, for the definition's own question. Its users are better served by the sharper result of [`Self::infer`].
    ///
    /// In `last l = l 0 (λh t. …)` the elements are numbers only because the default is one. They may be anything.
    pub fn infer_widest(&self, definition: &Definition) -> Inference {
        let found = self.infer(definition)?;
        let (sets, signature) = (&found.fit.sets, &found.fit.signature);
        let is_result = |&set: &SetId| sets.are_same(set, signature.result);
        let is_an_element = !signature.parameters.iter().any(is_result)
            && sets.reachable(signature.parameters.iter().copied()).iter().any(is_result);
        if found.fit.doubt.is_some()
            || !is_an_element
            || matches!(sets.kind(signature.result), Kind::Undecided | Kind::Any)
        {
            return Ok(found);
        }
        let wider = search(&Subject::of(definition, self.context()), Goal::AnyResult, self).ok();
        let is_as_good = |wider: &Taken| {
            wider.fit.doubt.is_none()
                && !wider.fit.hides_a_function()
                && wider.fit.signature.parameters.len() == signature.parameters.len()
        };
        Ok(match wider.filter(is_as_good) {
            Some(wider) => {
                Found { fit: wider.fit.into(), is_evident: found.is_evident, rivals: found.rivals.clone() }.into()
            }
            None => found,
        })
    }

    /// A fit for the sets that a check declares; one without a doubt, if there is any.
    pub fn fit_check(&self, check: &Definition) -> Option<Arc<Fit>> {
        Some(search(&Subject::Check(check.clone()), Goal::Proof, self).ok()?.fit.into())
    }

    /// Any fit for a closed expression.
    pub fn fit_expression(&self, expression: &Definition) -> Option<Fit> {
        Some(search(&Subject::Check(expression.clone()), Goal::AnyFit, self).ok()?.fit)
    }

    /// One that can reach no link has the same fit with links and without.
    fn within(self, definition: &Definition) -> Self {
        Shapes { links_from: self.links_from.filter(|&depth| definition.depth() > depth), ..self }
    }

    fn key(&self, subject: &Subject) -> InferenceKey {
        InferenceKey {
            definition: subject.definition().fingerprint(),
            function: if let Subject::Function(function) = subject {
                Some((function.term, function.knot))
            } else {
                None
            },
            evaluation: self.evaluation,
            families: self.families.fingerprint(),
            steps: self.steps,
            links_from: self.within(subject.definition()).links_from,
        }
    }

    fn infer_once(&self, subject: &Subject) -> Inference {
        let key = self.key(subject);
        if let Some(known) = self.store.known(&key) {
            return known;
        }
        let inference = with_stack(|| self.within(subject.definition()).infer_afresh(subject));
        if !self.cancelled.load(Ordering::Relaxed) {
            self.store.keep(key, inference.clone());
        }
        inference
    }

    fn infer_afresh(&self, subject: &Subject) -> Inference {
        let Taken { mut fit, is_evident, mut rivals } = search(subject, Goal::Meant, self)?;
        // Arithmetic takes each helper for a recursive function.
        if self.links_from.is_none() {
            for fit in std::iter::once(&mut fit).chain(&mut rivals) {
                settle_doubt(fit, self.context());
            }
        }
        rivals.retain(|rival| rival.doubt.is_some() && fit.doubt.is_none());
        Ok(Found { fit: fit.into(), is_evident, rivals: rivals.into_iter().map(Arc::new).collect() }.into())
    }
}

impl Helpers for Shapes<'_> {
    fn fit_of(&self, helper: &Subject) -> Option<Arc<Fit>> {
        Some(self.infer_once(helper).ok()?.fit.clone())
    }
}
