//! One run of the abstract interpreter, and what follows from it.

use std::rc::Rc;
use std::sync::Arc;

use super::Arrival;
use crate::budget::{Budget, Exhausted};
use crate::flow::{AbstractForm, CallGraph, Flow, StateId};
use crate::size_change::{Decision, cyclic_components, decide, descends};
use crate::term::{BinderSite, Copying, Definition, Laziness, Node, Program, Role};

/// Hovers need no more, and a cache holds many outcomes.
const MOST_ARRIVALS: usize = 2000;

pub(super) struct Attempt {
    pub flow: Rc<Flow>,
    pub calls: CallGraph,
    pub decision: Result<Decision, Exhausted>,
}

/// The flow of `definition Any … Any`.
pub(super) fn flow_of(
    definition: &Definition,
    any_arguments: usize,
    laziness: Laziness,
    depth: u8,
    budget: &mut Budget,
) -> Result<Flow, Exhausted> {
    let mut program = Program::new(Copying::PerUse, laziness);
    let function = program.link(definition, budget)?;
    let root = program.applied_to_any(function, any_arguments);
    Flow::analyse(program, &[root], depth, budget)
}

/// Whether the question can neither give a value nor get stuck, and so runs for ever.
pub(super) fn has_no_value(flow: &Flow) -> bool {
    flow.results(StateId::QUESTION).next().is_none() && flow.effects.stuck.is_empty()
}

/// Whether the question has reached its normal form once it has a value.
pub(super) fn gives_normal_forms(flow: &Flow) -> bool {
    // An argument of `Any` stays in the normal form. Evaluated early, it may be an applied opaque constant.
    let may_keep_terms = match flow.program.laziness() {
        Laziness::Always => flow.effects.handed_at.is_some(),
        Laziness::Never | Laziness::WhereItMayLoop => flow.effects.applies_any,
    };
    !may_keep_terms && flow.results(StateId::QUESTION).all(AbstractForm::has_no_parts)
}

/// How many more arguments the value of the question may take before it does anything.
pub(super) fn awaited_arguments(flow: &Flow) -> usize {
    let mut most = 0;
    for form in flow.results(StateId::QUESTION) {
        if let AbstractForm::Closure(node) = form {
            most = most.max(flow.program.awaited_arguments(node));
        }
    }
    most
}

impl Attempt {
    pub fn new(flow: Rc<Flow>, budget: &mut Budget) -> Attempt {
        match flow.call_graph(budget) {
            Ok(calls) => Attempt { decision: decide(&calls.edges_comparing_numbers(), budget), flow, calls },
            Err(exhausted) => Attempt { flow, calls: CallGraph::default(), decision: Err(exhausted) },
        }
    }

    pub fn has_several_loops(&self) -> bool {
        let edges = &self.calls.edges;
        cyclic_components(0..edges.len(), |edge| (edges[edge].from, edges[edge].to)).len() > 1
    }

    pub fn descends(&self) -> bool {
        descends(&self.decision)
    }
}

/// What may be bound to each variable, sorted by variable.
pub(super) fn arrivals_in(flow: &Flow) -> Arc<[(BinderSite, Arrival)]> {
    let program = &flow.program;
    let arrival = |(variable, form)| {
        let Role::Written(binder) = program.role(variable) else { return None };
        let arrival = match form {
            AbstractForm::Closure(node) if matches!(program.node(node), Node::Delay(_)) => {
                Arrival::Delayed(program.site(node))
            }
            AbstractForm::Closure(node) if program.is_synthetic(node) => Arrival::BuiltInFunction,
            AbstractForm::Closure(node) => Arrival::Lambda(program.site(node)),
            AbstractForm::Number { any: true, .. } => Arrival::Any,
            AbstractForm::Number { .. } => Arrival::Number,
            AbstractForm::Boolean(_) => Arrival::Boolean,
            AbstractForm::Primitive(primitive) => Arrival::Primitive(primitive),
            AbstractForm::Top | AbstractForm::Opaque => Arrival::Opaque,
        };
        Some((binder, arrival))
    };
    let mut arrivals: Vec<_> = flow.bindings().filter_map(arrival).take(MOST_ARRIVALS).collect();
    arrivals.sort_unstable();
    arrivals.dedup();
    arrivals.into()
}
