//! Where the server's settings come from, and which source wins.

use serde_json::{Value, json};

use crate::support::client::Client;

const URI: &str = "untitled:a";
const PULL: &str = "workspace/configuration";

/// The document terminates by name, and diverges by value.
fn started(capabilities: Value, options: Value) -> Client {
    let mut client = Client::start(json!({"capabilities": capabilities, "initializationOptions": options}));
    client.open(URI, "w = Y (λf. 0)");
    client
}

fn pulling() -> Client {
    started(json!({"workspace": {"configuration": true}}), Value::Null)
}

fn push(client: &mut Client, settings: Value) {
    client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
}

fn verdict(client: &mut Client) -> Value {
    client.verdicts(URI)["results"][0]["verdict"].take()
}

fn wait_for_diagnostics(client: &mut Client, count: usize) {
    client.take(|message| message["params"]["diagnostics"].as_array().is_some_and(|found| found.len() == count));
}

#[test]
fn a_setting_that_is_no_longer_pushed_goes_back_to_where_it_started() {
    for (options, pushed, changed, restored) in [
        (Value::Null, "by-name", "terminates", "diverges"),
        (json!({"strategy": "by-name"}), "by-value", "diverges", "terminates"),
    ] {
        let mut client = started(json!({}), options);
        for without in
            [json!({"descent": {"budget": 2}}), json!({"descent": {"strategy": null}}), json!({}), Value::Null]
        {
            for strategy in [pushed, "wrong", "still wrong"] {
                push(&mut client, json!({"descent": {"strategy": strategy}}));
                assert_eq!(verdict(&mut client), changed);
            }
            push(&mut client, without);
            assert_eq!(verdict(&mut client), restored);
        }
    }
}

#[test]
fn the_configuration_is_pulled_at_the_start_and_after_each_change() {
    for removed in [json!({}), Value::Null] {
        let mut client = pulling();
        let asked = client.answer(PULL, json!([{"strategy": "by-name"}]));
        assert_eq!(asked["items"], json!([{"section": "descent"}]));
        assert_eq!(verdict(&mut client), "terminates");
        client.inbox.clear();
        push(&mut client, Value::Null);
        client.answer(PULL, json!([removed]));
        wait_for_diagnostics(&mut client, 2);
        assert_eq!(verdict(&mut client), "diverges");
    }
}

#[test]
fn a_late_answer_does_not_undo_a_newer_push() {
    let mut client = pulling();
    push(&mut client, json!({"descent": {"strategy": "by-name"}}));
    client.answer(PULL, json!([null]));
    // The answer has been dealt with by the time of the second reply.
    verdict(&mut client);
    assert_eq!(verdict(&mut client), "terminates");
}

#[test]
fn a_client_that_never_answers_still_gets_verdicts() {
    assert_eq!(verdict(&mut pulling()), "diverges");
}
