//! What the client can do, and what the server says that it can.

use tower_lsp::lsp_types::*;

use super::to_proto::{TOKEN_MODIFIERS, TOKEN_TYPES};
use crate::workspace::Unit;

pub(super) const RUN_COMMAND: &str = "descent.run";
pub(super) const EXPLAIN_COMMAND: &str = "descent.explain";
pub(super) const STEPS_COMMAND: &str = "descent.steps";
/// Only for a client that takes a quick fix as a command.
pub(super) const FIX_COMMAND: &str = "descent.applyFix";
/// The client's own commands.
pub(super) const EXPLORE_COMMAND: &str = "descent.explore";
pub(super) const SHOW_STEPS_COMMAND: &str = "descent.showSteps";
/// The kind of a code action that does what a lens does.
pub(super) const LENS_ACTION: CodeActionKind = CodeActionKind::new("source.descent");

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Abilities {
    pub unit: Unit,
    /// Whether it likes Markdown best in a hover; `None` if it did not say.
    pub markdown: Option<bool>,
    pub nested_symbols: bool,
    pub versioned_edits: bool,
    pub parameter_offsets: bool,
    pub prepares_rename: bool,
    pub progress: bool,
    pub watches_files: bool,
    pub answers_configuration: bool,
    pub refreshes_hints: bool,
    pub refreshes_lenses: bool,
    pub refreshes_tokens: bool,
    pub related_information: bool,
    pub unnecessary_tag: bool,
    pub action_literals: bool,
    pub source_actions: bool,
    pub preferred_actions: bool,
    pub applies_edits: bool,
}

const ENCODINGS: [(PositionEncodingKind, Unit); 3] = [
    (PositionEncodingKind::UTF8, Unit::Utf8),
    (PositionEncodingKind::UTF16, Unit::Utf16),
    (PositionEncodingKind::UTF32, Unit::Character),
];

impl Abilities {
    pub fn new(capabilities: &ClientCapabilities) -> Abilities {
        let all = serde_json::to_value(capabilities).unwrap_or_default();
        let has = |pointer: &str| all.pointer(pointer).is_some_and(|flag| flag == true);
        let offered = capabilities.general.iter().flat_map(|general| general.position_encodings.iter().flatten());
        let document = capabilities.text_document.as_ref();
        let formats = document.and_then(|document| document.hover.as_ref()?.content_format.as_ref());
        let tags = document.and_then(|document| document.publish_diagnostics.as_ref()?.tag_support.as_ref());
        let literals =
            document.and_then(|document| document.code_action.as_ref()?.code_action_literal_support.as_ref());
        Abilities {
            unit: offered
                .filter_map(|offer| ENCODINGS.into_iter().find(|(kind, _)| kind == offer))
                .next()
                .map_or(Unit::Utf16, |(_, unit)| unit),
            markdown: formats.map(|formats| formats.first() == Some(&MarkupKind::Markdown)),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            parameter_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            prepares_rename: has("/textDocument/rename/prepareSupport"),
            progress: has("/window/workDoneProgress"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            answers_configuration: has("/workspace/configuration"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            refreshes_tokens: has("/workspace/semanticTokens/refreshSupport"),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            unnecessary_tag: tags.is_some_and(|tags| tags.value_set.contains(&DiagnosticTag::UNNECESSARY)),
            action_literals: literals.is_some(),
            source_actions: literals
                .is_some_and(|literals| literals.code_action_kind.value_set.contains(&"source".into())),
            preferred_actions: has("/textDocument/codeAction/isPreferredSupport"),
            applies_edits: has("/workspace/applyEdit"),
        }
    }

    pub fn takes_fixes_as_commands(&self) -> bool {
        !self.action_literals && self.applies_edits
    }

    pub fn server_capabilities(&self) -> ServerCapabilities {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(TextDocumentSyncSaveOptions::Supported(true)),
            ..Default::default()
        };
        let legend = SemanticTokensLegend { token_types: TOKEN_TYPES.into(), token_modifiers: TOKEN_MODIFIERS.into() };
        let prepared_rename =
            RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
        let folders =
            WorkspaceFoldersServerCapabilities { supported: Some(true), change_notifications: Some(OneOf::Left(true)) };
        let mut commands = vec![RUN_COMMAND.into(), EXPLAIN_COMMAND.into(), STEPS_COMMAND.into()];
        if self.takes_fixes_as_commands() {
            commands.push(FIX_COMMAND.into());
        }
        let actions = if self.action_literals {
            let kinds = vec![CodeActionKind::QUICKFIX, LENS_ACTION];
            CodeActionOptions { code_action_kinds: Some(kinds), ..Default::default() }.into()
        } else {
            self.applies_edits.into()
        };
        ServerCapabilities {
            position_encoding: ENCODINGS.into_iter().find(|&(_, unit)| unit == self.unit).map(|(kind, _)| kind),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            rename_provider: Some(if self.prepares_rename { OneOf::Right(prepared_rename) } else { OneOf::Left(true) }),
            document_symbol_provider: Some(OneOf::Left(true)),
            workspace_symbol_provider: Some(OneOf::Left(true)),
            completion_provider: Some(CompletionOptions::default()),
            signature_help_provider: Some(SignatureHelpOptions {
                trigger_characters: Some(vec![" ".into()]),
                ..Default::default()
            }),
            semantic_tokens_provider: Some(
                SemanticTokensOptions {
                    legend,
                    range: Some(true),
                    full: Some(SemanticTokensFullOptions::Bool(true)),
                    ..Default::default()
                }
                .into(),
            ),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            document_link_provider: Some(DocumentLinkOptions {
                resolve_provider: None,
                work_done_progress_options: Default::default(),
            }),
            call_hierarchy_provider: Some(true.into()),
            inlay_hint_provider: Some(OneOf::Left(true)),
            code_lens_provider: Some(CodeLensOptions { resolve_provider: None }),
            code_action_provider: Some(actions),
            document_formatting_provider: Some(OneOf::Left(true)),
            execute_command_provider: Some(ExecuteCommandOptions { commands, ..Default::default() }),
            workspace: Some(WorkspaceServerCapabilities { workspace_folders: Some(folders), file_operations: None }),
            ..Default::default()
        }
    }
}
