//! Definitions that are meant to have no normal form: fixpoint combinators, and endless data.

use super::Evaluation;
use super::machine::code::Code;
use super::machine::heap::{NeutralId, ThunkId, Value};
use super::machine::recursion::{FunctionId, Knot};
use super::machine::{Calls, Machine, Step, Stop};
use super::refute::Watch;
use crate::term::{Definition, Term, TermId};

const FUNCTION_FUEL: u64 = 3000;
/// Data that is built from endless data is followed for this many cells.
const CELLS_FOLLOWED: usize = 4;
const MOST_LAMBDAS: usize = 8;

/// Whether `D f` reduces to `f (D f)`, up to η.
pub(crate) fn is_fixpoint_combinator(definition: &Definition) -> bool {
    let mut machine = Machine::new(Evaluation::Lazy, Calls::Plain, 0);
    let unit = machine.library.unit(definition);
    machine.library.root(unit).is_ok_and(|root| machine.fixpoint_delay(root).is_some())
}

/// Whether its own text has a recursion: by name, by `let`, or through a fixpoint combinator.
pub(crate) fn has_recursion(definition: &Definition) -> bool {
    let mut machine = Machine::new(Evaluation::Lazy, Calls::Watched, 0);
    let unit = machine.library.unit(definition);
    let mut is_knot = |term: u32| {
        let Ok(code) = machine.library.term(unit, TermId(term)) else { return false };
        match machine.library[code] {
            Code::Let { binder, value, .. } => machine.library.free(value).contains(&binder),
            _ => machine.function_tied_at(code).is_some(),
        }
    };
    definition.is_recursive() || (0..definition.body().terms.len() as u32).any(&mut is_knot)
}

/// How many arguments a definition names before it does anything, with those inside `Z (λself m n. …)`.
pub(crate) fn written_arguments(definition: &Definition) -> usize {
    let parameters = definition.body().parameters().len();
    if parameters > 0 {
        return parameters;
    }
    let mut machine = Machine::new(Evaluation::Lazy, Calls::Watched, 0);
    machine.function_defined_by(definition).map_or(0, |function| machine.written_arity(function))
}

/// Whether it builds a pair or a list cell round its own call, whatever its arguments; or is data made from such data.
pub(crate) fn is_endless_data(definition: &Definition, steps: u64) -> bool {
    let mut machine = Machine::new(Evaluation::Lazy, Calls::Watched, steps);
    if let Some(function) = machine.function_defined_by(definition)
        && machine.is_endless(function)
    {
        return true;
    }
    if machine.follow_cells(definition).is_err() {
        return false;
    }
    machine.watch.called().into_iter().any(|function| machine.is_endless(function))
}

/// The arguments of a variable, under some λs.
struct Spine {
    lambdas: usize,
    /// The variable is bound by one of those λs, so this is data and no choice that an input makes.
    is_data: bool,
    arguments: Vec<ThunkId>,
}

impl Spine {
    fn is_cell(&self) -> bool {
        self.is_data && self.arguments.len() >= 2
    }
}

impl Machine<'_> {
    pub(super) fn is_endless(&mut self, function: FunctionId) -> bool {
        let watch = std::mem::replace(&mut self.watch, Watch::for_any_call_of(function));
        let follows_strategy = std::mem::replace(&mut self.follows_strategy, true);
        let is_endless = self.aside(FUNCTION_FUEL, |machine| {
            machine.calls = Calls::Watched;
            let arguments: Vec<ThunkId> =
                (0..machine.written_arity(function)).map(|_| machine.free_variable()).collect();
            if machine.is_data_of_itself(function, &arguments) == Ok(true) {
                return Ok(true);
            }
            let value = machine.run(|machine| machine.unfold(function, &arguments))?;
            machine.wraps_own_call(value)
        });
        self.watch = watch;
        self.follows_strategy = follows_strategy;
        is_endless == Some(true)
    }

    /// For `ones = cons 1 ones`, which names no parameter: those that it waits for are the constructor's.
    /// `Y (λr. up r)` and `Y up` name none either.
    fn is_data_of_itself(&mut self, function: FunctionId, arguments: &[ThunkId]) -> Step<bool> {
        let described = self.functions[function].clone();
        if !described.borrows_parameters && !described.written.is_empty() && !self.ties_a_constructor(function) {
            return Ok(false);
        }
        let value = self.run(|machine| machine.unfold(function, &arguments[..described.captured.len()]))?;
        let mut spine = self.spine_of(value)?;
        for _ in 0..CELLS_FOLLOWED {
            let (true, Some(&rest)) = (spine.is_data, spine.arguments.last()) else { break };
            match self.force(rest) {
                Ok(Value::Partial(call)) => return Ok(self.heap.calls[call].function == function),
                Ok(inner) => {
                    // The rest of a row of cells is such a cell. In `Y (λgo. CASE 0 (K (B succ go)))` it is a handler.
                    let lambdas = spine.lambdas;
                    spine = self.spine_of(inner)?;
                    spine.is_data &= spine.lambdas == lambdas;
                }
                Err(stop) => return Ok(stop == Stop::Reached),
            }
        }
        Ok(false)
    }

    /// Whether it is a fixpoint combinator applied to a name that only hands some of its arguments to another.
    fn ties_a_constructor(&self, function: FunctionId) -> bool {
        let described = &self.functions[function];
        let (Knot::Fixpoint, Code::Apply(_, functional)) = (described.knot, self.library[described.code]) else {
            return false;
        };
        let Code::Global(unit) = self.library[functional] else { return false };
        let body = self.library.definition(unit).body();
        let Some(mut call) = body.root() else { return false };
        while let Term::Lambda(_, inner) = body[call] {
            call = inner;
        }
        let (head, fields) = body.spine(call);
        fields.into_iter().chain([head]).all(|part| matches!(body[part], Term::Variable(_)))
    }

    fn free_variable(&mut self) -> ThunkId {
        let variable = self.heap.new_variable();
        self.heap.ready(Value::Neutral(variable))
    }

    fn spine_of(&mut self, mut value: Value) -> Step<Spine> {
        let first_bound: NeutralId = self.heap.neutrals.next_idx();
        for lambdas in 0..MOST_LAMBDAS {
            if let Value::Neutral(neutral) = value {
                let (head, arguments) = self.heap.spine(neutral);
                return Ok(Spine { lambdas, is_data: head >= first_bound, arguments: arguments.into_vec() });
            }
            let variable = self.free_variable();
            value = self.apply(value, variable)?;
        }
        Err(Stop::Misfit)
    }

    /// Fails if the call is made before there is a cell.
    fn wraps_own_call(&mut self, value: Value) -> Step<bool> {
        // `let g = f g` is a cycle of values, which can be walked without evaluating anything.
        self.spend(1)?;
        let spine = self.spine_of(value)?;
        // `s (λh t. …)` takes a pair apart, and has only one way to go.
        if let (false, &[only]) = (spine.is_data, &spine.arguments[..]) {
            // Its parts are inputs. `λtag rest. tag a b` makes a choice, and is no cell.
            let mut inside = self.force(only)?;
            for _ in 0..2 {
                let part = self.free_variable();
                inside = self.apply(inside, part)?;
            }
            return self.deeper(|machine| machine.wraps_own_call(inside));
        }
        if !spine.is_cell() {
            return Ok(false);
        }
        for &field in &spine.arguments {
            let wraps = self.force(field).and_then(|inner| self.deeper(|machine| machine.wraps_own_call(inner)));
            if matches!(wraps, Ok(true) | Err(Stop::Reached)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn follow_cells(&mut self, definition: &Definition) -> Step<()> {
        let mut value = self.value_of(definition)?;
        for _ in 0..definition.body().parameters().len() {
            let variable = self.free_variable();
            value = self.apply(value, variable)?;
        }
        for _ in 0..CELLS_FOLLOWED {
            let spine = self.spine_of(value)?;
            let (true, Some(&rest)) = (spine.is_data, spine.arguments.last()) else { return Err(Stop::Misfit) };
            value = self.force(rest)?;
        }
        Ok(())
    }
}
