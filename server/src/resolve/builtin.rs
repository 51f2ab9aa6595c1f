//! The names that mean something where nothing defines them.

use super::Infix;
use crate::term::{InputSet, Primitive, Term};

pub(crate) struct BuiltIn {
    pub name: &'static str,
    pub term: Term,
    pub description: &'static str,
}

const fn built_in(name: &'static str, term: Term, description: &'static str) -> BuiltIn {
    BuiltIn { name, term, description }
}

pub(crate) static BUILT_INS: [BuiltIn; 11] = [
    built_in("true", Term::Boolean(true), "The boolean. Applied, it gives the first of two arguments."),
    built_in("false", Term::Boolean(false), "The boolean. Applied, it gives the second of two arguments."),
    built_in("succ", Term::Primitive(Primitive::Succ), "The next number."),
    built_in(
        "pred",
        Term::Primitive(Primitive::Pred),
        "The number before. `pred 0` is 0, so it shrinks only what is known not to be 0.",
    ),
    built_in("iszero", Term::Primitive(Primitive::IsZero), "Whether a number is 0."),
    built_in("ztst", Term::Primitive(Primitive::IsZero), "Whether a number is 0."),
    built_in("Nat", Term::Input(InputSet::Nat), "The input set of all numbers."),
    built_in("•", Term::Input(InputSet::Nat), "The input set of all numbers."),
    built_in("Bool", Term::Input(InputSet::Bool), "The input set of `true` and `false`."),
    built_in(
        "Any",
        Term::Input(InputSet::Any),
        "An input that does nothing by itself. A primitive sees any number or boolean; applied, it calls nothing.",
    ),
    built_in(
        "Fun",
        Term::Input(InputSet::Fun),
        "`Fun A B` is the input set of all functions that, on each member of `A`, end with a member of `B`.",
    ),
];

impl BuiltIn {
    pub fn named(name: &str) -> Option<&'static BuiltIn> {
        BUILT_INS.iter().find(|built_in| built_in.name == name)
    }

    /// The name and the description of a built-in, or of an operator.
    pub fn described(name: &str) -> Option<(&'static str, &'static str)> {
        match BuiltIn::named(name) {
            Some(built_in) => Some((built_in.name, built_in.description)),
            None => Infix::spelled(name).map(|(_, spelling, description)| (spelling, description)),
        }
    }
}

pub(crate) fn is_numeral(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_digit())
}
