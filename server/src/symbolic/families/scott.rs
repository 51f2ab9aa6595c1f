//! Scott's encoding: a constructor is `λa₁…aₙ k₁…kₘ. kᵢ a₁…aₙ`, and a family takes one for each i.

use std::collections::BTreeMap;

use super::{Constructor, FOREIGN, Family, Form, Found, MOST_FIELDS};
use crate::symbolic::machine::normal::Normal;

const MOST_ARMS: usize = 6;
const MOST_COMBINATIONS: usize = 256;
/// For a constructor without fields that the file does not define.
const MISSING: u32 = 3;
/// For one constructor alone, as a pair is.
const SINGLE: u32 = 4;
/// For a family in which no constructor is a constant, or all are.
const UNUSUAL: u32 = 10;
/// For each further constant in a family that has fields.
const FURTHER_CONSTANT: u32 = 6;

/// One constructor, with the definitions that are it.
#[derive(Clone)]
struct Arm<'a> {
    fields: usize,
    forms: Vec<(&'a Form<'a>, Constructor)>,
}

/// How many arms the constructor has, and which of them it calls.
fn arms_of(constructor: &Constructor) -> Option<(usize, usize)> {
    let (arms, body) = constructor.form.under_lambdas();
    let (&Normal::Bound(called), arguments) = body.head() else { return None };
    let hands_on_its_fields = arguments == constructor.fields && body.leaves().len() == 1 + arguments;
    if hands_on_its_fields && arms <= MOST_ARMS { Some((arms, called)) } else { None }
}

pub(super) fn families(forms: &[Form]) -> Vec<Found> {
    let mut found = Vec::new();
    for is_foreign in [false, true] {
        let mut arms: BTreeMap<(usize, usize), Vec<Arm>> = BTreeMap::new();
        for form in forms.iter().filter(|form| is_foreign || !form.candidate.is_foreign) {
            for constructor in (0..=MOST_FIELDS).filter_map(|fields| form.as_constructor(fields)) {
                let Some(key) = arms_of(&constructor) else { continue };
                let options = arms.entry(key).or_default();
                match options.iter_mut().find(|arm| arm.forms[0].1.form == constructor.form) {
                    Some(arm) => arm.forms.push((form, constructor)),
                    None => options.push(Arm { fields: constructor.fields, forms: vec![(form, constructor)] }),
                }
            }
        }
        for count in 1..=MOST_ARMS {
            for combination in combinations(&arms, count) {
                found.extend(spellings_of(&combination, is_foreign));
            }
        }
    }
    found
}

/// An arm without definitions is a constant that the file lacks.
fn combinations<'a>(arms: &BTreeMap<(usize, usize), Vec<Arm<'a>>>, count: usize) -> Vec<Vec<Arm<'a>>> {
    let mut combinations = vec![Vec::new()];
    for index in 0..count {
        let mut options = arms.get(&(count, index)).cloned().unwrap_or_default();
        if options.iter().all(|arm| arm.fields > 0) {
            options.push(Arm { fields: 0, forms: Vec::new() });
        }
        let mut longer = Vec::new();
        for combination in combinations.iter().take(MOST_COMBINATIONS) {
            for arm in &options {
                longer.push([&combination[..], std::slice::from_ref(arm)].concat());
            }
        }
        combinations = longer;
    }
    combinations
}

/// What counts against the family; `None` if it is none.
fn cost_of(arms: &[Arm]) -> Option<u32> {
    let missing = arms.iter().filter(|arm| arm.forms.is_empty()).count();
    let constants = arms.iter().filter(|arm| arm.fields == 0).count();
    let shape = match (arms.len(), constants) {
        _ if missing > 1 => return None,
        (1, 0) => SINGLE,
        (1 | 2, all) if all == arms.len() => return None,
        (_, all) if all == arms.len() && missing > 0 => return None,
        (_, all) if all == 0 || all == arms.len() => UNUSUAL,
        (_, some) => FURTHER_CONSTANT * (some as u32 - 1),
    };
    Some(shape + MISSING * missing as u32)
}

/// `ZERO`, `FALSE` and `NIL` may be one term. Each name of the widest constructor goes with the names nearest to it.
fn spellings_of(arms: &[Arm], is_foreign: bool) -> Vec<Found> {
    let (Some(cost), Some(widest)) = (cost_of(arms), arms.iter().max_by_key(|arm| arm.fields)) else {
        return Vec::new();
    };
    let mut found = Vec::new();
    for &(anchor, _) in &widest.forms {
        let distance = |form: &Form| form.position.abs_diff(anchor.position);
        let mut named = Vec::new();
        for (index, arm) in arms.iter().enumerate() {
            named.push(match arm.forms.iter().min_by_key(|(form, _)| distance(form)) {
                Some((form, constructor)) => (constructor.clone(), Some(*form)),
                None => (Constructor { form: Normal::lambdas(arms.len(), Normal::Bound(index)), fields: 0 }, None),
            });
        }
        // What the file names by itself has been found already.
        if is_foreign && !named.iter().any(|(_, form)| form.is_some_and(|form| form.candidate.is_foreign)) {
            continue;
        }
        let spread = named.iter().filter_map(|(_, form)| form.map(distance)).max().unwrap_or(0);
        found.push(Found { family: Family::new(named), cost: cost + FOREIGN * u32::from(is_foreign), spread });
    }
    found
}
