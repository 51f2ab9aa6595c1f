//! Linear arithmetic over the natural numbers, in exact integers. Nothing here knows about λ.
//!
//! A program arrives as a [`System`] of rules about sizes. The [`Solver`] sums up what each procedure returns, finds
//! the states that calls can reach, and looks for measures that fall or for a loop that nothing leaves.

mod cases;
mod findings;
mod form;
mod invariant;
mod lasso;
mod measures;
mod polyhedron;
mod recurrent;
mod relation;
mod residues;
mod slice;
mod solver;
mod states;
mod sum;
mod system;
mod templates;
#[cfg(test)]
mod tests;

pub(crate) use findings::{Descent, Reach};
pub(crate) use form::Form;
pub(crate) use invariant::Invariant;
pub(crate) use measures::{Measured, MeasuredCall};
pub(crate) use polyhedron::Corners;
pub(crate) use relation::Relation;
pub(crate) use slice::tested_numbers;
pub(crate) use solver::{Detail, Solver};
pub(crate) use sum::{Overflow, Sum, Unknown};
pub(crate) use system::{Callee, Dimension, End, Premise, Procedure, Rule, System};
pub(crate) use templates::MOST_FOR_TRIPLES;
