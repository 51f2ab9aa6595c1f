//! The loops of the symbolic engine's call graphs.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::DISPLAY_STEPS;
use crate::budget::Budget;
use crate::prove::{Call, Loop, point_of};
use crate::size_change::{Edge, cyclic_components, decide, descends};
use crate::symbolic::{CallGraph, Fit};
use crate::term::Site;

/// One loop for each strongly connected part of each of the fit's call graphs.
pub(in crate::prove) fn loops_of(fit: &Fit) -> Arc<[Arc<Loop>]> {
    loops_in(fit.graphs.iter())
}

/// For a doubt. The loop that is blamed is shown with all that arithmetic knows of it.
pub(in crate::prove) fn doubtful_loops(fit: &Fit) -> Arc<[Arc<Loop>]> {
    let Some((_, unproved)) = &fit.unproved else { return loops_of(fit) };
    loops_in(std::iter::once(unproved).chain(fit.graphs.iter().filter(|graph| graph.descends())))
}

fn loops_in<'a>(graphs: impl Iterator<Item = &'a Arc<CallGraph>>) -> Arc<[Arc<Loop>]> {
    let mut loops = Vec::new();
    for calls in graphs {
        let ends = |edge: usize| (calls.edges[edge].from, calls.edges[edge].to);
        for component in cyclic_components(0..calls.edges.len(), ends) {
            // That the fold of a finite list ends goes without saying.
            if component.iter().any(|&edge| calls.functions[ends(edge).0].body != Site::NOWHERE) {
                loops.push(Arc::new(loop_of(calls, &component)));
            }
        }
    }
    loops.into()
}

fn loop_of(calls: &CallGraph, component: &[usize]) -> Loop {
    let mut functions: Vec<usize> = component.iter().map(|&edge| calls.edges[edge].from).collect();
    functions.sort_unstable();
    functions.dedup();
    let point = |function: usize| functions.partition_point(|&other| other < function);
    let mut by_call: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for &edge in component {
        by_call.entry((calls.edges[edge].from, calls.edges[edge].to, calls.made_at[edge])).or_default().push(edge);
    }
    // One call has a graph for each path. Those that say more than another would only repeat it.
    let is_implied = |edge: usize| {
        let Edge { from, to, ref graph } = calls.edges[edge];
        by_call[&(from, to, calls.made_at[edge])].iter().any(|&other| {
            let weaker = &calls.edges[other];
            weaker.graph.is_weaker_than(graph) && (weaker.graph != *graph || other < edge)
        })
    };
    let call = |&index: &usize| {
        let Edge { from, to, ref graph } = calls.edges[index];
        Call { from: point(from), to: point(to), site: calls.made_at[index], graph: graph.clone() }
    };
    let mut found = Loop {
        points: functions.iter().map(|&function| point_of(&calls.functions[function])).collect(),
        calls: component.iter().filter(|&&edge| !is_implied(edge)).map(call).collect(),
        descends: calls.descends(),
        sizes: calls.sizes.clone(),
    };
    found.descends = found.descends || descends(&decide(&found.edges(), &mut Budget::new(DISPLAY_STEPS)));
    found
}
