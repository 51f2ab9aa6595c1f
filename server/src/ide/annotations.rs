//! What stands beside a definition: its verdict, and lenses to explain or run it.

use super::run::is_runnable;
use crate::explain::{Naming, Verdict, clipped, headline, inferred_sets, judgement};
use crate::prove::Outcome;
use crate::resolve::EntityId;
use crate::syntax::{Kind, Span};
use crate::workspace::Snapshot;

/// VS Code cuts the hints of a line at 43 characters.
const LONGEST_SETS: usize = 28;

pub(crate) struct VerdictHint {
    pub offset: u32,
    /// The verdict, with the inputs that were inferred for it.
    pub label: String,
    pub tooltip: String,
}

/// Each stands at the end of the code on its item's first line.
pub(crate) fn verdict_hints(snapshot: &Snapshot, range: Span) -> Vec<VerdictHint> {
    let hint = |id: EntityId| {
        let entity = Some(snapshot.entity(id))
            .filter(|entity| entity.span().start <= range.end && range.start <= entity.span().end)?;
        let span = entity.declaration().span;
        let tokens = &entity.item.tokens[entity.item.tokens.partition_point(|token| token.span.start <= span.start)..];
        let first_line = tokens
            .iter()
            .take_while(|token| token.indent.is_none() && token.span.end <= span.end)
            .filter(|token| token.kind != Kind::Comment);
        let offset = first_line.last().map_or(entity.focus().end, |token| token.span.end + entity.offset);
        let judgement = judgement(snapshot, id).filter(|_| range.touches(offset))?;
        let naming = Naming { snapshot, subject: judgement.decider };
        let sets = judgement.outcome().map(|outcome| inferred_sets(naming, outcome)).unwrap_or_default();
        let mut label = judgement.verdict.to_string();
        if !sets.is_empty() {
            label += &format!(" on {}", clipped(&sets.join(", "), LONGEST_SETS));
        }
        Some(VerdictHint { offset, label, tooltip: headline(snapshot, id, judgement) })
    };
    snapshot.own_entities().filter_map(hint).collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lens {
    Explain,
    Run,
}

/// A lens to explain stands wherever there is a loop to show, or a verdict other than `terminates`.
pub(crate) fn lenses(snapshot: &Snapshot) -> Vec<(Span, Lens)> {
    let mut lenses = Vec::new();
    for id in snapshot.own_entities() {
        let entity = snapshot.entity(id);
        let has_loops = |outcome: &Outcome| outcome.loops.iter().any(|found| found.descends);
        let is_worth_explaining = match judgement(snapshot, id) {
            Some(judgement) => {
                matches!(judgement.verdict, Verdict::Unknown | Verdict::Diverges)
                    || judgement.outcome().is_some_and(has_loops)
            }
            None => {
                entity.definition.as_ref().is_some_and(|definition| definition.is_recursive() && !entity.is_grammar())
            }
        };
        lenses.extend(is_runnable(snapshot, id).then_some((entity.focus(), Lens::Run)));
        lenses.extend(
            (is_worth_explaining
                && snapshot.resolution.declared_subject(id).is_none_or(|subject| snapshot.deciders(&subject) != [id]))
            .then_some((entity.focus(), Lens::Explain)),
        );
    }
    lenses
}
