//! The part that measures what an editor asks for by itself, at every place of some real programs.
//!
//! The playground's requests do the same work as these. All times are the server's CPU time.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use serde_json::{Value, json};

use crate::binaries::{current, repository};
use crate::client::{Client, range};
use crate::families::Family::Flat;
use crate::process::Job;
use crate::table::{at_most, header, number, row, skipped, time};

const FOLDERS: [&str; 2] = ["../shared/corpus", "../shared/programs"];
const OTHER_FOLDER: &str = "test-fixtures/textbook";
const NO_PROGRAMS: [&str; 4] = ["md", "py", "toml", "tsv"];

/// As shares of the check of `flat(1000)`.
const FIRST_TIME: f64 = 2.0;
const NEXT_TO_NOTHING: f64 = 0.25;

/// Where the answer to a request may differ.
#[derive(Clone, Copy)]
enum Places {
    File,
    Items,
    Words,
    /// Every tenth, for an answer that runs nothing.
    SomeWords,
}

const REQUESTS: [(&str, Places); 13] = [
    ("textDocument/codeAction", Places::Items),
    ("textDocument/hover", Places::Words),
    ("textDocument/inlayHint", Places::File),
    ("textDocument/codeLens", Places::File),
    ("descent/loops", Places::Items),
    ("descent/steps", Places::Items),
    ("textDocument/completion", Places::SomeWords),
    ("textDocument/signatureHelp", Places::SomeWords),
    ("textDocument/documentHighlight", Places::SomeWords),
    ("textDocument/semanticTokens/full", Places::File),
    ("textDocument/documentSymbol", Places::File),
    ("textDocument/documentLink", Places::File),
    ("textDocument/foldingRange", Places::File),
];

/// By value it is soon refuted. The trials of the lazy orders run it until their budgets end.
const SLOW_TO_TRY: &str = "(λa. 9 9 9 9 succ 0) ((λx. x x) (λx. x x))\n";

#[derive(Default)]
struct Worst {
    count: usize,
    first: f64,
    place: String,
    again: f64,
}

pub fn requests() {
    let title = "Requests that an editor sends unasked";
    if !cfg!(target_os = "linux") {
        return skipped(title, "the CPU time of a running process is read only on Linux");
    }
    let mut files: Vec<PathBuf> = FOLDERS.iter().flat_map(|folder| programs_in(&repository().join(folder))).collect();
    if files.is_empty() {
        files = programs_in(&repository().join(OTHER_FOLDER));
    }
    let flat = Job::check(&current(), &Flat(1000).lambda()).time().cpu;
    let mut worst: [Worst; REQUESTS.len()] = Default::default();
    for file in &files {
        sweep(file, flat, &mut worst);
    }
    let title = format!("{title}, in {} files, as shares of {} for `flat(1000)`", files.len(), time(flat));
    header(&title, &["Request", "Places", "The slowest", "First time", "Goal", "Again, at worst", "Goal"]);
    for ((method, _), Worst { count, first, place, again }) in REQUESTS.iter().zip(worst) {
        let (method, count) = (format!("`{method}`"), count.to_string());
        let goals = [at_most(FIRST_TIME, first), at_most(NEXT_TO_NOTHING, again)];
        row(&[&method, &count, &place, &number(first), &goals[0], &number(again), &goals[1]]);
    }
    stopping(flat);
}

fn programs_in(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        std::fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path()).collect();
    paths.sort();
    let mut programs = Vec::new();
    for path in paths {
        if path.is_dir() {
            programs.extend(programs_in(&path));
        } else if path.extension().is_some_and(|extension| NO_PROGRAMS.iter().all(|other| extension != *other)) {
            programs.push(path.canonicalize().expect("a file"));
        }
    }
    programs
}

/// As VS Code does.
fn start(budget: u32) -> Client {
    let mut client = Client::spawn_with(Command::new(current()));
    let actions = json!({"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}});
    let options = json!({"images": true, "stepper": true, "budget": budget});
    client.request(
        "initialize",
        json!({"capabilities": {"textDocument": {"codeAction": actions}}, "initializationOptions": options}),
    );
    client.notify("initialized", json!({}));
    client
}

fn sweep(file: &Path, flat: f64, worst: &mut [Worst]) {
    let text = String::from_utf8_lossy(&std::fs::read(file).expect("a program")).into_owned();
    let (uri, mut client) = (format!("file://{}", file.display()), start(1));
    client.open(&uri, &text);
    let results = client.verdicts(&uri)["results"].take();
    wait_until_idle(&client);
    let lines = results.as_array().expect("results").iter().map(|result| result["line"].as_u64().expect("a line"));
    let words = words_in(&text);
    let items: Vec<(u32, u32)> =
        lines.filter_map(|line| words.iter().copied().find(|word| u64::from(word.0) + 1 >= line)).collect();
    for ((&(method, places), worst), version) in REQUESTS.iter().zip(worst).zip(2..) {
        // A new version has kept nothing of the requests before.
        client.change(&uri, version, json!({"text": text}));
        client.verdicts(&uri);
        client.inbox.clear();
        let places = match places {
            Places::File => &[(0, 0)][..],
            Places::Items => &items,
            Places::Words => &words,
            Places::SomeWords => &words.iter().copied().step_by(10).collect::<Vec<_>>(),
        };
        for &place in places {
            let params = params(method, &uri, place);
            let first = cost(&mut client, method, &params) / flat;
            // What took next to nothing is not asked again.
            let again = if first < NEXT_TO_NOTHING / 10.0 { first } else { cost(&mut client, method, &params) / flat };
            if first > worst.first {
                let name = file.iter().skip(file.iter().count() - 2).collect::<PathBuf>();
                (worst.first, worst.place) = (first, format!("`{}:{}`", name.display(), place.0 + 1));
            }
            (worst.count, worst.again) = (worst.count + 1, worst.again.max(again));
        }
    }
}

/// The line and the column at which each starts, outside the commonest comments.
fn words_in(text: &str) -> Vec<(u32, u32)> {
    let mut words = Vec::new();
    for (line, code) in (0..).zip(text.lines()).filter(|(_, code)| !code.starts_with(['#', '-'])) {
        let (mut column, mut is_in_word) = (0, false);
        for character in code.chars() {
            if character.is_alphanumeric() && !is_in_word {
                words.push((line, column));
            }
            is_in_word = character.is_ascii_alphanumeric();
            column += character.len_utf16() as u32;
        }
    }
    words
}

fn params(method: &str, uri: &str, place: (u32, u32)) -> Value {
    let mut params = json!({"textDocument": {"uri": uri}, "position": {"line": place.0, "character": place.1}});
    if method == "textDocument/codeAction" {
        params["range"] = range(place, place);
        params["context"] = json!({"diagnostics": [], "triggerKind": 2});
    } else if method == "descent/steps" {
        params["trigger"] = json!("automatic");
    } else {
        params["range"] = range(place, (u32::MAX, 0));
    }
    params
}

fn cost(client: &mut Client, method: &str, params: &Value) -> f64 {
    let before = cpu_time(client);
    client.request(method, params.clone());
    cpu_time(client) - before
}

fn stopping(flat: f64) {
    const URI: &str = "untitled:benchmark";
    header("Stopping a request for quick fixes that the user has made", &["How", "Work after that", "Share", "Goal"]);
    for how in ["`$/cancelRequest`", "an edit"] {
        let mut client = start(100);
        client.open(URI, SLOW_TO_TRY);
        client.verdicts(URI);
        let mut params = params("textDocument/codeAction", URI, (0, 1));
        params["context"]["triggerKind"] = json!(1);
        let (before, id) = (cpu_time(&client), client.send("textDocument/codeAction", params));
        for _ in (0..1000).take_while(|_| cpu_time(&client) < before + flat) {
            std::thread::sleep(Duration::from_millis(1));
        }
        if how == "an edit" {
            client.change(URI, 2, json!({"text": ""}));
        } else {
            client.notify("$/cancelRequest", json!({"id": id}));
        }
        let stopped_at = cpu_time(&client);
        assert!(client.reply(id).get("error").is_some(), "the request ended before it was stopped");
        wait_until_idle(&client);
        let after = cpu_time(&client) - stopped_at;
        row(&[how, &time(after), &number(after / flat), &at_most(NEXT_TO_NOTHING, after / flat)]);
    }
}

/// The server goes on after its reply, for instance with what a file imports.
fn wait_until_idle(client: &Client) {
    loop {
        let before = cpu_time(client);
        std::thread::sleep(Duration::from_millis(25));
        if cpu_time(client) - before < 1e-4 {
            return;
        }
    }
}

/// In seconds, of all its threads.
#[cfg(target_os = "linux")]
fn cpu_time(client: &Client) -> f64 {
    let (mut clock, mut time) = (0, libc::timespec { tv_sec: 0, tv_nsec: 0 });
    // SAFETY: each call only writes to the variable that it is given.
    unsafe {
        assert_eq!(libc::clock_getcpuclockid(client.process.id() as libc::pid_t, &mut clock), 0);
        assert_eq!(libc::clock_gettime(clock, &mut time), 0);
    }
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

#[cfg(not(target_os = "linux"))]
fn cpu_time(_: &Client) -> f64 {
    f64::NAN
}
