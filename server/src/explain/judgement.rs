//! The verdict of a definition or check, and the answer that decides it.

use serde::Serialize;
use smallvec::SmallVec;

use crate::prove::{Finding, Outcome};
use crate::resolve::{EntityId, ROOT};
use crate::term::Rules;
use crate::workspace::{Answer, Snapshot};

/// What is known about a question. Only `Terminates` and `Diverges` are proofs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// It terminates for every input of the question.
    Terminates,
    /// Its arguments, or its users, decide.
    Depends,
    /// Neither termination nor divergence was proved.
    Unknown,
    /// It diverges for the witness.
    Diverges,
    /// It, or something that it uses, has a syntax or name error.
    Unchecked,
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(["terminates", "depends", "unknown", "diverges", "unchecked"][*self as usize])
    }
}

/// An entity's verdict, which may be the answer to a check that declares its inputs.
#[derive(Clone, Copy)]
pub(crate) struct Judgement<'a> {
    pub verdict: Verdict,
    pub decider: EntityId,
    pub answer: Option<&'a Answer>,
}

impl<'a> Judgement<'a> {
    pub fn outcome(&self) -> Option<&'a Outcome> {
        match self.answer? {
            Answer::Outcome(outcome) => Some(outcome),
            Answer::Failed(_) => None,
        }
    }

    /// It terminates, but whatever its inputs are, it does so with an error.
    pub fn is_stuck(&self, snapshot: &Snapshot) -> bool {
        let Some(outcome) = self.outcome().filter(|_| self.verdict == Verdict::Terminates) else { return false };
        let has_sets = snapshot.entity(self.decider).definition.as_ref().is_some_and(|subject| subject.has_inputs());
        outcome.stuck.as_ref().is_some_and(|stuck| stuck.is_on_every_input || (outcome.inputs.is_empty() && !has_sets))
    }

    pub fn new(snapshot: &Snapshot, decider: EntityId, answer: &'a Answer) -> Judgement<'a> {
        let verdict = match answer {
            Answer::Outcome(outcome) => match outcome.finding {
                Finding::Terminates(_) => Verdict::Terminates,
                Finding::Depends(_) if snapshot.options.rules == Rules::All => Verdict::Depends,
                Finding::Depends(_) | Finding::Unknown(_) => Verdict::Unknown,
                Finding::Diverges(_) => Verdict::Diverges,
            },
            Answer::Failed(_) => Verdict::Unknown,
        };
        Judgement { verdict, decider, answer: Some(answer) }
    }
}

/// `None` for a grammar, for an entity of another file, and while the analysis is under way.
pub(crate) fn judgement(snapshot: &Snapshot, id: EntityId) -> Option<Judgement<'_>> {
    let entity = Some(snapshot.entity(id)).filter(|entity| entity.module == ROOT && !entity.is_grammar())?;
    if entity.definition.is_none() {
        return Some(Judgement { verdict: Verdict::Unchecked, decider: id, answer: None });
    }
    let answers: Option<SmallVec<[_; 1]>> =
        snapshot.deciders(&id).iter().map(|&decider| Some((decider, snapshot.answer(decider)?))).collect();
    worst(snapshot, answers?)
}

/// The worst of the answers of a definition's deciders; the first, if several are as bad.
pub(crate) fn worst<'a>(
    snapshot: &Snapshot,
    answers: impl IntoIterator<Item = (EntityId, &'a Answer)>,
) -> Option<Judgement<'a>> {
    let judgements = answers.into_iter().map(|(decider, answer)| Judgement::new(snapshot, decider, answer));
    judgements.min_by_key(|judgement| std::cmp::Reverse(judgement.verdict))
}
