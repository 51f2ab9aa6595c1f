//! The search for a small input on which a question is stuck. It has no bearing on the verdict.

use super::evaluation::long_run;
use super::witness::{INSTANCE_STEPS, run};
use crate::budget::Budget;
use crate::flow::{Flow, StateId};
use crate::prove::notes::Notes;
use crate::prove::question::Posed;
use crate::prove::{Stuck, budgets};
use crate::term::{Halt, Machine, Tree, TreeNode, ValueKind};

pub(in crate::prove) fn search(question: &Posed, notes: &Notes, budget: &mut Budget) -> Option<Stuck> {
    let foreseeing = notes.best_flow().filter(|flow| !flow.effects.stuck.is_empty());
    let mut result = notes.run.result.clone();
    // A proof may have come before the long run.
    if !notes.run.is_final && foreseeing.is_some() {
        result = long_run(question).result;
    }
    let has_inputs = question.any_arguments() > 0 || question.subject.has_inputs();
    let is_on_every_input =
        has_inputs && foreseeing.is_some_and(|flow| flow.results(StateId::QUESTION).next().is_none());
    match result {
        Err(Halt::Stuck { calls, inspector, found }) => {
            let witness = question.instances(budget).ok()?.keeping_any(budget).ok()?;
            Some(Stuck { witness, calls, inspector, found, is_on_every_input })
        }
        Err(Halt::NeedsInput) => Some(Stuck { is_on_every_input, ..find_stuck(question, foreseeing?, budget)? }),
        _ => None,
    }
}

/// Only a fault that `flow` foresees counts: one that comes from a sample put in for `Any` is not the program's.
fn find_stuck(question: &Posed, flow: &Flow, budget: &mut Budget) -> Option<Stuck> {
    let mut instances = question.instances(budget).ok()?;
    let mut machine = Machine::new(question.options.order);
    // For the first instance that outlasts a short run.
    let mut longer = Some(question.budget(budgets::LONG_RUN));
    while let Some(witness) = instances.next(budget).ok()? {
        let expression = witness.to_check();
        let mut halt = budget.lend(INSTANCE_STEPS, |budget| run(&mut machine, &expression, budget));
        if let Some(mut steps) = longer.take_if(|_| matches!(halt, Err(Halt::OutOfSteps))) {
            halt = run(&mut machine, &expression, &mut steps);
        }
        let Err(Halt::Stuck { calls, inspector, found }) = halt else { continue };
        let is_foreseen = flow
            .effects
            .stuck
            .iter()
            .any(|&(node, kind)| kind == found && Some(&flow.program.site(node)) == calls.last());
        let may_come_from_a_sample = flow.effects.applies_any && machine.observations.applied_literal;
        // A function that divides by its argument is not meant for 0, unless a check says so.
        let is_unmeant = found == ValueKind::Zero && question.any_arguments() > 0;
        let misuses_any = flow.effects.ways_with_any() > 0 && has_other_than_numbers(&witness);
        if is_foreseen && !is_unmeant && !may_come_from_a_sample && !misuses_any {
            return Some(Stuck { witness, calls, inspector, found, is_on_every_input: false });
        }
    }
    None
}

/// Whether something that nobody wrote, and that is not a number, was put in.
fn has_other_than_numbers(witness: &Tree) -> bool {
    witness.generated_nodes().any(|node| matches!(node, TreeNode::Boolean(_) | TreeNode::Lambda(..)))
}
