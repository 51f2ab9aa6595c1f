//! Prints Markdown tables, and keeps the rows that miss their goals.

use std::sync::Mutex;

const MISSED: &str = "**missed**";
/// Two measurements of one thing may differ by this factor.
const NOISE: f64 = 1.15;
/// Short times may differ by this many seconds more.
const JITTER: f64 = 0.0003;

struct Record {
    title: String,
    missed: Vec<String>,
    skipped: Vec<String>,
}

static RECORD: Mutex<Record> = Mutex::new(Record { title: String::new(), missed: Vec::new(), skipped: Vec::new() });

pub fn header(title: &str, columns: &[&str]) {
    println!("\n## {title}\n\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
    RECORD.lock().unwrap().title = title.into();
}

pub fn row(cells: &[&str]) {
    let line = cells.join(" | ");
    println!("| {line} |");
    if line.contains(MISSED) {
        let record = &mut *RECORD.lock().unwrap();
        record.missed.push(format!("{}: {line}", record.title));
    }
}

pub fn skipped(title: &str, reason: &str) {
    println!("\n## {title}\n\nSkipped: {reason}.");
    RECORD.lock().unwrap().skipped.push(title.into());
}

/// Returns whether each goal that was measured is met.
pub fn summary() -> bool {
    let record = RECORD.lock().unwrap();
    println!("\n## Goals\n");
    if record.missed.is_empty() {
        println!("Each goal that was measured is met.");
    }
    for line in &record.missed {
        println!("- {line}");
    }
    for title in &record.skipped {
        println!("- {title}: skipped");
    }
    record.missed.is_empty()
}

pub fn time(seconds: f64) -> String {
    if seconds >= 1.0 { format!("{} s", number(seconds)) } else { format!("{} ms", number(seconds * 1e3)) }
}

pub fn memory(megabytes: f64) -> String {
    if megabytes.is_nan() { "not measured".into() } else { format!("{megabytes:.0} MB") }
}

pub fn number(value: f64) -> String {
    match value.abs() {
        _ if value.is_nan() => "not measured".into(),
        ..3.0 => format!("{value:.2}"),
        ..30.0 => format!("{value:.1}"),
        _ => format!("{value:.0}"),
    }
}

pub fn at_most(bound: f64, value: f64) -> String {
    goal(&format!("at most {bound}"), value <= bound)
}

pub fn goal(wanted: &str, is_met: bool) -> String {
    if is_met { wanted.into() } else { format!("{wanted}: {MISSED}") }
}

pub fn no_slower(then: f64, now: f64) -> String {
    goal("no slower", now <= NOISE * then + JITTER)
}

/// Memory that was not measured misses no goal.
pub fn no_larger(then: f64, now: f64) -> String {
    goal("no larger", now.is_nan() || now <= NOISE * then)
}
