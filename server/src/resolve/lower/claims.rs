//! Lowers the terms after `is` and after Elsa's steps, each to a body of its own.

use std::mem::take;
use std::sync::Arc;

use super::Lowering;
use crate::resolve::claims::{ClaimedTerm, ClaimedTerms};
use crate::syntax::Claim;
use crate::term::{Body, Shape};

impl Lowering<'_> {
    /// The check's own expression has been lowered, and is left as it is.
    pub(super) fn claims(&mut self, claims: &[Claim]) {
        if claims.is_empty() && !self.is_elsa {
            return;
        }
        let own_terms = take(&mut self.terms);
        let own_spans = take(&mut self.layout.term_spans);
        let own_uses = take(&mut self.layout.uses);
        let mut claimed = ClaimedTerms { constants: take(&mut self.constants), terms: Vec::new() };
        for expression in claims.iter().filter_map(|claim| claim.term) {
            self.use_of.clear();
            let shape = Shape::Expression(self.expression(expression));
            let body = Body { terms: take(&mut self.terms), binder_count: self.layout.binders.len() as u32, shape };
            claimed.terms.push(ClaimedTerm {
                body: Arc::new(body),
                uses: take(&mut self.layout.uses),
                constants: take(&mut self.constants),
            });
        }
        self.terms = own_terms;
        self.layout.term_spans = own_spans;
        self.layout.uses = own_uses;
        self.layout.claimed = Some(Box::new(claimed));
    }
}
