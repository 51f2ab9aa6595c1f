//! A client that drives the real server over its standard input and output.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub process: Child,
    pub input: Option<ChildStdin>,
    /// All that has arrived and has not been taken.
    pub inbox: Vec<Value>,
    messages: Receiver<Value>,
    next_id: i64,
    _cache: tempfile::TempDir,
}

pub fn frame(body: impl AsRef<[u8]>) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.as_ref().len()).as_bytes(), body.as_ref()].concat()
}

impl Client {
    pub fn spawn() -> Client {
        Client::spawn_with(Command::new(env!("CARGO_BIN_EXE_descent")))
    }

    pub fn spawn_with(mut command: Command) -> Client {
        let cache = tempfile::tempdir().unwrap();
        let mut process = command
            .args(["lsp", "--stdio"])
            .env("XDG_CACHE_HOME", cache.path())
            .env("DESCENT_LOG", "off")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (sender, messages) = channel();
        let mut output = BufReader::new(process.stdout.take().unwrap());
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 {
                let length: usize = header
                    .strip_prefix("Content-Length: ")
                    .expect("nothing but protocol on stdout")
                    .trim()
                    .parse()
                    .unwrap();
                let mut body = vec![0; length + 2];
                if output.read_exact(&mut body).is_err() || sender.send(serde_json::from_slice(&body).unwrap()).is_err()
                {
                    break;
                }
                header.clear();
            }
        });
        Client { input: process.stdin.take(), process, inbox: Vec::new(), messages, next_id: 0, _cache: cache }
    }

    pub fn start(initialize: Value) -> Client {
        let mut client = Client::spawn();
        client.request("initialize", initialize);
        client.notify("initialized", json!({}));
        client
    }

    pub fn plain() -> Client {
        Client::start(json!({"capabilities": {}}))
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.write(&frame(json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string()));
    }

    pub fn send(&mut self, method: &str, params: Value) -> i64 {
        self.next_id += 1;
        self.write(&frame(
            json!({"jsonrpc": "2.0", "id": self.next_id, "method": method, "params": params}).to_string(),
        ));
        self.next_id
    }

    /// Takes the first message that fits, waiting for it if need be.
    pub fn take(&mut self, fits: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.inbox.iter().position(&fits) {
            return self.inbox.remove(index);
        }
        loop {
            match self.messages.recv_timeout(PATIENCE).expect("the server goes on answering") {
                message if fits(&message) => return message,
                message => self.inbox.push(message),
            }
        }
    }

    /// Waits for a request of the server, and answers it. Returns its params.
    pub fn answer(&mut self, method: &str, result: Value) -> Value {
        let mut request = self.take(|message| message["method"] == method);
        self.write(&frame(json!({"jsonrpc": "2.0", "id": request["id"], "result": result}).to_string()));
        request["params"].take()
    }

    pub fn reply(&mut self, id: impl Into<Value>) -> Value {
        let id = id.into();
        self.take(|message| message["id"] == id && message.get("method").is_none())
    }

    pub fn try_request(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        self.reply(id)
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let mut reply = self.try_request(method, params);
        assert!(reply.get("error").is_none(), "{method}: {reply}");
        reply["result"].take()
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        self.notify(
            "textDocument/didOpen",
            json!({"textDocument": {"uri": uri, "languageId": "lambda", "version": 1, "text": text}}),
        );
    }

    pub fn change(&mut self, uri: &str, version: i64, change: Value) {
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": [change]}),
        );
    }

    pub fn verdicts(&mut self, uri: &str) -> Value {
        self.request("descent/verdicts", json!({"textDocument": {"uri": uri}}))
    }

    /// The diagnostics of the current version, once it is fully analysed.
    pub fn diagnostics(&mut self, uri: &str) -> Value {
        let version = self.verdicts(uri)["version"].take();
        let published = self
            .inbox
            .iter()
            .rfind(|message| message["method"] == "textDocument/publishDiagnostics" && message["params"]["uri"] == uri)
            .unwrap();
        assert_eq!(published["params"]["version"], version);
        published["params"]["diagnostics"].clone()
    }

    pub fn exit_status(&mut self) -> Option<i32> {
        while let Ok(message) = self.messages.recv_timeout(PATIENCE) {
            self.inbox.push(message);
        }
        self.process.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

pub fn range(start: (u32, u32), end: (u32, u32)) -> Value {
    json!({"start": {"line": start.0, "character": start.1}, "end": {"line": end.0, "character": end.1}})
}
