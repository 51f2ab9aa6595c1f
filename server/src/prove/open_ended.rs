//! Loops that are meant to go on until a function that they are given says stop.
//!
//! `until p f x = if p x then x else until p f (f x)` loops where `p` never holds. That is its caller's fault.

use std::sync::Arc;

use super::budgets;
use super::evidence::doubtful_cycle;
use super::methods::witness;
use super::question::Posed;
use crate::shapes::{InferredInputs, InferredSet};
use crate::symbolic::Fit;
use crate::term::{Machine, Tree, TreeNode, TreeNodeId};

const MOST_INSTANCES: usize = 40;

/// For a question about inferred inputs that is proved to loop on some of them.
pub(super) fn is_open_ended(question: &Posed, fit: &Fit, witness: &Tree) -> bool {
    let Some(inputs) = &question.inferred else { return false };
    if inputs.has_streams() {
        return waits_for_a_stream(question, fit, witness, inputs);
    }
    if !inputs.sets.iter().any(|set| matches!(set, InferredSet::Fun(..))) || !moves_on(fit, inputs) {
        return false;
    }
    if functions_decide(inputs) {
        return has_a_way_out(question, MOST_INSTANCES, |_, _| true);
    }
    // A base case stops the loop on the least data, whatever the functions are. `find p n = p n n (find p (succ n))` has
    // none: on 0 it loops with one `p`, and ends with another.
    has_a_way_out(question, MOST_INSTANCES, |instance, first| {
        has_the_data_of(witness, first, inputs) && has_the_data_of(instance, first, inputs)
    })
}

/// `below n s` goes on until the stream has an element that is large enough. With another stream, the witness would end.
fn waits_for_a_stream(question: &Posed, fit: &Fit, witness: &Tree, inputs: &InferredInputs) -> bool {
    let Some(cycle) = doubtful_cycle(fit) else { return false };
    let is_a_stream = |place: usize| inputs.sets.get(place).is_some_and(|set| inputs.cell_of_stream(set).is_some());
    let is_kept = |place: usize| cycle.arcs.iter().any(|arc| (arc.from, arc.to) == (place, place));
    (0..cycle.point.places.len()).any(|place| is_a_stream(place) && !is_kept(place))
        && has_a_way_out(question, MOST_INSTANCES, |instance, _| has_the_data_of(instance, witness, inputs))
}

/// For a user of an open-ended loop. A loop of its own must be open-ended too, and have a way out.
pub(super) fn only_functions_could_end_it(question: &Posed, fit: &Fit) -> bool {
    let Some(inputs) = &question.inferred else { return false };
    let has_a_function = inputs.sets.iter().any(|set| matches!(set, InferredSet::Fun(..)));
    has_a_function && functions_decide(inputs) && moves_on(fit, inputs) && (fit.graphs[0].descends() || fit.has_way_out)
}

/// Whether the inputs hold nothing else that should have ended the loop.
fn functions_decide(inputs: &InferredInputs) -> bool {
    let (mut has_test, mut has_counter) = (false, false);
    for set in &inputs.sets {
        match *set {
            InferredSet::Any => {}
            InferredSet::Fun(..) => has_test |= *set.result() == InferredSet::Bool,
            // A function of a list is expected to reach its end.
            InferredSet::Data(index) if inputs.data[index].constructors.iter().any(|(_, fields)| fields.len() > 1) => {
                return false;
            }
            InferredSet::Nat | InferredSet::Bool | InferredSet::Church | InferredSet::Data(_) => has_counter = true,
        }
    }
    has_test || !has_counter
}

/// Whether an instance differs from the `first` in its functions and streams alone.
fn has_the_data_of(instance: &Tree, first: &Tree, inputs: &InferredInputs) -> bool {
    let (mut left, mut right) = (instance.root(), first.root());
    for set in inputs.sets.iter().rev() {
        let (&TreeNode::Apply(rest, argument), &TreeNode::Apply(first_rest, least)) = (&instance[left], &first[right])
        else {
            return false;
        };
        let is_finite = !matches!(set, InferredSet::Fun(..)) && inputs.cell_of_stream(set).is_none();
        if is_finite && !are_alike((instance, argument), (first, least)) {
            return false;
        }
        (left, right) = (rest, first_rest);
    }
    true
}

/// For members of one set, which differ in more than a variable, if at all.
fn are_alike((left, at): (&Tree, TreeNodeId), (right, other): (&Tree, TreeNodeId)) -> bool {
    let alike = |at, other| are_alike((left, at), (right, other));
    match (&left[at], &right[other]) {
        (&TreeNode::Apply(f, x), &TreeNode::Apply(g, y)) => alike(f, g) && alike(x, y),
        (&TreeNode::Lambda(_, body), &TreeNode::Lambda(_, other)) => alike(body, other),
        (TreeNode::Variable(_), TreeNode::Variable(_)) => true,
        (TreeNode::Global(one), TreeNode::Global(other)) => one.fingerprint() == other.fingerprint(),
        (TreeNode::Number(one), TreeNode::Number(other)) => one == other,
        (TreeNode::Boolean(one), TreeNode::Boolean(other)) => one == other,
        _ => false,
    }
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

/// Whether one of so many `smallest` instances ends. `counts` is shown it, and the first instance.
pub(super) fn has_a_way_out(question: &Posed, smallest: usize, counts: impl Fn(&Tree, &Tree) -> bool) -> bool {
    let mut budget = question.budget(budgets::WITNESS_SEARCH);
    let Ok(mut instances) = question.instances(&mut budget) else { return false };
    let mut machine = Machine::new(question.options.order);
    let mut first = None;
    for _ in 0..smallest {
        let Ok(Some(instance)) = instances.next(&mut budget) else { break };
        if !counts(&instance, first.get_or_insert_with(|| instance.clone())) {
            continue;
        }
        let steps = witness::instance_steps(&instance, question.subject);
        if budget.lend(steps, |budget| witness::run(&mut machine, &instance.to_check(), budget)).is_ok() {
            return true;
        }
    }
    false
}
