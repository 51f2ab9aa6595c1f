//! Terms that are rewritten by substitution, so that each state can be compared or shown.

mod reading;
mod showing;
mod stepper;
mod substitution;
mod terms;
mod unfolding;

pub(crate) use reading::{Text, Unread};
pub(crate) use showing::Shown;
#[cfg(test)]
pub(crate) use stepper::tests::expression;
pub(crate) use stepper::{Named, Recurrence, Rule, Step, Stepper, Stop, Watch, Words, with_suffix};
pub(crate) use terms::{Id, Node, Terms};
