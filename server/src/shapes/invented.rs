//! The families that a file uses without naming their constructors.

use std::sync::Arc;

use super::families::scott_form;
use super::suits::{Branch, branch};
use super::surroundings::Surroundings;
use crate::symbolic::{Application, Constructor, Family, Normal, Sets};

/// One constructor for each handler, with a field for each of its λs.
pub(super) fn from_handlers(application: &Application, sets: &Sets, around: &Surroundings) -> Option<Arc<Family>> {
    let mut arities = Vec::new();
    for look in &application.arguments[..application.written] {
        arities.push(if let Branch::Handler(lambdas) = branch(look, sets) { lambdas } else { 0 });
    }
    // `f (λx. …)` is a call, `b x y` a choice, and `n (λx. …) z` an iteration.
    if matches!(arities[..], [0 | 1] | [0 | 1, 0]) {
        return None;
    }
    Some(scott(&arities, around))
}

pub(super) fn scott(arities: &[usize], around: &Surroundings) -> Arc<Family> {
    let constructor = |(index, &fields): (usize, &usize)| around.families.constructor(scott_form(arities.len(), index, fields), fields);
    Family::new(arities.iter().enumerate().map(constructor).collect()).into()
}

/// Pairs that end in `λa b. b`. They need no test: `l (λh t _. …) z` takes them apart.
pub(super) fn pairs_ending_in_false(around: &Surroundings) -> Arc<Family> {
    let pair = around.families.constructor(scott_form(1, 0, 2), 2);
    let is_own = pair.name.as_ref().is_some_and(|name| !around.families.is_prelude(name));
    let end = Constructor { name: around.families.constants.end_of_pairs.clone(), ..Constructor::unnamed(scott_form(2, 1, 0), 0) };
    Family::new(vec![end, Constructor { name: pair.name.filter(|_| is_own), ..pair }]).into()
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
