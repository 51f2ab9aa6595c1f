//! Refutes a user of a loop, or a member of a large group that loops, from the lemma that it has no value.

use super::Answered;
use crate::prove::lemmas::{Endless, endless_of, helpers_of};
use crate::prove::question::Posed;
use crate::prove::{
    Divergence, Finding, InNormalOrder, Members, Question, QuestionKind, RecurrentSet, budgets, laziness,
};
use crate::term::{Domain, Laziness, Order};

pub(super) fn by_having_no_value(question: &Question, unposed: &Posed) -> Answered {
    let group = unposed.subject.group();
    let is_small = group.definitions().len() as u64 <= budgets::MOST_BUDGETS_PER_GROUP;
    if unposed.lemmas.applies_an_argument || (is_small && helpers_of(unposed)?.is_empty()) {
        return Ok(None);
    }
    let Some(endless) = endless_of(unposed, unposed.laziness())? else { return Ok(None) };
    // A check that is a λ is not applied.
    if unposed.kind != QuestionKind::Definition && !endless.domains.is_empty() {
        return Ok(None);
    }
    // A run can tell better which call to blame, where each member can have one.
    // With delayed arguments nearly every loop is a suspect here.
    let is_its_own = is_small && endless.cycle.calls.iter().any(|call| group.contains(call.definition));
    if is_its_own || (endless.has_second_suspect && unposed.options.order == Order::ByValue) {
        return Ok(None);
    }
    let posed = unposed.with_any_arguments(endless.domains.len());
    let Some(mut divergence) = divergence(&posed, &endless) else { return Ok(None) };
    if posed.options.order == Order::ByValue && posed.store.wants_advice() {
        divergence.in_normal_order = Some(match endless_of(&posed, Laziness::Always)? {
            Some(_) => InNormalOrder::Diverges,
            None => laziness::in_normal_order(question, &posed, &divergence, false)?,
        });
    }
    Ok(Some(posed.plain_outcome(false, Finding::Diverges(divergence.into()))))
}

fn divergence(question: &Posed, endless: &Endless) -> Option<Divergence> {
    let budget = &mut question.budget(budgets::WITNESS_WITH_ANY);
    let instances = question.instances(budget).ok()?;
    let witness = if endless.inspects_any || endless.domains.iter().any(|&domain| domain != Domain::Anything) {
        let is_one: Vec<bool> = endless.domains.iter().map(|&domain| domain == Domain::Positive).collect();
        instances.on_zeros_and_ones(&is_one, budget).ok()?
    } else {
        instances.keeping_any(budget).ok()?
    };
    let members = if endless.repeats { Members::Repeated } else { Members::Flow };
    let set = RecurrentSet::new(members, (*endless.cycle).clone());
    let for_every_argument = witness.mentions_any();
    Some(Divergence { for_every_argument, ..Divergence::new(set, witness) })
}
