//! Rules on what a check claims of its expression: an expectation, or Elsa's steps.
//!
//! That a claim holds, or that it fails, is a proof. Where the steps run out, it is neither.

mod compare;
mod expectation;
mod lazy;
mod reach;
mod reduce;
mod steps;

use std::hash::Hash;
use std::sync::atomic::AtomicBool;

use xxhash_rust::xxh3::Xxh3Default;

use crate::budget::{Budget, Exhausted};
use crate::rewrite::{Id, Terms, Text, Unread};
use crate::term::{Definition, Fingerprint, Order, TermId};
pub(crate) use expectation::{Evaluation, Shown};
pub(crate) use steps::{Flaw, NormalForm, Relation, Rule, StepRulings};

/// Of a term in a message.
const SHOWN_NODES: usize = 400;

/// A term as it stands in the file.
pub(crate) struct Written<'a> {
    pub definition: Definition,
    /// Its free variables. Two of one name are the same, in whichever term they stand.
    pub constants: &'a [(TermId, Box<str>)],
}

impl Written<'_> {
    /// Whether the two differ only in the names of bound variables. No name is written out.
    pub fn is_alike(&self, other: &Written) -> bool {
        let mut terms = Terms::nameless(&|_| false);
        let [one, other] = [self, other].map(|written| {
            let text = Text { item: written.definition.fingerprint(), constants: written.constants };
            terms.read(&written.definition, Some(text), &mut Budget::new(u64::MAX))
        });
        one.is_ok() && one == other
    }
}

pub(crate) enum Claimed<'a> {
    /// That it terminates, or that it diverges.
    Verdict,
    /// `None`, here and below, is a term that has an error.
    Value(Option<Written<'a>>),
    Steps {
        steps: Vec<(Rule, Option<Written<'a>>)>,
        ends_in_normal_form: bool,
    },
}

pub(crate) struct Case<'a> {
    pub subject: Written<'a>,
    pub claimed: Claimed<'a>,
    pub order: Order,
    /// In thousandths of the default.
    pub budget_permille: u32,
    /// Whether a definition declares a constant of its own, as `x/;` does.
    pub is_constant: &'a dyn Fn(&Definition) -> bool,
    /// Whether a term is proved to have no normal form.
    pub lacks_a_normal_form: &'a dyn Fn(&Definition) -> bool,
}

pub(crate) enum Ruling {
    Expectation(Evaluation),
    Steps(StepRulings),
}

/// Why a claim is left undecided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unsettled {
    OutOfSteps,
    OutOfMemory,
    InputSet,
    NumberTooLarge,
    /// A term, or something that it uses, has an error.
    Broken,
    /// Elsa's rules say nothing of built-ins, nor of recursive definitions.
    NotPure,
}

impl From<Exhausted> for Unsettled {
    fn from(_: Exhausted) -> Self {
        Unsettled::OutOfSteps
    }
}

impl From<Unread> for Unsettled {
    fn from(cause: Unread) -> Self {
        match cause {
            Unread::OutOfSteps => Unsettled::OutOfSteps,
            Unread::InputSet => Unsettled::InputSet,
        }
    }
}

impl Case<'_> {
    /// Cases with the same fingerprint have the same ruling.
    pub fn fingerprint(&self) -> Fingerprint {
        fn key<'a>(written: &Written<'a>) -> impl Hash + 'a {
            (written.definition.fingerprint(), written.constants)
        }
        let mut hasher = Xxh3Default::new();
        (key(&self.subject), self.order, self.budget_permille, std::mem::discriminant(&self.claimed)).hash(&mut hasher);
        match &self.claimed {
            Claimed::Verdict => {}
            Claimed::Value(value) => value.as_ref().map(key).hash(&mut hasher),
            Claimed::Steps { steps, ends_in_normal_form } => {
                ends_in_normal_form.hash(&mut hasher);
                for (rule, term) in steps {
                    (rule, term.as_ref().map(key)).hash(&mut hasher);
                }
            }
        }
        Fingerprint(hasher.digest128())
    }

    /// `terminates` is what has been proved of the subject. Once `cancelled` is set, the ruling is worth nothing.
    pub fn rule(&self, terminates: Option<bool>, cancelled: &AtomicBool) -> Ruling {
        match &self.claimed {
            Claimed::Verdict => Ruling::Expectation(expectation::verdict(self, terminates, cancelled)),
            Claimed::Value(value) => {
                Ruling::Expectation(expectation::value(self, value.as_ref(), terminates, cancelled))
            }
            Claimed::Steps { steps, ends_in_normal_form } => {
                Ruling::Steps(steps::check(self, steps, *ends_in_normal_form, cancelled))
            }
        }
    }

    /// The subject, or a term of one of its claims.
    fn read(&self, terms: &mut Terms, written: &Written, budget: &mut Budget) -> Result<Id, Unsettled> {
        let text = Text { item: self.subject.definition.fingerprint(), constants: written.constants };
        Ok(terms.read(&written.definition, Some(text), budget)?)
    }

    fn scaled(&self, steps: u64) -> u64 {
        steps.saturating_mul(self.budget_permille.into()) / 1000
    }
}
