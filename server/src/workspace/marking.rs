//! A snapshot of a teacher's file with one submission, in which only the tests are worked on.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::answers::Answers;
use super::{Answer, Cache, Snapshot};
use crate::claims::Written;
use crate::prove::{Finding, Options, Stuck, stuck_member};
use crate::resolve::{EntityId, Side};
use crate::syntax::File;

/// One of the two terms between which a reduction leads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    First,
    Last,
}

impl Snapshot {
    /// `self` is that of the tests alone, whose options hold.
    pub fn with_submission(&self, file: Arc<File>, root: Side, cache: &Cache) -> Snapshot {
        let resolution = self.resolution.with_submission(file, root);
        let answers = Answers::none_for(resolution.root().entities.len());
        Snapshot::assembled(resolution, self.options, answers, cache)
    }

    /// Rules on an expectation. The cheap ways come first, which changes no ruling, since each gives only proofs.
    pub fn settle_expectation(&self, id: EntityId, cache: &Cache) {
        let Some(question) = self.question(id) else { return };
        let with = |percent: f64| {
            let budget_permille = (f64::from(self.options.budget_permille) * percent / 100.0) as u32;
            Options { budget_permille, ..self.options }
        };
        let run = |percent| self.claims.settle_by_running(&self.resolution, id, with(percent));
        let refute = |percent| {
            let running = AtomicBool::new(false);
            let Ok(outcome) = cache.outcome(&question, with(percent), &|| self.families(cache), &running) else {
                return false;
            };
            matches!(outcome.finding, Finding::Diverges(_))
                && self.claims.settle(
                    &self.resolution,
                    id,
                    self.options,
                    Some(&Answer::Outcome(outcome)),
                    cache,
                    &running,
                )
        };
        // A proof that it ends does not say whether it ends with an error, so a whole run comes before that.
        let is_about_ending = self.entity(id).expectation().is_some_and(|claim| claim.term.is_none());
        let is_settled = !question.definition.has_inputs()
            && (run(0.2) || refute(4.0) || run(6.0) || refute(100.0) || (is_about_ending && run(100.0)));
        if !is_settled {
            self.settle(id, cache);
        }
    }

    /// Rules on the steps of a reduction, with no verdict on its first term.
    pub fn settle_reduction(&self, id: EntityId, cache: &Cache) {
        self.claims.settle(&self.resolution, id, self.options, None, cache, &AtomicBool::new(false));
    }

    /// Whether two reductions have the same term at this end, but for the names of bound variables.
    pub fn have_the_same_term(&self, end: End, reductions: [EntityId; 2]) -> bool {
        match reductions.map(|id| self.term_at(end, id)) {
            [Some(one), Some(other)] => one.is_alike(&other),
            _ => false,
        }
    }

    fn term_at(&self, end: End, reduction: EntityId) -> Option<Written<'_>> {
        let entity = self.entity(reduction);
        let claimed = entity.lowered.claimed.as_ref()?;
        Some(match claimed.terms.last().filter(|_| end == End::Last) {
            Some(last) => {
                Written { definition: self.resolution.claimed_definition(reduction, last)?, constants: &last.constants }
            }
            None => Written { definition: entity.definition.clone()?, constants: &claimed.constants },
        })
    }

    /// A member of the input sets of a settled check on which it is stuck, if one is found.
    pub fn stuck_member(&self, id: EntityId, cache: &Cache) -> Option<Stuck> {
        let Answer::Outcome(outcome) = self.answer(id)? else { return None };
        let scope = || self.families(cache);
        let sampled = || stuck_member(&self.question(id)?, &self.options, &cache.session(self.options, &scope));
        outcome.stuck.as_deref().cloned().or_else(sampled)
    }
}
