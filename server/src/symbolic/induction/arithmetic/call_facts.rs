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
use crate::term::{Definition, Site};

const MOST_BOUNDS: usize = 3;

#[derive(Debug, Default)]
pub(crate) struct LoopSizes {
    /// The functions of the loop, and those whose summaries it uses.
    pub(super) functions: Vec<SizedFunction>,
    pub(super) calls: Vec<SizedCall>,
    /// Its calls were told apart by their remainders modulo this.
    pub modulus: Option<i64>,
    pub aid: Option<Aid>,
}

/// What a proof needs besides sizes.
#[derive(Clone, Debug)]
pub(crate) enum Aid {
    /// For each weighting, the constructors that do not weigh as they do in a size.
    Weights(Vec<Vec<Weight>>),
    /// A list has the size of its largest element too.
    Elements,
    /// The helpers that make a call's arguments were unfolded once.
    Unfolding,
    /// It follows which arguments are constants or elements. Each of these gives an element of its parameter, if that has one.
    Membership(Vec<(Header, usize)>),
    /// Each graph is of a call and the next one.
    TwoCalls,
    /// A list that gets no shorter comes earlier in dictionary order.
    Dictionary,
}

#[derive(Clone, Debug)]
pub(crate) struct Weight {
    /// `None` if it has no name.
    pub constructor: Option<Definition>,
    pub constant: u8,
    /// For each field.
    pub factors: Vec<u8>,
}

#[derive(Debug)]
pub(super) struct SizedFunction {
    pub header: Header,
    pub layout: Layout,
    /// It stands only for the calls whose arguments are known to be of some kind.
    pub is_a_version: bool,
    /// In those, the first of these parameters is an element of the second.
    pub element: Option<(usize, usize)>,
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
    pub results: Vec<HelperFacts>,
}

/// What is known of the result of a function on which a call depends.
#[derive(Debug)]
pub(crate) struct HelperFacts {
    pub function: Header,
    pub parts: Vec<PartFacts>,
    /// It holds of the arguments that the function gets there, and perhaps of no others.
    pub is_local: bool,
    /// There the first of these parameters is an element of the second.
    pub element: Option<(usize, usize)>,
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
        let body = |function: usize| self.functions[function].header.body;
        let leaving = || self.calls.iter().filter(|call| [body(call.from), call.site] == [from, site]);
        let pieces: Vec<&SizedCall> = leaving().filter(|call| body(call.to) == to).collect();
        let mut facts = CallFacts::default();
        // A call that is shown without the helper through which it goes has no pieces, but rests on the same results.
        let mut seen = Vec::new();
        for (index, summary) in leaving().flat_map(|piece| &piece.summaries) {
            let function = &self.functions[*index];
            if !seen.contains(index) && !function.header.is_specialised {
                seen.push(*index);
                facts.add_result(function, facts_of(&function.layout, summary, budget));
            }
        }
        let is_like_all = |first: &&&SizedCall| pieces.iter().all(|it| (it.from, it.to) == (first.from, first.to));
        let Some(first) = pieces.first().filter(is_like_all) else { return facts };
        // `None` is below every number, so it wins if one piece has no bound.
        let least = |form: &Form| pieces.iter().map(|piece| piece.sizes.least(form)).min().flatten();
        let slots = &self.functions[first.from].layout.parameters;
        let sizes = readable(slots, 0);
        // Else the pieces are of only some of the ways to the call.
        if !matches!(self.aid, Some(Aid::TwoCalls)) && !self.functions[first.from].is_a_version {
            facts.guard = guard(&sizes, least);
        }
        if first.from == first.to {
            for ((size, before), (_, after)) in sizes.iter().zip(readable(slots, slots.len())) {
                let gain = least(&after.minus(before)).filter(|&gain| gain >= 0);
                facts.gains.extend(gain.map(|gain| (size.clone(), gain)));
            }
        }
        facts
    }
}

impl CallFacts {
    /// Of several versions of one function, it keeps what holds of all.
    fn add_result(&mut self, function: &SizedFunction, parts: Vec<PartFacts>) {
        let SizedFunction { ref header, is_a_version, element, .. } = *function;
        let Some(known) = self.results.iter_mut().find(|known| known.function.body == header.body) else {
            return self.results.push(HelperFacts { function: header.clone(), parts, is_local: is_a_version, element });
        };
        known.parts.retain(|part| parts.contains(part));
        known.element.take_if(|known| Some(*known) != element);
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
