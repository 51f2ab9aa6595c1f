//! The rules of evaluation, for all three orders. A delayed argument keeps its value, which changes no result.

use super::inequalities::Linear;
use super::limits::{Step, Stop};
use super::machine::Machine;
use super::path::{Fields, Value, ValueId};
use super::proof::{Head, Point};
use super::statement::{Operator, Order, Primitive, Term, TermId, Variable};

/// The values of the free variables of a term, which its parts read.
#[derive(Clone, Copy)]
pub(super) struct Scope(TermId, Fields);

pub(super) enum Control {
    Evaluate(TermId, Scope),
    Call(Point, Fields),
    /// Evaluate it, if it is delayed.
    Force(ValueId),
    /// It is not delayed.
    Yield(ValueId),
}

/// What waits for a value, and what it will do with it.
#[derive(Clone, Copy)]
pub(super) enum Frame {
    /// By value: evaluate the operand of this application.
    Operand(TermId, TermId, Scope),
    /// Apply this operator to it.
    Operator(Option<TermId>, ValueId),
    /// Apply it to this argument.
    Argument(Option<TermId>, ValueId),
    Bind(Variable, TermId, Scope),
    Branch {
        yes: TermId,
        no: TermId,
        scope: Scope,
        is_tested: bool,
    },
    Primitive(Primitive),
    Left(Operator, TermId, Scope),
    Right(Operator, ValueId),
    /// Add this number to a count.
    Count(ValueId),
    /// Keep it as the result of this delayed call.
    Update(ValueId),
    /// Call [`Point::Normalise`] on it, or on this other value.
    Normalise(Option<ValueId>),
    /// Normalise its parts.
    Open,
    /// Give a value with this head in its place.
    Give(Head),
    Pass,
}

impl Machine<'_> {
    /// Runs until the frames that `start` pushes are done with.
    pub(super) fn run(&mut self, start: impl FnOnce(&mut Self) -> Step<Control>) -> Step<ValueId> {
        let base = self.stack.len();
        let mut control = start(self)?;
        loop {
            self.fuel.spend(1)?;
            control = match control {
                Control::Evaluate(term, scope) => self.evaluate(term, scope)?,
                Control::Call(point, arguments) => self.call(point, arguments)?,
                Control::Force(value) => self.force(value)?,
                Control::Yield(value) => {
                    self.path.lowest = self.path.lowest.min(self.stack.len());
                    if self.stack.len() == base {
                        return Ok(value);
                    }
                    let frame = self.stack.pop().expect("the stack is above its base");
                    self.resume(frame, value)?
                }
            };
        }
    }

    pub(super) fn then(&mut self, frame: Frame, control: Control) -> Step<Control> {
        self.stack.push(frame);
        Ok(control)
    }

    pub(super) fn give(&mut self, head: Head, fields: &[ValueId]) -> Step<Control> {
        Ok(Control::Yield(self.path.add_node(head, fields)))
    }

    fn look_up(&self, variable: Variable, Scope(term, values): Scope) -> ValueId {
        let position = self.program.free(term).binary_search(&variable).expect("a part has no other free variables");
        self.path.fields(values)[position]
    }

    /// The values of the free variables of `term`, from the scope and from one more binding.
    fn capture(&mut self, term: TermId, scope: Scope, bound: Option<(Variable, ValueId)>) -> Step<Fields> {
        let free = self.program.free(term);
        self.fuel.spend(free.len() / 4)?;
        let mut values = smallvec::SmallVec::<[ValueId; 8]>::new();
        for &variable in free {
            values.push(match bound {
                Some((same, value)) if same == variable => value,
                _ => self.look_up(variable, scope),
            });
        }
        Ok(self.path.add_fields(&values))
    }

    /// The value of a term that takes no work. Any other is delayed.
    fn delay(&mut self, term: TermId, scope: Scope) -> Step<ValueId> {
        let head = match self.program.term(term) {
            Term::Variable(variable) => return Ok(self.look_up(variable, scope)),
            Term::Name(name) => return Ok(self.definition(name)),
            Term::Number(number) => return Ok(self.path.add_number(Linear::constant(number))),
            Term::Lambda(..) => Head::Closure(term),
            Term::Boolean(holds) => Head::Boolean(holds),
            Term::Primitive(primitive) => Head::Primitive(primitive),
            Term::Opaque => Head::Opaque,
            _ => Head::Delay(Point::Term(term)),
        };
        let fields = self.capture(term, scope, None)?;
        Ok(self.path.add(Value::Node(head, fields)))
    }

    fn definition(&mut self, name: usize) -> ValueId {
        let term = self.program.statement.definitions[name].term;
        if let Term::Lambda(..) = self.program.term(term) {
            return self.path.add_node(Head::Closure(term), &[]);
        }
        if let Some(&delayed) = self.path.definitions.get(&name) {
            return delayed;
        }
        let delayed = self.path.add_node(Head::Delay(Point::Term(term)), &[]);
        self.path.definitions.insert(name, delayed);
        delayed
    }

    fn evaluate(&mut self, term: TermId, scope: Scope) -> Step<Control> {
        let is_lazy = self.program.is_lazy();
        let (frame, first) = match self.program.term(term) {
            Term::Apply(operator, operand) if is_lazy => {
                (Frame::Argument(Some(term), self.delay(operand, scope)?), operator)
            }
            Term::Apply(operator, operand) => (Frame::Operand(term, operand, scope), operator),
            Term::Let(variable, value, body) if is_lazy => {
                let value = self.delay(value, scope)?;
                return self.resume(Frame::Bind(variable, body, scope), value);
            }
            Term::Let(variable, value, body) => (Frame::Bind(variable, body, scope), value),
            Term::Fix(variable, body) => {
                let itself = self.delay(term, scope)?;
                return self.resume(Frame::Bind(variable, body, scope), itself);
            }
            Term::If(condition, yes, no) => (Frame::Branch { yes, no, scope, is_tested: false }, condition),
            Term::Arithmetic(operator, left, right) => (Frame::Left(operator, right, scope), left),
            _ => return Ok(Control::Force(self.delay(term, scope)?)),
        };
        self.then(frame, Control::Evaluate(first, scope))
    }

    fn force(&mut self, value: ValueId) -> Step<Control> {
        match (self.path.value(value), self.path.known(value)) {
            (Value::Symbol { may_be_delayed: true, .. }, _) => Ok(Control::Force(self.case_of(value)?)),
            (Value::Node(..), Some(result)) => Ok(Control::Yield(result)),
            (Value::Node(Head::Delay(point), arguments), None) => {
                self.path.site = None;
                self.then(Frame::Update(value), Control::Call(point, arguments))
            }
            (Value::Node(Head::Stream(set), _), None) => {
                let cell = &self.program.statement.sets[set].productions()[0];
                self.fuel.spend(cell.inputs.len())?;
                let fields = self.new_symbols(&cell.sets())?;
                let scope = Scope(cell.term, self.path.add_fields(&fields));
                self.then(Frame::Update(value), Control::Evaluate(cell.term, scope))
            }
            _ => Ok(Control::Yield(value)),
        }
    }

    /// Carries out a call, with no lemma.
    pub(super) fn unfold(&mut self, point: Point, arguments: Fields) -> Step<Control> {
        match point {
            Point::Term(term) => Ok(Control::Evaluate(term, Scope(term, arguments))),
            Point::Question => {
                self.stack.push(Frame::Give(Head::Opaque));
                if self.program.statement.order == Order::Normal {
                    self.stack.push(Frame::Normalise(None));
                }
                self.unfold(Point::Term(self.program.statement.question.term), arguments)
            }
            Point::Iterate => self.iterate(arguments),
            Point::Normalise => self.then(Frame::Open, Control::Force(self.path.fields(arguments)[0])),
        }
    }

    /// `f⁰ a` is `a`, and `fⁿ⁺¹ a` is `f (fⁿ a)`.
    fn iterate(&mut self, arguments: Fields) -> Step<Control> {
        let &[count, function, start] = self.path.fields(arguments) else { unreachable!("it has three parameters") };
        let fewer = self.number_in(count)?.plus(-1);
        if !self.holds(&fewer)? {
            return Ok(Control::Force(start));
        }
        let fewer = self.path.add_number(fewer);
        let rest = self.path.add_fields(&[fewer, function, start]);
        if self.program.is_lazy() {
            let rest = self.path.add(Value::Node(Head::Delay(Point::Iterate), rest));
            return self.then(Frame::Argument(None, rest), Control::Force(function));
        }
        self.then(Frame::Operator(None, function), Control::Call(Point::Iterate, rest))
    }

    fn resume(&mut self, frame: Frame, value: ValueId) -> Step<Control> {
        match frame {
            Frame::Operand(site, operand, scope) => {
                self.then(Frame::Operator(Some(site), value), Control::Evaluate(operand, scope))
            }
            Frame::Operator(site, operator) => self.then(Frame::Argument(site, value), Control::Force(operator)),
            Frame::Argument(site, argument) => {
                self.path.site = site.or(self.path.site);
                self.apply(value, argument)
            }
            Frame::Bind(variable, body, scope) => {
                Ok(Control::Evaluate(body, Scope(body, self.capture(body, scope, Some((variable, value)))?)))
            }
            Frame::Branch { yes, no, scope, is_tested } => self.branch(value, [yes, no], scope, is_tested),
            Frame::Primitive(_) | Frame::Right(..) if self.head_of(value)? == Head::Free => Ok(Control::Yield(value)),
            Frame::Left(_, right, scope) if self.head_of(value)? == Head::Free => {
                let right = self.delay(right, scope)?;
                self.normalise_beside_free(right, None)
            }
            Frame::Primitive(_) | Frame::Left(..) | Frame::Right(..) if !self.is_a_number(value)? => {
                self.stuck_on(value)
            }
            Frame::Primitive(primitive) => self.operate(primitive, value),
            Frame::Left(operator, right, scope) => {
                self.then(Frame::Right(operator, value), Control::Evaluate(right, scope))
            }
            Frame::Right(operator, left) => self.compute(operator, left, value),
            Frame::Count(more) => self.count_on(value, more),
            Frame::Update(delayed) => {
                self.path.set_known(delayed, value);
                Ok(Control::Yield(value))
            }
            Frame::Normalise(other) => Ok(self.normalise(other.unwrap_or(value))),
            Frame::Open => self.open(value),
            Frame::Give(head) => self.give(head, &[]),
            Frame::Pass => Ok(Control::Yield(value)),
        }
    }

    /// The operator is not delayed.
    pub(super) fn apply(&mut self, operator: ValueId, argument: ValueId) -> Step<Control> {
        let operator = self.case_of(operator)?;
        let Value::Node(head, fields) = self.path.value(operator) else {
            return self.give(Head::Repeating, &[operator, argument]);
        };
        let field = |index: usize| self.path.fields(fields)[index];
        match head {
            Head::Closure(lambda) => {
                let Term::Lambda(variable, body) = self.program.term(lambda) else { unreachable!("it is of a λ") };
                let arguments = self.capture(body, Scope(lambda, fields), Some((variable, argument)))?;
                Ok(match self.program.term(body) {
                    Term::Lambda(..) => Control::Yield(self.path.add(Value::Node(Head::Closure(body), arguments))),
                    _ => Control::Call(Point::Term(body), arguments),
                })
            }
            Head::Primitive(primitive) => self.then(Frame::Primitive(primitive), Control::Force(argument)),
            Head::Boolean(true) => self.give(Head::Constant, &[argument]),
            Head::Boolean(false) => self.give(Head::Identity, &[]),
            Head::Constant => Ok(Control::Force(field(0))),
            Head::Identity => Ok(Control::Force(argument)),
            Head::Numeral => self.give(Head::Repeating, &[field(0), argument]),
            Head::Repeating => self.repeat(field(0), field(1), argument),
            Head::Opaque | Head::Any if !self.program.is_lazy() => self.give(head, &[]),
            Head::Opaque | Head::AppliedOpaque => self.give(Head::AppliedOpaque, &[operator, argument]),
            Head::Any | Head::AppliedAny => self.give(Head::AppliedAny, &[operator, argument]),
            Head::Free => self.normalise_beside_free(argument, None),
            Head::Function(domain, range) => self.apply_total_function(domain, range, argument),
            Head::Successor => {
                let one = self.path.add_number(Linear::constant(1));
                self.repeat(one, operator, argument)
            }
            _ => Err(Stop::Fault("something is applied that nothing may look into")),
        }
    }

    fn repeat(&mut self, count: ValueId, function: ValueId, start: ValueId) -> Step<Control> {
        self.split_if_certain(function)?;
        if self.path.head(self.path.known(function).unwrap_or(function)) == Some(Head::Successor) {
            return self.then(Frame::Count(count), Control::Force(start));
        }
        Ok(Control::Call(Point::Iterate, self.path.add_fields(&[count, function, start])))
    }

    /// `if` on a function `c` tests `c true false`, once.
    fn branch(&mut self, condition: ValueId, [yes, no]: [TermId; 2], scope: Scope, is_tested: bool) -> Step<Control> {
        let holds = match self.head_of(condition)? {
            Head::Boolean(holds) => holds,
            Head::Any | Head::AppliedAny => self.path.pick(2) == 0,
            Head::Free => {
                let (yes, no) = (self.delay(yes, scope)?, self.delay(no, scope)?);
                return self.normalise_beside_free(yes, Some(no));
            }
            head if head.is_a_function() && !is_tested => {
                self.stack.push(Frame::Branch { yes, no, scope, is_tested: true });
                for holds in [false, true] {
                    self.stack.push(Frame::Argument(None, self.path.add_node(Head::Boolean(holds), &[])));
                }
                return Ok(Control::Yield(condition));
            }
            _ => return self.stuck_on(condition),
        };
        Ok(Control::Evaluate(if holds { yes } else { no }, scope))
    }

    fn stuck_on(&mut self, operand: ValueId) -> Step<Control> {
        if let Head::Value | Head::Function(..) | Head::Successor | Head::Count = self.head_of(operand)? {
            return Err(Stop::Fault("something is tested that nothing may look into"));
        }
        let opaque = self.path.add_node(Head::Opaque, &[]);
        self.stuck(opaque)
    }

    pub(super) fn normalise(&mut self, value: ValueId) -> Control {
        Control::Call(Point::Normalise, self.path.add_fields(&[value]))
    }

    /// **A variable at the head** stays there. So its arguments, and the branches and operands that wait for it, are all
    /// in the normal form, and come next from left to right. Once they are normal, the whole is as good as a variable.
    fn normalise_beside_free(&mut self, first: ValueId, second: Option<ValueId>) -> Step<Control> {
        self.stack.push(Frame::Give(Head::Free));
        if second.is_some() {
            self.stack.push(Frame::Normalise(second));
        }
        Ok(self.normalise(first))
    }

    /// **A λ has a normal form** just if it has one when it is applied to a variable. No rule tells variables apart.
    fn open(&mut self, value: ValueId) -> Step<Control> {
        let value = self.case_of(value)?;
        let Value::Node(head, fields) = self.path.value(value) else { return self.give(Head::Opaque, &[]) };
        match head {
            Head::Closure(_) | Head::Constant | Head::Repeating => {
                let variable = self.path.add_node(Head::Free, &[]);
                self.stack.push(Frame::Normalise(None));
                self.apply(value, variable)
            }
            Head::AppliedOpaque | Head::AppliedAny => {
                let (operator, operand) = (self.path.fields(fields)[0], self.path.fields(fields)[1]);
                self.stack.push(Frame::Normalise(Some(operand)));
                Ok(self.normalise(operator))
            }
            Head::Function(..) | Head::Successor | Head::Count => {
                Err(Stop::Fault("a function may have no normal form"))
            }
            _ => self.give(Head::Opaque, &[]),
        }
    }
}

impl Head {
    pub fn is_a_function(self) -> bool {
        use Head::*;
        matches!(self, Closure(_) | Primitive(_) | Constant | Identity | Numeral | Repeating | Function(..))
    }
}
