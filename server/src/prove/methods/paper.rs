//! The published method: the rules as printed, the closure, and the size-change condition.

use rustc_hash::FxHashMap;

use super::size_change::short_of_normal_form;
use crate::budget::{Budget, Exhausted};
use crate::flow::{AbstractForm, Flow, StateId};
use crate::prove::attempt::{Attempt, awaited_arguments, gives_normal_forms};
use crate::prove::evidence::place_of;
use crate::prove::notes::{Note, Notes, Step};
use crate::prove::question::Posed;
use crate::prove::{Finding, Options, PaperRow, PaperTable, Question, QuestionKind, Termination, budgets};
use crate::size_change::{Decision, decide, self_loops};
use crate::term::{Definition, NodeId, Order, Program};

/// Also returns the root of the definition itself.
fn paper_flow(
    definition: &Definition,
    any_arguments: usize,
    options: &Options,
    budget: &mut Budget,
) -> Result<(Flow, NodeId), Exhausted> {
    let mut program = Program::as_in_paper(options.order.into());
    let function = program.link(definition, budget)?;
    program.link_everything(budget)?;
    let root = program.applied_to_any(function, any_arguments);
    Ok((Flow::analyse(program, &[root], 0, budget)?, function))
}

pub(in crate::prove) fn as_published(question: &Posed, notes: &Notes, budget: &mut Budget) -> Step {
    let Ok((mut flow, _)) = paper_flow(question.subject, question.any_arguments(), question.options, budget) else {
        return Step::OutOfSteps;
    };
    flow.forget_unreachable();
    let attempt = Attempt::new(flow.into(), budget);
    if !attempt.descends() {
        let doubt = attempt.guilty_cycle(question.subject, None).map_or(Note::OutOfSteps, Note::Suspect);
        return Step::Learned(vec![doubt, Note::Explored(attempt)]);
    }
    // Posing ran out of steps, so the result may be a function that nothing has applied.
    if !question.has_all_inputs && awaited_arguments(&attempt.flow) > 0 {
        return Step::OutOfSteps;
    }
    if !is_value_enough(&attempt.flow, question.options.order) {
        return short_of_normal_form(attempt);
    }
    let may_hand = notes.run.result.is_err() || notes.run.observations.handed_at.is_some();
    match attempt.flow.effects.handed_at {
        Some(node) if may_hand => {
            Step::Learned(vec![Note::HandsOver(attempt.flow.program.site(node)), Note::Descends(attempt)])
        }
        _ => Step::Settled(Finding::Terminates(Termination::SizeChange { depth: 0 }), vec![Note::Descends(attempt)]),
    }
}

/// The published rules are about reaching a value, which may be less than the order asks for.
fn is_value_enough(flow: &Flow, order: Order) -> bool {
    match order {
        Order::ByValue | Order::ByName => true,
        Order::Normal => gives_normal_forms(flow),
    }
}

/// The table for the program as written: only the parameters that a definition starts with are given `Any`.
pub(crate) fn paper_table(question: &Question, options: &Options) -> PaperTable {
    let mut budget = Budget::new(options.scaled(budgets::PAPER.fixed));
    let definition = &question.definition;
    let any_arguments =
        if question.kind == QuestionKind::Definition { definition.body().parameters().len() } else { 0 };
    let Ok((mut flow, function)) = paper_flow(definition, any_arguments, options, &mut budget) else {
        return PaperTable { rows: Vec::new(), terminates: None, complete: false, yields_function: false };
    };
    flow.forget_unreachable();
    let edges = flow.single_transitions();
    let mut terminates = decide(&edges, &mut budget).ok().map(|decision| matches!(decision, Decision::Descends(_)));
    if terminates == Some(true) && !is_value_enough(&flow, options.order) {
        terminates = None;
    }
    let mut found = Vec::new();
    let complete = self_loops(&edges, &mut found, &mut budget).is_ok();
    let numbers = preorder_numbers(&flow.program, function);
    let number = |state: usize| numbers.get(&flow.node(StateId::new(state))).copied();
    let rows = found.into_iter().filter_map(|found| {
        let paths = flow.paths(StateId::new(found.point));
        let place = |path: usize| place_of(&flow.program, &paths, path);
        let arcs = found.graph.arcs().map(|(source, target, strict)| (place(source), strict, place(target))).collect();
        Some(PaperRow { point: number(found.point)?, arcs, path: found.path.into_iter().filter_map(number).collect() })
    });
    let yields_function = flow.results(StateId::QUESTION).any(|form| matches!(form, AbstractForm::Closure(_)));
    PaperTable { rows: rows.collect(), terminates, complete, yields_function }
}

/// What was written comes first, from 1; then the loops of applied numbers.
fn preorder_numbers(program: &Program, root: NodeId) -> FxHashMap<NodeId, u32> {
    let mut numbers = FxHashMap::default();
    let synthetic = (0..program.node_count() as u32).map(NodeId).filter(|&node| program.is_synthetic(node));
    let mut pending: Vec<NodeId> = synthetic.chain([root]).collect();
    while let Some(node) = pending.pop() {
        if !numbers.contains_key(&node) {
            numbers.insert(node, numbers.len() as u32 + 1);
            pending.extend(program.children(node).into_iter().rev());
        }
    }
    numbers
}
