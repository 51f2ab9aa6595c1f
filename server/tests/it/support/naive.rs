//! A substitution interpreter that shares nothing with the product.

use std::cell::OnceCell;
use std::fmt::{self, Display};
use std::rc::Rc;

#[derive(Debug, PartialEq)]
pub enum Expr {
    /// Named by the depth of its binder. Only closed terms are substituted, so nothing is captured.
    Variable(usize),
    /// The variable of a λ whose body is being normalised. Nothing is ever substituted for it.
    Free,
    Lambda(usize, Rc<Expr>),
    Apply(Rc<Expr>, Rc<Expr>),
    If([Rc<Expr>; 3]),
    /// The value of a recursive `let`, in which the variable stands for all of this.
    Recursive(usize, Rc<Expr>),
    /// A term that was substituted, and so has no variable to replace.
    Closed(Rc<Expr>),
    /// The same, if it is yet to be evaluated. Its copies share the value, or a lazy run could take exponentially long.
    Shared(Rc<Expr>, OnceCell<Rc<Expr>>),
    Global(usize),
    Number(u64),
    Boolean(bool),
    Primitive(&'static str),
    /// One thing that `Any` may be: this number to a primitive, and this boolean to an `if`.
    Any(u64, bool),
    Opaque,
}

use Expr::*;

impl Display for Expr {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Variable(name) => write!(out, "x{name}"),
            Lambda(name, body) => write!(out, "(λx{name}. {body})"),
            Apply(operator, operand) => write!(out, "({operator} {operand})"),
            If([condition, yes, no]) => write!(out, "(if {condition} then {yes} else {no})"),
            Recursive(name, value) => write!(out, "(let x{name} = {value} in x{name})"),
            Closed(term) | Shared(term, _) => write!(out, "{term}"),
            Global(index) => write!(out, "f{index}"),
            Number(number) => write!(out, "{number}"),
            Boolean(boolean) => write!(out, "{boolean}"),
            Primitive(name) => write!(out, "{name}"),
            Free | Any(..) | Opaque => write!(out, "{self:?}"),
        }
    }
}

pub fn apply(operator: Rc<Expr>, operand: Rc<Expr>) -> Rc<Expr> {
    Apply(operator, operand).into()
}

#[derive(Debug, PartialEq)]
pub enum Stop {
    Stuck,
    OutOfFuel,
}

/// It recurses about as deep as its fuel allows, so it runs [`on_a_large_stack`].
pub struct Interpreter<'a> {
    globals: &'a [Rc<Expr>],
    is_lazy: bool,
    fuel: i64,
    /// A number has repeated a function. Towers such as `2 2 2 2` end, but outlast any fuel.
    pub has_iterated: bool,
}

fn closed(term: &Rc<Expr>) -> Rc<Expr> {
    match **term {
        Lambda(..) | Recursive(..) => Closed(term.clone()).into(),
        Apply(..) | If(_) => Shared(term.clone(), OnceCell::new()).into(),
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

impl<'a> Interpreter<'a> {
    /// A step of evaluation takes 10 of the fuel, and a step of substitution 1.
    pub fn new(globals: &'a [Rc<Expr>], is_lazy: bool, fuel: i64) -> Self {
        Interpreter { globals, is_lazy, fuel, has_iterated: false }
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
            _ => term.clone(),
        }
    }

    /// To weak head normal form.
    pub fn evaluate(&mut self, term: &Rc<Expr>) -> Result<Rc<Expr>, Stop> {
        let mut term = term.clone();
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
                        Free | Primitive(_) if !matches!(*condition, Primitive(_)) => {
                            return Ok(If([condition, yes.clone(), no.clone()]).into());
                        }
                        _ => return Err(Stop::Stuck),
                    }
                }
                Apply(operator, operand) => {
                    let operator = self.evaluate(operator)?;
                    let is_strict = !self.is_lazy || matches!(*operator, Primitive(_));
                    let operand = if is_strict { self.evaluate(operand)? } else { operand.clone() };
                    match *operator {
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

    fn repeating(&mut self, function: &Rc<Expr>, count: u64) -> Result<Rc<Expr>, Stop> {
        self.has_iterated |= count > 1;
        self.spend(count as i64)?;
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
            Lambda(name, body) => {
                let body = self.substitute(body, *name, &Free.into());
                self.normalise(&body)
            }
            _ => Ok(()),
        }
    }
}

fn operate(primitive: &'static str, operand: Rc<Expr>) -> Result<Rc<Expr>, Stop> {
    Ok(match (primitive, head(&operand)) {
        ("succ", Number(number) | Any(number, _)) => Number(number + 1).into(),
        ("pred", Number(number) | Any(number, _)) => Number(number.saturating_sub(1)).into(),
        (_, Number(number) | Any(number, _)) => Boolean(*number == 0).into(),
        // A primitive is at the head of more than itself only where it waits for a free variable.
        (_, Free | Primitive(_)) if !matches!(*operand, Primitive(_)) => apply(Primitive(primitive).into(), operand),
        _ => return Err(Stop::Stuck),
    })
}

/// In a pool of one thread, so the analysis starts no others.
pub fn on_a_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(1 << 30).build().unwrap().install(work)
}
