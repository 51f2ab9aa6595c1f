//! The methods for a loop that no measure of plain sizes proves, the cheapest first.

use super::assembly::Assembly;
use super::call_facts::Aid;
use super::layout::{View, readable};
use super::measured::{call_graph, weighed_call_graph};
use crate::budget::{Budget, Exhausted};
use crate::clauses::{self, Program};
use crate::linear::{Detail, End};
use crate::size_change::Graph;
use crate::symbolic::graph::{CallGraph, Measure, Size, Unit};
use crate::symbolic::induction::{Context, Fit};
use crate::symbolic::sets::Sets;

/// The searches for measures have the steps of one usual search among them, and each gets this share of those.
const SHARE_FOR_MEASURES: u64 = 3;
/// The other work has steps of its own: these shares of the same amount.
const SHARE_FOR_WEIGHTS: u64 = 4;
const SHARE_FOR_CLAUSES: u64 = 4;

type Transformation = fn(&Program, &[usize], &mut Budget) -> Result<Option<Program>, Exhausted>;

/// The loops that the calls among `members` fall into, if all of them descend.
pub(super) fn descent(fit: &Fit, members: &[usize], context: Context) -> Option<Vec<CallGraph>> {
    // These take a term to be larger than its parts, and equal calls to give equal results.
    if fit.reading().sets.has_any(Sets::is_stream) || fit.has_inputs_in_a_function {
        return None;
    }
    let mut whole = Assembly::of(fit, context)?;
    whole.take_in_the_proved(context);
    let budget = |share: u64| Budget::cancellable(context.arithmetic_steps / share, context.cancelled);
    if let Ok(Some(levels)) = clauses::weigh(&whole.program, members, &mut budget(SHARE_FOR_WEIGHTS)) {
        return Some(vec![weighed_call_graph(&whole, members, &levels)]);
    }
    let mut for_measures = budget(1);
    let mut as_it_is = whole.with(whole.program.clone());
    for outline in &mut as_it_is.outlines[..fit.recorded(context)?.points.len()] {
        outline.layouts[View::Elements as usize].ignore_what_is_opaque();
    }
    if as_it_is.sees_more_in(View::Elements)
        && let Some(graphs) = measured(as_it_is, &[View::Elements], members, Aid::Elements, context, &mut for_measures)
    {
        return Some(graphs);
    }
    let transformations: [(Transformation, Aid); 3] = [
        (clauses::narrowed, Aid::Unfolding),
        (|program, _, budget| clauses::by_membership(program, budget), Aid::Membership(Vec::new())),
        (|program, members, budget| clauses::in_pairs(program, members, budget).map(Some), Aid::TwoCalls),
    ];
    for (transformation, aid) in transformations {
        if let Ok(Some(program)) = transformation(&whole.program, members, &mut budget(SHARE_FOR_CLAUSES))
            && let Some(graphs) = measured(whole.with(program), whole.views(), members, aid, context, &mut for_measures)
        {
            return Some(graphs);
        }
    }
    let &[member] = members else { return None };
    in_dictionary_order(&whole, member, context).map(|graph| vec![graph])
}

/// For a function with a list that gets no longer in any call, and comes earlier in each that does not shorten it.
fn in_dictionary_order(whole: &Assembly, member: usize, context: Context) -> Option<CallGraph> {
    let assembly = &whole.with(whole.program.clone());
    let system = assembly.system(View::Spine)?;
    let mut solver = assembly.solver(&system, View::Spine, Detail::Coarse, context);
    let mut budget = Budget::cancellable(context.arithmetic_steps / SHARE_FOR_CLAUSES, context.cancelled);
    'lists: for (size, length) in readable(&assembly.outlines[member].layouts[View::Spine as usize].parameters, 0) {
        if size.unit != Unit::Length || !size.part.is_empty() {
            continue;
        }
        let mut measures = vec![Vec::new(); assembly.outlines.len()];
        measures[member].push(length);
        let mut graph = call_graph(
            assembly,
            View::Spine,
            &[member],
            solver.measured(&[member], measures, &mut budget).ok()?,
            Some(Aid::Dictionary),
        );
        for (edge, site) in graph.edges.iter_mut().zip(&graph.made_at) {
            let Some(is_shorter) = edge.graph.arc(0, 0) else { continue 'lists };
            edge.graph = Graph::new(2, 2);
            edge.graph.add(0, 0, is_shorter);
            if is_shorter {
                continue;
            }
            for call in assembly.program.clauses.iter().filter(|clause| clause.is_among(&[member])) {
                let is_there = matches!(call.end, End::Calls { label, .. } if assembly.sites[label] == *site);
                if is_there && !clauses::comes_earlier(&whole.program, call, size.parameter, &mut budget).ok()? {
                    continue 'lists;
                }
            }
            edge.graph.add(1, 1, true);
        }
        let rank = Measure { constant: 0, terms: vec![(1, Size { unit: Unit::DictionaryRank, ..size })] };
        graph.functions[0].measures.as_mut()?.push(rank);
        return Some(graph);
    }
    None
}

/// In the first view in which every loop among the versions of `members` descends.
fn measured(
    mut assembly: Assembly,
    views: &[View],
    members: &[usize],
    aid: Aid,
    context: Context,
    budget: &mut Budget,
) -> Option<Vec<CallGraph>> {
    let mut in_view = |view: View, budget: &mut Budget| {
        assembly.slice(view);
        let system = assembly.system(view)?;
        let (mut solver, mut graphs) = (assembly.solver(&system, view, Detail::Coarse, context), Vec::new());
        for versions in system.loops(0) {
            if members.contains(&assembly.program.procedures[versions[0]].original) {
                let descent = solver.descent(0, &versions, budget);
                tracing::trace!(
                    ?aid,
                    ?view,
                    ?versions,
                    steps = budget.remaining(),
                    descends = matches!(descent, Ok(Some(_)))
                );
                graphs.push(call_graph(&assembly, view, &versions, descent.ok()??, Some(aid.clone())));
            }
        }
        Some(graphs)
    };
    let share = context.arithmetic_steps / SHARE_FOR_MEASURES;
    views.iter().find_map(|&view| budget.lend(share, |budget| in_view(view, budget)))
}
