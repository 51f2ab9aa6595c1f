//! Which checks declare the inputs of a definition.

use super::{Definition, Term, TermId, UseId};

impl Definition {
    /// The definition whose inputs this check declares: it is applied to terms that are built from input sets, and to
    /// built-in values at most besides.
    pub fn declared_subject(&self) -> Option<UseId> {
        let body = self.body();
        let (head, arguments) = body.spine(body.root()?);
        let Term::Global(subject) = body[head] else {
            return None;
        };
        let mut has_input_set = false;
        for argument in arguments {
            match body[argument] {
                Term::Number(_) | Term::Boolean(_) | Term::Primitive(_) => {}
                _ if self.is_built_from_sets(argument) => has_input_set = true,
                _ => return None,
            }
        }
        has_input_set.then_some(subject)
    }

    /// Whether it has a set in it, and applies only constructors and built-in functions.
    ///
    /// `check fact (square Nat)` tests two functions together, and `List Bool` is hardly what its author meant.
    fn is_built_from_sets(&self, term: TermId) -> bool {
        let body = self.body();
        let is_set = |term: TermId| matches!(body[term], Term::Input(_) | Term::Nonterminal { .. });
        let (mut pending, mut has_set) = (vec![term], false);
        while let Some(part) = pending.pop() {
            match body[part] {
                _ if is_set(part) || body.function_set(part).is_some() => has_set = true,
                Term::Apply(operator, _) if is_set(operator) => return false,
                Term::Apply(operator, _)
                    if let Term::Global(used) = body[operator]
                        && !self.used(used).only_builds() =>
                {
                    return false;
                }
                _ => pending.extend(body.children(part)),
            }
        }
        has_set
    }

    /// Whether it is made of variables, λs and applications alone, as a constructor is.
    fn only_builds(&self) -> bool {
        self.body().terms.iter().all(|term| matches!(term, Term::Variable(_) | Term::Lambda(..) | Term::Apply(..)))
    }
}
