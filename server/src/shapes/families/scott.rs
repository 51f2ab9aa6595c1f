//! Scott's encoding: a constructor is `λa₁…aₙ k₁…kₘ. kᵢ a₁…aₙ`, and a family takes one for each i.
//!
//! The constructors with m handlers are cut into runs that have each i once. Of `K`, `Right`, `Left`, the run
//! `Right`, `Left` wins over `K`, `Right`, since it places more of the constructors that have fields.

use std::collections::BTreeMap;

use super::{Encoding, Form, Known};
use crate::symbolic::{Constructor, Normal};
use crate::term::Fingerprint;

#[derive(Clone, Copy)]
struct Arm<'a> {
    /// The handler that it calls.
    index: usize,
    position: usize,
    constructor: &'a Constructor,
}

/// A constructor that hands its handler the fold of a field, as Church's lists do.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::shapes) struct Fold {
    pub name: Fingerprint,
    pub handlers: usize,
    pub index: usize,
    pub arguments: usize,
}

/// The constructor that gives its `fields` to the handler `index` of so many.
pub(in crate::shapes) fn scott_form(handlers: usize, index: usize, fields: usize) -> Normal {
    let mut body = Normal::Bound(index);
    for field in 0..fields {
        body = body.applied_to(Normal::Hole(field));
    }
    Normal::lambdas(handlers, body)
}

/// By their number of handlers.
fn arms<'a>(forms: &[&'a Form]) -> BTreeMap<usize, Vec<Arm<'a>>> {
    let mut arms: BTreeMap<usize, Vec<Arm>> = BTreeMap::new();
    for form in forms {
        let Some(constructor) = &form.constructor else { continue };
        let Some((handlers, index)) = constructor.form.start() else { continue };
        // `λn c. n I` is a constructor where it is written out. `SUCC ZERO` has such a form too, and is only a member.
        let is_written_out =
            handlers > 1 && form.definition().body().parameters().len() == form.normal.under_lambdas().0;
        if is_written_out || constructor.form == scott_form(handlers, index, constructor.fields) {
            arms.entry(handlers).or_default().push(Arm { index, position: form.position, constructor });
        }
    }
    arms
}

/// A constant that `forms` lack may be one of `others`.
pub(super) fn families(forms: &[&Form], others: &[&Form]) -> Vec<Known> {
    let (mut found, spare) = (Vec::new(), arms(others));
    for (handlers, arms) in arms(forms) {
        let starts = runs(&arms, handlers);
        let run_of = |at: usize| starts.iter().find(|&&start| (start..start + handlers).contains(&at));
        for &start in &starts {
            let constructors: Vec<Constructor> =
                arms[start..][..handlers].iter().map(|arm| arm.constructor.clone()).collect();
            if handlers > 2 || constructors.iter().any(|constructor| constructor.fields > 0) {
                found.push(Known::new(constructors, Encoding::Scott));
            }
        }
        let unplaced: Vec<Arm> = (0..arms.len()).filter(|&at| run_of(at).is_none()).map(|at| arms[at]).collect();
        let constants: Vec<Arm> = arms.iter().filter(|arm| arm.constructor.fields == 0).copied().collect();
        let spare: Vec<Arm> =
            spare.get(&handlers).into_iter().flatten().filter(|arm| arm.constructor.fields == 0).copied().collect();
        for (at, arm) in arms.iter().enumerate().filter(|(_, arm)| arm.constructor.fields > 0) {
            let is_placed = run_of(at).is_some();
            // One term is `TRUE` and `NIL`, so a `CONS` may lack a constant of its own, and fall in with a neighbour.
            if !is_placed || handlers == 2 {
                let partners = if handlers == 2 { &constants } else { &unplaced };
                found.push(Known { is_runner_up: is_placed, ..completed(*arm, handlers, [partners, &spare]) });
            }
            if !is_placed && handlers == 2 {
                found.push(Known { is_runner_up: true, ..completed(*arm, handlers, [&unplaced, &spare]) });
            }
        }
    }
    let mut distinct: Vec<Known> = Vec::new();
    for known in found {
        let is_same =
            |other: &Known| other.family == known.family && (known.is_runner_up || have_same_names(other, &known));
        if !distinct.iter().any(is_same) {
            distinct.push(known);
        }
    }
    distinct
}

fn have_same_names(one: &Known, other: &Known) -> bool {
    one.family.names().map(|name| name.fingerprint()).eq(other.family.names().map(|name| name.fingerprint()))
}

/// `anchor` with the nearest partner for each other handler. Where there is none, that is a constant without a name.
fn completed(anchor: Arm, handlers: usize, partners: [&[Arm]; 2]) -> Known {
    let mut constructors = vec![anchor.constructor.clone()];
    for index in (0..handlers).filter(|&index| index != anchor.index) {
        let nearest = |arms: &&[Arm]| {
            let arm =
                arms.iter().filter(|arm| arm.index == index).min_by_key(|arm| arm.position.abs_diff(anchor.position));
            arm.map(|arm| arm.constructor.clone())
        };
        let unnamed = || Constructor::unnamed(scott_form(handlers, index, 0), 0);
        constructors.push(partners.iter().find_map(nearest).unwrap_or_else(unnamed));
    }
    Known::new(constructors, Encoding::Scott)
}

/// Where the runs start. They place the most constructors with fields, then the most of all, and then stand closest.
fn runs(arms: &[Arm], handlers: usize) -> Vec<usize> {
    // For the arms from each position on: the best of those three, and whether a run starts there.
    let mut best = vec![((0, 0, 0), false); arms.len() + 1];
    for start in (0..arms.len()).rev() {
        best[start] = (best[start + 1].0, false);
        let Some(run) = arms.get(start..start + handlers) else { continue };
        let mut indices: Vec<usize> = run.iter().map(|arm| arm.index).collect();
        indices.sort_unstable();
        if indices.into_iter().eq(0..handlers) {
            let (with_fields, all, closeness) = best[start + handlers].0;
            let own = run.iter().filter(|arm| arm.constructor.fields > 0).count();
            let spread = (run[handlers - 1].position - run[0].position) as isize;
            best[start] = best[start].max(((with_fields + own, all + 1, closeness - spread), true));
        }
    }
    let (mut starts, mut at) = (Vec::new(), 0);
    while at < arms.len() {
        if best[at].1 {
            starts.push(at);
        }
        at += if best[at].1 { handlers } else { 1 };
    }
    starts
}

/// Each constructor that is its own fold, with the nearest partner for each other handler.
pub(super) fn fold_families(forms: &[&Form]) -> Vec<Known> {
    let folded: Vec<(usize, Constructor)> =
        forms.iter().filter_map(|form| Some((form.position, as_fold(form)?))).collect();
    let (mut arms, mut found) = (arms(forms), Vec::<Known>::new());
    let mut anchors = Vec::new();
    for (position, constructor) in &folded {
        let Some((handlers, index)) = constructor.form.start() else { continue };
        let arm = Arm { index, position: *position, constructor };
        arms.entry(handlers).or_default().push(arm);
        anchors.push((arm, handlers));
    }
    for (anchor, handlers) in anchors {
        let known = completed(anchor, handlers, [&arms[&handlers], &[]]);
        if known.family.is_well_formed() && found.iter().all(|other| other.family != known.family) {
            found.push(known);
        }
    }
    found
}

/// A constructor that hands each field to its handler once, some of them folded. A successor is left to Church numerals.
fn as_fold(form: &Form) -> Option<Constructor> {
    let (lambdas, body) = form.normal.under_lambdas();
    let (&Normal::Bound(called), fields) = body.head() else { return None };
    if !(fields..lambdas).contains(&called) || (lambdas, fields) == (3, 1) {
        return None;
    }
    let mut cell = Normal::Bound(called - fields);
    for part in body.arguments() {
        let (&Normal::Bound(field), given) = part.head() else { return None };
        let is_plain = given == 0 || part.arguments().into_iter().eq((fields..lambdas).map(Normal::Bound));
        if field >= fields || !is_plain || cell.leaves().contains(&&Normal::Hole(field)) {
            return None;
        }
        cell = cell.applied_to((0..given).map(Normal::Bound).fold(Normal::Hole(field), Normal::applied_to));
    }
    let form =
        Constructor { form: Normal::lambdas(lambdas - fields, cell), fields, name: Some(form.definition().clone()) };
    (!form.folded_fields().is_empty()).then_some(form)
}

/// As in `λh t c n. c h (t c n)`: some argument of the handler is a field, applied to all the handlers.
pub(super) fn folds(forms: &[&Form]) -> Vec<Fold> {
    let mut folds = Vec::new();
    for form in forms {
        let (lambdas, body) = form.normal.under_lambdas();
        let (&Normal::Bound(called), arguments) = body.head() else { continue };
        for part in body.arguments() {
            let (&Normal::Bound(field), handlers) = part.head() else { continue };
            let Some(fields) = lambdas.checked_sub(handlers).filter(|&fields| field < fields && fields <= called)
            else {
                continue;
            };
            let fold = Fold { name: form.definition().fingerprint(), handlers, index: called - fields, arguments };
            let is_successor = (handlers, fold.index, arguments) == (2, 0, 1);
            if part.arguments().into_iter().eq((fields..lambdas).map(Normal::Bound))
                && !is_successor
                && !folds.contains(&fold)
            {
                folds.push(fold);
            }
        }
    }
    folds
}
