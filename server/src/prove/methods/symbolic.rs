//! The methods of the symbolic engine: induction over the input sets, and a set of calls that never ends.

use std::sync::Arc;

use super::witness;
use crate::budget::Budget;
use crate::prove::evidence::endless_cycle;
use crate::prove::notes::{Note, Notes, Step};
use crate::prove::question::{Instances, Posed};
use crate::prove::{
    Dependence, Divergence, Finding, Members, Outcome, QuestionKind, RecurrentSet, Termination, budgets,
};
use crate::shapes::Shapes;
use crate::symbolic::{self, Depth, Evaluation, Fit, FurtherProofs, Refutation};
use crate::term::{Halt, InputSet, Machine, Order, Term, Tree};

/// How many instances that run on without a proof are tried.
const MOST_OPEN_RUNS: usize = 7;
const MOST_GROWING_RUNS: usize = 3;
const MOST_INSTANCES: usize = 150;
/// The rules get this share of the steps, and the runs of what they propose get the rest.
const SHARE_FOR_PROPOSALS: u64 = 3;
/// For each number of a proposal.
const INSTANCES_PER_NUMBER: usize = 10;
/// The search among small instances has tried the numbers up to this one.
const LARGEST_COMMON_NUMBER: u64 = 1;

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
    let Ok(instances) = question.instances(budget) else { return Step::NoProgress };
    let mut open = OpenRuns::default();
    let found = refute_among(question, instances, (MOST_INSTANCES, MOST_OPEN_RUNS), &mut open, budget);
    settled(found.or_else(|| refute_by_sizes(question, open)))
}

/// For a loop that no small input enters. The numbers come from its rules, and then from its numerals.
pub(in crate::prove) fn refute_from_rules(question: &Posed, notes: &Notes, budget: &mut Budget) -> Step {
    let (Some(fit), shapes) = (&notes.unfolded, shapes(question)) else { return Step::NoProgress };
    let mut proposals = budget.lend(budget.remaining() / SHARE_FOR_PROPOSALS, |budget| {
        symbolic::proposed_arguments(fit, shapes.context(), budget)
    });
    let Ok(instances) = question.instances(budget) else { return Step::NoProgress };
    // The rules know only the length of a list, so they cannot say that it must hold the character 48.
    let numerals = || instances.numerals().iter().copied().filter(|&numeral| numeral > LARGEST_COMMON_NUMBER);
    proposals.retain(|numbers| numbers.iter().any(|&number| number > LARGEST_COMMON_NUMBER));
    proposals.extend(numerals().map(|numeral| vec![numeral]));
    proposals.extend(numerals().map(|numeral| vec![numeral, 0]));
    proposals.extend(numerals().map(|numeral| vec![numeral.saturating_add(1)]));
    let mut open = OpenRuns::default();
    for numbers in proposals {
        let limits = (INSTANCES_PER_NUMBER * numbers.len(), open.long.len() + 1);
        if let Some(found) = refute_among(question, instances.on_numbers(numbers), limits, &mut open, budget) {
            return settled(Some(found));
        }
    }
    settled(refute_by_sizes(question, open))
}

fn settled(found: Option<Divergence>) -> Step {
    found.map_or(Step::NoProgress, |divergence| Step::Settled(Finding::Diverges(divergence.into()), Vec::new()))
}

/// The instances that have neither ended nor been refuted.
#[derive(Default)]
struct OpenRuns {
    long: Vec<Tree>,
    /// Their runs stop at a number that is too large, so they make poorer witnesses.
    outgrown: Vec<Tree>,
}

/// It stops after `most` instances, or once `open` has `most_long` long runs.
fn refute_among(
    question: &Posed,
    mut instances: Instances,
    (most, most_long): (usize, usize),
    open: &mut OpenRuns,
    budget: &mut Budget,
) -> Option<Divergence> {
    let (evaluation, depth) = evaluation_for(question.options.order);
    for _ in 0..most {
        let witness = instances.next(budget).ok()??;
        if !instances.is_new(&witness) {
            continue;
        }
        match symbolic::refute(&witness.to_check(), evaluation, depth, budget) {
            Refutation::Proved(found) => {
                let is_exact = found.is_unchanged.iter().all(|&is_unchanged| is_unchanged);
                let members = if is_exact { Members::Repeated } else { Members::Patterns };
                return Some(Divergence::new(RecurrentSet::new(members, endless_cycle(&found)), witness));
            }
            Refutation::Open => open.long.push(witness),
            Refutation::Blocked if open.outgrown.len() < MOST_GROWING_RUNS && overflows(question, &witness, budget) => {
                open.outgrown.push(witness)
            }
            Refutation::Blocked | Refutation::Stopped => {}
        }
        if open.long.len() == most_long {
            break;
        }
    }
    None
}

/// Verdicts are about numbers of any size, so such a run has not ended.
fn overflows(question: &Posed, instance: &Tree, budget: &mut Budget) -> bool {
    let (mut machine, steps) =
        (Machine::new(question.options.order), witness::instance_steps(instance, question.subject));
    matches!(
        budget.lend(steps, |budget| witness::run(&mut machine, &instance.to_check(), budget)),
        Err(Halt::TooLarge(_))
    )
}

/// For a loop that grows past an exit which only looks possible.
fn refute_by_sizes(question: &Posed, open: OpenRuns) -> Option<Divergence> {
    let (shapes, mut budget) = (shapes(question), question.budget(budgets::ARITHMETIC));
    for witness in open.long.into_iter().chain(open.outgrown).take(MOST_GROWING_RUNS) {
        let expression = witness.to_check();
        // To be stuck is an end.
        let fit = shapes
            .fit_expression(&expression, question.for_a_long_shot().divisor)
            .filter(|fit| fit.doubt.is_some() && !fit.hides_a_stuck_run(&expression));
        if let Some((found, invariant)) =
            fit.and_then(|fit| symbolic::endless_loop(&fit, shapes.context(), &mut budget))
        {
            let set = RecurrentSet::new(Members::Sizes(invariant.into()), endless_cycle(&found));
            return Some(Divergence::new(set, witness));
        }
    }
    None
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
