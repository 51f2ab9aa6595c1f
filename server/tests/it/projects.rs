//! Which files the server takes for a project, and by which names it calls them.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use crate::support::client::Client;
use crate::support::{folder_with, strings};

const LIB: &str = "one = 1\n";
const MAIN: &str = "import \"lib.lam\"\ntwo = one\n";

fn uri(folder: &Path, name: &str) -> String {
    Url::from_file_path(dunce::canonicalize(folder).unwrap().join(name)).unwrap().into()
}

fn at(uri: &str, line: u32, character: u32) -> Value {
    json!({
        "textDocument": {"uri": uri},
        "position": {"line": line, "character": character},
        "newName": "uno",
        "context": {"includeDeclaration": false},
    })
}

fn renamed_files(client: &mut Client, at: Value) -> Vec<String> {
    client.request("textDocument/rename", at)["changes"].as_object().unwrap().keys().cloned().collect()
}

fn verdict(client: &mut Client, uri: &str) -> Value {
    client.verdicts(uri)["results"][0]["verdict"].take()
}

fn with_root(root: &str) -> Client {
    Client::start(json!({"capabilities": {}, "rootUri": root}))
}

#[test]
#[cfg(unix)]
fn closing_one_name_of_a_file_leaves_the_buffer_of_the_other() {
    let folder = folder_with(&[("lib.lam", LIB)]);
    std::os::unix::fs::symlink("lib.lam", folder.path().join("alias.lam")).unwrap();
    let [lib, alias, main] = ["lib.lam", "alias.lam", "main.lam"].map(|name| uri(folder.path(), name));
    let mut client = Client::plain();
    client.open(&lib, "one = Y I");
    client.open(&alias, "one = 1");
    client.open(&main, MAIN);
    assert_eq!(verdict(&mut client, &main), "terminates");
    for (closed, expected) in [(alias, "diverges"), (lib, "terminates")] {
        client.notify("textDocument/didClose", json!({"textDocument": {"uri": closed}}));
        assert_eq!(verdict(&mut client, &main), expected);
    }
}

#[test]
#[cfg(unix)]
fn an_import_that_keeps_its_time_and_size_is_read_again() {
    let folder = folder_with(&[("lib.lam", "one = I I")]);
    let (lib, main, mut client) = (folder.path().join("lib.lam"), uri(folder.path(), "main.lam"), Client::plain());
    let modified = lib.metadata().unwrap().modified().unwrap();
    client.open(&main, MAIN);
    // Only after this time does the server rely on what the file system says of a file.
    std::thread::sleep(std::time::Duration::from_millis(2100));
    assert_eq!(verdict(&mut client, &main), "terminates");
    for (text, expected) in [("one = Y I", "diverges"), ("one = I I", "terminates")] {
        fs::write(&lib, text).unwrap();
        fs::File::options().write(true).open(&lib).unwrap().set_modified(modified).unwrap();
        assert_eq!(verdict(&mut client, &main), expected);
    }
}

#[test]
fn rename_finds_importers_near_a_file_that_is_under_no_root() {
    let folder = folder_with(&[
        (".gitignore", "scratch/"),
        ("scratch/lib.lam", LIB),
        ("scratch/main.lam", MAIN),
        ("scratch/more/user.lam", "import \"../lib\"\nthree = one"),
        ("other/a.lam", "1"),
    ]);
    let files = ["scratch/lib.lam", "scratch/main.lam", "scratch/more/user.lam"].map(|name| uri(folder.path(), name));
    for root in [Value::Null, uri(folder.path(), "other").into(), uri(folder.path(), "").into()] {
        let mut client = Client::start(json!({"capabilities": {}, "rootUri": root}));
        client.open(&files[0], LIB);
        assert_eq!(renamed_files(&mut client, at(&files[0], 0, 0)), files);
    }
    let mut client = Client::plain();
    client.open(&files[2], "import \"../lib\"\nthree = one");
    assert_eq!(renamed_files(&mut client, at(&files[2], 1, 8)), files);
}

#[test]
fn the_folder_of_a_settings_file_is_a_root() {
    let folder = folder_with(&[
        ("descent.toml", "imports = [\"lib/lib.lam\"]"),
        ("lib/descent.toml", ""),
        ("lib/lib.lam", LIB),
        ("week1/a.lam", "two = one"),
    ]);
    let files = ["lib/lib.lam", "week1/a.lam"].map(|name| uri(folder.path(), name));
    for mut client in [Client::plain(), with_root(&uri(folder.path(), "lib"))] {
        client.open(&files[0], LIB);
        assert_eq!(renamed_files(&mut client, at(&files[0], 0, 0)), files);
        assert_eq!(strings(&client.request("workspace/symbol", json!({"query": "two"})), "name"), ["two"]);
    }
}

#[test]
fn the_root_path_counts_if_no_folder_is_named() {
    let folder = folder_with(&[("lib/lib.lam", LIB), ("main.lam", "import \"lib/lib\"\ntwo = one")]);
    let files = ["lib/lib.lam", "main.lam"].map(|name| uri(folder.path(), name));
    for (root, renamed) in [(None, &files[..]), (Some(uri(folder.path(), "lib")), &files[..1])] {
        let mut client = Client::start(json!({"capabilities": {}, "rootPath": folder.path(), "rootUri": root}));
        client.open(&files[0], LIB);
        assert_eq!(renamed_files(&mut client, at(&files[0], 0, 0)), renamed);
    }
}

#[test]
fn rename_warns_if_it_cannot_search_every_file() {
    let folder = folder_with(&[("lib.lam", LIB)]);
    for index in 0..5000 {
        fs::write(folder.path().join(format!("{index}.lam")), "").unwrap();
    }
    let (lib, mut client) = (uri(folder.path(), "lib.lam"), with_root(&uri(folder.path(), "")));
    client.open(&lib, LIB);
    client.request("textDocument/rename", at(&lib, 0, 0));
    let message = client.take(|message| message["method"] == "window/showMessage");
    assert!(message["params"]["message"].as_str().unwrap().contains("too many files"));
}

#[test]
fn an_old_version_of_a_file_finds_its_imports_but_is_no_part_of_the_project() {
    let folder = folder_with(&[("src/lib.lam", LIB), ("src/main.lam", MAIN)]);
    let [lib, main] = ["src/lib.lam", "src/main.lam"].map(|name| uri(folder.path(), name));
    let [old_lib, old_main] = [&lib, &main].map(|uri| uri.replace("file://", "git:") + "?%7B%22ref%22%7D");
    let mut client = with_root(&uri(folder.path(), ""));
    client.open(&main, MAIN);
    client.open(&old_main, MAIN);
    client.open(&old_lib, "one = Y I");
    assert_eq!(client.diagnostics(&old_main), json!([]));
    assert_eq!(verdict(&mut client, &main), "terminates");
    assert_eq!(renamed_files(&mut client, at(&main, 1, 6)), [lib, main]);
    assert_eq!(strings(&client.request("workspace/symbol", json!({"query": "two"})), "name"), ["two"]);
    assert_eq!(client.try_request("textDocument/rename", at(&old_main, 1, 6))["error"]["code"], -32803);
}

#[test]
#[cfg(unix)]
fn files_behind_a_link_are_spelled_through_it() {
    let folder = folder_with(&[("real/lib.lam", LIB), ("real/main.lam", MAIN)]);
    std::os::unix::fs::symlink("real", folder.path().join("link")).unwrap();
    let [root, lib, main] = ["link", "link/lib.lam", "link/main.lam"].map(|name| uri(folder.path(), name));
    let symbols = with_root(&root).request("workspace/symbol", json!({"query": "one"}));
    assert_eq!(symbols[0]["location"]["uri"], lib);
    for mut client in [with_root(&root), Client::plain()] {
        client.open(&main, MAIN);
        assert_eq!(client.request("textDocument/definition", at(&main, 1, 6))[0]["uri"], lib);
        assert_eq!(renamed_files(&mut client, at(&main, 1, 6)), [&*lib, &main]);
    }
}

#[test]
fn uris_come_back_as_the_client_spelled_them() {
    let folder = folder_with(&[("lib.lam", LIB), ("main.lam", MAIN)]);
    for start in ["file:", "file://localhost"] {
        let [root, lib, main] =
            ["", "lib.lam", "main.lam"].map(|name| uri(folder.path(), name).replace("file://", start));
        let mut client = with_root(&root);
        client.open(&main, MAIN);
        assert_eq!(client.diagnostics(&main), json!([]));
        assert_eq!(client.request("textDocument/documentLink", at(&main, 0, 0))[0]["target"], lib);
        assert_eq!(renamed_files(&mut client, at(&main, 1, 6)), [&*lib, &main]);
    }
}

#[test]
fn a_closed_file_has_the_escapes_that_the_client_gives_its_folder() {
    let folder = folder_with(&[("a@b/lib.lam", LIB), ("a@b/src/main.lam", "")]);
    // As VS Code spells a path, and its drive on Windows.
    let escaped = |name| uri(folder.path(), name).replace('@', "%40").replace("/C:/", "/c%3A/");
    let [root, lib, main] = ["a@b", "a@b/lib.lam", "a@b/src/main.lam"].map(escaped);
    assert_eq!(with_root(&root).request("workspace/symbol", json!({"query": "one"}))[0]["location"]["uri"], lib);
    let mut client = Client::plain();
    client.open(&main, "import \"../lib\"\r\ntwo = one\r\n");
    assert_eq!(renamed_files(&mut client, at(&main, 1, 6)), [lib, main]);
}

#[test]
#[cfg(unix)]
fn a_file_in_a_folder_that_is_not_yet_saved_has_one_path() {
    let folder = folder_with(&[("real/other.lam", "")]);
    std::os::unix::fs::symlink("real", folder.path().join("link")).unwrap();
    let [lib, main] = ["link/new/lib.lam", "real/main.lam"].map(|name| uri(folder.path(), name));
    let mut client = Client::plain();
    client.open(&lib, LIB);
    client.open(&main, "import \"new/lib.lam\"\ntwo = one");
    assert_eq!(verdict(&mut client, &main), "terminates");
}

#[test]
fn the_copy_of_the_prelude_stands_for_the_prelude() {
    let folder = folder_with(&[("closed.lam", "y = Z")]);
    let [closed, main] = ["closed.lam", "main.lam"].map(|name| uri(folder.path(), name));
    let mut client = with_root(&uri(folder.path(), ""));
    client.open(&main, "z = Z");
    let definition = client.request("textDocument/definition", at(&main, 0, 4))[0].take();
    let copy = definition["uri"].as_str().unwrap();
    client.open(copy, &fs::read_to_string(Url::parse(copy).unwrap().to_file_path().unwrap()).unwrap());
    let in_copy = at(copy, definition["range"]["start"]["line"].as_u64().unwrap() as u32, 0);
    for method in ["textDocument/prepareRename", "textDocument/rename"] {
        let reply = client.try_request(method, in_copy.clone());
        assert_eq!(reply["error"]["message"], "`Z` is part of the prelude, and cannot be renamed.");
    }
    for start in [in_copy.clone(), at(&main, 0, 4)] {
        let references = client.request("textDocument/references", start);
        let outside: Vec<&str> = strings(&references, "uri").into_iter().filter(|uri| *uri != copy).collect();
        assert_eq!(outside, [&main, &closed]);
    }
    let item = client.request("textDocument/prepareCallHierarchy", in_copy)[0].take();
    let calls = client.request("callHierarchy/incomingCalls", json!({"item": item}));
    assert!(crate::support::each(&calls).any(|call| call["from"]["name"] == "z"), "{calls}");
}

#[test]
fn a_change_to_an_import_refreshes_the_semantic_tokens() {
    let folder = folder_with(&[]);
    let [lib, main] = ["lib.lam", "main.lam"].map(|name| uri(folder.path(), name));
    let mut client =
        Client::start(json!({"capabilities": {"workspace": {"semanticTokens": {"refreshSupport": true}}}}));
    let is_refresh = |message: &Value| message["method"] == "workspace/semanticTokens/refresh";
    client.open(&lib, LIB);
    client.open(&main, MAIN);
    client.verdicts(&main);
    client.change(&main, 2, json!({"text": format!("{MAIN}1")}));
    client.verdicts(&main);
    assert!(!client.inbox.iter().any(is_refresh));
    client.change(&lib, 2, json!({"text": "one x = 1"}));
    client.take(is_refresh);
}
