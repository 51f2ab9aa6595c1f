//! What is worked out once for each group of definitions, and shared by its members and its users.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::attempt::Attempt;
use super::types::{Scheme, infer_group};
use super::{Arrival, Cancelled, Cycle, Loop, Options};
use crate::budget::{Budget, Exhausted};
use crate::flow::{Bounded, Flow, Form};
use crate::term::{
    BinderSite, Copying, Definition, Fingerprint, Laziness, Node, NodeId, Program, Summary, SummaryResult,
};

const TYPING_STEPS: u64 = 20_000;
const FIRST_ORDER_STEPS: u64 = 30_000;
/// Both budgets grow by this much for each term of the group.
const STEPS_PER_TERM: u64 = 150;
/// What has a simple type is settled anyway, so the other methods get this much less for it.
pub(super) const TYPED_DIVISOR: u64 = 16;
/// The loops of helpers are passed on for display until there are this many.
const MOST_INHERITED_LOOPS: usize = 6;

/// Locked while its facts are worked out, so that no two threads do the same work.
pub(crate) type FactSlot = Arc<Mutex<Option<Arc<Facts>>>>;

/// Keeps the facts for one budget.
pub(crate) trait FactStore: Sync {
    fn slot(&self, group: Fingerprint) -> FactSlot;
}

#[derive(Default)]
pub(crate) struct Facts {
    /// By member; empty if the group has no simple types.
    pub(super) schemes: Vec<Scheme>,
    pub(super) proof: Option<FirstOrderProof>,
    /// A loop of the group in which nothing is known to shrink.
    pub(super) cycle: Option<Cycle>,
}

/// Every member, given `Any` for each of its parameters, terminates with a number, a boolean or one of
/// those arguments. It calls none of them and is never stuck.
pub(super) struct FirstOrderProof {
    pub loops: Arc<[Arc<Loop>]>,
    pub arrivals: Arc<[(BinderSite, Arrival)]>,
    summaries: Vec<Option<Arc<Summary>>>,
}

type Known = FxHashMap<Fingerprint, Arc<Facts>>;

/// The facts of the group of `definition`. Those of all that it uses are worked out first.
pub(super) fn facts_of(
    definition: &Definition,
    options: &Options,
    store: &dyn FactStore,
    cancelled: &AtomicBool,
) -> Result<Arc<Facts>, Cancelled> {
    let stored = |definition: &Definition| {
        store.slot(definition.group().fingerprint()).lock().unwrap_or_else(PoisonError::into_inner).clone()
    };
    let mut known = Known::default();
    let mut pending = vec![(definition.clone(), false)];
    while let Some((next, has_dependencies)) = pending.pop() {
        let group = next.group();
        if known.contains_key(&group.fingerprint()) {
            continue;
        }
        if has_dependencies {
            let slot = store.slot(group.fingerprint());
            let mut slot = slot.lock().unwrap_or_else(PoisonError::into_inner);
            let facts = slot.clone().unwrap_or_else(|| Arc::new(work_out(&next, &known, options, cancelled)));
            if cancelled.load(Ordering::Relaxed) {
                return Err(Cancelled);
            }
            known.insert(group.fingerprint(), slot.insert(facts).clone());
        } else if let Some(facts) = stored(&next) {
            known.insert(group.fingerprint(), facts);
        } else {
            pending.push((next.clone(), true));
            pending.extend(group.dependencies().map(|used| (used.clone(), false)));
        }
    }
    Ok(known[&definition.group().fingerprint()].clone())
}

fn work_out(definition: &Definition, known: &Known, options: &Options, cancelled: &AtomicBool) -> Facts {
    let for_size = STEPS_PER_TERM * definition.group().term_count() as u64;
    let budget = |steps: u64| Budget::cancellable(options.scaled(steps + for_size), cancelled);
    let scheme_of = |used: &Definition| known[&used.group().fingerprint()].schemes.get(used.index_in_group());
    let schemes = infer_group(definition, &scheme_of, &mut budget(TYPING_STEPS)).unwrap_or_default();
    let mut facts = Facts { schemes, ..Facts::default() };
    if definition.group().definitions().all(|member| member.body().root().is_some()) {
        // Running out of steps leaves the members to be analysed one by one.
        let steps = FIRST_ORDER_STEPS / if facts.schemes.is_empty() { 1 } else { TYPED_DIVISOR };
        try_first_order(definition, known, &mut facts, &mut budget(steps)).ok();
    }
    facts
}

fn try_first_order(
    definition: &Definition,
    known: &Known,
    facts: &mut Facts,
    budget: &mut Budget,
) -> Result<(), Exhausted> {
    let mut program = Program::new(Copying::PerUse, Laziness::Never);
    let mut inherited: Vec<Arc<Loop>> = Vec::new();
    for used in definition.group().dependencies() {
        let Some(proof) = &known[&used.group().fingerprint()].proof else { continue };
        let Some(summary) = &proof.summaries[used.index_in_group()] else { continue };
        program.summarise(used, summary.clone());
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
    let yields_function = (0..roots.len()).any(|root| flow.results(root).any(|form| matches!(form, Form::Closure(_))));
    let is_first_order = !yields_function && !flow.effects.applies_any && flow.effects.stuck.is_empty();
    if !is_first_order && roots.len() == 1 {
        return Ok(());
    }
    let attempt = Attempt::new(flow, budget);
    if !attempt.descends() {
        facts.cycle = attempt.guilty_cycle(definition).filter(|_| roots.len() > 1);
    } else if is_first_order {
        let program = &attempt.flow.program;
        let bodies: Vec<NodeId> = functions.iter().map(|&function| program.innermost_body(function)).collect();
        let can_summarise = !definition.has_inputs() && !attempt.flow.effects.branches_on_any;
        let summaries = (functions.iter().zip(attempt.flow.bounded_results(&bodies)))
            .map(|(&function, results)| {
                summary(&attempt.flow, function, &results).filter(|_| can_summarise).map(Arc::new)
            })
            .collect();
        let loops = attempt.loops(definition).into_iter().chain(inherited).collect();
        facts.proof = Some(FirstOrderProof { loops, arrivals: attempt.arrivals(), summaries });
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
            (Form::Number { any: true, .. }, Some((argument, false))) => Some(SummaryResult::Argument(argument)),
            (Form::Number { any: false, .. }, Some((argument, strict))) => {
                Some(SummaryResult::NumberWithin { argument, strict })
            }
            (Form::Number { any: false, .. }, None) => Some(SummaryResult::Number),
            (Form::Boolean(boolean), _) => Some(SummaryResult::Boolean(boolean)),
            _ => None,
        }
    };
    let mut results: Vec<SummaryResult> = results.iter().map(summarised).collect::<Option<_>>()?;
    results.sort();
    results.dedup();
    Some(Summary { arity: parameters.len(), results, inspects_arguments: flow.effects.inspects_any })
}
