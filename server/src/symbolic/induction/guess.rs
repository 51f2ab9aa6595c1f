//! Guesses at sets, and what each costs. A cheaper guess is likelier to be what the author meant.

use std::rc::Rc;
use std::sync::Arc;

use crate::symbolic::families::{Families, Family};
use crate::symbolic::machine::heap::{Neutral, ThunkId, Value};
use crate::symbolic::machine::normal::Normal;
use crate::symbolic::machine::{Calls, Machine, Step, Stop};
use crate::symbolic::sets::{Contents, Kind, SetId};

const NAT: u32 = 10;
const BOOL: u32 = 10;
/// A family adds its own cost to this.
const DATA: u32 = 10;
/// The file's own constructors come first: Scott numerals can share their 0 and their test with Church's.
const CHURCH: u32 = 12;
/// More in a file that has neither a Church numeral above 0 nor their successor.
const CHURCH_UNSEEN: u32 = 10;
const FUN: u32 = 11;
/// More for data whose last field need not be the data again, such as an option.
const NOT_RECURSIVE: u32 = 25;
/// More where there are too few arguments for a member to choose among.
const TOO_FEW_ARGUMENTS: u32 = 20;
/// More for taking `f` in `f x y` as a choice between `x` and `y`, where `x` is an input or a part of one.
const CHOICE_OF_INPUT: u32 = 30;
/// More for taking that `f` as a numeral that iterates `x`.
const ITERATED_INPUT: u32 = 12;
/// More for taking that `f` as data with fields, where `y` is no function to hand them to.
const NO_HANDLER: u32 = 20;
/// More for a function that takes a function, which is Scott data in disguise.
const HANDED_FUNCTION: u32 = 30;
/// Less for a kind of data that the attempt has already.
const FAMILIAR: u32 = 5;
/// More for taking the number 0 as `false`, so that it stays a number where booleans are familiar.
const ZERO_AS_FALSE: u32 = FAMILIAR;
const NAT_APPLIED: u32 = 35;
/// For taking a value that has the form of data as a mere function.
const DATA_AS_FUN: u32 = 22;
const ANY: u32 = 24;
/// For a result that is data, or else a numeral that the author means as a constructor.
const WITH_CONSTANT: u32 = 30;

const GLANCE_FUEL: u64 = 300;
const MOST_LAMBDAS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(in crate::symbolic) enum Use {
    Applied {
        first: ThunkId,
        second: Option<ThunkId>,
        arguments: usize,
    },
    /// By a primitive.
    Counted,
    /// By an `if`.
    Tested,
}

#[derive(Clone)]
pub(super) enum Guess {
    Undecided,
    Any,
    Nat,
    Church,
    Fun,
    Data { family: Arc<Family>, is_recursive: bool },
}

/// How a normal form starts: `λz s. s n` has two λs, the second variable at its head, and one argument.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Outline {
    lambdas: usize,
    head: usize,
    arguments: usize,
}

const NUMERALS: [Outline; 3] = [
    Outline { lambdas: 2, head: 1, arguments: 0 },
    Outline { lambdas: 2, head: 0, arguments: 1 },
    Outline { lambdas: 1, head: 0, arguments: 0 },
];

fn outline_of(form: &Normal) -> Option<Outline> {
    let (lambdas, body) = form.under_lambdas();
    match body.head() {
        (&Normal::Bound(head), arguments) => Some(Outline { lambdas, head, arguments }),
        (&Normal::Boolean(holds), 0) => {
            Some(Outline { lambdas: lambdas + 2, head: lambdas + usize::from(!holds), arguments: 0 })
        }
        _ => None,
    }
}

/// The guesses of one attempt. It repeats those of an earlier attempt, and then takes the cheapest each time.
#[derive(Default)]
pub(super) struct Guesses {
    pub made: Vec<u16>,
    replayed: usize,
    pub cost: u32,
    /// A guess that would take the cost past this is left for a later attempt.
    horizon: u32,
    /// No guess is of use that takes the cost past this.
    bound: u32,
    /// The guesses that were passed over, each as a sequence to repeat, with its cost.
    pub alternatives: Vec<(u32, Vec<u16>)>,
}

impl Guesses {
    pub fn repeating(made: Vec<u16>, horizon: u32, bound: u32) -> Guesses {
        Guesses { made, horizon: horizon.min(bound), bound, ..Guesses::default() }
    }
}

fn add_family(options: &mut Vec<(u32, Guess)>, family: &Arc<Family>, cost: u32) {
    let can_recur = family.constructors.iter().skip(1).any(|constructor| constructor.fields > 0);
    options.push((cost, Guess::Data { family: family.clone(), is_recursive: can_recur }));
    if can_recur {
        options.push((cost + NOT_RECURSIVE, Guess::Data { family: family.clone(), is_recursive: false }));
    }
}

impl<'a> Machine<'a> {
    /// The index of one of the options, which have these costs.
    pub(super) fn choose(&mut self, costs: &[u32]) -> Step<usize> {
        if self.induction.is_glancing {
            return Err(Stop::Misfit);
        }
        self.induction.sets.changes += 1;
        let guesses = &mut self.induction.guesses;
        if guesses.replayed == guesses.made.len() {
            let cheapest = (0..costs.len()).min_by_key(|&index| costs[index]).ok_or(Stop::Misfit)?;
            let goes_on = guesses.cost + costs[cheapest] <= guesses.horizon;
            for (index, &cost) in costs.iter().enumerate() {
                if !(goes_on && index == cheapest) && guesses.cost + cost <= guesses.bound {
                    guesses.alternatives.push((guesses.cost + cost, [&guesses.made[..], &[index as u16]].concat()));
                }
            }
            if !goes_on {
                return Err(Stop::Postponed);
            }
            guesses.made.push(cheapest as u16);
        }
        let chosen = usize::from(guesses.made[guesses.replayed]);
        guesses.replayed += 1;
        guesses.cost += costs.get(chosen).ok_or(Stop::Postponed)?;
        Ok(chosen)
    }

    fn families(&self) -> Step<&'a Families> {
        Ok(self.induction.context.ok_or(Stop::Misfit)?.families)
    }

    fn cost_of_church(&self) -> Step<u32> {
        Ok(CHURCH + if self.families()?.constants.counts_with_church { 0 } else { CHURCH_UNSEEN })
    }

    fn decide(&mut self, set: SetId, options: &[(u32, Guess)]) -> Step<()> {
        let sets = &self.induction.sets;
        let adjusted = |(cost, guess): &(u32, Guess)| match guess {
            Guess::Fun if sets.any(|kind| matches!(*kind, Kind::Fun(domain, _) if sets.are_same(domain, set))) => {
                cost + HANDED_FUNCTION
            }
            Guess::Church if sets.any(|kind| matches!(kind, Kind::Church)) => cost - FAMILIAR,
            Guess::Data { family, .. } if sets.any(|kind| matches!(kind, Kind::Data(known, _) if known == family)) => {
                cost - FAMILIAR
            }
            _ => *cost,
        };
        let costs: Vec<u32> = options.iter().map(adjusted).collect();
        let chosen = self.choose(&costs)?;
        let sets = &mut self.induction.sets;
        match &options[chosen].1 {
            Guess::Undecided => {}
            Guess::Any => sets.decide(set, Kind::Any),
            Guess::Nat => sets.decide(set, Kind::Nat),
            Guess::Church => sets.decide(set, Kind::Church),
            Guess::Fun => {
                let function = Kind::Fun(sets.add(Kind::Undecided), sets.add(Kind::Undecided));
                sets.decide(set, function);
            }
            Guess::Data { family, is_recursive } => sets.decide_data(set, family, *is_recursive),
        }
        Ok(())
    }

    pub(super) fn guess_from_use(&mut self, set: SetId, usage: Use) -> Step<()> {
        if self.induction.is_glancing {
            return Err(Stop::Misfit);
        }
        let boolean = Guess::Data { family: Family::booleans(), is_recursive: false };
        let options = match usage {
            Use::Counted => vec![(NAT, Guess::Nat)],
            Use::Tested => vec![(BOOL, boolean)],
            Use::Applied { first, second, arguments } => {
                let choosing = if self.looks_like_an_input(first)? { CHOICE_OF_INPUT } else { 0 };
                let handling = if choosing > 0 && !self.looks_like_a_function(second)? { NO_HANDLER } else { 0 };
                let lacking = |needed: usize| if arguments < needed { TOO_FEW_ARGUMENTS } else { 0 };
                let mut options = vec![
                    (BOOL + lacking(2) + choosing, boolean),
                    (self.cost_of_church()? + lacking(2) + choosing.min(ITERATED_INPUT), Guess::Church),
                    (FUN, Guess::Fun),
                    (NAT_APPLIED + lacking(2), Guess::Nat),
                ];
                for (family, cost) in &self.families()?.guessed {
                    let needed = family.constructors.iter().map(|constructor| constructor.form.under_lambdas().0).min();
                    let only_chooses = family.constructors.iter().all(|constructor| constructor.fields == 0);
                    let cost = cost + lacking(needed.unwrap_or(0)) + if only_chooses { choosing } else { handling };
                    add_family(&mut options, family, DATA + cost);
                }
                options
            }
        };
        self.decide(set, &options)
    }

    pub(super) fn guess_from_member(&mut self, set: SetId, value: Value) -> Step<()> {
        let outline = self.glance_at(value)?;
        let may_be = |family: &Family| {
            let mut outlines = family.constructors.iter().map(|constructor| outline_of(&constructor.form));
            outline.is_none() || outlines.any(|known| known == outline)
        };
        let mut options = Vec::new();
        if matches!(value, Value::Number(_)) {
            options.push((NAT - 1, Guess::Nat));
        }
        if !matches!(value, Value::Partial(_) | Value::Primitive(_) | Value::Neutral(_)) {
            if may_be(&Family::booleans()) {
                let disguise = if matches!(value, Value::Number(_)) { ZERO_AS_FALSE } else { 0 };
                add_family(&mut options, &Family::booleans(), BOOL + disguise);
            }
            if outline.is_none_or(|outline| NUMERALS.contains(&outline)) {
                options.push((self.cost_of_church()?, Guess::Church));
            }
            for (family, cost) in &self.families()?.guessed {
                if may_be(family) {
                    add_family(&mut options, family, DATA + cost);
                }
            }
        }
        let is_data = outline.is_some() && !options.is_empty();
        options.extend([(if is_data { DATA_AS_FUN } else { FUN }, Guess::Fun), (ANY, Guess::Any)]);
        self.decide(set, &options)
    }

    /// A result is usually found by unification. These are the sets that are wider than that would make it.
    pub(super) fn guess_result(&mut self, numerals: &[u64]) -> Step<SetId> {
        let set = self.induction.sets.add(Kind::Undecided);
        let options = self.wider_results(numerals)?;
        self.decide(set, &options)?;
        Ok(set)
    }

    fn wider_results(&mut self, numerals: &[u64]) -> Step<Rc<[(u32, Guess)]>> {
        if let Some(known) = self.induction.memory.wider_results.get(numerals) {
            return Ok(known.clone());
        }
        let mut options = vec![(0, Guess::Undecided), (ANY, Guess::Any)];
        for (family, cost) in &self.families()?.guessed {
            if !numerals.is_empty() && family.constructors.iter().skip(1).any(|constructor| constructor.fields > 0) {
                let family = Arc::new(family.with_constants(numerals));
                options.push((WITH_CONSTANT + cost, Guess::Data { family, is_recursive: true }));
            }
        }
        let options: Rc<[(u32, Guess)]> = options.into();
        self.induction.memory.wider_results.insert(numerals.to_vec(), options.clone());
        Ok(options)
    }

    /// Evaluates a little on the side. That guesses and records nothing.
    fn glance<T>(&mut self, look: impl FnOnce(&mut Self) -> Step<T>) -> Step<Option<T>> {
        let was_glancing = std::mem::replace(&mut self.induction.is_glancing, true);
        let seen = self.on_a_sample_path(GLANCE_FUEL, look);
        self.induction.is_glancing = was_glancing;
        seen
    }

    fn looks_like_an_input(&mut self, argument: ThunkId) -> Step<bool> {
        Ok(matches!(self.glance(|machine| machine.force(argument))?, Some(Value::Symbol(_))))
    }

    fn looks_like_a_function(&mut self, argument: Option<ThunkId>) -> Step<bool> {
        let Some(argument) = argument else { return Ok(false) };
        Ok(matches!(self.glance(|machine| machine.force(argument))?, Some(Value::Closure(..) | Value::Partial(_))))
    }

    /// A function is harmless if it soon stops taking arguments, without a look at them.
    pub(super) fn contents_of(&mut self, value: Value) -> Step<Contents> {
        if matches!(value, Value::Primitive(_)) {
            return Ok(Contents::HarmlessFunctions);
        }
        let is_function = |value: Value| matches!(value, Value::Closure(..) | Value::Partial(_) | Value::Repeating(..));
        if !is_function(value) || self.glance_at(value)?.is_some_and(|form| form.lambdas > 1 || form.arguments > 0) {
            return Ok(Contents::Data);
        }
        let apply_to_variables = |machine: &mut Self| {
            let mut value = value;
            for _ in 0..MOST_LAMBDAS {
                if let Value::Symbol(symbol) = value
                    && machine.induction.sets.contents(machine.heap.symbols[symbol].set) == Contents::Suspect
                {
                    return Err(Stop::Misfit);
                }
                if !is_function(value) {
                    break;
                }
                let variable = machine.heap.neutrals.push(Neutral::Variable);
                value = machine.apply_to_value(value, Value::Neutral(variable))?;
            }
            Ok(())
        };
        let calls = std::mem::replace(&mut self.calls, Calls::Plain);
        let seen = self.glance(|machine| machine.on_every_path(apply_to_variables));
        self.calls = calls;
        Ok(if seen?.is_some() { Contents::HarmlessFunctions } else { Contents::Suspect })
    }

    fn glance_at(&mut self, mut value: Value) -> Step<Option<Outline>> {
        self.glance(|machine| {
            let mut variables = Vec::new();
            while variables.len() < MOST_LAMBDAS {
                if let Value::Neutral(neutral) = value {
                    let (head, arguments) = machine.heap.spine(neutral);
                    let head = variables.iter().position(|&variable| variable == head).ok_or(Stop::Misfit)?;
                    return Ok(Outline { lambdas: variables.len(), head, arguments: arguments.len() });
                }
                let variable = machine.heap.neutrals.push(Neutral::Variable);
                variables.push(variable);
                value = machine.apply_to_value(value, Value::Neutral(variable))?;
            }
            Err(Stop::Misfit)
        })
    }
}
