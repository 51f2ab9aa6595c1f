//! The requests, commands and notification that are Descent's own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{ExecuteCommandParams, MessageType, Position, TextDocumentIdentifier};

use super::capabilities::{EXPLAIN_COMMAND, RUN_COMMAND};
use super::message::error;
use super::server::{Server, off_thread};
use super::to_proto::View;
use crate::explain::{analysed_and_reused, call_graph_svg, clipped, explain, judgement, results};
use crate::ide::{self};
use crate::resolve::{EntityId, ROOT};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct VerdictsParams {
    text_document: TextDocumentIdentifier,
}

/// A definition by its name if there is one with that name, else the item at the position.
#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct ItemParams {
    pub text_document: TextDocumentIdentifier,
    pub position: Position,
    pub name: Option<String>,
}

pub(super) enum Status {}

impl Notification for Status {
    type Params = Value;
    const METHOD: &'static str = "descent/status";
}

/// Stops a run when its request is cancelled.
struct CancelOnDrop(Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

fn item(view: &View, params: &ItemParams) -> Option<EntityId> {
    let snapshot = &view.snapshot;
    let here = snapshot.resolution.entity_at(view.offset(params.position));
    let is_named =
        |&id: &EntityId| snapshot.entity(id).name() == params.name.as_deref() && snapshot.entity(id).module == ROOT;
    here.filter(is_named)
        .or_else(|| snapshot.resolution.meaning_at_end(ROOT, params.name.as_deref()?).filter(is_named))
        .or(here)
}

impl Server {
    pub async fn verdicts(&self, params: VerdictsParams) -> Result<Value> {
        let snapshot = self.settled_view(&params.text_document.uri).await?.snapshot;
        let answer = move || {
            let (analysed, reused) = analysed_and_reused(&snapshot);
            json!({"version": snapshot.version, "results": results(&snapshot), "analysed": analysed, "reused": reused})
        };
        Ok(off_thread(answer).await)
    }

    /// Null while the verdict is not in; `descent/status` says when to ask again.
    pub async fn loops(&self, params: ItemParams) -> Result<Value> {
        let (view, theme) = (self.view(&params.text_document.uri), self.settings().theme);
        let draw = move || {
            let (view, id) = view.and_then(|view| item(&view, &params).map(|id| (view, id)))?;
            let explanation = explain(&view.snapshot, id, judgement(&view.snapshot, id)?);
            let (svg, targets) = call_graph_svg(&explanation, theme, false);
            Some(json!({
                "name": view.snapshot.entity(id).name(),
                "position": view.position(ROOT, view.snapshot.entity(id).focus().start),
                "verdict": explanation.verdict,
                "headline": explanation.headline,
                "notes": explanation.footnotes().collect::<Vec<_>>(),
                "svg": svg,
                "targets": targets.into_iter().map(|target| view.location(target)).collect::<Vec<_>>(),
            }))
        };
        Ok(off_thread(draw).await.unwrap_or_default())
    }

    /// Shows the outcome as a message, and returns it.
    pub async fn execute(&self, mut params: ExecuteCommandParams) -> Result<Option<Value>> {
        let invalid = |message: &str| error(ErrorCode::InvalidParams, message);
        if ![RUN_COMMAND, EXPLAIN_COMMAND].contains(&params.command.as_str()) {
            return Err(invalid(&format!("`{}` is not a command of this server", params.command)));
        }
        let argument = params.arguments.pop().and_then(|argument| serde_json::from_value::<ItemParams>(argument).ok());
        let argument = argument.ok_or_else(|| invalid("the argument must have a `textDocument` and a `position`"))?;
        let view = self.view(&argument.text_document.uri).ok_or_else(|| invalid("the document is not open"))?;
        let id = item(&view, &argument)
            .filter(|&id| !view.snapshot.entity(id).is_grammar())
            .ok_or_else(|| invalid("there is no definition or check at that position"))?;
        let (kind, text) = if params.command == RUN_COMMAND {
            let cancellation = CancelOnDrop(Arc::default());
            let (cancelled, expression) = (cancellation.0.clone(), ide::describe(&view.snapshot, id));
            match off_thread(move || {
                ide::run(&view.snapshot, id, ide::DEFAULT_FUEL, &view.workspace.cache, &cancelled, &mut |_| {})
            })
            .await
            {
                Ok(value) => (MessageType::INFO, format!("{expression} ⇓ {}", clipped(&value, 1000))),
                Err(cause) => (MessageType::WARNING, format!("`{expression}` has no value: {cause}")),
            }
        } else {
            let explanation =
                judgement(&view.snapshot, id).map(|judgement| explain(&view.snapshot, id, judgement).to_text());
            (MessageType::INFO, explanation.unwrap_or_else(|| "It is still being analysed.".into()))
        };
        self.client.show_message(kind, &text).await;
        Ok(Some(text.into()))
    }
}
