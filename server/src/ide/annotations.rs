//! What stands beside a definition: its value or its verdict, and lenses to explain, run or step through it.

use super::recursion::has_no_recursion;
use super::run::is_runnable;
use super::steps::witness;
use super::values::{Effort, telling_value, verdict_of_value};
use crate::budget::watch;
use crate::explain::{
    Judgement, Length, Naming, Standing, Verdict, clipped, headline, inferred_sets, judgement, label_of, one_line,
    standing, standing_sentence,
};
use crate::prove::{Input, Outcome};
use crate::resolve::{Entity, EntityId, EntityRange};
use crate::syntax::{Kind, Span};
use crate::workspace::Snapshot;

/// VS Code cuts the hints of a line at 43 characters.
const LONGEST_SETS: usize = 40;
const LONGEST_VALUE: usize = 38;
const LONGEST_TOOLTIP_VALUE: usize = 4000;
/// For the tooltips of one request.
const SENTENCE_STEPS: u64 = 40_000;

pub(crate) struct VerdictHint {
    pub offset: u32,
    #[cfg_attr(
        not(any(target_family = "wasm", test)),
        expect(dead_code, reason = "the protocol's hints have no colour")
    )]
    pub verdict: Verdict,
    /// The value, or else the verdict with the inputs that were inferred for it.
    pub label: String,
    pub tooltip: String,
}

/// It may take a run of the witness to word it.
struct Headline(String);

impl Headline {
    /// Once this thread's count of steps is at `deadline`, that run is stopped, and the sentence does without it.
    fn by(deadline: u64, snapshot: &Snapshot, id: EntityId, judgement: Judgement) -> Headline {
        let (left, mut sentence) = (deadline.saturating_sub(watch::steps_spent()), String::new());
        watch::within(left.max(1), || sentence = headline(snapshot, id, judgement));
        Headline(sentence)
    }
}

/// Each stands at the end of the code on its item's first line. Values are worked out for these alone.
pub(crate) fn verdict_hints(snapshot: &Snapshot, range: Span) -> Vec<VerdictHint> {
    let (mut hints, mut items) = (Vec::new(), Vec::new());
    for id in entities_from(snapshot, range.start) {
        let entity = snapshot.entity(id);
        if range.end < entity.span().start {
            break;
        }
        let offset = end_of_first_line(entity);
        let Some(judgement) = judgement(snapshot, id).filter(|_| range.touches(offset)) else { continue };
        if shows_its_claim(snapshot, id) {
            hints.extend(claim_hint(snapshot, id, offset));
        } else {
            items.push((id, judgement));
        }
    }
    let values = hint_values(snapshot, &items);
    let deadline = watch::steps_spent() + SENTENCE_STEPS;
    for (&(id, judgement), value) in items.iter().zip(values) {
        hints.extend(hint(snapshot, id, judgement, value, deadline));
    }
    hints.sort_by_key(|hint| hint.offset);
    hints
}

fn shows_its_claim(snapshot: &Snapshot, id: EntityId) -> bool {
    snapshot.entity(id).expectation().is_some() || snapshot.entity(id).label().is_some()
}

/// The costly ones come last, so that they cannot use up the steps of the cheap ones.
fn hint_values(snapshot: &Snapshot, items: &[(EntityId, Judgement)]) -> Vec<Option<String>> {
    let cancelled = watch::flag();
    let (mut values, mut effort, mut costly) = (Vec::new(), Effort::for_hints(&cancelled), Vec::new());
    for (index, &(id, judgement)) in items.iter().enumerate() {
        values.push(telling_value(snapshot, id, judgement, &mut effort));
        if effort.take_shortfall() {
            costly.push((index, id, judgement));
        }
    }
    effort.try_harder();
    for (index, id, judgement) in costly {
        values[index] = telling_value(snapshot, id, judgement, &mut effort);
    }
    values
}

/// The file's entities from the last one that starts before `offset`.
fn entities_from(snapshot: &Snapshot, offset: u32) -> EntityRange {
    let (mut entities, mut end) = (snapshot.own_entities(), snapshot.own_entities().end);
    while entities.start + 1 < end {
        let middle = EntityId::new(entities.start.index().midpoint(end.index()));
        if snapshot.entity(middle).span().start < offset {
            entities.start = middle;
        } else {
            end = middle;
        }
    }
    entities
}

fn hint(
    snapshot: &Snapshot,
    id: EntityId,
    judgement: Judgement,
    value: Option<String>,
    deadline: u64,
) -> Option<VerdictHint> {
    let sentence = || snapshot.kept(Some(id), || Headline::by(deadline, snapshot, id, judgement)).0.clone();
    let (label, tooltip) = match value {
        Some(value) => {
            let sentence = verdict_of_value(snapshot, id, judgement).unwrap_or_else(sentence);
            let whole = clipped(&value, LONGEST_TOOLTIP_VALUE);
            (format!("= {}", clipped(&value, LONGEST_VALUE)), format!("= {whole}\n\n{sentence}"))
        }
        None => (verdict_label(snapshot, id, judgement)?, sentence()),
    };
    let verdict = if judgement.is_stuck(snapshot) { Verdict::Unknown } else { judgement.verdict };
    Some(VerdictHint { offset: end_of_first_line(snapshot.entity(id)), verdict, label, tooltip })
}

/// It has the colour of the verdict that is as good, or as bad.
fn claim_hint(snapshot: &Snapshot, id: EntityId, offset: u32) -> Option<VerdictHint> {
    let standing = standing(snapshot, id)?;
    let (verdict, mark) = match standing {
        Standing::Holds => (Verdict::Terminates, '✓'),
        Standing::Undecided => (Verdict::Unknown, '?'),
        Standing::Fails => (Verdict::Diverges, '✗'),
    };
    let name = label_of(snapshot, id).map(|name| name + " ").unwrap_or_default();
    let label = format!("{mark} {name}{}", standing.name());
    Some(VerdictHint { offset, verdict, label, tooltip: standing_sentence(snapshot, id)? })
}

fn end_of_first_line(entity: &Entity) -> u32 {
    let span = entity.declaration().span;
    let tokens = &entity.item.tokens[entity.item.tokens.partition_point(|token| token.span.start <= span.start)..];
    let first_line = tokens
        .iter()
        .take_while(|token| token.indent.is_none() && token.span.end <= span.end)
        .filter(|token| token.kind != Kind::Comment);
    first_line.last().map_or(entity.focus().end, |token| token.span.end + entity.offset)
}

/// Each starts with a mark, so that it is not read as one more argument. A definition with no recursion has no tick,
/// which would read as "correct".
fn verdict_label(snapshot: &Snapshot, id: EntityId, judgement: Judgement) -> Option<String> {
    let outcome = judgement.outcome();
    let verdict = match judgement.verdict {
        Verdict::Terminates if judgement.is_stuck(snapshot) => "! stuck",
        Verdict::Terminates if !snapshot.entity(id).is_check() && has_no_recursion(snapshot, id, judgement) => {
            return outcome?.stuck.is_some().then(|| "! stuck on some inputs".into());
        }
        Verdict::Terminates => "✓ terminates",
        Verdict::Depends => "~ depends",
        Verdict::Unknown => "? unknown",
        Verdict::Diverges => "✗ diverges",
        Verdict::Unchecked => "! unchecked",
    };
    let naming = Naming { snapshot, subject: judgement.decider };
    let mut sets = Vec::new();
    if let Some(outcome) = outcome {
        sets = declared_inputs(snapshot, id, judgement, outcome);
        sets.extend(inferred_sets(naming, outcome, Length::Short));
    }
    let inputs = clipped(&sets.join(", "), LONGEST_SETS);
    Some(if sets.is_empty() { verdict.into() } else { format!("{verdict} on {inputs}") })
}

/// What the deciding `check` line gives a definition, as it is written there.
fn declared_inputs(snapshot: &Snapshot, id: EntityId, judgement: Judgement, outcome: &Outcome) -> Vec<String> {
    let check = snapshot.completed_check(judgement.decider).unwrap_or(judgement.decider);
    let entity = snapshot.entity(check);
    let mut inputs = Vec::new();
    for input in outcome.inputs.iter().filter(|_| check != id) {
        if let Input::Declared(argument) = *input {
            inputs.push(one_line(entity, entity.lowered.span(argument), LONGEST_SETS, |_| None));
        }
    }
    inputs
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lens {
    Explain,
    Run,
    Steps,
    /// The steps of the input on which it goes wrong.
    Witness,
}

/// A lens to explain stands wherever there is a loop to show, or a verdict other than `terminates`.
/// Where hints are shown, one that has the whole value takes the place of the lens to run.
pub(crate) fn lenses(snapshot: &Snapshot, has_hints: bool) -> Vec<(Span, Lens)> {
    let answered = if has_hints { checks_with_their_value_in_a_hint(snapshot) } else { Vec::new() };
    let mut lenses = Vec::new();
    for id in snapshot.own_entities() {
        let entity = snapshot.entity(id);
        let has_loops = |outcome: &Outcome| outcome.loops.iter().any(|found| found.descends);
        let judgement = judgement(snapshot, id);
        let is_worth_explaining = match judgement {
            Some(judgement) => {
                matches!(judgement.verdict, Verdict::Unknown | Verdict::Diverges)
                    || judgement.outcome().is_some_and(has_loops)
            }
            None => {
                entity.definition.as_ref().is_some_and(|definition| definition.is_recursive() && !entity.is_grammar())
            }
        };
        if is_runnable(snapshot, id) {
            lenses.extend(answered.binary_search(&id).is_err().then_some((entity.focus(), Lens::Run)));
            lenses.push((entity.focus(), Lens::Steps));
        }
        // The definition has the lenses of the only check that declares its inputs.
        if snapshot.resolution.declared_subject(id).is_some_and(|subject| snapshot.deciders(&subject) == [id]) {
            continue;
        }
        if is_worth_explaining {
            lenses.push((entity.focus(), Lens::Explain));
        }
        if judgement.and_then(|judgement| witness(snapshot, id, judgement)).is_some() {
            lenses.push((entity.focus(), Lens::Witness));
        }
    }
    lenses
}

/// In order. An expectation that holds has its value in its text.
fn checks_with_their_value_in_a_hint(snapshot: &Snapshot) -> Vec<EntityId> {
    let (mut answered, mut checks) = (Vec::new(), Vec::new());
    for id in snapshot.own_entities().filter(|&id| is_runnable(snapshot, id)) {
        if !shows_its_claim(snapshot, id) {
            checks.extend(judgement(snapshot, id).map(|judgement| (id, judgement)));
        } else if standing(snapshot, id) == Some(Standing::Holds)
            && snapshot.entity(id).expectation().is_some_and(|claim| claim.term.is_some())
        {
            answered.push(id);
        }
    }
    for (&(id, _), value) in checks.iter().zip(hint_values(snapshot, &checks)) {
        if value.is_some_and(|value| clipped(&value, LONGEST_VALUE) == value) {
            answered.push(id);
        }
    }
    answered.sort();
    answered
}
