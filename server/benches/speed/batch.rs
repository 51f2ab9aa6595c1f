//! The parts that measure commands.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::binaries::{RELEASE_COMMIT, current, release, repository};
use crate::families::Family::{self, Flat, Perm, Ring};
use crate::process::{Job, median, times};
use crate::programs::{ARITHMETIC, BINARY, CONSTANTS, FUNCTIONS, SCOTT_FACTORIAL, UNKNOWN, sorting};
use crate::table::{at_most, goal, header, memory, no_larger, no_slower, number, row, skipped, time};

const AGDA_ROUNDS: usize = 3;
const STRATEGIES: [&str; 3] = ["--by-value", "--by-name", "--normal-order"];

/// With its peak memory.
fn proved(binary: &Path, family: Family) -> (Job, f64) {
    let job = Job::check(binary, &family.lambda());
    let observed = job.observe();
    assert!(observed.proves_all(), "{family} is not proved");
    (job, observed.megabytes)
}

pub fn against_agda() {
    let title = "Against Agda";
    if Command::new("agda").arg("--version").output().is_err() {
        return skipped(title, "`agda` is not installed");
    }
    let release = match release() {
        Ok(release) => release,
        Err(reason) => return skipped(title, reason),
    };
    let times_for_release = format!("For {RELEASE_COMMIT}");
    let columns = ["Agda's `Termination` phase", "Our whole process", "Times as fast", &times_for_release, "Goal"];
    header(title, &[&["Program"], &columns[..], &["Agda's peak", "Ours"]].concat());
    for family in [Perm(6), Ring(40), Flat(1000)] {
        let [(ours, megabytes), (released, _)] = [&current(), release].map(|binary| proved(binary, family));
        let (mut rounds, mut agda_megabytes) = (Vec::new(), 0.0);
        for _ in 0..AGDA_ROUNDS {
            // In a new folder, as Agda does not check a module twice.
            let agda = Job::new("agda", &["--no-libraries", "-v", "profile:7", "M.agda"]);
            let agda = agda.with_file("M.agda", &family.agda()).observe();
            let theirs = termination_phase(&agda.output).unwrap_or_else(|| panic!("Agda printed:\n{}", agda.output));
            let [now, then] = times([&ours, &released]).map(|time| time.wall);
            rounds.push([theirs, now, then]);
            agda_megabytes = agda.megabytes;
        }
        let [theirs, now, then] = [0, 1, 2].map(|column| median(rounds.iter().map(|round| round[column]).collect()));
        row(&[
            &format!("`{family}`"),
            &time(theirs),
            &time(now),
            &number(theirs / now),
            &number(theirs / then),
            &format!("{}; {}", goal("at least 10", theirs / now >= 10.0), no_slower(then, now)),
            &memory(agda_megabytes),
            &memory(megabytes),
        ]);
    }
}

/// In seconds. Its line gives the phase's own time, and then in brackets its time with its parts.
fn termination_phase(profile: &str) -> Option<f64> {
    let last = profile.lines().find(|line| line.starts_with("Termination "))?.split_whitespace().last()?;
    let milliseconds: f64 = last.replace(|character: char| !character.is_ascii_digit(), "").parse().ok()?;
    Some(milliseconds / 1000.0)
}

pub fn expectations() {
    header("Expectations", &["Program", "CPU time of `check`", "Of running their terms", "Ratio", "Goal"]);
    let check = Job::check(&current(), &sorting(300, |call, result| format!("expect {call} is {result}")));
    let run =
        Job::new(current(), &["run", "a.lam"]).with_file("a.lam", &sorting(300, |call, _| format!("check {call}")));
    assert_eq!(check.observe().output.matches("\"holds\"").count(), 300);
    assert_eq!(run.observe().exit_code, Some(0));
    let [check, run] = times([&check, &run]).map(|time| time.cpu);
    row(&["`expectsort(300)`", &time(check), &time(run), &number(check / run), &at_most(5.0, check / run)]);
}

pub fn lazy_runs() {
    let title = "Whether 9! is even, in Scott numerals";
    let binaries = match release() {
        Ok(release) => [release.to_owned(), current()],
        Err(reason) => return skipped(title, reason),
    };
    header(title, &["Order", &format!("CPU time of {RELEASE_COMMIT}"), "Now", "Times as fast", "Goal"]);
    for order in ["--normal-order", "--by-name"] {
        let run = |binary| Job::new(binary, &["run", order, "a.lam", "main"]).with_file("a.lam", SCOTT_FACTORIAL);
        let jobs = binaries.each_ref().map(run);
        assert!(jobs[1].observe().output.starts_with('T'));
        let [then, now] = times(jobs.each_ref()).map(|time| time.cpu);
        row(&[&order[2..], &time(then), &time(now), &number(then / now), &goal("at least 5", then / now >= 5.0)]);
    }
}

pub fn capped() {
    let columns = ["Time without a cap", "In 256 MB, with 64 threads asked for", "Ratio", "Goal"];
    header("30 files under a cap on address space", &columns);
    let paths = programs_under(&repository().join("test-fixtures/suite"));
    let mut arguments = vec!["check", "--format", "json"];
    arguments.extend(paths[..30].iter().map(|path| path.to_str().expect("a path in UTF-8")));
    let free = Job::new(current(), &arguments);
    let capped = Job::new(current(), &arguments).with_threads(64).limited("-v", 256 << 10);
    let are_checked = capped.observe().output == free.observe().output;
    let [free, capped] = times([&free, &capped]).map(|time| time.wall);
    let goal = goal("the same report, in at most twice the time", are_checked && capped <= 2.0 * free);
    row(&[&time(free), &time(capped), &number(capped / free), &goal]);
}

pub fn against_release() {
    let title = "Against the release";
    let binaries = match release() {
        Ok(release) => [release.to_owned(), current()],
        Err(reason) => return skipped(title, reason),
    };
    header(title, &["Work", RELEASE_COMMIT, "Now", "Share", "Goal"]);
    let compare = |work: &str, [then, now]: [f64; 2]| {
        row(&[work, &time(then), &time(now), &number(now / then), &no_slower(then, now)]);
    };
    let cpu_times = |jobs: &[Job; 2]| times(jobs.each_ref()).map(|time| time.cpu);

    let [then, now] = binaries.each_ref().map(|binary| proved(binary, Flat(30_000)));
    let both = times([&then.0, &now.0]);
    compare("`flat(30000)`: time", both.map(|time| time.wall));
    compare("`flat(30000)`: CPU time", both.map(|time| time.cpu));
    let (then, now) = (then.1, now.1);
    row(&["`flat(30000)`: peak memory", &memory(then), &memory(now), &number(now / then), &no_larger(then, now)]);

    let jobs = binaries.each_ref().map(|binary| Job::check(binary, &BINARY.text(256)));
    assert!(jobs[1].observe().verdicts().iter().rev().take(255).all(|verdict| verdict == "terminates"));
    compare("`binary(256)`: CPU time", cpu_times(&jobs));

    let run = |binary: &PathBuf, arguments: &[&str]| {
        Job::new(binary, &[&["run", "a.lam"], arguments].concat()).with_file("a.lam", ARITHMETIC)
    };
    let product = "times thousand (times thousand two) succ 0";
    let jobs = binaries.each_ref().map(|binary| run(binary, &[product]));
    assert_eq!(jobs[1].observe().output.trim(), "2000000");
    compare(&format!("`run` on `{product}`: CPU time"), cpu_times(&jobs));

    let jobs = binaries.each_ref().map(|binary| run(binary, &["10 10 10 10 succ 0", "--fuel", "10000000"]));
    compare("`run` on `10 10 10 10 succ 0`, for ten million steps: CPU time", cpu_times(&jobs));

    let jobs = binaries.each_ref().map(|binary| run(binary, &["t 100"]));
    assert_eq!(jobs[1].observe().output.trim(), "true");
    compare("`run` on `t 100`: CPU time", cpu_times(&jobs));
}

pub fn million() {
    const COUNT: usize = 1_000_000;
    header("A million definitions, in 2 GiB of address space", &["Each is", "Output", "Time", "Peak", "Goal"]);
    for (series, format) in [(CONSTANTS, "text"), (CONSTANTS, "json"), (FUNCTIONS, "text"), (FUNCTIONS, "json")] {
        let job = Job::new(current(), &["check", "--format", format, "a.lam"]).with_file("a.lam", &series.text(COUNT));
        let observed = job.limited("-v", 2 << 20).observe();
        let verdict = if format == "json" { "\"verdict\":\"terminates\"" } else { " terminates  " };
        let is_checked = observed.exit_code == Some(0) && observed.output.matches(verdict).count() == COUNT;
        let (took, peak) = (time(observed.time.wall), memory(observed.megabytes));
        row(&[series.name, format, &took, &peak, &goal("all checked", is_checked)]);
    }
}

pub fn programs_under(folder: &Path) -> Vec<PathBuf> {
    let mut programs = Vec::new();
    for entry in std::fs::read_dir(folder).expect("a folder") {
        let path = entry.expect("a file").path();
        if path.is_dir() {
            programs.extend(programs_under(&path));
        } else if path.extension().is_some_and(|extension| extension != "md" && extension != "tsv") {
            programs.push(path);
        }
    }
    programs.sort();
    programs
}

fn check_in_place(path: &Path, strategy: &str) -> Job {
    Job::new(current(), &["check", "--format", "json", strategy, &path.to_string_lossy()])
}

pub fn suite() {
    header("The suite", &["Proved", "Refuted", "Unknown", "Longest time", "Highest peak"]);
    let (mut verdicts, mut seconds, mut megabytes) = (Vec::new(), 0.0, f64::NAN);
    for path in programs_under(&repository().join("test-fixtures/suite")) {
        let job = Job::check(&current(), &std::fs::read_to_string(path).expect("a program"));
        let observed = job.observe();
        verdicts.extend(observed.verdicts().pop());
        seconds = job.time().wall.max(seconds);
        megabytes = observed.megabytes.max(megabytes);
    }
    let count = |wanted: &str| verdicts.iter().filter(|verdict| *verdict == wanted).count().to_string();
    row(&[&count("terminates"), &count("diverges"), &count("unknown"), &time(seconds), &memory(megabytes)]);
}

pub fn slowest() {
    header("The slowest files", &["Among", "Strategy", "File", "CPU time", "`flat(1000)`", "Ratio", "Goal"]);
    let (flat, _) = proved(&current(), Flat(1000));
    let compare = |cells: [&str; 3], job: &Job| {
        let [own, flat] = times([job, &flat]).map(|time| time.cpu);
        row(&[&cells[..], &[&time(own), &time(flat), &number(own / flat), &at_most(50.0, own / flat)]].concat());
    };
    let unknown = Job::check(&current(), UNKNOWN);
    assert_eq!(unknown.observe().verdicts(), ["unknown"]);
    compare(["", "by-value", "one `unknown` that uses its whole budget"], &unknown);

    let has_shared = repository().join("../shared/corpus").is_dir();
    let folders =
        if has_shared { &["../shared/corpus", "../shared/textbook"][..] } else { &["test-fixtures/textbook"] };
    for name in folders {
        let folder = repository().join(name);
        let paths = programs_under(&folder);
        for strategy in STRATEGIES {
            let timed = paths.iter().map(|path| (check_in_place(path, strategy).time_once().cpu, path));
            let (_, path) = timed.max_by(|left, right| left.0.total_cmp(&right.0)).expect("a program");
            let among = format!("the {} of `{name}`", paths.len());
            let file = format!("`{}`", path.strip_prefix(&folder).expect("it was found there").display());
            compare([&among, &strategy[2..], &file], &check_in_place(path, strategy));
        }
    }
    if !has_shared {
        println!("\nSkipped: other people's programs, as there is no `../shared/corpus`.");
    }
}
