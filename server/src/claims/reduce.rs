//! Single steps on terms as they are written: β and η.

use crate::budget::{Budget, Exhausted};
use crate::rewrite::{Id, Node, Terms};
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

impl Terms<'_> {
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
                let back = self.raised(outside, 1, budget)?;
                Ok((back == function).then_some(outside))
            }
            _ => Ok(None),
        }
    }

    /// All that one step leads to, the leftmost outermost first.
    pub(super) fn reducts(&mut self, id: Id, kind: Redex, budget: &mut Budget) -> Result<Vec<Id>, Exhausted> {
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
    pub(super) fn stepped(&mut self, id: Id, first: Leftmost, budget: &mut Budget) -> Result<Option<Id>, Exhausted> {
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
    pub(super) fn stepped_at_head(&mut self, id: Id, budget: &mut Budget) -> Result<Option<Id>, Exhausted> {
        budget.spend(1)?;
        let Node::Apply(function, _) = self[id] else { return Ok(None) };
        match with_stack(|| self.stepped_at_head(function, budget))? {
            Some(reduct) => Ok(Some(self.with_part(id, 0, reduct, budget)?)),
            None => self.contracted(id, Redex::Beta, budget),
        }
    }
}
