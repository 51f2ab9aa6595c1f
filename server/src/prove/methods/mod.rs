//! The ways to prove or refute a question. Each is a function of the question, the notes so far and a budget.

pub(super) mod automaton;
pub(super) mod evaluation;
pub(super) mod paper;
pub(super) mod simple_types;
pub(super) mod size_change;
pub(super) mod stuck;
pub(super) mod symbolic;
pub(super) mod witness;
