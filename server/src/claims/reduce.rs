//! Single steps on terms as they are written: β, η, and writing out definitions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Unsettled;
use super::terms::{Id, Node, Terms};
use crate::budget::{Budget, Exhausted};
use crate::term::with_stack;

/// Which redex goes first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Leftmost {
    Outermost,
    Innermost,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Redex {
    Beta,
    Eta,
}

/// What happens to the variables that are bound outside a term.
#[derive(Clone, Copy)]
enum Change {
    /// The term goes under so many more binders.
    Raise(u32),
    /// The nearest binder goes, and this takes the place of its variable.
    Replace(Id),
}

impl Terms<'_> {
    /// `id` with one part exchanged.
    fn with_part(&mut self, id: Id, index: usize, part: Id, budget: &mut Budget) -> Result<Id, Exhausted> {
        let mut node = self[id];
        *node.parts_mut()[index] = part;
        self.add_from(node, self.origin(id), budget)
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
            (Node::Bound(index), Change::Replace(by)) if index == depth => {
                self.changed(by, 0, Change::Raise(depth), &mut FxHashMap::default(), budget)?
            }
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

    fn substituted(&mut self, body: Id, argument: Id, budget: &mut Budget) -> Result<Id, Exhausted> {
        self.changed(body, 0, Change::Replace(argument), &mut FxHashMap::default(), budget)
    }

    /// What the term becomes if it is itself a redex of this kind.
    fn contracted(&mut self, id: Id, kind: Redex, budget: &mut Budget) -> Result<Option<Id>, Exhausted> {
        match (kind, self[id]) {
            (Redex::Beta, Node::Apply(function, argument)) if let Node::Lambda(body) = self[function] => {
                Ok(Some(self.substituted(body, argument, budget)?))
            }
            (Redex::Eta, Node::Lambda(body))
                if let Node::Apply(function, variable) = self[body]
                    && self[variable] == Node::Bound(0) =>
            {
                // The function does not use the variable exactly if it can be put back under the λ.
                let outside = self.substituted(function, variable, budget)?;
                let back = self.changed(outside, 0, Change::Raise(1), &mut FxHashMap::default(), budget)?;
                Ok((back == function).then_some(outside))
            }
            _ => Ok(None),
        }
    }

    /// All that one step leads to, the leftmost outermost first.
    pub fn reducts(&mut self, id: Id, kind: Redex, budget: &mut Budget) -> Result<Vec<Id>, Exhausted> {
        budget.spend(1)?;
        let mut reducts = Vec::new();
        if kind == Redex::Beta && !self.has_redex(id) {
            return Ok(reducts);
        }
        reducts.extend(self.contracted(id, kind, budget)?);
        for (index, part) in self[id].parts().into_iter().enumerate() {
            for reduct in with_stack(|| self.reducts(part, kind, budget))? {
                reducts.push(self.with_part(id, index, reduct, budget)?);
            }
        }
        Ok(reducts)
    }

    /// One β-step, under a λ too. `None` for a normal form.
    pub fn stepped(&mut self, id: Id, first: Leftmost, budget: &mut Budget) -> Result<Option<Id>, Exhausted> {
        if first == Leftmost::Outermost
            && let Some(reduct) = self.contracted(id, Redex::Beta, budget)?
        {
            return Ok(Some(reduct));
        }
        for (index, part) in self[id].parts().into_iter().enumerate() {
            if self.has_redex(part)
                && let Some(reduct) = with_stack(|| self.stepped(part, first, budget))?
            {
                return Ok(Some(self.with_part(id, index, reduct, budget)?));
            }
        }
        self.contracted(id, Redex::Beta, budget)
    }

    /// The β-step at the head of an application, if there is one.
    pub fn stepped_at_head(&mut self, id: Id, budget: &mut Budget) -> Result<Option<Id>, Exhausted> {
        budget.spend(1)?;
        let Node::Apply(function, _) = self[id] else { return Ok(None) };
        match with_stack(|| self.stepped_at_head(function, budget))? {
            Some(reduct) => Ok(Some(self.with_part(id, 0, reduct, budget)?)),
            None => self.contracted(id, Redex::Beta, budget),
        }
    }

    /// With each definition written out, but for the recursive ones.
    pub fn written_out(&mut self, id: Id, budget: &mut Budget) -> Result<Id, Unsettled> {
        self.write_out(id, &mut FxHashMap::default(), budget)
    }

    fn write_out(&mut self, id: Id, done: &mut FxHashMap<Id, Id>, budget: &mut Budget) -> Result<Id, Unsettled> {
        if !self.has_names(id) {
            return Ok(id);
        }
        if let Some(&known) = done.get(&id) {
            return Ok(known);
        }
        let result = match self[id] {
            Node::Name(name) if self.is_recursive(name) => id,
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
    pub fn unfold_alike(&mut self, left: Id, right: Id, budget: &mut Budget) -> Result<bool, Unsettled> {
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

    fn behind_names(&mut self, mut id: Id, budget: &mut Budget) -> Result<Node, Unsettled> {
        while let Node::Name(name) = self[id] {
            budget.spend(10)?;
            id = self.unfold(name, budget)?;
        }
        Ok(self[id])
    }
}
