//! How well a fit accounts for a definition. The verdict plays no part: a slip must not make other sets look better.

use super::coverage::Gaps;
use crate::symbolic::families::Family;
use crate::symbolic::sets::{Kind, Sets, Signature};

/// In the units of the guesses' costs, and in order of weight.
const UNEVALUATED_TEXT: u32 = 60;
const UNKNOWN_RESULT: u32 = 16;
/// A function that takes a function is Scott data in disguise.
const HANDED_FUNCTION: u32 = 20;
/// In normal order its argument would be a parameter, and have a size.
const FUNCTION_AS_RESULT: u32 = 30;
const NO_DATA: u32 = 15;

#[derive(Clone, Copy)]
pub(super) struct Rank {
    /// Of the guesses, with the penalties. The lowest is the best.
    pub cost: u32,
    pub is_close: bool,
}

impl Rank {
    pub fn declared(cost: u32) -> Rank {
        Rank { cost, is_close: true }
    }

    pub fn inferred(cost: u32, gaps: &Gaps, sets: &Sets, signature: &Signature, could_take_more: bool) -> Rank {
        let whole = signature.uncurried(sets);
        let all = sets.reachable(whole.parameters.iter().copied().chain([whole.result]));
        let (mut unknown, mut handed) = (0, 0);
        for &set in &all {
            match *sets.kind(set) {
                Kind::Any => unknown += 1,
                Kind::Fun(domain, _) if matches!(sets.kind(domain), Kind::Fun(..)) => handed += 1,
                _ => {}
            }
        }
        let is_data = |&set: &_| match sets.kind(set) {
            Kind::Data(family, fields) => family.constructors.len() > 1 && !fields.is_empty(),
            // The test of `until p f x` is all that its loop has to go by.
            &Kind::Fun(domain, range) => {
                matches!(sets.kind(domain), Kind::Undecided)
                    && matches!(sets.kind(range), Kind::Data(family, _) if *family == Family::booleans())
            }
            kind => matches!(kind, Kind::Nat | Kind::Church),
        };
        let has_data = whole.parameters.iter().any(is_data);
        let gives_function = could_take_more && whole.parameters.len() > signature.parameters.len();
        let penalty = UNEVALUATED_TEXT * gaps.unevaluated
            + UNKNOWN_RESULT * unknown
            + HANDED_FUNCTION * handed
            + FUNCTION_AS_RESULT * u32::from(gives_function)
            + NO_DATA * u32::from(!has_data);
        Rank { cost: cost + penalty, is_close: gaps.unevaluated + unknown + handed == 0 }
    }

    pub fn is_better_than(self, other: Rank) -> bool {
        self.cost < other.cost
    }
}
