//! Whether what loops by value was written for normal order.

use super::methods::witness;
use super::question::Posed;
use super::{Cancelled, Divergence, Finding, InNormalOrder, Question, budgets, prove};
use crate::term::{Halt, Machine, Order};

/// Asks the item's own question again, in normal order. One witness that ends there would prove nothing.
pub(super) fn in_normal_order(
    question: &Question,
    by_value: &Posed,
    divergence: &Divergence,
) -> Result<InNormalOrder, Cancelled> {
    let mut budget = by_value.budget(budgets::WITNESS_BY_NAME);
    let by_name = witness::run(&mut Machine::new(Order::ByName), &divergence.witness.to_check(), &mut budget);
    if matches!(by_name, Err(Halt::Repeats(_))) {
        return Ok(InNormalOrder::Diverges);
    }
    let outcome = prove(question, &by_value.options.with_order(Order::Normal), by_value.store, by_value.cancelled)?;
    Ok(match outcome.finding {
        Finding::Terminates(_) if outcome.stuck.is_none() => InNormalOrder::Terminates,
        Finding::Depends(_) => InNormalOrder::IsEndlessOnPurpose,
        Finding::Terminates(_) | Finding::Unknown(_) => InNormalOrder::Unknown,
        Finding::Diverges(_) => InNormalOrder::Diverges,
    })
}
