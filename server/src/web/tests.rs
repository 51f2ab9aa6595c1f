//! The front end through its JSON. `editors/web/test` drives the whole page.

use serde_json::{Value, json};

use super::Playground;
use crate::budget::watch;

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
fn a_report_says_what_the_settings_file_chooses() {
    let files = json!({"week/a.lam": "1", "descent.toml": "budget = 2.5"});
    let report = ask(&mut settled(opening("week/a.lam", files)), json!("report"));
    assert_eq!(report["settingsFile"], json!({"path": "descent.toml", "strategy": null, "budgetPermille": 2500}));
}

#[test]
fn an_open_settings_file_has_its_faults_on_their_lines_and_is_no_program() {
    let open = |text: &str| settled(opening("week/descent.toml", json!({"week/descent.toml": text})));
    let mut faulty = open("budget = 2\nstrategy = \"lazy\"");
    assert_eq!(column(&mut faulty, "diagnostics", "range"), json!([[[1, 0], [1, u32::MAX]]]));
    assert_eq!(column(&mut faulty, "results", "name"), json!([]));
    assert_eq!(column(&mut open("budget = 2"), "diagnostics", "code"), json!([]));
    assert_eq!(column(&mut open("imports = [\"gone\"]"), "diagnostics", "code"), json!(["import"]));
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

/// The result, and the steps that it took.
fn counted(playground: &mut Playground, request: &Value) -> (Value, u64) {
    let before = watch::steps_spent();
    let result = ask(playground, request.clone());
    (result, watch::steps_spent() - before)
}

const VARIOUS: &str = "\
fact n = iszero n 1 (mul n (fact (pred n)))
len l = if isnil l then 0 else succ (len (tail l))
long = len (3 7 (cons 0) nil)";

#[test]
fn a_request_that_comes_again_is_not_worked_out_again() {
    let requests = |column: u32| {
        [
            json!({"fixes": {"at": [0, column]}}),
            json!({"fixes": {"at": [1, column]}}),
            json!({"hover": {"at": [1, column], "theme": "light"}}),
            json!({"hover": {"at": [2, column], "theme": "light"}}),
            json!({"loops": {"at": [0, column], "theme": "light"}}),
            json!({"steps": {"at": [2, column], "trigger": "automatic"}}),
            json!({"annotations": {"range": [[0, column], [9, 0]]}}),
        ]
    };
    for (first, again) in requests(0).iter().zip(&requests(1)) {
        let mut playground = settled(opening("a.lam", json!({"a.lam": VARIOUS})));
        let ((result, steps), (same, fewer)) = (counted(&mut playground, first), counted(&mut playground, again));
        assert!(steps > 0 && fewer <= steps / 10, "{first}: {steps}, then {fewer}");
        assert_eq!(result, same);
    }
}

#[test]
fn nothing_is_kept_of_work_that_was_stopped() {
    let at = [2, 0];
    for request in [
        json!({"hover": {"at": at, "theme": "light"}}),
        json!({"steps": {"at": at, "trigger": "automatic"}}),
        json!({"fixes": {"at": [0, 0]}}),
    ] {
        let [mut plain, mut stopped] = [(); 2].map(|()| settled(opening("a.lam", json!({"a.lam": VARIOUS}))));
        assert_eq!(watch::within(1, || ask(&mut stopped, request.clone())), None, "{request}");
        assert_eq!(ask(&mut stopped, request.clone()), ask(&mut plain, request));
    }
}

#[test]
fn trials_get_few_steps_unless_the_user_has_asked() {
    // In a lazy order the run ends, but late.
    let mut request = opening("a.lam", json!({"a.lam": "(λa. 50000 (λb. b) 0) ((λx. x x) (λx. x x))"}));
    request["open"]["settings"] = json!({"budget": 5});
    let mut playground = settled(request);
    ask(&mut playground, json!("report"));
    let (_, few) = counted(&mut playground, &json!({"fixes": {"at": [0, 1]}}));
    let (all, many) = counted(&mut playground, &json!({"fixes": {"at": [0, 1], "trigger": "invoked"}}));
    assert!(many > 3 * few, "{few} and {many}");
    assert!(all[0]["title"].as_str().unwrap().contains("normal-order"), "{all}");
}

#[test]
fn steps_that_nobody_has_asked_for_are_the_start_of_the_whole() {
    let mut playground = settled(opening("a.lam", json!({"a.lam": "length (5 3 (cons 0) nil)\nsucc 1"})));
    let [(start, few), (whole, many)] = ["automatic", "invoked"]
        .map(|trigger| counted(&mut playground, &json!({"steps": {"at": [0, 0], "trigger": trigger}})));
    assert!(many > 3 * few, "{few} and {many}");
    assert_eq!((&start["isPartial"], whole.get("isPartial")), (&json!(true), None));
    let (start, whole) = (start["steps"].as_array().unwrap(), whole["steps"].as_array().unwrap());
    assert!(start.len() > 10 && whole.starts_with(&start[..start.len() - 1]));
    let short = ask(&mut playground, json!({"steps": {"at": [1, 0], "trigger": "automatic"}}));
    assert_eq!(short, ask(&mut playground, json!({"steps": {"at": [1, 0]}})));
}
