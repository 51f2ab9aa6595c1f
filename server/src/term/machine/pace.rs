//! When a long run shares its calls, and when it takes the fast path.
//!
//! Sharing makes a step about ten times as slow, but with it `t n = and (t (pred n)) (t (pred n))` takes n calls and
//! not 2ⁿ. So a run shares for a while and counts the steps that this saves. If they are few it takes the fast path, with a
//! short trial of sharing after each stretch, and a long one more rarely, which sees repeats that lie far apart.

/// A run with less fuel is short anyway, and would never come to a long trial.
pub(super) const LEAST_FUEL: u64 = 8_000_000;

const FIRST_TRIAL: u64 = 500_000;
/// For a run that follows one which has shared throughout.
const BRIEF_TRIAL: u64 = 30_000;
/// A call is saved only if it is made twice within one trial.
const FIRST_LONG_TRIAL: u64 = 4_000_000;
const SHORT_TRIAL: u64 = 3_000;
/// Sharing goes on while it saves this many steps for each that is taken.
const WORTHWHILE: u64 = 4;
/// One call that is not made again counts for at most this many steps, which is enough to settle a trial.
const LARGEST_SAVING: u32 = 4 << 20;
/// What was saved beyond that pays for later trials that save nothing, up to this much.
const LARGEST_CREDIT: u64 = 16 << 20;

struct Schedule {
    /// The steps on the fast path between two trials.
    stretch: u64,
    stretches_per_long_trial: u32,
    /// This many long trials are twice as long as the one before.
    most_doublings: u32,
}

/// Most of a very long run is spent in trials.
const CAREFUL: Schedule = Schedule { stretch: 300_000, stretches_per_long_trial: 40, most_doublings: 2 };
/// Less than half of a very long run is.
const HURRIED: Schedule = Schedule { stretch: 1_000_000, stretches_per_long_trial: 100, most_doublings: 0 };

pub(super) struct Pace {
    schedule: Schedule,
    /// The steps of this phase so far, and how many it has.
    taken: u64,
    length: u64,
    saved: u64,
    /// How many of the saved steps only bring a run that was started again back to where it was.
    replayed: u64,
    /// Steps taken and saved, ever. Only differences matter, so it may wrap.
    clock: u32,
    is_fast: bool,
    stretches: u32,
    /// What a thousand steps on the fast path are charged: as many as sharing would have needed.
    price: u64,
    /// The price that the last long trial showed.
    long_price: u64,
}

impl Pace {
    pub fn always_sharing() -> Pace {
        Pace { length: u64::MAX, ..Pace::adaptive() }
    }

    pub fn adaptive() -> Pace {
        let length = FIRST_TRIAL;
        Pace {
            schedule: CAREFUL,
            taken: 0,
            length,
            saved: 0,
            replayed: 0,
            clock: 0,
            is_fast: false,
            stretches: 0,
            price: 1000,
            long_price: 1000,
        }
    }

    pub fn hurried() -> Pace {
        Pace { schedule: HURRIED, ..Pace::adaptive() }
    }

    pub fn brisk() -> Pace {
        Pace { length: BRIEF_TRIAL, ..Pace::adaptive() }
    }

    /// A stretch of this many steps from the start, and then as usual.
    #[cfg(test)]
    pub fn fast_for(length: u64) -> Pace {
        Pace { length, is_fast: true, ..Pace::adaptive() }
    }

    /// The run starts, perhaps once more. Looking up what it did the last time says nothing about its repeats.
    pub fn start(&mut self) {
        self.replayed = self.taken;
    }

    pub fn is_fast(&self) -> bool {
        self.is_fast
    }

    pub fn clock(&self) -> u32 {
        self.clock
    }

    /// The steps that a call would take again, if it started at `clock`.
    pub fn cost_since(&self, clock: u32) -> u32 {
        self.clock.wrapping_sub(clock).min(LARGEST_SAVING)
    }

    pub fn take(&mut self, steps: u64) {
        self.taken += steps;
        self.clock = self.clock.wrapping_add(steps as u32);
    }

    pub fn save(&mut self, steps: u32) {
        self.saved += u64::from(steps);
        self.clock = self.clock.wrapping_add(steps);
    }

    pub fn price_of(&self, steps: u64) -> u64 {
        (steps * self.price).div_ceil(1000)
    }

    pub fn is_phase_over(&self) -> bool {
        self.taken >= self.length
    }

    pub fn start_next_phase(&mut self) {
        self.saved = self.saved.saturating_sub(std::mem::take(&mut self.replayed));
        let credit = self.saved.checked_sub(WORTHWHILE * self.taken);
        if self.is_fast {
            self.is_fast = false;
            self.stretches += 1;
            self.length = SHORT_TRIAL;
            let Schedule { stretches_per_long_trial, most_doublings, .. } = self.schedule;
            if self.stretches.is_multiple_of(stretches_per_long_trial) {
                self.length = FIRST_LONG_TRIAL << (self.stretches / stretches_per_long_trial - 1).min(most_doublings);
            }
        } else if credit.is_some() {
            self.length = self.length.max(FIRST_TRIAL.min(4 * self.length));
        } else {
            let price = 1000 * self.taken / (self.taken + self.saved);
            if self.length >= FIRST_TRIAL {
                self.long_price = price;
            }
            self.price = price.min(self.long_price);
            self.is_fast = true;
            self.length = self.schedule.stretch;
        }
        self.taken = 0;
        self.saved = credit.unwrap_or(0).min(LARGEST_CREDIT);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Of a million steps, after a first trial that starts again half way if `restarts`.
    fn price_after_saving(saved: u32, restarts: bool) -> u64 {
        let mut pace = Pace::adaptive();
        pace.take(FIRST_TRIAL / 2);
        if restarts {
            pace.start();
        }
        pace.save(saved);
        pace.take(FIRST_TRIAL / 2);
        pace.start_next_phase();
        pace.price_of(1_000_000)
    }

    #[test]
    fn only_real_repeats_make_the_fast_path_cheaper() {
        assert_eq!(price_after_saving(250_000, false), 666_000);
        assert_eq!(price_after_saving(250_000, true), 1_000_000);
        assert_eq!(price_after_saving(750_000, true), 500_000);
    }
}
