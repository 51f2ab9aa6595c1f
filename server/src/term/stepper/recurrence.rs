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

use std::hash::Hash;

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::Xxh3Default;

use super::Step;
use super::draft::Draft;
use crate::term::{TreeNode, TreeNodeId, TreeVariable, with_stack};

/// The part `first` of the term before step number `since` is the part `again` of the latest one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Recurrence {
    pub since: usize,
    pub first: TreeNodeId,
    pub again: TreeNodeId,
}

#[derive(Clone, Copy)]
struct Sighting {
    step: usize,
    depth: usize,
    node: TreeNodeId,
}

#[derive(Default)]
struct Level {
    /// Which part of the level above it is.
    index: usize,
    shapes: Vec<u128>,
    /// The last step that looked for a normal form deeper than this.
    last_normalising: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Watch {
    levels: Vec<Level>,
    pending: FxHashMap<u128, Sighting>,
    steps: usize,
}

impl Watch {
    /// Give it every step, in order. It finds the largest part that recurs.
    pub fn see(&mut self, step: &Step) -> Option<Recurrence> {
        self.follow(step);
        let mut hasher = Shapes { draft: &step.before, levels: FxHashMap::default(), of: FxHashMap::default() };
        hasher.shape(step.path[0], 0);
        let mut found = None;
        for (depth, &node) in step.path.iter().enumerate() {
            // Where a λ recurs its body does too, which is the better one to show.
            if matches!(step.term()[node], TreeNode::Lambda(..)) {
                continue;
            }
            let shape = hasher.of[&node];
            match self.pending.get(&shape) {
                Some(&earlier) if earlier.depth <= depth => {
                    if found.is_none() && self.goes_round(earlier, depth, step) {
                        found = Some(Recurrence { since: earlier.step, first: earlier.node, again: node });
                    }
                }
                // A term that comes up round what it has become is no loop: see `not (not (not (not (not false))))`.
                Some(_) | None => {
                    self.pending.insert(shape, Sighting { step: self.steps, depth, node });
                    self.levels[depth].shapes.push(shape);
                }
            }
        }
        self.steps += 1;
        found
    }

    /// In normal order `T → λf. f (T K)` is no loop: the inner `T` is applied, so its normal form is not needed.
    fn goes_round(&self, earlier: Sighting, depth: usize, step: &Step) -> bool {
        let stayed_at_head = self.levels[earlier.depth].last_normalising.is_none_or(|last| last < earlier.step);
        stayed_at_head || depth <= step.normalised_depth
    }

    fn follow(&mut self, step: &Step) {
        let mut indices = vec![0];
        for pair in step.path.windows(2) {
            indices.push(step.before.parts(pair[0]).iter().position(|&part| part == pair[1]).unwrap_or_default());
        }
        let shared = self.levels.iter().zip(&indices).take_while(|(level, index)| level.index == **index).count();
        for shape in self.levels.drain(shared..).flat_map(|level| level.shapes) {
            if self.pending.get(&shape).is_some_and(|sighting| sighting.depth >= shared) {
                self.pending.remove(&shape);
            }
        }
        self.levels.extend(indices[shared..].iter().map(|&index| Level { index, ..Level::default() }));
        for level in self.levels.iter_mut().take(step.normalised_depth) {
            level.last_normalising = Some(self.steps);
        }
    }
}

/// Hashes that are the same for terms that differ only in the names of their variables.
struct Shapes<'a> {
    draft: &'a Draft,
    /// How many binders stand above that of each variable.
    levels: FxHashMap<TreeVariable, u32>,
    of: FxHashMap<TreeNodeId, u128>,
}

impl Shapes<'_> {
    fn shape(&mut self, id: TreeNodeId, mut binders: u32) -> u128 {
        let (node, mut hasher) = (&self.draft.tree[id], Xxh3Default::new());
        (std::mem::discriminant(node), self.draft.tested.contains(&id)).hash(&mut hasher);
        match node {
            TreeNode::Variable(variable) => (binders - self.levels[variable]).hash(&mut hasher),
            TreeNode::Lambda(variable, _) | TreeNode::Let { variable, .. } => {
                self.levels.insert(*variable, binders);
                binders += 1;
            }
            TreeNode::Arithmetic(operator, ..) => operator.hash(&mut hasher),
            TreeNode::Global(definition) => definition.fingerprint().hash(&mut hasher),
            TreeNode::Number(number) => number.hash(&mut hasher),
            TreeNode::Boolean(holds) => holds.hash(&mut hasher),
            TreeNode::Primitive(primitive) => primitive.hash(&mut hasher),
            TreeNode::Opaque(site) => site.hash(&mut hasher),
            TreeNode::Apply(..) | TreeNode::If(..) | TreeNode::Any | TreeNode::List(_) | TreeNode::Elided => {}
        }
        for part in self.draft.parts(id) {
            with_stack(|| self.shape(part, binders)).hash(&mut hasher);
        }
        let shape = hasher.digest128();
        self.of.insert(id, shape);
        shape
    }
}
