//! Families that a test tells apart: a constant and a cell, on which some definition gives different booleans.
//!
//! `ISNIL = λl. l (λh t. FALSE)` gives `FALSE` on `PAIR x y` and `TRUE` on `NIL = λx. TRUE`. So those two make lists.

use rustc_hash::FxHashMap;

use super::{Candidate, Encoding, Form, Known};
use crate::symbolic::{Constructor, Evaluation, Family, Normal, Probe};
use crate::term::Fingerprint;

/// A test is looked for among this many candidates before and after the constructors.
const NEAR: usize = 40;

/// The definitions that share one form as a constructor.
struct Alike<'a> {
    form: &'a Normal,
    named: Vec<(usize, &'a Constructor)>,
}

impl<'a> Alike<'a> {
    /// The last of those that are as near.
    fn nearest(&self, position: usize) -> (usize, &'a Constructor) {
        let nearest = self.named.iter().rev().min_by_key(|(own, _)| own.abs_diff(position));
        *nearest.expect("some definition has the form")
    }
}

fn grouped<'a>(forms: &[&'a Form], is_wanted: impl Fn(&Constructor) -> bool) -> Vec<Alike<'a>> {
    let (mut groups, mut index_of): (Vec<Alike>, _) = (Vec::new(), FxHashMap::default());
    for form in forms {
        let Some(constructor) = form.constructor.as_ref().filter(|constructor| is_wanted(constructor)) else {
            continue;
        };
        let index = *index_of.entry(&constructor.form).or_insert(groups.len());
        if index == groups.len() {
            groups.push(Alike { form: &constructor.form, named: Vec::new() });
        }
        groups[index].named.push((form.position, constructor));
    }
    groups
}

/// The file's own candidates near `position`, the nearest first.
fn near(candidates: &[Candidate], position: usize) -> Vec<(usize, &Candidate)> {
    let all = candidates.iter().enumerate().take(position + NEAR).skip(position.saturating_sub(NEAR));
    let mut near: Vec<_> = all.filter(|(_, candidate)| !candidate.is_prelude).collect();
    near.sort_by_key(|&(index, _)| (index.abs_diff(position), index < position));
    near
}

/// The definition nearest to `position` that gives a boolean on each constructor, and not the same one on all.
pub(super) fn nearest_test(candidates: &[Candidate], family: &Family, position: usize) -> Option<Fingerprint> {
    let mut probe = Probe::new(Evaluation::Lazy);
    for (_, Candidate { definition, .. }) in near(candidates, position) {
        let answer = |constructor: &Constructor| probe.result_on(definition, &constructor.form)?.as_boolean();
        let answers: Option<Vec<bool>> = family.constructors.iter().map(answer).collect();
        if answers.is_some_and(|answers| answers.contains(&true) && answers.contains(&false)) {
            return Some(definition.fingerprint());
        }
    }
    None
}

/// A tuple, or a pair with a tag. A record of which some fields are filled in is a member, and no constructor.
fn is_a_cell(constructor: &Constructor) -> bool {
    let parts = constructor.form.under_lambdas().1.arguments();
    let is_tagged = matches!(&parts[..], [tag, rest] if !tag.has_holes() && rest.has_holes());
    constructor.form.start() == Some((1, 0))
        && constructor.fields > 0
        && (is_tagged || parts.iter().all(Normal::has_holes))
}

pub(super) fn families(candidates: &[Candidate], forms: &[&Form]) -> Vec<Known> {
    let cells = grouped(forms, is_a_cell);
    let constants = grouped(forms, |constructor| constructor.fields == 0);
    let (mut probe, mut found) = (Probe::new(Evaluation::Lazy), Vec::new());
    for cell in &cells {
        // Each with how far its constant, and then its cell, stand from its test.
        let mut choices: Vec<((usize, usize), Known)> = Vec::new();
        for (index, Candidate { definition, .. }) in candidates.iter().enumerate().filter(|(_, test)| !test.is_prelude)
        {
            let mut answer = |form: &Normal| probe.result_on(definition, form)?.as_boolean();
            let Some(on_cell) = answer(cell.form) else { continue };
            for constant in &constants {
                let ((end_at, end), (cell_at, named)) = (constant.nearest(index), cell.nearest(index));
                if end_at.abs_diff(index) <= NEAR && answer(constant.form) == Some(!on_cell) {
                    let known = Known::new(vec![end.clone(), named.clone()], Encoding::Cells);
                    let distances = (end_at.abs_diff(index), cell_at.abs_diff(index));
                    choices.push((distances, Known { test: Some(definition.fingerprint()), ..known }));
                }
            }
        }
        choices.sort_by_key(|&(distances, _)| distances);
        let mut kept: Vec<Known> = Vec::new();
        for (_, choice) in choices {
            // Each test has its nearest constant, and one more in reserve.
            let rivals = kept.iter().filter(|other| other.test == choice.test).count();
            if rivals < 2 && kept.iter().all(|other| other.family != choice.family) {
                kept.push(Known { is_runner_up: rivals > 0, ..choice });
            }
        }
        found.extend(kept);
    }
    found
}
