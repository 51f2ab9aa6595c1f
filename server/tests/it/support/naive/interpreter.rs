//! A substitution interpreter.

use std::cell::OnceCell;
use std::rc::Rc;

use super::expr::Expr::{self, *};
use super::expr::apply;
use super::repeats::Watch;

#[derive(Debug, PartialEq)]
pub enum Stop {
    Stuck,
    /// A call needs its own result, which proves that the run never ends.
    Repeats,
    OutOfFuel,
    /// A number needs more than 64 bits. Like a lack of fuel, this proves nothing.
    TooLarge,
}

/// It recurses about as deep as its fuel allows, so it runs [`on_a_large_stack`].
pub struct Interpreter<'a> {
    globals: &'a [Rc<Expr>],
    is_lazy: bool,
    fuel: i64,
    watch: Watch,
    /// A number has repeated a function. Towers such as `2 2 2 2` end, but outlast any fuel.
    pub has_iterated: bool,
}

fn closed(term: &Rc<Expr>) -> Rc<Expr> {
    match **term {
        Lambda(..) | Recursive(..) => Closed(term.clone()).into(),
        Apply(..) | If(_) | Infix(..) => Shared(term.clone(), OnceCell::new()).into(),
        _ => term.clone(),
    }
}

/// What stands leftmost in something that has been evaluated.
fn head(mut value: &Expr) -> &Expr {
    while let Apply(inner, _) | If([inner, ..]) = value {
        value = inner;
    }
    value
}

/// Whether something that has been evaluated waits for a free variable.
fn is_waiting(value: &Expr) -> bool {
    // A primitive or an operator is left with its operands only where it waits.
    matches!(head(value), Free | Primitive(_) | Infix(..)) && !matches!(value, Primitive(_))
}

/// `None` if it waits for a free variable.
fn number_in(value: &Expr) -> Result<Option<u64>, Stop> {
    match *head(value) {
        Number(number) | Any(number, _) => Ok(Some(number)),
        _ if is_waiting(value) => Ok(None),
        _ => Err(Stop::Stuck),
    }
}

impl<'a> Interpreter<'a> {
    /// A step of evaluation takes 10 of the fuel, and a step of substitution 1.
    pub fn new(globals: &'a [Rc<Expr>], is_lazy: bool, fuel: i64) -> Self {
        Interpreter { globals, is_lazy, fuel, watch: Watch::default(), has_iterated: false }
    }

    fn spend(&mut self, fuel: i64) -> Result<(), Stop> {
        self.fuel -= fuel;
        if self.fuel < 0 { Err(Stop::OutOfFuel) } else { Ok(()) }
    }

    fn substitute(&mut self, term: &Rc<Expr>, name: usize, value: &Rc<Expr>) -> Rc<Expr> {
        self.fuel -= 1;
        match &**term {
            Variable(other) if *other == name => value.clone(),
            Lambda(other, body) if *other != name => Lambda(*other, self.substitute(body, name, value)).into(),
            Recursive(other, body) if *other != name => Recursive(*other, self.substitute(body, name, value)).into(),
            Apply(operator, operand) => {
                apply(self.substitute(operator, name, value), self.substitute(operand, name, value))
            }
            If(parts) => If(parts.each_ref().map(|part| self.substitute(part, name, value))).into(),
            Infix(sign, parts) => Infix(sign, parts.each_ref().map(|part| self.substitute(part, name, value))).into(),
            _ => term.clone(),
        }
    }

    /// To weak head normal form.
    pub fn evaluate(&mut self, term: &Rc<Expr>) -> Result<Rc<Expr>, Stop> {
        self.watch.enter();
        let value = self.reduce(term.clone());
        self.watch.leave();
        value
    }

    fn reduce(&mut self, mut term: Rc<Expr>) -> Result<Rc<Expr>, Stop> {
        loop {
            self.spend(10)?;
            term = match &*term {
                Global(index) => self.globals[*index].clone(),
                Closed(inner) => inner.clone(),
                Shared(inner, known) => {
                    let value = known.get().cloned().map_or_else(|| self.evaluate(inner), Ok)?;
                    return Ok(known.get_or_init(|| value).clone());
                }
                Recursive(name, value) => self.substitute(value, *name, &closed(&term)),
                If([condition, yes, no]) => {
                    let mut condition = self.evaluate(condition)?;
                    if matches!(*condition, Lambda(..) | Primitive(_)) {
                        condition =
                            self.evaluate(&apply(apply(condition, Boolean(true).into()), Boolean(false).into()))?;
                    }
                    match *head(&condition) {
                        Boolean(holds) | Any(_, holds) => if holds { yes } else { no }.clone(),
                        _ if is_waiting(&condition) => {
                            return Ok(If([condition, yes.clone(), no.clone()]).into());
                        }
                        _ => return Err(Stop::Stuck),
                    }
                }
                Infix(sign, [left, right]) => return self.calculate(sign, left, right),
                Apply(operator, operand) => {
                    let operator = self.evaluate(operator)?;
                    let is_strict = !self.is_lazy || matches!(*operator, Primitive(_));
                    let operand = if is_strict { self.evaluate(operand)? } else { operand.clone() };
                    match *operator {
                        Lambda(..) if self.watch.repeats(&operator, &operand) => return Err(Stop::Repeats),
                        Lambda(name, ref body) => self.substitute(body, name, &closed(&operand)),
                        Primitive(name) => return operate(name, operand),
                        Number(count) => self.repeating(&operand, count)?,
                        Boolean(holds) => Lambda(0, if holds { closed(&operand) } else { Variable(0).into() }).into(),
                        _ => return Ok(apply(operator, operand)),
                    }
                }
                _ => return Ok(term),
            };
        }
    }

    /// The right operand is evaluated only once the left one is a number.
    fn calculate(&mut self, sign: &'static str, left: &Rc<Expr>, right: &Rc<Expr>) -> Result<Rc<Expr>, Stop> {
        let left = self.evaluate(left)?;
        let Some(a) = number_in(&left)? else { return Ok(Infix(sign, [left, right.clone()]).into()) };
        let right = self.evaluate(right)?;
        let Some(b) = number_in(&right)? else { return Ok(Infix(sign, [left, right]).into()) };
        Ok(Rc::new(match sign {
            "+" => Number(a.checked_add(b).ok_or(Stop::TooLarge)?),
            "-" => Number(a.saturating_sub(b)),
            "*" => Number(a.checked_mul(b).ok_or(Stop::TooLarge)?),
            "/" => Number(a.checked_div(b).ok_or(Stop::Stuck)?),
            "%" => Number(a.checked_rem(b).ok_or(Stop::Stuck)?),
            "==" => Boolean(a == b),
            "!=" => Boolean(a != b),
            "<" => Boolean(a < b),
            "<=" => Boolean(a <= b),
            ">" => Boolean(a > b),
            ">=" => Boolean(a >= b),
            _ => unreachable!("`{sign}` is no operator"),
        }))
    }

    fn repeating(&mut self, function: &Rc<Expr>, count: u64) -> Result<Rc<Expr>, Stop> {
        self.has_iterated |= count > 1;
        self.spend(count.try_into().map_err(|_| Stop::OutOfFuel)?)?;
        let function = closed(function);
        Ok(Lambda(0, (0..count).fold(Variable(0).into(), |inner, _| apply(function.clone(), inner))).into())
    }

    /// Goes on to the normal form, leftmost outermost redex first. The interpreter must be lazy.
    pub fn normalise(&mut self, term: &Rc<Expr>) -> Result<(), Stop> {
        let value = self.evaluate(term)?;
        self.normalise_parts(&value)
    }

    fn normalise_parts(&mut self, value: &Expr) -> Result<(), Stop> {
        match value {
            Apply(operator, operand) => self.normalise_parts(operator).and_then(|()| self.normalise(operand)),
            If([condition, yes, no]) => {
                self.normalise_parts(condition)?;
                self.normalise(yes).and_then(|()| self.normalise(no))
            }
            Infix(_, [left, right]) => self.normalise_parts(left).and_then(|()| self.normalise(right)),
            Lambda(name, body) => {
                let body = self.substitute(body, *name, &Free.into());
                self.normalise(&body)
            }
            _ => Ok(()),
        }
    }
}

fn operate(primitive: &'static str, operand: Rc<Expr>) -> Result<Rc<Expr>, Stop> {
    let Some(number) = number_in(&operand)? else { return Ok(apply(Primitive(primitive).into(), operand)) };
    Ok(Rc::new(match primitive {
        "succ" => Number(number.checked_add(1).ok_or(Stop::TooLarge)?),
        "pred" => Number(number.saturating_sub(1)),
        _ => Boolean(number == 0),
    }))
}

/// In a pool of one thread, so the analysis starts no others.
pub fn on_a_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(1 << 30).build().unwrap().install(work)
}
