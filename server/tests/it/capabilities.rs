//! A client gets what it has said that it understands, and nothing else.

use serde_json::{Value, json};

use crate::support::client::{Client, range};
use crate::support::{each, strings};

const URI: &str = "untitled:a";
const FALL: &str = "fall n = iszero n 0 (fall (pred n))";

fn opened(capabilities: Value, text: &str) -> Client {
    let mut client = Client::start(json!({"capabilities": capabilities}));
    client.open(URI, text);
    client
}

fn ask(client: &mut Client, method: &str) -> Value {
    let params = json!({
        "textDocument": {"uri": URI},
        "position": {"line": 0, "character": 0},
        "range": range((0, 0), (9, 0)),
        "context": {"diagnostics": []},
    });
    client.request(&format!("textDocument/{method}"), params)
}

#[test]
fn without_a_refresh_the_first_hints_and_lenses_have_the_verdicts() {
    // The slow ones keep the verdicts from being in by chance.
    let text = "mul 100 100\nmul 100 101\nmul 100 102\nw = (λx. x x) (λx. x x)";
    let hints = ask(&mut opened(json!({}), text), "inlayHint");
    assert_eq!(strings(&hints, "label"), ["✓ terminates", "✓ terminates", "✓ terminates", "✗ diverges"]);
    let lenses = ask(&mut opened(json!({}), text), "codeLens");
    assert_eq!(each(&lenses).last().unwrap()["command"]["title"], "See it go wrong");
}

#[test]
fn a_refresh_request_has_no_params() {
    let refresh = json!({"refreshSupport": true});
    let mut client = opened(json!({"workspace": {"inlayHint": refresh, "codeLens": refresh}}), "1");
    for method in ["workspace/inlayHint/refresh", "workspace/codeLens/refresh"] {
        let request = client.take(|message| message["method"] == method);
        assert!(request.get("id").is_some() && request.get("params").is_none(), "{request}");
    }
}

#[test]
fn values_from_a_later_protocol_are_passed_over() {
    let capabilities = json!({
        "textDocument": {
            "hover": {"contentFormat": ["html", "markdown"]},
            "foldingRange": {"foldingRangeKind": {"valueSet": ["comment", "proof"]}},
            "completion": {"completionItem": {"documentationFormat": ["html"]}},
        },
        "workspace": {"workspaceEdit": {"documentChanges": true, "resourceOperations": ["copy"], "failureHandling": "retry"}},
    });
    let mut client = Client::start(json!({"capabilities": capabilities, "trace": "compact"}));
    client.open(URI, "f = 1");
    assert_eq!(ask(&mut client, "hover")["contents"]["kind"], "markdown");
    let rename = json!({"textDocument": {"uri": URI}, "position": {"line": 0, "character": 0}, "newName": "g"});
    assert!(client.request("textDocument/rename", rename)["documentChanges"].is_array());
}

#[test]
fn a_hover_has_the_format_that_the_client_likes_best() {
    for formats in [["plaintext", "markdown"], ["markdown", "plaintext"]] {
        let mut client = opened(json!({"textDocument": {"hover": {"contentFormat": formats}}}), "f = 1");
        assert_eq!(ask(&mut client, "hover")["contents"]["kind"], formats[0]);
    }
}

#[test]
fn related_information_and_tags_need_support() {
    let text = format!("{FALL}\nk = let u = 1 in 2");
    let support = json!({"relatedInformation": true, "tagSupport": {"valueSet": [1]}});
    for (support, is_sent) in [(support, true), (json!({}), false), (json!({"tagSupport": {"valueSet": [2]}}), false)] {
        let diagnostics = opened(json!({"textDocument": {"publishDiagnostics": support}}), &text).diagnostics(URI);
        assert_eq!(strings(&diagnostics, "code"), ["lazy", "diverges", "unused"]);
        assert_eq!(diagnostics[1].get("relatedInformation").is_some(), is_sent);
        assert_eq!(diagnostics[2].get("tags").is_some(), is_sent);
    }
}

#[test]
fn a_client_without_literals_gets_fixes_as_commands() {
    let mut client = opened(json!({"workspace": {"applyEdit": true}}), FALL);
    client.verdicts(URI);
    let fix = ask(&mut client, "codeAction")[0].take();
    assert!(fix["command"].is_string() && fix.get("edit").is_none(), "{fix}");
    let command = json!({"command": fix["command"], "arguments": fix["arguments"]});
    let id = client.send("workspace/executeCommand", command.clone());
    let edit = client.answer("workspace/applyEdit", json!({"applied": true}));
    assert!(edit["edit"]["changes"][URI][0]["newText"].is_string(), "{edit}");
    assert!(client.reply(id).get("error").is_none());
    client.change(URI, 2, json!({"text": "1"}));
    assert_eq!(client.try_request("workspace/executeCommand", command)["error"]["code"], -32801);

    let mut client = opened(json!({}), FALL);
    client.verdicts(URI);
    assert_eq!(ask(&mut client, "codeAction"), json!([]));
}

#[test]
fn the_server_asks_to_hear_of_saves() {
    let result = Client::spawn().request("initialize", json!({"capabilities": {}}));
    assert_eq!(result["capabilities"]["textDocumentSync"]["save"], true);
}
