//! The requests, commands and notification that are Descent's own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{ExecuteCommandParams, MessageType, Position, TextDocumentIdentifier};

use super::capabilities::{EXPLAIN_COMMAND, RUN_COMMAND, STEPS_COMMAND};
use super::message::error;
use super::server::{Server, off_thread, while_wanted};
use super::to_proto::View;
use crate::budget::watch;
use crate::explain::{analysed_and_reused, clipped, explain, judgement, results};
use crate::ide::{self, StepsChoice, Trigger};
use crate::resolve::{EntityId, ROOT};

/// Of the steps that are shown in a message.
const MOST_LINES: usize = 60;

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

#[derive(Deserialize)]
pub(super) struct StepsParams {
    #[serde(flatten)]
    item: ItemParams,
    #[serde(flatten)]
    choice: StepsChoice,
    /// Asks for the answer's `export`.
    format: Option<ide::StepsFormat>,
    trigger: Option<Trigger>,
}

#[derive(Deserialize)]
pub(super) struct LoopsParams {
    #[serde(flatten)]
    item: ItemParams,
    /// Asks for the answer's `export`.
    format: Option<ide::PictureFormat>,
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
    ide::item_at(&view.snapshot, view.offset(params.position), params.name.as_deref())
}

/// Adds what a client needs to ask about the same item after an edit.
fn with_identity(view: &View, id: EntityId, mut answer: Value) -> Value {
    let entity = view.snapshot.entity(id);
    answer["name"] = json!(entity.name());
    answer["position"] = json!(view.position(ROOT, entity.focus().start));
    answer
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
    pub async fn loops(&self, LoopsParams { item: params, format }: LoopsParams) -> Result<Value> {
        let Some(view) = self.view(&params.text_document.uri) else { return Ok(Value::Null) };
        let theme = self.settings().theme;
        let draw = move |view: &View| {
            let id = item(view, &params)?;
            let loops = ide::loops(&view.snapshot, id, theme)?;
            let mut answer = json!(loops);
            answer["targets"] = json!(loops.targets.iter().map(|&target| view.location(target)).collect::<Vec<_>>());
            if let Some(format) = format {
                answer["export"] = json!(ide::exported_loops(&view.snapshot, id, format));
            }
            Some(with_identity(view, id, answer))
        };
        Ok(while_wanted(view, draw).await?.unwrap_or_default())
    }

    /// It waits for the analysis, which finds the witness. Null if the item has no steps to show.
    pub async fn steps(&self, StepsParams { item: params, choice, format, trigger }: StepsParams) -> Result<Value> {
        let view = self.settled_view(&params.text_document.uri).await?;
        let trigger = trigger.unwrap_or(Trigger::Invoked);
        let reduce = move |view: &View| {
            let id = item(view, &params)?;
            let mut answer = Option::as_ref(&ide::steps_and_calls(&view.snapshot, id, choice, trigger))?.to_json();
            if let Some(format) = format {
                let export = ide::exported_steps(&view.snapshot, &[id], choice, format, &watch::flag());
                (answer["export"], answer["exportError"]) = (json!(export.text), json!(export.errors));
            }
            Some(with_identity(view, id, answer))
        };
        Ok(while_wanted(view, reduce).await?.unwrap_or_default())
    }

    /// Shows the outcome, and returns it.
    pub async fn execute(&self, mut params: ExecuteCommandParams) -> Result<Option<Value>> {
        let invalid = |message: &str| error(ErrorCode::InvalidParams, message);
        if ![RUN_COMMAND, EXPLAIN_COMMAND, STEPS_COMMAND].contains(&params.command.as_str()) {
            return Err(invalid(&format!("`{}` is not a command of this server", params.command)));
        }
        let argument = params.arguments.pop().and_then(|argument| serde_json::from_value::<ItemParams>(argument).ok());
        let argument = argument.ok_or_else(|| invalid("the argument must have a `textDocument` and a `position`"))?;
        let view = self.view(&argument.text_document.uri).ok_or_else(|| invalid("the document is not open"))?;
        let id = item(&view, &argument)
            .filter(|&id| !view.snapshot.entity(id).is_grammar())
            .ok_or_else(|| invalid("there is no definition or check at that position"))?;
        let cancellation = CancelOnDrop(Arc::default());
        let cancelled = cancellation.0.clone();
        let (kind, text) = if params.command == STEPS_COMMAND {
            match off_thread(move || ide::steps(&view.snapshot, id, StepsChoice::default(), &cancelled)).await {
                Some(steps) => (MessageType::INFO, steps.to_text(MOST_LINES)),
                None => (MessageType::WARNING, "There are no steps to show: it has an error, or input sets.".into()),
            }
        } else if params.command == RUN_COMMAND {
            let expression = ide::describe(&view.snapshot, id);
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
        self.show_answer(kind, &text).await;
        Ok(Some(text.into()))
    }
}
