//! Carries messages between the client and tower-lsp's service.
//!
//! The library's own loop may reorder edits, stops at the first bad frame, and dies of a panic in a
//! handler. Here each handler runs up to its first wait before the next message is read, and every
//! request gets exactly one reply.

use std::io::{Read, Write};
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::time::Duration;

use futures::{FutureExt, SinkExt, Stream, StreamExt};
use parking_lot::Mutex;
use serde::Serialize;
use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinSet;
use tokio::time::timeout;
use tower::Service;
use tower_lsp::jsonrpc::{ErrorCode, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use super::frames::Frames;
use super::message::{Message, decode, error};
use super::spellings::Spellings;

/// How long requests that are under way, and then their replies, may delay the exit.
const LAST_WORDS: Duration = Duration::from_millis(1000);
const SERVER_NOT_INITIALIZED: ErrorCode = ErrorCode::ServerError(-32002);

/// Returns whether the client asked to shut down before it left.
pub(super) async fn run(
    mut service: LspService<impl LanguageServer>,
    socket: ClientSocket,
    input: impl Read + Send + 'static,
    output: impl Write + Send + 'static,
) -> bool {
    let (messages, mut incoming) = mpsc::channel(256);
    std::thread::spawn(move || {
        Frames::new(input).map(decode).try_for_each(|message| messages.blocking_send(message).ok())
    });
    let (calls, mut answers) = socket.split();
    let (replies, queued_replies) = mpsc::unbounded_channel();
    let spellings = Arc::new(Mutex::new(Spellings::default()));
    let mut writer = tokio::spawn(write_all(calls, queued_replies, spellings.clone(), output));
    let mut pending = JoinSet::new();
    let (mut is_initialized, mut is_shut_down) = (false, false);
    loop {
        let message = tokio::select! {
            message = incoming.recv() => message,
            _ = &mut writer => return false,
        };
        while pending.try_join_next().is_some() {}
        let request = match message {
            Some(Message::Call(request)) if request.method() != "exit" || request.id().is_some() => request,
            Some(Message::Call(_)) | None => break,
            Some(Message::Answer(answer)) => {
                answers.send(answer).await.ok();
                continue;
            }
            Some(Message::Refusal(reply)) => {
                replies.send(reply).ok();
                continue;
            }
            Some(Message::Ignored) => continue,
        };
        let refusal = match request.method() {
            _ if is_shut_down => Some(error(ErrorCode::InvalidRequest, "the server has been shut down")),
            "exit" => Some(error(ErrorCode::InvalidRequest, "`exit` is a notification, and has no id")),
            "initialize" | "shutdown" if request.id().is_none() => continue,
            method if !is_initialized && method != "initialize" => {
                Some(error(SERVER_NOT_INITIALIZED, "the server has not been initialized"))
            }
            _ => None,
        };
        if let Some(refusal) = refusal {
            request.id().into_iter().for_each(|id| _ = replies.send(Response::from_error(id.clone(), refusal.clone())));
            continue;
        }
        spellings.lock().learn(&request);
        let method = request.method().to_owned();
        let mut reply = handle(&mut service, request).boxed();
        let ready = if matches!(method.as_str(), "initialize" | "shutdown") {
            Some((&mut reply).await)
        } else {
            (&mut reply).now_or_never()
        };
        match ready {
            Some(reply) => {
                let succeeded = reply.as_ref().is_some_and(Response::is_ok);
                is_initialized |= succeeded && method == "initialize";
                is_shut_down |= succeeded && method == "shutdown";
                reply.into_iter().for_each(|reply| _ = replies.send(reply));
            }
            None => {
                let replies = replies.clone();
                pending.spawn(async move { reply.await.map(|reply| replies.send(reply).ok()) });
            }
        }
    }
    timeout(LAST_WORDS, async { while pending.join_next().await.is_some() {} }).await.ok();
    // This cancels what is left, which then replies that it was cancelled.
    handle(&mut service, Request::build("exit").finish()).await;
    drop(replies);
    timeout(LAST_WORDS, writer).await.ok();
    is_shut_down
}

/// Gives a reply exactly if the message is a request.
fn handle<S: LanguageServer>(
    service: &mut LspService<S>,
    request: Request,
) -> impl Future<Output = Option<Response>> + use<S> {
    let (id, method) = (request.id().cloned(), request.method().to_owned());
    let handled = AssertUnwindSafe(service.call(request)).catch_unwind();
    async move {
        let failure = match handled.await {
            Ok(Ok(Some(reply))) => return id.map(|_| reply),
            Ok(_) => error(ErrorCode::MethodNotFound, format!("`{method}` is not a request that this server knows")),
            Err(_) => error(
                ErrorCode::InternalError,
                format!("`{method}` failed. This is a bug in Descent; the server's log has the cause"),
            ),
        };
        Some(Response::from_error(id?, failure))
    }
}

fn outgoing_call(call: Request, spellings: &Spellings) -> Request {
    let (method, id, params) = call.into_parts();
    let mut call = Request::build(method);
    if let Some(id) = id {
        call = call.id(id);
    }
    // The library writes `null` where there are no params, which the protocol does not allow.
    if let Some(mut params) = params
        && !params.is_null()
    {
        spellings.restore(&mut params);
        call = call.params(params);
    }
    call.finish()
}

fn outgoing_reply(reply: Response, spellings: &Spellings) -> Response {
    let (id, mut body) = reply.into_parts();
    if let Ok(result) = &mut body {
        spellings.restore(result);
    }
    Response::from_parts(id, body)
}

fn framed(message: &impl Serialize) -> Vec<u8> {
    let body = serde_json::to_vec(message).expect("a message is made of JSON values");
    [format!("Content-Length: {}\r\n\r\n", body.len()).into_bytes(), body].concat()
}

/// Ends when there can be no more replies, or when the client has stopped listening.
async fn write_all(
    calls: impl Stream<Item = Request> + Unpin,
    mut replies: mpsc::UnboundedReceiver<Response>,
    spellings: Arc<Mutex<Spellings>>,
    mut output: impl Write + Send + 'static,
) {
    let (frames, queued_frames) = std::sync::mpsc::channel::<Vec<u8>>();
    let (is_open, mut closed) = oneshot::channel::<()>();
    std::thread::spawn(move || {
        queued_frames.iter().try_for_each(|frame| output.write_all(&frame).and_then(|()| output.flush())).ok();
        drop(is_open);
    });
    let mut calls = calls.fuse();
    loop {
        // What a handler has published goes out before its reply.
        let frame = tokio::select! {
            biased;
            _ = &mut closed => return,
            Some(call) = calls.next() => framed(&outgoing_call(call, &spellings.lock())),
            reply = replies.recv() => match reply {
                Some(reply) => framed(&outgoing_reply(reply, &spellings.lock())),
                None => break,
            },
        };
        frames.send(frame).ok();
    }
    drop(frames);
    closed.await.ok();
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};
    use tower_lsp::jsonrpc::Result;
    use tower_lsp::lsp_types::{InitializeParams, InitializeResult, SymbolInformation, WorkspaceSymbolParams};

    use super::super::frames::Frame;
    use super::*;

    struct Fragile;

    #[tower_lsp::async_trait]
    impl LanguageServer for Fragile {
        async fn initialize(&self, _: InitializeParams) -> Result<InitializeResult> {
            Ok(InitializeResult::default())
        }

        async fn shutdown(&self) -> Result<()> {
            Ok(())
        }

        async fn symbol(&self, _: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
            panic!("on purpose")
        }
    }

    #[tokio::test]
    async fn a_panic_in_a_handler_costs_one_reply() {
        let requests = [
            ("initialize", json!({"capabilities": {}})),
            ("workspace/symbol", json!({"query": ""})),
            ("shutdown", Value::Null),
        ];
        let input: Vec<u8> = requests
            .iter()
            .zip(1..)
            .flat_map(|((method, params), id)| {
                framed(&json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}))
            })
            .collect();
        let (output, sink) = std::io::pipe().unwrap();
        let (service, socket) = LspService::new(|_| Fragile);
        assert!(run(service, socket, std::io::Cursor::new(input), sink).await);
        let code = |frame| match frame {
            Frame::Body(body) => serde_json::from_slice::<Value>(&body).unwrap()["error"]["code"].as_i64(),
            other => panic!("{other:?}"),
        };
        assert_eq!(Frames::new(output).map(code).collect::<Vec<_>>(), [None, Some(-32603), None]);
    }
}
