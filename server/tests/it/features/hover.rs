use base64::Engine;
use serde_json::{Value, json};

use super::{Editor, URI, in_each_encoding, with};
use crate::support::client::Client;

const ACKERMANN: &str = "-- Grows *fast*.\n¶ «‸ack» m n =\n  if iszero m then succ n else if iszero n then ack (pred m) 1\n  else ack (pred m) (ack m (pred n))\ncheck ack Nat Nat\nbroken = (";

fn hover(editor: &mut Editor) -> String {
    let hover = editor.ask("hover", Value::Null);
    editor.assert_marks(&json!([hover]));
    hover["contents"]["value"].as_str().unwrap().to_owned()
}

pub fn picture(hover: &str) -> String {
    let encoded = hover.split("data:image/svg+xml;base64,").nth(1).unwrap().split(')').next().unwrap();
    String::from_utf8(base64::prelude::BASE64_STANDARD.decode(encoded).unwrap()).unwrap()
}

#[test]
fn a_definition_shows_a_sentence_its_graphs_and_its_comment() {
    let expected = "\
Grows \\*fast\\*.

`ack` terminates for all Nat, Nat: each loop shrinks m, or keeps m and shrinks n (measure: m, then n).

```text
ack (pred m) 1, line 3      ack (pred m) (ack m (pred n)), line 4
  m ──>── m                   m ──>── m
  n       n                   n       n

ack m (pred n), line 4
  m ──≥── m
  n ──>── n
```

Its result is at least `m` and at least `n`. That holds where `m` is a number and `n` is a number.

```lambda
ack m n =
  if iszero m then succ n else if iszero n then ack (pred m) 1
  else ack (pred m) (ack m (pred n))
```";
    with(ACKERMANN, |editor| assert_eq!(hover(editor), expected));
}

#[test]
fn hovers_say() {
    for (fixture, expected) in [
        ("¶ «tw‸ice» f x = f (f x)\nn = twice", "`twice` has no recursion"),
        ("«‸len» l = if isnil l then 0 else succ (len (tail l))", "`l` is finite data made of `nil` and `cons`"),
        ("¶ «‸apply» f = f (λx. x)", "`apply` has no recursion"),
        ("¶ f = Z (λself n. if iszero n then 0 else «‸self» (pred n))", "n ──>── n"),
        ("¶ f n = if iszero n then 0 else «f (pred n)‸»", "n ──>── n"),
        ("apply «‸f» = f 0\n¶ apply (λx. succ x)\napply pred", "- `λx. succ x`, line 2\n- `pred`\n- `Any`"),
        ("¶ «‸fold» l = l 0 (λh t. h + fold t)", "`fold` terminates in every case of `fold List`"),
        ("¶ «‸len» l = if isnil l then 0 else succ (len (tail l))\ncheck len List", "each loop shrinks l"),
        (
            "«‸go» p = if iszero (fst p) then 0 else go (pair (pred (fst p)) true)\nPairs ::= pair Nat Nat\ncheck go Pairs",
            "shrinks field 1 of p",
        ),
        ("¶ «‸check» 3 succ 0", "`3 succ 0` terminates"),
        ("¶ f = «‸pred»", "`pred 0` is 0"),
        ("¶ f = «‸Z»", "The fixpoint combinator for call-by-value"),
        ("g = (\n¶ «‸f» = g", "unchecked: something that it uses has an error"),
    ] {
        with(fixture, |editor| {
            let text = hover(editor);
            assert!(text.contains(expected), "{fixture}\n{text}");
        });
    }
}

#[test]
fn pictures_tell_strict_arcs_from_weak_ones_by_more_than_colour() {
    in_each_encoding(ACKERMANN, json!({"images": true}), |editor| {
        let svg = picture(&hover(editor));
        assert_eq!([">&gt;<", ">≥<", "stroke-dasharray"].map(|mark| svg.matches(mark).count()), [3, 1, 1]);
    });
}

#[test]
fn names_and_comments_stay_text() {
    in_each_encoding(
        "-- <img src=x> [a](b) `<b>` ``<i>\n«‸<=» _x_ * = if iszero _x_ then * else <= (pred _x_) *",
        json!({"images": true}),
        |editor| {
            let text = hover(editor);
            assert!(
                text.contains("shrinks \\_x\\_")
                    && text.starts_with("&lt;img src=x&gt; \\[a\\](b) \\`&lt;b&gt;\\` \\`\\`&lt;i&gt;"),
                "{text}"
            );
            assert!(picture(&text).contains(">&lt;= (pred _x_) *<"));
        },
    );
}

#[test]
fn a_huge_loop_stays_under_the_hover_limit() {
    let names: Vec<String> = (0..40).map(|index| format!("argument{index}")).collect();
    let calls = format!("(f (pred argument0) {})", names[1..].join(" ")).repeat(30);
    let fixture = format!("«‸f» {} = if iszero argument0 then 0 else argument1 {calls}", names.join(" "));
    in_each_encoding(&fixture, json!({"images": true}), |editor| {
        assert!((1000..90_000).contains(&hover(editor).len()))
    });
}

#[test]
fn a_client_without_markdown_gets_plain_text() {
    let mut client = Client::start(
        json!({"capabilities": {"textDocument": {"hover": {"contentFormat": ["plaintext"]}}}, "initializationOptions": {"images": true}}),
    );
    client.open(URI, "f _n = if iszero _n then 0 else f (pred _n)");
    client.verdicts(URI);
    let hover = client
        .request("textDocument/hover", json!({"textDocument": {"uri": URI}, "position": {"line": 0, "character": 0}}));
    let value = "`f` terminates for all arguments: each loop shrinks _n.\n\nf (pred _n), line 1\n  _n ──>── _n\n\n\
        Its result is 0. That holds where `_n` is a number.\n\nf _n = if iszero _n then 0 else f (pred _n)";
    assert_eq!(hover["contents"], json!({"kind": "plaintext", "value": value}));
}

#[test]
fn the_explorers_picture_links_to_the_source() {
    with("¶ ping n = pong n\n¶ pong n = ping n", |editor| {
        let loops = editor.client.request(
            "descent/loops",
            json!({"textDocument": {"uri": URI}, "position": {"line": 9, "character": 0}, "name": "ping"}),
        );
        let targets: Vec<&str> =
            crate::support::each(&loops["targets"]).map(|target| editor.slice(&target["range"])).collect();
        assert_eq!(targets, ["ping n = ", "pong n = ", "pong n", "ping n"]);
        assert_eq!(loops["svg"].as_str().unwrap().matches("class=\"call guilty\"").count(), 2);
    });
}

#[test]
fn a_measure_is_named_and_drawn() {
    with("¶ «‸upto» m n = if leq n m then m else upto (succ m) n", |editor| {
        let hover = hover(editor);
        assert!(hover.contains("each call shrinks n − m") && hover.contains("n − m ──>── n − m"), "{hover}");
    });
}

#[test]
fn what_is_proved_of_a_result_is_said_in_words() {
    for (definition, expected) in [
        (
            "m n = if iszero n then m else f (pred m) (pred n)",
            "Its result is `m` − `n`, or 0 where that would be negative.",
        ),
        (
            "m n = if iszero n then m else f (succ m) (pred n)",
            "Its result is `m` + `n`. That holds where `m` is a number and",
        ),
        (
            "m n = if iszero m then true else if iszero n then false else f (pred m) (pred n)",
            "true just when `m` ≤ `n`",
        ),
        ("n = if iszero (pred n) then 0 else succ (f (pred (pred n)))", "half of `n`, rounded down"),
        ("p l = l nil (λh t. if p h then cons h (f p t) else f p t)", "Its result is no longer than `l`."),
        ("l k = l k (λh t. cons h (f t k))", "The length of its result is the length of `l` + the length of `k`."),
        ("l = l 0 (λh t. succ (f t))", "Its result is the length of `l`."),
    ] {
        with(&format!("¶ «‸f» {definition}"), |editor| {
            let hover = hover(editor);
            assert!(hover.replace('\\', "").contains(expected), "{hover}");
        });
    }
}

#[test]
fn nothing_is_said_of_a_result_that_may_never_come() {
    with("¶ «‸f» n = if iszero n then 0 else f n", |editor| assert!(!hover(editor).contains("Its result")));
}

#[test]
fn nothing_is_said_of_the_size_of_a_constant() {
    for definition in ["l = l true (λh t. f t)", "= cons 1 nil", "n = n (λs z. z) (λp. f p)"] {
        with(&format!("¶ «‸f» {definition}"), |editor| {
            let hover = hover(editor);
            let verdict = if definition.starts_with('=') { "has no recursion" } else { "terminates" };
            assert!(hover.contains(verdict) && !hover.contains("ts result"), "{hover}");
        });
    }
}
