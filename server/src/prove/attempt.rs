//! One run of the abstract interpreter, and what follows from it.

use std::sync::Arc;

use super::Arrival;
use crate::budget::{Budget, Exhausted};
use crate::flow::{CallGraph, Flow, Form};
use crate::size_change::{BadLoop, find_bad_loop};
use crate::term::{BinderSite, Copying, Definition, Laziness, Node, Program, Role};

/// Hovers need no more, and a cache holds many outcomes.
const MOST_ARRIVALS: usize = 2000;

pub(super) struct Attempt {
    pub flow: Flow,
    pub calls: CallGraph,
    /// `Ok(None)` if the size-change condition holds.
    pub bad_loop: Result<Option<BadLoop>, Exhausted>,
}

/// The flow of `definition Any … Any`, which is state 0.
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

/// Whether state 0 can neither give a value nor get stuck, and so runs for ever.
pub(super) fn has_no_value(flow: &Flow) -> bool {
    flow.results(0).next().is_none() && flow.effects.stuck.is_empty()
}

impl Attempt {
    pub fn new(flow: Flow, budget: &mut Budget) -> Attempt {
        match flow.call_graph(budget) {
            Ok(calls) => Attempt { bad_loop: find_bad_loop(&calls.edges_comparing_numbers(), budget), flow, calls },
            Err(exhausted) => Attempt { flow, calls: CallGraph::default(), bad_loop: Err(exhausted) },
        }
    }

    pub fn descends(&self) -> bool {
        matches!(self.bad_loop, Ok(None))
    }

    pub fn arrivals(&self) -> Arc<[(BinderSite, Arrival)]> {
        let program = &self.flow.program;
        let arrival = |(variable, form)| {
            let Role::Written(binder) = program.role(variable) else { return None };
            let arrival = match form {
                Form::Closure(node) if matches!(program.node(node), Node::Delay(_)) => {
                    Arrival::Delayed(program.site(node))
                }
                Form::Closure(node) if program.is_synthetic(node) => Arrival::BuiltInFunction,
                Form::Closure(node) => Arrival::Lambda(program.site(node)),
                Form::Number { any: true, .. } => Arrival::Any,
                Form::Number { .. } => Arrival::Number,
                Form::Boolean(_) => Arrival::Boolean,
                Form::Primitive(primitive) => Arrival::Primitive(primitive),
                Form::Top | Form::Opaque => Arrival::Opaque,
            };
            Some((binder, arrival))
        };
        let mut arrivals: Vec<_> = self.flow.bindings().filter_map(arrival).take(MOST_ARRIVALS).collect();
        arrivals.sort_unstable();
        arrivals.dedup();
        arrivals.into()
    }
}
