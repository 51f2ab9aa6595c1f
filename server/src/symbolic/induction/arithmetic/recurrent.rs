//! Recurrent sets that are given by the sizes of the arguments.

use super::assembly::Assembly;
use crate::budget::Budget;
use crate::linear::Detail;
use crate::symbolic::EndlessLoop;
use crate::symbolic::induction::{Context, Fit};

/// A loop that is never left, if the closed expression that `fit` is of leads only to calls that wait for one more.
pub(crate) fn endless_loop(fit: &Fit, context: Context, budget: &mut Budget) -> Option<EndlessLoop> {
    let assembly = Assembly::of(fit, context)?;
    for &view in assembly.views() {
        let system = assembly.system(view)?;
        let Ok(Some(set)) = assembly.solver(&system, view, Detail::Fine, context).recurrent_set(0, budget) else {
            continue;
        };
        let function = assembly.outlines[set.procedure].header.clone()?;
        let [entry, calls] =
            [set.entry, set.calls].map(|labels| labels.iter().map(|&label| assembly.sites[label]).collect());
        return Some(EndlessLoop { is_unchanged: vec![false; function.parameters.len()], function, entry, calls });
    }
    None
}
