//! Arithmetic on sizes, for the loops in which no parameter plainly shrinks.
//!
//! In `gcd m n = if iszero n then m else gcd n (mod m n)`, the paths of `gcd` and `mod` become rules about numbers.
//! From them `linear` finds that `mod` is called only with n ≥ 1, that it then ends, and that its result is below n.

mod assembly;
mod call_facts;
mod facts;
mod further;
mod inlining;
mod layout;
mod measured;
mod projection;
mod record;
mod recurrent;

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use super::{Context, Fit};
use crate::budget::Budget;
use crate::linear::{Detail, Form, Relation, Solver, System};
use crate::size_change::{Edge, decide};
use crate::symbolic::graph::{CallGraph, Standing};
use crate::term::Site;
use assembly::Assembly;
pub(crate) use call_facts::{Aid, Bound, CallFacts, HelperFacts, LoopSizes, Weight};
pub(crate) use facts::{Comparison, PartFacts, ResultFact, result_facts};
use layout::{View, readable};
use measured::call_graph;
use record::{Outline, Recorded};
pub(in crate::symbolic) use record::{Recording, RecordingMark};
pub(crate) use recurrent::{Invariant, endless_loop, proposed_arguments};

/// A loop further down than this many helpers is not looked at again for each of its users.
const LONGEST_ENTRY: usize = 4;
/// Finding the call to blame gets this share of the steps of a search for measures.
const SHARE_FOR_BLAME: u64 = 8;

/// What is worked out about a fit once something asks for it. An inner `None` says that it could not be.
#[derive(Clone, Debug, Default)]
pub(super) struct Arithmetic {
    recorded: OnceLock<Option<Arc<Recorded>>>,
    /// By view, and then by detail.
    summaries: [[OnceLock<Option<Arc<Relation>>>; 2]; 3],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    Usual,
    /// The usual effort has failed. A loop on which it does gets the [`further`] methods.
    Utmost,
}

/// Removes the fit's doubt, if measures show that each loop ends on the arguments that can reach it.
pub(crate) fn settle_doubt(fit: &mut Fit, effort: Effort, context: Context) {
    // A fit through links is kept with a doubt only where the loop may get any arguments, and has had its own try.
    if fit.doubt.as_ref().is_none_or(|(entry, _)| entry.len() > LONGEST_ENTRY) || !fit.links().is_empty() {
        return;
    }
    match measure_loops(fit, effort, context) {
        Some(Measuring::AllDescend { graphs, rests_on_its_entry }) => {
            (fit.doubt, fit.unproved, fit.doubt_passed_on) = (None, None, 0);
            (fit.rests_on_arithmetic, fit.rests_on_its_entry) = (true, rests_on_its_entry);
            fit.doubtful_helpers.clear();
            fit.graphs.clear();
            fit.show(graphs);
        }
        Some(Measuring::Unproved(entry, graph)) => fit.unproved = Some((entry, Arc::new(graph))),
        None => {}
    }
}

enum Measuring {
    AllDescend {
        graphs: Vec<Arc<CallGraph>>,
        rests_on_its_entry: bool,
    },
    /// The calls that lead to a loop without a proof, and that loop.
    Unproved(Vec<Site>, CallGraph),
}

/// The search for measures in one view.
struct Attempt<'a> {
    view: View,
    solver: Solver<'a>,
    budget: Budget<'a>,
}

fn measure_loops(fit: &Fit, effort: Effort, context: Context) -> Option<Measuring> {
    let recorded = fit.recorded(context)?;
    // That helper has had its own try.
    if recorded.gives_anything_to_an_open_helper() {
        return None;
    }
    let mut assembly = Assembly::of(fit, context)?;
    assembly.views().iter().for_each(|&view| assembly.slice(view));
    // The first procedure of each part, with the part's own call graph.
    let mut parts = vec![(0, &fit.graphs[0])];
    parts.extend(assembly.open.iter().map(|(helper, first)| (*first, &helper.graphs[0])));
    parts.sort_by_key(|&(first, _)| first);
    let plain_graph = |procedure: usize| parts[parts.partition_point(|&(first, _)| first <= procedure) - 1].1;
    let systems: Vec<System> = assembly.views().iter().map(|&view| assembly.system(view)).collect::<Option<_>>()?;
    let mut attempts = Vec::new();
    for (&view, system) in assembly.views().iter().zip(&systems) {
        let budget =
            Budget::cancellable(context.for_group_of(fit.subject.definition()).arithmetic_steps, context.cancelled);
        attempts.push(Attempt { view, solver: assembly.solver(system, view, Detail::Coarse, context), budget });
    }
    let (loops, mut graphs, mut unproved) = (systems[0].loops(0), Vec::new(), None);
    // A partner that is unfolded in place has only the paths that its callers take. Its others may lead to a loop.
    let mut rests_on_its_entry = !fit.doubtful_helpers.is_empty() || !systems[0].is_all_reached_from(0);
    let is_own = |members: &[usize]| members[0] < recorded.points.len();
    // The helpers' loops come last, and are the likeliest to fail.
    let in_doubt: Vec<&Vec<usize>> = loops.iter().rev().filter(|members| !plain_graph(members[0]).descends()).collect();
    if effort == Effort::Utmost && in_doubt.len() == 1 {
        attempts.clear();
    }
    for members in in_doubt {
        // A helper's loop must not hide one of the fit's own, so those are still tried.
        if unproved.is_some_and(|unproved| is_own(unproved) || !is_own(members)) {
            continue;
        }
        let graph = attempts.iter_mut().find_map(|Attempt { view, solver, budget }| {
            let measured = solver.descent(0, members, budget).ok()??;
            rests_on_its_entry |= measured.rests_on_the_entry;
            Some(call_graph(&assembly, *view, members, measured, None))
        });
        match (graph, effort) {
            (Some(graph), _) => graphs.insert(0, Arc::new(graph)),
            (None, Effort::Usual) => unproved = Some(&members[..]),
            (None, Effort::Utmost) => {
                graphs.splice(0..0, further::descent(fit, members, context)?.into_iter().map(Arc::new));
                rests_on_its_entry = true;
            }
        }
    }
    if let Some(members) = unproved {
        let entry = systems[0].way_into(0, members).into_iter().map(|label| assembly.sites[label]).collect();
        return Some(Measuring::Unproved(entry, unproved_graph(&assembly, &mut attempts, members, context)?));
    }
    graphs.extend(parts.iter().map(|&(_, graph)| graph.clone()).filter(|graph| graph.descends()));
    graphs.extend(assembly.proved.iter().flat_map(|helper| helper.graphs.iter().cloned()));
    Some(Measuring::AllDescend { graphs, rests_on_its_entry })
}

/// The loop over its plain sizes, in the view in which the fewest calls shrink nothing. A tie goes to the view
/// that sees more of the arguments.
fn unproved_graph(
    assembly: &Assembly,
    attempts: &mut [Attempt],
    members: &[usize],
    context: Context,
) -> Option<CallGraph> {
    let mut graphs = Vec::new();
    for Attempt { view, solver, .. } in attempts {
        let sizes = |outline: &Outline| readable(&outline.layouts[*view as usize].parameters, 0);
        let measures: Vec<Vec<Form>> = assembly
            .outlines
            .iter()
            .map(|outline| sizes(outline).into_iter().map(|(_, form)| form).collect())
            .collect();
        let mut budget = Budget::cancellable(context.arithmetic_steps / SHARE_FOR_BLAME, context.cancelled);
        if members.iter().all(|&member| !measures[member].is_empty())
            && let Ok(measured) = solver.measured(members, measures, &mut budget)
        {
            let mut graph = call_graph(assembly, *view, members, measured, None);
            graph.standing = Standing::Decided(decide(&graph.edges, &mut budget));
            graphs.push(graph);
        }
    }
    graphs.retain(|graph| graph.bad_loop().is_some());
    let idle_calls = |graph: &CallGraph| {
        let is_idle = |(edge, _): &(&Edge, &Site)| edge.graph.arcs().all(|(_, _, strict)| !strict);
        graph.edges.iter().zip(&graph.made_at).filter(is_idle).map(|(_, &site)| site).collect::<BTreeSet<_>>().len()
    };
    let nodes = |graph: &CallGraph| graph.edges.iter().map(|edge| edge.graph.sources()).max();
    graphs.into_iter().min_by_key(|graph| (idle_calls(graph), Reverse(nodes(graph))))
}
