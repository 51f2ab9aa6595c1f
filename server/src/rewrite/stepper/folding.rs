//! Folds the unfolding of a fixpoint back into its name.
//!
//! With `FACT = Z F`, the value of `FACT` has `W W` inside, where `W` is `λx. F (λv. x x v)`. That part has the very
//! same value, so it is the *knot*. It is shown as `FACT`, and so is `λv. W W v`. No combinator is known by its name.

use rustc_hash::FxHashSet;

use super::{Step, Stepper};
use crate::budget::Exhausted;
use crate::rewrite::terms::{Id, Node};
use crate::term::{Order, with_stack};

/// For a fixpoint combinator to tie its knot.
const MOST_STEPS: usize = 30;
const MOST_CANDIDATES: usize = 200;

impl Stepper<'_> {
    /// `name` is the number of the name `id`, which stands for `body`.
    pub(super) fn fold_fixpoint(&mut self, id: Id, name: u32, body: Id) {
        let is_folding = self.folds_fixpoints && self.words.is_some();
        if !is_folding || !matches!(self.terms[body], Node::Apply(..)) || !self.searched_names.insert(name) {
            return;
        }
        let Some(value) = self.evaluated(body, Order::ByName, MOST_STEPS) else { return };
        let (mut pending, mut seen, mut tried) = (self.terms[value].parts().to_vec(), FxHashSet::default(), 0);
        while let Some(part) = pending.pop()
            && tried < MOST_CANDIDATES
        {
            if !seen.insert(part) {
                continue;
            }
            let call = self.without_eta(part);
            if self.terms.reach(part) == 0 && matches!(self.terms[call], Node::Apply(..)) {
                tried += 1;
                let result = self.evaluated(call, Order::ByName, MOST_STEPS);
                if result.is_some_and(|result| self.terms.class(result) == self.terms.class(value)) {
                    self.folds.knots.extend([part, call].map(|knot| (self.terms.class(knot), id)));
                    continue;
                }
            }
            pending.extend(self.terms[part].parts());
        }
        self.fold_way_to_knot(id, body);
    }

    /// The terms between `body` and its knot are shown as the name too, or the name would seem to come back.
    fn fold_way_to_knot(&mut self, name: Id, body: Id) {
        let (mut way, mut term, words) = (Vec::new(), body, self.words.take());
        while way.len() < MOST_STEPS
            && let Ok((_, next)) = self.search(term)
        {
            if self.folds.knots.get(&self.terms.class(term)) == Some(&name) {
                self.folds.knots.extend(way.into_iter().map(|class| (class, name)));
                break;
            }
            way.push(self.terms.class(term));
            term = next;
        }
        self.words = words;
    }

    /// The `f` of `λv. f v`, if it is closed.
    fn without_eta(&self, id: Id) -> Id {
        if let Node::Lambda(body) = self.terms[id]
            && let Node::Apply(function, argument) = self.terms[body]
            && self.terms[argument] == Node::Bound(0)
            && self.terms.reach(function) == 0
        {
            return function;
        }
        id
    }

    /// Whether the latest step has changed the term, but only in what is folded away.
    pub fn is_silent(&mut self, step: &Step) -> bool {
        let has_folds = !self.folds.built.is_empty() || !self.folds.knots.is_empty();
        if !has_folds || self.terms.class(step.before) == self.terms.class(self.current) {
            return false;
        }
        let [before, after] = [step.before, self.current].map(|term| self.folded(term));
        before.is_ok() && before == after
    }

    fn folded(&mut self, id: Id) -> Result<Id, Exhausted> {
        self.budget.spend(1)?;
        let id = self.folds.of(&self.terms, id).unwrap_or(id);
        let mut node = self.terms[id];
        for part in node.parts_mut() {
            *part = with_stack(|| self.folded(*part))?;
        }
        if node == self.terms[id] { Ok(id) } else { self.terms.add_from(node, self.terms.origin(id), &mut self.budget) }
    }
}
