//! The machine's steps. Its stack is explicit, so that it can tell what a call's result is wanted for.

use super::code::{Code, CodeId, SetCode};
use super::heap::{Environment, Neutral, NeutralId, SumId, ThunkId, Value, Work};
use super::{Calls, Machine, Step, Stop};
use crate::symbolic::family::Family;
use crate::symbolic::sets::Kind;
use crate::term::{Definition, Operator, Primitive};

#[derive(Clone, Copy)]
pub(in crate::symbolic) enum Control {
    Evaluate(CodeId, Environment),
    Force(ThunkId),
    Yield(Value),
}

/// `at` is the application as written, if there is one.
#[derive(Clone, Copy)]
pub(super) enum Frame {
    Argument {
        at: Option<CodeId>,
        argument: ThunkId,
    },
    /// By value: the operand is next.
    Operand {
        at: CodeId,
        operand: CodeId,
        environment: Environment,
    },
    /// By value: the operand is under way.
    Call {
        at: CodeId,
        operator: Value,
    },
    /// By value: the value of this `let` is under way.
    Bind {
        at: CodeId,
        environment: Environment,
    },
    Update(ThunkId),
    Operate(Primitive),
    LeftOperand {
        operator: Operator,
        right: CodeId,
        environment: Environment,
    },
    RightOperand {
        operator: Operator,
        left: SumId,
    },
    Branch {
        at: CodeId,
        environment: Environment,
        is_tested: bool,
    },
}

/// What waits for the value that is being computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::symbolic) enum Pending {
    /// It is applied to variables at most.
    Variables,
    Arguments,
    /// A primitive or an `if`, which may be stuck on it.
    Inspection,
}

impl Machine<'_> {
    pub fn evaluate(&mut self, code: CodeId, environment: Environment) -> Step<Value> {
        self.run(|_| Ok(Control::Evaluate(code, environment)))
    }

    pub fn value_of(&mut self, definition: &Definition) -> Step<Value> {
        let unit = self.library.unit(definition);
        let root = self.library.root(unit)?;
        self.evaluate(root, None)
    }

    pub fn force(&mut self, thunk: ThunkId) -> Step<Value> {
        match self.heap.value(thunk) {
            Some(value) => Ok(value),
            None => self.run(|_| Ok(Control::Force(thunk))),
        }
    }

    pub fn apply(&mut self, operator: Value, argument: ThunkId) -> Step<Value> {
        self.run(|machine| machine.call(None, operator, argument))
    }

    pub fn apply_to_value(&mut self, operator: Value, argument: Value) -> Step<Value> {
        let argument = self.heap.ready(argument);
        self.apply(operator, argument)
    }

    /// Runs until the frames that `start` pushes are done with.
    pub fn run(&mut self, start: impl FnOnce(&mut Self) -> Step<Control>) -> Step<Value> {
        let base = self.stack.len();
        self.nested_runs += 1;
        let result = self.deeper(|machine| {
            let mut control = start(machine)?;
            loop {
                control = match control {
                    Control::Evaluate(code, environment) => machine.step(code, environment)?,
                    Control::Force(thunk) => machine.start_thunk(thunk)?,
                    Control::Yield(value) if machine.stack.len() == base => return Ok(value),
                    Control::Yield(value) => machine.resume(value)?,
                };
            }
        });
        self.nested_runs -= 1;
        self.stack.truncate(base);
        result
    }

    pub fn push_argument(&mut self, argument: ThunkId) {
        self.stack.push(Frame::Argument { at: None, argument });
    }

    pub fn frame_count(&self) -> usize {
        self.stack.len()
    }

    /// Whether the value that is under way will be that of the run which started above so many frames.
    pub fn is_the_value_of_the_run_above(&self, frames: usize) -> bool {
        self.stack[frames..].iter().all(|frame| matches!(frame, Frame::Update(_)))
    }

    pub fn pending(&self) -> Pending {
        let kind = |frame: &Frame| match *frame {
            Frame::Update(_) => Pending::Variables,
            Frame::Argument { argument, .. } if self.heap.is_variable(argument) => Pending::Variables,
            Frame::Operate(_) | Frame::LeftOperand { .. } | Frame::RightOperand { .. } | Frame::Branch { .. } => {
                Pending::Inspection
            }
            _ => Pending::Arguments,
        };
        self.stack.iter().map(kind).max().unwrap_or(Pending::Variables)
    }

    /// `first`, which is given at `at`, and the arguments that wait behind it. Also how many stand in one application.
    fn waiting_arguments(&mut self, mut at: Option<CodeId>, first: ThunkId) -> Step<(Vec<ThunkId>, usize)> {
        let (mut arguments, mut written) = (vec![first], 1);
        for index in (0..self.stack.len()).rev() {
            let (next_at, argument) = match self.stack[index] {
                Frame::Update(_) => continue,
                Frame::Argument { at, argument } => (at, argument),
                Frame::Operand { at, operand, environment } => (Some(at), self.delay(operand, environment)?),
                _ => break,
            };
            let is_next = |&next: &CodeId| matches!(self.library[next], Code::Apply(inner, _) if Some(inner) == at);
            at = next_at.filter(is_next);
            written += usize::from(at.is_some());
            arguments.push(argument);
        }
        Ok((arguments, written))
    }

    pub(super) fn delay(&mut self, code: CodeId, environment: Environment) -> Step<ThunkId> {
        match self.library[code] {
            Code::Variable(binder) => self.heap.look_up(binder, environment).ok_or(Stop::Misfit),
            _ => Ok(self.heap.delayed(Work::Evaluate(code, environment))),
        }
    }

    fn step(&mut self, at: CodeId, environment: Environment) -> Step<Control> {
        self.spend(1)?;
        self.visit(at);
        let value = match self.library[at] {
            Code::Variable(_) => return Ok(Control::Force(self.delay(at, environment)?)),
            Code::Apply(operator, operand) => {
                if let Some(function) = self.function_tied_at(at) {
                    return self.mention(function, at, environment);
                }
                let frame = match self.is_lazy() {
                    true => Frame::Argument { at: Some(at), argument: self.delay(operand, environment)? },
                    false => Frame::Operand { at, operand, environment },
                };
                self.stack.push(frame);
                return Ok(Control::Evaluate(operator, environment));
            }
            Code::Arithmetic(operator, left, right) => {
                self.arrive_at(at);
                self.stack.push(Frame::LeftOperand { operator, right, environment });
                return Ok(Control::Evaluate(left, environment));
            }
            Code::If(condition, ..) => {
                self.stack.push(Frame::Branch { at, environment, is_tested: false });
                return Ok(Control::Evaluate(condition, environment));
            }
            Code::Let { binder, value, body } => {
                if self.is_lazy() || matches!(self.library[value], Code::Lambda(..)) {
                    return Ok(Control::Evaluate(body, self.bind_let(at, environment)?));
                }
                if self.library.free(value).contains(&binder) {
                    return Err(Stop::Misfit);
                }
                self.stack.push(Frame::Bind { at, environment });
                return Ok(Control::Evaluate(value, environment));
            }
            Code::Global(unit) => {
                let root = self.library.root(unit)?;
                if self.calls != Calls::Plain && self.is_named_function(unit) {
                    let function = self.named_function(root);
                    return self.mention(function, at, None);
                }
                return Ok(Control::Force(self.heap.global(unit, root)));
            }
            Code::Lambda(..) => Value::Closure(at, environment),
            Code::Number(number) => Value::Number(self.heap.sums.push(number.into())),
            Code::Boolean(boolean) => Value::Boolean(boolean),
            Code::Primitive(primitive) => Value::Primitive(primitive),
            Code::Set(_) if self.calls == Calls::Assumed => return self.member_of_written_set(at),
            Code::Set(_) if let Some(blanks) = &mut self.blanks => {
                blanks.push(at);
                Value::Blank(Some(at))
            }
            Code::Opaque | Code::Set(SetCode::Any) => Value::Neutral(self.heap.neutrals.push(Neutral::Opaque)),
            Code::Set(_) | Code::Unsupported => return Err(Stop::Misfit),
        };
        Ok(Control::Yield(value))
    }

    fn start_thunk(&mut self, thunk: ThunkId) -> Step<Control> {
        if let Some(value) = self.heap.value(thunk) {
            return Ok(Control::Yield(value));
        }
        self.spend(1)?;
        self.stack.push(Frame::Update(thunk));
        match self.heap.thunks[thunk].work {
            Work::Evaluate(code, environment) => Ok(Control::Evaluate(code, environment)),
            Work::Iterate { count, function, start } => self.finish_iteration(count, function, start),
            Work::Call(call) => self.proceed(self.heap.calls[call].clone()),
            Work::None => unreachable!("a thunk without work has a value"),
        }
    }

    fn resume(&mut self, value: Value) -> Step<Control> {
        match self.stack.pop().expect("a frame waits for the value") {
            Frame::Argument { at, argument } => self.call(at, value, argument),
            Frame::Operand { at, operand, environment } => {
                self.stack.push(Frame::Call { at, operator: value });
                Ok(Control::Evaluate(operand, environment))
            }
            Frame::Call { at, operator } => {
                let argument = self.heap.ready(value);
                self.call(Some(at), operator, argument)
            }
            Frame::Bind { at, environment } => {
                let Code::Let { binder, body, .. } = self.library[at] else { unreachable!("only `let` binds") };
                let thunk = self.heap.ready(value);
                Ok(Control::Evaluate(body, self.heap.bind(binder, thunk, environment)))
            }
            Frame::Update(thunk) => {
                self.heap.update(thunk, value);
                Ok(Control::Yield(value))
            }
            Frame::Operate(primitive) => {
                let number = self.as_number(value)?;
                Ok(Control::Yield(self.operate(primitive, number)?))
            }
            Frame::LeftOperand { operator, right, environment } => {
                let left = self.as_number(value)?;
                self.stack.push(Frame::RightOperand { operator, left });
                Ok(Control::Evaluate(right, environment))
            }
            Frame::RightOperand { operator, left } => {
                let right = self.as_number(value)?;
                Ok(Control::Yield(self.compute(operator, left, right)?))
            }
            Frame::Branch { at, environment, is_tested } => self.branch(at, environment, is_tested, value),
        }
    }

    fn as_number(&mut self, value: Value) -> Step<SumId> {
        match self.looked_into(value, Some(Kind::Nat))? {
            Value::Number(number) => Ok(number),
            _ => Err(Stop::Misfit),
        }
    }

    fn branch(&mut self, at: CodeId, environment: Environment, is_tested: bool, condition: Value) -> Step<Control> {
        let Code::If(_, yes, no) = self.library[at] else { unreachable!("only `if` branches") };
        let forced = self.is_undecided(condition).then(|| Kind::Data(Family::booleans(), Default::default()));
        match self.looked_into(condition, forced)? {
            Value::Boolean(holds) => Ok(Control::Evaluate(if holds { yes } else { no }, environment)),
            Value::Number(_) | Value::Neutral(_) | Value::Blank(_) => Err(Stop::Misfit),
            _ if is_tested => Err(Stop::Misfit),
            function => {
                self.stack.push(Frame::Branch { at, environment, is_tested: true });
                for boolean in [false, true] {
                    let argument = self.heap.ready(Value::Boolean(boolean));
                    self.push_argument(argument);
                }
                Ok(Control::Yield(function))
            }
        }
    }

    fn call(&mut self, at: Option<CodeId>, mut operator: Value, argument: ThunkId) -> Step<Control> {
        if let Some(at) = at.filter(|_| self.calls == Calls::Assumed) {
            self.arrive_at(at);
            self.note_argument(at, argument);
        }
        if let Value::Symbol(symbol) = operator {
            if self.is_undecided(operator) {
                let (arguments, written) = self.waiting_arguments(at, argument)?;
                return Err(self.demand_use(symbol, at, &arguments, written));
            }
            operator = match self.as_a_fold(symbol, at)? {
                Some(fold) => fold,
                None => self.looked_into(operator, None)?,
            };
        }
        match operator {
            Value::Closure(lambda, environment) => {
                let Code::Lambda(binder, body) = self.library[lambda] else { unreachable!("a closure is of a λ") };
                if self.heap.value(argument) == Some(operator)
                    && let Some(function) = self.self_applied_function(lambda)
                {
                    return self.mention(function, at.unwrap_or(lambda), environment);
                }
                Ok(Control::Evaluate(body, self.heap.bind(binder, argument, environment)))
            }
            Value::Number(count) | Value::Numeral(count) => Ok(Control::Yield(Value::Repeating(count, argument))),
            Value::Repeating(count, function) => self.start_iteration(count, function, argument),
            Value::Boolean(holds) => self.call(at, Value::Closure(self.selectors[usize::from(holds)], None), argument),
            Value::Primitive(primitive) => {
                self.stack.push(Frame::Operate(primitive));
                Ok(Control::Force(argument))
            }
            Value::Symbol(function) => Ok(Control::Yield(self.apply_total_function(function, argument)?)),
            Value::Neutral(neutral) => self.call_neutral(at, neutral, argument),
            Value::Partial(call) => self.add_argument(call, at, argument),
            Value::Blank(Some(written)) if self.blanks.is_some() && self.is_lazy() => {
                let field = self.heap.neutrals.push(Neutral::Field(written));
                self.call_neutral(at, field, argument)
            }
            Value::Blank(_) => Err(Stop::Misfit),
        }
    }

    fn call_neutral(&mut self, at: Option<CodeId>, operator: NeutralId, argument: ThunkId) -> Step<Control> {
        let Neutral::Power { .. } = self.heap.neutrals[operator] else {
            return Ok(Control::Yield(self.neutral(Neutral::Applied(operator, argument))));
        };
        if !self.is_lazy() {
            return Ok(Control::Yield(self.neutral(Neutral::Applied(operator, argument))));
        }
        // `f⁰ a` is `a`, which may be a function.
        self.stack.push(Frame::Argument { at, argument });
        self.without_power(operator)
    }

    /// Turns `fᵉ a` into `a` or into `f (fᵉ⁻¹ a)`. It makes no call of its own, so it has no effect.
    pub fn without_power(&mut self, power: NeutralId) -> Step<Control> {
        let Neutral::Power { function, exponent, inner } = self.heap.neutrals[power] else {
            return Ok(Control::Yield(Value::Neutral(power)));
        };
        let exponent = self.sum(exponent)?;
        let Some(fewer) = self.predecessor(&exponent)? else { return Ok(Control::Force(inner)) };
        let mut rest = inner;
        if fewer.as_constant() != Some(0) {
            let exponent = self.heap.sums.push(fewer);
            let power = self.heap.neutrals.push(Neutral::Power { function, exponent, inner });
            rest = self.heap.ready(Value::Neutral(power));
        }
        Ok(Control::Yield(Value::Neutral(self.heap.neutrals.push(Neutral::Applied(function, rest)))))
    }

    /// A new application of something unknown. By value it is a call that really happens.
    pub(super) fn neutral(&mut self, application: Neutral) -> Value {
        let id = self.heap.neutrals.push(application);
        if !self.is_lazy() {
            self.heap.effects.push(id);
        }
        Value::Neutral(id)
    }
}
