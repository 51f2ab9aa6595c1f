//! An edit analyses only what it changes, and leaves the server as a fresh one would be.

use std::cell::RefCell;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::TestRunner;
use serde_json::json;

use crate::support::client::{Client, range};
use crate::support::{repository, seeded};

const URI: &str = "untitled:edited";

#[test]
fn an_edit_analyses_what_it_changes_and_the_users_of_that() {
    let mut text = "helper x = succ x\nuser y = helper y\ntop z = user z\nalone w = 0\n".to_owned();
    let mut client = Client::plain();
    client.open(URI, &text);
    assert_eq!(client.verdicts(URI)["analysed"], 4);
    let edits = [
        ("helper x", "-- A comment.\n\nhelper x", 0),
        ("= user z", "=\n   (user  z)", 0),
        ("y = helper y", "other = helper other", 0),
        ("w = 0", "w = 1", 1),
        ("succ x", "pred x", 3),
        ("pred x", "succ x", 0),
    ];
    for ((old, new, analysed), version) in edits.into_iter().zip(2..) {
        text = text.replace(old, new);
        client.change(URI, version, json!({"text": text}));
        let verdicts = client.verdicts(URI);
        assert_eq!(
            json!([verdicts["version"], verdicts["analysed"], verdicts["reused"]]),
            json!([version, analysed, 4 - analysed]),
            "{new}"
        );
    }
}

#[test]
fn only_a_change_of_the_constructors_or_the_order_asks_an_inferred_question_again() {
    let mut text = "f t = t 0 (λl x r. add (f l) (f r))\nplain n = succ n\n".to_owned();
    let mut client = Client::plain();
    client.open(URI, &text);
    let without = client.verdicts(URI)["results"][0]["question"].take();
    let with = json!("f {leaf | node … Any …}");
    assert_ne!(without, with);
    for ((added, analysed, question), version) in [
        ("other n = pred n\n", 1, &without),
        ("leaf a b = a\nnode l x r a b = b l x r\n", 3, &with),
        ("around g x = succ (g x)\nsmall = node leaf 1 leaf\n", 2, &with),
        ("user t = f (node t 0 t)\n", 1, &with),
        ("-- descent: normal-order\n", 8, &with),
    ]
    .into_iter()
    .zip(2..)
    {
        text += added;
        client.change(URI, version, json!({"text": text}));
        let verdicts = client.verdicts(URI);
        assert_eq!(
            (&verdicts["analysed"], &verdicts["results"][0]["question"]),
            (&json!(analysed), question),
            "{added}"
        );
    }
}

pub const FRAGMENTS: [&str; 64] = [
    "\nexpect ",
    " is ",
    " diverges",
    " =b> ",
    " <b= ",
    "",
    "",
    " ",
    "\n",
    "\n",
    "\r\n",
    "\n  ",
    "(",
    ")",
    "λx. ",
    "\\",
    ".",
    "=",
    " = ",
    "::=",
    "|",
    ";",
    ";\n",
    "let ",
    "\nlet q = ",
    " in ",
    "if ",
    " then ",
    " else ",
    "pred ",
    "n",
    "m",
    "0",
    "down",
    "𝜆",
    "--",
    "{-",
    "-}",
    "\ncheck ",
    "Nat",
    "\nplus = 1\n",
    "\nif = 1\n",
    "\nList ::= s\n",
    "\n-- descent: by-name\n",
    "\n-- descent: letters\n",
    "\nimport \"x\"\n",
    "[",
    "\neval e : ",
    " =b> ",
    "]",
    ", ",
    "fn ",
    " => ",
    " -> ",
    "^",
    " <- ",
    " != ",
    "#n",
    "\n#n = ",
    "\n$n = ",
    "\nval ",
    "\nprint ",
    " + ",
    " == ",
];

fn position(text: &str, offset: usize) -> (u32, u32) {
    let before = text[..offset].replace("\r\n", "\n");
    (
        before.matches(['\n', '\r']).count() as u32,
        before.rsplit(['\n', '\r']).next().unwrap().encode_utf16().count() as u32,
    )
}

#[test]
fn after_any_edits_the_results_are_those_of_a_fresh_server() {
    let tour = std::fs::read_to_string(repository().join("test-fixtures/tour.lam")).unwrap();
    let start: String = tour
        .lines()
        .map(|line| line.split("--").next().unwrap().to_owned() + "\n")
        .filter(|line| line.len() > 1)
        .collect();
    let edited = RefCell::new(Client::plain());
    let edits = vec((any::<Index>(), 0..12usize, select(&FRAGMENTS[..]), any::<bool>()), 1..12);
    let outcome = TestRunner::new(seeded(60)).run(&edits, |edits| {
        let (mut client, mut text) = (edited.borrow_mut(), start.clone());
        client.open(URI, &text);
        for ((at, length, inserted, waits), version) in edits.into_iter().zip(2..) {
            let boundary = |offset: usize| text.floor_char_boundary(offset) - usize::from(text[..text.floor_char_boundary(offset)].ends_with('\r'));
            let replaced = boundary(at.index(text.len()))..boundary(at.index(text.len()) + length.saturating_sub(5));
            client.change(URI, version, json!({"range": range(position(&text, replaced.start), position(&text, replaced.end)), "text": inserted}));
            text.replace_range(replaced, inserted);
            if waits {
                client.verdicts(URI);
            }
        }
        let mut fresh = Client::plain();
        fresh.open(URI, &text);
        prop_assert_eq!(client.verdicts(URI)["results"].take(), fresh.verdicts(URI)["results"].take(), "{}", text);
        // Each server has its own copy of the prelude.
        let [mine, theirs] = [&mut *client, &mut fresh].map(|client| client.diagnostics(URI).to_string().split("file://").map(|part| part.rsplit("prelude.lam").next().unwrap()).collect::<String>());
        prop_assert_eq!(mine, theirs, "{}", text);
        Ok(())
    });
    outcome.unwrap();
}
