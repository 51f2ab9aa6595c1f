//! The expectations and the steps of one version of a file, whose rulings fill in like its verdicts.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use super::{Answer, Cache};
use crate::claims::{Case, Claimed, Evaluation, Rule, Ruling, Written};
use crate::prove::{Finding, Options, Question, QuestionKind};
use crate::resolve::{EntityId, ROOT, Resolution};
use crate::syntax::ItemKind;
use crate::term::{Definition, Fingerprint, Order, Term};

#[derive(Default)]
pub(super) struct Claims {
    /// In source order. A check that has an error has none.
    slots: Vec<Slot>,
    /// Those whose rulings were not at hand, in source order.
    pub open: Vec<EntityId>,
}

struct Slot {
    check: EntityId,
    fingerprint: Fingerprint,
    /// `None` if the work panicked.
    ruling: OnceLock<Option<Arc<Ruling>>>,
}

impl Claims {
    pub fn new(resolution: &Resolution, options: Options, cache: &Cache) -> Claims {
        let mut claims = Claims::default();
        for check in resolution.unusual_entities(ROOT).filter(|&id| resolution.entities[id].is_check()) {
            let Some(fingerprint) = with_case(resolution, check, options, &|_| false, |case| case.fingerprint()) else {
                continue;
            };
            let ruling = match cache.known_ruling(fingerprint) {
                Some(known) => OnceLock::from(Some(known)),
                None => {
                    claims.open.push(check);
                    OnceLock::new()
                }
            };
            claims.slots.push(Slot { check, fingerprint, ruling });
        }
        claims
    }

    fn slot(&self, check: EntityId) -> Option<&Slot> {
        Some(&self.slots[self.slots.binary_search_by_key(&check, |slot| slot.check).ok()?])
    }

    pub fn ruling(&self, check: EntityId) -> Option<Option<&Ruling>> {
        Some(self.slot(check)?.ruling.get()?.as_deref())
    }

    /// Says whether the check has a claim, which is then open again.
    pub fn forget(&mut self, check: EntityId) -> bool {
        let slot = self.slots.iter_mut().find(|slot| slot.check == check);
        slot.map(|slot| slot.ruling.take()).is_some()
    }

    pub fn fingerprints(&self) -> impl Iterator<Item = Fingerprint> {
        self.slots.iter().map(|slot| slot.fingerprint)
    }

    /// Rules on an open claim, and says whether it did. `answer` is that to the check's own question.
    pub fn settle(
        &self,
        resolution: &Resolution,
        check: EntityId,
        options: Options,
        answer: Option<&Answer>,
        cache: &Cache,
        cancelled: &AtomicBool,
    ) -> bool {
        let Some(slot) = self.slot(check).filter(|slot| slot.ruling.get().is_none()) else { return false };
        let terminates = match answer {
            Some(Answer::Outcome(outcome)) if matches!(outcome.finding, Finding::Terminates(_)) => Some(true),
            Some(Answer::Outcome(outcome)) if matches!(outcome.finding, Finding::Diverges(_)) => Some(false),
            _ => None,
        };
        let lacks_a_normal_form = |term: &Definition| {
            let question = Question::new(term.clone(), QuestionKind::Check);
            // A ruling is kept by its terms alone, so the families of the file have no say.
            let outcome =
                cache.outcome(&question, options.with_order(Order::Normal), &|| cache.families_of(&[]), cancelled);
            outcome.is_ok_and(|outcome| matches!(outcome.finding, Finding::Diverges(_)))
        };
        let rule = |case: &Case| Arc::new(case.rule(terminates, cancelled));
        let rule = || with_case(resolution, check, options, &lacks_a_normal_form, rule);
        let ruling = catch_unwind(AssertUnwindSafe(rule)).ok().flatten();
        if cancelled.load(Ordering::Relaxed) {
            return false;
        }
        if let Some(ruling) = &ruling {
            cache.keep_ruling(slot.fingerprint, ruling.clone());
        }
        slot.ruling.set(ruling).is_ok()
    }
}

#[cfg(not(target_family = "wasm"))]
impl Claims {
    pub fn fingerprint(&self, check: EntityId) -> Option<Fingerprint> {
        Some(self.slot(check)?.fingerprint)
    }

    /// Rules on an expectation by running it, and says whether that has decided it. If not, it stays open.
    pub fn settle_by_running(&self, resolution: &Resolution, check: EntityId, options: Options) -> bool {
        let Some(slot) = self.slot(check) else { return false };
        match with_case(resolution, check, options, &|_| false, |case| case.rule(None, &AtomicBool::new(false))) {
            None | Some(Ruling::Expectation(Evaluation::Undecided(_) | Evaluation::Incomparable(..))) => false,
            Some(ruling) => {
                slot.ruling.get_or_init(|| Some(Arc::new(ruling)));
                true
            }
        }
    }
}

/// `None` for a check that claims nothing, or that has an error.
fn with_case<T>(
    resolution: &Resolution,
    check: EntityId,
    options: Options,
    lacks_a_normal_form: &dyn Fn(&Definition) -> bool,
    work: impl FnOnce(&Case) -> T,
) -> Option<T> {
    let entity = &resolution.entities[check];
    let written = entity.lowered.claimed.as_ref()?;
    let subject = Written { definition: entity.definition.clone()?, constants: &written.constants };
    let mut terms = written.terms.iter().map(|term| {
        let definition = resolution.claimed_definition(check, term)?;
        Some(Written { definition, constants: &term.constants })
    });
    let claimed = if entity.expectation().is_some() {
        terms.next().map_or(Claimed::Verdict, Claimed::Value)
    } else {
        let rules = entity.claims().iter().map(|claim| Rule::spelled(entity.item.spelling(claim.sign)));
        let steps = rules.zip(terms).map(|(rule, term)| Some((rule?, term))).collect::<Option<_>>()?;
        Claimed::Steps { steps, ends_in_normal_form: entity.must_reach_a_normal_form() }
    };
    let is_constant = |definition: &Definition| {
        definition.body().terms == [Term::Opaque]
            && resolution
                .entity_with(definition.fingerprint(), check)
                .is_some_and(|id| matches!(resolution.entities[id].declaration().kind, ItemKind::Opaque { .. }))
    };
    let (order, budget_permille) = (options.order, options.budget_permille);
    Some(work(&Case { subject, claimed, order, budget_permille, is_constant: &is_constant, lacks_a_normal_form }))
}

#[cfg(test)]
mod tests {
    use crate::prove::Options;
    use crate::resolve::Source;
    use crate::syntax::File;
    use crate::workspace::{Cache, Files, Snapshot};

    fn snapshot(text: &str, cache: &Cache) -> Snapshot {
        let source = Source { path: None, file: File::parse(text.into()).into() };
        Snapshot::new(source, &Files::default(), Options::default(), cache, None)
    }

    #[test]
    fn only_the_claims_that_an_edit_changes_are_ruled_on_again() {
        let (text, cache) = ("a = 1\nb = 1\nc = 1\nexpect a is b\neval t : (λx. x) c =b> c\n", Cache::default());
        snapshot(text, &cache).analyse(&cache, None);
        for (old, new, open) in
            [("a = 1", "d = 2\n\na = 1", 0), ("λx. x", "λy. y", 0), ("b = 1", "b = 2", 1), ("=b>", "=a>", 1)]
        {
            assert_eq!(snapshot(&text.replace(old, new), &cache).claims.open.len(), open, "{new}");
        }
    }

    #[test]
    fn a_cancelled_ruling_is_not_kept() {
        let cache = Cache::default();
        let cancelled = snapshot("expect 1 is 1", &cache);
        cancelled.cancel();
        cancelled.settle(cancelled.claims.open[0], &cache);
        assert!(cancelled.ruling(cancelled.claims.open[0]).is_none());
        assert_eq!(snapshot("expect 1 is 1", &cache).claims.open.len(), 1);
    }
}
