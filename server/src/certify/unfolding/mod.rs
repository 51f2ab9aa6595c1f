//! Finds lemmas and sets with which every path of a question can be followed. Sizes come later.

mod compact;
mod explore;
mod grammar;
mod numerals;
mod plan;
mod record;
mod text;

use rustc_hash::FxHashSet;

use crate::checker::{Fuel, Induction, Point};
use explore::{EarlyCall, Setback};
pub(super) use numerals::numeral_makers;
pub(super) use plan::Plan;
pub(super) use record::Entry;
pub(super) use text::Text;

pub(super) struct Unfolding {
    pub proof: Induction,
    /// For each lemma.
    pub entries: Vec<Vec<Entry>>,
    pub early_calls: Vec<EarlyCall>,
}

/// It mends the plan for as long as a setback shows how.
pub(super) fn unfold(text: &Text, plan: &mut Plan, fuel: &Fuel) -> Option<Unfolding> {
    loop {
        let is_mended = match explore::explore(text, plan, fuel) {
            Ok(explorer) => {
                let mut outline = compact::outline(text.program, explorer, fuel)?;
                let endless = outline.endless_lemmas();
                if endless.is_empty() {
                    let entries = record::record(text, plan, &mut outline, fuel).ok()?;
                    return Some(Unfolding { proof: outline.proof, entries, early_calls: outline.early_calls });
                }
                plan.keep_what_leads_to(&endless, &outline.early_calls)
            }
            Err(Setback::NoHeader(point)) => plan.headers.insert(point),
            Err(Setback::EndlessFields(point)) => plan.kept.insert(point),
            Err(Setback::NoNumeral(lambda)) => plan.numerals.remove(&lambda),
            Err(Setback::Flags(tuple)) => plan.flagged.insert(tuple),
            Err(Setback::Hopeless) => false,
        };
        if !is_mended {
            return None;
        }
    }
}

impl Plan {
    /// For lemmas that may not end: leaves unevaluated the delayed calls by which they call one another, or else those
    /// by which others call them. False if there are none.
    pub fn keep_what_leads_to(&mut self, lemmas: &FxHashSet<usize>, early_calls: &[EarlyCall]) -> bool {
        let calls = || early_calls.iter().filter(|call| lemmas.contains(&call.callee));
        let mut forced: Vec<Point> =
            calls().filter(|it| lemmas.contains(&it.caller)).filter_map(|it| it.forced).collect();
        if forced.is_empty() {
            forced.extend(calls().filter_map(|call| call.forced));
        }
        let before = self.kept.len();
        self.kept.extend(forced);
        self.kept.len() > before
    }
}
