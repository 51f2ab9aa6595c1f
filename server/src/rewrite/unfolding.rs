//! Writes definitions out, and compares terms whatever names they use.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Unread;
use super::terms::{Id, Node, Terms};
use crate::budget::Budget;
use crate::term::with_stack;

impl Terms<'_> {
    /// With each definition written out, but for the recursive ones.
    pub fn written_out(&mut self, id: Id, budget: &mut Budget) -> Result<Id, Unread> {
        self.write_out(id, &mut FxHashMap::default(), budget)
    }

    fn write_out(&mut self, id: Id, done: &mut FxHashMap<Id, Id>, budget: &mut Budget) -> Result<Id, Unread> {
        if !self.has_names(id) {
            return Ok(id);
        }
        if let Some(&known) = done.get(&id) {
            return Ok(known);
        }
        let result = match self[id] {
            Node::Name(name) if self.definition(name).is_recursive() => id,
            Node::Name(name) => {
                let body = self.unfold(name, budget)?;
                with_stack(|| self.write_out(body, done, budget))?
            }
            mut node => {
                for part in node.parts_mut() {
                    *part = with_stack(|| self.write_out(*part, done, budget))?;
                }
                self.add_from(node, self.origin(id), budget)?
            }
        };
        done.insert(id, result);
        Ok(result)
    }

    /// Whether two terms are the same once all definitions are written out, recursive ones as often as it takes.
    pub fn unfold_alike(&mut self, left: Id, right: Id, budget: &mut Budget) -> Result<bool, Unread> {
        let (mut pending, mut seen) = (vec![(left, right)], FxHashSet::default());
        while let Some((left, right)) = pending.pop() {
            budget.spend(10)?;
            if left == right || !seen.insert((left, right)) {
                continue;
            }
            let (left, mut right) = (self.behind_names(left, budget)?, self.behind_names(right, budget)?);
            if left.parts().len() != right.parts().len() {
                return Ok(false);
            }
            for (mine, theirs) in left.parts().into_iter().zip(right.parts_mut()) {
                pending.push((mine, std::mem::replace(theirs, mine)));
            }
            if left != right {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn behind_names(&mut self, mut id: Id, budget: &mut Budget) -> Result<Node, Unread> {
        while let Node::Name(name) = self[id] {
            budget.spend(10)?;
            id = self.unfold(name, budget)?;
        }
        Ok(self[id])
    }
}
