//! Holds each thing that is claimed of a program against the naive interpreter.

use std::rc::Rc;

use super::generator::Program;
use super::members::{Members, covers_all_arguments};
use super::naive::choices::Choices;
use super::naive::reader::Module;
use super::naive::scopes::{Instance, pasted};
use super::naive::{Expr, Interpreter, Stop, apply};
use super::tally::Tally;
use crate::explain::{Naming, diverging_witness, stuck_witness};
use crate::prove::{Dependence, Finding, InferredSet, Outcome};
use crate::resolve::EntityId;
use crate::term::Order;
use crate::workspace::Snapshot;

/// A witness must repeat a call, or outlast its fuel. The long run is too slow to give to all.
const WITNESS_FUEL: i64 = 60_000;
const LONG_WITNESS_FUEL: i64 = 1_000_000;
const WITNESSES_PER_LONG_RUN: usize = 64;
const AMPLE_FUEL: [i64; 2] = [200_000, 30_000_000];
const MOST_ANY_ARGUMENTS: usize = 8;

pub struct Claims<'a> {
    pub program: &'a Program,
    pub snapshot: &'a Snapshot,
    pub choices: &'a mut Choices,
    pub tally: &'a mut Tally,
    pub file: Module<'a>,
    pub library: Module<'a>,
}

pub fn run(term: &Rc<Expr>, interpreter: &mut Interpreter, order: Order) -> Result<(), Stop> {
    match order {
        Order::ByValue | Order::ByName => interpreter.evaluate(term).map(drop),
        Order::Normal => interpreter.normalise(term),
    }
}

/// `None` if it overflows, or may be a tower of numbers, which may end long after any fuel.
pub fn run_to_end(
    globals: &[Rc<Expr>],
    order: Order,
    run: impl Fn(&mut Interpreter) -> Result<(), Stop>,
) -> Option<Result<(), Stop>> {
    for fuel in AMPLE_FUEL {
        let mut interpreter = Interpreter::new(globals, order != Order::ByValue, fuel);
        match run(&mut interpreter) {
            Err(Stop::OutOfFuel) if interpreter.has_iterated => return None,
            Err(Stop::OutOfFuel) => {}
            Err(Stop::TooLarge) => return None,
            ended => return Some(ended),
        }
    }
    Some(Err(Stop::OutOfFuel))
}

impl<'a> Claims<'a> {
    /// `Err` says what is contradicted.
    pub fn test(&mut self, id: EntityId, outcome: &Outcome, witnesses: &'a Witnesses) -> Result<(), String> {
        match &outcome.finding {
            Finding::Terminates(_) | Finding::Depends(Dependence::HandsOver(_)) => {
                (0..self.program.trials).try_for_each(|_| self.ends_on_a_member(id, outcome))?
            }
            Finding::Diverges(_) if witnesses.diverging.is_none() => self.tally.count("witnesses with no spelling"),
            Finding::Diverges(_) | Finding::Depends(_) | Finding::Unknown(_) => {}
        }
        if let Some(witness) = &witnesses.diverging {
            self.diverges(witness)?;
        }
        if let Some(witness) = &witnesses.stuck {
            self.is_stuck(witness)?;
        }
        Ok(())
    }

    fn diverges(&mut self, witness: &'a str) -> Result<(), String> {
        self.tally.count("diverging witnesses pasted");
        let ((term, globals), order) = (self.pasted(witness)?, self.program.order);
        let is_exercise = self.program.parameters.is_some();
        let is_long = is_exercise || self.choices.one_in(WITNESSES_PER_LONG_RUN);
        let fuel = if is_long { LONG_WITNESS_FUEL } else { WITNESS_FUEL };
        match run(&term, &mut Interpreter::new(&globals, order != Order::ByValue, fuel), order) {
            Err(Stop::Repeats) => self.tally.count("diverging witnesses that repeat a call"),
            Err(Stop::OutOfFuel) => self.tally.count("diverging witnesses that outlast the fuel"),
            Err(Stop::TooLarge) => self.tally.count("diverging witnesses that overflow"),
            Ok(()) | Err(Stop::Stuck) => return Err(format!("the witness `{witness}` ends")),
        }
        Ok(())
    }

    fn is_stuck(&mut self, witness: &'a str) -> Result<(), String> {
        self.tally.count("stuck witnesses pasted");
        let ((term, globals), order) = (self.pasted(witness)?, self.program.order);
        match run_to_end(&globals, order, |interpreter| run(&term, interpreter, order)) {
            Some(Err(Stop::Stuck)) => {}
            Some(_) => return Err(format!("the witness `{witness}` is not stuck")),
            None => self.tally.count("stuck witnesses too long to run"),
        }
        Ok(())
    }

    fn pasted(&mut self, witness: &'a str) -> Result<(Rc<Expr>, Vec<Rc<Expr>>), String> {
        pasted(witness, &mut self.file, &self.library, self.choices)
            .ok_or_else(|| format!("the witness `{witness}` cannot be read"))
    }

    fn ends_on_a_member(&mut self, id: EntityId, outcome: &Outcome) -> Result<(), String> {
        let (snapshot, order) = (self.snapshot, self.program.order);
        let subject = snapshot.completed_check(id).unwrap_or(id);
        let mut instance = Instance::new(&self.file, &self.library, self.choices);
        instance.largest_number = self.program.largest_number;
        let is_hostile = covers_all_arguments(outcome) && instance.choices.one_in(2);
        let term = Members { instance: &mut instance, snapshot, subject, open_streams: Vec::new() }
            .question(outcome, is_hostile);
        let term = term.filter(|_| !instance.has_failed).ok_or("it has a verdict, but cannot be read")?;
        // A definition is asked until it gives no function, however few arguments the product has given it.
        let mut more = Vec::new();
        if !snapshot.entity(id).is_check() && outcome.inferred.is_none() && order != Order::Normal && !is_hostile {
            more.extend((outcome.any_arguments()..MOST_ANY_ARGUMENTS).map(|_| instance.any()));
        }
        let ask = |interpreter: &mut Interpreter| {
            if more.is_empty() {
                return run(&term, interpreter, order);
            }
            let mut value = interpreter.evaluate(&term)?;
            for any in &more {
                if matches!(*value, Expr::Lambda(..)) {
                    value = interpreter.evaluate(&apply(value, any.clone()))?;
                }
            }
            Ok(())
        };
        self.tally.count("members run");
        let may_be_tower = instance.has_large_numeral && may_build_towers(self.program, outcome);
        match run_to_end(&instance.globals, order, ask).filter(|ended| !may_be_tower || *ended != Err(Stop::OutOfFuel))
        {
            Some(Err(Stop::OutOfFuel | Stop::Repeats)) => {
                let globals = instance.globals.iter().enumerate().map(|(index, body)| format!("\nf{index} = {body}"));
                return Err(format!("`{term}` runs on, where{}", globals.collect::<String>()));
            }
            Some(_) => {}
            None => self.tally.count("members too long to run"),
        }
        Ok(())
    }
}

/// Whether one Church numeral may be applied to another. Such a tower ends, but long after any fuel.
///
/// An exercise builds none itself, but its inferred inputs may go on to apply its result to a numeral.
fn may_build_towers(program: &Program, outcome: &Outcome) -> bool {
    let Some(parameters) = program.parameters else { return true };
    let Some(inputs) = &outcome.inferred else { return false };
    inputs.sets.iter().skip(parameters).any(|set| *set == InferredSet::Church)
}

/// As they are shown.
pub struct Witnesses {
    diverging: Option<String>,
    stuck: Option<String>,
}

impl Witnesses {
    pub fn new(naming: Naming, outcome: &Outcome) -> Witnesses {
        let diverging = match &outcome.finding {
            Finding::Diverges(divergence) => diverging_witness(naming, divergence),
            _ => None,
        };
        Witnesses { diverging, stuck: outcome.stuck.as_ref().and_then(|stuck| stuck_witness(naming, stuck)) }
    }
}
