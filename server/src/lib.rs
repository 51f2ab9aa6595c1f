//! Termination analysis for the untyped call-by-value λ-calculus.

mod prove;
mod term;
