//! Puts the proofs of a file to the checker, and withdraws each verdict that fails there.

mod statement;
#[cfg(test)]
pub(crate) mod tests;

use std::panic::{AssertUnwindSafe, catch_unwind};

use rustc_hash::FxHashMap;

use crate::certify::{self, Effort, Hint};
use crate::checker::{self, Certificate, Proof, Rejection, Statement};
use crate::explain::{Naming, diverging_witness, judgement};
use crate::prove::{Finding, Outcome, Termination};
use crate::resolve::EntityId;
use crate::term::{Definition, Fingerprint};
use crate::threads;
use crate::workspace::{Answer, Snapshot};
use statement::Writer;

/// What has become of one proof.
pub(crate) enum Ruling {
    Certified(Box<Certificate>),
    /// No certificate was found, or it was past a limit of the checker. The verdict stands.
    Uncertified,
    /// It is a bug, with this cause.
    Rejected(String),
}

/// By the entity whose question was proved.
pub(crate) struct Audit(FxHashMap<EntityId, Ruling>);

impl Audit {
    /// For a snapshot that has all its answers.
    pub fn of(snapshot: &mut Snapshot) -> Audit {
        let mut proofs: Vec<(EntityId, &Outcome)> = Vec::new();
        for judgement in snapshot.own_entities().filter_map(|id| judgement(snapshot, id)) {
            let is_a_proof =
                |outcome: &&Outcome| matches!(outcome.finding, Finding::Terminates(_) | Finding::Diverges(_));
            proofs.extend(judgement.outcome().filter(is_a_proof).map(|outcome| (judgement.decider, outcome)));
        }
        proofs.sort_unstable_by_key(|&(decider, _)| decider);
        proofs.dedup_by_key(|&mut (decider, _)| decider);
        let mut names: FxHashMap<Fingerprint, &str> = FxHashMap::default();
        for entity in &snapshot.resolution.entities {
            names.extend(entity.definition.as_ref().map(Definition::fingerprint).zip(entity.name()));
        }
        let name_of = |definition: &Definition| names.get(&definition.fingerprint()).map(|&name| name.to_owned());
        let rulings = threads::map(&proofs, |&(decider, outcome)| {
            let rule = || match statement_of(snapshot, decider, outcome, &name_of) {
                Some((statement, hint)) => {
                    rule_on(statement, hint, Effort::for_budget(snapshot.options.budget_permille))
                }
                None => Ruling::Uncertified,
            };
            (
                decider,
                catch_unwind(AssertUnwindSafe(rule)).unwrap_or(Ruling::Rejected("certifying it has crashed".into())),
            )
        });
        for (decider, ruling) in &rulings {
            if let Ruling::Rejected(cause) = ruling {
                snapshot.replace_answer(*decider, Answer::Failed(cause.as_str().into()));
            }
        }
        Audit(rulings.into_iter().collect())
    }

    /// For each result of the file in turn: the ruling on its proof, if it had one.
    pub fn rulings<'a>(&'a self, snapshot: &'a Snapshot) -> impl Iterator<Item = Option<&'a Ruling>> {
        snapshot.own_entities().filter_map(|id| judgement(snapshot, id)).map(|judgement| self.0.get(&judgement.decider))
    }
}

/// A witness is read back from the text that is printed for it.
fn statement_of(
    snapshot: &Snapshot,
    decider: EntityId,
    outcome: &Outcome,
    name_of: &dyn Fn(&Definition) -> Option<String>,
) -> Option<(Statement, Hint)> {
    let writer = Writer::new(snapshot.options.order, name_of);
    match outcome.finding {
        Finding::Terminates(method) => {
            let hint = match method {
                Termination::Evaluation => Hint::Run,
                Termination::SimpleTypes | Termination::TypedValue => Hint::Types,
                Termination::SizeChange { .. } | Termination::Induction => Hint::Other,
            };
            Some((writer.termination(&snapshot.question(decider)?.definition, outcome, method)?, hint))
        }
        Finding::Diverges(ref divergence) => {
            let witness = match diverging_witness(Naming { snapshot, subject: decider }, divergence) {
                Some(printed) => snapshot.resolution.read_at_end(&printed)?,
                None => divergence.witness.to_check(),
            };
            Some((writer.divergence(&witness)?, Hint::Other))
        }
        Finding::Depends(_) | Finding::Unknown(_) => None,
    }
}

/// A false statement has no proof, so it would pass for one that is only hard. Its opposite is therefore tried too.
fn rule_on(statement: Statement, hint: Hint, effort: Effort) -> Ruling {
    if let Some(proof) = certify::find_proof(&statement, hint, effort) {
        let certificate = certificate(statement, proof);
        return match checker::check(&certificate) {
            Ok(()) => Ruling::Certified(certificate.into()),
            Err(Rejection::Limit(_)) => Ruling::Uncertified,
            Err(Rejection::Wrong(step)) => {
                Ruling::Rejected(format!("the checker has rejected its certificate: {step}"))
            }
        };
    }
    match certify::find_counterexample(&statement, effort).map(|(opposite, proof)| certificate(opposite, proof)) {
        Some(opposite) if checker::check(&opposite).is_ok() => Ruling::Rejected(format!(
            "the checker has confirmed the opposite: {}",
            checker::claim_of(&opposite.statement)
        )),
        _ => Ruling::Uncertified,
    }
}

fn certificate(statement: Statement, proof: Proof) -> Certificate {
    Certificate { version: checker::VERSION, statement, proof }
}
