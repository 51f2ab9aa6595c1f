//! The search for a small input on which a question diverges, or is stuck.

use super::attempt::{Attempt, flow_of, has_no_value};
use super::cycle::repeated_cycle;
use super::inputs::Instances;
use super::{Divergence, DivergenceProof, Stuck};
use crate::budget::{Budget, Exhausted};
use crate::flow::Flow;
use crate::term::{Copying, Definition, Halt, Laziness, Machine, Program, Tree, TreeNode};

/// A loop on a small input nearly always comes round within this many steps.
const SHORT_RUN: u64 = 1500;
/// How many instances that outlast a short run are given to the abstract interpreter.
const MOST_LONG_RUNS: u64 = 4;

/// Runs an expression afresh, on a machine that keeps what it has linked.
pub(super) fn run(machine: &mut Machine, expression: &Definition, budget: &mut Budget) -> Result<(), Halt> {
    machine.reset();
    let root = machine.program.link(expression, budget)?;
    machine.evaluate(root, budget, &mut |_| {}).map(|_| ())
}

/// `Ok(None)` if every instance that is tried at all was tried.
pub(super) fn find_divergence(
    subject: &Definition,
    mut instances: Instances,
    laziness: Laziness,
    budget: &mut Budget,
) -> Result<Option<Divergence>, Exhausted> {
    let mut machine = Machine::new(Program::new(Copying::Shared, laziness));
    let share = budget.remaining() / (MOST_LONG_RUNS + 1);
    let mut long_runs = 0;
    while let Some(witness) = instances.next(budget)? {
        let expression = witness.to_check();
        let steps = SHORT_RUN + 4 * (witness.node_count() + subject.group().term_count()) as u64;
        let mut halt = budget.lend(steps, |budget| run(&mut machine, &expression, budget)).err();
        if matches!(halt, Some(Halt::OutOfSteps | Halt::NeedsInput)) && long_runs < MOST_LONG_RUNS {
            long_runs += 1;
            if let Some(flow) = budget.lend(share * 2 / 3, |budget| flow_without_value(&expression, laziness, budget))
                && let Some(cycle) = Attempt::new(flow, budget).guilty_cycle(subject)
            {
                return Ok(Some(Divergence::new(DivergenceProof::NoValue, witness, cycle)));
            }
            halt = budget.lend(share / 3, |budget| run(&mut machine, &expression, budget)).err();
        }
        if let Some(Halt::Repeats(repetition)) = halt {
            return Ok(Some(Divergence::new(
                DivergenceProof::Repetition,
                witness,
                repeated_cycle(&machine.program, repetition),
            )));
        }
    }
    budget.spend(1).map(|()| None)
}

fn flow_without_value(expression: &Definition, laziness: Laziness, budget: &mut Budget) -> Option<Flow> {
    (1..=3).map_while(|depth| flow_of(expression, 0, laziness, depth, budget).ok()).find(has_no_value)
}

/// Only a fault that `flow` foresees counts: one that comes from a sample put in for `Any` is not the program's.
pub(super) fn find_stuck(
    mut instances: Instances,
    flow: &Flow,
    laziness: Laziness,
    budget: &mut Budget,
) -> Option<Stuck> {
    let mut machine = Machine::new(Program::new(Copying::Shared, laziness));
    while let Some(witness) = instances.next(budget).ok()? {
        let halt = budget.lend(SHORT_RUN, |budget| run(&mut machine, &witness.to_check(), budget));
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

impl Divergence {
    pub(super) fn new(proof: DivergenceProof, witness: Tree, cycle: super::Cycle) -> Self {
        Divergence { proof, witness, for_every_argument: false, may_be_misuse: false, cycle, terminates_by_name: false }
    }
}
