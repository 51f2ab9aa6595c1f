//! The table of results: a row for each definition and check.

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::check_line::check_line;
use super::claims::{Standing, is_unfinished, standing};
use super::judgement::{Judgement, Verdict, judgement};
use super::markup::clipped;
use super::naming::{Naming, subject_of};
use super::sets::{Length, inferred_sets};
use super::{arguments, witness};
use crate::prove::{Finding, Termination};
use crate::resolve::{EntityId, ROOT};
use crate::workspace::Snapshot;

/// A table of verdicts has room for a question of this width.
const TABLE_WIDTH: usize = 64;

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
    /// For one of Elsa's reductions: the name after `eval` or `conf`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    /// For a reduction: `holds`, `fails` or `undecided`. The other fields are about its first term.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reduction: Option<&'static str>,
    /// For a proof, under `check --certify`: whether the checker has confirmed it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certified: Option<bool>,
    /// Under `check --certificates`: the file that holds its certificate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certificate: Option<String>,
    /// It diverges, or is unknown, and an `allow` pragma keeps the diagnostic back.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub allowed: bool,
    /// It terminates, but only with an error. A table says so in place of the verdict.
    #[serde(skip)]
    pub(crate) is_stuck: bool,
    /// It is an `eval` that stops before the normal form.
    #[serde(skip)]
    pub(crate) is_unfinished: bool,
    /// Under the paper's rules it is unknown, since it hands an argument a function. No diagnostic says that.
    #[serde(skip)]
    pub(crate) hands_over: bool,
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

/// At this `length` if it fits in `width`, else with less of each set, and cut as a last resort.
pub(super) fn fitting_question(snapshot: &Snapshot, judgement: Judgement, length: Length, width: usize) -> String {
    let mut text = String::new();
    for shorter in [Length::Whole, Length::Short, Length::Outline, Length::Bare] {
        if shorter >= length {
            text = question(snapshot, judgement, shorter);
            if text.width() <= width {
                break;
            }
        }
    }
    clipped(&text, width)
}

/// The questions of all the [`results`], for a reader. Large sets are shortened. An argument that may be anything has
/// its parameter's name, and is left out if it has none. A reduction goes by its label.
pub(crate) fn named_questions(snapshot: &Snapshot, results: &[ItemResult]) -> impl Iterator<Item = String> {
    let judgements = snapshot.own_entities().filter_map(|id| judgement(snapshot, id));
    results.iter().zip(judgements).map(|(result, judgement)| named_question(snapshot, result, judgement))
}

pub(crate) fn named_question(snapshot: &Snapshot, result: &ItemResult, judgement: Judgement) -> String {
    if let Some(label) = &result.label {
        return label.clone();
    }
    let (all, any) = judgement.outcome().map_or((0, 0), |outcome| (outcome.inputs.len(), outcome.any_arguments()));
    let mut question = match result.check_line {
        Some(_) => fitting_question(snapshot, judgement, Length::Short, TABLE_WIDTH),
        None => result.question[..result.question.len() - any * " Any".len()].to_owned(),
    };
    for name in arguments::written_names(Naming { snapshot, subject: judgement.decider }, all - any..all) {
        question.push(' ');
        question += &name;
    }
    question
}

/// One for each definition and check whose verdict is in, in source order.
pub(crate) fn results(snapshot: &Snapshot) -> Vec<ItemResult> {
    results_of(snapshot, snapshot.own_entities())
}

pub(crate) fn results_of(snapshot: &Snapshot, ids: impl Iterator<Item = EntityId>) -> Vec<ItemResult> {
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
                Some(if divergence.set.repeats() { "repetition" } else { "no-value" }),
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
            label: entity.label().map(|label| entity.item.name(label).into_owned()),
            reduction: entity.label().and_then(|_| standing(snapshot, id)).map(Standing::name),
            certified: None,
            certificate: None,
            is_unfinished: entity.label().is_some() && is_unfinished(snapshot, id),
            allowed: matches!(judgement.verdict, Verdict::Diverges | Verdict::Unknown) && snapshot.is_allowed(id),
            is_stuck: judgement.is_stuck(snapshot),
            hands_over: judgement.verdict == Verdict::Unknown
                && judgement.outcome().is_some_and(|outcome| matches!(outcome.finding, Finding::Depends(_))),
        })
    };
    ids.filter_map(result).collect()
}

/// How many results were computed for this version, and how many came from the cache.
pub(crate) fn analysed_and_reused(snapshot: &Snapshot) -> (usize, usize) {
    let asked = snapshot.own_entities().filter(|&id| snapshot.question(id).is_some());
    asked.fold(
        (0, 0),
        |(analysed, reused), id| if snapshot.is_fresh(id) { (analysed + 1, reused) } else { (analysed, reused + 1) },
    )
}
