//! The verdict of each definition and check.

use serde::Serialize;
use smallvec::SmallVec;

use super::check_line::check_line;
use super::claims::{Standing, standing};
use super::naming::{Naming, one_line};
use super::sets::{Length, inferred_sets};
use super::{arguments, witness};
use crate::prove::{DivergenceProof, Finding, Outcome, Termination};
use crate::resolve::{EntityId, ROOT};
use crate::syntax::ItemKind;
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

/// The verdict of one definition or check.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ItemResult {
    /// `definition` or `check`.
    pub kind: &'static str,
    /// `None` for a check.
    pub name: Option<String>,
    /// Counted from 1.
    pub line: u32,
    /// The expression that the verdict is about.
    pub question: String,
    /// The answer to the question.
    pub verdict: Verdict,
    /// For a proof: `size-change`, `evaluation`, `simple-types`, `repetition` or `no-value`.
    pub method: Option<&'static str>,
    /// An expression that diverges when it is pasted at the end of the file, if the file can spell one.
    pub witness: Option<String>,
    /// For inferred inputs: the grammars and the `check` line that ask the same when they are appended to the file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub check_line: Option<String>,
    /// For an expectation: `holds`, `fails` or `undecided`. The other fields are about its expression.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expectation: Option<&'static str>,
    /// It diverges, or is unknown, and an `allow` pragma keeps the diagnostic back.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub allowed: bool,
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

/// What an entity's question starts with: its name, or the text of its check.
pub(super) fn subject_of(snapshot: &Snapshot, id: EntityId) -> String {
    let entity = snapshot.entity(snapshot.completed_check(id).unwrap_or(id));
    match (entity.name(), &entity.declaration().kind) {
        (Some(name), _) => name.to_owned(),
        (None, &ItemKind::Check { expression, .. }) if entity.item.fault.is_none() => {
            one_line(entity, entity.item.span(expression), usize::MAX, |_| None)
        }
        _ => super::naming::title(entity),
    }
}

pub(super) fn question(snapshot: &Snapshot, judgement: Judgement, length: Length) -> String {
    let mut question = subject_of(snapshot, judgement.decider);
    if let Some(outcome) = judgement.outcome() {
        for set in inferred_sets(Naming { snapshot, subject: judgement.decider }, outcome, length) {
            question += &format!(" {set}");
        }
        question += &" Any".repeat(outcome.any_arguments());
    }
    question
}

/// The questions of all the [`results`], for a reader: an argument that may be anything has its parameter's name,
/// and large data is shown by its constructors.
pub(crate) fn named_questions(snapshot: &Snapshot, results: &[ItemResult]) -> impl Iterator<Item = String> {
    let judgements = snapshot.own_entities().filter_map(|id| judgement(snapshot, id));
    results.iter().zip(judgements).map(|(result, judgement)| {
        let (all, any) = judgement.outcome().map_or((0, 0), |outcome| (outcome.inputs.len(), outcome.any_arguments()));
        let mut question = match result.check_line {
            Some(_) => question(snapshot, judgement, Length::Short),
            None => result.question[..result.question.len() - any * " Any".len()].to_owned(),
        };
        for name in arguments::names(Naming { snapshot, subject: judgement.decider }, all - any..all, &question) {
            question.push(' ');
            question += &name;
        }
        question
    })
}

/// One for each definition and check whose verdict is in, in source order.
pub(crate) fn results(snapshot: &Snapshot) -> Vec<ItemResult> {
    let result = |id: EntityId| {
        let (entity, judgement) = (snapshot.entity(id), judgement(snapshot, id)?);
        let (method, witness) = match judgement.outcome().map(|outcome| &outcome.finding) {
            Some(Finding::Terminates(Termination::SizeChange { .. } | Termination::Induction)) => {
                (Some("size-change"), None)
            }
            Some(Finding::Terminates(Termination::Evaluation)) => (Some("evaluation"), None),
            Some(Finding::Terminates(Termination::SimpleTypes | Termination::TypedValue)) => {
                (Some("simple-types"), None)
            }
            Some(Finding::Diverges(divergence)) => (
                Some(match divergence.proof {
                    DivergenceProof::Repetition | DivergenceProof::EndlessTerm => "repetition",
                    DivergenceProof::NoValue => "no-value",
                }),
                witness::diverging(Naming { snapshot, subject: judgement.decider }, divergence),
            ),
            _ => (None, None),
        };
        Some(ItemResult {
            kind: if entity.is_check() { "check" } else { "definition" },
            name: entity.name().map(str::to_owned),
            line: snapshot.lines(ROOT).line_of(entity.span().start) + 1,
            question: question(snapshot, judgement, Length::Whole),
            verdict: judgement.verdict,
            method,
            witness,
            check_line: judgement.outcome().and_then(|outcome| check_line(snapshot, judgement.decider, outcome)),
            expectation: entity.expectation().and_then(|_| standing(snapshot, id)).map(Standing::name),
            allowed: matches!(judgement.verdict, Verdict::Diverges | Verdict::Unknown) && snapshot.is_allowed(id),
        })
    };
    snapshot.own_entities().filter_map(result).collect()
}

/// How many results were computed for this version, and how many came from the cache.
pub(crate) fn analysed_and_reused(snapshot: &Snapshot) -> (usize, usize) {
    let asked = snapshot.own_entities().filter(|&id| snapshot.question(id).is_some());
    asked.fold(
        (0, 0),
        |(analysed, reused), id| if snapshot.is_fresh(id) { (analysed + 1, reused) } else { (analysed, reused + 1) },
    )
}
