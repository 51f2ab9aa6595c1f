//! Lowers a numeral. After `-- descent: numerals Z S`, `2` is `S (S Z)`, whatever a λ around it calls `S`.

use std::borrow::Cow;

use super::Lowering;
use crate::resolve::lowered::Query;
use crate::resolve::numerals::{LARGEST_OWN_NUMERAL, built_in_part, may_be_own_numeral};
use crate::resolve::{EntityId, ROOT};
use crate::syntax::Span;
use crate::term::Term;

/// A larger one is `k S Z` with the built-in `k`, which does the same and keeps the term as small as its text.
const LARGEST_WRITTEN_OUT: u64 = 100;

impl Lowering<'_> {
    /// For a numeral that nothing defines. `None` if it is too large.
    pub(super) fn numeral(&mut self, digits: &str, span: Span) -> Option<Term> {
        let count: u64 = digits.parse().ok()?;
        let parts = if may_be_own_numeral(digits) { self.zero_and_successor() } else { None };
        let Some([zero, successor]) = parts else { return Some(Term::Number(count)) };
        if count > LARGEST_OWN_NUMERAL {
            return None;
        }
        let mut term = self.numeral_part(zero)?;
        if count == 0 {
            return Some(term);
        }
        let successor = self.numeral_part(successor)?;
        if count > LARGEST_WRITTEN_OUT {
            let repeated = Term::Apply(self.add(Term::Number(count), span), self.add(successor, span));
            return Some(Term::Apply(self.add(repeated, span), self.add(term, span)));
        }
        for _ in 0..count {
            let operand = self.add(term, span);
            term = Term::Apply(self.add(successor.clone(), span), operand);
        }
        Some(term)
    }

    /// The mention and the meaning of each, if the file has numerals of its own.
    fn zero_and_successor(&mut self) -> Option<[(u32, Option<EntityId>); 2]> {
        let resolution = self.context.resolution;
        let module = self.id.map_or(ROOT, |id| resolution.entities[id].module);
        let names = resolution.modules[module].numerals.as_ref()?;
        self.layout.is_reusable = false;
        let parts = names.each_ref().map(|name| self.ask(Cow::Borrowed(name), Query::Meaning));
        resolution.are_own_numerals(names, parts.map(|(_, target)| target)).then_some(parts)
    }

    fn numeral_part(&mut self, (mention, target): (u32, Option<EntityId>)) -> Option<Term> {
        match target {
            Some(_) => Some(Term::Global(self.use_id(mention))),
            None => built_in_part(&self.mentions[mention as usize].name),
        }
    }
}
