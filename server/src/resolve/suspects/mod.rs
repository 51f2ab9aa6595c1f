//! Finds the places where brackets may be missing, or a line may be indented by mistake.
//!
//! It only counts arguments, so it may be wrong. Nothing is reported before a trial of the mended text.

mod arguments;
mod behaviour;
mod functions;
mod indents;
mod knots;
mod operators;
mod regrouping;
mod rows;

use super::{Entity, EntityId, Resolution};
use crate::syntax::Span;
use crate::term::Term;
use crate::threads;
use rows::Scope;

/// Its spans count from the start of the item of `owner`.
#[derive(Clone, Debug)]
pub(crate) struct Suspect {
    pub owner: EntityId,
    pub clash: Clash,
    pub strength: Strength,
    /// The likeliest first. There is at least one.
    pub changes: Vec<Change>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Clash {
    /// `len tail l`: the arguments of `bare` go to `head`.
    Arguments { head: Span, is_constructor: bool, takes: usize, gets: usize, bare: Span },
    /// `fact n - 1`: the call ends at the operator.
    Operator { call: Span, operator: Span, operand: Span, is_operand_a_call: bool },
    /// The line continues the one above.
    Indent,
}

/// What else must be wrong with an item before its suspect is worth a trial. An earlier one asks for less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Strength {
    /// Nothing: the text is a clash as it stands.
    Certain,
    /// It is not proved to terminate.
    IfUnproved,
    /// It is not `depends` either.
    IfUnknown,
    /// It diverges, or is stuck.
    IfFaulty,
}

#[derive(Clone, Debug)]
pub(crate) struct Change {
    /// The text that it is about.
    pub span: Span,
    /// In order, and not overlapping.
    pub edits: Vec<(Span, &'static str)>,
}

impl Change {
    /// Puts brackets round each of the `groups`.
    fn bracketing(span: Span, groups: &[Span]) -> Change {
        let mut edits = Vec::new();
        for group in groups {
            edits.extend([(Span::empty(group.start), "("), (Span::empty(group.end), ")")]);
        }
        // Where two groups touch, the first is closed before the second is opened.
        edits.sort_by_key(|&(at, bracket)| (at, bracket == "("));
        Change { span, edits }
    }
}

impl Resolution {
    /// For those of the sorted `ids` that are in the root file. After an edit there is no time to search the others.
    pub(super) fn mark_suspected(&mut self, ids: &[EntityId]) {
        let own = &ids[..ids.partition_point(|&id| id < self.root().entities.end)];
        let suspicion = |&id: &EntityId| self.suspects(id).iter().map(|suspect| suspect.strength).min();
        let found = threads::in_ranges(own.len(), |range| own[range].iter().map(suspicion).collect());
        for (&id, suspicion) in own.iter().zip(found) {
            self.entities[id].suspicion = suspicion;
        }
    }

    /// Those in the text of `id`, and in that of each `F` of the same file to which it applies a fixpoint combinator.
    pub fn suspects(&self, id: EntityId) -> Vec<Suspect> {
        let entity = &self.entities[id];
        let mut found = Vec::new();
        if entity.is_at_fault() {
            found.extend(indents::in_broken_item(id, entity));
        }
        let Some(definition) = &entity.definition else { return found };
        if has_long_row(entity) {
            search(&Scope::new(self, id, definition, false), &mut found);
        }
        for used in knots::tied_uses(definition) {
            if let Some(functional) = entity.uses().nth(used.0 as usize)
                && self.entities[functional].module == entity.module
            {
                search(&Scope::new(self, functional, &definition.used(used), true), &mut found);
            }
        }
        found
    }
}

/// Whether a call has two arguments or more, or an operator after it. Every suspect in a sound item needs that.
fn has_long_row(entity: &Entity) -> bool {
    let body = &entity.lowered.body;
    let is_call = |term| matches!(body[term], Term::Apply(..));
    body.terms.iter().any(|term| match *term {
        Term::Apply(left, _) | Term::If(left, ..) => is_call(left),
        Term::Arithmetic(_, left, right) => is_call(left) || is_call(right),
        _ => false,
    })
}

fn search(scope: &Scope, found: &mut Vec<Suspect>) {
    let mut seeks_indent = !scope.is_tied;
    for row in scope.rows() {
        // A stray line is the likely cause of whatever else is odd in its row.
        // Its change moves all the lines below it, so an item has only one.
        if seeks_indent && let Some(indent) = indents::in_row(scope, &row) {
            found.push(indent);
            seeks_indent = false;
            continue;
        }
        let operands = row.operands();
        let mut next = 0;
        while next < operands.len() {
            if let Some((suspect, covered)) = operators::cut_call(scope, &operands[next..]) {
                found.push(suspect);
                next += covered;
            } else {
                found.extend(arguments::bare_function(scope, operands[next].pieces));
                next += 1;
            }
        }
    }
}
