//! Counts the β-steps of a reduction, with nothing shared and nothing shown.

use std::sync::atomic::AtomicBool;

use serde::Serialize;

use crate::explain::counted;
use crate::rewrite::{Stepper, Stop};
use crate::term::{Definition, Order};

const MOST_BETA_STEPS: usize = 10_000;

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct BetaSteps {
    count: usize,
    /// Else there are more than `count`.
    is_all: bool,
}

impl BetaSteps {
    /// `None` if the count was cut short before any.
    pub(super) fn of(
        term: &Definition,
        order: Order,
        goes_under_lambda: bool,
        cancelled: &AtomicBool,
    ) -> Option<BetaSteps> {
        let (mut stepper, mut count) = (Stepper::new(term, order, cancelled).ok()?.unshown(), 0);
        while count <= MOST_BETA_STEPS {
            match stepper.step() {
                Ok(step) => count += usize::from(step.rule.is_beta()),
                Err(Stop::Finished) if goes_under_lambda && stepper.order() != Order::Normal => {
                    stepper.go_under_lambda()
                }
                Err(Stop::Finished | Stop::Stuck) => return Some(BetaSteps { count, is_all: true }),
                Err(Stop::TooLarge) => break,
                Err(Stop::NumberTooLarge | Stop::OnlyUnfolds | Stop::NeedsInput) => return None,
            }
        }
        Some(BetaSteps { count: count.checked_sub(1)?, is_all: false })
    }

    pub(super) fn sentence(self) -> String {
        format!("It takes {}{}.", if self.is_all { "" } else { "more than " }, counted(self.count, "β-step"))
    }
}
