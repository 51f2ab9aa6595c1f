//! Gives URIs back as the client wrote them.
//!
//! The handlers see each URI parsed, which turns `file:/a` and `file://localhost/a` into `file:///a`. A client that
//! compares strings would not know that one.

use rustc_hash::FxHashMap;
use serde_json::Value;
use tower_lsp::jsonrpc::Request;
use tower_lsp::lsp_types::Url;

/// The client's spelling for each parsed one.
#[derive(Default)]
pub(super) struct Spellings {
    documents: FxHashMap<String, String>,
    /// Each ends in `/`.
    folders: FxHashMap<String, String>,
    /// For most clients there is nothing to do.
    any_differs: bool,
}

impl Spellings {
    pub fn learn(&mut self, request: &Request) {
        let Some(params) = request.params() else { return };
        let folders = match request.method() {
            "textDocument/didOpen" => {
                let document = self.pair(&params["textDocument"]["uri"]);
                return self.documents.extend(document);
            }
            "initialize" => &params["workspaceFolders"],
            "workspace/didChangeWorkspaceFolders" => &params["event"]["added"],
            _ => return,
        };
        let listed = folders.as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        for uri in [&params["rootUri"]].into_iter().chain(listed) {
            if let Some((parsed, written)) = self.pair(uri) {
                let with_slash = |uri: String| if uri.ends_with('/') { uri } else { uri + "/" };
                self.folders.insert(with_slash(parsed), with_slash(written));
            }
        }
    }

    fn pair(&mut self, uri: &Value) -> Option<(String, String)> {
        let written = uri.as_str()?;
        let parsed = String::from(Url::parse(written).ok()?);
        self.any_differs |= parsed != written;
        Some((parsed, written.into()))
    }

    fn written(&self, parsed: &str) -> String {
        if let Some(written) = self.documents.get(parsed) {
            return written.clone();
        }
        let around = self.folders.iter().filter_map(|(folder, written)| Some((written, parsed.strip_prefix(folder)?)));
        match around.min_by_key(|(_, rest)| rest.len()) {
            Some((folder, rest)) => format!("{folder}{rest}"),
            None => parsed.into(),
        }
    }

    /// Respells each URI in the params or the result of a message.
    pub fn restore(&self, value: &mut Value) {
        if !self.any_differs {
            return;
        }
        match value {
            Value::Array(elements) => {
                for element in elements {
                    self.restore(element);
                }
            }
            Value::Object(fields) => {
                for (name, field) in fields {
                    match (name.as_str(), field) {
                        ("uri" | "target", Value::String(uri)) => *uri = self.written(uri),
                        ("changes", Value::Object(changes)) => {
                            let by_uri = std::mem::take(changes).into_iter();
                            changes.extend(by_uri.map(|(uri, edits)| (self.written(&uri), edits)));
                        }
                        (_, field) => self.restore(field),
                    }
                }
            }
            _ => {}
        }
    }
}
