//! A point for those calls of a function that give it one known function, or one kind of endless data.
//!
//! `size t` calls `map (λk. n + size k) kids`. Through its sets, `map` may call that λ on any tree. So it gets a point of
//! its own for that λ, with the parameters `n` and `l`. That point calls `size` on the head of `l`, and itself on the tail.
//!
//! In the same way `take n (from 0)` gets a point for `take n (from k)`, which calls itself with n − 1 and k + 1.

use std::sync::Arc;

use super::calls::Target;
use super::reading::{Point, Treatment};
use crate::symbolic::family::Family;
use crate::symbolic::machine::code::CodeId;
use crate::symbolic::machine::heap::{Call, ThunkId, Value};
use crate::symbolic::machine::recursion::FunctionSite;
use crate::symbolic::machine::{Machine, Step, Stop};
use crate::symbolic::sets::{Kind, SetId, Signature};
use crate::term::{BinderSite, Definition, Primitive, TermId};

/// A function that is wrapped once more in each call has no last point. These two limits end that.
const MOST_PARTS: usize = 96;
const MOST_POINTS: usize = 32;

#[derive(Debug)]
pub(super) struct Specialisation {
    arguments: Vec<Argument>,
    /// The variables that are bound to the point's parameters.
    pub parameters: Vec<Option<BinderSite>>,
    /// The call in the subject's own text that first led to it.
    way_in: Option<Origin>,
    /// Its arguments hold the handlers of a member that is being looked into, so it gives the body of one.
    pub gives_a_body: bool,
}

/// Some code, apart from any machine.
#[derive(Debug)]
struct Origin(Definition, TermId);

impl PartialEq for Origin {
    fn eq(&self, other: &Origin) -> bool {
        (self.0.fingerprint(), self.1) == (other.0.fingerprint(), other.1)
    }
}

#[derive(Debug, PartialEq)]
enum Argument {
    /// The parameter of the point with this index.
    Parameter(usize),
    Primitive(Primitive),
    /// The variable for the handler with this index, in the member of a set of folds that is being looked into.
    Handler(usize),
    /// A λ, with the values of its free variables.
    Closure(Origin, Vec<Argument>),
    /// A recursive function where it is mentioned, with some of its arguments.
    Partial(FunctionSite, Origin, Vec<Argument>),
    /// A call that gives endless data, and has not been made.
    Suspended(FunctionSite, Vec<Argument>),
}

/// Stops a run at the call of a function that is unfolded in place, if that call would give the run its value.
pub(super) struct Suspension {
    runs: usize,
    frames: usize,
    call: Option<Call>,
}

/// The values that a call gives to the parameters of its point.
#[derive(Clone, Default)]
struct Given {
    values: Vec<(ThunkId, SetChoice, Option<BinderSite>)>,
    parts: usize,
    has_endless_data: bool,
    has_handlers: bool,
}

#[derive(Clone)]
enum SetChoice {
    Same(SetId),
    New(Kind),
}

impl Machine<'_> {
    /// The point for this call and what it is given, unless the call goes to its `usual` target.
    pub(super) fn specialised(&mut self, call: &Call, usual: &Target) -> Step<Option<(usize, Vec<ThunkId>)>> {
        let reading = &self.induction.reading;
        let helper =
            if let (Target::Helper(fit), true) = (usual, reading.presets.specialises) { Some(fit) } else { None };
        let may_be_endless = self.is_lazy() && reading.callees.iter().any(|it| it.treatment == Treatment::Inlined);
        if helper.is_none() && !may_be_endless {
            return Ok(None);
        }
        let (signature, names) =
            (self.signature_of(call, usual)?, self.header(call.function, call.arguments.len()).parameters);
        let (mut arguments, mut given) = (Vec::new(), Given::default());
        for (position, &thunk) in call.arguments.iter().enumerate() {
            let is_a_function =
                helper.is_some_and(|fit| matches!(fit.sets.kind(fit.signature.parameters[position]), Kind::Fun(..)));
            let mut with_it = Given { has_endless_data: false, ..given.clone() };
            let known = if is_a_function || may_be_endless {
                self.argument(thunk, names[position], &mut with_it)?
            } else {
                None
            };
            match known {
                Some(known)
                    if !matches!(known, Argument::Parameter(_))
                        && !with_it.has_handlers
                        && (is_a_function || with_it.has_endless_data) =>
                {
                    arguments.push(known);
                    given = with_it;
                }
                _ => {
                    arguments.push(Argument::Parameter(given.values.len()));
                    given.values.push((thunk, SetChoice::Same(signature.parameters[position]), names[position]));
                }
            }
        }
        // A helper that passes functions on is taken in as it is, so that its summary may use what they do.
        if given.parts == 0 && !helper.is_some_and(|fit| fit.passes_functions) {
            return Ok(None);
        }
        self.point_with(call, arguments, given, SetChoice::Same(signature.result)).map(Some)
    }

    /// The point for folding a member of `set` with these handlers, and what it is given.
    pub(super) fn point_for_fold(&mut self, call: &Call, set: SetId) -> Step<(usize, Vec<ThunkId>)> {
        let mut given = Given { values: vec![(call.arguments[0], SetChoice::Same(set), None)], ..Given::default() };
        let handlers =
            self.arguments(call.arguments[1..].iter().map(|&handler| (handler, None)).collect(), &mut given)?;
        let arguments = std::iter::once(Argument::Parameter(0)).chain(handlers.ok_or(Stop::Misfit)?).collect();
        let result = match &self.induction.open_fold {
            Some(open) if given.has_handlers => SetChoice::Same(open.set),
            _ => SetChoice::New(Kind::Undecided),
        };
        self.point_with(call, arguments, given, result)
    }

    fn point_with(
        &mut self,
        call: &Call,
        arguments: Vec<Argument>,
        given: Given,
        result: SetChoice,
    ) -> Step<(usize, Vec<ThunkId>)> {
        let thunks = given.values.iter().map(|&(thunk, ..)| thunk).collect();
        let (function, way_in) =
            (self.site_of(call.function), self.induction.place.and_then(|place| self.origin(place)));
        let reading = &mut self.induction.reading;
        let is_it = |point: &Point| {
            point.function == function
                && point.specialisation.as_ref().is_some_and(|known| known.arguments == arguments)
        };
        if let Some(known) = reading.points.iter().position(is_it) {
            return Ok((known, thunks));
        }
        if function.is_none()
            || reading.points.iter().filter(|point| point.specialisation.is_some()).count() == MOST_POINTS
        {
            return Err(Stop::Misfit);
        }
        let parameters = given.values.iter().map(|&(_, _, name)| name).collect();
        let mut set_for = |choice: SetChoice| match choice {
            SetChoice::Same(set) => set,
            SetChoice::New(kind) => reading.sets.add(kind),
        };
        let signature = Signature {
            parameters: given.values.into_iter().map(|(_, set, _)| set_for(set)).collect(),
            result: set_for(result),
        };
        let specialisation =
            Some(Arc::new(Specialisation { arguments, parameters, way_in, gives_a_body: given.has_handlers }));
        reading.points.push(Point { function, signature, specialisation });
        Ok((reading.points.len() - 1, thunks))
    }

    fn origin(&self, code: CodeId) -> Option<Origin> {
        self.library.origin(code).map(|(definition, term)| Origin(definition.clone(), term))
    }

    /// What is known of the value of a variable. `None` if it is too large, or holds what no point can be given.
    fn argument(&mut self, thunk: ThunkId, name: Option<BinderSite>, given: &mut Given) -> Step<Option<Argument>> {
        given.parts += 1;
        self.spend(1)?;
        if given.parts > MOST_PARTS {
            return Ok(None);
        }
        let value = match self.force_unless_endless(thunk)? {
            Ok(value) => value,
            Err(call) => {
                given.has_endless_data = true;
                return Ok(self
                    .call_with_arguments(&call, given)?
                    .map(|(function, known)| Argument::Suspended(function, known)));
            }
        };
        let set = match value {
            Value::Symbol(symbol) => {
                if let Some(same) = given.values.iter().position(|&(other, ..)| self.heap.value(other) == Some(value)) {
                    return Ok(Some(Argument::Parameter(same)));
                }
                SetChoice::Same(self.heap.symbols[symbol].set)
            }
            Value::Number(_) => SetChoice::New(Kind::Nat),
            Value::Numeral(_) => SetChoice::New(Kind::Church),
            Value::Boolean(_) => SetChoice::New(Kind::Data(Family::booleans(), Default::default())),
            Value::Primitive(primitive) => return Ok(Some(Argument::Primitive(primitive))),
            Value::Closure(lambda, environment) => {
                let mut captured = Vec::new();
                for &binder in self.library.free(lambda).iter() {
                    captured.push((
                        self.heap.look_up(binder, environment).ok_or(Stop::Misfit)?,
                        self.library.binder(binder).site,
                    ));
                }
                let captured = self.arguments(captured, given)?;
                return Ok(self
                    .origin(lambda)
                    .zip(captured)
                    .map(|(lambda, captured)| Argument::Closure(lambda, captured)));
            }
            Value::Partial(call) => {
                let call = self.heap.calls[call].clone();
                let known = self.call_with_arguments(&call, given)?.zip(self.origin(call.mention));
                return Ok(known.map(|((function, known), mention)| Argument::Partial(function, mention, known)));
            }
            Value::Neutral(variable) => {
                given.has_handlers = true;
                let handlers = self.induction.open_fold.iter().flat_map(|open| &open.handlers);
                return Ok(handlers.into_iter().position(|&handler| handler == variable).map(Argument::Handler));
            }
            Value::Repeating(..) | Value::Blank(_) => return Ok(None),
        };
        given.values.push((thunk, set, name));
        Ok(Some(Argument::Parameter(given.values.len() - 1)))
    }

    fn arguments(
        &mut self,
        named: Vec<(ThunkId, Option<BinderSite>)>,
        given: &mut Given,
    ) -> Step<Option<Vec<Argument>>> {
        let mut known = Vec::new();
        for (thunk, name) in named {
            let Some(argument) = self.deeper(|machine| machine.argument(thunk, name, given))? else { return Ok(None) };
            known.push(argument);
        }
        Ok(Some(known))
    }

    fn call_with_arguments(&mut self, call: &Call, given: &mut Given) -> Step<Option<(FunctionSite, Vec<Argument>)>> {
        let names = self.header(call.function, call.arguments.len()).parameters;
        Ok(self.site_of(call.function).zip(self.arguments(call.arguments.iter().copied().zip(names).collect(), given)?))
    }

    /// The inner error is the call of endless data to which the thunk leads. The thunk is then left without a value.
    pub(super) fn force_unless_endless(&mut self, thunk: ThunkId) -> Step<Result<Value, Call>> {
        if let Some(value) = self.heap.value(thunk) {
            return Ok(Ok(value));
        }
        let suspension = Suspension { runs: self.nested_runs + 1, frames: self.frame_count(), call: None };
        let outer = self.induction.suspension.replace(suspension);
        let value = self.force(thunk);
        match std::mem::replace(&mut self.induction.suspension, outer).and_then(|suspension| suspension.call) {
            Some(call) => Ok(Err(call)),
            None => value.map(Ok),
        }
    }

    /// For a call that is about to be unfolded in place.
    pub(super) fn suspend(&mut self, call: &Call) -> Step<()> {
        let Some(Suspension { runs, frames, .. }) = self.induction.suspension else { return Ok(()) };
        if runs == self.nested_runs
            && self.is_the_value_of_the_run_above(frames)
            && self.is_known_as_endless(call.function)
        {
            self.induction.suspension = Some(Suspension { runs, frames, call: Some(call.clone()) });
            return Err(Stop::Reached);
        }
        Ok(())
    }

    /// The function's arguments, made from those of the point.
    pub(super) fn enter_specialisation(&mut self, special: &Specialisation, given: &[ThunkId]) -> Step<Vec<ThunkId>> {
        self.induction.place = special.way_in.as_ref().map(|place| self.code_at(place)).transpose()?;
        self.all_built(&special.arguments, given)
    }

    fn code_at(&mut self, Origin(definition, term): &Origin) -> Step<CodeId> {
        let unit = self.library.unit(definition);
        self.library.term(unit, *term)
    }

    fn all_built(&mut self, arguments: &[Argument], given: &[ThunkId]) -> Step<Vec<ThunkId>> {
        arguments.iter().map(|argument| self.built(argument, given)).collect()
    }

    fn built(&mut self, argument: &Argument, given: &[ThunkId]) -> Step<ThunkId> {
        self.spend(1)?;
        let value = match argument {
            &Argument::Parameter(index) => return Ok(given[index]),
            &Argument::Primitive(primitive) => Value::Primitive(primitive),
            &Argument::Handler(index) => Value::Neutral(
                *self.induction.open_fold.as_ref().and_then(|open| open.handlers.get(index)).ok_or(Stop::Misfit)?,
            ),
            Argument::Closure(lambda, captured) => {
                let (lambda, mut environment) = (self.code_at(lambda)?, None);
                for (&binder, thunk) in self.library.free(lambda).iter().zip(self.all_built(captured, given)?) {
                    environment = self.heap.bind(binder, thunk, environment);
                }
                Value::Closure(lambda, environment)
            }
            Argument::Partial(function, mention, known) => {
                let (function, mention) = (self.function_at(function)?, self.code_at(mention)?);
                let call = Call { function, mention, at: mention, arguments: self.all_built(known, given)?.into() };
                Value::Partial(self.heap.calls.push(call))
            }
            Argument::Suspended(function, known) => {
                let function = self.function_at(function)?;
                let mention = self.functions[function].code;
                let call = Call { function, mention, at: mention, arguments: self.all_built(known, given)?.into() };
                return Ok(self.heap.suspended(call));
            }
        };
        Ok(self.heap.ready(value))
    }
}
