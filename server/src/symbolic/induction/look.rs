//! A short look at a value, on the side. It splits no path and records no call, and so it proves nothing.

use crate::symbolic::machine::code::{Code, CodeId};
use crate::symbolic::machine::heap::{Neutral, NeutralId, ThunkId, Value};
use crate::symbolic::machine::{Calls, Machine, Step, Stop};
use crate::symbolic::sets::{Contents, SetId};
use crate::term::Definition;

const LOOK_FUEL: u64 = 600;
/// A function is followed through this many arguments.
const MOST_ARGUMENTS: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Look {
    pub outline: Outline,
    /// How many arguments it waits for, by its text. For a constructor that lacks fields, how many it lacks.
    pub awaits: usize,
    /// How many it is seen to take before it does anything. For `λh. B f g` that is 2 or more.
    pub takes: usize,
    /// Which of its λs binds the head of its body. From there on they may be those of data, as in `λh t k. k h t`.
    pub head: Option<usize>,
    pub source: Source,
}

/// Where the λ of a value is written.
#[derive(Clone, Debug)]
pub(crate) enum Source {
    /// It has none.
    Nowhere,
    /// Inside a definition, as a handler is.
    InPlace,
    /// It is this definition.
    Named(Definition),
    /// It is this definition, with some of its arguments.
    Applied(Definition),
}

/// How a value starts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outline {
    /// It takes a recursive call, or a look into an undecided set, to get that far.
    Unseen,
    /// The variable of a λ that is being looked into, or an application or a power of one.
    Variable,
    /// Any member of this set.
    Input(SetId),
    Number(Option<u64>),
    Boolean(bool),
    /// A Church numeral.
    Numeral,
    /// `λz s. s n` has two λs, the second variable at its head, and one argument, which is `first`.
    Cell {
        lambdas: usize,
        head: usize,
        arguments: usize,
        first: Box<Outline>,
    },
    Function,
}

impl Machine<'_> {
    /// Runs `look` on one path and undoes it. It changes no set.
    fn glance<T>(&mut self, look: impl FnOnce(&mut Self) -> Step<T>) -> Step<Option<T>> {
        let was_glancing = std::mem::replace(&mut self.induction.is_glancing, true);
        let seen = self.on_a_sample_path(LOOK_FUEL, look);
        self.induction.is_glancing = was_glancing;
        seen
    }

    pub(super) fn look_at(&mut self, thunk: ThunkId) -> Step<Look> {
        let look = self.glance(|machine| {
            let value = machine.force(thunk)?;
            let (mut awaits, source) = match value {
                Value::Closure(lambda, _) => (machine.library.lambdas(lambda).0.len(), machine.source_of(lambda)),
                Value::Partial(call) => {
                    let (function, given) =
                        (machine.heap.calls[call].function, machine.heap.calls[call].arguments.len());
                    (machine.arity(function)?.saturating_sub(given), Source::Nowhere)
                }
                Value::Primitive(_) | Value::Repeating(..) => (1, Source::Nowhere),
                _ => (0, Source::Nowhere),
            };
            let (outline, lacking) = machine.outline(value, true)?;
            if lacking > 0 && !matches!(source, Source::InPlace) {
                awaits = lacking;
            }
            Ok(Look { outline, awaits, takes: machine.arguments_taken(value)?, head: machine.head_of(value), source })
        })?;
        Ok(look.unwrap_or(Look { outline: Outline::Unseen, awaits: 0, takes: 0, head: None, source: Source::Nowhere }))
    }

    fn arguments_taken(&mut self, mut value: Value) -> Step<usize> {
        let mut count = 0;
        self.glance(|machine| {
            while count < MOST_ARGUMENTS && matches!(value, Value::Closure(..) | Value::Partial(_)) {
                count += 1;
                let variable = machine.heap.new_variable();
                value = machine.apply_to_value(value, Value::Neutral(variable))?;
            }
            Ok(())
        })?;
        Ok(count)
    }

    fn head_of(&self, value: Value) -> Option<usize> {
        let Value::Closure(lambda, _) = value else { return None };
        let (binders, mut head) = self.library.lambdas(lambda);
        while let Code::Apply(operator, _) = self.library[head] {
            head = operator;
        }
        binders.iter().position(|&binder| self.library[head] == Code::Variable(binder))
    }

    fn source_of(&mut self, lambda: CodeId) -> Source {
        let Some(unit) = self.library.owner(lambda) else { return Source::Nowhere };
        let Ok(root) = self.library.root(unit) else { return Source::InPlace };
        let mut code = root;
        while code != lambda {
            let Code::Lambda(_, body) = self.library[code] else { return Source::InPlace };
            code = body;
        }
        let definition = self.library.definition(unit).clone();
        if lambda == root { Source::Named(definition) } else { Source::Applied(definition) }
    }

    /// Also gives how many fields the value lacks, if it is a constructor.
    fn outline(&mut self, value: Value, with_first: bool) -> Step<(Outline, usize)> {
        let outline = match value {
            Value::Symbol(symbol) => Outline::Input(self.heap.symbols[symbol].set),
            Value::Number(number) => Outline::Number(self.sum(number)?.as_constant()),
            Value::Boolean(holds) => Outline::Boolean(holds),
            Value::Numeral(_) => Outline::Numeral,
            Value::Neutral(id) if matches!(self.heap.neutrals[self.heap.spine(id).0], Neutral::Opaque) => {
                Outline::Unseen
            }
            Value::Neutral(_) => Outline::Variable,
            Value::Repeating(_, function) if self.heap.is_variable(function) => Outline::Variable,
            Value::Blank(_) => Outline::Unseen,
            Value::Primitive(_) | Value::Partial(_) => Outline::Function,
            Value::Closure(..) | Value::Repeating(..) => {
                let cell = self.glance(|machine| machine.cell_outline(value, with_first))?;
                return Ok(cell.unwrap_or((Outline::Function, 0)));
            }
        };
        Ok((outline, 0))
    }

    /// Fails unless the value hands its arguments to one of its own variables.
    fn cell_outline(&mut self, mut value: Value, with_first: bool) -> Step<(Outline, usize)> {
        let mut variables: Vec<NeutralId> = Vec::new();
        let neutral = loop {
            if let Value::Neutral(neutral) = value {
                break neutral;
            }
            self.spend(1)?;
            let variable = self.heap.new_variable();
            variables.push(variable);
            value = self.apply_to_value(value, Value::Neutral(variable))?;
        };
        let level = |wanted: NeutralId| variables.iter().position(|&variable| variable == wanted);
        let (head, arguments) = self.heap.spine(neutral);
        let head = level(head).ok_or(Stop::Misfit)?;
        let mut lacking = 0;
        for &argument in &arguments {
            if let Some(Value::Neutral(part)) = self.heap.value(argument)
                && let Some(field) = level(part).filter(|&field| field < head)
            {
                lacking = lacking.max(field + 1);
            }
        }
        if lacking > 0 {
            return Ok((Outline::Function, lacking));
        }
        let mut first = Outline::Unseen;
        if let Some(&argument) = arguments.first().filter(|_| with_first) {
            let look = |machine: &mut Self| machine.force(argument).and_then(|part| machine.outline(part, false));
            first = self.glance(look)?.map_or(Outline::Unseen, |(outline, _)| outline);
        }
        let is_power = matches!(self.heap.neutrals[neutral], Neutral::Power { .. });
        if (variables.len(), head, arguments.len()) == (2, 0, 1) && (is_power || first == Outline::Variable) {
            return Ok((Outline::Numeral, 0));
        }
        Ok((Outline::Cell { lambdas: variables.len(), head, arguments: arguments.len(), first: first.into() }, 0))
    }

    /// A function is harmless if it soon stops taking arguments, without a look at them.
    pub(super) fn contents_of(&mut self, value: Value) -> Step<Contents> {
        let is_function = |value: Value| matches!(value, Value::Closure(..) | Value::Partial(_) | Value::Repeating(..));
        if matches!(value, Value::Primitive(_)) {
            return Ok(Contents::HarmlessFunctions);
        }
        if !is_function(value) {
            return Ok(Contents::Data);
        }
        match self.glance(|machine| machine.cell_outline(value, false))? {
            None | Some((Outline::Cell { lambdas: 1, arguments: 0, .. }, _)) => {}
            Some(_) => return Ok(Contents::Data),
        }
        let apply_to_variables = |machine: &mut Self| {
            let mut value = value;
            for _ in 0..MOST_ARGUMENTS {
                if let Value::Symbol(symbol) = value
                    && machine.sets().contents(machine.heap.symbols[symbol].set) == Contents::Suspect
                {
                    return Err(Stop::Misfit);
                }
                if !is_function(value) {
                    break;
                }
                let variable = machine.heap.new_variable();
                value = machine.apply_to_value(value, Value::Neutral(variable))?;
            }
            Ok(())
        };
        let calls = std::mem::replace(&mut self.calls, Calls::Plain);
        let seen = self.glance(|machine| machine.on_every_path(apply_to_variables));
        self.calls = calls;
        Ok(if seen?.is_some() { Contents::HarmlessFunctions } else { Contents::Suspect })
    }
}
