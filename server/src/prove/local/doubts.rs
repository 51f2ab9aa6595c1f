//! A function that may give any arguments to a helper which is not proved has that helper's verdict.
//!
//! If `col` is `unknown`, so is `f x = col x + 1`: a proof of `f` would be one of `col`.

use std::sync::Arc;

use super::Answered;
use crate::prove::evidence::blamed_cycle;
use crate::prove::laziness::in_normal_order;
use crate::prove::lemmas::answer_of;
use crate::prove::loops::{doubtful_loops, loops_of};
use crate::prove::methods::witness::find_divergence;
use crate::prove::open_ended::only_functions_could_end_it;
use crate::prove::question::Posed;
use crate::prove::{Dependence, Doubt, Finding, Outcome, Question, budgets};
use crate::shapes::{InferredInputs, Width};
use crate::symbolic::Fit;
use crate::term::Order;

/// `f x = g (x + 5)` may avoid a loop that `g` has on small numbers. So the other methods try the first user of a loop.
const USERS_TRIED: u8 = 1;

/// A definition whose fit has a doubt.
pub(super) struct User<'a> {
    pub question: &'a Question,
    pub unposed: &'a Posed<'a>,
    pub on_sets: &'a Posed<'a>,
    pub fit: &'a Fit,
    pub applies_an_input: bool,
}

impl User<'_> {
    pub fn answer(&self) -> Answered {
        if self.fit.doubt_passed_on <= USERS_TRIED {
            return Ok(None);
        }
        let mut helpers = Vec::new();
        for helper in &self.fit.doubtful_helpers {
            if self.unposed.subject.group().contains(helper.fingerprint()) || helper.has_inputs() {
                return Ok(None);
            }
            helpers.push(answer_of(self.unposed, helper)?);
        }
        let are_all = |is_it: fn(&Finding) -> bool| helpers.iter().all(|helper| is_it(&helper.finding));
        let is_on_sets = self.applies_an_input || helpers.iter().any(|helper| helper.inferred.is_some());
        if are_all(|finding| matches!(finding, Finding::Depends(Dependence::OpenEnded))) {
            Ok(self.open_ended())
        } else if are_all(|finding| matches!(finding, Finding::Unknown(doubt) if doubt.obstacle.is_none())) {
            Ok(self
                .unknown(is_on_sets, are_all(|finding| matches!(finding, Finding::Unknown(doubt) if doubt.is_guess))))
        } else if are_all(|finding| matches!(finding, Finding::Diverges(_))) && self.applies_an_input {
            self.refuted()
        } else {
            Ok(None)
        }
    }

    fn open_ended(&self) -> Option<Outcome> {
        let is_open_ended = only_functions_could_end_it(self.on_sets, self.fit);
        is_open_ended.then(|| self.outcome(self.on_sets, Finding::Depends(Dependence::OpenEnded)))
    }

    /// A loop of its own that is in doubt is left to the other methods, and so is a run that may be stuck.
    fn unknown(&self, is_on_sets: bool, is_guess: bool) -> Option<Outcome> {
        if !self.fit.graphs[0].descends() || (!is_on_sets && self.fit.hides_a_stuck_run(self.unposed.subject)) {
            return None;
        }
        let question =
            if is_on_sets { self.on_sets } else { &self.unposed.with_any_arguments(self.on_sets.inputs.len()) };
        let doubt = Doubt { cycle: Some(blamed_cycle(self.fit)?), out_of_budget: false, obstacle: None, is_guess };
        Some(self.outcome(question, Finding::Unknown(doubt.into())))
    }

    /// This one is a proof, so it needs a witness of its own. The first that are run are nearly sure to loop.
    fn refuted(&self) -> Answered {
        let (unposed, order) = (self.unposed, self.unposed.options.order);
        let question =
            unposed.with_inferred(InferredInputs::new(self.fit, unposed.store.families(), Width::Usual).into());
        if !self.fit.graphs[0].descends() {
            return Ok(None);
        }
        let Ok(Some(mut divergence)) = find_divergence(&question, order, &mut question.budget(budgets::WITNESS_SEARCH))
        else {
            return Ok(None);
        };
        divergence.forget_unwritten_calls(unposed.subject);
        if order == Order::ByValue && unposed.store.wants_advice() {
            divergence.in_normal_order = Some(in_normal_order(self.question, &question, &divergence, true)?);
        }
        Ok(Some(self.outcome(&question, Finding::Diverges(divergence.into()))))
    }

    fn outcome(&self, question: &Posed, finding: Finding) -> Outcome {
        let loops = match finding {
            _ if !question.store.wants_details() => Arc::default(),
            Finding::Unknown(_) => doubtful_loops(self.fit),
            _ => loops_of(self.fit),
        };
        Outcome { loops, ..question.plain_outcome(false, finding) }
    }
}
