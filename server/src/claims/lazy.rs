//! Call-by-need evaluation of open terms, as far as the outermost λ or the first variable in the way.
//!
//! It finds the normal form that normal order does, one layer at a time. Unlike the evaluator in `term` it tells
//! variables apart, and it is never stuck: a primitive that cannot go on stays in the result.

mod collect;

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Unsettled;
use crate::budget::Budget;
use crate::rewrite::{Id, Node, Terms};
use crate::term::{Computed, Operator, Primitive};
use collect::Cells;

/// With fewer cells than this, none is freed.
const FIRST_COLLECTION: usize = 10_000;

/// A term that is evaluated at most once.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Thunk(u32);

/// A list of thunks, the innermost variable's first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Scope(u32);

const NO_VARIABLES: Scope = Scope(u32::MAX);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Value {
    /// A λ, with the values of its free variables.
    Closure(Id, Scope),
    Number(u64),
    Boolean(bool),
    /// A number that has been given a function.
    Repeat(u64, Thunk),
    /// A boolean that has been given its first argument.
    Choose(bool, Thunk),
    Primitive(Primitive),
    Constant(u32),
    Variable(u32),
    // Those that cannot go on.
    Apply(Thunk, Thunk),
    If(Thunk, Thunk, Thunk),
    Arithmetic(Operator, Thunk, Thunk),
}

impl Value {
    pub fn is_function(self) -> bool {
        matches!(
            self,
            Value::Closure(..) | Value::Number(_) | Value::Boolean(_) | Value::Repeat(..) | Value::Choose(..)
        )
    }
}

#[derive(Clone, Copy)]
enum State {
    Delayed(Id, Scope),
    Call(Thunk, Thunk),
    Running,
    Done(Value),
}

#[derive(Clone, Copy)]
enum Frame {
    Update(Thunk),
    Argument(Thunk),
    Operate(Primitive),
    Branch { conditional: Id, scope: Scope, is_tested: bool },
    Left(Operator, Thunk),
    Right(Operator, Thunk),
}

enum Control {
    Evaluate(Id, Scope),
    Force(Thunk),
    Yield(Value),
}

/// The thunks that a caller still needs, and how many cells may be needed in all.
#[derive(Clone, Copy)]
pub(super) struct Kept<'a> {
    pub pairs: &'a VecDeque<[Thunk; 2]>,
    pub most_cells: usize,
}

/// After an error it is of no more use.
pub(super) struct Lazy<'a, 'b> {
    pub terms: &'a mut Terms<'b>,
    thunks: Cells<State>,
    scopes: Cells<(Thunk, Scope)>,
    names: FxHashMap<u32, Thunk>,
    stack: Vec<Frame>,
    variables: u32,
    /// The number of cells at which those that are not needed are freed.
    next_collection: usize,
}

impl<'a, 'b> Lazy<'a, 'b> {
    pub fn new(terms: &'a mut Terms<'b>) -> Self {
        Lazy {
            terms,
            thunks: Cells::new(),
            scopes: Cells::new(),
            names: FxHashMap::default(),
            stack: Vec::new(),
            variables: 0,
            next_collection: FIRST_COLLECTION,
        }
    }

    fn thunk(&mut self, state: State) -> Thunk {
        Thunk(self.thunks.add(state))
    }

    pub fn closed(&mut self, term: Id) -> Thunk {
        self.thunk(State::Delayed(term, NO_VARIABLES))
    }

    fn done(&mut self, value: Value) -> Thunk {
        self.thunk(State::Done(value))
    }

    pub fn call(&mut self, function: Thunk, argument: Thunk) -> Thunk {
        self.thunk(State::Call(function, argument))
    }

    /// They are numbered from 0.
    pub fn new_variable(&mut self) -> Thunk {
        self.variables += 1;
        self.done(Value::Variable(self.variables - 1))
    }

    fn with_variable(&mut self, value: Thunk, outer: Scope) -> Scope {
        Scope(self.scopes.add((value, outer)))
    }

    fn delayed(&mut self, term: Id, mut scope: Scope, budget: &mut Budget) -> Result<Thunk, Unsettled> {
        let Node::Bound(index) = self.terms[term] else { return Ok(self.thunk(State::Delayed(term, scope))) };
        budget.spend(index as usize / 8)?;
        for _ in 0..index {
            scope = self.scopes.all[scope.0 as usize].1;
        }
        Ok(self.scopes.all[scope.0 as usize].0)
    }

    fn cells(&self) -> usize {
        self.thunks.used() + self.scopes.used() + self.stack.len()
    }

    /// With `kept`, it frees every other thunk that the caller has.
    pub fn force(&mut self, thunk: Thunk, kept: Option<Kept>, budget: &mut Budget) -> Result<Value, Unsettled> {
        let mut control = Control::Force(thunk);
        loop {
            budget.spend(1)?;
            if let Some(Kept { pairs, most_cells }) = kept
                && self.cells() >= self.next_collection
            {
                self.collect(&control, pairs.iter().flatten().copied());
                let needed = self.cells() + pairs.len();
                if needed > most_cells {
                    return Err(Unsettled::OutOfMemory);
                }
                self.next_collection = FIRST_COLLECTION.max(needed + needed.min(most_cells / 4));
            }
            control = match control {
                Control::Evaluate(term, scope) => self.evaluate(term, scope, budget)?,
                Control::Force(thunk) => self.enter(thunk)?,
                Control::Yield(value) => match self.stack.pop() {
                    Some(frame) => self.resume(frame, value, budget)?,
                    None => return Ok(value),
                },
            };
        }
    }

    fn enter(&mut self, thunk: Thunk) -> Result<Control, Unsettled> {
        let control = match self.thunks.all[thunk.0 as usize] {
            State::Done(value) => return Ok(Control::Yield(value)),
            // It needs its own value, so no number of steps would do.
            State::Running => return Err(Unsettled::OutOfSteps),
            State::Delayed(term, scope) => {
                self.stack.push(Frame::Update(thunk));
                Control::Evaluate(term, scope)
            }
            State::Call(function, argument) => {
                self.stack.extend([Frame::Update(thunk), Frame::Argument(argument)]);
                Control::Force(function)
            }
        };
        self.thunks.all[thunk.0 as usize] = State::Running;
        Ok(control)
    }

    fn evaluate(&mut self, term: Id, scope: Scope, budget: &mut Budget) -> Result<Control, Unsettled> {
        let (frame, next) = match self.terms[term] {
            Node::Apply(function, argument) => (Frame::Argument(self.delayed(argument, scope, budget)?), function),
            Node::If { condition, is_tested, .. } => (Frame::Branch { conditional: term, scope, is_tested }, condition),
            Node::Arithmetic(operator, left, right) => {
                (Frame::Left(operator, self.delayed(right, scope, budget)?), left)
            }
            Node::Bound(_) => return Ok(Control::Force(self.delayed(term, scope, budget)?)),
            Node::Name(name) => return Ok(Control::Force(self.named(name, budget)?)),
            Node::Recursive(value) => {
                let itself = self.thunk(State::Running);
                self.thunks.all[itself.0 as usize] = State::Delayed(value, self.with_variable(itself, scope));
                return Ok(Control::Force(itself));
            }
            Node::Lambda(_) => return Ok(Control::Yield(Value::Closure(term, scope))),
            Node::Constant(constant) => return Ok(Control::Yield(Value::Constant(constant))),
            Node::Number(number) => return Ok(Control::Yield(Value::Number(number))),
            Node::Boolean(boolean) => return Ok(Control::Yield(Value::Boolean(boolean))),
            Node::Primitive(primitive) => return Ok(Control::Yield(Value::Primitive(primitive))),
            Node::Any => return Err(Unsettled::InputSet),
        };
        self.stack.push(frame);
        Ok(Control::Evaluate(next, scope))
    }

    fn named(&mut self, name: u32, budget: &mut Budget) -> Result<Thunk, Unsettled> {
        if let Some(&known) = self.names.get(&name) {
            return Ok(known);
        }
        let body = self.terms.unfold(name, budget)?;
        let thunk = self.closed(body);
        self.names.insert(name, thunk);
        Ok(thunk)
    }

    fn resume(&mut self, frame: Frame, value: Value, budget: &mut Budget) -> Result<Control, Unsettled> {
        Ok(Control::Yield(match (frame, value) {
            (Frame::Update(thunk), _) => {
                self.thunks.all[thunk.0 as usize] = State::Done(value);
                value
            }
            (Frame::Argument(argument), _) => return Ok(self.apply(value, argument)),
            (Frame::Branch { conditional, scope, is_tested }, _) => {
                return self.branch(conditional, scope, is_tested, value, budget);
            }
            (Frame::Operate(primitive), Value::Number(number))
                if let Some(result) = computed(primitive.apply(number.into()))? =>
            {
                result
            }
            (Frame::Operate(primitive), _) => Value::Apply(self.done(Value::Primitive(primitive)), self.done(value)),
            (Frame::Left(operator, right), Value::Number(_)) => {
                let left = self.done(value);
                self.stack.push(Frame::Right(operator, left));
                return Ok(Control::Force(right));
            }
            (Frame::Left(operator, right), _) => Value::Arithmetic(operator, self.done(value), right),
            (Frame::Right(operator, left), _) => self.compute(operator, left, value)?,
        }))
    }

    fn apply(&mut self, function: Value, argument: Thunk) -> Control {
        match function {
            Value::Closure(lambda, scope) => {
                let Node::Lambda(body) = self.terms[lambda] else { unreachable!("only a λ is closed") };
                Control::Evaluate(body, self.with_variable(argument, scope))
            }
            Value::Number(count) => Control::Yield(Value::Repeat(count, argument)),
            Value::Boolean(boolean) => Control::Yield(Value::Choose(boolean, argument)),
            Value::Repeat(0, _) | Value::Choose(false, _) => Control::Force(argument),
            Value::Choose(true, first) => Control::Force(first),
            Value::Repeat(count, repeated) => {
                let fewer = self.done(Value::Repeat(count - 1, repeated));
                let rest = self.call(fewer, argument);
                self.stack.push(Frame::Argument(rest));
                Control::Force(repeated)
            }
            Value::Primitive(primitive) => {
                self.stack.push(Frame::Operate(primitive));
                Control::Force(argument)
            }
            _ => Control::Yield(Value::Apply(self.done(function), argument)),
        }
    }

    fn branch(
        &mut self,
        conditional: Id,
        scope: Scope,
        is_tested: bool,
        condition: Value,
        budget: &mut Budget,
    ) -> Result<Control, Unsettled> {
        let Node::If { yes, no, .. } = self.terms[conditional] else { unreachable!("only `if` branches") };
        match condition {
            Value::Boolean(holds) => Ok(Control::Evaluate(if holds { yes } else { no }, scope)),
            Value::Closure(..) | Value::Repeat(..) | Value::Choose(..) | Value::Primitive(_) if !is_tested => {
                let answers = [false, true].map(|answer| Frame::Argument(self.done(Value::Boolean(answer))));
                self.stack.push(Frame::Branch { conditional, scope, is_tested: true });
                self.stack.extend(answers);
                Ok(Control::Yield(condition))
            }
            _ => Ok(Control::Yield(Value::If(
                self.done(condition),
                self.delayed(yes, scope, budget)?,
                self.delayed(no, scope, budget)?,
            ))),
        }
    }

    fn compute(&mut self, operator: Operator, left: Thunk, right: Value) -> Result<Value, Unsettled> {
        if let (State::Done(Value::Number(left)), Value::Number(right)) = (self.thunks.all[left.0 as usize], right)
            && let Some(result) = computed(operator.apply(left.into(), right.into()))?
        {
            return Ok(result);
        }
        Ok(Value::Arithmetic(operator, left, self.done(right)))
    }
}

/// `None` for a division by 0, which stays in the result.
fn computed(result: Computed) -> Result<Option<Value>, Unsettled> {
    match result {
        Computed::Number(number) => Ok(Some(Value::Number(number.try_into().map_err(|_| Unsettled::NumberTooLarge)?))),
        Computed::Boolean(holds) => Ok(Some(Value::Boolean(holds))),
        Computed::TooLarge => Err(Unsettled::NumberTooLarge),
        Computed::DivisionByZero => Ok(None),
    }
}
