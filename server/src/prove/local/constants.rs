//! Proves computed data by the type of its value, where it has no sets.
//!
//! `b1 = next b0` has no simple type if `next` is recursive, but its value `pair true nil` has one. `b2 = next b1` is
//! then evaluated from that value, and not from `b0`.

use super::Answered;
use super::proofs::typed;
use super::sets::by_signatures;
use crate::prove::lemmas::{answer_of, value_of};
use crate::prove::question::Posed;
use crate::prove::run::Run;
use crate::prove::{Cancelled, MOST_ANY_ARGUMENTS, Outcome, Question, QuestionKind, Termination, budgets};
use crate::term::{Definition, Order};

pub(super) fn by_value(question: &Question, unposed: &Posed) -> Answered {
    if unposed.kind != QuestionKind::Definition {
        return Ok(None);
    }
    let Some((value, by_its_type)) = computed_data(unposed, unposed.subject)? else { return Ok(None) };
    for helper in unposed.subject.group().dependencies() {
        if computed_data(unposed, helper)?.is_some() && answer_of(unposed, helper)?.inferred.is_none() {
            return Ok(Some(by_its_type));
        }
    }
    if let Some(on_sets) = by_signatures(question, unposed)? {
        return Ok(Some(on_sets));
    }
    // Data that hands `Any` no function gets a proof from the other methods, which shows the loops that have made it.
    let budget = &mut unposed.budget(budgets::SHORT_RUN);
    let run = Run::new(&value, by_its_type.any_arguments(), Order::ByValue, budget, |_| false);
    Ok(run.observations.handed_at.map(|_| by_its_type))
}

/// For a constant whose value is a function with a simple type: that value, and the proof by it.
fn computed_data(unposed: &Posed, constant: &Definition) -> Result<Option<(Definition, Outcome)>, Cancelled> {
    if !constant.body().parameters().is_empty() || !unposed.lemmas_of(constant)?.is_open() {
        return Ok(None);
    }
    let Some(value) = value_of(unposed, constant)? else { return Ok(None) };
    let lemmas = unposed.lemmas_of(&value)?;
    if lemmas.arguments_in_type(&value, MOST_ANY_ARGUMENTS) == 0 || lemmas.may_be_stuck_though_typed {
        return Ok(None);
    }
    let outcome = typed(&Posed { subject: &value, lemmas: &lemmas, ..unposed.clone() }, Termination::TypedValue);
    Ok(Some((value, outcome)))
}
