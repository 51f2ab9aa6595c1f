//! How many arguments a function takes, by its text.

use smallvec::SmallVec;

use super::knots::is_combinator;
use crate::term::{BinderId, Definition, Term, TermId};

/// How many names and arguments are followed to find the λs that a term stands for.
const LONGEST_ALIAS: usize = 8;

#[derive(Clone)]
pub(super) enum Function {
    /// It takes this many numbers.
    BuiltIn(usize),
    Written(Written),
}

/// A run of λs, of which at least one still waits for its argument.
#[derive(Clone)]
pub(super) struct Written {
    pub definition: Definition,
    pub parameters: SmallVec<[BinderId; 6]>,
    /// How many of them have their arguments, as in `inc = add 1` and `Z (λself n. …)`.
    pub given: usize,
    pub body: TermId,
    pub is_recursive: bool,
}

/// `λh t n c. c h t` has two fields and two handlers, and calls handler 1.
#[derive(Clone, Copy)]
pub(super) struct Constructor {
    pub fields: usize,
    pub handlers: usize,
    pub called: usize,
}

impl Function {
    /// What a term that is no variable stands for.
    pub fn of(definition: &Definition, mut term: TermId) -> Option<Function> {
        let (mut owner, mut given, mut is_tied) = (definition.clone(), 0, false);
        for _ in 0..LONGEST_ALIAS {
            match owner.body()[term] {
                Term::Primitive(_) if given == 0 => return Some(Function::BuiltIn(1)),
                Term::Lambda(..) => {
                    let is_recursive = is_tied || owner.is_recursive();
                    return Function::lambdas(owner, term, given, is_recursive);
                }
                Term::Global(used) => {
                    owner = owner.used(used);
                    term = owner.body().root()?;
                }
                Term::Apply(operator, operand) => {
                    let ties = is_combinator(&owner, operator);
                    is_tied |= ties;
                    given += 1;
                    term = if ties { operand } else { operator };
                }
                _ => return None,
            }
        }
        None
    }

    pub fn named(definition: &Definition) -> Option<Function> {
        Function::of(definition, definition.body().root()?)
    }

    pub fn lambdas(definition: Definition, mut body: TermId, given: usize, is_recursive: bool) -> Option<Function> {
        let mut parameters = SmallVec::new();
        while let Term::Lambda(binder, inner) = definition.body()[body] {
            parameters.push(binder);
            body = inner;
        }
        if parameters.len() <= given {
            return None;
        }
        Some(Function::Written(Written { definition, parameters, given, body, is_recursive }))
    }

    pub fn written(&self) -> Option<&Written> {
        match self {
            Function::BuiltIn(_) => None,
            Function::Written(written) => Some(written),
        }
    }

    /// Where a variable of `definition` stands among the parameters that it waits for.
    pub fn position_of(&self, definition: &Definition, variable: BinderId) -> Option<usize> {
        let written = self.written().filter(|written| written.definition.is_identical_to(definition))?;
        written.waiting().iter().position(|&parameter| parameter == variable)
    }

    /// For a constructor, its fields.
    pub fn takes(&self) -> usize {
        match (self, self.constructor()) {
            (_, Some(constructor)) => constructor.fields,
            (Function::Written(written), None) => written.waiting().len(),
            (Function::BuiltIn(count), None) => *count,
        }
    }

    /// It hands its first arguments, and nothing else, to a later one. The fields are those that it still waits for.
    pub fn constructor(&self) -> Option<Constructor> {
        let Written { definition, parameters, given, body, .. } = self.written()?;
        let (head, fields) = definition.body().spine(*body);
        let position = |term: TermId| parameters.iter().position(|&own| definition.body()[term] == Term::Variable(own));
        let called = position(head)?.checked_sub(fields.len())?;
        let is_field = |&field: &TermId| position(field).is_some_and(|index| index < fields.len());
        if fields.len() <= *given || !fields.iter().all(is_field) {
            return None;
        }
        Some(Constructor { fields: fields.len() - given, handlers: parameters.len() - fields.len(), called })
    }
}

impl Written {
    pub fn waiting(&self) -> &[BinderId] {
        &self.parameters[self.given..]
    }
}
