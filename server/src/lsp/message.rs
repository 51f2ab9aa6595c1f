//! Makes a message of a frame, mending what real clients get wrong.

use serde_json::{Value, json};
use serde_path_to_error::Segment;
use tower_lsp::jsonrpc::{Error, ErrorCode, Id, Request, Response};
use tower_lsp::lsp_types::InitializeParams;

use super::frames::{Frame, MESSAGE_LIMIT};

/// Each costs another reading of the params.
const MOST_UNKNOWN_VALUES: usize = 200;

pub(crate) enum Message {
    /// A request or a notification.
    Call(Request),
    /// The client's answer to one of our requests.
    Answer(Response),
    /// It cannot be served, and this is the reply.
    Refusal(Response),
    Ignored,
}

pub(super) fn error(code: ErrorCode, message: impl Into<String>) -> Error {
    Error { code, message: message.into().into(), data: None }
}

fn refusal(id: Id, code: ErrorCode, message: impl Into<String>) -> Message {
    Message::Refusal(Response::from_error(id, error(code, message)))
}

pub(crate) fn decode(frame: Frame) -> Message {
    let body = match frame {
        Frame::Body(body) => body,
        Frame::NoLength => {
            return refusal(Id::Null, ErrorCode::ParseError, "the frame has no valid Content-Length header");
        }
        Frame::TooLarge(start) => {
            return refusal(
                leading_id(&start),
                ErrorCode::InvalidRequest,
                format!("the message is larger than {} MiB, which is the limit", MESSAGE_LIMIT >> 20),
            );
        }
    };
    match serde_json::from_slice(&body)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(&body))))
    {
        Ok(value) => classify(value),
        Err(cause) => refusal(Id::Null, ErrorCode::ParseError, format!("the message is not valid JSON: {cause}")),
    }
}

fn classify(mut value: Value) -> Message {
    let id = value.get("id").map(|id| serde_json::from_value::<Id>(id.clone()));
    let Some(method) = value.get("method").and_then(Value::as_str).map(str::to_owned) else {
        if value.get("method").is_none() && (value.get("result").is_some() || value.get("error").is_some()) {
            return serde_json::from_value(value).map_or(Message::Ignored, Message::Answer);
        }
        return refusal(
            id.and_then(Result::ok).unwrap_or(Id::Null),
            ErrorCode::InvalidRequest,
            "a message must be an object with a `method` that is a string",
        );
    };
    let mut params = value.get_mut("params").map(Value::take).filter(|params| !params.is_null());
    match method.as_str() {
        "shutdown" | "exit" => params = None,
        "initialize" => params.iter_mut().for_each(drop_unknown_values),
        "initialized" => params = Some(json!({})),
        "textDocument/didChange" => params.iter_mut().for_each(clamp_positions),
        _ => {}
    }
    let request = params.into_iter().fold(Request::build(method), |request, params| request.params(params));
    match id {
        None | Some(Ok(Id::Null)) => Message::Call(request.finish()),
        Some(Ok(id)) if value["jsonrpc"] != "2.0" => {
            refusal(id, ErrorCode::InvalidRequest, "`jsonrpc` must be \"2.0\"")
        }
        Some(Ok(id)) => Message::Call(request.id(id).finish()),
        Some(Err(_)) => refusal(Id::Null, ErrorCode::InvalidRequest, "an `id` must be an integer or a string"),
    }
}

/// A client may be newer than the library, which refuses all of `initialize` for one value that it does not know.
fn drop_unknown_values(params: &mut Value) {
    for _ in 0..MOST_UNKNOWN_VALUES {
        let Err(error) = serde_path_to_error::deserialize::<_, InitializeParams>(&*params) else { return };
        let path: Vec<&Segment> = error.path().iter().collect();
        let is_optional = match path[..] {
            [Segment::Map { key }] => key == "trace",
            [Segment::Map { key }, ..] => key == "capabilities",
            _ => false,
        };
        if !is_optional || remove(params, &path).is_none() {
            return;
        }
    }
}

fn remove(value: &mut Value, path: &[&Segment]) -> Option<Value> {
    match (value, path) {
        (Value::Array(elements), [Segment::Seq { index }]) if *index < elements.len() => Some(elements.remove(*index)),
        (Value::Object(fields), [Segment::Map { key }]) => fields.remove(key),
        (value, [Segment::Seq { index }, rest @ ..]) => remove(value.get_mut(index)?, rest),
        (value, [Segment::Map { key }, rest @ ..]) => remove(value.get_mut(key)?, rest),
        _ => None,
    }
}

/// An edit that was dropped for a number out of range would leave the document out of step for good.
fn clamp_positions(params: &mut Value) {
    let changes = params.get_mut("contentChanges").and_then(Value::as_array_mut);
    for change in changes.into_iter().flatten().filter_map(Value::as_object_mut) {
        change.remove("rangeLength");
        for pointer in ["/start/line", "/start/character", "/end/line", "/end/character"] {
            let number = change.get_mut("range").and_then(|range| range.pointer_mut(pointer));
            number
                .into_iter()
                .for_each(|number| *number = number.as_f64().map_or(Value::Null, |number| json!(number as u32)));
        }
    }
}

/// The id of a message of which only the start is known, if it comes before the params.
fn leading_id(start: &[u8]) -> Id {
    let text = String::from_utf8_lossy(start);
    let after_key = text
        .strip_prefix('{')
        .and_then(|text| text.split("\"params\"").next()?.split_once("\"id\"")?.1.trim_start().strip_prefix(':'));
    after_key.and_then(|rest| serde_json::from_str(rest.split([',', '}']).next()?).ok()).unwrap_or(Id::Null)
}

/// U+FFFD takes the place of each. It is one UTF-16 unit too, so positions stay right.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(at) = rest.find('\\') {
        let escape = &rest[at..];
        let (length, replacement) = match unit(escape) {
            Some(0xd800..0xdc00) if matches!(unit(&escape[6..]), Some(0xdc00..0xe000)) => (12, None),
            Some(0xd800..0xe000) => (6, Some("\\ufffd")),
            _ => (if escape.starts_with("\\\\") { 2 } else { 1 }, None),
        };
        mended.extend([&rest[..at], replacement.unwrap_or(&escape[..length])]);
        rest = &escape[length..];
    }
    mended + rest
}
