//! The parts that measure realistic programs, and a slip in each of their recursive functions.

use std::time::Instant;

use serde_json::{Value, json};

use crate::binaries::{current, repository};
use crate::client::{Client, range};
use crate::editing::{URI, start};
use crate::families::Family::Flat;
use crate::process::{Job, times};
use crate::table::{at_most, header, number, row, skipped, time};

const FOLDER: &str = "../shared/programs";
/// This many of the slowest get a row.
const SHOWN: usize = 5;

struct Program {
    file: String,
    text: String,
    slips: Vec<Slip>,
}

/// With `new` for `old`, the function `name` loops.
struct Slip {
    name: String,
    old: String,
    new: String,
}

/// `None` if the folder is missing.
fn programs() -> Option<Vec<Program>> {
    let folder = repository().join(FOLDER);
    let mut programs: Vec<Program> = Vec::new();
    for line in std::fs::read_to_string(folder.join("index.tsv")).ok()?.lines().skip(1) {
        let [file, name, old, new, ..] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("a short row: {line}")
        };
        if programs.last().is_none_or(|program| program.file != file) {
            let text = std::fs::read_to_string(folder.join(file)).expect("a program");
            programs.push(Program { file: file.into(), text, slips: Vec::new() });
        }
        programs.last_mut()?.slips.push(Slip { name: name.into(), old: old.into(), new: new.into() });
    }
    Some(programs)
}

fn flat() -> Job {
    Job::check(&current(), &Flat(1000).lambda())
}

pub fn checks() {
    let title = "The check of a realistic program, right or slipped";
    let Some(programs) = programs() else { return skipped(title, &format!("there is no `{FOLDER}`")) };
    let mut jobs = Vec::new();
    for Program { file, text, slips } in &programs {
        jobs.push((format!("`{file}`"), Job::check(&current(), text)));
        for Slip { name, old, new } in slips {
            jobs.push((format!("`{name}` in `{file}`"), Job::check(&current(), &text.replace(old, new))));
        }
    }
    let mut timed: Vec<_> = jobs.iter().map(|(name, job)| (job.time_once().cpu, name, job)).collect();
    timed.sort_by(|left, right| right.0.total_cmp(&left.0));
    header(title, &[&format!("The slowest of {}", timed.len()), "CPU time", "`flat(1000)`", "Ratio", "Goal"]);
    for (_, name, job) in &timed[..SHOWN] {
        let [own, flat] = times([job, &flat()]).map(|time| time.cpu);
        row(&[name, &time(own), &time(flat), &number(own / flat), &at_most(8.0, own / flat)]);
    }
}

pub fn certifying() {
    let title = "Certifying the realistic programs";
    let Some(programs) = programs() else { return skipped(title, &format!("there is no `{FOLDER}`")) };
    let jobs = [&["check", "."][..], &["check", "--certify", "."]].map(|arguments| {
        let mut job = Job::new(current(), arguments);
        for program in &programs {
            job = job.with_file(&program.file, &program.text);
        }
        job
    });
    header(title, &["CPU time of `check`", "With `--certify`", "Ratio", "Goal"]);
    let [plain, certified] = times(jobs.each_ref()).map(|time| time.cpu);
    row(&[&time(plain), &time(certified), &number(certified / plain), &at_most(3.0, certified / plain)]);
}

pub fn edits() {
    let title = "A slip, made as an edit, until that item's verdict";
    let Some(programs) = programs() else { return skipped(title, &format!("there is no `{FOLDER}`")) };
    let mut timed = Vec::new();
    for program in &programs {
        let mut client = start(&current(), false);
        client.open(URI, &program.text);
        for slip in &program.slips {
            let seconds = slip_and_undo(&mut client, &program.text, slip);
            timed.push((seconds, format!("`{}` in `{}`", slip.name, program.file)));
        }
    }
    timed.sort_by(|left, right| right.0.total_cmp(&left.0));
    let flat = flat().time().cpu;
    header(title, &["Slip", "Time", "CPU time of `flat(1000)`", "Ratio", "Goal"]);
    let compare = |name: &str, seconds: f64, bound: f64| {
        row(&[name, &time(seconds), &time(flat), &number(seconds / flat), &at_most(bound, seconds / flat)]);
    };
    compare(&format!("the median of {}", timed.len()), timed[timed.len() / 2].0, 0.5);
    for (seconds, name) in &timed[..SHOWN] {
        compare(name, *seconds, 8.0);
    }
}

/// The seconds until the item's verdict is published as a diagnostic. If it gets none, until the analysis is over.
fn slip_and_undo(client: &mut Client, text: &str, slip: &Slip) -> f64 {
    let before = client.verdicts(URI);
    client.inbox.clear();
    let version = before["version"].as_i64().expect("a version") + 1;
    let item = lines_of(&slip.name, before["results"].as_array().expect("results"));
    let (line, right) = (0..).zip(text.lines()).find(|(_, line)| line.contains(&slip.old)).expect("the slip fits");
    let replace_line = |text: &str| json!({"range": range((line, 0), (line, u32::MAX)), "text": text});
    let is_verdict = |diagnostic: &Value| {
        ["diverges", "may-not-terminate"].iter().any(|code| diagnostic["code"] == *code)
            && diagnostic["range"]["start"]["line"].as_u64().is_some_and(|line| item.contains(&line))
    };

    let started = Instant::now();
    client.change(URI, version, replace_line(&right.replace(&slip.old, &slip.new)));
    let end = client.send("descent/verdicts", json!({"textDocument": {"uri": URI}}));
    client.take(|message| match message["params"]["diagnostics"].as_array() {
        Some(diagnostics) => message["params"]["version"] == version && diagnostics.iter().any(is_verdict),
        None => message["id"] == end,
    });
    let seconds = started.elapsed().as_secs_f64();
    client.change(URI, version + 1, replace_line(right));
    seconds
}

/// From the last item of this name to the next item, counted from 0.
fn lines_of(name: &str, results: &[Value]) -> std::ops::Range<u64> {
    let index = results.iter().rposition(|result| result["name"] == name).expect("the function is defined");
    let line = |result: &Value| result["line"].as_u64().expect("a line") - 1;
    line(&results[index])..results.get(index + 1).map_or(u64::MAX, line)
}
