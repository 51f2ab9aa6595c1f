//! The cards and the paragraphs of a `terminates` or an `unknown`. All are read off the same graphs.

use std::borrow::Cow;

use super::aids::aid_sentences;
use super::guards::{guard_label, guard_sentences, result_sentences};
use super::lacking::{arcs_with_growth, known_of_call, lacking_fact};
use super::loop_views::{Drawn, MOST_CALLS, call_view, proved_call_view};
use super::naming::{Naming, title};
use super::shown_loops::{Shown, shown_loops};
use super::view::{ArcView, CallView, Charge, CompositionView, Helper};
use super::{compositions, invariant};
use crate::prove::{Call, CallFacts, Cycle, Divergence, Doubt, Loop, Outcome};
use crate::resolve::EntityId;

/// In a loop with more calls than these, only the guilty ones get a sentence.
const MOST_CALLS_TOLD: usize = 3;

#[derive(Default)]
pub(super) struct Account {
    pub drawn: Drawn,
    pub paragraphs: Vec<String>,
    /// Of the first loop.
    pub compositions: Vec<CompositionView>,
    pub helpers: Vec<Helper>,
}

impl Account {
    fn add_paragraph(&mut self, sentences: Vec<String>) {
        self.paragraphs.extend((!sentences.is_empty()).then(|| sentences.join(" ")));
    }

    /// Beside a loop of the item's own, or a guilty one, a helper's loop that descends is only named.
    fn add_others(&mut self, naming: Naming, loops: &[Shown], has_a_focus: bool) {
        for shown in loops {
            let Some(function) = shown.function.filter(|_| has_a_focus && !shown.is_own) else {
                self.drawn.add_descending(naming, shown);
                continue;
            };
            let (name, mut drawn) = (title(naming.snapshot.entity(function)), Drawn::default());
            drawn.add_descending(naming, shown);
            self.helpers.extend(drawn.loops.pop().map(|view| Helper { name, view }));
        }
    }
}

fn with_facts(found: &Loop) -> Vec<(&Call, CallFacts)> {
    found.calls.iter().take(MOST_CALLS).map(|call| (call, found.facts(call))).collect()
}

fn with_guard(naming: Naming, found: &Loop, facts: &CallFacts, mut card: CallView) -> CallView {
    if !facts.guard.is_empty() {
        card.place += &format!(", if {}", guard_label(naming, &found.points[card.from], &facts.guard));
    }
    card
}

/// A loop that the analysis suspected, and that evaluation or types then cleared, would only mislead. It is left out.
pub(super) fn of_descent(naming: Naming, id: EntityId, outcome: &Outcome) -> Account {
    let (mut account, mut loops) = (Account::default(), shown_loops(naming, id, outcome));
    loops.retain(|shown| shown.found.descends);
    let Some((first, proof)) = loops.first().and_then(|first| Some((first, first.found.proof()?))) else {
        return account;
    };
    let (found, calls) = (&*first.found, with_facts(&first.found));
    account.drawn.add(naming, first, Some(&proof), |call| {
        with_guard(naming, found, &calls[call].1, proved_call_view(naming, found, &proof, call))
    });
    if !first.is_preludes {
        account.add_paragraph(guard_sentences(naming, found, &calls));
        account.paragraphs.extend(invariant::of_remainders(found));
        account.add_paragraph([aid_sentences(naming, found), result_sentences(naming, &calls)].concat());
        account.compositions = compositions::descending(naming, found, &proof);
    }
    account.add_others(naming, &loops[1..], first.is_own);
    account
}

pub(super) fn of_doubt(naming: Naming, id: EntityId, outcome: &Outcome, doubt: &Doubt) -> Account {
    let Some(cycle) = &doubt.cycle else { return of_descent(naming, id, outcome) };
    let (mut account, loops) = (Account::default(), shown_loops(naming, id, outcome));
    if let Some((shown, guilty)) = guilty_loop(naming, &loops, cycle) {
        let (found, calls) = (&*shown.found, with_facts(&shown.found));
        account.drawn.add(naming, &shown, None, |index| {
            let (call, facts) = &calls[index];
            let card = call_view(naming, found, call, arcs_with_growth(found, call, facts));
            if index >= guilty {
                return card;
            }
            CallView { charge: Some(Charge::NotShownToShrink), ..with_guard(naming, found, facts, card) }
        });
        if doubt.obstacle.is_none() {
            account.compositions.extend(compositions::broken(naming, found, guilty));
            let told = if calls.len() <= MOST_CALLS_TOLD { calls.len() } else { guilty.min(MOST_CALLS_TOLD) };
            let known = calls[..told].iter().filter_map(|(call, facts)| known_of_call(naming, found, call, facts));
            account.add_paragraph(known.collect());
            account.paragraphs.push(lacking_fact(naming, found, &calls[..guilty.min(calls.len())]));
        }
    }
    account.add_others(naming, &loops, true);
    account
}

/// For a proved loop whose witness could not be followed. A repeated call says more than the graphs of its loop do.
pub(super) fn of_divergence(naming: Naming, id: EntityId, outcome: &Outcome, divergence: &Divergence) -> Drawn {
    let loops = if divergence.set.repeats() { Vec::new() } else { shown_loops(naming, id, outcome) };
    let mut drawn = Drawn::default();
    if let Some((shown, guilty)) = guilty_loop(naming, &loops, &divergence.set.cycle) {
        drawn.add(naming, &shown, None, |index| {
            let call = &shown.found.calls[index];
            let card = call_view(naming, &shown.found, call, ArcView::all(&call.graph, None));
            CallView { charge: (index < guilty).then_some(Charge::Repeats), ..card }
        });
    }
    drawn
}

/// The loop of `cycle`, and how many of its calls are on that way round. They come first. `None` if the user wrote none.
fn guilty_loop(naming: Naming, loops: &[Shown], cycle: &Cycle) -> Option<(Shown<'static>, usize)> {
    let is_guilty = |call: &Call| cycle.calls.contains(&call.site);
    let has_it =
        |shown: &&Shown| !shown.found.descends && !shown.is_preludes && shown.found.calls.iter().any(is_guilty);
    let mut found = match loops.iter().find(has_it) {
        Some(shown) => shown.found.with_paths_merged(),
        None if naming.is_written_point(&cycle.point) => cycle.as_loop(naming.written_calls(&cycle.calls).pop()?),
        None => return None,
    };
    found.calls.sort_by_key(|call| !is_guilty(call));
    let guilty = found.calls.partition_point(is_guilty);
    Some((
        Shown { found: Cow::Owned(found), is_own: true, function: None, is_preludes: false, hides_loops: false },
        guilty,
    ))
}
