//! What a function does with each argument, and what it gives, as far as a short look at its text tells.

use super::functions::{Function, Written};
use super::knots::under_lambdas;
use crate::term::{BinderId, Definition, Term, TermId};

/// How many calls an argument or a result is followed through.
const DEPTH: usize = 4;
/// How many terms one question looks at.
const MOST_TERMS: usize = 4000;
/// A built-in number or boolean acts as its Church encoding on this many arguments.
const CHURCH_ARGUMENTS: usize = 2;

/// What is done with an argument. A later one outranks an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Usage {
    Unknown,
    /// It is applied to this many arguments, of which none is a λ.
    Called(usize),
    /// It is tested, computed with, or taken apart by a λ.
    Data,
}

impl Function {
    pub fn usage(&self, index: usize) -> Usage {
        self.usage_within(index, DEPTH, &mut { MOST_TERMS })
    }

    fn usage_within(&self, index: usize, depth: usize, room: &mut usize) -> Usage {
        match self {
            Function::BuiltIn(count) if index < *count => Usage::Data,
            Function::Written(written) if index < self.takes() => {
                usage_of(&written.definition, written.waiting()[index], depth, room)
            }
            _ => Usage::Unknown,
        }
    }

    /// If it gives a number, a boolean or a constructor's value on some path: how many handlers that takes.
    pub fn handlers_of_result(&self) -> Option<usize> {
        match (self, self.constructor()) {
            (_, Some(constructor)) => Some(constructor.handlers),
            (Function::Written(written), None) => handlers_of_result(written, DEPTH, &mut { MOST_TERMS }),
            (Function::BuiltIn(_), None) => Some(CHURCH_ARGUMENTS),
        }
    }

    /// False for what may be data, such as `λf x. f x` and `λs. s 1 2`.
    pub fn is_surely_no_data(&self) -> bool {
        // `λp. p TRUE` takes a pair apart, since nobody writes a tuple of one part.
        let is_selector = self.takes() == 1 && self.usage(0) == Usage::Called(1);
        is_selector
            || self.handlers_of_result().is_some()
            || (0..self.takes()).any(|index| self.usage(index) == Usage::Data)
    }

    /// The smaller numbers of arguments on which it may be meant to give a Church numeral, as `λm n f x. …` is on two.
    pub fn shorter_counts(&self) -> Vec<usize> {
        let (takes, mut counts) = (self.takes(), Vec::new());
        if takes > CHURCH_ARGUMENTS && self.handlers_of_result().is_none() && !self.is_recursive() {
            for count in (takes - CHURCH_ARGUMENTS..takes).rev() {
                if self.usage(count) == Usage::Data {
                    break;
                }
                counts.push(count);
            }
        }
        counts
    }

    fn is_recursive(&self) -> bool {
        self.written().is_some_and(|written| written.is_recursive)
    }
}

fn usage_of(definition: &Definition, parameter: BinderId, depth: usize, room: &mut usize) -> Usage {
    let body = definition.body();
    let is_it = |term: TermId| body[term] == Term::Variable(parameter);
    let mut usage = Usage::Unknown;
    for term in &body.terms {
        if *room == 0 || usage == Usage::Data {
            break;
        }
        *room -= 1;
        match *term {
            Term::Arithmetic(_, left, right) if is_it(left) || is_it(right) => usage = Usage::Data,
            Term::If(condition, ..) if is_it(condition) => usage = Usage::Data,
            Term::Apply(operator, operand) => {
                let (head, earlier) = body.spine(operator);
                *room = room.saturating_sub(earlier.len());
                if is_it(head) {
                    let is_handler = matches!(body[operand], Term::Lambda(..));
                    usage = usage.max(if is_handler { Usage::Data } else { Usage::Called(earlier.len() + 1) });
                } else if is_it(operand)
                    && depth > 0
                    && let Some(callee) = helper(definition, head)
                {
                    usage = usage.max(callee.usage_within(earlier.len(), depth - 1, room));
                }
            }
            _ => {}
        }
    }
    usage
}

/// The function at the head of a call, unless the call is recursive. Such a call may be the very one that is miswritten.
fn helper(definition: &Definition, head: TermId) -> Option<Function> {
    match definition.body()[head] {
        Term::Global(used) if definition.used(used).is_identical_to(definition) => None,
        _ => Function::of(definition, head),
    }
}

fn handlers_of_result(function: &Written, depth: usize, room: &mut usize) -> Option<usize> {
    let body = function.definition.body();
    let mut results = vec![function.body];
    while let Some(result) = results.pop() {
        *room = room.checked_sub(1)?;
        match body[result] {
            Term::Number(_) | Term::Boolean(_) | Term::Arithmetic(..) => return Some(CHURCH_ARGUMENTS),
            Term::If(_, yes, no) => results.extend([yes, no]),
            Term::Let { body, .. } => results.push(body),
            Term::Apply(..) => {
                let (head, arguments) = body.spine(result);
                let has_handler = arguments.iter().any(|&argument| matches!(body[argument], Term::Lambda(..)));
                if matches!(body[head], Term::Variable(_)) && has_handler {
                    results.extend(arguments.iter().map(|&handler| under_lambdas(body, handler)));
                }
                let Some(callee) = helper(&function.definition, head) else { continue };
                let handlers = match callee.written() {
                    _ if callee.takes() != arguments.len() || depth == 0 => None,
                    Some(written) if callee.constructor().is_none() => handlers_of_result(written, depth - 1, room),
                    _ => callee.handlers_of_result(),
                };
                if handlers.is_some() {
                    return handlers;
                }
            }
            _ => {}
        }
    }
    None
}
