//! Loops that are meant to go on until a function that they are given says stop.
//!
//! `until p f x = if p x then x else until p f (f x)` loops where `p` never holds. That is its caller's fault.

use std::sync::Arc;

use super::budgets;
use super::evidence::doubtful_cycle;
use super::methods::witness;
use super::question::Posed;
use crate::symbolic::{Fit, InferredInputs, InferredSet};
use crate::term::Machine;

const MOST_INSTANCES: usize = 40;
const RUN_STEPS: u64 = 1500;

/// For a question about inferred inputs that is proved to loop on some of them.
pub(super) fn is_open_ended(question: &Posed, fit: &Fit) -> bool {
    let Some(inputs) = &question.inferred else { return false };
    functions_decide(inputs) && moves_on(fit, inputs) && has_a_way_out(question)
}

/// Whether the inputs hold nothing else that should have ended the loop.
fn functions_decide(inputs: &InferredInputs) -> bool {
    let (mut has_function, mut has_test, mut has_counter) = (false, false, false);
    for set in &inputs.sets {
        match *set {
            InferredSet::Any => {}
            // The seed of `unfold g seed` is for `g` to take apart.
            InferredSet::Data(_) if inputs.sets.iter().any(|function| makes_data_from(function, set)) => {}
            InferredSet::Fun(..) => {
                has_function = true;
                has_test |= *set.result() == InferredSet::Bool;
            }
            // A function of a list is expected to reach its end.
            InferredSet::Data(index) if inputs.data[index].constructors.iter().any(|(_, fields)| fields.len() > 1) => {
                return false;
            }
            InferredSet::Nat | InferredSet::Bool | InferredSet::Church | InferredSet::Data(_) => has_counter = true,
        }
    }
    has_function && (has_test || !has_counter)
}

fn makes_data_from(function: &InferredSet, argument: &InferredSet) -> bool {
    matches!(function, InferredSet::Fun(domain, range) if **domain == *argument && matches!(**range, InferredSet::Data(_)))
}

/// Whether a way round keeps nothing but the functions. A slip hands on some argument that it should have changed.
fn moves_on(fit: &Fit, inputs: &InferredInputs) -> bool {
    let (Some((_, graph)), Some(cycle)) = (&fit.doubt, doubtful_cycle(fit)) else { return false };
    let kept = cycle.arcs.iter().filter(|arc| arc.from == arc.to).count();
    let functions = inputs.sets.iter().filter(|set| matches!(set, InferredSet::Fun(..))).count();
    // A helper may be given further functions. A slip in it is reported there.
    let is_in_a_helper = !Arc::ptr_eq(graph, &fit.graphs[0]);
    kept < cycle.point.places.len() && (is_in_a_helper || kept <= functions)
}

fn has_a_way_out(question: &Posed) -> bool {
    let mut budget = question.budget(budgets::WITNESS_SEARCH);
    let Ok(mut instances) = question.instances(&mut budget) else { return false };
    let mut machine = Machine::new(question.options.order);
    for _ in 0..MOST_INSTANCES {
        let Ok(Some(instance)) = instances.next(&mut budget) else { break };
        if budget.lend(RUN_STEPS, |budget| witness::run(&mut machine, &instance.to_check(), budget)).is_ok() {
            return true;
        }
    }
    false
}
