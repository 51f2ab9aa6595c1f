use serde_json::{Value, json};

use super::{URI, with};
use crate::support::{each, strings};

#[test]
fn diagnostics_underline_one_call_and_walk_round_the_loop() {
    with("¶ ping n = «pong n»\n¶ pong n = ping n", |editor| {
        let diagnostics = editor.client.diagnostics(URI);
        editor.assert_marks(&json!([diagnostics[0]]));
        let steps: Vec<&str> =
            each(&diagnostics[0]["relatedInformation"]).map(|step| editor.slice(&step["location"]["range"])).collect();
        assert_eq!(steps, ["ping n = ", "pong n", "ping n"]);
        assert_eq!(diagnostics[1]["severity"], 4);
    });
}

#[test]
fn an_unused_binding_is_faded() {
    with("¶ f n = let «spare» = n in n", |editor| {
        let diagnostics = editor.client.diagnostics(URI);
        editor.assert_marks(&diagnostics);
        assert_eq!(diagnostics[0]["tags"], json!([1]));
    });
}

#[test]
fn go_to_definition() {
    for fixture in [
        "¶ «𝑓» x = x\nbroken = (\n¶ g = 𝑓‸ 1",
        "¶ f x = λ«x». ‸x",
        "¶ f «n» = let n = pred ‸n in n",
        "f = 1\n«f» = 2\ng = ‸f\nf = 3",
        "¶ «Iter» ::= z | s Iter\ncheck λs z. It‸er",
        "Iter ::= z | ‸s Iter\n¶ Numeral ::= λ«s» z. Iter",
        "¶ half-typed «x» = (succ ‸x",
        "let «id» = \\x -> x\neval e : id a =d> ¶ ‸id a",
        "¶ A = λ«f»x.f(‸fx)",
        "¶ f = lambda «x»: [1, (2, ‸x)]",
        "let «one» = 1 in\nlet two = succ ‸one in",
    ] {
        with(fixture, |editor| {
            let found = editor.ask("definition", Value::Null);
            editor.assert_marks(&found);
        });
    }
}

#[test]
fn go_to_definition_opens_the_prelude_as_a_file() {
    with("f = ‸Z", |editor| {
        let found = &editor.ask("definition", Value::Null)[0];
        let prelude = std::fs::read_to_string(found["uri"].as_str().unwrap().strip_prefix("file://").unwrap()).unwrap();
        assert!(
            prelude
                .lines()
                .nth(found["range"]["start"]["line"].as_u64().unwrap() as usize)
                .unwrap()
                .starts_with("Z = ")
        );
    });
}

#[test]
fn references_and_highlights() {
    for fixture in ["¶ «f» x = «‸f» (λf. f)\n¶ g = («f» [", "¶ f «x‸» = «x» (λx. x) «x»"] {
        with(fixture, |editor| {
            for method in ["references", "documentHighlight"] {
                let found = editor.ask(method, json!({"context": {"includeDeclaration": true}}));
                editor.assert_marks(&found);
            }
        });
    }
    with("f = 1\n¶ g = «‸f»", |editor| {
        let found = editor.ask("references", json!({"context": {"includeDeclaration": false}}));
        editor.assert_marks(&found);
    });
}

#[test]
fn the_outline_has_broken_items_and_the_bindings_of_a_big_let() {
    with("¶ «𝑓 x = x»\n«broken = (»\n«Bit ::= 0 | 1»\nlet «a = 1»; «b = a» in b", |editor| {
        let symbols = editor.ask("documentSymbol", Value::Null);
        editor.assert_marks(&symbols);
        assert_eq!(strings(&symbols, "name"), ["𝑓", "broken", "Bit", "a", "b"]);
    });
}

#[test]
fn call_hierarchy() {
    with("¶ ‸f x = g (g x)\ng x = x\n¶ h = «f» («f» 1)\nbroken = (", |editor| {
        let item = editor.ask("prepareCallHierarchy", Value::Null)[0].take();
        let incoming = editor.client.request("callHierarchy/incomingCalls", json!({"item": item}));
        assert_eq!(incoming[0]["from"]["name"], "h");
        editor.assert_marks(&each(&incoming[0]["fromRanges"]).map(|range| json!({"range": range})).collect());
        let outgoing = editor.client.request("callHierarchy/outgoingCalls", json!({"item": item}));
        assert_eq!((&outgoing[0]["to"]["name"], each(&outgoing[0]["fromRanges"]).count()), (&json!("g"), 2));
    });
}

#[test]
fn selections_grow_outwards() {
    with("¶ f x = succ (pred ‸x)\nbroken = (", |editor| {
        let innermost = editor.ask("selectionRange", Value::Null)[0].take();
        let ranges = std::iter::successors(Some(&innermost), |range| range.get("parent"));
        assert_eq!(
            ranges.map(|range| editor.slice(&range["range"])).take(5).collect::<Vec<_>>(),
            ["x", "pred x", "(pred x)", "succ (pred x)", "f x = succ (pred x)"]
        );
    });
}

#[test]
fn folds() {
    with("-- one\n-- two\nf x =\n  succ (pred\n    x)\n¶ broken = (\n  a", |editor| {
        let folds = editor.ask("foldingRange", Value::Null);
        let folds: Vec<Value> =
            each(&folds).map(|fold| json!([fold["startLine"], fold["endLine"], fold["kind"]])).collect();
        assert_eq!(Value::from(folds), json!([[0, 1, "comment"], [2, 4, null], [3, 4, null], [5, 6, null]]));
    });
}
