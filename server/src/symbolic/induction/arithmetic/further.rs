//! The methods for a loop that no measure of plain sizes proves, the cheapest first.

use super::assembly::Assembly;
use super::call_facts::Aid;
use super::layout::View;
use super::measured::{call_graph, weighed_call_graph};
use crate::budget::{Budget, Exhausted};
use crate::clauses::{self, Program};
use crate::linear::Detail;
use crate::symbolic::graph::CallGraph;
use crate::symbolic::induction::{Context, Fit};
use crate::symbolic::sets::Sets;

/// Of the steps of one search for measures, each method gets this share, for each view that it tries.
const SHARE_FOR_MEASURES: u64 = 2;
const SHARE_FOR_WEIGHTS: u64 = 4;
const SHARE_FOR_CLAUSES: u64 = 4;

type Transformation = fn(&Program, &[usize], &mut Budget) -> Result<Option<Program>, Exhausted>;

/// The loops that the calls among `members` fall into, if all of them descend.
pub(super) fn descent(fit: &Fit, members: &[usize], context: Context) -> Option<Vec<CallGraph>> {
    // Each of these takes a term to be larger than its parts.
    if fit.reading().sets.has_any(Sets::is_stream) {
        return None;
    }
    let mut whole = Assembly::of(fit, context)?;
    whole.take_in_the_proved(context);
    let budget = |share: u64| Budget::cancellable(context.arithmetic_steps / share, context.cancelled);
    if let Ok(Some(levels)) = clauses::weigh(&whole.program, members, &mut budget(SHARE_FOR_WEIGHTS)) {
        return Some(vec![weighed_call_graph(&whole, members, &levels)]);
    }
    let mut as_it_is = whole.with(whole.program.clone());
    for outline in &mut as_it_is.outlines[..fit.recorded(context)?.points.len()] {
        outline.layouts[View::Elements as usize].ignore_what_is_opaque();
    }
    if as_it_is.sees_more_in(View::Elements)
        && let Some(graphs) = measured(as_it_is, &[View::Elements], members, None, context)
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
            && let Some(graphs) = measured(whole.with(program), whole.views(), members, Some(aid), context)
        {
            return Some(graphs);
        }
    }
    None
}

/// In the first view in which every loop among the versions of `members` descends.
fn measured(
    mut assembly: Assembly,
    views: &[View],
    members: &[usize],
    aid: Option<Aid>,
    context: Context,
) -> Option<Vec<CallGraph>> {
    views.iter().find_map(|&view| {
        assembly.slice(view);
        let system = assembly.system(view)?;
        let mut solver = assembly.solver(&system, view, Detail::Coarse, context);
        let (mut graphs, mut budget) =
            (Vec::new(), Budget::cancellable(context.arithmetic_steps / SHARE_FOR_MEASURES, context.cancelled));
        for versions in system.loops(0) {
            if members.contains(&assembly.program.procedures[versions[0]].original) {
                let descent = solver.descent(0, &versions, &mut budget);
                tracing::trace!(
                    ?aid,
                    ?view,
                    ?versions,
                    steps = budget.remaining(),
                    descends = matches!(descent, Ok(Some(_)))
                );
                graphs.push(call_graph(&assembly, view, &versions, descent.ok()??, aid.clone()));
            }
        }
        Some(graphs)
    })
}
