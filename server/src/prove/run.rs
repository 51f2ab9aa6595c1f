//! One run of the evaluator on a question, with `Any` left as it is.

use super::RecurrentSet;
use super::evidence::repeated_call;
use crate::budget::Budget;
use crate::term::{Definition, Halt, Machine, Observations, Order, Site};

/// For choosing the loop that is blamed, on which no verdict depends.
const GLIMPSE_STEPS: u64 = 20_000;

/// The calls of `subject Any … Any` that are under way after a while.
pub(super) fn pending_calls(subject: &Definition, any_arguments: usize, order: Order) -> Vec<Site> {
    let (mut machine, mut budget) = (Machine::new(order), Budget::new(GLIMPSE_STEPS));
    let Ok(function) = machine.program.link(subject, &mut budget) else { return Vec::new() };
    let root = machine.program.applied_to_any(function, any_arguments);
    machine.pending_calls(root, &mut budget)
}

#[derive(Clone)]
pub(super) struct Run {
    pub result: Result<(), Halt>,
    pub observations: Observations,
    /// The way round, if the run repeats.
    pub repeats: Option<RecurrentSet>,
    /// It got as far as a weak head normal form that takes no more inputs.
    pub has_value: bool,
    /// No run with more steps is to follow.
    pub is_final: bool,
}

impl Run {
    /// Whether it has a result, and has handed `Any` no function that a real argument might call.
    pub fn ends(&self) -> bool {
        self.result.is_ok() && self.observations.handed_at.is_none()
    }

    /// Runs `subject Any … Any`. `gives_more` is told how many arguments the value awaits, and says whether it gets them.
    pub fn new(
        subject: &Definition,
        mut any_arguments: usize,
        order: Order,
        budget: &mut Budget,
        mut gives_more: impl FnMut(usize) -> bool,
    ) -> Run {
        let mut machine = Machine::new(order);
        let mut has_value = false;
        let mut evaluate = || {
            let function = machine.program.link(subject, budget)?;
            loop {
                let root = machine.program.applied_to_any(function, any_arguments);
                let value = machine.evaluate(root, budget, &mut |_| {})?;
                let awaited = machine.awaited_arguments(value);
                if !gives_more(awaited) {
                    has_value = true;
                    return machine.complete(value, root, budget, &mut |_| {}).map(|_| ());
                }
                any_arguments += awaited;
            }
        };
        let result = evaluate();
        let repeats = match &result {
            Err(Halt::Repeats(repetition)) => Some(repeated_call(&machine.program, repetition.clone())),
            _ => None,
        };
        let is_final = !matches!(result, Err(Halt::OutOfSteps));
        Run { result, observations: machine.observations, repeats, has_value, is_final }
    }
}
