//! The outline of a file.

use super::completion::{NameKind, kind_of};
use super::navigation::Symbol;
use super::source::head;
use crate::explain::title;
use crate::resolve::EntityId;
use crate::syntax::{ItemKind, Span};
use crate::workspace::Snapshot;

pub(crate) struct Outline {
    pub name: String,
    pub detail: String,
    /// `Keyword` stands for a check.
    pub kind: NameKind,
    pub span: Span,
    pub focus: Span,
}

pub(crate) fn outline_of(snapshot: &Snapshot, id: EntityId) -> Outline {
    let entity = snapshot.entity(id);
    let (name, kind, focus) = match (entity.name(), &entity.declaration().kind) {
        (Some(name), _) => (name.to_owned(), kind_of(snapshot, Symbol::Entity(id)), entity.focus()),
        (None, &ItemKind::Check { label: Some(label), .. }) => {
            (entity.item.spelling(label).to_owned(), NameKind::Keyword, label.shifted(entity.offset))
        }
        (None, _) => (format!("check {}", title(entity)), NameKind::Keyword, entity.focus()),
    };
    Outline { name, detail: head(entity).get(1..).unwrap_or_default().join(" "), kind, span: entity.span(), focus }
}

/// The definitions and grammars, and the checks that have a label.
pub(crate) fn outline(snapshot: &Snapshot) -> impl Iterator<Item = Outline> {
    let is_named =
        |&id: &EntityId| !matches!(snapshot.entity(id).declaration().kind, ItemKind::Check { label: None, .. });
    snapshot.own_entities().filter(is_named).map(|id| outline_of(snapshot, id))
}

/// Whether the letters of `query` occur in `name` in order, in either case.
pub(crate) fn matches(name: &str, query: &str) -> bool {
    let mut letters = name.chars().flat_map(char::to_lowercase);
    query.chars().flat_map(char::to_lowercase).all(|wanted| letters.any(|letter| letter == wanted))
}
