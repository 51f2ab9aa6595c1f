//! Each editor feature, through the real protocol and in each position encoding.
//!
//! A fixture marks the cursor with `‸`, and the ranges that it expects with `«` and `»`.

mod across_files;
mod claims;
mod editing;
mod fixes;
mod hover;
mod navigation;
mod newcomer;
mod saying_less;
mod steps;
mod values;

use serde_json::{Value, json};

use crate::support::client::Client;
use crate::support::each;

const URI: &str = "untitled:fixture";

pub struct Editor {
    pub client: Client,
    pub text: String,
    /// The fixture without its cursor.
    pub marked: String,
    cursor: usize,
    encoding: &'static str,
}

/// Each `¶` stands for a comment that has a different length in each encoding.
pub fn in_each_encoding(fixture: &str, options: Value, test: impl Fn(&mut Editor)) {
    for encoding in ["utf-8", "utf-16", "utf-32"] {
        let fixture = fixture.replace('¶', "{- 𝜆é -}");
        let unmarked = fixture.replace(['«', '»'], "");
        let document = json!({
            "hover": {"contentFormat": ["markdown"]},
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            "rename": {"prepareSupport": true},
            "publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1, 2]}},
            "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}, "isPreferredSupport": true},
        });
        let mut client = Client::start(
            json!({"capabilities": {"general": {"positionEncodings": [encoding]}, "textDocument": document}, "initializationOptions": options}),
        );
        let text = unmarked.replace('‸', "");
        client.open(URI, &text);
        client.verdicts(URI);
        test(&mut Editor {
            client,
            text,
            marked: fixture.replace('‸', ""),
            cursor: unmarked.find('‸').unwrap_or(0),
            encoding,
        });
    }
}

pub fn with(fixture: &str, test: impl Fn(&mut Editor)) {
    in_each_encoding(fixture, Value::Null, test);
}

impl Editor {
    pub fn position(&self, offset: usize) -> Value {
        let line = self.text[..offset].rsplit('\n').next().unwrap();
        let character = match self.encoding {
            "utf-8" => line.len(),
            "utf-16" => line.encode_utf16().count(),
            _ => line.chars().count(),
        };
        json!({"line": self.text[..offset].matches('\n').count(), "character": character})
    }

    pub fn offset(&self, position: &Value) -> usize {
        (0..=self.text.len())
            .filter(|&offset| self.text.is_char_boundary(offset))
            .find(|&offset| self.position(offset) == *position)
            .unwrap_or_else(|| panic!("{position} is no position"))
    }

    pub fn slice(&self, range: &Value) -> &str {
        &self.text[self.offset(&range["start"])..self.offset(&range["end"])]
    }

    /// Asks about the cursor, with every parameter that any request takes.
    pub fn try_ask(&mut self, method: &str, more: Value) -> Value {
        let position = self.position(self.cursor);
        let mut params = json!({"textDocument": {"uri": URI}, "position": position, "positions": [position], "range": {"start": position, "end": position}});
        params.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap_or_default());
        self.client.try_request(&format!("textDocument/{method}"), params)
    }

    pub fn ask(&mut self, method: &str, more: Value) -> Value {
        let mut reply = self.try_ask(method, more);
        assert!(reply.get("error").is_none(), "{reply}");
        reply["result"].take()
    }

    pub fn edited(&self, edits: &Value) -> String {
        let mut edits: Vec<&Value> = each(edits).collect();
        edits.sort_by_key(|edit| self.offset(&edit["range"]["start"]));
        let mut text = self.text.clone();
        for edit in edits.into_iter().rev() {
            text.replace_range(
                self.offset(&edit["range"]["start"])..self.offset(&edit["range"]["end"]),
                edit["newText"].as_str().unwrap(),
            );
        }
        text.replace("{- 𝜆é -}", "¶")
    }

    /// The `range` of each entry must be one that the fixture marks, and each marked one must be there.
    pub fn assert_marks(&self, entries: &Value) {
        let edits: Vec<Value> = each(entries)
            .map(|entry| json!({"range": entry["range"], "newText": format!("«{}»", self.slice(&entry["range"]))}))
            .collect();
        assert_eq!(self.edited(&edits.into()), self.marked.replace("{- 𝜆é -}", "¶"));
    }
}
