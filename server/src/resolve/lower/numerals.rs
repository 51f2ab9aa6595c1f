//! Lowers a numeral. After `-- descent: numerals Z S`, `2` is `S (S Z)`, whatever a λ around it calls `S`.

use std::borrow::Cow;

use super::Lowering;
use crate::resolve::EntityId;
use crate::resolve::lowered::Query;
use crate::resolve::numerals::{LARGEST_OWN_NUMERAL, LARGEST_WRITTEN_OUT, built_in_part, may_be_own_numeral};
use crate::syntax::Span;
use crate::term::Term;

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
        let home = resolution.home_of_numerals(self.module(), self.is_elsa);
        let names = resolution.modules[home].numerals.as_ref()?;
        self.layout.is_reusable = false;
        let parts = names.each_ref().map(|name| {
            let is_plain = home == self.module() && !resolution.is_asked(home, name);
            self.ask(Cow::Borrowed(name), if is_plain { Query::Meaning } else { Query::NumeralPart(home) })
        });
        resolution.are_own_numerals(names, parts.map(|(_, target)| target)).then_some(parts)
    }

    fn numeral_part(&mut self, (mention, target): (u32, Option<EntityId>)) -> Option<Term> {
        match target {
            Some(_) => Some(Term::Global(self.use_id(mention))),
            None => built_in_part(&self.mentions[mention as usize].name),
        }
    }
}
