//! A file's own numerals: what the names after `numerals` stand for.

use super::{BuiltIn, EntityId, ModuleId, Resolution, is_numeral};
use crate::term::{Primitive, Term};

/// By value, a numeral is built whole before it is used.
pub(crate) const LARGEST_OWN_NUMERAL: u64 = 1_000_000;
/// A larger one is `k S Z` with the built-in `k`, which does the same and keeps the term as small as its text.
pub(crate) const LARGEST_WRITTEN_OUT: u64 = 100;

/// With a leading zero a numeral stays built in, which is how a witness gets at a number.
pub(crate) fn may_be_own_numeral(name: &str) -> bool {
    is_numeral(name) && (name == "0" || !name.starts_with('0'))
}

/// What a name that nothing defines means as a zero or a successor.
pub(super) fn built_in_part(name: &str) -> Option<Term> {
    if is_numeral(name) {
        return name.parse().ok().map(Term::Number);
    }
    BuiltIn::named(name).map(|built_in| built_in.term.clone()).filter(|term| !matches!(term, Term::Input(_)))
}

impl Resolution {
    /// Whether a name, which means `target`, can be a zero or a successor.
    pub fn can_build_numerals(&self, name: &str, target: Option<EntityId>) -> bool {
        match target {
            Some(target) => !self.entities[target].is_grammar(),
            None => built_in_part(name).is_some(),
        }
    }

    /// Whether a numeral at the end of the module is built from its zero and successor.
    pub fn has_own_numerals(&self, module: ModuleId) -> bool {
        let home = self.home_of_numerals(module, false);
        let Some(names) = &self.modules[home].numerals else { return false };
        let targets = names.each_ref().map(|name| self.plain_meaning_at_end(home, name));
        self.are_own_numerals(names, targets)
    }

    /// `numerals 0 succ` asks for the built-in numbers.
    pub(super) fn are_own_numerals(&self, [zero, successor]: &[String; 2], targets: [Option<EntityId>; 2]) -> bool {
        let are_built_in = targets == [None, None]
            && built_in_part(zero) == Some(Term::Number(0))
            && built_in_part(successor) == Some(Term::Primitive(Primitive::Succ));
        !are_built_in && self.can_build_numerals(zero, targets[0]) && self.can_build_numerals(successor, targets[1])
    }
}
