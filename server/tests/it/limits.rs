//! Past a limit comes a refusal. Below it every stage copes, in 2 GiB of address space.
#![cfg(target_os = "linux")]

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::client::{Client, range};
use crate::support::{BINARY, Ran, each, folder_with, run, strings};

fn capped_at(megabytes: u32) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("ulimit -v {}; exec \"$0\" \"$@\"", megabytes << 10), BINARY]);
    command
}

fn capped_binary() -> Command {
    capped_at(2048)
}

fn capped(folder: &Path, arguments: &[&str]) -> Ran {
    run(capped_binary().current_dir(folder).args(arguments), b"")
}

/// Puts the text through every command and request. Returns the report and what `run` did.
fn through_every_stage(text: &str) -> (Value, Ran) {
    let folder = folder_with(&[("a.lam", text)]);
    let report = capped(folder.path(), &["check", "--format", "json", "a.lam"]).json()["files"][0].take();
    let ran = capped(folder.path(), &["run", "--fuel", "3000000", "a.lam"]);
    for command in [
        &["check", "--by-name"][..],
        &["check", "--normal-order"],
        &["run", "--normal-order", "--fuel", "300000"],
        &["check", "--paper"],
        &["explain", "--format", "svg"],
        &["explain", "--paper"],
        &["fmt"],
    ] {
        assert!(capped(folder.path(), &[command, &["a.lam"]].concat()).status <= 1, "{command:?}");
    }
    let mut client = Client::spawn_with(capped_binary());
    client.request(
        "initialize",
        json!({"capabilities": {"workspace": {"applyEdit": true}}, "initializationOptions": {"images": true}}),
    );
    client.open("untitled:a", text);
    assert_eq!(strings(&client.diagnostics("untitled:a"), "code"), strings(&report["diagnostics"], "code"));
    for character in [0, 9, 30_000] {
        let position = json!({"line": 0, "character": character});
        let params = json!({"textDocument": {"uri": "untitled:a"}, "position": position, "positions": [position], "range": range((0, 0), (9, 0)), "context": {"diagnostics": [], "includeDeclaration": true}});
        for method in [
            "hover",
            "definition",
            "references",
            "selectionRange",
            "codeAction",
            "inlayHint",
            "codeLens",
            "foldingRange",
            "documentSymbol",
            "semanticTokens/range",
        ] {
            client.request(&format!("textDocument/{method}"), params.clone());
        }
        for method in ["completion", "signatureHelp"] {
            client.request(
                &format!("textDocument/{method}"),
                json!({"textDocument": {"uri": "untitled:a"}, "position": position}),
            );
        }
    }
    (report, ran)
}

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn deep_and_long_programs_are_proved() {
    for (text, value) in [
        (format!("λs z. {}", nested("s (", "z", ")", 15_000)), "15000"),
        (nested("succ (", "0", ")", 15_000), "15000"),
        (nested("(λx. ", "x", ") 7", 15_000), "7"),
        (nested("if false then 0 else ", "7", "", 15_000), "7"),
        (format!("check {}", nested("let x = 7 in ", "x", "", 15_000)), "7"),
        (format!("{}7", "id ".repeat(19_000)), "7"),
    ] {
        let (report, ran) = through_every_stage(&text);
        assert_eq!(
            (strings(&report["results"], "verdict"), ran.stdout.trim()),
            (vec!["terminates"], value),
            "{}",
            &text[..30]
        );
    }
}

#[test]
fn a_deep_loop_has_a_witness() {
    let (report, _) = through_every_stage(&format!("(λx. {}) (λx. x x)", nested("id (", "x x", ")", 15_000)));
    assert_eq!(strings(&report["results"], "verdict"), ["diverges"]);
}

#[test]
fn past_a_limit_only_that_item_is_refused() {
    for (item, code) in [
        (nested("(", "0", ")", 20_001), "limit"),
        ("id ".repeat(20_003), "limit"),
        (nested("λx. ", "x", "", 200_000), "limit"),
        ("(".repeat(15_000), "syntax"),
    ] {
        let (report, _) = through_every_stage(&format!("big = {item}\nsmall = 1"));
        assert_eq!(
            (strings(&report["diagnostics"], "code"), strings(&report["results"], "verdict")),
            (vec![code], vec!["unchecked", "terminates"])
        );
    }
}

#[test]
fn programs_that_explode_are_cut_off_by_the_budget() {
    let doubling = |body: &str| {
        (1..=60).fold("d0 x = x\n".to_owned(), |text, level| {
            text + &format!("d{level} x = {}\n", body.replace('#', &(level - 1).to_string()))
        })
    };
    let variables: String = (0..5000).map(|index| format!("x{index} ")).collect();
    for text in [
        doubling("d# (d# x)") + "d60 0",
        doubling("d# d# (λy. x y y)"),
        "9 9 9 9 succ 0".into(),
        format!("f {variables}= f {variables}"),
    ] {
        let (report, _) = through_every_stage(&text);
        assert!(each(&report["results"]).all(|result| result["verdict"] != "unchecked"));
        assert!(each(&report["diagnostics"]).all(|diagnostic| diagnostic["code"] != "internal"));
    }
    let folder = folder_with(&[("a.lam", "9 9 9 9 succ 0")]);
    assert_eq!(
        strings(
            &capped(folder.path(), &["check", "--format", "json", "a.lam"]).json()["files"][0]["results"],
            "verdict"
        ),
        ["terminates"]
    );
    assert!(capped(folder.path(), &["run", "a.lam"]).stderr.contains("proves nothing"));
}

#[test]
fn what_is_published_of_many_errors_is_capped() {
    for line in ["(\n", "f# = undefined#\n"] {
        let (report, _) =
            through_every_stage(&(0..100_000).map(|index| line.replace('#', &index.to_string())).collect::<String>());
        let messages = strings(&report["diagnostics"], "message");
        assert_eq!(
            (messages.len(), messages[500]),
            (501, "99500 more diagnostics are not shown; the limit is 500 for each file")
        );
    }
}

#[test]
fn a_file_past_the_limit_is_refused() {
    let text = " ".repeat((32 << 20) + 1);
    let folder = folder_with(&[("a.lam", &text), ("b.lam", "import \"a\"")]);
    let report = capped(folder.path(), &["check", "--format", "json", "."]).json();
    assert_eq!([0, 1].map(|file| strings(&report["files"][file]["diagnostics"], "code")), [["limit"], ["import"]]);
    let mut client = Client::plain();
    client.open("untitled:a", &text);
    assert_eq!(strings(&client.diagnostics("untitled:a"), "code"), ["limit"]);
    client.change("untitled:a", 2, json!({"range": range((0, 0), (0, u32::MAX)), "text": "a = 1"}));
    assert_eq!(strings(&client.verdicts("untitled:a")["results"], "verdict"), ["terminates"]);
}

#[test]
fn a_device_or_a_pipe_is_never_opened() {
    let folder = folder_with(&[("a.lam", "import \"/dev/zero\"\nimport \"pipe\"")]);
    assert!(Command::new("mkfifo").arg(folder.path().join("pipe.lam")).status().unwrap().success());
    let report = capped(folder.path(), &["check", "--format", "json", "."]).json();
    assert_eq!(
        each(&report["files"][0]["diagnostics"])
            .filter(|diagnostic| diagnostic["message"].as_str().unwrap().contains("device or a pipe"))
            .count(),
        2
    );
    assert_eq!(capped(folder.path(), &["check", "pipe.lam"]).status, 2);
}

#[test]
fn more_threads_may_be_asked_for_than_a_small_cap_has_room_for() {
    let text: String =
        (0..700).map(|index| format!("f{index} x = if iszero x then {index} else f{index} (pred x)\n")).collect();
    let names: Vec<String> = (0..30).map(|index| format!("{index}.lam")).collect();
    let files: Vec<_> =
        names.iter().map(|name| (name.as_str(), "up n = up (n + 1)\nsum l = foldr (+) 0 l\n")).collect();
    let (folder, arguments) = (folder_with(&files), ["check", "--format", "json", "."]);
    let report = run(Command::new(BINARY).current_dir(folder.path()).args(arguments), b"").json();
    for (megabytes, threads) in [(128, "16"), (128, "64"), (256, "64"), (512, "16"), (512, "64")] {
        let command = || {
            let mut command = capped_at(megabytes);
            command.env("RAYON_NUM_THREADS", threads).current_dir(folder.path());
            command
        };
        assert_eq!(run(command().args(arguments), b"").json(), report);
        let mut client = Client::spawn_with(command());
        client.request("initialize", json!({"capabilities": {}}));
        client.notify("initialized", json!({}));
        client.open("untitled:a", &text);
        let verdicts = client.verdicts("untitled:a");
        assert_eq!(strings(&verdicts["results"], "verdict"), ["terminates"; 700]);
    }
}
