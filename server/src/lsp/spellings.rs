//! Gives URIs back as the client wrote them.
//!
//! The handlers see each URI parsed, which turns `file:/a` and `file://localhost/a` into `file:///a`, and
//! they make the URI of a closed file from its path, which turns `file:///c%3A/a` into `file:///C:/a`. A client that
//! compares strings would not know those.

use rustc_hash::FxHashMap;
use serde_json::Value;
use tower_lsp::jsonrpc::Request;
use tower_lsp::lsp_types::Url;

use super::from_proto;

/// The client's spelling for each of the handlers'.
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
            "textDocument/didOpen" => return self.learn_document(&params["textDocument"]["uri"]),
            "initialize" => &params["workspaceFolders"],
            "workspace/didChangeWorkspaceFolders" => &params["event"]["added"],
            _ => return,
        };
        let listed = folders.as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        for written in [&params["rootUri"]].into_iter().chain(listed).filter_map(Value::as_str) {
            self.learn_folders(&format!("{}/", written.strip_suffix('/').unwrap_or(written)));
        }
    }

    fn learn_document(&mut self, uri: &Value) {
        let Some(written) = uri.as_str() else { return };
        let Ok(parsed) = Url::parse(written).map(String::from) else { return };
        self.any_differs |= parsed != written;
        self.documents.insert(parsed, written.into());
        self.learn_folders(written);
    }

    /// Each `/` in the path of `uri` ends a folder.
    fn learn_folders(&mut self, uri: &str) {
        let depth = Url::parse(uri).map_or(0, |parsed| parsed.path().matches('/').count());
        for (slash, _) in uri.rmatch_indices('/').take(depth) {
            let written = &uri[..=slash];
            let path = Url::parse(written).ok().and_then(|parsed| from_proto::path(&parsed));
            if let Some(own) = path.and_then(|path| Url::from_directory_path(path).ok()) {
                self.any_differs |= own.as_str() != written;
                self.folders.insert(own.into(), written.into());
            }
        }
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
