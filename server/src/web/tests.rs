//! The front end through its JSON. `editors/web/test` drives the whole page.

use serde_json::{Value, json};

use super::Playground;

fn reply(playground: &mut Playground, request: Value) -> Value {
    serde_json::from_str(&playground.answer(request.to_string().as_bytes())).unwrap()
}

fn ask(playground: &mut Playground, request: Value) -> Value {
    let mut reply = reply(playground, request);
    assert_eq!(reply.get("error"), None);
    reply["result"].take()
}

fn opening(name: &str, files: Value) -> Value {
    json!({"open": {"name": name, "files": files, "settings": {}, "cursor": [0, 0], "skippedLines": []}})
}

fn settled(request: Value) -> Playground {
    let mut playground = Playground::default();
    let mut progress = ask(&mut playground, request);
    while progress["left"] != 0 {
        progress = ask(&mut playground, json!("settle"));
    }
    playground
}

fn column(playground: &mut Playground, list: &str, field: &str) -> Value {
    ask(playground, json!("report"))[list].as_array().unwrap().iter().map(|row| row[field].clone()).collect()
}

#[test]
fn questions_are_settled_one_at_a_time_from_the_cursor() {
    let mut request = opening("a.lam", json!({"a.lam": "a = 1\nb x = b x\nc = 3"}));
    request["open"]["cursor"] = json!([1, 0]);
    request["open"]["skippedLines"] = json!([2]);
    let mut playground = Playground::default();
    assert_eq!(ask(&mut playground, request), json!({"left": 2, "nextLine": 1}));
    assert_eq!(column(&mut playground, "results", "name"), json!([]));
    assert_eq!(ask(&mut playground, json!("settle")), json!({"left": 1, "nextLine": 0}));
    assert_eq!(column(&mut playground, "results", "verdict"), json!(["diverges"]));
    assert_eq!(ask(&mut playground, json!("settle")), json!({"left": 0, "nextLine": null}));
    assert_eq!(column(&mut playground, "results", "name"), json!(["a", "b"]));
}

#[test]
fn imports_and_settings_come_from_the_files_in_memory() {
    let files = json!({
        "week/a.lam": "import \"../lib/loop\"\nfirst 1 spin",
        "week/descent.toml": "strategy = \"by-name\"\nimports = [\"./first.lam\"]",
        "week/first.lam": "first a b = a",
        "lib/loop.lam": "spin = spin",
    });
    let mut playground = settled(opening("week/a.lam", files));
    assert_eq!(ask(&mut playground, json!("report"))["strategy"], "by-name");
    assert_eq!(column(&mut playground, "results", "verdict"), json!(["terminates"]));
    let found = ask(&mut playground, json!({"definition": {"at": [1, 9]}}));
    assert_eq!(found, json!({"file": "lib/loop.lam", "range": [[0, 0], [0, 4]]}));
}

#[test]
fn an_import_finds_nothing_outside_the_files() {
    let files = json!({"a.lam": "import \"../b\"\nimport \"/b\"\nimport \"Cargo.toml\"", "b.lam": ""});
    let mut playground = settled(opening("a.lam", files));
    assert_eq!(column(&mut playground, "diagnostics", "code"), json!(["import", "import", "import"]));
}

#[test]
fn columns_count_utf16_units() {
    let mut playground = settled(opening("a.lam", json!({"a.lam": "f = 𝜆x. nowhere"})));
    assert_eq!(column(&mut playground, "diagnostics", "range"), json!([[[0, 9], [0, 16]]]));
}

#[test]
fn a_bad_request_gets_an_error() {
    let mut playground = Playground::default();
    assert_eq!(reply(&mut playground, json!("report")), json!({"error": "no program is open"}));
    assert!(reply(&mut playground, json!("launch"))["error"].is_string());
    let missing = reply(&mut playground, opening("a.lam", json!({})));
    assert_eq!(missing, json!({"error": "the open file is not among the files"}));
    let mut request = opening("a.lam", json!({"a.lam": ""}));
    request["open"]["settings"] = json!({"budget": 0});
    assert_eq!(reply(&mut playground, request), json!({"error": "`budget` must be a number above 0"}));
}
