//! Lists and tuples, which stand for calls of the `cons`, `nil` and `pair` in scope.

use super::lower::Lowering;
use super::lowered::Query;
use crate::syntax::{ExprId, Span};
use crate::term::{Term, TermId};

impl Lowering<'_> {
    /// `[a, b]` is `cons a (cons b nil)`.
    pub(super) fn list(&mut self, elements: &[ExprId], span: Span) -> TermId {
        let cells = self.cells("cons", elements, span);
        let end = self.implied("nil", span);
        self.chain(cells, end, span)
    }

    /// `(a, b, c)` is `pair a (pair b c)`.
    pub(super) fn tuple(&mut self, parts: &[ExprId], span: Span) -> TermId {
        let (&last, others) = parts.split_last().expect("a tuple has parts");
        let cells = self.cells("pair", others, span);
        let end = self.expression(last);
        self.chain(cells, end, span)
    }

    /// The constructor applied to each element.
    fn cells(&mut self, constructor: &'static str, elements: &[ExprId], span: Span) -> Vec<TermId> {
        let mut cells = Vec::with_capacity(elements.len());
        for &element in elements {
            let (function, element) = (self.implied(constructor, span), self.expression(element));
            cells.push(self.add(Term::Apply(function, element), span));
        }
        cells
    }

    fn chain(&mut self, cells: Vec<TermId>, end: TermId, span: Span) -> TermId {
        cells.into_iter().rev().fold(end, |rest, cell| self.add(Term::Apply(cell, rest), span))
    }

    /// A name that nobody wrote. The prelude defines each, so it is never unbound.
    fn implied(&mut self, name: &'static str, span: Span) -> TermId {
        let term = self.referent(name.into(), Query::Meaning, span).1.unwrap_or(Term::Opaque);
        self.add(term, span)
    }
}
