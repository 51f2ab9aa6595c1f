//! What holds for every question of a file.

use crate::term::{Order, Rules};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Options {
    pub order: Order,
    pub rules: Rules,
    /// The step budget, in thousandths of the default.
    pub budget_permille: u32,
}

impl Default for Options {
    fn default() -> Self {
        Options { order: Order::ByValue, rules: Rules::All, budget_permille: 1000 }
    }
}

impl Options {
    /// A factor of the default budget as [`Options::budget_permille`]; `None` unless it is above 0.
    pub fn permille(factor: f64) -> Option<u32> {
        (factor > 0.0 && factor.is_finite()).then(|| (factor * 1000.0).ceil() as u32)
    }

    /// What a number of steps of the default budget comes to.
    pub fn scaled(&self, steps: u64) -> u64 {
        steps.saturating_mul(self.budget_permille.into()) / 1000
    }
}
