//! Lines at the left edge, which start an item, but may be meant to go on with the one above.

use super::{Code, Sink};
use crate::resolve::{Entity, EntityId, NameError, ROOT};
use crate::syntax::{Expr, ExprId, Item, ItemKind, Kind};
use crate::workspace::Snapshot;

pub(super) const INDENT_IT: &str =
    "The line below starts at the left edge, so it is a new item. To go on there, indent it.";

/// Whether this check looks like the missing end of the item above it, as the body of `fac n =` does.
pub(super) fn is_cut_off(snapshot: &Snapshot, id: EntityId) -> bool {
    let Some(above) = item_above(snapshot, id) else { return false };
    let Some(last) = above.item.code().next_back() else { return false };
    match &above.item.fault {
        Some(fault) => {
            fault.span == last.span && !matches!(last.kind, Kind::Close | Kind::CloseList | Kind::Foreign | Kind::Text)
        }
        None => above.lowered.errors.contains(&(last.span, NameError::OperandMissing)),
    }
}

/// Whether the end of the item that covers `offset` seems to be on the line below it.
pub(super) fn has_its_end_below(snapshot: &Snapshot, offset: u32) -> bool {
    let next = snapshot.resolution.entity_at(offset).map(|id| id + 1);
    next.is_some_and(|next| next < snapshot.own_entities().end && is_cut_off(snapshot, next))
}

/// For a check with no keyword, at the left edge: the entity that ends above it, with no blank line between them.
fn item_above(snapshot: &Snapshot, id: EntityId) -> Option<&Entity> {
    let entity = snapshot.entity(id);
    let first = entity.item.code().next().filter(|first| first.indent == Some(0))?;
    if !entity.is_check() || matches!(first.kind, Kind::Check | Kind::Eval) || id == snapshot.own_entities().start {
        return None;
    }
    let above = snapshot.entity(id - 1);
    let gap = snapshot.text(ROOT).get(above.span().end as usize..entity.span().start as usize)?;
    let lines: Vec<&str> = gap.split('\n').collect();
    let has_blank_line = lines.len() > 2 && lines[1..lines.len() - 1].iter().any(|line| line.trim().is_empty());
    let is_ended = above.item.code().next_back()?.kind == Kind::Terminator;
    (!has_blank_line && !is_ended).then_some(above)
}

/// One note for the first line in brackets that may be an argument of the term above it.
pub(super) fn note(snapshot: &Snapshot, sink: &mut Sink) {
    let found = snapshot.unusual_entities().find(|&id| may_be_an_argument(snapshot, id));
    if let Some(id) = found {
        sink.report(Code::Reading, snapshot.entity(id).span(), || {
            "this line starts at the left edge, so it is a check of its own. If it is an argument of the term above, indent it"
                .into()
        });
    }
}

fn may_be_an_argument(snapshot: &Snapshot, id: EntityId) -> bool {
    let entity = snapshot.entity(id);
    let ItemKind::Check { expression, .. } = entity.declaration().kind else { return false };
    let (item, arena) = (&entity.item, &entity.item.arena);
    if !matches!(arena[expression], Expr::Brackets(_)) || item.fault.is_some() {
        return false;
    }
    let Some(above) = item_above(snapshot, id).filter(|above| above.item.fault.is_none()) else { return false };
    let starts_with_brackets = |term: ExprId| above.item.spelling(above.item.span(term)).starts_with('(');
    match &above.declaration().kind {
        // Two calls such as `(add 1 2)` are two checks, in the manner of Lisp.
        &ItemKind::Check { expression: term, label: None, ref claims } if claims.is_empty() => {
            let is_name = above.item.arena[term] == Expr::Name;
            let is_function = starts_with_brackets(term) && !calls_a_name(&above.item, term);
            is_function || ((is_name || starts_with_brackets(term)) && !calls_a_name(item, expression))
        }
        ItemKind::Definition(binding) => starts_with_brackets(binding.value) && !calls_a_name(item, expression),
        _ => false,
    }
}

fn calls_a_name(item: &Item, mut term: ExprId) -> bool {
    let mut is_call = false;
    while let Expr::Apply(parts) = &item.arena[item.arena.without_brackets(term)] {
        (term, is_call) = (parts[0], true);
    }
    is_call && item.arena[item.arena.without_brackets(term)] == Expr::Name
}
