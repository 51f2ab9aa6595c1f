//! Random programs, and a substitution interpreter for them that shares nothing with the product.

use std::fmt::{self, Display};
use std::rc::Rc;

use lambda_descent::{Options, Order, Strategy, Verdict};

#[derive(Debug, PartialEq)]
pub enum Expr {
    /// Named by the depth of its binder. Only closed terms are substituted, so nothing is captured.
    Variable(usize),
    /// The variable of a λ whose body is being normalised. Nothing is ever substituted for it.
    Free(usize),
    Lambda(usize, Rc<Expr>),
    Apply(Rc<Expr>, Rc<Expr>),
    If([Rc<Expr>; 3]),
    Global(usize),
    Number(u64),
    Boolean(bool),
    Primitive(&'static str),
}

use Expr::*;

impl Display for Expr {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Variable(name) | Free(name) => write!(out, "x{name}"),
            Lambda(name, body) => write!(out, "(λx{name}. {body})"),
            Apply(operator, operand) => write!(out, "({operator} {operand})"),
            If([condition, yes, no]) => write!(out, "(if {condition} then {yes} else {no})"),
            Global(index) => write!(out, "f{index}"),
            Number(number) => write!(out, "{number}"),
            Boolean(boolean) => write!(out, "{boolean}"),
            Primitive(name) => write!(out, "{name}"),
        }
    }
}

pub fn apply(operator: Rc<Expr>, operand: Rc<Expr>) -> Rc<Expr> {
    Apply(operator, operand).into()
}

pub struct Fuel {
    left: i64,
    /// A number has repeated a function. Towers such as `2 2 2 2` end, but outlast any fuel.
    has_iterated: bool,
}

impl Fuel {
    pub fn new(left: i64) -> Fuel {
        Fuel { left, has_iterated: false }
    }
}

fn substitute(term: &Rc<Expr>, name: usize, value: &Rc<Expr>, fuel: &mut Fuel) -> Rc<Expr> {
    fuel.left -= 1;
    match &**term {
        _ if fuel.left < 0 => term.clone(),
        Variable(other) if *other == name => value.clone(),
        Lambda(other, body) if *other != name => Lambda(*other, substitute(body, name, value, fuel)).into(),
        Apply(operator, operand) => {
            apply(substitute(operator, name, value, fuel), substitute(operand, name, value, fuel))
        }
        If(parts) => If(parts.each_ref().map(|part| substitute(part, name, value, fuel))).into(),
        _ => term.clone(),
    }
}

#[derive(Debug, PartialEq)]
pub enum Stop {
    Stuck,
    OutOfFuel,
}

/// It recurses about as deep as `fuel` allows, so it needs a large stack.
pub fn evaluate(term: &Rc<Expr>, globals: &[Rc<Expr>], strategy: Strategy, fuel: &mut Fuel) -> Result<Rc<Expr>, Stop> {
    fuel.left -= 10;
    if fuel.left < 0 {
        return Err(Stop::OutOfFuel);
    }
    let next = match &**term {
        Global(index) => globals[*index].clone(),
        If([condition, yes, no]) => {
            let mut condition = evaluate(condition, globals, strategy, fuel)?;
            if matches!(*condition, Lambda(..) | Primitive(_)) {
                condition = evaluate(
                    &apply(apply(condition, Boolean(true).into()), Boolean(false).into()),
                    globals,
                    strategy,
                    fuel,
                )?;
            }
            if is_neutral(&condition) {
                return Ok(If([condition, yes.clone(), no.clone()]).into());
            }
            let Boolean(holds) = *condition else { return Err(Stop::Stuck) };
            if holds { yes } else { no }.clone()
        }
        Apply(operator, operand) => {
            let operator = evaluate(operator, globals, strategy, fuel)?;
            let is_strict = strategy == Strategy::ByValue || matches!(*operator, Primitive(_));
            let operand = if is_strict { evaluate(operand, globals, strategy, fuel)? } else { operand.clone() };
            match (&*operator, &*operand) {
                (Lambda(name, body), _) => substitute(body, *name, &operand, fuel),
                (Primitive("succ"), Number(number)) => Number(number + 1).into(),
                (Primitive("pred"), Number(number)) => Number(number.saturating_sub(1)).into(),
                (Primitive(_), Number(number)) => Boolean(*number == 0).into(),
                (Number(count), _) => {
                    fuel.left -= *count as i64;
                    fuel.has_iterated |= *count > 1;
                    Lambda(0, (0..*count).fold(Variable(0).into(), |inner, _| apply(operand.clone(), inner))).into()
                }
                (Boolean(holds), _) => Lambda(0, if *holds { operand } else { Variable(0).into() }).into(),
                (Primitive(_), _) if !is_neutral(&operand) => return Err(Stop::Stuck),
                _ => return Ok(apply(operator, operand)),
            }
        }
        _ => return Ok(term.clone()),
    };
    evaluate(&next, globals, strategy, fuel)
}

/// Whether something that has been evaluated waits for a free variable.
fn is_neutral(value: &Expr) -> bool {
    matches!(value, Free(_) | Apply(..) | If(_))
}

/// The normal form of a closed term, leftmost outermost redex first. It needs a large stack too.
pub fn normalise(term: &Rc<Expr>, globals: &[Rc<Expr>], fuel: &mut Fuel) -> Result<Rc<Expr>, Stop> {
    normalise_under(0, term, globals, fuel)
}

fn normalise_under(binders: usize, term: &Rc<Expr>, globals: &[Rc<Expr>], fuel: &mut Fuel) -> Result<Rc<Expr>, Stop> {
    let value = evaluate(term, globals, Strategy::ByName, fuel)?;
    let mut part = |part: &Rc<Expr>| normalise_under(binders, part, globals, fuel);
    Ok(match &*value {
        Free(name) => Variable(*name).into(),
        Apply(operator, operand) => apply(part(operator)?, part(operand)?),
        If([condition, yes, no]) => If([part(condition)?, part(yes)?, part(no)?]).into(),
        Lambda(name, body) => {
            let body = substitute(body, *name, &Free(binders).into(), fuel);
            Lambda(binders, normalise_under(binders + 1, &body, globals, fuel)?).into()
        }
        _ => value,
    })
}

/// Builds a program from a string of choices, so that a fuzzer and a property test can both steer it.
struct Generator<'a> {
    choices: std::slice::Iter<'a, u8>,
    arities: Vec<usize>,
}

impl Generator<'_> {
    fn choose(&mut self, options: usize) -> usize {
        self.choices.next().map_or(0, |&choice| usize::from(choice) % options)
    }

    fn leaf(&mut self, bound: usize) -> Rc<Expr> {
        Rc::new(match self.choose(24) {
            0..=8 | 12..=20 if bound > 0 => Variable(self.choose(bound)),
            9 => Primitive(["succ", "pred", "iszero"][self.choose(3)]),
            10 => Boolean(self.choose(2) == 0),
            _ => Number(self.choose(3) as u64),
        })
    }

    fn term(&mut self, bound: usize, depth: usize) -> Rc<Expr> {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(bound) };
        match self.choose(20) {
            0 | 1 => self.leaf(bound),
            2 | 3 => apply(Primitive("pred").into(), self.leaf(bound)),
            4 => apply(Primitive(["succ", "pred"][self.choose(2)]).into(), self.term(bound, depth)),
            5..=7 => If([
                apply(Primitive("iszero").into(), self.leaf(bound)),
                self.term(bound, depth.min(1)),
                self.term(bound, depth),
            ])
            .into(),
            8 => If([0; 3].map(|_| self.term(bound, depth))).into(),
            9 | 10 => Lambda(bound, self.term(bound + 1, depth)).into(),
            11 => apply(self.term(bound, depth), self.term(bound, depth)),
            12 => apply(self.leaf(bound), self.term(bound, depth)),
            _ => {
                let callee = self.choose(self.arities.len());
                (0..self.arities[callee])
                    .fold(Global(callee).into(), |call, _| apply(call, self.term(bound, depth.min(2))))
            }
        }
    }
}

/// The numbers in a witness such as `f0 1 2`.
fn arguments_of(witness: &str) -> Vec<u64> {
    witness.split(' ').skip(1).map(|word| word.parse().unwrap()).collect()
}

/// Panics if a verdict about the program contradicts the interpreter. Returns the verdicts that it compared.
pub fn compare_with_interpreter(choices: &[u8]) -> Vec<Verdict> {
    let Some((first, rest)) = choices.split_first() else { return Vec::new() };
    compare_in_order(rest, if first % 4 == 3 { Order::ByName } else { Order::ByValue })
}

/// The same, in a given order of evaluation.
pub fn compare_in_order(choices: &[u8], order: Order) -> Vec<Verdict> {
    let mut generator = Generator { choices: choices.iter(), arities: Vec::new() };
    generator.arities = (0..=generator.choose(3)).map(|_| 1 + generator.choose(2)).collect();
    let arities = generator.arities.clone();
    let globals: Vec<Rc<Expr>> = arities
        .iter()
        .map(|&arity| (0..arity).rev().fold(generator.term(arity, 4), |body, name| Lambda(name, body).into()))
        .collect();
    let closed = generator.term(0, 4);
    let mut text: String = globals.iter().enumerate().map(|(index, body)| format!("f{index} = {body}\n")).collect();
    text += &format!("check f0{}\ncheck {closed}\n", " Nat".repeat(arities[0]));
    let report = lambda_descent::check_with(&text, &Options::default().with_order(order));
    assert!(report.diagnostics.iter().all(|diagnostic| diagnostic.code != "internal"), "{text}");
    let ends = |term: &Rc<Expr>, fuel: &mut Fuel| {
        let result = match order {
            Order::ByValue => evaluate(term, &globals, Strategy::ByValue, fuel),
            Order::ByName => evaluate(term, &globals, Strategy::ByName, fuel),
            Order::Normal => normalise(term, &globals, fuel),
            _ => panic!("no interpreter for {order:?}"),
        };
        result.err() != Some(Stop::OutOfFuel)
    };
    let call = |function: usize, numbers: &[u64]| {
        numbers.iter().fold(Global(function).into(), |call, &number| apply(call, Number(number).into()))
    };
    let inputs = |function: usize| {
        (0..9).map(|index| call(function, &[index % 3, index / 3][..arities[function]])).collect::<Vec<_>>()
    };
    let mut compared = Vec::new();
    for (index, result) in report.results.iter().enumerate().skip(1) {
        let instances = match index.checked_sub(globals.len()) {
            Some(1) => vec![closed.clone()],
            Some(_) if result.verdict == Verdict::Diverges => {
                vec![call(0, &arguments_of(result.witness.as_ref().unwrap()))]
            }
            Some(_) => inputs(0),
            // `Any` covers numbers only where it is never applied.
            None if result.verdict == Verdict::Terminates
                && !text.contains("(x")
                && !text.contains("((if")
                && !text.contains("(((")
                && !text.contains("((f") =>
            {
                inputs(index)
            }
            None => continue,
        };
        for instance in instances {
            let mut ample = Fuel::new(3_000_000);
            match result.verdict {
                Verdict::Terminates => {
                    assert!(
                        ends(&instance, &mut ample) || ample.has_iterated,
                        "{instance} runs on {order:?} in\n{text}"
                    )
                }
                Verdict::Diverges => {
                    assert!(!ends(&instance, &mut Fuel::new(30_000)), "{instance} ends {order:?} in\n{text}")
                }
                _ => {}
            }
        }
        compared.push(result.verdict);
    }
    compared
}

pub fn on_a_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(1 << 30).spawn_scoped(scope, work).unwrap().join()
    })
    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
