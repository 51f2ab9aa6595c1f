//! Where something is written.

use crate::resolve::{Entity, ModuleId};
use crate::syntax::Span;

/// A range of one of a snapshot's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Location {
    pub module: ModuleId,
    pub span: Span,
}

impl Location {
    pub fn of(entity: &Entity) -> Location {
        Location { module: entity.module, span: entity.focus() }
    }

    /// `span` counts from the start of the entity's item.
    pub fn within(entity: &Entity, span: Span) -> Location {
        Location { module: entity.module, span: span.shifted(entity.offset) }
    }
}
