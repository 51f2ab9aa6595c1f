//! Quick fixes, as literals or, for a client that knows none, as commands.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::*;

use super::document::lens_command;
use crate::ide::{self, Fix, Lens, Trigger};
use crate::lsp::capabilities::FIX_COMMAND;
use crate::lsp::message::error;
use crate::lsp::server::Server;
use crate::lsp::settings::Settings;
use crate::lsp::to_proto::View;
use crate::resolve::{EntityId, ROOT};
use crate::syntax::Span;

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
struct FixArgument {
    text_document: OptionalVersionedTextDocumentIdentifier,
    edits: Vec<TextEdit>,
}

pub(super) fn fixes(view: &View, range: Span, trigger: Trigger, settings: &Settings) -> CodeActionResponse {
    if view.is_prelude_copy() || !(view.abilities.action_literals || view.abilities.applies_edits) {
        return Vec::new();
    }
    let fixes = ide::fixes(&view.snapshot, range, trigger, &view.workspace.files, &view.workspace.cache);
    let look = fixes.first().and_then(|fix| looking_at(view, fix.hides?, settings));
    look.into_iter().chain(fixes.into_iter().filter_map(|fix| action(view, fix))).collect()
}

/// An editor selects the first action. Where no fix cures a loop, that is to look at it, and not to hide it.
fn looking_at(view: &View, id: EntityId, settings: &Settings) -> Option<CodeActionOrCommand> {
    let command = lens_command(view, view.snapshot.entity(id).focus(), Lens::Witness, settings)?;
    Some(command_action(view, command, CodeActionKind::QUICKFIX))
}

pub(super) fn command_action(view: &View, command: Command, kind: CodeActionKind) -> CodeActionOrCommand {
    if view.abilities.takes_fixes_as_commands() {
        return command.into();
    }
    CodeAction { title: command.title.clone(), kind: Some(kind), command: Some(command), ..Default::default() }.into()
}

fn action(view: &View, fix: Fix) -> Option<CodeActionOrCommand> {
    let (text_document, edits) = view.document_edit(ROOT, &fix.edits)?;
    if view.abilities.takes_fixes_as_commands() {
        let argument = json!(FixArgument { text_document, edits });
        return Some(Command::new(fix.title, FIX_COMMAND.into(), Some(vec![argument])).into());
    }
    let literal = CodeAction {
        title: fix.title,
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: fix.cures.map(|diagnostic| vec![view.diagnostic(&diagnostic)]),
        edit: Some(view.workspace_edit([(text_document, edits)])),
        is_preferred: (fix.is_preferred && view.abilities.preferred_actions).then_some(true),
        ..Default::default()
    };
    Some(literal.into())
}

pub(super) async fn apply(server: &Server, mut arguments: Vec<Value>) -> Result<Option<Value>> {
    let Some(Ok(FixArgument { text_document, edits })) = arguments.pop().map(serde_json::from_value) else {
        return Err(error(ErrorCode::InvalidParams, "the argument must be that of a quick fix"));
    };
    match server.view(&text_document.uri) {
        Some(view) if text_document.version == Some(view.snapshot.version) => {
            server.client.apply_edit(view.workspace_edit([(text_document, edits)])).await?;
            Ok(None)
        }
        _ => Err(error(ErrorCode::ContentModified, "the document has changed since the fix was offered")),
    }
}
