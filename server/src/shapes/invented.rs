//! The families that a file uses without naming their constructors.

use std::sync::Arc;

use super::families::{Families, Known, scott_form};
use super::suits::{Branch, Use};
use super::surroundings::Surroundings;
use crate::symbolic::{Constructor, Family, Normal, Source};

/// One constructor for each handler, with a field for each of its λs.
///
/// `None` if the file has a type with about as many constructors. Then a handler is missing, or has a slip.
pub(super) fn from_handlers(used: &Use, families: &Families) -> Option<Arc<Family>> {
    let mut arities = Vec::new();
    for (&branch, look) in used.written().iter().zip(&used.application.arguments) {
        arities.push(match branch {
            Branch::Handler(lambdas) => lambdas,
            Branch::Function(awaits) if matches!(look.source, Source::Nowhere) => awaits,
            _ => 0,
        });
    }
    let is_similar = |known: &Known| {
        let count = known.family.constructors.len();
        !known.is_prelude && count > 2 && known.family.names().count() == count && count.abs_diff(arities.len()) <= 1
    };
    // `f (λx. …)` is a call, `b x y` a choice, and `n (λx. …) z` an iteration.
    if matches!(arities[..], [0 | 1] | [0 | 1, 0]) || families.known.iter().any(is_similar) {
        return None;
    }
    Some(scott(&arities, families))
}

pub(super) fn scott(arities: &[usize], families: &Families) -> Arc<Family> {
    let mut constructors = Vec::new();
    for (index, &fields) in arities.iter().enumerate() {
        constructors.push(families.constructor(scott_form(arities.len(), index, fields), fields));
    }
    Family::new(constructors).into()
}

/// Pairs that end in `λa b. b`. They need no test: `l (λh t _. …) z` takes them apart.
pub(super) fn pairs_ending_in_false(families: &Families) -> Arc<Family> {
    let end = Constructor { form: scott_form(2, 1, 0), fields: 0, name: families.constants.end_of_pairs.clone() };
    let mut pair = families.constructor(scott_form(1, 0, 2), 2);
    pair.name.take_if(|name| families.is_prelude(name));
    Family::new(vec![end, pair]).into()
}

/// Pairs whose first part says what the second is: a boolean, or a number that is compared with it, or one more.
pub(super) fn tagged_pairs(around: &Surroundings) -> Vec<Arc<Family>> {
    let tagged = |tags: Vec<Normal>| {
        let form = |tag: Normal| Normal::lambdas(1, Normal::Bound(0).applied_to(tag).applied_to(Normal::Hole(0)));
        Arc::new(Family::new(tags.into_iter().map(|tag| Constructor::unnamed(form(tag), 1)).collect()))
    };
    let mut families = Vec::new();
    let mut numbers = around.compared_numbers();
    if !numbers.is_empty() {
        numbers.extend((0..).find(|number| !numbers.contains(number)));
        families.push(tagged(numbers.into_iter().map(|number| Normal::Number(number.into())).collect()));
    }
    families.push(tagged(vec![Normal::Boolean(true), Normal::Boolean(false)]));
    families
}
