//! What arithmetic knew of each call of a loop. It is kept as it was found, and read only when someone asks.
//!
//! `msort` calls itself on `take h l`. The corners of that call all have |l| ≥ 2, which is its guard. They rest on the
//! summaries of `length` and `take`, and those imply that `take n l` is as long as the smaller of n and |l|.

use std::sync::Arc;

use super::facts::{PartFacts, facts_of};
use super::layout::{Layout, readable};
use crate::budget::Budget;
use crate::linear::{Corners, Form, Relation};
use crate::symbolic::graph::{Header, Size, Unit};
use crate::term::Site;

const MOST_BOUNDS: usize = 3;

#[derive(Debug, Default)]
pub(crate) struct LoopSizes {
    /// The functions of the loop, and those whose summaries it uses.
    pub(super) functions: Vec<(Header, Layout)>,
    pub(super) calls: Vec<SizedCall>,
    /// Its calls were told apart by their remainders modulo this.
    pub modulus: Option<i64>,
}

/// One piece of one path to a call. Its functions are indices into those of the loop.
#[derive(Debug)]
pub(super) struct SizedCall {
    pub site: Site,
    pub from: usize,
    pub to: usize,
    pub sizes: Corners,
    pub summaries: Vec<(usize, Arc<Relation>)>,
}

/// What holds on every path to one call.
#[derive(Debug, Default)]
pub(crate) struct CallFacts {
    /// Of the caller's parameters.
    pub guard: Vec<Bound>,
    /// Where a function calls itself, the sizes that never shrink, each with the least that it gains.
    pub gains: Vec<(Size, i64)>,
    /// The functions whose results it depends on, with what is known of those.
    pub results: Vec<(Header, Vec<PartFacts>)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Bound {
    AtLeast(Size, i64),
    AtMost(Size, i64),
    Exactly(Size, i64),
    Below(Size, Size),
    NoMoreThan(Size, Size),
}

impl LoopSizes {
    /// Of the call at `site` from the function with the body `from` to that with the body `to`.
    pub fn facts(&self, [from, site, to]: [Site; 3], budget: &mut Budget) -> CallFacts {
        let body = |function: usize| self.functions[function].0.body;
        let is_it = |call: &&SizedCall| [body(call.from), call.site, body(call.to)] == [from, site, to];
        let pieces: Vec<&SizedCall> = self.calls.iter().filter(is_it).collect();
        let is_like_all = |first: &&&SizedCall| pieces.iter().all(|it| (it.from, it.to) == (first.from, first.to));
        let Some(first) = pieces.first().filter(is_like_all) else { return CallFacts::default() };
        // `None` is below every number, so it wins if one piece has no bound.
        let least = |form: &Form| pieces.iter().map(|piece| piece.sizes.least(form)).min().flatten();
        let slots = &self.functions[first.from].1.parameters;
        let sizes = readable(slots, 0);
        let mut facts = CallFacts { guard: guard(&sizes, least), ..CallFacts::default() };
        if first.from == first.to {
            for ((size, before), (_, after)) in sizes.iter().zip(readable(slots, slots.len())) {
                let gain = least(&after.minus(before)).filter(|&gain| gain >= 0);
                facts.gains.extend(gain.map(|gain| (size.clone(), gain)));
            }
        }
        for (function, summary) in pieces.iter().flat_map(|piece| &piece.summaries) {
            let (header, layout) = &self.functions[*function];
            if facts.results.iter().all(|(known, _)| known.body != header.body) {
                facts.results.push((header.clone(), facts_of(layout, summary, budget)));
            }
        }
        facts
    }
}

/// A comparison of two sizes comes first, since a bound of one often follows from it.
fn guard(sizes: &[(Size, Form)], least: impl Fn(&Form) -> Option<i64>) -> Vec<Bound> {
    let (mut bounds, mut floors) = (Vec::new(), vec![0; sizes.len()]);
    let most = |form: &Form| least(&form.negated()).map(|least| -least);
    for (index, (large, x)) in sizes.iter().enumerate() {
        for (small, y) in sizes.iter().filter(|(small, _)| small != large) {
            let Some(gap) = least(&x.minus(y)).filter(|&gap| gap >= 0) else { continue };
            if most(y).is_none_or(|ceiling| Some(ceiling) > least(x)) {
                let bound = if gap > 0 { Bound::Below } else { Bound::NoMoreThan };
                bounds.push(bound(small.clone(), large.clone()));
                floors[index] = floors[index].max(least(y).unwrap_or(0) + gap.min(1));
            }
        }
    }
    for ((size, x), implied) in sizes.iter().zip(floors) {
        let (floor, ceiling) = (least(x).unwrap_or(0), most(x));
        if ceiling == Some(floor) {
            bounds.push(Bound::Exactly(size.clone(), floor));
            continue;
        }
        // That a tree is no leaf is not worth saying.
        let implied = if size.unit == Unit::Total { implied.max(1) } else { implied };
        bounds.extend((floor > implied).then(|| Bound::AtLeast(size.clone(), floor)));
        bounds.extend(ceiling.map(|ceiling| Bound::AtMost(size.clone(), ceiling)));
    }
    bounds.truncate(MOST_BOUNDS);
    bounds
}
