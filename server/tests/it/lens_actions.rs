//! Run, Steps and Explain as code actions, and how their answers are shown.

use std::time::{Duration, SystemTime};

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use crate::support::client::{Client, range};
use crate::support::strings;

const URI: &str = "untitled:a";
const PROGRAM: &str =
    "fac n = if n == 0 then 1 else n * fac (n - 1)\nfac 3\ndown n = if iszero n then 0 else down n\none = 1";

fn opened(options: Value) -> Client {
    let actions = json!({"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix", "source"]}}});
    let capabilities = json!({"textDocument": {"codeAction": actions}});
    let mut client = Client::start(json!({"capabilities": capabilities, "initializationOptions": options}));
    client.open(URI, PROGRAM);
    client.verdicts(URI);
    client
}

fn actions(client: &mut Client, line: u32, mut context: Value) -> Value {
    context["diagnostics"] = json!([]);
    let params = json!({"textDocument": {"uri": URI}, "range": range((line, 4), (line, 4)), "context": context});
    client.request("textDocument/codeAction", params)
}

/// Returns the id of the request.
fn choose(client: &mut Client, line: u32, index: usize) -> i64 {
    let command = actions(client, line, json!({"only": ["source"]}))[index]["command"].take();
    client.send("workspace/executeCommand", command)
}

fn message(client: &mut Client) -> String {
    client.take(|message| message["method"] == "window/showMessage")["params"]["message"].as_str().unwrap().into()
}

#[test]
fn an_item_has_each_of_its_lenses_once() {
    let mut client = opened(Value::Null);
    for (line, titles) in [(0, &["Explain loops"][..]), (1, &["Run", "Steps", "Explain loops"]), (3, &[])] {
        assert_eq!(strings(&actions(&mut client, line, json!({"only": ["source"]})), "title"), titles);
    }
    let titles = ["See it go wrong", "Only hide this error, with `-- descent: allow`", "Explain loops"];
    assert_eq!(strings(&actions(&mut client, 2, json!({})), "title"), titles);
}

#[test]
fn they_are_left_out_where_they_would_be_in_the_way() {
    let mut client = opened(Value::Null);
    for context in [json!({"triggerKind": 2}), json!({"only": ["quickfix"]}), json!({"only": ["source.fixAll"]})] {
        assert_eq!(actions(&mut client, 1, context), json!([]));
    }
    let mut with_panels = opened(json!({"explorer": true, "stepper": true}));
    assert_eq!(actions(&mut with_panels, 1, json!({"triggerKind": 1})), json!([]));
}

#[test]
fn each_shows_its_answer_as_a_message() {
    let mut client = opened(Value::Null);
    for (line, index, answer) in [(1, 0, "fac 3 ⇓ 6"), (1, 1, "⟦fac 3⟧"), (0, 0, "terminates")] {
        choose(&mut client, line, index);
        assert!(message(&mut client).contains(answer), "{answer}");
    }
}

#[test]
fn a_long_answer_may_be_a_file_which_is_kept_for_a_day() {
    let mut client = opened(json!({"answerFiles": true}));
    choose(&mut client, 1, 0);
    assert_eq!(message(&mut client), "fac 3 ⇓ 6");

    let id = choose(&mut client, 1, 1);
    let shown = client.answer("window/showDocument", json!({"success": true}));
    let path = Url::parse(shown["uri"].as_str().unwrap()).unwrap().to_file_path().unwrap();
    let steps = client.reply(id)["result"].take();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), format!("{}\n", steps.as_str().unwrap()));

    let old = path.with_file_name("old.txt");
    let two_days = Duration::from_secs(2 * 24 * 60 * 60);
    std::fs::File::create(&old).unwrap().set_modified(SystemTime::now() - two_days).unwrap();
    choose(&mut client, 0, 0);
    client.answer("window/showDocument", json!({"success": false}));
    assert!(message(&mut client).contains("terminates"));
    assert!(path.exists() && !old.exists());
}
