//! Puts closures into finitely many states: two share one if they look alike down to some depth.
//!
//! At depth 1, `K (K a)` and `K (K (K b))` are both "`K` of a `K`". The state keeps each of its closures whole, with the
//! states of what it captures. So the parts below that depth are mixed up, but not forgotten.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Closure, State};
use crate::term::NodeId;

/// The λ of a closure, with the outlines of what it captures, down to some depth. The first few are the special states.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Outline(u32);

struct Class {
    closures: Vec<Closure>,
    /// By depth.
    outlines: SmallVec<[Outline; 4]>,
}

pub(super) struct Partition {
    depth: usize,
    pub transitions: FxHashMap<Closure, State>,
    /// How many closures have joined a state that had one already.
    pub merged: usize,
    /// By state.
    classes: Vec<Class>,
    outlines: FxHashMap<(NodeId, SmallVec<[Outline; 4]>), Outline>,
    states: FxHashMap<Outline, State>,
}

impl Partition {
    pub fn new(depth: usize) -> Partition {
        let special = |state| Class { closures: Vec::new(), outlines: SmallVec::from_elem(Outline(state), depth + 1) };
        Partition {
            depth,
            transitions: FxHashMap::default(),
            merged: 0,
            classes: (0..State::FIRST_OF_CLOSURES.0).map(special).collect(),
            outlines: FxHashMap::default(),
            states: FxHashMap::default(),
        }
    }

    pub fn closures(&self, state: State) -> &[Closure] {
        &self.classes[state.0 as usize].closures
    }

    pub fn state_of(&mut self, closure: Closure) -> State {
        if let Some(&known) = self.transitions.get(&closure) {
            return known;
        }
        let mut outlines = SmallVec::new();
        for depth in 0..=self.depth {
            let mut parts = SmallVec::new();
            if depth > 0 {
                parts.extend(closure.captured.iter().map(|part| self.classes[part.0 as usize].outlines[depth - 1]));
            }
            let next = Outline(State::FIRST_OF_CLOSURES.0 + self.outlines.len() as u32);
            outlines.push(*self.outlines.entry((closure.node, parts)).or_insert(next));
        }
        let next = State(self.classes.len() as u32);
        let state = *self.states.entry(outlines[self.depth]).or_insert(next);
        if state == next {
            self.classes.push(Class { closures: Vec::new(), outlines });
        } else {
            self.merged += 1;
        }
        self.classes[state.0 as usize].closures.push(closure.clone());
        self.transitions.insert(closure, state);
        state
    }
}
