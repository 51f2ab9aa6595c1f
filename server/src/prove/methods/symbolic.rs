//! The methods of the symbolic engine: induction over the input sets, and a set of calls that never ends.

use std::sync::Arc;

use crate::budget::Budget;
use crate::prove::evidence::endless_cycle;
use crate::prove::notes::{Note, Notes, Step};
use crate::prove::question::Posed;
use crate::prove::{
    Dependence, Divergence, Finding, Members, Outcome, QuestionKind, RecurrentSet, Termination, budgets,
};
use crate::shapes::Shapes;
use crate::symbolic::{self, Depth, Evaluation, Fit, FurtherProofs, Refutation};
use crate::term::{InputSet, Order, Term, Tree};

/// How many instances that run on without a proof are tried.
const MOST_OPEN_RUNS: usize = 6;
const MOST_GROWING_RUNS: usize = 3;
const MOST_INSTANCES: usize = 150;

fn evaluation_for(order: Order) -> (Evaluation, Depth) {
    match order {
        Order::ByValue => (Evaluation::Eager, Depth::Value),
        Order::ByName => (Evaluation::Lazy, Depth::Value),
        Order::Normal => (Evaluation::Lazy, Depth::NormalForm),
    }
}

/// Every search has the same steps, so a function has one fit, whichever question needs it first.
pub(in crate::prove) fn shapes<'a>(question: &'a Posed) -> Shapes<'a> {
    let options = question.options;
    Shapes {
        evaluation: evaluation_for(options.order).0,
        families: question.store.families(),
        steps: options.scaled(budgets::FIT.fixed),
        steps_per_term: options.scaled(budgets::FIT.per_term),
        arithmetic_steps: options.scaled(budgets::ARITHMETIC.fixed),
        most_inferred_singly: budgets::MOST_BUDGETS_PER_GROUP as usize,
        store: question,
        cancelled: question.cancelled,
    }
}

/// Proves a question that has all its inputs in its text.
pub(in crate::prove) fn by_induction(question: &Posed, notes: &Notes, _: &mut Budget) -> Step {
    if question.any_arguments() > 0 || !question.has_all_inputs || notes.diverges_for_any.is_some() {
        return Step::NoProgress;
    }
    shapes(question)
        .fit_check(question.subject, question.divisor, FurtherProofs::Never)
        .map_or(Step::NoProgress, from_fit)
}

/// For a check on input sets, where any proof will do. The flow analysis spends most on the checks that need induction.
///
/// With `Any` or a `Fun` it comes first all the same: only it notices a function that is handed over, or a stuck input.
pub(in crate::prove) fn by_induction_first(unposed: &Posed) -> Option<Outcome> {
    let subject = unposed.subject;
    if unposed.store.wants_advice()
        || unposed.kind != QuestionKind::Check
        || !subject.has_inputs()
        || subject.reaches(|term| matches!(term, Term::Input(InputSet::Any | InputSet::Fun)))
    {
        return None;
    }
    let fit = shapes(unposed).fit_check(subject, unposed.for_a_long_shot().divisor, FurtherProofs::Never)?;
    fit.doubt.is_none().then(|| unposed.plain_outcome(false, Finding::Terminates(Termination::Induction)))
}

/// For a check that induction has left in doubt: with the further proofs of its helpers, or else with one of its own.
pub(in crate::prove) fn by_further_induction(question: &Posed, notes: &Notes, _: &mut Budget) -> Step {
    if notes.unfolded.is_none() {
        return Step::NoProgress;
    }
    let shapes = shapes(question);
    let Some(fit) = shapes.fit_check(question.subject, question.divisor, FurtherProofs::Always) else {
        return Step::NoProgress;
    };
    let proof = if fit.doubt.is_none() { Some(fit) } else { shapes.further_proof(&fit) };
    proof.map_or(Step::NoProgress, from_fit)
}

fn from_fit(fit: Arc<Fit>) -> Step {
    match fit.doubt {
        None => Step::Settled(Finding::Terminates(Termination::Induction), vec![Note::Unfolded(fit)]),
        Some(_) => Step::Learned(vec![Note::Unfolded(fit)]),
    }
}

/// Runs small instances until one needs a call that needs itself.
pub(in crate::prove) fn refute(question: &Posed, notes: &Notes, budget: &mut Budget) -> Step {
    // A sample that is applied in place of `Any` may be nothing that the author had in mind.
    if question.any_arguments() > 0 && notes.may_apply_any() {
        return Step::NoProgress;
    }
    let (evaluation, depth) = evaluation_for(question.options.order);
    let Ok(mut instances) = question.instances(budget) else { return Step::NoProgress };
    let mut open_runs = Vec::new();
    for _ in 0..MOST_INSTANCES {
        let Ok(Some(witness)) = instances.next(budget) else { break };
        match symbolic::refute(&witness.to_check(), evaluation, depth, budget) {
            Refutation::Proved(found) => {
                let is_exact = found.is_unchanged.iter().all(|&is_unchanged| is_unchanged);
                let members = if is_exact { Members::Repeated } else { Members::Patterns };
                let divergence = Divergence::new(RecurrentSet::new(members, endless_cycle(&found)), witness);
                return Step::Settled(Finding::Diverges(divergence.into()), Vec::new());
            }
            Refutation::Open if open_runs.len() == MOST_OPEN_RUNS => break,
            Refutation::Open => open_runs.push(witness),
            Refutation::Stopped => {}
        }
    }
    refute_by_sizes(question, open_runs)
}

/// For a loop that grows past an exit which only looks possible.
fn refute_by_sizes(question: &Posed, witnesses: Vec<Tree>) -> Step {
    let (shapes, mut budget) = (shapes(question), question.budget(budgets::ARITHMETIC));
    for witness in witnesses.into_iter().take(MOST_GROWING_RUNS) {
        let expression = witness.to_check();
        // To be stuck is an end.
        let fit = shapes
            .fit_expression(&expression, question.for_a_long_shot().divisor)
            .filter(|fit| fit.doubt.is_some() && !fit.hides_a_stuck_run(&expression));
        if let Some(found) = fit.and_then(|fit| symbolic::endless_loop(&fit, shapes.context(), &mut budget)) {
            let divergence = Divergence::new(RecurrentSet::new(Members::Sizes, endless_cycle(&found)), witness);
            return Step::Settled(Finding::Diverges(divergence.into()), Vec::new());
        }
    }
    Step::NoProgress
}

/// In normal order, a definition that is meant to have no normal form is no fault.
pub(in crate::prove) fn meant_to_be_endless(question: &Posed, notes: &Notes) -> Option<Dependence> {
    match question.options.order {
        Order::Normal if question.kind == QuestionKind::Definition && notes.run.result.is_err() => {}
        Order::ByValue | Order::ByName | Order::Normal => return None,
    }
    if question.lemmas.is_typed() {
        None
    } else if symbolic::is_fixpoint_combinator(question.subject) {
        Some(Dependence::Fixpoint)
    } else if is_endless_data(question) {
        Some(Dependence::EndlessData)
    } else {
        None
    }
}

pub(in crate::prove) fn is_endless_data(question: &Posed) -> bool {
    symbolic::is_endless_data(question.subject, question.options.scaled(budgets::ENDLESS_DATA.fixed))
}
