//! Links arguments, delaying those that call-by-name does not evaluate.

use super::{Linker, Meaning};
use crate::budget::Exhausted;
use crate::term::{Laziness, Node, NodeId, Term, TermId};

impl Linker<'_, '_> {
    pub(super) fn argument(&mut self, id: TermId) -> Result<NodeId, Exhausted> {
        if !self.is_lazy() {
            return self.term(id);
        }
        let body = self.definition.body();
        let is_value = match body[id] {
            Term::Variable(binder) => match self.meaning(binder) {
                Meaning::Variable(variable) => return self.add(Node::Variable(variable), id),
                Meaning::Node(_) => false,
            },
            Term::Global(used) => !self.definition.used(used).body().parameters().is_empty(),
            Term::Apply(..) | Term::Arithmetic(..) | Term::If(..) | Term::Let { .. } | Term::Nonterminal { .. } => {
                false
            }
            _ => true,
        };
        let linked = self.term(id)?;
        if is_value || (self.program.laziness == Laziness::WhereItMayLoop && !self.may_loop(id)?) {
            return Ok(linked);
        }
        self.add(Node::Delay(linked), id)
    }

    /// A guess, on which only precision depends.
    pub(super) fn may_loop(&mut self, id: TermId) -> Result<bool, Exhausted> {
        let body = self.definition.body();
        let mut pending = vec![id];
        while let Some(term) = pending.pop() {
            self.budget.spend(1)?;
            match body[term] {
                Term::Apply(operator, _) if matches!(body[operator], Term::Variable(_)) => return Ok(true),
                Term::Global(used) if self.sibling_instance(&self.definition.used(used)).is_some() => return Ok(true),
                Term::Lambda(..) => {}
                _ => pending.extend(body.children(term)),
            }
        }
        Ok(false)
    }
}
