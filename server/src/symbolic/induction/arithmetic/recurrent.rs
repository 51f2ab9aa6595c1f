//! Recurrent sets that are given by the sizes of the arguments.

use super::assembly::Assembly;
use super::layout::{Slot, View};
use super::measured::measure;
use crate::budget::Budget;
use crate::linear::{self, Detail, Form};
use crate::symbolic::EndlessLoop;
use crate::symbolic::graph::Measure;
use crate::symbolic::induction::{Context, Fit};

/// What holds of every call of a recurrent set's function, and closes each of its ways out.
///
/// It is empty where the loop has no way out, or where the reason is not that short.
#[derive(Debug, Default)]
pub(crate) struct Invariant {
    /// None of them is ever negative.
    pub bounds: Vec<Measure>,
    pub modulus: i64,
    /// The sizes whose remainders matter, and each row of remainders that they can have.
    pub divided: Vec<Measure>,
    pub remainders: Vec<Vec<i64>>,
}

impl Invariant {
    fn of(found: linear::Invariant, slots: &[Slot]) -> Invariant {
        let divided: Vec<Form> = found.divided.into_iter().map(Form::variable).collect();
        if !found.bounds.iter().chain(&divided).flat_map(Form::terms).all(|&(slot, _)| slots[slot].is_readable()) {
            return Invariant::default();
        }
        let [bounds, divided] =
            [found.bounds, divided].map(|forms| forms.iter().map(|form| measure(form, slots)).collect());
        Invariant { bounds, modulus: found.modulus, divided, remainders: found.remainders }
    }
}

/// A loop that is never left, if the closed expression that `fit` is of leads only to calls that wait for one more.
pub(crate) fn endless_loop(fit: &Fit, context: Context, budget: &mut Budget) -> Option<(EndlessLoop, Invariant)> {
    let assembly = Assembly::of(fit, context)?;
    for &view in assembly.views() {
        let system = assembly.system(view)?;
        let Ok(Some(set)) = assembly.solver(&system, view, Detail::Fine, context).recurrent_set(0, budget) else {
            continue;
        };
        let outline = &assembly.outlines[set.procedure];
        let function = outline.header.clone()?;
        let invariant = Invariant::of(set.invariant, &outline.layouts[view as usize].parameters);
        let [entry, calls] =
            [set.entry, set.calls].map(|labels| labels.iter().map(|&label| assembly.sites[label]).collect());
        let is_unchanged = vec![false; function.parameters.len()];
        return Some((EndlessLoop { is_unchanged, function, entry, calls }, invariant));
    }
    None
}

/// Sizes of arguments on which the rules of `fit` suggest a loop. They prove nothing.
pub(crate) fn proposed_arguments(fit: &Fit, context: Context, budget: &mut Budget) -> Vec<Vec<u64>> {
    let Some(assembly) = Assembly::of(fit, context) else { return Vec::new() };
    let Some(system) = assembly.system(View::Spine) else { return Vec::new() };
    assembly.solver(&system, View::Spine, Detail::Coarse, context).proposed_arguments(0, budget)
}
