//! The value of a check or a constant, where a few steps find it.

use std::sync::atomic::AtomicBool;

use crate::budget::Budget;
use crate::explain::{Judgement, Naming, ShownValue, Verdict, evaluated_value, title};
use crate::resolve::EntityId;
use crate::term::{Definition, Order, Style, Term};
use crate::workspace::Snapshot;

const CHEAP_STEPS: u64 = 3000;
const HINT_STEPS: u64 = 50_000;
/// For all the hints of one request, since some editors ask for those of the whole file.
const RANGE_STEPS: u64 = 400_000;
const REQUEST_STEPS: u64 = 400_000;
/// Stands for setting up a run, printing its value and looking for its name.
const START_STEPS: usize = 500;

/// How much may be spent on values.
pub(super) struct Effort<'a> {
    in_all: Budget<'a>,
    on_each: u64,
    fell_short: bool,
}

impl<'a> Effort<'a> {
    pub fn for_hints(cancelled: &'a AtomicBool) -> Self {
        Effort { in_all: Budget::cancellable(RANGE_STEPS, cancelled), on_each: CHEAP_STEPS, fell_short: false }
    }

    pub fn try_harder(&mut self) {
        self.on_each = HINT_STEPS;
    }

    /// Whether the steps for a value have run out since this was last asked.
    pub fn take_shortfall(&mut self) -> bool {
        std::mem::take(&mut self.fell_short)
    }

    /// For the one value that a user has asked for.
    pub fn on_request(cancelled: &'a AtomicBool) -> Self {
        Effort { in_all: Budget::cancellable(REQUEST_STEPS, cancelled), on_each: REQUEST_STEPS, fell_short: false }
    }
}

/// The value, where it says more than the item's own text and its verdict do.
pub(super) fn telling_value(
    snapshot: &Snapshot,
    id: EntityId,
    judgement: Judgement,
    effort: &mut Effort,
) -> Option<String> {
    let (entity, outcome) = (snapshot.entity(id), judgement.outcome()?);
    let body = entity.definition.as_ref()?.body();
    let is_computed = match body[body.root()?] {
        Term::Number(_) | Term::Boolean(_) | Term::Opaque => false,
        Term::Lambda(..) | Term::Primitive(_) => entity.is_check(),
        _ => true,
    };
    let is_recursive_function = !entity.is_check() && outcome.inferred.is_some() && !outcome.loops.is_empty();
    if !is_computed || is_recursive_function || judgement.verdict > Verdict::Depends {
        return None;
    }
    let value = value(snapshot, id, effort)?;
    // Of a function such as `fact = Z (…)`, the verdict is what there is to know.
    let is_plain = judgement.verdict == Verdict::Terminates
        && outcome.loops.is_empty()
        && outcome.inferred.is_none()
        && judgement.decider == id;
    let is_alias = matches!(body[body.root()?], Term::Global(_));
    (entity.is_check() || value.is_data || (is_plain && !is_alias)).then_some(value.text)
}

/// What to say below a value. That a constant also ends on arguments that do nothing would only puzzle.
pub(super) fn verdict_of_value(snapshot: &Snapshot, id: EntityId, judgement: Judgement) -> Option<String> {
    let (entity, outcome) = (snapshot.entity(id), judgement.outcome()?);
    let is_plain = judgement.verdict == Verdict::Terminates && judgement.decider == id && outcome.inferred.is_none();
    (is_plain && outcome.any_arguments() > 0 && outcome.stuck.is_none())
        .then(|| format!("`{}` terminates: evaluation reaches this value.", title(entity)))
}

/// A run for a value, and the steps that it took.
struct Attempt {
    value: Option<ShownValue>,
    steps: u64,
}

/// A value that is kept costs `effort` what it did at first, so a hint does not depend on what was asked before.
fn value(snapshot: &Snapshot, id: EntityId, effort: &mut Effort) -> Option<ShownValue> {
    let definition = snapshot.entity(id).definition.as_ref().filter(|definition| !definition.has_inputs())?;
    effort.in_all.spend(START_STEPS).ok()?;
    let mut budget = effort.in_all.split_off(effort.on_each);
    let granted = budget.remaining();
    let attempt = snapshot.kept_for_steps(Some(id), granted, || {
        let naming = Naming { snapshot, subject: id };
        let value = evaluated_value(naming, definition, snapshot.options.order, Style::Result, &mut budget);
        Attempt { value, steps: granted - budget.remaining() }
    });
    effort.in_all.take_back(Budget::new(granted - attempt.steps));
    effort.fell_short |= attempt.value.is_none();
    attempt.value.clone()
}

/// For a term that a user has asked about.
pub(super) fn value_of(naming: Naming, term: &Definition, order: Order, cancelled: &AtomicBool) -> Option<ShownValue> {
    evaluated_value(naming, term, order, Style::Result, &mut Budget::cancellable(REQUEST_STEPS, cancelled))
}
