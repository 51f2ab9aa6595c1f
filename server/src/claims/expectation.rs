//! `expect e is v`: `e` is run in the file's order, and only if that gives a value are the normal forms compared.

use std::sync::LazyLock;
use std::sync::atomic::AtomicBool;

use super::compare::{UpTo, have_one_normal_form, shown_normal_form};
use super::{Case, Unsettled, Written};
use crate::budget::Budget;
use crate::rewrite::{Id, Node, Terms};
use crate::term::{
    Definition, Expected, Halt, Inspector, Machine, Order, Reader, Tree, TreeNode, Value, ValueKind, Vocabulary,
};

const RUN_STEPS: u64 = 5_000_000;
const COMPARING_STEPS: u64 = 10_000_000;
/// For each thing that only a message needs.
const SHOWING_STEPS: u64 = 300_000;

/// What has come of the expression of an expectation.
pub(crate) enum Evaluation {
    /// With its value, if it was run.
    Terminates(Option<Tree>),
    Diverges,
    Stuck(Inspector, ValueKind),
    AsExpected,
    Differs {
        found: Box<Shown>,
        expected: Box<Shown>,
    },
    /// It has this value, which could not be compared.
    Incomparable(Tree, Unsettled),
    Undecided(Unsettled),
}

pub(crate) struct Shown {
    /// As a run shows it: numerals and lists of any encoding are read as such.
    pub value: Option<Tree>,
    pub normal_form: Option<Tree>,
}

static PLAIN_WORDS: LazyLock<Vocabulary> = LazyLock::new(|| Vocabulary { has_true: true, ..Vocabulary::default() });

struct Ran<'a> {
    reader: Reader<'a>,
    value: Value,
    /// By value, a copy of it that can be compared.
    copy: Option<Definition>,
}

impl Ran<'_> {
    /// To read a function takes longer than most runs, so it is done only for a message.
    fn shown(&mut self) -> Tree {
        self.reader.read(self.value, Expected::Anything)
    }

    /// The value, if it is a built-in number or boolean.
    fn literal(&mut self) -> Option<Node> {
        if self.reader.is_function(self.value) {
            return None;
        }
        let shown = self.shown();
        match shown[shown.root()] {
            TreeNode::Number(number) => Some(Node::Number(number)),
            TreeNode::Boolean(boolean) => Some(Node::Boolean(boolean)),
            _ => None,
        }
    }
}

fn run<'a>(definition: &Definition, order: Order, steps: u64, cancelled: &'a AtomicBool) -> Result<Ran<'a>, Halt> {
    run_on(Machine::new(order), definition, order, Budget::cancellable(steps, cancelled), cancelled)
}

fn run_on<'a>(
    mut machine: Machine,
    definition: &Definition,
    order: Order,
    mut budget: Budget,
    cancelled: &'a AtomicBool,
) -> Result<Ran<'a>, Halt> {
    let root = machine.program.link(definition, &mut budget)?;
    let value = machine.evaluate(root, &mut budget, &mut |_| {})?;
    let value = machine.complete(value, root, &mut budget, &mut |_| {})?;
    let copy = match order {
        Order::ByValue => machine.as_definition(value, root, &mut Budget::cancellable(SHOWING_STEPS, cancelled)),
        Order::ByName | Order::Normal => None,
    };
    let reader = Reader::new(machine, root, &PLAIN_WORDS, Budget::cancellable(SHOWING_STEPS, cancelled));
    Ok(Ran { reader, value, copy })
}

/// One that is not proved to end most often uses all its steps, so it takes them at a brisk pace.
fn run_subject<'a>(case: &Case, is_proved: bool, cancelled: &'a AtomicBool) -> Result<Ran<'a>, Evaluation> {
    if case.subject.definition.has_inputs() {
        return Err(Evaluation::Undecided(Unsettled::InputSet));
    }
    let machine = if is_proved { Machine::new(case.order) } else { Machine::brisk(case.order) };
    let budget = Budget::cancellable(case.scaled(RUN_STEPS), cancelled);
    run_on(machine, &case.subject.definition, case.order, budget, cancelled).map_err(|halt| match halt {
        Halt::Repeats(_) => Evaluation::Diverges,
        Halt::Stuck { inspector, found, .. } => Evaluation::Stuck(inspector, found),
        Halt::NeedsInput => Evaluation::Undecided(Unsettled::InputSet),
        Halt::TooLarge(_) => Evaluation::Undecided(Unsettled::NumberTooLarge),
        Halt::OutOfSteps | Halt::OutOfMemory => Evaluation::Undecided(Unsettled::OutOfSteps),
    })
}

/// Where no verdict has been proved, a longer run may still end, or repeat.
pub(super) fn verdict(case: &Case, terminates: Option<bool>, cancelled: &AtomicBool) -> Evaluation {
    if terminates == Some(false) {
        return Evaluation::Diverges;
    }
    if terminates == Some(true) {
        let subject = &case.subject.definition;
        let ran = if subject.has_inputs() { None } else { run(subject, case.order, SHOWING_STEPS, cancelled).ok() };
        return Evaluation::Terminates(ran.map(|mut ran| ran.shown()));
    }
    match run_subject(case, false, cancelled) {
        Ok(mut ran) => Evaluation::Terminates(Some(ran.shown())),
        Err(evaluation) => evaluation,
    }
}

pub(super) fn value(
    case: &Case,
    expected: Option<&Written>,
    terminates: Option<bool>,
    cancelled: &AtomicBool,
) -> Evaluation {
    if terminates == Some(false) {
        return Evaluation::Diverges;
    }
    let Some(expected) = expected else { return Evaluation::Undecided(Unsettled::Broken) };
    if expected.definition.has_inputs() {
        return Evaluation::Undecided(Unsettled::InputSet);
    }
    let mut ran = match run_subject(case, terminates == Some(true), cancelled) {
        Ok(ran) => ran,
        Err(evaluation) => return evaluation,
    };
    let mut terms = Terms::nameless(case.is_constant);
    let mut budget = Budget::cancellable(case.scaled(COMPARING_STEPS), cancelled);
    let mut compare = || -> Result<([Id; 2], bool), Unsettled> {
        // The evaluator remembers calls, so it gets further than the comparison would on its own.
        let found = match ran.literal() {
            Some(literal) => terms.add(literal, &mut budget)?,
            None => case.read(&mut terms, &case.subject, &mut budget)?,
        };
        let pair = [found, case.read(&mut terms, expected, &mut budget)?];
        Ok((pair, have_one_normal_form(&mut terms, pair, UpTo::Eta, usize::MAX, &mut budget)?))
    };
    match compare() {
        Ok((_, true)) => Evaluation::AsExpected,
        Ok((pair, false)) => {
            let [found_form, expected_form] = pair
                .map(|term| shown_normal_form(&mut terms, term, &mut Budget::cancellable(SHOWING_STEPS, cancelled)));
            let expected_value = run(&expected.definition, Order::ByName, SHOWING_STEPS, cancelled).ok();
            Evaluation::Differs {
                found: Box::new(Shown { value: Some(ran.shown()), normal_form: found_form }),
                expected: Box::new(Shown {
                    value: expected_value.map(|mut ran| ran.shown()),
                    normal_form: expected_form,
                }),
            }
        }
        Err(_) if ran.copy.clone().is_some_and(|copy| is_copy_as_expected(case, copy, expected, cancelled)) => {
            Evaluation::AsExpected
        }
        Err(cause) => Evaluation::Incomparable(ran.shown(), cause),
    }
}

/// The copy spares the work that the run has done. Its opaque constants are new ones, so a difference proves nothing.
fn is_copy_as_expected(case: &Case, copy: Definition, expected: &Written, cancelled: &AtomicBool) -> bool {
    let mut terms = Terms::nameless(case.is_constant);
    let budget = &mut Budget::cancellable(case.scaled(COMPARING_STEPS), cancelled);
    let found = case.read(&mut terms, &Written { definition: copy, constants: &[] }, budget);
    let (Ok(found), Ok(expected)) = (found, case.read(&mut terms, expected, budget)) else { return false };
    have_one_normal_form(&mut terms, [found, expected], UpTo::Eta, usize::MAX, budget) == Ok(true)
}
