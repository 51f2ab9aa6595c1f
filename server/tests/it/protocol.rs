//! Whatever the client does, each request gets one reply and the server goes on.

use serde_json::{Value, json};

use crate::support::client::{Client, frame, range};
use crate::support::strings;

const URI: &str = "untitled:Untitled-1";
/// With a large budget, its analysis outlasts any test.
const ENDLESS: &str = "up n = if iszero (sub 4000000000 n) then 0 else up (succ n)\nup 0\nquick = 1\noops = (";

fn about(uri: &str) -> Value {
    json!({"textDocument": {"uri": uri}, "position": {"line": 0, "character": 0}})
}

fn error_code(client: &mut Client, method: &str, params: Value) -> Value {
    client.try_request(method, params)["error"]["code"].take()
}

#[test]
fn the_lifecycle_is_enforced() {
    let mut client = Client::spawn();
    client.open(URI, "dropped = 1");
    assert_eq!(
        [error_code(&mut client, "textDocument/hover", about(URI)), error_code(&mut client, "nonsense", json!({}))],
        [-32002, -32002]
    );
    assert_eq!(error_code(&mut client, "initialize", json!({"capabilities": 7})), -32602);
    assert_eq!(client.request("initialize", json!({"capabilities": {}}))["capabilities"]["positionEncoding"], "utf-16");
    assert_eq!(error_code(&mut client, "initialize", json!({"capabilities": {}})), -32600);
    assert_eq!(error_code(&mut client, "descent/verdicts", about(URI)), -32602);
    assert_eq!(client.request("shutdown", json!({})), Value::Null);
    assert_eq!(error_code(&mut client, "textDocument/hover", about(URI)), -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_status(), Some(0));
}

#[test]
fn bad_messages_get_an_error_and_the_server_goes_on() {
    let mut client = Client::plain();
    let oversized = [
        b"Content-Length: 999999999999\r\n\r\n{\"jsonrpc\":\"2.0\",\"id\":77,\"params\":\"".to_vec(),
        vec![b'x'; 1000],
    ]
    .concat();
    for (bytes, id, code) in [
        (frame("{not json"), Value::Null, -32700),
        (frame(b"\xff\xfe"), Value::Null, -32700),
        (frame(""), Value::Null, -32700),
        (frame("[".repeat(100_000)), Value::Null, -32700),
        (frame("[]"), Value::Null, -32600),
        (frame(r#"{"jsonrpc":"2.0","id":"a","method":7}"#), json!("a"), -32600),
        (frame(r#"{"id":"b","method":"shutdown"}"#), json!("b"), -32600),
        (frame(r#"{"jsonrpc":"2.0","id":1.5,"method":"shutdown"}"#), Value::Null, -32600),
        (b"Content-Length: many\r\n\r\n{}".to_vec(), Value::Null, -32700),
        (b"Colour: blue\r\n\r\n".to_vec(), Value::Null, -32700),
        (oversized, json!(77), -32600),
    ] {
        client.write(&bytes);
        assert_eq!(
            client.reply(id)["error"]["code"],
            code,
            "{}",
            String::from_utf8_lossy(&bytes[..bytes.len().min(60)])
        );
        assert_eq!(client.request("textDocument/hover", about(URI)), Value::Null);
    }
    let methods = ["no/such", "$/noSuch", "textDocument/hover", "textDocument/didOpen"];
    assert_eq!(
        methods.map(|method| error_code(&mut client, method, json!({"wrong": 1}))),
        [-32601, -32601, -32602, -32600]
    );
    client.notify("textDocument/didOpen", json!(3));
    client.write(&frame(r#"{"jsonrpc":"2.0","id":4040,"result":null}"#));
    let body = r#"{"jsonrpc":"2.0","id":"c","method":"shutdown","params":null}"#;
    client.write(format!("content-type: x\r\ncontent-length: {}\r\n\r\n{body}", body.len()).as_bytes());
    assert_eq!(client.reply("c")["result"], Value::Null);
    assert_eq!(client.inbox, [] as [Value; 0]);
}

#[test]
fn odd_edits_keep_the_document_in_step() {
    let mut client = Client::plain();
    client.change("file:///never%20opened.lam", 2, json!({"text": "x"}));
    client.write(&frame(r#"{"jsonrpc":"2.0","method":"textDocument/didOpen","params":{"textDocument":{"uri":"untitled:Untitled-1","languageId":"lambda","version":1,"text":"{-\ud800\\ud800\u2028-} a = 1\r\n"}}}"#));
    client.change(URI, 2, json!({"range": range((0, 13), (0, 14)), "text": "b"}));
    client.change(URI, 3, json!({"range": range((0, 999), (0, 9999)), "text": "2"}));
    client.change(URI, 4, json!({"range": range((99, 0), (50, 0)), "text": "c = b"}));
    client.change(URI, 5, json!({"range": {"start": {"line": -1, "character": -5}, "end": {"line": 0, "character": 0}}, "text": "z = 0\n"}));
    client.change(URI, 6, json!({"range": {"start": {"line": 1e12, "character": 0}, "end": {"line": 1e12, "character": 0}}, "text": "\nc"}));
    assert_eq!(strings(&client.verdicts(URI)["results"], "question"), ["z", "b", "c", "c"]);
    assert_eq!(client.diagnostics(URI), json!([]));
}

#[test]
fn a_storm_of_edits_is_applied_in_order() {
    let mut client = Client::plain();
    client.open(URI, "");
    let text: String = (0..1000).map(|index| format!("f{index:04} = 1\n")).collect();
    for (index, character) in text.chars().enumerate() {
        let at = (index as u32 / 10, index as u32 % 10);
        client.change(URI, index as i64 + 2, json!({"range": range(at, at), "text": character}));
    }
    let verdicts = client.verdicts(URI);
    assert_eq!(verdicts["version"], 10_001);
    assert_eq!(strings(&verdicts["results"], "name"), text.lines().map(|line| &line[..5]).collect::<Vec<_>>());
}

fn busy_client() -> Client {
    let mut client = Client::start(
        json!({"capabilities": {"window": {"workDoneProgress": true}}, "initializationOptions": {"budget": 100}}),
    );
    client.open(
        URI,
        &(0..400)
            .map(|index| format!("up {index}\n"))
            .fold(format!("{ENDLESS}\nlast = 0\n"), |text, line| text + &line),
    );
    client
}

#[test]
fn nothing_waits_behind_a_long_analysis() {
    let mut client = busy_client();
    let waiting: Vec<i64> = (0..100).map(|_| client.send("descent/verdicts", about(URI))).collect();
    let first = client.take(|message| message["method"] == "textDocument/publishDiagnostics");
    assert!(strings(&first["params"]["diagnostics"], "code").contains(&"syntax"));
    assert!(client.request("textDocument/hover", about(URI))["contents"]["value"].is_string());
    assert!(client.request("textDocument/codeLens", about(URI)).is_array());
    client.open("untitled:other", "a = 1\nb = 2\nc = 3");
    assert_eq!(client.verdicts("untitled:other")["analysed"], 3);
    let create = client.take(|message| message["method"] == "window/workDoneProgress/create");
    client.write(&frame(json!({"jsonrpc": "2.0", "id": create["id"], "result": null}).to_string()));
    client.take(|message| message["params"]["value"]["kind"] == "begin");
    client.notify("$/cancelRequest", json!({"id": waiting[0]}));
    assert_eq!(client.reply(waiting[0])["error"]["code"], -32800);
    client.change(URI, 2, json!({"text": "quick = 1"}));
    assert!(waiting[1..].iter().all(|&id| client.reply(id)["result"]["version"] == 2));
    client.take(|message| message["params"]["value"]["kind"] == "end");
}

#[test]
fn an_edit_stops_a_long_request_and_not_a_short_one() {
    let capabilities = json!({"workspace": {"applyEdit": true}});
    let mut client = Client::start(json!({"capabilities": capabilities, "initializationOptions": {"budget": 100}}));
    // By value it is soon refuted. The trials of the lazy orders run it until their budgets end.
    client.open(URI, "(λa. 9 9 9 9 succ 0) ((λx. x x) (λx. x x))\nthree = 1 + 2");
    client.verdicts(URI);
    let (document, context) = (json!({"uri": URI}), json!({"diagnostics": [], "triggerKind": 1}));
    let fixes = json!({"textDocument": document, "range": range((0, 1), (0, 1)), "context": context});
    let hover = json!({"textDocument": document, "position": {"line": 1, "character": 0}});
    let edit = json!({"textDocument": {"uri": URI, "version": 2}, "contentChanges": [{"text": ""}]});
    let messages = [
        json!({"jsonrpc": "2.0", "id": "long", "method": "textDocument/codeAction", "params": fixes}),
        json!({"jsonrpc": "2.0", "id": "short", "method": "textDocument/hover", "params": hover}),
        json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": edit}),
    ];
    client.write(&messages.map(|message| frame(message.to_string())).concat());
    assert_eq!(client.reply("long")["error"]["code"], -32801);
    assert!(client.reply("short")["result"]["contents"]["value"].as_str().unwrap().contains("= 3"));
}

#[test]
fn a_client_that_vanishes_leaves_no_process_and_no_request_unanswered() {
    let mut client = busy_client();
    let waiting = client.send("descent/verdicts", about(URI));
    client.input.take();
    assert_eq!(client.exit_status(), Some(1));
    assert_eq!(client.reply(waiting)["error"]["code"], -32800);
}

#[test]
#[cfg(target_os = "linux")]
fn the_server_ends_with_the_process_that_it_was_told_to_watch() {
    let mut editor = Client::spawn();
    let mut client = Client::start(json!({"capabilities": {}, "processId": editor.process.id()}));
    editor.input.take();
    editor.exit_status();
    assert_eq!(client.exit_status(), Some(1));
}

#[test]
fn settings_apply_at_once_and_a_wrong_one_is_named() {
    let mut client = Client::plain();
    client.open(URI, "Y (λf. 0)");
    assert_eq!(strings(&client.diagnostics(URI), "code"), ["diverges"]);
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"descent": {"strategy": "by-name", "budget": "lots"}}}),
    );
    assert_eq!(client.diagnostics(URI), json!([]));
    assert!(
        client.take(|message| message["method"] == "window/showMessage")["params"]["message"]
            .as_str()
            .unwrap()
            .contains("`budget`")
    );
}

#[test]
fn closing_a_document_clears_its_diagnostics() {
    let (mut client, uri) = (Client::plain(), "file:///c%3A/caf%C3%A9%20%23.lam");
    client.open(uri, "f = (");
    assert_eq!(strings(&client.diagnostics(uri), "code"), ["syntax"]);
    client.inbox.clear();
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
    assert_eq!(client.take(|_| true)["params"], json!({"uri": uri, "diagnostics": []}));
}
