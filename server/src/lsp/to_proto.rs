//! From our types to the protocol's.

use std::sync::Arc;

use parking_lot::Mutex;
use tower_lsp::lsp_types::{self as proto, SemanticTokenModifier, SemanticTokenType, Url};

use super::capabilities::Abilities;
use super::folders::Folders;
use super::prelude_file::{is_prelude_copy, prelude_path};
use crate::explain::Location;
use crate::ide::{Class, Code, Diagnostic, Highlight, NameKind, Severity, TextEdit, outline_of};
use crate::resolve::{EntityId, ModuleId, ROOT};
use crate::syntax::Span;
use crate::workspace::{Snapshot, Workspace};

/// The classes of names come first, in the order of [`NameKind`].
pub(super) const TOKEN_TYPES: [SemanticTokenType; 8] = [
    SemanticTokenType::PARAMETER,
    SemanticTokenType::FUNCTION,
    SemanticTokenType::VARIABLE,
    SemanticTokenType::TYPE,
    SemanticTokenType::KEYWORD,
    SemanticTokenType::NUMBER,
    SemanticTokenType::OPERATOR,
    SemanticTokenType::COMMENT,
];
pub(super) const TOKEN_MODIFIERS: [SemanticTokenModifier; 2] =
    [SemanticTokenModifier::DECLARATION, SemanticTokenModifier::DEFAULT_LIBRARY];

/// A snapshot as one client sees it.
#[derive(Clone)]
pub(super) struct View {
    pub snapshot: Arc<Snapshot>,
    /// `None` if the file is not open.
    pub uri: Option<Url>,
    pub abilities: Abilities,
    pub workspace: Arc<Workspace>,
    pub folders: Arc<Mutex<Folders>>,
}

impl View {
    pub fn is_prelude_copy(&self) -> bool {
        self.snapshot.resolution.root().path.as_deref().is_some_and(is_prelude_copy)
    }

    pub fn position(&self, module: ModuleId, offset: u32) -> proto::Position {
        let position = self.snapshot.lines(module).position(offset, self.abilities.unit);
        proto::Position::new(position.line, position.column)
    }

    pub fn range_in(&self, module: ModuleId, span: Span) -> proto::Range {
        proto::Range::new(self.position(module, span.start), self.position(module, span.end))
    }

    pub fn range(&self, span: Span) -> proto::Range {
        self.range_in(ROOT, span)
    }

    /// An open file keeps the URI that the client gave it, and has a version.
    fn identity(&self, module: ModuleId) -> Option<(Url, Option<i32>)> {
        let resolution = &self.snapshot.resolution;
        if let Some(uri) = self.uri.clone().filter(|_| module == ROOT) {
            return Some((uri, Some(self.snapshot.version)));
        }
        let path =
            if resolution.is_prelude(module) { prelude_path()? } else { resolution.modules[module].path.as_deref()? };
        match self.workspace.opened_as(path) {
            Some((key, version)) => Some((key.parse().ok()?, Some(version))),
            None => Some((Url::from_file_path(self.folders.lock().spelled(path)).ok()?, None)),
        }
    }

    pub fn uri_of(&self, module: ModuleId) -> Option<Url> {
        self.identity(module).map(|(uri, _)| uri)
    }

    pub fn location(&self, location: Location) -> Option<proto::Location> {
        Some(proto::Location::new(self.uri_of(location.module)?, self.range_in(location.module, location.span)))
    }

    pub fn diagnostic(&self, diagnostic: &Diagnostic) -> proto::Diagnostic {
        let related = |(location, note): &(Location, String)| {
            Some(proto::DiagnosticRelatedInformation { location: self.location(*location)?, message: note.clone() })
        };
        proto::Diagnostic {
            range: self.range(diagnostic.span),
            severity: Some(match diagnostic.severity {
                Severity::Error => proto::DiagnosticSeverity::ERROR,
                Severity::Warning => proto::DiagnosticSeverity::WARNING,
                Severity::Info => proto::DiagnosticSeverity::INFORMATION,
                Severity::Hint => proto::DiagnosticSeverity::HINT,
            }),
            code: Some(proto::NumberOrString::String(diagnostic.code.name().into())),
            source: Some("descent".into()),
            message: diagnostic.short_message(),
            related_information: (self.abilities.related_information && !diagnostic.related.is_empty())
                .then(|| diagnostic.related.iter().filter_map(related).collect()),
            tags: (self.abilities.unnecessary_tag && diagnostic.code == Code::Unused)
                .then(|| vec![proto::DiagnosticTag::UNNECESSARY]),
            ..Default::default()
        }
    }

    pub fn document_edit(
        &self,
        module: ModuleId,
        edits: &[TextEdit],
    ) -> Option<(proto::OptionalVersionedTextDocumentIdentifier, Vec<proto::TextEdit>)> {
        let (uri, version) = self.identity(module)?;
        let edits = edits.iter().map(|edit| proto::TextEdit::new(self.range_in(module, edit.span), edit.text.clone()));
        Some((proto::OptionalVersionedTextDocumentIdentifier { uri, version }, edits.collect()))
    }

    pub fn workspace_edit(
        &self,
        documents: impl IntoIterator<Item = (proto::OptionalVersionedTextDocumentIdentifier, Vec<proto::TextEdit>)>,
    ) -> proto::WorkspaceEdit {
        if !self.abilities.versioned_edits {
            return proto::WorkspaceEdit::new(
                documents.into_iter().map(|(document, edits)| (document.uri, edits)).collect(),
            );
        }
        let versioned = |(text_document, edits): (_, Vec<_>)| proto::TextDocumentEdit {
            text_document,
            edits: edits.into_iter().map(proto::OneOf::Left).collect(),
        };
        proto::WorkspaceEdit {
            document_changes: Some(proto::DocumentChanges::Edits(documents.into_iter().map(versioned).collect())),
            ..Default::default()
        }
    }

    pub fn call_item(&self, id: EntityId) -> Option<proto::CallHierarchyItem> {
        let (outline, module) = (outline_of(&self.snapshot, id), self.snapshot.entity(id).module);
        Some(proto::CallHierarchyItem {
            name: outline.name,
            kind: symbol_kind(outline.kind),
            tags: None,
            detail: Some(outline.detail),
            uri: self.uri_of(module)?,
            range: self.range_in(module, outline.span),
            selection_range: self.range_in(module, outline.focus),
            data: None,
        })
    }

    pub fn semantic_tokens(&self, highlights: &[Highlight]) -> proto::SemanticTokens {
        let mut previous = proto::Position::default();
        let token = |highlight: &Highlight| {
            let proto::Range { start, end } = self.range(highlight.span);
            let previous = std::mem::replace(&mut previous, start);
            proto::SemanticToken {
                delta_line: start.line - previous.line,
                delta_start: start.character - if start.line == previous.line { previous.character } else { 0 },
                length: end.character - start.character,
                token_type: match highlight.class {
                    Class::Name(kind) => kind as u32,
                    Class::Number => 5,
                    Class::Operator => 6,
                    Class::Comment => 7,
                },
                token_modifiers_bitset: u32::from(highlight.defines) | u32::from(highlight.is_library) << 1,
            }
        };
        proto::SemanticTokens { result_id: None, data: highlights.iter().map(token).collect() }
    }
}

pub(super) fn symbol_kind(kind: NameKind) -> proto::SymbolKind {
    match kind {
        NameKind::Variable => proto::SymbolKind::VARIABLE,
        NameKind::Function => proto::SymbolKind::FUNCTION,
        NameKind::Value => proto::SymbolKind::CONSTANT,
        NameKind::InputSet => proto::SymbolKind::ENUM,
        NameKind::Keyword => proto::SymbolKind::BOOLEAN,
    }
}

pub(super) fn completion_kind(kind: NameKind) -> proto::CompletionItemKind {
    match kind {
        NameKind::Variable => proto::CompletionItemKind::VARIABLE,
        NameKind::Function => proto::CompletionItemKind::FUNCTION,
        NameKind::Value => proto::CompletionItemKind::VALUE,
        NameKind::InputSet => proto::CompletionItemKind::ENUM,
        NameKind::Keyword => proto::CompletionItemKind::KEYWORD,
    }
}
