//! Notices when a term that is being evaluated comes up again, whole or inside what it has become.
//!
//! With `f n = succ (f n)` no whole term repeats, but `f 1` does, before its first evaluation is over:
//!
//! ```text
//! 0  pred (f 1)            being evaluated: `pred (f 1)` at depth 0, `f 1` at depth 1
//! 1  pred (succ (f 1))     the step is still inside depth 1, and `f 1` is now at depth 2
//! ```
//!
//! What is known of a depth is forgotten as soon as a step is taken outside it.

use rustc_hash::FxHashMap;

use super::{Rule, Step, Stepper};
use crate::rewrite::terms::{Id, Node};

/// A part of the term before step number `since` is a part of the latest one. Each is at this depth on its step's path.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Recurrence {
    pub since: usize,
    pub first: usize,
    pub again: usize,
}

#[derive(Clone, Copy)]
struct Sighting {
    step: usize,
    depth: usize,
}

#[derive(Default)]
struct Level {
    /// Which part of the level above it is.
    index: u8,
    classes: Vec<Id>,
    /// The last step that looked for a normal form deeper than this.
    last_normalising: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Watch {
    levels: Vec<Level>,
    pending: FxHashMap<Id, Sighting>,
    steps: usize,
}

impl Watch {
    /// Give it every step, in order. It finds the largest part that recurs.
    pub fn see(&mut self, stepper: &Stepper, step: &Step) -> Option<Recurrence> {
        self.steps += 1;
        if matches!(step.rule, Rule::Rename(_)) {
            return None;
        }
        self.follow(step);
        let (terms, mut part, mut found) = (&stepper.terms, step.before, None);
        for depth in 0..=step.path.len() {
            if depth > 0 {
                part = terms[part].parts()[usize::from(step.path[depth - 1])];
            }
            // Where a λ recurs its body does too, which is the better one to show.
            if matches!(terms[part], Node::Lambda(_)) {
                continue;
            }
            match self.pending.get(&terms.class(part)) {
                Some(&earlier) if earlier.depth <= depth => {
                    if found.is_none() && self.goes_round(earlier, depth, step) {
                        found = Some(Recurrence { since: earlier.step, first: earlier.depth, again: depth });
                    }
                }
                // A term that comes up round what it has become is no loop: see `not (not (not (not (not false))))`.
                Some(_) | None => {
                    self.pending.insert(terms.class(part), Sighting { step: self.steps - 1, depth });
                    self.levels[depth].classes.push(terms.class(part));
                }
            }
        }
        found
    }

    /// In normal order `T → λf. f (T K)` is no loop: the inner `T` is applied, so its normal form is not needed.
    fn goes_round(&self, earlier: Sighting, depth: usize, step: &Step) -> bool {
        let stayed_at_head = self.levels[earlier.depth].last_normalising.is_none_or(|last| last < earlier.step);
        stayed_at_head || depth <= step.normalised_depth
    }

    fn follow(&mut self, step: &Step) {
        let indices = [&[0], &step.path[..]].concat();
        let shared = self.levels.iter().zip(&indices).take_while(|(level, index)| level.index == **index).count();
        for class in self.levels.drain(shared..).flat_map(|level| level.classes) {
            if self.pending.get(&class).is_some_and(|sighting| sighting.depth >= shared) {
                self.pending.remove(&class);
            }
        }
        self.levels.extend(indices[shared..].iter().map(|&index| Level { index, ..Level::default() }));
        for level in self.levels.iter_mut().take(step.normalised_depth) {
            level.last_normalising = Some(self.steps - 1);
        }
    }
}
