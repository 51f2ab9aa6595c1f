//! Case splits, by replay.
//!
//! Work that asks "is n 0?" and then "is l empty?" runs with the answers [no], [no, yes] and so on, until every
//! sequence of answers has been given. That covers all cases provided that the same answers lead to the same questions.

use super::heap::Mark;
use super::{Calls, Machine, Step, Stop};
use crate::symbolic::induction::RecordingMark;

/// A guess about an iteration is given up after this many steps.
const ATTEMPT_FUEL: u64 = 6000;

#[derive(Default)]
pub(super) struct Cases {
    /// Each answer, with the number of answers that its question has.
    answers: Vec<(usize, usize)>,
    asked: usize,
    wanted: Wanted,
}

#[derive(Clone, Copy, Default)]
enum Wanted {
    /// Nothing will come back for the other cases, so the run must not split.
    #[default]
    OneRun,
    /// The path of last answers, on which no number is 0.
    Sample,
    EveryPath,
}

impl Cases {
    fn advance(&mut self) -> bool {
        self.answers.truncate(self.asked);
        self.asked = 0;
        while let Some((answer, count)) = self.answers.pop() {
            if answer + 1 < count {
                self.answers.push((answer + 1, count));
                return true;
            }
        }
        false
    }
}

#[derive(Clone, Copy)]
struct Checkpoint {
    heap: Mark,
    frames: usize,
    recorded_calls: usize,
    demands: usize,
    given: usize,
    recording: RecordingMark,
}

impl Machine<'_> {
    /// One of `count` cases. Some other path takes each of the others.
    pub fn pick(&mut self, count: usize) -> Step<usize> {
        let cases = &mut self.cases;
        match cases.wanted {
            Wanted::OneRun => return Err(Stop::Misfit),
            Wanted::Sample => return Ok(count - 1),
            Wanted::EveryPath => {}
        }
        if cases.asked == cases.answers.len() {
            cases.answers.push((0, count));
        }
        cases.asked += 1;
        Ok(cases.answers[cases.asked - 1].0.min(count - 1))
    }

    pub fn splits_so_far(&self) -> usize {
        self.cases.asked
    }

    fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            heap: self.heap.mark(),
            frames: self.stack.len(),
            recorded_calls: self.induction.recorded.len(),
            demands: self.induction.demands.len(),
            given: self.induction.given.len(),
            recording: self.induction.recording.as_ref().map(|recording| recording.mark()).unwrap_or_default(),
        }
    }

    fn rewind(&mut self, checkpoint: Checkpoint) {
        self.heap.rewind(checkpoint.heap);
        self.stack.truncate(checkpoint.frames);
        self.induction.given.truncate(checkpoint.given);
        if let Some(recording) = &mut self.induction.recording {
            recording.rewind(checkpoint.recording);
        }
    }

    /// No value that rests on a forgotten call survives.
    fn forget(&mut self, checkpoint: Checkpoint) {
        self.rewind(checkpoint);
        self.induction.recorded.truncate(checkpoint.recorded_calls);
        self.induction.demands.truncate(checkpoint.demands);
        if let Some(recording) = &mut self.induction.recording {
            recording.forget(checkpoint.recording);
        }
    }

    /// Requires `work` to succeed in every case. Only the calls that it records outlast it.
    pub fn on_every_path(&mut self, mut work: impl FnMut(&mut Self) -> Step<()>) -> Step<()> {
        let outer = std::mem::replace(&mut self.cases, Cases { wanted: Wanted::EveryPath, ..Cases::default() });
        let checkpoint = self.checkpoint();
        let result = loop {
            let result = self.spend(4).and_then(|()| work(self));
            self.rewind(checkpoint);
            if result.is_err() || !self.cases.advance() {
                break result;
            }
        };
        self.cases = outer;
        result
    }

    /// Runs `work` on one path and undoes it. What comes out may suggest something, and proves nothing.
    pub fn on_a_sample_path<T>(&mut self, fuel: u64, work: impl FnOnce(&mut Self) -> Step<T>) -> Step<Option<T>> {
        let outer = std::mem::replace(&mut self.cases, Cases { wanted: Wanted::Sample, ..Cases::default() });
        let checkpoint = self.checkpoint();
        let result = self.attempt_within(fuel, work);
        // A path that is put off keeps the demand that says why.
        let demands = if result.is_err() { self.induction.demands.len() } else { checkpoint.demands };
        self.forget(Checkpoint { demands, ..checkpoint });
        self.cases = outer;
        result
    }

    /// Runs `work` on this path. If it fails, it is undone and the path goes on.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Step<T>) -> Step<Option<T>> {
        self.attempt_within(ATTEMPT_FUEL, work)
    }

    pub fn attempt_within<T>(&mut self, fuel: u64, work: impl FnOnce(&mut Self) -> Step<T>) -> Step<Option<T>> {
        let checkpoint = self.checkpoint();
        let follows_strategy = std::mem::replace(&mut self.follows_strategy, false);
        let result = self.with_fuel(fuel, work);
        self.follows_strategy = follows_strategy;
        match result {
            Ok(found) => Ok(Some(found)),
            Err(Stop::Misfit | Stop::OutOfFuel) => {
                self.forget(checkpoint);
                self.spend(1).map(|()| None)
            }
            Err(stop) => Err(stop),
        }
    }

    /// Asks something about closed code, in a heap of its own and with fuel of its own.
    /// So the answer, and the fuel that is left, are the same whenever it is asked.
    pub fn aside<T>(&mut self, fuel: u64, work: impl FnOnce(&mut Self) -> Step<T>) -> Option<T> {
        let heap = std::mem::take(&mut self.heap);
        let stack = std::mem::take(&mut self.stack);
        let cases = std::mem::take(&mut self.cases);
        let blanks = self.blanks.take();
        let fuel = std::mem::replace(&mut self.fuel, fuel);
        let calls = std::mem::replace(&mut self.calls, Calls::Plain);
        let result = work(self);
        self.heap = heap;
        self.stack = stack;
        self.cases = cases;
        self.blanks = blanks;
        self.fuel = fuel;
        self.calls = calls;
        result.ok()
    }
}
