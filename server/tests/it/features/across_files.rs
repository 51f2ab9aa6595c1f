use std::path::Path;

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use crate::support::client::{Client, range};
use crate::support::{each, folder_with, strings};

const MAIN: &str = "import \"lib\"\nstep 1\n";

fn uri(folder: &Path, name: &str) -> String {
    Url::from_file_path(folder.canonicalize().unwrap().join(name)).unwrap().into()
}

fn verdict(client: &mut Client, uri: &str) -> Value {
    client.verdicts(uri)["results"][0]["verdict"].take()
}

fn wait_for_code(client: &mut Client, uri: &str, code: Value) {
    client.take(|message| {
        message["params"]["uri"] == uri
            && message["params"]["diagnostics"].is_array()
            && message["params"]["diagnostics"][0]["code"] == code
    });
}

#[test]
fn an_unsaved_buffer_wins_over_the_disk_until_it_is_closed() {
    let folder = folder_with(&[("lib.lam", "step n = n")]);
    let (main, lib, mut client) = (uri(folder.path(), "main.lam"), uri(folder.path(), "lib.lam"), Client::plain());
    client.open(&main, MAIN);
    assert_eq!(verdict(&mut client, &main), "terminates");
    client.open(&lib, "step n = step n");
    wait_for_code(&mut client, &main, json!("diverges"));
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": lib}}));
    assert_eq!(verdict(&mut client, &main), "terminates");
}

#[test]
fn a_change_on_disk_reaches_the_importer_even_unannounced() {
    let folder = folder_with(&[]);
    let (main, mut client) = (uri(folder.path(), "main.lam"), Client::plain());
    client.open(&main, MAIN);
    wait_for_code(&mut client, &main, json!("import"));
    std::fs::write(folder.path().join("lib.lam"), "step n = step n").unwrap();
    wait_for_code(&mut client, &main, json!("diverges"));
    std::fs::write(folder.path().join("lib.lam"), "step n = succ n").unwrap();
    client.notify(
        "workspace/didChangeWatchedFiles",
        json!({"changes": [{"uri": uri(folder.path(), "lib.lam"), "type": 2}]}),
    );
    assert_eq!(verdict(&mut client, &main), "terminates");
}

#[test]
fn navigation_and_rename_reach_files_that_are_not_open() {
    let folder = folder_with(&[
        ("lib.lam", "{- 𝜆 -} step n = n"),
        ("more/other.lam", "import \"../lib\"\nrun leap = step leap"),
        ("apart.lam", "step = 0"),
    ]);
    let [main, lib, other] = ["main.lam", "lib.lam", "more/other.lam"].map(|name| uri(folder.path(), name));
    let mut client = Client::start(json!({"capabilities": {}, "rootUri": uri(folder.path(), "")}));
    client.open(&main, MAIN);
    let at = |new_name: &str| json!({"textDocument": {"uri": main}, "position": {"line": 1, "character": 0}, "newName": new_name, "context": {"includeDeclaration": true}});
    assert_eq!(
        client.request("textDocument/definition", at("")),
        json!([{"uri": lib, "range": range((0, 9), (0, 13))}])
    );
    assert_eq!(
        client.request("textDocument/documentLink", at("")),
        json!([{"target": lib, "range": range((0, 8), (0, 11))}])
    );
    assert_eq!(strings(&client.request("textDocument/references", at("")), "uri"), [&main, &lib, &other]);
    let renamed = client.request("textDocument/rename", at("hop"));
    assert_eq!(renamed["changes"].as_object().unwrap().keys().collect::<Vec<_>>(), [&lib, &main, &other]);
    assert!(
        client.try_request("textDocument/rename", at("leap"))["error"]["message"].as_str().unwrap().contains("`run`")
    );
    assert_eq!(each(&client.request("workspace/symbol", json!({"query": "STP"}))).count(), 2);
}
