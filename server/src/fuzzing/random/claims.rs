//! Holds each thing that is claimed of a program against the naive interpreter.

use std::rc::Rc;
use std::sync::LazyLock;

use super::choices::Choices;
use super::generator::Program;
use super::members::{Members, covers_all_arguments};
use super::naive::{Expr, Interpreter, Stop, apply};
use super::reader::Module;
use super::scopes::{Instance, Place};
use super::tally::Tally;
use crate::explain::{Naming, diverging_witness, stuck_witness};
use crate::prove::{Dependence, Finding, InferredSet, Outcome};
use crate::resolve::{EntityId, PRELUDE_TEXT};
use crate::term::Order;
use crate::workspace::Snapshot;

/// A witness must outlast this.
const SHORT_FUEL: i64 = 6_000;
const AMPLE_FUEL: [i64; 2] = [200_000, 30_000_000];
const MOST_ANY_ARGUMENTS: usize = 8;

static PRELUDE: LazyLock<Module> = LazyLock::new(|| Module::read(PRELUDE_TEXT));

pub struct Claims<'a> {
    pub program: &'a Program,
    pub snapshot: &'a Snapshot,
    pub choices: &'a mut Choices,
    pub tally: &'a mut Tally,
    pub file: Module<'a>,
    pub library: Module<'a>,
}

fn run(term: &Rc<Expr>, interpreter: &mut Interpreter, order: Order) -> Result<(), Stop> {
    match order {
        Order::ByValue | Order::ByName => interpreter.evaluate(term).map(drop),
        Order::Normal => interpreter.normalise(term),
    }
}

/// `None` if it may be a tower of numbers, which may end long after any fuel.
fn run_to_end(
    globals: &[Rc<Expr>],
    order: Order,
    run: impl Fn(&mut Interpreter) -> Result<(), Stop>,
) -> Option<Result<(), Stop>> {
    for fuel in AMPLE_FUEL {
        let mut interpreter = Interpreter::new(globals, order != Order::ByValue, fuel);
        match run(&mut interpreter) {
            Err(Stop::OutOfFuel) if interpreter.has_iterated => return None,
            Err(Stop::OutOfFuel) => {}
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
        let order = self.program.order;
        if let Some(witness) = &witnesses.diverging {
            self.tally.count("diverging witnesses pasted");
            let (term, globals) = self.pasted(witness)?;
            let ended = run(&term, &mut Interpreter::new(&globals, order != Order::ByValue, SHORT_FUEL), order);
            if ended != Err(Stop::OutOfFuel) {
                return Err(format!("the witness `{witness}` ends"));
            }
        }
        if let Some(witness) = &witnesses.stuck {
            self.tally.count("stuck witnesses pasted");
            let (term, globals) = self.pasted(witness)?;
            if run_to_end(&globals, order, |interpreter| run(&term, interpreter, order))
                .is_some_and(|ended| ended != Err(Stop::Stuck))
            {
                return Err(format!("the witness `{witness}` is not stuck"));
            }
        }
        Ok(())
    }

    fn pasted(&mut self, witness: &'a str) -> Result<(Rc<Expr>, Vec<Rc<Expr>>), String> {
        let item = self.file.items.len();
        self.file.add(witness);
        let mut instance = Instance::new([&self.file, &self.library, &PRELUDE], self.choices);
        let drawn = instance
            .global(Place { module: 0, item })
            .filter(|_| !instance.has_failed)
            .map(|term| (term, instance.globals));
        let added = self.file.items.drain(item..).count();
        drawn.filter(|_| added == 1).ok_or_else(|| format!("the witness `{witness}` cannot be read"))
    }

    fn ends_on_a_member(&mut self, id: EntityId, outcome: &Outcome) -> Result<(), String> {
        let (snapshot, order) = (self.snapshot, self.program.order);
        let subject = snapshot.completed_check(id).unwrap_or(id);
        let mut instance = Instance::new([&self.file, &self.library, &PRELUDE], self.choices);
        instance.largest_number = self.program.largest_number;
        let is_hostile = covers_all_arguments(outcome) && instance.choices.one_in(2);
        let term = Members { instance: &mut instance, snapshot, subject }.question(outcome, is_hostile);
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
        let may_be_tower = instance.has_large_numeral && may_build_towers(self.program, outcome);
        match run_to_end(&instance.globals, order, ask).filter(|ended| !may_be_tower || *ended != Err(Stop::OutOfFuel))
        {
            Some(Err(Stop::OutOfFuel)) => {
                let globals = instance.globals.iter().enumerate().map(|(index, body)| format!("\nf{index} = {body}"));
                return Err(format!("`{term}` runs on, where{}", globals.collect::<String>()));
            }
            Some(_) => self.tally.count("members seen to end"),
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
