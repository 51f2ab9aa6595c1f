//! Whether `[f x]` is meant as a list, or as round brackets.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use crate::explain::judgement;
use crate::resolve::{Entity, Referent};
use crate::syntax::{Expr, Item, Span, is_operator};
use crate::term::{Body, Term};
use crate::workspace::Snapshot;

/// Each costs a pass over its item. After so many that were meant, the rest are too.
const MOST_TRIED: usize = 32;

pub(super) struct Lists<'a> {
    snapshot: &'a Snapshot,
    has_plain_literal: OnceCell<bool>,
    tried: usize,
}

impl<'a> Lists<'a> {
    pub fn of(snapshot: &'a Snapshot) -> Self {
        Lists { snapshot, has_plain_literal: OnceCell::new(), tried: 0 }
    }

    /// It is a list if the code round it works with lists, unless it is applied like a function or leads to an error.
    /// `span` counts from `offset`, where the item starts.
    pub fn is_meant(&mut self, item: &Item, offset: u32, span: Span) -> bool {
        self.tried += 1;
        if self.tried > MOST_TRIED {
            return true;
        }
        let snapshot = self.snapshot;
        let Some(id) = snapshot.resolution.entity_at(offset + span.start) else { return false };
        let outcome = judgement(snapshot, id).and_then(|judgement| judgement.outcome());
        if is_applied(item, span) || outcome.is_some_and(|outcome| outcome.stuck.is_some()) {
            return false;
        }
        let mut items = snapshot.resolution.root().file.items.iter();
        *self.has_plain_literal.get_or_init(|| items.any(|(_, item)| has_plain_literal(item)))
            || self.works_with_lists(snapshot.entity(id))
    }

    /// Whether it, or a definition that it names, takes a list apart or builds one.
    fn works_with_lists(&self, entity: &Entity) -> bool {
        let mut named = entity.lowered.occurrences.iter().filter_map(|&(_, referent)| match referent {
            Referent::Mention(mention) => Some(self.snapshot.entity(entity.target(mention)?)),
            _ => None,
        });
        let is_constructor = |used: &Entity| {
            self.snapshot.resolution.is_prelude(used.module) && matches!(used.name(), Some("nil" | "cons"))
        };
        has_list_case(&entity.lowered.body)
            || named.any(|used| is_constructor(used) || has_list_case(&used.lowered.body))
    }
}

/// `[f x] y`, but not `[f x] ++ ys`.
fn is_applied(item: &Item, span: Span) -> bool {
    item.arena.all().any(|(expression, _)| match expression {
        Expr::Apply(parts) => item.span(parts[0]) == span && !is_operator(item.spelling(item.span(parts[1]))),
        _ => false,
    })
}

/// A literal that could not be round brackets: `[]`, `[a, b]`, or `[a]` with nothing to group.
fn has_plain_literal(item: &Item) -> bool {
    let doubtful: FxHashSet<Span> = item.arena.ambiguities.iter().map(|&(_, span)| span).collect();
    item.arena.all().any(|(expression, span)| matches!(expression, Expr::List(_)) && !doubtful.contains(&span))
}

/// `l empty (λhead tail. …)`.
fn has_list_case(body: &Body) -> bool {
    body.terms.iter().any(|term| {
        let Term::Apply(rest, handler) = *term else { return false };
        let (Term::Apply(list, _), Term::Lambda(_, inner)) = (&body[rest], &body[handler]) else { return false };
        matches!((&body[*list], &body[*inner]), (Term::Variable(_), Term::Lambda(..)))
    })
}
