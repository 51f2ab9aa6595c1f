//! The symbolic engine's call graphs and loops, as evidence.

use std::sync::Arc;

use super::cycle::shortened;
use super::{Call, Cycle, Loop, LoopPoint, Place, PointKind, SizeArc, measure};
use crate::budget::Budget;
use crate::size_change::{Edge, Graph, cyclic_components, find_bad_loop};
use crate::symbolic::{CallGraph, EndlessLoop, Fit, Header};
use crate::term::{Role, Site};

const DISPLAY_STEPS: u64 = 30_000;

fn point_of(function: &Header) -> LoopPoint {
    let place = |parameter: &Option<_>| Place(vec![parameter.map_or(Role::Argument, Role::Written)]);
    LoopPoint {
        kind: PointKind::Expression,
        site: function.body,
        places: function.parameters.iter().map(place).collect(),
        measures: function.measures.clone(),
    }
}

fn arcs_of(graph: &Graph) -> Vec<SizeArc> {
    graph.arcs().map(|(from, to, strict)| SizeArc { from, to, strict, on_thread: false }).collect()
}

/// One loop for each strongly connected part of each of the fit's call graphs.
pub(in crate::prove) fn loops_of(fit: &Fit) -> Arc<[Arc<Loop>]> {
    let mut loops = Vec::new();
    for calls in &fit.graphs {
        let ends = |edge: usize| (calls.edges[edge].from, calls.edges[edge].to);
        for component in cyclic_components(0..calls.edges.len(), ends) {
            loops.push(Arc::new(loop_of(calls, &component)));
        }
    }
    loops.into()
}

fn loop_of(calls: &CallGraph, component: &[usize]) -> Loop {
    let mut functions: Vec<usize> = component.iter().map(|&edge| calls.edges[edge].from).collect();
    functions.sort_unstable();
    functions.dedup();
    let point = |function: usize| functions.partition_point(|&other| other < function);
    // One call has a graph for each path. Those that say more than another would only repeat it.
    let is_implied = |edge: usize| {
        let Edge { from, to, ref graph } = calls.edges[edge];
        component.iter().any(|&other| {
            let weaker = &calls.edges[other];
            let is_same_call = (weaker.from, weaker.to, calls.made_at[other]) == (from, to, calls.made_at[edge]);
            is_same_call && weaker.graph.is_weaker_than(graph) && (weaker.graph != *graph || other < edge)
        })
    };
    let shown: Vec<usize> = component.iter().copied().filter(|&edge| !is_implied(edge)).collect();
    let edges: Vec<Edge> = shown.iter().map(|&edge| calls.edges[edge].clone()).collect();
    let call = |(&index, edge): (&usize, &Edge)| Call {
        from: point(edge.from),
        to: point(edge.to),
        site: calls.made_at[index],
        arcs: arcs_of(&edge.graph),
    };
    let descends_as_drawn = || matches!(find_bad_loop(&edges, &mut Budget::new(DISPLAY_STEPS)), Ok(None));
    let mut found = Loop {
        points: functions.iter().map(|&function| point_of(&calls.functions[function])).collect(),
        calls: shown.iter().zip(&edges).map(call).collect(),
        descends: calls.descends() || descends_as_drawn(),
        has_phases: calls.functions[functions[0]].measures.is_some() && !descends_as_drawn(),
        measure: Vec::new(),
    };
    if found.descends {
        measure::mark_threads(&mut found);
        found.measure = measure::lexicographic(&found);
    }
    found
}

/// The way round in which nothing is known to shrink; `None` if the steps ran out before one was found.
pub(in crate::prove) fn doubtful_cycle(fit: &Fit) -> Option<Cycle> {
    let (entry, calls) = fit.doubt.as_ref()?;
    let Ok(Some(bad)) = &calls.bad_loop else { return None };
    Some(Cycle {
        entry: shortened(entry.iter().copied()),
        point: point_of(&calls.functions[calls.edges[*bad.path.first()?].from]),
        calls: shortened(bad.path.iter().map(|&edge| calls.made_at[edge])),
        arcs: arcs_of(&bad.graph),
    })
}

pub(in crate::prove) fn endless_cycle(found: &EndlessLoop) -> Cycle {
    let unchanged = (0..found.is_unchanged.len()).filter(|&place| found.is_unchanged[place]);
    let entry: Vec<Site> = found.entry.iter().copied().filter(|site| !found.calls.contains(site)).collect();
    Cycle {
        entry: shortened(entry),
        point: point_of(&found.function),
        calls: shortened(found.calls.iter().copied()),
        arcs: unchanged.map(|place| SizeArc { from: place, to: place, strict: false, on_thread: false }).collect(),
    }
}
