//! Latency and memory through the real protocol.

use std::time::Instant;

use serde_json::json;

use crate::client::{Client, range};
use crate::families::Family;
use crate::median;

const URI: &str = "untitled:benchmark";

pub struct Session {
    client: Client,
    lines: Vec<String>,
    version: i64,
    /// From starting the server until every verdict is published.
    pub cold_start: f64,
}

impl Session {
    pub fn new(family: Family) -> Session {
        let (text, start) = (family.lambda(), Instant::now());
        let mut client = Client::start(json!({"capabilities": {}, "initializationOptions": {"explorer": true}}));
        client.open(URI, &text);
        client.take(|message| message["method"] == "descent/status" && message["params"]["busy"] == false);
        let cold_start = start.elapsed().as_secs_f64();
        client.notify("workspace/didChangeConfiguration", json!({"settings": {"explorer": false}}));
        Session { client, lines: text.lines().map(str::to_owned).collect(), version: 1, cold_start }
    }

    /// The seconds until this many diagnostics are published for the new text.
    fn replace(&mut self, line: usize, text: &str, diagnostics: usize) -> f64 {
        self.version += 1;
        let (version, start) = (self.version, Instant::now());
        self.client.change(
            URI,
            version,
            json!({"range": range((line as u32, 0), (line as u32, u32::MAX)), "text": text}),
        );
        self.client.take(|message| {
            message["params"]["version"] == version
                && message["params"]["diagnostics"].as_array().is_some_and(|all| all.len() == diagnostics)
        });
        self.client.inbox.clear();
        start.elapsed().as_secs_f64()
    }

    /// Each edit makes another definition loop, so none is answered from the cache.
    pub fn breaking_edit(&mut self) -> f64 {
        let break_and_mend = |trial: usize| {
            let line = (trial * 2 + 1) * self.lines.len() / 64;
            let sound = self.lines[line].clone();
            let seconds = self.replace(line, &sound.replace("(pred x)", "x"), 1);
            self.replace(line, &sound, 0);
            seconds
        };
        median((0..31).map(break_and_mend).collect())
    }

    /// The edits go round 1,000 of the definitions, and each makes one that was never seen before.
    pub fn churn(&mut self, edits: usize) {
        for _ in 0..edits {
            let line = self.version as usize % 1000 * self.lines.len() / 1000;
            self.replace(line, &self.lines[line].replace("then ", &format!("then {}", self.version)), 0);
        }
    }

    /// `VmHWM` is the peak, and `VmRSS` the present.
    pub fn megabytes(&self, field: &str) -> f64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.client.process.id())).unwrap_or_default();
        let kilobytes = status
            .lines()
            .find(|line| line.starts_with(field))
            .and_then(|line| line.split_whitespace().nth(1)?.parse::<f64>().ok());
        kilobytes.unwrap_or(f64::NAN) / 1024.0
    }
}

/// The median hover when idle, and while `unknown`s use up their budgets on every core.
pub fn hovers(unknown: &str) -> (f64, f64) {
    let mut client = Client::plain();
    let hovers = |client: &mut Client| {
        let timed = |_| {
            let start = Instant::now();
            client.request(
                "textDocument/hover",
                json!({"textDocument": {"uri": URI}, "position": {"line": 0, "character": 0}}),
            );
            start.elapsed().as_secs_f64()
        };
        median((0..301).map(timed).collect())
    };
    client.open(URI, &Family::Flat(1).lambda());
    client.verdicts(URI);
    let idle = hovers(&mut client);
    let busy_text: String = (0..200).map(|index| unknown.replace("hard", &format!("hard{index}"))).collect();
    client.change(URI, 2, json!({"range": range((1, 0), (1, 0)), "text": busy_text}));
    let pending = client.send("descent/verdicts", json!({"textDocument": {"uri": URI}}));
    client.take(|message| message["params"]["version"] == 2);
    let busy = hovers(&mut client);
    assert!(client.inbox.iter().all(|message| message["id"] != pending), "the analysis ended before the hovers did");
    (idle, busy)
}
