//! Follows a loop that has no named function, such as `(λx. x x) (λx. x x)`, until a term comes up again.

use super::naming::Naming;
use super::print;
use crate::budget::watch;
use crate::prove::Divergence;
use crate::rewrite::{Recurrence, Stepper, Watch};
use crate::term::Definition;

const MOST_STEPS: usize = 200;
const MOST_NODES: usize = 300;
/// Of a term that a sentence quotes.
const LONGEST_TERM: usize = 40;

/// The first recurrence, and the part that recurs if it is short.
fn recurrence(naming: Naming, term: &Definition) -> Option<(Recurrence, Option<String>)> {
    let cancelled = watch::flag();
    let mut stepper = Stepper::new(term, naming.snapshot.options.order, &cancelled).ok()?;
    let (mut watch, mut steps) = (Watch::default(), Vec::new());
    while steps.len() < MOST_STEPS && stepper.size() < MOST_NODES {
        let step = stepper.step().ok()?;
        let found = watch.see(&stepper, &step);
        steps.push(step);
        if let Some(found) = found {
            let first = &steps[found.since];
            let shown = stepper.shown(first.before, Some(&first.path));
            let printed = print::with_spans(naming, &shown, None);
            let code = &printed.text[printed.span(shown.path[found.first]).range()];
            return Some((found, (code.chars().count() <= LONGEST_TERM).then(|| format!("`{code}`"))));
        }
    }
    None
}

/// For a loop with no arguments to shrink: "it reduces to itself".
pub(super) fn self_reduction(naming: Naming, divergence: &Divergence) -> Option<String> {
    let definition = naming.snapshot.entity(naming.subject).definition.as_ref()?;
    let is_bare = divergence.set.cycle.calls.iter().all(|&site| naming.is_self_application(site));
    if !is_bare || definition.has_inputs() || divergence.in_normal_order.is_some_and(|answer| answer.is_fine()) {
        return None;
    }
    let (found, code) = recurrence(naming, definition)?;
    let fate =
        if found.first == found.again { "reduces to itself" } else { "reduces to a larger term with itself inside" };
    if found.since == 0 && found.first == 0 {
        return Some(format!("it {fate}"));
    }
    Some(format!("it comes to {}, which {fate}", code?))
}

pub(super) fn recurring_term(naming: Naming, divergence: &Divergence) -> Option<String> {
    if !divergence.set.waits_for_itself() || divergence.witness.mentions_any() {
        return None;
    }
    let term = recurrence(naming, &divergence.witness.to_check())?.1?;
    Some(format!("It goes round: {term} → {term}."))
}
