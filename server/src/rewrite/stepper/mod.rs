//! Evaluates a term one β-step or primitive at a time, so that each state can be shown.
//!
//! It takes the steps that the machine does, but repeats the calls that the machine remembers. A name is unfolded only
//! where the step is inside it or applies it. By value, with `one = 1`:
//!
//! ```text
//! K one (id 2)  →  (λ_. one) (id 2)  →  (λ_. one) 2  →  one
//! ```
//!
//! A recursive `let f = e in f` is treated as such a name.

mod folding;
mod recurrence;
mod renaming;
mod search;
#[cfg(test)]
pub(super) mod tests;

use std::sync::atomic::AtomicBool;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Unread;
use super::showing::{Folds, Shown};
use super::terms::{Id, Origin, Terms};
use crate::budget::{Budget, Exhausted};
use crate::term::{BinderSite, Definition, Fingerprint, Order, TreeNode};
pub(crate) use recurrence::{Recurrence, Watch};

/// Of a term that is worth showing.
const MOST_NODES: usize = 10_000;
/// For all the steps of one stepper. It bounds the memory too.
const STEPS: u64 = 20_000_000;

/// Why there is no next step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The term is a result in this order of evaluation.
    Finished,
    /// A primitive, an operator or an `if` cannot go on with the value that it has.
    Stuck,
    /// The next term has too many parts, or all the terms together have.
    TooLarge,
    /// The next step gives a number past 64 bits.
    NumberTooLarge,
    /// Names unfold to names, and no step is reached.
    OnlyUnfolds,
    /// An input set stands for many terms.
    NeedsInput,
}

impl From<Exhausted> for Stop {
    fn from(_: Exhausted) -> Self {
        Stop::TooLarge
    }
}

impl From<Unread> for Stop {
    fn from(cause: Unread) -> Self {
        match cause {
            Unread::OutOfSteps => Stop::TooLarge,
            Unread::InputSet => Stop::NeedsInput,
        }
    }
}

/// What a step does to its redex.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// With the binder that the variable was written at.
    Beta(Option<BinderSite>),
    Let,
    /// A primitive or an operator gives this.
    Number(u64),
    Boolean(bool),
    /// An `if` has this condition.
    Branch(bool),
    /// A number is applied.
    Repetition,
    /// This boolean is applied.
    Choice(bool),
    /// Only with [`Words`]: binders that would capture a name in the next step get new ones. Each has its old and new.
    Rename(Vec<[String; 2]>),
    /// Only with [`Words`], by value: all the β-steps that hand a constructor its fields.
    Build,
}

impl Rule {
    pub fn is_beta(&self) -> bool {
        matches!(self, Rule::Beta(_) | Rule::Let)
    }
}

/// A step that has been taken.
pub(crate) struct Step {
    pub before: Id,
    /// The same term, with the names written out that the step needs.
    pub unfolded: Id,
    /// The index of the part to go into at each level, down to the redex or to the name that holds it.
    pub path: Vec<u8>,
    pub rule: Rule,
    pub is_inside_name: bool,
    /// The normal form of the path's term at this depth is needed. Below it, only a value is.
    normalised_depth: usize,
}

/// Something that a reader sees as a name.
pub(crate) enum Named {
    Variable(Option<BinderSite>),
    Leaf(TreeNode),
}

/// What a stepper needs to keep a term in the program's own words.
pub(crate) struct Words<'a> {
    pub name_of: &'a dyn Fn(Named) -> String,
    /// The number of fields of each constructor.
    pub constructors: FxHashMap<Fingerprint, usize>,
}

pub(crate) struct Stepper<'a> {
    terms: Terms<'a>,
    budget: Budget<'a>,
    current: Id,
    order: Order,
    most_nodes: usize,
    words: Option<Words<'a>>,
    folds: Folds,
    folds_fixpoints: bool,
    /// The names whose fixpoints have been sought.
    searched_names: FxHashSet<u32>,
    /// Terms that are known to have no step: at their head, and in their parts.
    values: FxHashSet<Id>,
    normal_forms: FxHashSet<Id>,
    stopped_at: Option<Vec<u8>>,
}

impl<'a> Stepper<'a> {
    /// Starts at the body of a check or a definition. `Any` is a constant that does nothing.
    pub fn new(subject: &Definition, order: Order, cancelled: &'a AtomicBool) -> Result<Stepper<'a>, Stop> {
        let (mut terms, mut budget) = (Terms::named(), Budget::cancellable(STEPS, cancelled));
        let current = terms.read(subject, None, &mut budget)?;
        if terms.size(current) > MOST_NODES {
            return Err(Stop::TooLarge);
        }
        Ok(Stepper {
            terms,
            budget,
            current,
            order,
            most_nodes: MOST_NODES,
            words: None,
            folds: Folds::default(),
            folds_fixpoints: false,
            searched_names: FxHashSet::default(),
            values: FxHashSet::default(),
            normal_forms: FxHashSet::default(),
            stopped_at: None,
        })
    }

    /// Renames in steps of their own, and folds data and fixpoints back into their names.
    pub fn in_words(self, words: Words<'a>) -> Stepper<'a> {
        Stepper { words: Some(words), folds_fixpoints: true, ..self }
    }

    /// For terms that are checked step by step. A fixpoint has the value of its name, but is another term.
    pub fn without_folds(self) -> Stepper<'a> {
        Stepper { folds_fixpoints: false, ..self }
    }

    /// For steps that are only counted.
    pub fn unshown(self) -> Stepper<'a> {
        Stepper { most_nodes: usize::MAX, ..self }
    }

    pub fn order(&self) -> Order {
        self.order
    }

    /// The further steps are those of normal order.
    pub fn go_under_lambda(&mut self) {
        self.order = Order::Normal;
        self.values.clear();
    }

    pub fn term(&self) -> Id {
        self.current
    }

    pub fn size(&self) -> usize {
        self.terms.size(self.current)
    }

    /// After [`Stop::Stuck`] or [`Stop::NumberTooLarge`], the path to the part that cannot go on.
    pub fn stopped_at(&self) -> Option<&[u8]> {
        self.stopped_at.as_deref()
    }

    /// Any term of its steps, with the nodes along `path`.
    pub fn shown(&self, term: Id, path: Option<&[u8]>) -> Shown {
        self.terms.shown_along(term, path, &self.folds, 2 * MOST_NODES)
    }

    /// After an error the term is as it was.
    pub fn step(&mut self) -> Result<Step, Stop> {
        let before = self.current;
        let (step, next) = self.search(before)?;
        if self.terms.size(next) > self.most_nodes {
            return Err(Stop::TooLarge);
        }
        self.current = next;
        Ok(step)
    }

    fn name_of(&self, origin: Origin) -> String {
        let name = self.words.as_ref().map(|words| (words.name_of)(Named::Variable(origin.binder))).unwrap_or_default();
        with_suffix(&name, origin.suffix)
    }
}

/// `y` with the suffix 1 is `y1`. A run of signs cannot take a digit, so it becomes `x1`.
pub(crate) fn with_suffix(name: &str, suffix: u32) -> String {
    match suffix {
        0 => name.into(),
        _ if name.starts_with(char::is_alphabetic) => format!("{name}{suffix}"),
        _ => format!("x{suffix}"),
    }
}
