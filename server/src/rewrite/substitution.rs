//! Substitution on de Bruijn indices. It captures nothing, and leaves a closed part as the very same term.

use rustc_hash::FxHashMap;

use super::terms::{Id, Node, Terms};
use crate::budget::{Budget, Exhausted};
use crate::term::with_stack;

/// What happens to the variables that are bound outside a term.
#[derive(Clone, Copy)]
enum Change {
    /// The term goes under so many more binders.
    Raise(u32),
    /// The nearest binder goes, and this takes the place of its variable.
    Replace(Id),
}

impl Terms<'_> {
    /// The body of a binder, with `argument` for its variable.
    pub fn substituted(&mut self, body: Id, argument: Id, budget: &mut Budget) -> Result<Id, Exhausted> {
        self.changed(body, 0, Change::Replace(argument), &mut FxHashMap::default(), budget)
    }

    /// The same term, under `binders` more.
    pub fn raised(&mut self, id: Id, binders: u32, budget: &mut Budget) -> Result<Id, Exhausted> {
        self.changed(id, 0, Change::Raise(binders), &mut FxHashMap::default(), budget)
    }

    /// `depth` binders have been passed. `done` keeps a part that is shared from being changed twice.
    fn changed(
        &mut self,
        id: Id,
        depth: u32,
        change: Change,
        done: &mut FxHashMap<(Id, u32), Id>,
        budget: &mut Budget,
    ) -> Result<Id, Exhausted> {
        if self.reach(id) <= depth {
            return Ok(id);
        }
        if let Some(&known) = done.get(&(id, depth)) {
            return Ok(known);
        }
        let mut node = self[id];
        let result = match (node, change) {
            (Node::Bound(index), Change::Raise(by)) => self.add(Node::Bound(index + by), budget)?,
            (Node::Bound(index), Change::Replace(by)) if index == depth => self.raised(by, depth, budget)?,
            (Node::Bound(index), Change::Replace(_)) => self.add(Node::Bound(index - 1), budget)?,
            _ => {
                let inside = depth + node.binds();
                for part in node.parts_mut() {
                    *part = with_stack(|| self.changed(*part, inside, change, done, budget))?;
                }
                self.add_from(node, self.origin(id), budget)?
            }
        };
        done.insert((id, depth), result);
        Ok(result)
    }
}
