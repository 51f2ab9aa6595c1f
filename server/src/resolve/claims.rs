//! What a check claims of its expression: an expectation, or Elsa's steps.
//!
//! The terms after `is` and after each step are no part of the check's own definition, so its verdict does not rest on them.

use std::sync::Arc;

use super::{Entity, EntityId, Resolution};
use crate::syntax::{Claim, ItemKind, Span};
use crate::term::{Body, Definition, Group, Member, TermId, Use};

/// Each opaque constant of a body, with its name. Two of one name are the same constant.
pub(crate) type Constants = Vec<(TermId, Box<str>)>;

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct ClaimedTerms {
    /// Those of the check's own expression.
    pub constants: Constants,
    /// One for each claim that has a term.
    pub terms: Vec<ClaimedTerm>,
}

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct ClaimedTerm {
    /// Its binders are numbered on from those of the check.
    pub body: Arc<Body>,
    /// For each [`crate::term::UseId`], its index in the check's mentions.
    pub uses: Vec<u32>,
    pub constants: Constants,
}

impl Entity {
    pub fn claims(&self) -> &[Claim] {
        if !self.is_check() {
            return &[];
        }
        match &self.declaration().kind {
            ItemKind::Check { claims, .. } => claims,
            _ => &[],
        }
    }

    /// The name of a reduction, counted from the start of its item. `None` for any other entity.
    pub fn label(&self) -> Option<Span> {
        if !self.is_check() {
            return None;
        }
        match self.declaration().kind {
            ItemKind::Check { label, .. } => label,
            _ => None,
        }
    }

    /// Whether it is an `eval`, and no `conf`.
    pub fn must_reach_a_normal_form(&self) -> bool {
        self.label().is_some() && self.item.spelling(self.declaration().span).starts_with("eval")
    }

    /// What an `expect` item claims.
    pub fn expectation(&self) -> Option<Claim> {
        let claim = *self.claims().first()?;
        self.label().is_none().then_some(claim)
    }

    /// What the terms of its claims use.
    pub fn claimed_uses(&self) -> impl Iterator<Item = EntityId> {
        let terms = self.lowered.claimed.iter().flat_map(|claimed| &claimed.terms);
        terms.flat_map(|term| &term.uses).filter_map(|&mention| self.target(mention))
    }
}

impl Resolution {
    /// `None` if something that the term uses has an error.
    pub fn claimed_definition(&self, check: EntityId, term: &ClaimedTerm) -> Option<Definition> {
        let mut uses = Vec::with_capacity(term.uses.len());
        for &mention in &term.uses {
            let used = self.entities[check].target(mention)?;
            uses.push(Use::Other(self.entities[used].definition.clone()?));
        }
        Some(Group::new(vec![Member { label: 0, body: term.body.clone(), uses }]).member(0))
    }
}
