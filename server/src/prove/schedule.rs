//! Which methods are tried, in which order and with how many steps, and what is said if none succeeds.

use super::budgets::{self, EAGER_FLOW, FLOW, Steps};
use super::evidence::blamed_cycle;
use super::methods::{automaton, evaluation, paper, simple_types, size_change, symbolic, witness};
use super::notes::{Notes, Step};
use super::question::Posed;
use super::{Dependence, Doubt, Finding, Obstacle, QuestionKind};
use crate::budget::Budget;
use crate::term::{Order, Rules};

type Method = fn(&Posed, &Notes, &mut Budget) -> Step;

pub(super) struct Stage {
    pub name: &'static str,
    pub steps: Steps,
    pub method: Method,
    /// Inferred sets have had it before they are written down as a check.
    pub is_tried_on_inferred_sets: bool,
    /// It seldom succeeds late.
    is_a_long_shot: bool,
}

const fn stage(name: &'static str, steps: Steps, method: Method) -> Stage {
    Stage { name, steps, method, is_tried_on_inferred_sets: false, is_a_long_shot: false }
}

const fn refuter(name: &'static str, steps: Steps, method: Method) -> Stage {
    Stage { is_tried_on_inferred_sets: true, ..stage(name, steps, method) }
}

const fn long_shot(name: &'static str, steps: Steps, method: Method) -> Stage {
    Stage { is_a_long_shot: true, ..stage(name, steps, method) }
}

const fn flow<const DEPTH: u8>() -> Stage {
    let names = ["size-change 0", "size-change 1", "size-change 2", "size-change 3"];
    Stage {
        is_a_long_shot: DEPTH > 0,
        ..stage(names[DEPTH as usize], FLOW[DEPTH as usize], size_change::at_depth::<DEPTH>)
    }
}

const fn eager<const DEPTH: u8>() -> Stage {
    long_shot("eager size-change", EAGER_FLOW[DEPTH as usize], size_change::eager::<DEPTH>)
}

const fn half_eager<const DEPTH: u8>() -> Stage {
    long_shot("half-eager size-change", EAGER_FLOW[DEPTH as usize], size_change::half_eager::<DEPTH>)
}

const EVALUATION: Stage = stage("evaluation", budgets::NONE, evaluation::evaluate);
const SIMPLE_TYPES: Stage = stage("simple types", budgets::NONE, simple_types::by_type);
const WITNESS: Stage = refuter("witness", budgets::WITNESS_SEARCH, witness::search);
/// It has a budget for each function, which outlasts the question.
const INDUCTION: Stage = long_shot("induction", budgets::NONE, symbolic::by_induction);
const FURTHER_INDUCTION: Stage = Stage {
    is_tried_on_inferred_sets: true,
    ..long_shot("further induction", budgets::NONE, symbolic::by_further_induction)
};
const SYMBOLIC_WITNESS: Stage = refuter("symbolic witness", budgets::SYMBOLIC_WITNESS, symbolic::refute);
const WITNESS_FROM_RULES: Stage =
    refuter("witness from rules", budgets::WITNESS_FROM_RULES, symbolic::refute_from_rules);
const AUTOMATON: Stage = refuter("automaton", budgets::AUTOMATON, automaton::refute);
const WITNESS_WITH_ANY: Stage = refuter("witness with Any", budgets::WITNESS_WITH_ANY, witness::with_any);
const STOP_IF_HANDED_OVER: Stage = stage("handed over", budgets::NONE, stop_if_handed_over);
const STOP_IF_ANY_IS_IN_THE_WAY: Stage = stage("applied Any", budgets::NONE, stop_if_any_is_in_the_way);

const PAPER: &[Stage] = &[stage("paper", budgets::PAPER, paper::as_published)];

/// For inferred inputs, whose members are written in the file's own constructors.
pub(super) const REFUTING: &[Stage] = &[SYMBOLIC_WITNESS, WITNESS, WITNESS_FROM_RULES, AUTOMATON];

const BY_VALUE: &[Stage] = &[
    flow::<0>(),
    EVALUATION,
    SIMPLE_TYPES,
    flow::<1>(),
    STOP_IF_HANDED_OVER,
    INDUCTION,
    WITNESS,
    SYMBOLIC_WITNESS,
    FURTHER_INDUCTION,
    flow::<2>(),
    flow::<3>(),
    STOP_IF_HANDED_OVER,
    WITNESS_FROM_RULES,
    AUTOMATON,
    WITNESS_WITH_ANY,
];

#[rustfmt::skip]
const BY_NAME: &[Stage] = &[
    eager::<0>(), half_eager::<0>(), flow::<0>(),
    EVALUATION,
    SIMPLE_TYPES,
    eager::<1>(), half_eager::<1>(), flow::<1>(),
    STOP_IF_HANDED_OVER,
    INDUCTION,
    WITNESS,
    SYMBOLIC_WITNESS,
    FURTHER_INDUCTION,
    eager::<2>(), half_eager::<2>(), flow::<2>(),
    eager::<3>(), half_eager::<3>(), flow::<3>(),
    STOP_IF_HANDED_OVER,
    WITNESS_FROM_RULES,
    AUTOMATON,
    WITNESS_WITH_ANY,
];

/// The flow analysis stops at a weak head normal form, so here it comes after the methods that look under a λ.
#[rustfmt::skip]
const NORMAL_ORDER: &[Stage] = &[
    EVALUATION,
    STOP_IF_ANY_IS_IN_THE_WAY,
    SIMPLE_TYPES,
    INDUCTION,
    eager::<0>(), half_eager::<0>(), flow::<0>(),
    SYMBOLIC_WITNESS,
    eager::<1>(), half_eager::<1>(), flow::<1>(),
    WITNESS,
    FURTHER_INDUCTION,
    eager::<2>(), half_eager::<2>(), flow::<2>(),
    eager::<3>(), half_eager::<3>(), flow::<3>(),
    WITNESS_FROM_RULES,
    AUTOMATON,
    WITNESS_WITH_ANY,
];

pub(super) fn schedule(order: Order, rules: Rules) -> &'static [Stage] {
    match (order, rules) {
        (_, Rules::Paper) => PAPER,
        (Order::ByValue, Rules::All) => BY_VALUE,
        (Order::ByName, Rules::All) => BY_NAME,
        (Order::Normal, Rules::All) => NORMAL_ORDER,
    }
}

/// A question that ends for `Any` and hands it a function is left to its arguments.
fn stop_if_handed_over(_: &Posed, notes: &Notes, _: &mut Budget) -> Step {
    if notes.hands_over.is_some() { Step::Enough } else { Step::NoProgress }
}

/// With `Any` the question has no normal form, so nothing can prove it, and that is no fault to report.
fn stop_if_any_is_in_the_way(_: &Posed, notes: &Notes, _: &mut Budget) -> Step {
    if notes.obstacle == Some(Obstacle::AppliedAny) { Step::Enough } else { Step::NoProgress }
}

/// Tries the stages in turn, until one has a proof.
pub(super) fn follow<'a>(
    stages: impl IntoIterator<Item = &'a Stage>,
    question: &Posed,
    notes: &mut Notes,
) -> Option<Finding> {
    for stage in stages {
        let question = &if stage.is_a_long_shot { question.for_a_long_shot() } else { question.clone() };
        let mut budget = question.budget(stage.steps);
        let granted = budget.remaining();
        let step = (stage.method)(question, notes, &mut budget);
        let steps = granted - budget.remaining();
        tracing::trace!(subject = ?question.subject, method = stage.name, steps, result = step.name());
        if matches!(step, Step::Enough) {
            break;
        }
        if let Some(finding) = notes.take_step(step) {
            return Some(finding);
        }
    }
    None
}

/// The finding where there is no proof.
pub(super) fn conclude(question: &Posed, notes: &Notes) -> Finding {
    if let Some(site) = notes.hands_over {
        return Finding::Depends(Dependence::HandsOver(site));
    }
    // The flow analysis suspects loops in Church arithmetic that the symbolic engine has seen through.
    if let Some(cycle) = notes.unfolded.as_deref().and_then(blamed_cycle) {
        return Finding::Unknown(Box::new(Doubt {
            cycle: Some(cycle),
            out_of_budget: more_steps_may_help(question, notes),
            obstacle: None,
            is_guess: false,
        }));
    }
    if question.has_function_set() {
        let obstacle = Some(Obstacle::FunctionSet);
        // In normal order a total function need have no normal form, which is no fault of a name for the set.
        let is_guess =
            question.kind == QuestionKind::Definition && question.has_all_inputs && question.inputs.is_empty();
        return Finding::Unknown(Box::new(Doubt { cycle: None, out_of_budget: false, obstacle, is_guess }));
    }
    let obstacle = notes.obstacle;
    let cycle = match obstacle {
        // Every loop was seen to descend in the end.
        Some(Obstacle::PartsOfResult | Obstacle::FunctionSet) => None,
        _ => notes.suspect.clone().or_else(|| question.lemmas.cycle.as_deref().cloned()),
    };
    let out_of_budget = more_steps_may_help(question, notes) || (cycle.is_none() && obstacle.is_none());
    Finding::Unknown(Box::new(Doubt { cycle, out_of_budget, obstacle, is_guess: false }))
}

/// The deeper analyses use up any budget on a loop that they cannot prove, so their running out says little.
fn more_steps_may_help(question: &Posed, notes: &Notes) -> bool {
    let is_a_long_run = question.any_arguments() == 0 && !question.subject.has_inputs();
    let is_budget_lowered = question.options.scaled(budgets::FIT.fixed) < budgets::FIT.fixed;
    let saw_a_loop = notes.unfolded.is_some() || notes.best_attempt().is_some();
    notes.out_of_steps && (is_a_long_run || is_budget_lowered || !saw_a_loop)
}
