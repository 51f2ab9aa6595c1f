//! The terms that the interpreter runs.

use std::cell::OnceCell;
use std::fmt::{self, Display};
use std::rc::Rc;

/// The operators on numbers. Those of a later row bind tighter.
pub const SIGNS: [&[&str]; 3] = [&["==", "!=", "<", "<=", ">", ">="], &["+", "-"], &["*", "/", "%"]];

#[derive(Debug, PartialEq)]
pub enum Expr {
    /// Named by the depth of its binder. Only closed terms are substituted, so nothing is captured.
    Variable(usize),
    /// The variable of a λ whose body is being normalised. Nothing is ever substituted for it.
    Free,
    Lambda(usize, Rc<Expr>),
    Apply(Rc<Expr>, Rc<Expr>),
    If([Rc<Expr>; 3]),
    /// One of [`SIGNS`], with its operands.
    Infix(&'static str, [Rc<Expr>; 2]),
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
            Infix(sign, [left, right]) => write!(out, "({left} {sign} {right})"),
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
