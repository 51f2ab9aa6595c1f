//! What the prover is asked.

mod as_check;
mod guess;
mod instances;
mod members;
mod posing;

pub use crate::config::{Inputs, Options};
use crate::term::{Definition, TermId};
pub(super) use as_check::as_check;
pub(crate) use guess::likely_inputs;
pub(super) use instances::Instances;
pub(crate) use posing::MOST_ANY_ARGUMENTS;
pub(super) use posing::{Posed, pose};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum QuestionKind {
    /// Evaluate it, and apply it to `Any` while the result is a function of the program.
    Definition,
    /// Evaluate the expression as it is.
    Check,
    /// A check that gives a definition too few arguments, with the rest added as for a definition.
    Completed,
}

/// The outcome depends on nothing but these fields, the definition by its fingerprint, the [`Options`],
/// and, if it says so, the families of constructors in scope.
#[derive(Clone, Debug)]
pub(crate) struct Question {
    pub definition: Definition,
    pub kind: QuestionKind,
    /// It is a check whose value is expected to be some other, so a run is the proof that is wanted.
    pub is_run_first: bool,
}

/// What one argument of a question ranges over.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    /// This argument of a check that declares the inputs of a definition. It is part of the check already.
    Declared(TermId),
    /// One of the inferred sets, in their order.
    Inferred,
    Any,
}

/// How often the subject of a question with these inputs is applied to `Any`.
pub(super) fn count_any(inputs: &[Input]) -> usize {
    inputs.iter().filter(|&input| *input == Input::Any).count()
}

impl Question {
    pub fn new(definition: Definition, kind: QuestionKind) -> Question {
        Question { definition, kind, is_run_first: false }
    }

    /// The inputs that its own text gives.
    pub(super) fn declared_inputs(&self) -> Vec<Input> {
        let body = self.definition.body();
        match body.root() {
            Some(root) if self.kind != QuestionKind::Definition && self.definition.declared_subject().is_some() => {
                body.spine(root).1.into_iter().map(Input::Declared).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// The work was stopped from outside, and has no outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cancelled;
