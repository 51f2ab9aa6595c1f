//! Finds the sets that a function was written for.
//!
//! The symbolic engine unfolds the function, unifies what must be one set, and reports what is demanded of the sets
//! that are left. In `len l = l 0 (λh t. succ (len t))` it reports that `l` is applied to a number and to a handler with
//! two λs. Of the file's families only the lists suit that, so they are tried. The next unfolding unifies `t` with `l`
//! and demands nothing more. That reading obeys the rules, and is taken.

mod choices;
mod evidence;
mod families;
mod further;
mod groups;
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

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use crate::symbolic::{
    Context, Effort, Evaluation, Fit, FurtherProofs, Helpers, Kind, Knot, SetId, Subject, settle_doubt,
};
use crate::term::{Definition, TermId, with_stack};
pub(crate) use families::{Candidate, Families};
pub(crate) use inputs::{DataSet, InferredInputs, InferredSet, Width};
pub(crate) use likeliest::likeliest_inputs;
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
    /// Other readings that are as evident, obey the rules, and are no proof. They matter where `fit` is one.
    pub rivals: Vec<Arc<Fit>>,
    /// Once it has been sought: see [`Shapes::further_proof_of`].
    further_proof: OnceLock<Option<Arc<Fit>>>,
}

impl Found {
    pub fn is_a_contested_proof(&self) -> bool {
        self.fit.doubt.is_none() && !self.rivals.is_empty()
    }

    fn new(fit: Fit, is_evident: bool, rivals: Vec<Arc<Fit>>) -> Arc<Found> {
        Arc::new(Found { fit: fit.into(), is_evident, rivals, further_proof: OnceLock::new() })
    }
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
    /// The members of a larger group get no search of their own.
    pub most_inferred_singly: usize,
    pub store: &'a dyn InferenceStore,
    pub cancelled: &'a AtomicBool,
}

/// One function of a group, or one of its definitions, under one way of evaluating.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct InferenceKey {
    member: usize,
    function: Option<(TermId, Knot)>,
    evaluation: Evaluation,
}

/// Keeps inferences for the users of their `owner`, while the families and the budget stay the same.
pub(crate) trait InferenceStore {
    fn known(&self, owner: &Definition, key: InferenceKey) -> Option<Inference>;
    fn keep(&self, owner: &Definition, key: InferenceKey, inference: Inference);
    /// False if it is known to end without any sets, and so is no loop to be used through its own.
    fn is_open(&self, definition: &Definition) -> bool;
    /// Whether its own question has a witness.
    fn is_refuted(&self, definition: &Definition) -> bool;
}

impl Shapes<'_> {
    pub fn context(&self) -> Context<'_> {
        let Shapes { evaluation, steps, arithmetic_steps, cancelled, .. } = *self;
        Context { evaluation, steps, arithmetic_steps, helpers: self, cancelled }
    }

    /// The sets that a definition was evidently written for. A check is taken as a function of the arguments that it lacks.
    pub fn infer(&self, definition: &Definition) -> Inference {
        self.infer_once(&Subject::of(definition, self.context()))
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
            || definition.group().definitions().len() > self.most_inferred_singly
            || matches!(sets.kind(signature.result), Kind::Undecided | Kind::Any)
        {
            return Ok(found);
        }
        let subject = Subject::of(definition, self.context());
        let wider = search(&subject, Goal::AnyResult, found.fit.links(), self).ok();
        let is_as_good = |wider: &Taken| {
            wider.fit.doubt.is_none()
                && !wider.fit.hides_a_function()
                && wider.fit.signature.parameters.len() == signature.parameters.len()
        };
        Ok(match wider.filter(is_as_good) {
            Some(wider) => Found::new(wider.fit, found.is_evident, found.rivals.clone()),
            None => found,
        })
    }

    /// A fit for the sets that a check declares; one without a doubt, if there is any. Its steps are divided by `divisor`.
    pub fn fit_check(&self, check: &Definition, divisor: u64, further: FurtherProofs) -> Option<Arc<Fit>> {
        Some(search(&Subject::Check(check.clone()), Goal::Proof { divisor, further }, &[], self).ok()?.fit.into())
    }

    /// Any fit for a closed expression.
    pub fn fit_expression(&self, expression: &Definition, divisor: u64) -> Option<Fit> {
        Some(search(&Subject::Check(expression.clone()), Goal::AnyFit { divisor }, &[], self).ok()?.fit)
    }

    fn key(&self, subject: &Subject) -> InferenceKey {
        let function = match subject {
            Subject::Function(function) => Some((function.term, function.knot)),
            Subject::Definition(_) | Subject::Check(_) => None,
        };
        InferenceKey { member: subject.definition().index_in_group(), function, evaluation: self.evaluation }
    }

    fn known(&self, subject: &Subject) -> Option<Inference> {
        self.store.known(subject.definition(), self.key(subject))
    }

    fn infer_once(&self, subject: &Subject) -> Inference {
        if let Some(known) = self.known(subject) {
            return known;
        }
        let inference = with_stack(|| self.infer_afresh(subject));
        if !self.cancelled.load(Ordering::Relaxed) {
            self.store.keep(subject.definition(), self.key(subject), inference.clone());
        }
        inference
    }

    fn infer_afresh(&self, subject: &Subject) -> Inference {
        links::infer_chain_below(subject.definition(), self);
        if let Some(inference) = groups::from_the_first_member(subject, self) {
            return inference;
        }
        let Taken { mut fit, is_evident, mut rivals } = match links::through_links(subject, self) {
            Some(taken) => taken,
            None => search(subject, Goal::Meant, &[], self)?,
        };
        for fit in std::iter::once(&mut fit).chain(&mut rivals) {
            settle_doubt(fit, Effort::Usual, self.context());
        }
        rivals.retain(|rival| rival.doubt.is_some());
        Ok(Found::new(fit, is_evident, rivals.into_iter().map(Arc::new).collect()))
    }
}

impl Helpers for Shapes<'_> {
    fn fit_of(&self, helper: &Subject, further: FurtherProofs) -> Option<Arc<Fit>> {
        let found = self.infer_once(helper).ok()?;
        let is_worth_trying = match further {
            _ if !found.has_a_loop_in_doubt() => false,
            FurtherProofs::Never => false,
            FurtherProofs::UnlessRefuted => !self.store.is_refuted(helper.definition()),
            FurtherProofs::Always => true,
        };
        let proof = if is_worth_trying { self.further_proof_of(&found) } else { None };
        Some(proof.unwrap_or_else(|| found.fit.clone()))
    }
}
