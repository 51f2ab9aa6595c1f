use serde_json::{Value, json};

use super::{URI, with};
use crate::support::client::range;
use crate::support::{each, strings};

#[test]
fn rename_reaches_into_broken_items_and_no_further_than_the_scope() {
    with("¶ «‸f» x = f (λf. f)\n¶ g = (f", |editor| {
        let prepared = editor.ask("prepareRename", Value::Null);
        editor.assert_marks(&json!([{"range": prepared}]));
        let edit = editor.ask("rename", json!({"newName": "𝑔"}));
        assert_eq!(editor.edited(&edit["changes"][URI]), "¶ 𝑔 x = 𝑔 (λf. f)\n¶ g = (𝑔");
    });
}

#[test]
fn rename_follows_each_spelling() {
    for (fixture, name, renamed) in [
        ("¶ f = fn ‸x => [x, (x, 1)]", "y", "¶ f = fn y => [y, (y, 1)]"),
        ("¶ f = ‸x z -> if x = 0 then x else z", "y", "¶ f = y z -> if y = 0 then y else z"),
        ("¶ f = L‸x.x", "y", "¶ f = Ly.y"),
        ("‸f <- 1\nprint f", "g", "g <- 1\nprint g"),
        ("#on = 1\nf = #o‸n", "#off", "#off = 1\nf = #off"),
        ("$on = 1\nf = $o‸n", "one", "one = 1\nf = one"),
    ] {
        with(fixture, |editor| {
            let edit = editor.ask("rename", json!({"newName": name}));
            assert_eq!(editor.edited(&edit["changes"][URI]), renamed);
        });
    }
}

#[test]
fn rename_refuses_to_change_what_a_name_means() {
    for (fixture, name, cause) in [
        ("f ‸x = λy. x", "y", "capture"),
        ("g = 1\nf ‸x = g", "g", "capture"),
        ("‸g = 1\nf x = g", "x", "capture"),
        ("‸g = 1\nf = succ 1", "succ", "capture"),
        ("‸g = 1\nf = 2", "f", "already defined"),
        ("‸g = 1", "in", "not a name"),
        ("‸g = 1", "a b", "not a name"),
        ("g = ‸Z", "fix2", "prelude"),
        ("‸cons h t = h\nl = [1]", "link", "capture"),
        ("‸g = 1\nf = K 1 g", "#g", "refused"),
    ] {
        with(fixture, |editor| {
            let reply = editor.try_ask("rename", json!({"newName": name}));
            assert!(
                reply["error"]["message"].as_str().is_some_and(|message| message.contains(cause)),
                "{fixture}: {reply}"
            );
        });
    }
}

#[test]
fn completion_offers_what_is_in_scope_nearest_first() {
    for (fixture, nearest) in [
        ("other z = z\n¶ f x = (λgone. 0) (λy. «o‸»", vec!["y", "x", "other", "f", "id"]),
        ("¶ f x = let a = x in «‸»", vec!["a", "x", "f", "id"]),
        ("f x =\n  ¶ «‸»\ng y = y", vec!["x", "f", "g", "id"]),
        ("f x = x\n«‸»", vec!["f", "id"]),
    ] {
        with(fixture, |editor| {
            let items = editor.ask("completion", Value::Null)["items"].take();
            assert_eq!(strings(&items, "label")[..nearest.len()], nearest, "{fixture}");
            editor.assert_marks(&json!([items[0]["textEdit"]]));
        });
    }
    with("f x = x -- a ‸", |editor| assert_eq!(editor.ask("completion", Value::Null), Value::Null));
}

#[test]
fn signature_help_follows_the_argument() {
    for (call, label, active) in [
        ("f ‸", "f a b", 0),
        ("f (g 1) ‸", "f a b", 1),
        ("f 1 (g ‸", "g c", 0),
        ("f 1 (x‸", "f a b", 1),
        ("(f 1 2‸)", "f a b", 1),
    ] {
        with(&format!("f a b = a\ng = λc. c\n¶ h x = {call}"), |editor| {
            let help = editor.ask("signatureHelp", Value::Null);
            assert_eq!(
                (&help["signatures"][0]["label"], &help["activeParameter"]),
                (&json!(label), &json!(active)),
                "{call}"
            );
        });
    }
}

#[test]
fn semantic_tokens_cover_whole_names() {
    with(
        "«¶» «𝑓» «x» «=» «λ»«y»«.» «succ» «2» «Nat» nothing\n«g» «=» («𝑓»",
        |editor| {
            let data = editor.ask("semanticTokens/full", Value::Null)["data"].take();
            let data: Vec<u32> = each(&data).map(|number| number.as_u64().unwrap() as u32).collect();
            let (mut line, mut start) = (0, 0);
            let ranges = data.chunks(5).map(|token| {
                (line, start) = (line + token[0], token[1] + if token[0] == 0 { start } else { 0 });
                json!({"range": range((line, start), (line, start + token[2]))})
            });
            editor.assert_marks(&ranges.collect());
            assert_eq!(
                data.chunks(5).map(|token| token[3]).collect::<Vec<_>>(),
                [7, 1, 0, 6, 4, 0, 6, 1, 5, 3, 2, 6, 1]
            );
        },
    );
}

#[test]
fn each_spelling_has_semantic_tokens_and_a_hover() {
    let fixture = "«f» «<-» «fn» «a» «=>» [«b» «->» «‸b», «L»«c»«.»«a»]\n«print» «f»";
    with(fixture, |editor| {
        let data = editor.ask("semanticTokens/full", Value::Null)["data"].take();
        let data: Vec<u32> = each(&data).map(|number| number.as_u64().unwrap() as u32).collect();
        let (mut line, mut start) = (0, 0);
        let ranges = data.chunks(5).map(|token| {
            (line, start) = (line + token[0], token[1] + if token[0] == 0 { start } else { 0 });
            json!({"range": range((line, start), (line, start + token[2]))})
        });
        editor.assert_marks(&ranges.collect());
        let hover = editor.ask("hover", Value::Null);
        assert!(hover["contents"]["value"].as_str().unwrap().contains("`b` is a variable of `f`"), "{hover}");
    });
}

#[test]
fn each_verdict_is_an_inlay_hint() {
    with("¶ f n =«» -- note\n  f n\n¶ g = succ 1«»\nh = («»", |editor| {
        let hints = editor.ask("inlayHint", json!({"range": range((0, 0), (9, 0))}));
        assert_eq!(strings(&hints, "label"), ["✗ diverges", "= 2", "! unchecked"]);
        editor.assert_marks(
            &each(&hints).map(|hint| json!({"range": {"start": hint["position"], "end": hint["position"]}})).collect(),
        );
    });
}

#[test]
fn lenses_explain_and_run() {
    let fixture = "¶ «f» n = if iszero n then 7 else f (pred n)\nbroken = (\nplain = 1\n¶ «f 3»";
    super::in_each_encoding(fixture, json!({"inlayHints": false}), |editor| {
        let lenses = editor.ask("codeLens", Value::Null);
        editor.assert_marks(&json!([lenses[0], lenses[1]]));
        let [explained, ran] =
            [0, 1].map(|index| editor.client.request("workspace/executeCommand", lenses[index]["command"].clone()));
        assert!(explained.as_str().unwrap().contains("n ──>── n"));
        assert_eq!(ran, "f 3 ⇓ 7");
    });
}

#[test]
fn formatting() {
    with("¶ f  x=λ y . ( x  y )\nbroken  =  (", |editor| {
        let edits = editor.ask("formatting", json!({"options": {"tabSize": 2, "insertSpaces": true}}));
        assert_eq!(editor.edited(&edits), "¶ f x = λy. (x y)\nbroken  =  (\n");
    });
}
