//! Prints Descent's speed and memory as ratios within one run: `cargo bench --bench speed`.

mod batch;
#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/it/support/client.rs"]
mod client;
mod editing;
mod families;

use std::path::Path;

use batch::{agda, check, proved};
use editing::{Session, hovers};
use families::Family::{Chain, Flat, Perm, Ring};

/// No method settles it, and each has more to try than its budget allows.
const UNKNOWN: &str = "hard a b c d f = if iszero (sub 900 a) then f else if leq b c then hard (succ a) c d b (λx. f (pair x a)) else hard (succ a) (mul d c) b (add a b) (compose f (pair d))\n";

fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

fn row(measure: &str, result: String, detail: String) {
    println!("| {measure} | {result} | {detail} |");
}

fn ratio(measure: &str, numerator: f64, denominator: f64) {
    row(
        measure,
        format!("{:.1}", numerator / denominator),
        format!("{:.2} ms ÷ {:.2} ms", numerator * 1e3, denominator * 1e3),
    );
}

fn against_agda() {
    for family in [Perm(6), Ring(40), Flat(1000)] {
        let (ours, measure) = (proved(family), format!("`{family}`: Agda's `Termination` phase ÷ our whole process"));
        let Some(theirs) = agda(family) else {
            return row(&measure, "skipped".into(), "`agda` is not installed".into());
        };
        let detail = format!(
            "{:.0} ms ÷ {:.1} ms; peak {:.0} MB and {:.0} MB",
            theirs.seconds * 1e3,
            ours.seconds * 1e3,
            theirs.megabytes,
            ours.megabytes
        );
        row(&measure, format!("{:.0}", theirs.seconds / ours.seconds), detail);
    }
}

fn growth() {
    let cost = proved(Perm(12));
    row("`perm(12)`", "proved".into(), format!("{:.1} ms", cost.seconds * 1e3));
    for (small, large) in [(Flat(1000), Flat(10_000)), (Chain(1000), Chain(10_000)), (Ring(100), Ring(1000))] {
        let (before, after) = (proved(small), proved(large));
        let result = format!("{:.1}, {:.1}", after.seconds / before.seconds, after.megabytes / before.megabytes);
        row(
            &format!("`{large}` ÷ `{small}`: time, memory"),
            result,
            format!("the larger is proved in {:.0} ms and {:.0} MB", after.seconds * 1e3, after.megabytes),
        );
    }
    let (cost, verdicts) = check(UNKNOWN);
    assert_eq!(verdicts, ["unknown"]);
    ratio("one `unknown` that uses its whole budget ÷ `flat(1000)`", cost.seconds, proved(Flat(1000)).seconds);
}

fn suite() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../test-fixtures/suite");
    let programs = std::fs::read_dir(folder)
        .expect("the suite")
        .map(|entry| std::fs::read_to_string(entry.expect("a file").path()).expect("a program"));
    let checked: Vec<_> = programs.map(|text| check(&text)).collect();
    let count = |verdict: &str| {
        checked.iter().filter(|(_, verdicts)| verdicts.last().is_some_and(|last| last == verdict)).count()
    };
    let (seconds, megabytes) = checked.iter().fold((0.0f64, 0.0f64), |(seconds, megabytes), (cost, _)| {
        (seconds.max(cost.seconds), megabytes.max(cost.megabytes))
    });
    let result = format!("{} proved, {} refuted, {} unknown", count("terminates"), count("diverges"), count("unknown"));
    row("the suite", result, format!("at most {:.0} ms and {megabytes:.0} MB each", seconds * 1e3));
}

fn textbook() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../test-fixtures/textbook");
    let mut paths: Vec<_> =
        std::fs::read_dir(folder).expect("the textbook").map(|entry| entry.expect("a file").path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "lam"));
    paths.sort();
    let flat = proved(Flat(1000)).seconds;
    for path in paths {
        let (cost, _) = check(&std::fs::read_to_string(&path).expect("a program"));
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        ratio(&format!("`{name}` ÷ `flat(1000)`"), cost.seconds, flat);
    }
}

fn editor() {
    for family in [Flat(1000), Flat(10_000)] {
        let cold_start = median((0..5).map(|_| Session::new(family).cold_start).collect());
        let mut session = Session::new(family);
        ratio(
            &format!("`{family}`: cold start ÷ one breaking edit until its diagnostic"),
            cold_start,
            session.breaking_edit(),
        );
        let after = (0..4).map(|_| {
            session.churn(2500);
            format!("{:.0}", session.megabytes("VmRSS"))
        });
        let after = after.collect::<Vec<_>>().join(", ");
        row(
            &format!("`{family}`: the server's peak memory over 10,000 edits"),
            format!("{:.0} MB", session.megabytes("VmHWM")),
            format!("after each 2,500: {after} MB"),
        );
    }
    let (idle, busy) = hovers(UNKNOWN);
    ratio("hover while `unknown`s use up their budgets ÷ hover when idle", busy, idle);
}

/// The name of a part runs that part alone.
fn main() {
    let parts: [(&str, fn()); 5] =
        [("agda", against_agda), ("growth", growth), ("suite", suite), ("textbook", textbook), ("editor", editor)];
    let chosen: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    println!("| Measure | Result | Detail |\n|---|---|---|");
    parts
        .into_iter()
        .filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|wanted| wanted == name))
        .for_each(|(_, part)| part());
}
