//! The two lemmas that are proofs by themselves: a first-order proof, and a simple type.

use crate::prove::methods::stuck;
use crate::prove::question::{Posed, pose};
use crate::prove::run::Run;
use crate::prove::{Finding, MOST_ANY_ARGUMENTS, Outcome, QuestionKind, Termination, budgets};
use crate::term::Order;

pub(in crate::prove) fn by_first_order_proof(unposed: &Posed) -> Option<Outcome> {
    let proof = unposed.lemmas.proof.as_ref()?;
    let parameters = unposed.subject.body().parameters().len();
    if unposed.kind != QuestionKind::Definition && parameters > 0 {
        return None;
    }
    match unposed.options.order {
        Order::Normal if !proof.gives_normal_forms => return None,
        Order::ByValue | Order::ByName | Order::Normal => {}
    }
    let proved = Finding::Terminates(Termination::SizeChange { depth: 0 });
    Some(Outcome {
        loops: proof.loops.clone(),
        simple_type: unposed.lemmas.shown_type(unposed.subject),
        arrivals: proof.arrivals.clone(),
        ..unposed.with_any_arguments(parameters).plain_outcome(proof.branches_on_any, proved)
    })
}

/// What uses no helper is left to the other methods, which read no more than this one and show more.
pub(super) fn by_type(unposed: &Posed) -> Option<Outcome> {
    unposed.subject.group().dependencies().next()?;
    let mut outcome = typed(unposed, Termination::SimpleTypes);
    // Of a closed expression, a run says it more plainly.
    if unposed.kind == QuestionKind::Check && !unposed.subject.has_inputs() {
        let steps = budgets::LONG_RUN.for_terms(unposed.subject.body().terms.len());
        if Run::new(unposed.subject, 0, unposed.options.order, &mut unposed.steps(steps), |_| false).ends() {
            return Some(Outcome { finding: Finding::Terminates(Termination::Evaluation), ..outcome });
        }
    }
    if unposed.lemmas.may_be_stuck_though_typed {
        let (posed, notes) = pose(unposed.clone());
        outcome.stuck = stuck::search(&posed, &notes, &mut posed.budget(budgets::STUCK_SEARCH)).map(Box::new);
    }
    Some(outcome)
}

/// The type says how many arguments it takes.
pub(super) fn typed(unposed: &Posed, method: Termination) -> Outcome {
    let written = unposed.subject.body().parameters().len();
    let arguments = match unposed.kind {
        QuestionKind::Check => 0,
        QuestionKind::Definition | QuestionKind::Completed => {
            unposed.lemmas.arguments_in_type(unposed.subject, MOST_ANY_ARGUMENTS).max(written)
        }
    };
    let simple_type = if unposed.store.wants_details() { unposed.lemmas.shown_type(unposed.subject) } else { None };
    Outcome { simple_type, ..unposed.with_any_arguments(arguments).plain_outcome(true, Finding::Terminates(method)) }
}
