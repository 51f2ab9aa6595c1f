//! A snapshot of a teacher's file with one submission, in which only the tests are worked on.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::answers::Answers;
use super::{Answer, Cache, Snapshot, scope};
use crate::claims::Written;
use crate::prove::{Finding, Options, Search, Stuck, search_members};
use crate::resolve::{EntityId, Side};
use crate::shapes::Candidate;
use crate::syntax::File;
use crate::term::Fingerprint;

// Shares of the budget, in thousandths. The longer run is about that with which the prover starts.
const BRIEF_RUN: u64 = 2;
const BRIEF_PROOF: u64 = 40;
const LONGER_RUN: u64 = 60;
const WHOLE: u64 = 1000;

/// One of the two terms between which a reduction leads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    First,
    Last,
}

/// All that the ruling on an expectation rests on, given the options.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct CaseKey {
    case: Fingerprint,
    /// Which test it is. The fingerprint does not tell `terminates` from `diverges`.
    check: EntityId,
    /// That of the constructors in scope, if the claim may need a proof.
    scope: Option<Fingerprint>,
}

impl Snapshot {
    /// `self` is that of the tests alone, whose options hold.
    pub fn with_submission(&self, file: Arc<File>, root: Side, cache: &Cache) -> Snapshot {
        let resolution = self.resolution.with_submission(file, root);
        let answers = Answers::none_for(resolution.root().entities.len());
        Snapshot::assembled(resolution, self.options, answers, cache)
    }

    /// `None` if the expectation has an error.
    pub fn case_key(&self, check: EntityId) -> Option<CaseKey> {
        let needs_a_proof = self.entity(check).expectation()?.term.is_none();
        let scope = needs_a_proof.then(|| Candidate::fingerprint_of(&scope::candidates(&self.resolution)));
        Some(CaseKey { case: self.claims.fingerprint(check)?, check, scope })
    }

    /// Rules on an expectation. The cheap ways come first, which changes no ruling, since each gives only proofs.
    pub fn settle_expectation(&self, id: EntityId, cache: &Cache) {
        let Some(question) = self.question(id) else { return };
        let (has_inputs, running) = (question.definition.has_inputs(), AtomicBool::new(false));
        let run = |permille| !has_inputs && self.claims.settle_by_running(&self.resolution, id, self.share(permille));
        let prove = |permille| {
            let outcome = cache.outcome(&question, self.share(permille), &|| self.families(cache), &running);
            // A proof that one term ends says neither what its value is, nor whether it ends with an error.
            let Some(outcome) = outcome.ok().filter(|outcome| match outcome.finding {
                Finding::Diverges(_) => true,
                Finding::Terminates(_) => has_inputs,
                Finding::Depends(_) | Finding::Unknown(_) => false,
            }) else {
                return false;
            };
            self.answers.set(id, Answer::Outcome(outcome));
            self.claims.settle(&self.resolution, id, self.options, self.answer(id), cache, &running)
        };
        let is_about_ending = self.entity(id).expectation().is_some_and(|claim| claim.term.is_none());
        if !(run(BRIEF_RUN) || prove(BRIEF_PROOF) || run(LONGER_RUN) || prove(WHOLE) || (is_about_ending && run(WHOLE)))
        {
            self.settle(id, cache);
        }
    }

    fn share(&self, permille: u64) -> Options {
        Options { budget_permille: self.options.scaled(permille) as u32, ..self.options }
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
        if let Some(Answer::Outcome(outcome)) = self.answer(id)
            && let Some(stuck) = &outcome.stuck
        {
            return Some((**stuck).clone());
        }
        let (question, brief, scope) = (self.question(id)?, self.share(BRIEF_PROOF), || self.families(cache));
        match search_members(&question, &brief, &cache.session(brief, &scope), self.options.budget_permille) {
            Search::Found(stuck) => Some(*stuck),
            Search::NoneFound => None,
            Search::Unfit => match self.compute(id, cache)? {
                Answer::Outcome(outcome) => outcome.stuck.as_deref().cloned(),
                Answer::Failed(_) => None,
            },
        }
    }
}
