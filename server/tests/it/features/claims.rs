use serde_json::{Value, json};

use super::{URI, with};
use crate::support::client::{Client, range};
use crate::support::{each, strings};

#[test]
fn a_name_is_found_and_renamed_on_both_sides() {
    with(
        "«t‸wo» = 2\n¶ expect «two» is «two»\neval t : «two» =d> «two» <b= (\\x -> x) «two»\n",
        |editor| {
            let references = editor.ask("references", json!({"context": {"includeDeclaration": true}}));
            editor.assert_marks(&references);
            let renamed = editor.ask("rename", json!({"newName": "pair2"}));
            assert_eq!(editor.edited(&renamed["changes"][URI]).matches("pair2").count(), 6);
        },
    );
}

#[test]
fn a_rename_that_would_change_a_claim_is_refused() {
    for (text, name) in [
        ("t‸wo = 2\nexpect K 2 is λx. two\n", "x"),
        ("t‸wo = 2\neval t : a =b> b\n", "b"),
        ("t‸wo = 2\nexpect two is 2\n", "is"),
    ] {
        with(text, |editor| assert!(editor.try_ask("rename", json!({"newName": name}))["error"].is_object(), "{text}"));
    }
}

#[test]
fn hovers_and_hints_say_whether_it_holds() {
    for (text, sentence, label) in [
        ("expect succ 1 i‸s 2\n", "This expectation holds.", "✓ holds"),
        ("exp‸ect succ 1 is 3\n", "This expectation fails.", "✗ fails"),
        ("expect Y id dive‸rges\n", "This expectation holds.", "✓ holds"),
        ("eval t : a =‸b> a\n", "A step is false. The reduction `t` fails.", "✗ t fails"),
        ("conf lo‸op : (λx. x x) (λx. x x)\n", "Each step is right. The reduction `loop` holds.", "✓ loop holds"),
        ("ev‸al t : a => a\n", "Not every step could be checked. The reduction `t` is undecided.", "? t undecided"),
    ] {
        with(text, |editor| {
            let hover = editor.ask("hover", Value::Null);
            assert!(hover["contents"]["value"].as_str().unwrap().starts_with(sentence), "{hover}");
            assert_eq!(strings(&editor.ask("inlayHint", json!({"range": range((0, 0), (1, 0))})), "label"), [label]);
        });
    }
}

#[test]
fn its_words_are_coloured_as_keywords() {
    with("check 1\nexpect 1 is 1\nexpect 1 terminates\n", |editor| {
        let tokens = editor.ask("semanticTokens/full", Value::Null);
        let kinds: Vec<&Value> = each(&tokens["data"]).skip(3).step_by(5).collect();
        let (keyword, number) = (kinds[0], kinds[1]);
        assert_eq!(kinds[2..], [keyword, number, keyword, number, keyword, number, keyword]);
    });
}

#[test]
fn an_edit_of_either_side_is_followed() {
    let (mut client, mut text) = (Client::plain(), "a = 1\nb = 1\nu/;\nexpect a is b\nexpect u is ()\n".to_owned());
    client.open(URI, &text);
    let edits = [("b = 1", "b = 2", 2), ("a = 1", "a = 2", 1), ("u/;", "u = ()", 0), ("is b", "is 3", 1)];
    for ((old, new, failures), version) in edits.into_iter().zip(2..) {
        text = text.replace(old, new);
        client.change(URI, version, json!({"text": text}));
        client.verdicts(URI);
        assert_eq!(strings(&client.diagnostics(URI), "code"), vec!["expectation"; failures], "{text}");
    }
}

#[test]
fn an_asked_name_is_completed_and_renamed_and_is_no_error() {
    with("-- descent: asks PLUS\nexpect PL‸US 1 1 is 2\n", |editor| {
        assert!(strings(&editor.ask("completion", Value::Null)["items"], "label").contains(&"PLUS"));
        assert_eq!(editor.client.diagnostics(URI), json!([]));
    });
    with("-- descent: asks f\n‸f = 1\nexpect f is 1\n", |editor| {
        let renamed = editor.ask("rename", json!({"newName": "g"}));
        assert_eq!(editor.edited(&renamed["changes"][URI]), "-- descent: asks g\ng = 1\nexpect g is 1\n");
    });
}
