//! Readings that differ from another in how a function is treated, or in how wide its result is.

use std::sync::Arc;

use super::choices::Choice;
use super::search::Goal;
use super::surroundings::Surroundings;
use crate::symbolic::{Callee, Failure, Kind, Reading, SetId, Treatment};

const MOST_FURTHER_ARGUMENTS: isize = 4;
/// In normal order a check may need a function to take more arguments than it names, or fewer.
const OTHER_ARITIES: [isize; 6] = [0, 1, -2, -1, 2, -3];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Urgency {
    /// It takes the place of the reading that it comes from.
    Now,
    Later,
    /// Only where nothing else fits.
    LastResort,
}

fn own(more_arguments: isize) -> Treatment {
    Treatment::Own { more_arguments }
}

fn treating(mut reading: Reading, callee: &Callee, treatment: Treatment) -> Reading {
    reading.presets.treatments.insert(callee.function.clone(), treatment);
    reading
}

fn anew(reading: &Reading) -> Reading {
    Reading::new(reading.presets.clone())
}

/// For the functions that the unfolding from `before` to `after` has met.
pub(super) fn other_treatments(
    before: &Reading,
    after: &Reading,
    failure: Option<Failure>,
    is_lazy: bool,
    goal: Goal,
) -> Vec<(Urgency, Reading)> {
    let mut others = Vec::new();
    for (index, callee) in after.callees.iter().enumerate() {
        // In `add = λm n z s. m (n z s) (λp. s (add p n))` a call with two arguments is a value.
        let is_newly_short = before.callees.get(index).is_none_or(|known| known.lacking == 0);
        if is_lazy && is_newly_short && callee.treatment == own(0) && (1..callee.written).contains(&callee.lacking) {
            others.push((Urgency::Later, treating(anew(after), callee, own(-(callee.lacking as isize)))));
        }
        let is_preset = before.presets.treatments.contains_key(&callee.function);
        if index < before.callees.len() || (is_preset && (callee.is_fixed || callee.treatment != own(0))) {
            continue;
        }
        let mut treatments = match callee.treatment {
            Treatment::Helper if !callee.is_fixed => vec![own(0), Treatment::Inlined],
            Treatment::Inlined => vec![Treatment::Helper, own(0)],
            Treatment::Own { .. } if is_lazy && goal != Goal::Meant => OTHER_ARITIES
                .into_iter()
                .filter(|&more| more == 0 || callee.written as isize + more > 0)
                .map(own)
                .collect(),
            Treatment::Helper | Treatment::Own { .. } => Vec::new(),
        };
        treatments.retain(|&treatment| treatment != callee.treatment);
        // A helper that has no sets of its own may have some in its user's.
        let has_no_fit = failure == Some(Failure::Helper) && index + 1 == after.callees.len();
        for (rank, treatment) in treatments.into_iter().enumerate() {
            let urgency = if has_no_fit && rank == 0 { Urgency::Now } else { Urgency::LastResort };
            others.push((urgency, treating(before.clone(), callee, treatment)));
        }
    }
    others
}

/// In normal order a function that gives a function takes one more argument. `first` is the likeliest choice for `set`.
///
/// What looks like a tuple may be a function too: `λl. l z f` takes a list apart.
pub(super) fn another_argument(reading: &Reading, set: SetId, first: &Choice) -> Option<(Urgency, Reading)> {
    let callee = reading.callee_that_gives(set).filter(|_| first.is_function() || first.is_tuple())?;
    let Treatment::Own { more_arguments: more @ 0..MOST_FURTHER_ARGUMENTS } = callee.treatment else { return None };
    Some((
        if first.is_function() { Urgency::Now } else { Urgency::Later },
        treating(anew(reading), callee, own(more + 1)),
    ))
}

/// For a point whose results are not all of one set. They may be data or a number that stands for some, or anything.
pub(super) fn wider_results(reading: &Reading, point: usize, around: &Surroundings) -> Vec<(Urgency, Reading)> {
    let (function, result) = reading.result_of(point);
    if reading.presets.results.contains_key(&function.cloned()) {
        return Vec::new();
    }
    let mut families = vec![None];
    let numbers = around.least_numbers();
    if let Kind::Data(family, fields) = reading.sets.kind(result)
        && !numbers.is_empty()
        && !fields.is_empty()
        && family.fold_handlers.is_none()
        && !reading.sets.is_tuple(result)
    {
        families.insert(0, Some(Arc::new(family.with_numbers(&numbers))));
    }
    let giving = |family| {
        let mut wider = anew(reading);
        wider.presets.results.insert(function.cloned(), family);
        (Urgency::LastResort, wider)
    };
    families.into_iter().map(giving).collect()
}
