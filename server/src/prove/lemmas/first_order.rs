//! One proof for a whole group of functions on numbers and booleans, and the summaries that its users link.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Known, Lemmas};
use crate::budget::{Budget, Exhausted};
use crate::flow::{AbstractForm, Bounded, Flow, StateId};
use crate::prove::attempt::Attempt;
use crate::prove::attempt::arrivals_in;
use crate::prove::{Arrival, Loop};
use crate::term::{BinderSite, Copying, Definition, Laziness, Node, NodeId, Program, StandIn, Summary, SummaryResult};

/// The loops of helpers are passed on for display until there are this many.
const MOST_INHERITED_LOOPS: usize = 6;

/// Every member, given `Any` for each of its parameters, terminates with a number, a boolean or one of
/// those arguments. It calls none of them and is never stuck.
pub(in crate::prove) struct FirstOrderProof {
    pub loops: Arc<[Arc<Loop>]>,
    pub arrivals: Arc<[(BinderSite, Arrival)]>,
    /// No result is an opaque constant, whose arguments might have no normal form.
    pub gives_normal_forms: bool,
    /// An argument may be the condition of an `if`, which would call it if it were a function.
    pub branches_on_any: bool,
    summaries: SmallVec<[Option<Arc<Summary>>; 1]>,
}

pub(super) fn try_first_order(
    definition: &Definition,
    known: &Known,
    wants_details: bool,
    lemmas: &mut Lemmas,
    budget: &mut Budget,
) -> Result<(), Exhausted> {
    let mut program = Program::new(Copying::PerUse, Laziness::Never);
    let mut inherited: Vec<Arc<Loop>> = Vec::new();
    for used in definition.group().dependencies() {
        let Some(proof) = &known[&used.group().fingerprint()].proof else { continue };
        let Some(summary) = &proof.summaries[used.index_in_group()] else { continue };
        program.stand_in(used.fingerprint(), StandIn::Summary(summary.clone()));
        for helper in proof.loops.iter() {
            if inherited.len() < MOST_INHERITED_LOOPS && !inherited.iter().any(|other| Arc::ptr_eq(other, helper)) {
                inherited.push(helper.clone());
            }
        }
    }
    let functions = program.link_group(definition, budget)?;
    let roots: Vec<NodeId> = (definition.group().definitions().zip(&functions))
        .map(|(member, &function)| program.applied_to_any(function, member.body().parameters().len()))
        .collect();
    let flow = Flow::analyse(program, &roots, 0, budget)?;
    lemmas.applies_an_argument = flow.effects.applies_any;
    let results: Vec<AbstractForm> = (0..roots.len()).flat_map(|root| flow.results(StateId::new(root))).collect();
    let yields_function = results.iter().any(|form| matches!(form, AbstractForm::Closure(_)));
    let is_first_order = !yields_function && !flow.effects.applies_any && flow.effects.stuck.is_empty();
    if !is_first_order && roots.len() == 1 {
        return Ok(());
    }
    let attempt = Attempt::new(flow.into(), budget);
    if !attempt.descends() {
        lemmas.cycle = attempt.guilty_cycle(definition, None).filter(|_| roots.len() > 1).map(Box::new);
    } else if is_first_order {
        let program = &attempt.flow.program;
        let bodies: Vec<NodeId> = functions.iter().map(|&function| program.innermost_body(function)).collect();
        let branches_on_any = attempt.flow.effects.branches_on_any;
        let can_summarise = !definition.has_inputs() && !branches_on_any;
        let summaries = (functions.iter().zip(attempt.flow.bounded_results(&bodies)))
            .map(|(&function, results)| {
                summary(&attempt.flow, function, &results).filter(|_| can_summarise).map(Arc::new)
            })
            .collect();
        let (mut loops, mut arrivals) = Default::default();
        if wants_details {
            loops = attempt.loops(definition).into_iter().chain(inherited).collect();
            arrivals = arrivals_in(&attempt.flow);
        }
        let gives_normal_forms = results.iter().all(|form| form.has_no_parts());
        lemmas.proof = Some(FirstOrderProof { loops, arrivals, gives_normal_forms, branches_on_any, summaries });
    }
    Ok(())
}

fn summary(flow: &Flow, mut function: NodeId, results: &[Bounded]) -> Option<Summary> {
    let mut parameters = Vec::new();
    while let Node::Lambda(parameter, body) = flow.program.node(function) {
        parameters.push(parameter);
        function = body;
    }
    let summarised = |result: &Bounded| {
        let bound = result
            .bound
            .and_then(|(variable, strict)| Some((parameters.iter().position(|&other| other == variable)?, strict)));
        match (result.form, bound) {
            (AbstractForm::Number { any: true, .. }, Some((argument, false))) => {
                Some(SummaryResult::Argument(argument))
            }
            (AbstractForm::Number { any: false, .. }, Some((argument, strict))) => {
                Some(SummaryResult::NumberWithin { argument, strict })
            }
            (AbstractForm::Number { any: false, .. }, None) => Some(SummaryResult::Number),
            (AbstractForm::Boolean(boolean), _) => Some(SummaryResult::Boolean(boolean)),
            _ => None,
        }
    };
    let mut results: Vec<SummaryResult> = results.iter().map(summarised).collect::<Option<_>>()?;
    results.sort();
    results.dedup();
    results.shrink_to_fit();
    Some(Summary { arity: parameters.len(), results, inspects_arguments: flow.effects.inspects_any })
}
