//! Refutes a question that only ever applies λs, with a recurrent set of closures.

use super::witness;
use crate::automaton;
use crate::budget::Budget;
use crate::prove::evidence::set_of_closures;
use crate::prove::notes::{Notes, Step};
use crate::prove::question::Posed;

/// The proof never applies `Any`, so it holds for every argument.
pub(in crate::prove) fn refute(question: &Posed, notes: &Notes, budget: &mut Budget) -> Step {
    if question.subject.has_inputs() || notes.diverges_for_any.is_some() {
        return Step::NoProgress;
    }
    match automaton::refute(question.subject, question.any_arguments(), question.options.order, budget) {
        Some(round) => Step::new(witness::for_every_argument(question, &set_of_closures(round)), Vec::new()),
        None => Step::NoProgress,
    }
}
