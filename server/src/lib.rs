//! Termination analysis for the untyped call-by-value λ-calculus.

mod budget;
mod flow;
mod prove;
mod size_change;
mod term;
