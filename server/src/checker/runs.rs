//! Proofs by one run of the question: it ends, or it makes a call that it is still waiting for.

use std::collections::BTreeSet;

use super::limits::{Fuel, Step, Stop, require};
use super::machine::{Guide, Machine, Signature};
use super::path::{Fields, Path, Value, ValueId};
use super::program::Program;
use super::proof::{Head, Point};
use super::statement::{Claim, InputSet};

/// It is shown each call of a run. To end the run it gives [`Stop::PathEnds`].
pub(crate) type Observer<'a> = &'a mut dyn FnMut(&Path, Point, Fields) -> Step<()>;

struct Unfolder<'a>(Observer<'a>);

impl Guide for Unfolder<'_> {
    fn lemma_for(&mut self, path: &mut Path, point: Point, arguments: Fields) -> Step<Option<Signature>> {
        self.0(path, point, arguments).map(|()| None)
    }
}

/// Runs the question until it has a result, is stuck, or is ended. It must not matter which `Any` an input is.
pub(crate) fn run(program: &Program, observer: Observer, fuel: &Fuel) -> Step<()> {
    let mut unfolder = Unfolder(observer);
    let mut machine = Machine::new(program, &mut unfolder, fuel);
    let mut inputs = Vec::new();
    for &(_, set) in &program.statement.question.inputs {
        require(program.statement.sets[set] == InputSet::Any, "one run cannot cover a set of inputs")?;
        inputs.push(machine.path.add_node(Head::Any, &[]));
    }
    let inputs = machine.path.add_fields(&inputs);
    match machine.run(|machine| machine.unfold(Point::Question, inputs)) {
        Ok(_) | Err(Stop::PathEnds) => require(!machine.path.advance(), "the run depends on what an input is"),
        Err(stop) => Err(stop),
    }
}

/// **A run that ends** is its own proof.
pub(super) fn check_evaluation(program: &Program, most_calls: u64, fuel: &Fuel) -> Step<()> {
    require(program.statement.claim == Claim::Terminates, "a run that ends proves no divergence")?;
    let mut calls = 0;
    let mut count = |_: &Path, _, _| {
        calls += 1;
        require(calls <= most_calls, "the run makes more calls than the certificate allows")
    };
    run(program, &mut count, fuel)
}

/// **A call that waits for itself** never returns. Evaluation is deterministic, so the second would wait for a third.
pub(super) fn check_repetition(program: &Program, first: u64, second: u64, fuel: &Fuel) -> Step<()> {
    require(program.statement.claim == Claim::Diverges, "a repeated call proves no termination")?;
    let (mut calls, mut waiting, mut has_repeated) = (0, None, false);
    let mut compare = |path: &Path, point: Point, arguments: Fields| {
        calls += 1;
        if let Some((height, first_point, first_arguments)) = waiting {
            require(path.lowest > height, "the first call returns before the second is made")?;
            if calls == second {
                has_repeated = point == first_point && are_equal(path, arguments, first_arguments, fuel)?;
                return Err(Stop::PathEnds);
            }
        } else if calls == first {
            waiting = Some((path.height, point, arguments));
        }
        require(calls < second, "the first call is not before the second")
    };
    run(program, &mut compare, fuel)?;
    require(has_repeated, "the two calls are not the same, or are not made")
}

/// Two constants `Any` may differ, so each equals only itself.
fn are_equal(path: &Path, left: Fields, right: Fields, fuel: &Fuel) -> Step<bool> {
    let pairs = |left, right| path.fields(left).iter().copied().zip(path.fields(right).iter().copied());
    let (mut pending, mut seen): (Vec<(ValueId, ValueId)>, _) = (pairs(left, right).collect(), BTreeSet::new());
    while let Some((left, right)) = pending.pop() {
        fuel.spend(1)?;
        match (path.value(left), path.value(right)) {
            _ if left == right || !seen.insert((left, right)) => {}
            (Value::Number(left), Value::Number(right)) if path.number(left) == path.number(right) => {}
            (Value::Node(head, left), Value::Node(same, right)) if head == same && head != Head::Any => {
                pending.extend(pairs(left, right));
            }
            _ => return Ok(false),
        }
    }
    Ok(true)
}
