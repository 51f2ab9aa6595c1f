//! Whether what loops by value was written for normal order.

use super::methods::symbolic::is_endless_data;
use super::methods::witness;
use super::question::Posed;
use super::{Cancelled, Divergence, Finding, InNormalOrder, Question, QuestionKind, budgets, prove};
use crate::symbolic::{self, Depth, Evaluation, Refutation};
use crate::term::{Definition, Halt, Machine, Order};

/// Asks the item's own question again, in normal order. One witness that ends there would prove nothing.
///
/// A witness that `is_on_sets`, or is a check's, is an instance of that question too. If it runs on, there is no proof to seek.
pub(super) fn in_normal_order(
    question: &Question,
    by_value: &Posed,
    divergence: &Divergence,
    is_on_sets: bool,
) -> Result<InNormalOrder, Cancelled> {
    let witness = divergence.witness.to_check();
    let run = |order: Order, steps| witness::run(&mut Machine::new(order), &witness, &mut by_value.budget(steps));
    let by_name = run(Order::ByName, budgets::WITNESS_BY_NAME);
    if matches!(by_name, Err(Halt::Repeats(_))) {
        return Ok(InNormalOrder::Diverges);
    }
    let is_a_check = question.kind == QuestionKind::Check && !question.definition.has_inputs();
    if is_a_check || (is_on_sets && !is_endless_data(by_value)) {
        let steps = if is_a_check && !question.is_run_first { budgets::LONG_RUN } else { budgets::WITNESS_BY_NAME };
        match run(Order::Normal, steps) {
            Err(Halt::Repeats(_)) => return Ok(InNormalOrder::Diverges),
            Err(Halt::OutOfSteps) => return Ok(by_a_refutation(&witness, by_value)),
            _ => {}
        }
    }
    let outcome = prove(question, &by_value.options.with_order(Order::Normal), by_value.store, by_value.cancelled)?;
    Ok(match outcome.finding {
        Finding::Terminates(_) if outcome.stuck.is_none() => InNormalOrder::Terminates,
        Finding::Depends(_) => InNormalOrder::IsEndlessOnPurpose,
        Finding::Terminates(_) | Finding::Unknown(_) => InNormalOrder::Unknown,
        Finding::Diverges(_) => InNormalOrder::Diverges,
    })
}

fn by_a_refutation(witness: &Definition, by_value: &Posed) -> InNormalOrder {
    match symbolic::refute(witness, Evaluation::Lazy, Depth::NormalForm, &mut by_value.budget(budgets::WITNESS_BY_NAME))
    {
        Refutation::Proved(_) => InNormalOrder::Diverges,
        Refutation::Stopped | Refutation::Blocked | Refutation::Open => InNormalOrder::Unknown,
    }
}
