//! The parts that measure the server, through the real protocol.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use serde_json::json;

use crate::binaries::{RELEASE_COMMIT, current, release};
use crate::client::{Client, range};
use crate::families::Family;
use crate::process::median;
use crate::programs::UNKNOWN;
use crate::table::{goal, header, memory, no_slower, row, skipped, time};

pub const URI: &str = "untitled:benchmark";
const TRIALS: usize = 49;

/// Makes a line of `flat` into text that has one diagnostic. With another number, no cache has seen that text.
type Break = fn(&str, usize) -> String;

const BREAKS: [(&str, Break); 4] = [
    ("makes a definition loop", |line, _| line.replace("(pred x)", "x")),
    ("adds a definition that loops", |line, number| format!("new{number} x = new{number} x\n{line}")),
    ("drops a bracket", |line, _| line.replace("(pred x)", "(pred x")),
    ("misspells a name", |line, _| line.replace("pred", "perd")),
];

struct Session {
    client: Client,
    lines: Vec<String>,
    version: i64,
    /// From starting the server until every verdict is published.
    cold_start: f64,
}

pub fn start(binary: &Path, has_explorer: bool) -> Client {
    let mut client = Client::spawn_with(Command::new(binary));
    client.request("initialize", json!({"capabilities": {}, "initializationOptions": {"explorer": has_explorer}}));
    client.notify("initialized", json!({}));
    client
}

impl Session {
    fn new(binary: &Path, definitions: usize) -> Session {
        let (text, started) = (Family::Flat(definitions).lambda(), Instant::now());
        let mut client = start(binary, true);
        client.open(URI, &text);
        client.take(|message| message["method"] == "descent/status" && message["params"]["busy"] == false);
        let cold_start = started.elapsed().as_secs_f64();
        client.notify("workspace/didChangeConfiguration", json!({"settings": {"explorer": false}}));
        Session { client, lines: text.lines().map(str::to_owned).collect(), version: 1, cold_start }
    }

    /// Replaces `count` lines. Returns the seconds until this many diagnostics are published for the new text.
    fn replace(&mut self, line: usize, count: usize, text: &str, diagnostics: usize) -> f64 {
        self.version += 1;
        let (version, started) = (self.version, Instant::now());
        let replaced = range((line as u32, 0), ((line + count - 1) as u32, u32::MAX));
        self.client.change(URI, version, json!({"range": replaced, "text": text}));
        self.client.take(|message| {
            message["params"]["version"] == version
                && message["params"]["diagnostics"].as_array().is_some_and(|all| all.len() == diagnostics)
        });
        self.client.inbox.clear();
        started.elapsed().as_secs_f64()
    }

    /// The trials go from the top of the file to its end. Only the breaking is timed.
    fn break_and_mend(&mut self, trial: usize, how: Break) -> f64 {
        let line = (2 * trial + 1) * self.lines.len() / (2 * TRIALS);
        let sound = self.lines[line].clone();
        let broken = how(&sound, trial);
        let seconds = self.replace(line, 1, &broken, 1);
        self.replace(line, broken.lines().count(), &sound, 0);
        seconds
    }

    /// Resident now.
    fn megabytes(&self) -> f64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.client.process.id())).unwrap_or_default();
        let line = status.lines().find(|line| line.starts_with("VmRSS"));
        let kilobytes = line.and_then(|line| line.split_whitespace().nth(1)?.parse::<f64>().ok());
        kilobytes.unwrap_or(f64::NAN) / 1024.0
    }
}

pub fn breaking_edits() {
    let title = "One edit until its diagnostic";
    let release = match release() {
        Ok(release) => release,
        Err(reason) => return skipped(title, reason),
    };
    let then = format!("{RELEASE_COMMIT}, among 100");
    header(title, &["The edit", &then, "Among 10,000", "Now, among 100", "Among 10,000", "Goal"]);
    let mut sessions = [(release, 100), (release, 10_000), (&current(), 100), (&current(), 10_000)]
        .map(|(binary, definitions)| Session::new(binary, definitions));
    for (name, how) in BREAKS {
        let medians = sessions
            .each_mut()
            .map(|session| median((0..TRIALS).map(|trial| session.break_and_mend(trial, how)).collect()));
        let [a, b, c, d] = medians.map(time);
        row(&[name, &a, &b, &c, &d, &no_slower(medians[1], medians[3])]);
    }
}

/// Each edit is to another definition, and makes one that was never seen before.
pub fn many_edits() {
    const EDITS: usize = 20_000;
    const STAGES: usize = 4;
    header("The server's memory in `flat(20000)`", &["Opened", "5,000 edits", "10,000", "15,000", "20,000", "Goal"]);
    let mut session = Session::new(&current(), EDITS);
    let mut megabytes = vec![session.megabytes()];
    for line in 0..EDITS {
        session.replace(line, 1, &session.lines[line].replace("then ", "then 1"), 0);
        if (line + 1) % (EDITS / STAGES) == 0 {
            megabytes.push(session.megabytes());
        }
    }
    let mut cells: Vec<String> = megabytes.iter().copied().map(memory).collect();
    cells.push(goal("the second half adds at most 5%", megabytes[STAGES] <= 1.05 * megabytes[STAGES / 2]));
    row(&cells.iter().map(String::as_str).collect::<Vec<_>>());
}

pub fn responsiveness() {
    header("Starting and hovering", &["Work", "Time"]);
    for definitions in [1000, 10_000] {
        let seconds = median((0..5).map(|_| Session::new(&current(), definitions).cold_start).collect());
        row(&[&format!("from starting the server until every verdict of `flat({definitions})`"), &time(seconds)]);
    }
    let mut client = start(&current(), false);
    client.open(URI, &Family::Flat(1).lambda());
    client.verdicts(URI);
    row(&["a hover, when idle", &time(median_hover(&mut client))]);

    let busy_text: String = (0..200).map(|index| UNKNOWN.replace("hard", &format!("hard{index}"))).collect();
    client.change(URI, 2, json!({"range": range((1, 0), (1, 0)), "text": busy_text}));
    let pending = client.send("descent/verdicts", json!({"textDocument": {"uri": URI}}));
    client.take(|message| message["params"]["version"] == 2);
    let busy = median_hover(&mut client);
    assert!(client.inbox.iter().all(|message| message["id"] != pending), "the analysis ended before the hovers did");
    row(&["a hover, while `unknown`s use up their budgets on every core", &time(busy)]);
}

fn median_hover(client: &mut Client) -> f64 {
    let mut samples = Vec::new();
    for _ in 0..301 {
        let started = Instant::now();
        let position = json!({"line": 0, "character": 0});
        client.request("textDocument/hover", json!({"textDocument": {"uri": URI}, "position": position}));
        samples.push(started.elapsed().as_secs_f64());
    }
    median(samples)
}
