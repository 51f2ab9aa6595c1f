//! The search for a small input on which a question is stuck. It has no bearing on the verdict.

use super::witness::{INSTANCE_STEPS, run};
use crate::budget::Budget;
use crate::flow::Flow;
use crate::prove::Stuck;
use crate::prove::notes::Notes;
use crate::prove::question::{Instances, Posed};
use crate::term::{Halt, Machine, Order, Tree, TreeNode};

pub(in crate::prove) fn search(question: &Posed, notes: &Notes, budget: &mut Budget) -> Option<Stuck> {
    match notes.run.result.clone() {
        Err(Halt::Stuck { calls, primitive, found }) => {
            let witness = question.instances(budget).ok()?.keeping_any(budget).ok()?;
            Some(Stuck { witness, calls, primitive, found })
        }
        Err(Halt::NeedsInput) => {
            let flow = &notes.best_attempt()?.flow;
            if flow.effects.stuck.is_empty() {
                return None;
            }
            find_stuck(question.instances(budget).ok()?, flow, question.options.order, budget)
        }
        _ => None,
    }
}

/// Only a fault that `flow` foresees counts: one that comes from a sample put in for `Any` is not the program's.
fn find_stuck(mut instances: Instances, flow: &Flow, order: Order, budget: &mut Budget) -> Option<Stuck> {
    let mut machine = Machine::new(order);
    while let Some(witness) = instances.next(budget).ok()? {
        let halt = budget.lend(INSTANCE_STEPS, |budget| run(&mut machine, &witness.to_check(), budget));
        let Err(Halt::Stuck { calls, primitive, found }) = halt else { continue };
        let is_foreseen = flow
            .effects
            .stuck
            .iter()
            .any(|&(node, kind)| kind == found && Some(&flow.program.site(node)) == calls.last());
        let may_come_from_a_sample = flow.effects.applies_any && machine.observations.applied_literal;
        if is_foreseen
            && !may_come_from_a_sample
            && !(flow.effects.ways_with_any() > 0 && has_other_than_numbers(&witness))
        {
            return Some(Stuck { witness, calls, primitive, found });
        }
    }
    None
}

/// Whether something that nobody wrote, and that is not a number, was put in.
fn has_other_than_numbers(witness: &Tree) -> bool {
    witness.generated_nodes().any(|node| matches!(node, TreeNode::Boolean(_) | TreeNode::Lambda(..)))
}
