//! Work counted in steps, so that a verdict is the same on every machine.

pub(crate) mod watch;

use std::sync::atomic::{AtomicBool, Ordering};

/// The steps ran out, or the work was cancelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Exhausted;

static NEVER_CANCELLED: AtomicBool = AtomicBool::new(false);

pub(crate) struct Budget<'a> {
    remaining: u64,
    cancelled: &'a AtomicBool,
}

impl<'a> Budget<'a> {
    pub fn new(steps: u64) -> Self {
        Budget::cancellable(steps, &NEVER_CANCELLED)
    }

    pub fn cancellable(remaining: u64, cancelled: &'a AtomicBool) -> Self {
        Budget { remaining, cancelled }
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        if self.remaining < steps as u64 || self.cancelled.load(Ordering::Relaxed) {
            self.remaining = 0;
            return Err(Exhausted);
        }
        self.remaining -= steps as u64;
        watch::count(steps as u64);
        Ok(())
    }

    pub fn remaining(&self) -> u64 {
        self.remaining
    }

    pub fn cancel_flag(&self) -> &'a AtomicBool {
        self.cancelled
    }

    /// Takes at most `steps` out, as a budget of their own.
    pub fn split_off(&mut self, steps: u64) -> Budget<'a> {
        let taken = steps.min(self.remaining);
        self.remaining -= taken;
        Budget::cancellable(taken, self.cancelled)
    }

    pub fn take_back(&mut self, part: Budget) {
        self.remaining += part.remaining;
    }

    /// Lends at most `steps` to `work`, and takes back what it leaves.
    pub fn lend<T>(&mut self, steps: u64, work: impl FnOnce(&mut Budget<'a>) -> T) -> T {
        let mut part = self.split_off(steps);
        let result = work(&mut part);
        self.take_back(part);
        result
    }
}
