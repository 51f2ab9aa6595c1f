//! Routes each method of the protocol. An edit is applied before its handler first waits.

mod actions;
mod document;
mod fixes;
mod project;

use serde_json::Value;
use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::capabilities::FIX_COMMAND;
use super::from_proto;
use super::server::{Server, while_wanted};
use super::settings::has_settings;
use super::to_proto::View;
use crate::syntax::Span;

const WHOLE: Span = Span { start: 0, end: u32::MAX };

impl Server {
    /// For answers whose cost grows with the document. It is null if the document is not open.
    async fn about<T: Send + 'static>(
        &self,
        document: &TextDocumentIdentifier,
        answer: impl FnOnce(&View) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(view) = self.view(&document.uri) else { return Ok(None) };
        while_wanted(view, answer).await.map(Some)
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        Ok(self.start(&params))
    }

    async fn initialized(&self, _: InitializedParams) {
        if self.abilities().answers_configuration {
            self.pull_first_settings();
        }
        let server = self.clone();
        tokio::spawn(async move { server.watch_files().await });
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.open(&params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        let edits = params.content_changes.into_iter().map(from_proto::edit).collect();
        if !self.workspace.change(uri.as_str(), version, edits, self.abilities().unit) {
            tracing::warn!("an edit to {uri}, which is not open, is ignored");
        }
        self.note_change();
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        if let Some(path) = from_proto::path(&params.text_document.uri) {
            self.workspace.files.forget(&path);
            self.note_change();
        }
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.close(&params.text_document.uri);
        self.client.publish_diagnostics(params.text_document.uri, Vec::new(), None).await;
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        params
            .changes
            .iter()
            .filter_map(|change| from_proto::path(&change.uri))
            .for_each(|path| self.workspace.files.forget(&path));
        self.note_change();
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.change_folders(&params.event);
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        if self.abilities().answers_configuration && !has_settings(&params.settings) {
            self.pull_settings();
        } else {
            self.configure(&params.settings);
        }
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let Some((view, offset)) = self.view_at(&params.text_document_position_params) else { return Ok(None) };
        let settings = self.settings();
        while_wanted(view, move |view| document::hover(view, offset, settings)).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        Ok(self
            .view_at(&params.text_document_position_params)
            .and_then(|(view, offset)| document::definition(&view, offset)))
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        Ok(self
            .view_at(&params.text_document_position_params)
            .and_then(|(view, offset)| document::highlights(&view, offset)))
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        Ok(self.view_at(&params.text_document_position).and_then(|(view, offset)| document::completions(&view, offset)))
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        Ok(self
            .view_at(&params.text_document_position_params)
            .and_then(|(view, offset)| document::signature(&view, offset)))
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.about(&params.text_document, document::symbols).await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        self.about(&params.text_document, |view| document::semantic_tokens(view, WHOLE).into()).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.about(&params.text_document, move |view| document::semantic_tokens(view, view.span(params.range)).into())
            .await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.about(&params.text_document, document::folds).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.about(&params.text_document, move |view| {
            params.positions.iter().map(|&position| document::selection(view, position)).collect()
        })
        .await
    }

    async fn document_link(&self, params: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
        self.about(&params.text_document, document::links).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let is_on = self.settings().inlay_hints;
        if is_on && !self.abilities().refreshes_hints {
            self.wait_briefly_for_verdicts(&params.text_document.uri).await;
        }
        self.about(&params.text_document, move |view| {
            if is_on { document::inlay_hints(view, view.span(params.range)) } else { Vec::new() }
        })
        .await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        let settings = self.settings();
        if settings.code_lens && !self.abilities().refreshes_lenses {
            self.wait_briefly_for_verdicts(&params.text_document.uri).await;
        }
        self.about(&params.text_document, move |view| {
            if settings.code_lens { document::lenses(view, settings) } else { Vec::new() }
        })
        .await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let settings = self.settings();
        self.about(&params.text_document, move |view| actions::actions(view, params.range, &params.context, &settings))
            .await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.about(&params.text_document, document::formatting).await
    }

    async fn prepare_rename(&self, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.view_at(&params).map_or(Ok(None), |(view, offset)| project::prepare_rename(&view, offset))
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        project::rename(self, &params.text_document_position, params.new_name).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        Ok(project::references(self, &params.text_document_position, params.context.include_declaration).await)
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        Ok(Some(project::symbols(self, params.query).await))
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        Ok(self
            .view_at(&params.text_document_position_params)
            .and_then(|(view, offset)| project::call_item_at(&view, offset)))
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        Ok(project::incoming_calls(self, &params.item).await)
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        Ok(project::outgoing_calls(self, &params.item))
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        if params.command == FIX_COMMAND && self.abilities().takes_fixes_as_commands() {
            return fixes::apply(self, params.arguments).await;
        }
        self.execute(params).await
    }
}
