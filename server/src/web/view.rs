//! The open program, with the conversions between byte offsets and the page's places.

use serde_json::{Value, json};

use super::folder::Folder;
use super::request::Place;
use crate::explain::Location;
use crate::ide;
use crate::resolve::{EntityId, ModuleId, ROOT};
use crate::syntax::Span;
use crate::workspace::{Cache, Position, Snapshot, Unit};

pub(super) struct View<'a> {
    pub snapshot: &'a Snapshot,
    pub folder: &'a Folder,
    pub cache: &'a Cache,
}

impl View<'_> {
    pub fn offset(&self, [line, column]: Place) -> u32 {
        self.snapshot.lines(ROOT).offset(Position { line, column }, Unit::Utf16)
    }

    pub fn item(&self, at: Place) -> Option<EntityId> {
        ide::item_at(self.snapshot, self.offset(at), None)
    }

    pub fn place(&self, offset: u32) -> Place {
        self.place_in(ROOT, offset)
    }

    pub fn range(&self, span: Span) -> [Place; 2] {
        [self.place(span.start), self.place(span.end)]
    }

    /// The prelude has no path, so its text comes along.
    pub fn location(&self, Location { module, span }: Location) -> Value {
        let range = [span.start, span.end].map(|offset| self.place_in(module, offset));
        match &self.snapshot.resolution.modules[module].path {
            Some(path) => json!({"file": path, "range": range}),
            None => json!({"prelude": self.snapshot.text(module), "range": range}),
        }
    }

    fn place_in(&self, module: ModuleId, offset: u32) -> Place {
        let Position { line, column } = self.snapshot.lines(module).position(offset, Unit::Utf16);
        [line, column]
    }
}
