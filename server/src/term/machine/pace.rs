//! When a long run shares its calls, and when it sprints.
//!
//! Sharing makes a step about ten times as slow, but with it `t n = and (t (pred n)) (t (pred n))` takes n calls and
//! not 2ⁿ. So a run shares for a while and counts the steps that this saves. If they are few it sprints, with a short
//! trial of sharing now and then, and a long one more rarely, which sees repeats that lie far apart.

/// A run with less fuel is short anyway, and would never come to a long trial.
pub(super) const LEAST_FUEL: u64 = 8_000_000;

const FIRST_TRIAL: u64 = 500_000;
/// The next few are twice as long each. A call is saved only if it is made twice within one trial.
const FIRST_LONG_TRIAL: u64 = 4_000_000;
const MOST_DOUBLINGS: u32 = 2;
const SHORT_TRIAL: u64 = 3_000;
const SPRINT: u64 = 300_000;
const SPRINTS_PER_LONG_TRIAL: u32 = 40;
/// Sharing goes on while it saves this many steps for each that is taken.
const WORTHWHILE: u64 = 4;
/// One call that is not made again counts for at most this many steps, which is enough to settle a trial.
const LARGEST_SAVING: u32 = 4 << 20;
/// What was saved beyond that pays for later trials that save nothing, up to this much.
const LARGEST_CREDIT: u64 = 16 << 20;

pub(super) struct Pace {
    /// The steps of this phase so far, and how many it has.
    taken: u64,
    length: u64,
    saved: u64,
    /// How many of the saved steps only bring a run that was started again back to where it was.
    replayed: u64,
    /// Steps taken and saved, ever. Only differences matter, so it may wrap.
    clock: u32,
    is_sprinting: bool,
    sprints: u32,
    /// What a thousand steps of a sprint are charged: as many as sharing would have needed.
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
            taken: 0,
            length,
            saved: 0,
            replayed: 0,
            clock: 0,
            is_sprinting: false,
            sprints: 0,
            price: 1000,
            long_price: 1000,
        }
    }

    /// A sprint of this many steps from the start, and then as usual.
    #[cfg(test)]
    pub fn sprinting(length: u64) -> Pace {
        Pace { length, is_sprinting: true, ..Pace::adaptive() }
    }

    /// The run starts, perhaps once more. Looking up what it did the last time says nothing about its repeats.
    pub fn start(&mut self) {
        self.replayed = self.taken;
    }

    pub fn is_sprinting(&self) -> bool {
        self.is_sprinting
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
        if self.is_sprinting {
            self.is_sprinting = false;
            self.sprints += 1;
            self.length = SHORT_TRIAL;
            if self.sprints.is_multiple_of(SPRINTS_PER_LONG_TRIAL) {
                self.length = FIRST_LONG_TRIAL << (self.sprints / SPRINTS_PER_LONG_TRIAL - 1).min(MOST_DOUBLINGS);
            }
        } else if credit.is_some() {
            self.length = self.length.max(FIRST_TRIAL.min(4 * self.length));
        } else {
            let price = 1000 * self.taken / (self.taken + self.saved);
            if self.length >= FIRST_TRIAL {
                self.long_price = price;
            }
            self.price = price.min(self.long_price);
            self.is_sprinting = true;
            self.length = SPRINT;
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
    fn only_real_repeats_make_a_sprint_cheaper() {
        assert_eq!(price_after_saving(250_000, false), 666_000);
        assert_eq!(price_after_saving(250_000, true), 1_000_000);
        assert_eq!(price_after_saving(750_000, true), 500_000);
    }
}
