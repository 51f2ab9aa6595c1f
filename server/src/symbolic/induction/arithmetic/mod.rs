//! Arithmetic on sizes, for the loops in which no parameter plainly shrinks.
//!
//! In `gcd m n = if iszero n then m else gcd n (mod m n)`, the paths of `gcd` and `mod` become rules about numbers.
//! From them `linear` finds that `mod` is called only with n ≥ 1, that it then ends, and that its result is below n.

mod assembly;
mod facts;
mod inlining;
mod layout;
mod record;

use std::sync::{Arc, OnceLock};

use super::{Context, Fit};
use crate::budget::Budget;
use crate::linear::{Descent, Detail, Form, Relation, System};
use crate::size_change::Edge;
use crate::symbolic::EndlessLoop;
use crate::symbolic::graph::{CallGraph, Header, Measure};
use assembly::Assembly;
pub(crate) use facts::{Comparison, ResultFact, result_facts};
use layout::{Slot, View};
use record::Program;
pub(in crate::symbolic) use record::{Recording, RecordingMark};

/// A loop further down than this many helpers is not looked at again for each of its users.
const LONGEST_ENTRY: usize = 4;

/// What is worked out about a fit once something asks for it. An inner `None` says that it could not be.
#[derive(Debug, Default)]
pub(super) struct Arithmetic {
    program: OnceLock<Option<Arc<Program>>>,
    /// By view, and then by detail.
    summaries: [[OnceLock<Option<Arc<Relation>>>; 2]; 2],
}

/// Removes the fit's doubt, if measures show that each loop ends on the arguments that can reach it.
pub(crate) fn settle_doubt(fit: &mut Fit, context: Context) {
    if fit.doubt.as_ref().is_some_and(|(entry, _)| entry.len() <= LONGEST_ENTRY)
        && let Some(graphs) = descending_graphs(fit, context)
    {
        fit.doubt = None;
        fit.graphs.clear();
        fit.show(graphs);
    }
}

fn descending_graphs(fit: &Fit, context: Context) -> Option<Vec<Arc<CallGraph>>> {
    // That helper has had its own try.
    if fit.program(context)?.gives_anything_to_an_open_helper() {
        return None;
    }
    let assembly = Assembly::of(fit, context)?;
    // The first procedure of each part, with the part's own call graph.
    let mut parts = vec![(0, &fit.graphs[0])];
    parts.extend(assembly.open.iter().map(|(helper, first)| (*first, &helper.graphs[0])));
    parts.sort_by_key(|&(first, _)| first);
    let plain_graph = |procedure: usize| parts[parts.partition_point(|&(first, _)| first <= procedure) - 1].1;
    let systems: Vec<System> = assembly.views().iter().map(|&view| assembly.system(view)).collect::<Option<_>>()?;
    let mut attempts = Vec::new();
    for (&view, system) in assembly.views().iter().zip(&systems) {
        let budget = Budget::cancellable(context.arithmetic_steps, context.cancelled);
        attempts.push((view, assembly.solver(system, view, Detail::Coarse, context), budget));
    }
    let mut graphs = Vec::new();
    // The helpers' loops come last, and are the likeliest to fail.
    for members in systems[0].loops(0).iter().rev().filter(|members| !plain_graph(members[0]).descends()) {
        let graph = attempts.iter_mut().find_map(|(view, solver, budget)| {
            Some(call_graph(&assembly, *view, members, solver.descent(0, members, budget).ok()??))
        });
        graphs.insert(0, Arc::new(graph?));
    }
    graphs.extend(parts.iter().map(|&(_, graph)| graph.clone()).filter(|graph| graph.descends()));
    graphs.extend(assembly.proved.iter().flat_map(|helper| helper.graphs.iter().cloned()));
    Some(graphs)
}

fn call_graph(assembly: &Assembly, view: View, members: &[usize], descent: Descent) -> CallGraph {
    let mut graph = CallGraph { functions: Vec::new(), edges: Vec::new(), made_at: Vec::new(), bad_loop: Ok(None) };
    for &member in members {
        let outline = &assembly.outlines[member];
        let slots = &outline.layouts[view as usize].parameters;
        let measures = descent.measures[member].iter().map(|form| measure(form, slots)).collect();
        let header = outline.header.clone().expect("only functions are called");
        graph.functions.push(Header { measures: Some(measures), ..header });
    }
    let position = |procedure| members.iter().position(|&member| member == procedure).expect("it is on the loop");
    for (label, edge) in descent.calls {
        graph.edges.push(Edge { from: position(edge.from), to: position(edge.to), graph: edge.graph });
        graph.made_at.push(assembly.sites[label]);
    }
    graph
}

fn measure(form: &Form, slots: &[Slot]) -> Measure {
    let terms = form.terms().iter().map(|&(slot, factor)| (factor, slots[slot].size.clone()));
    Measure { constant: form.constant, terms: terms.collect() }
}

/// A loop that is never left, if the closed expression that `fit` is of leads only to calls that wait for one more.
pub(crate) fn endless_loop(fit: &Fit, context: Context, budget: &mut Budget) -> Option<EndlessLoop> {
    let assembly = Assembly::of(fit, context)?;
    for &view in assembly.views() {
        let system = assembly.system(view)?;
        let Ok(Some(trap)) = assembly.solver(&system, view, Detail::Fine, context).trap(0, budget) else { continue };
        let function = assembly.outlines[trap.procedure].header.clone()?;
        let [entry, calls] =
            [trap.entry, trap.calls].map(|labels| labels.iter().map(|&label| assembly.sites[label]).collect());
        return Some(EndlessLoop { is_unchanged: vec![false; function.parameters.len()], function, entry, calls });
    }
    None
}
