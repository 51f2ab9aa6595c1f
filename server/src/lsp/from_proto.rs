//! From the protocol's types to ours.

use std::path::PathBuf;

use tower_lsp::lsp_types::{self as proto, Url};

use super::to_proto::View;
use crate::resolve::ROOT;
use crate::syntax::Span;
use crate::workspace::{Edit, Position};

/// `None` for a document that is no file, such as an `untitled:` one.
pub(super) fn path(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok().filter(|_| uri.scheme() == "file")
}

/// A document of another scheme is a view of something else, such as an old version under `git:`.
pub(super) fn is_in_project(uri: &Url) -> bool {
    matches!(uri.scheme(), "file" | "untitled")
}

/// The path that a document's imports start from. A view of a file gets one beside that file, and so does not stand for it.
pub(super) fn document_path(uri: &Url) -> Option<PathBuf> {
    if is_in_project(uri) {
        return path(uri);
    }
    let below_root = uri.path().strip_prefix('/')?;
    let viewed = path(&Url::parse(&format!("file:///{below_root}")).ok()?)?;
    let name = format!("{}:{}", uri.scheme(), viewed.file_name()?.display());
    viewed.parent()?.is_dir().then(|| viewed.with_file_name(name))
}

fn position(position: proto::Position) -> Position {
    Position { line: position.line, column: position.character }
}

pub(super) fn edit(change: proto::TextDocumentContentChangeEvent) -> Edit {
    Edit { range: change.range.map(|range| (position(range.start), position(range.end))), text: change.text }
}

impl View {
    pub fn offset(&self, at: proto::Position) -> u32 {
        self.snapshot.lines(ROOT).offset(position(at), self.abilities.unit).min(self.snapshot.text(ROOT).len() as u32)
    }

    pub fn span(&self, range: proto::Range) -> Span {
        Span::empty(self.offset(range.start)).to(Span::empty(self.offset(range.end)))
    }
}
