//! Renames the binders that would capture a name of the argument, before a β-step.
//!
//! In `(λx y. x y) y` the argument has `y`, and it goes under `λy`. So the function first becomes `λx y1. x y1`.

use rustc_hash::FxHashSet;

use super::{Named, Stepper, Stop};
use crate::rewrite::terms::{Id, Node, Origin};
use crate::term::with_stack;

struct Renaming {
    /// The names that are free in the argument.
    at_risk: FxHashSet<String>,
    /// A new name is none of these.
    taken: FxHashSet<String>,
    done: Vec<[String; 2]>,
}

/// A function, with the old and the new name of each binder that was renamed in it.
type Renamed = (Id, Vec<[String; 2]>);

impl Stepper<'_> {
    /// `None` if nothing would be captured. `scope` has the binders round the redex.
    pub(super) fn renamed_for(
        &mut self,
        function: Id,
        argument: Id,
        scope: &[Origin],
    ) -> Result<Option<Renamed>, Stop> {
        let (Some(_), Node::Lambda(body)) = (&self.words, self.terms[function]) else { return Ok(None) };
        let mut at_risk = FxHashSet::default();
        self.add_names(argument, Some(0), scope, &mut at_risk)?;
        if at_risk.is_empty() {
            return Ok(None);
        }
        let mut renaming = Renaming { taken: at_risk.clone(), at_risk, done: Vec::new() };
        renaming.taken.extend(scope.iter().map(|&origin| self.name_of(origin)));
        self.add_names(function, None, scope, &mut renaming.taken)?;
        let Some(body) = self.renamed(body, 0, &mut renaming)?.filter(|&renamed| renamed != body) else {
            return Ok(None);
        };
        Ok(Some((self.terms.with_part(function, 0, body, &mut self.budget)?, renaming.done)))
    }

    /// Adds the names that are free in `id`, as it is shown under `depth` binders of its own. With no depth, adds the
    /// names of its binders in place of those of its variables.
    fn add_names(
        &mut self,
        id: Id,
        depth: Option<u32>,
        scope: &[Origin],
        names: &mut FxHashSet<String>,
    ) -> Result<(), Stop> {
        self.budget.spend(1)?;
        let id = self.folds.of(&self.terms, id).unwrap_or(id);
        let node = self.terms[id];
        match (node, depth) {
            (Node::Bound(index), Some(depth)) if index >= depth => {
                names.insert(self.name_of(scope[scope.len() - 1 - (index - depth) as usize]));
            }
            (Node::Lambda(_) | Node::Recursive(_), None) => _ = names.insert(self.name_of(self.terms.origin(id))),
            (Node::Name(_) | Node::Constant(_) | Node::Primitive(_) | Node::Boolean(_) | Node::Any, _) => {
                names
                    .extend(self.words.as_ref().map(|words| (words.name_of)(Named::Leaf(self.terms.shown_leaf(node)))));
            }
            _ => {}
        }
        for part in node.parts() {
            with_stack(|| self.add_names(part, depth.map(|depth| depth + node.binds()), scope, names))?;
        }
        Ok(())
    }

    /// `None` if the variable that is replaced, which has the index `depth` here, does not occur in `id`.
    fn renamed(&mut self, id: Id, depth: u32, renaming: &mut Renaming) -> Result<Option<Id>, Stop> {
        if self.terms.reach(id) <= depth {
            return Ok(None);
        }
        let (mut node, mut origin) = (self.terms[id], self.terms.origin(id));
        let (mut occurs, inside) = (node == Node::Bound(depth), depth + node.binds());
        for part in node.parts_mut() {
            if let Some(renamed) = with_stack(|| self.renamed(*part, inside, renaming))? {
                (*part, occurs) = (renamed, true);
            }
        }
        if !occurs {
            return Ok(None);
        }
        let old = self.name_of(origin);
        if node.binds() > 0 && renaming.at_risk.contains(&old) {
            while renaming.taken.contains(&self.name_of(origin)) {
                origin.suffix += 1;
            }
            let names = [old, self.name_of(origin)];
            if !renaming.done.contains(&names) {
                renaming.done.push(names);
            }
        }
        Ok(Some(self.terms.add_from(node, origin, &mut self.budget)?))
    }
}
