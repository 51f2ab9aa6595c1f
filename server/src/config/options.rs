//! What holds for every question of a file.

use crate::term::{Order, Rules};

/// What a function that has no `check` line is asked about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Inputs {
    /// The inputs that it was evidently written for.
    #[default]
    Inferred,
    /// `Any` for each argument.
    Any,
}

/// How a program is checked. The default is by value, on inferred inputs, with the default budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Options {
    pub(crate) order: Order,
    pub(crate) inputs: Inputs,
    pub(crate) rules: Rules,
    /// The step budget, in thousandths of the default.
    pub(crate) budget_permille: u32,
}

impl Default for Options {
    fn default() -> Self {
        Options { order: Order::ByValue, inputs: Inputs::Inferred, rules: Rules::All, budget_permille: 1000 }
    }
}

impl Options {
    /// Sets the order of evaluation. A pragma in the text wins over it.
    #[must_use]
    pub fn with_order(self, order: Order) -> Self {
        Options { order, ..self }
    }

    /// Sets what a function that has no `check` line is asked about.
    #[must_use]
    pub fn with_inputs(self, inputs: Inputs) -> Self {
        Options { inputs, ..self }
    }

    /// Gives each question `factor` times the default number of steps. Unless that is a finite number
    /// above 0, the budget stays as it is.
    #[must_use]
    pub fn with_budget(self, factor: f64) -> Self {
        Options { budget_permille: Options::permille(factor).unwrap_or(self.budget_permille), ..self }
    }

    /// A factor of the default budget as [`Options::budget_permille`]; `None` unless it is above 0.
    pub(crate) fn permille(factor: f64) -> Option<u32> {
        (factor > 0.0 && factor.is_finite()).then(|| (factor * 1000.0).ceil() as u32)
    }

    /// What a number of steps of the default budget comes to.
    pub(crate) fn scaled(&self, steps: u64) -> u64 {
        steps.saturating_mul(self.budget_permille.into()) / 1000
    }
}
