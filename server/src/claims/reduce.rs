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
    /// No step of Elsa's: `λx. f a` becomes `(λx. f) a`, which may be what its author meant.
    Brackets,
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
                self.moved_out(function, budget)
            }
            (Redex::Brackets, Node::Lambda(body)) if let Node::Apply(function, argument) = self[body] => {
                let Some(argument) = self.moved_out(argument, budget)? else { return Ok(None) };
                let shorter = self.with_part(id, 0, function, budget)?;
                Ok(Some(self.add(Node::Apply(shorter, argument), budget)?))
            }
            _ => Ok(None),
        }
    }

    /// A part of a λ's body, as it reads outside that λ. `None` if it uses the λ's variable.
    fn moved_out(&mut self, part: Id, budget: &mut Budget) -> Result<Option<Id>, Exhausted> {
        // It does not use the variable exactly if it can be put back under the λ.
        let variable = self.add(Node::Bound(0), budget)?;
        let outside = self.substituted(part, variable, budget)?;
        Ok((self.raised(outside, 1, budget)? == part).then_some(outside))
    }

    /// Whether the search for the next redex meets a name, which may hide one, before it finds a redex.
    pub(super) fn meets_a_name(&self, mut id: Id, first: Leftmost) -> bool {
        while self.has_names(id) {
            let is_redex = matches!(self[id], Node::Apply(function, _) if matches!(self[function], Node::Lambda(_)));
            if is_redex && first == Leftmost::Outermost {
                return false;
            }
            match self[id].parts().into_iter().find(|&part| self.has_names(part) || self.has_redex(part)) {
                Some(part) => id = part,
                None => return true,
            }
        }
        false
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
