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

pub const FRAGMENTS: [&str; 72] = [
    "\n<b= ",
    "\n=> ",
    " conf c : ",
    "\n  let in = ",
    "\nconst ",
    " where ",
    " \\\n",
    "\n(λx. x)",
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
        agrees_with_a_fresh_server(&mut client, &text)
    });
    outcome.unwrap();
}

fn agrees_with_a_fresh_server(client: &mut Client, text: &str) -> Result<(), TestCaseError> {
    let mut fresh = Client::plain();
    fresh.open(URI, text);
    prop_assert_eq!(client.verdicts(URI)["results"].take(), fresh.verdicts(URI)["results"].take(), "{}", text);
    // Each server has its own copy of the prelude.
    let [mine, theirs] = [client, &mut fresh].map(|client| {
        let diagnostics = client.diagnostics(URI).to_string();
        diagnostics.split("file://").map(|part| part.rsplit("prelude.lam").next().unwrap()).collect::<String>()
    });
    prop_assert_eq!(mine, theirs, "{}", text);
    Ok(())
}

/// Each changes the verdict, the question or a diagnostic of some of the others.
const LINES: [&str; 22] = [
    "a x = a x",
    "a x = succ x",
    "a x = b (pred x)",
    "b x = if iszero x then 0 else a x",
    "b x y = if iszero y then x else b x (pred y)",
    "c x = a (b x)",
    "d x = c x",
    "e x = let unused = 1 in d x",
    "pred x = x",
    "down n = if iszero n then 0 else down (pred n)",
    "dwon = donw",
    "size t = t 0 (λl x r. add (size l) (size r))",
    "leaf a b = a",
    "node l x r a b = b l x r",
    "check a Nat",
    "check b Nat",
    "check down Bool",
    "check d 1",
    "minus n = n-1",
    "broken = (",
    "-- descent: by-name",
    "",
];

/// Answers are handed from one version to the next by their place, which these edits move.
#[test]
fn after_lines_come_and_go_the_results_are_those_of_a_fresh_server() {
    let edited = RefCell::new(Client::plain());
    let lines = |count| vec(select(&LINES[..]), count);
    let edits = vec((any::<Index>(), 0..3usize, lines(0..3), proptest::bool::weighted(0.8)), 1..6);
    let outcome = TestRunner::new(seeded(60)).run(&(lines(4..14), edits), |(mut lines, edits)| {
        let mut client = edited.borrow_mut();
        let joined = |lines: &[&str]| lines.iter().map(|line| format!("{line}\n")).collect::<String>();
        client.open(URI, &joined(&lines));
        client.verdicts(URI);
        for ((at, removed, added, waits), version) in edits.into_iter().zip(2..) {
            let at = at.index(lines.len() + 1);
            let end = lines.len().min(at + removed);
            client.change(
                URI,
                version,
                json!({"range": range((at as u32, 0), (end as u32, 0)), "text": joined(&added)}),
            );
            lines.splice(at..end, added);
            if waits {
                client.verdicts(URI);
            }
        }
        agrees_with_a_fresh_server(&mut client, &joined(&lines))
    });
    outcome.unwrap();
}
