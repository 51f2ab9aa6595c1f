//! Whole processes: `descent check` and Agda.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::Value;

use crate::families::Family;
use crate::median;

const RUNS: usize = 9;

pub struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
}

/// The peak memory comes from GNU `time`, in a run of its own.
fn megabytes(program: &str, arguments: &[&str], folder: &Path) -> (f64, String) {
    let output = Command::new("time")
        .args(["-f", "%M", program])
        .args(arguments)
        .current_dir(folder)
        .output()
        .expect("GNU time is installed");
    let kilobytes: f64 = String::from_utf8_lossy(&output.stderr)
        .lines()
        .last()
        .and_then(|line| line.parse().ok())
        .expect("GNU time prints the peak");
    (kilobytes / 1024.0, String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Also returns the verdicts.
pub fn check(text: &str) -> (Cost, Vec<String>) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    std::fs::write(folder.path().join("a.lam"), text).expect("a temporary file");
    let (binary, arguments) = (env!("CARGO_BIN_EXE_descent"), ["check", "--format", "json", "a.lam"]);
    let timed = |_| {
        let start = Instant::now();
        Command::new(binary)
            .args(arguments)
            .current_dir(folder.path())
            .stdout(Stdio::null())
            .status()
            .expect("descent runs");
        start.elapsed().as_secs_f64()
    };
    let (megabytes, output) = megabytes(binary, &arguments, folder.path());
    let report: Value = serde_json::from_str(&output).expect("a report");
    let verdicts = report["files"][0]["results"]
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(|result| result["verdict"].as_str().map(str::to_owned));
    (Cost { seconds: median((0..RUNS).map(timed).collect()), megabytes }, verdicts.collect())
}

pub fn proved(family: Family) -> Cost {
    let (cost, verdicts) = check(&family.lambda());
    assert!(!verdicts.is_empty() && verdicts.iter().all(|verdict| verdict == "terminates"), "{family} is not proved");
    cost
}

/// The time of Agda's `Termination` phase alone. `None` if Agda is not installed.
pub fn agda(family: Family) -> Option<Cost> {
    Command::new("agda").arg("--version").output().ok()?;
    let folder = tempfile::tempdir().expect("a temporary folder");
    std::fs::write(folder.path().join("M.agda"), family.agda()).expect("a temporary file");
    let (megabytes, output) =
        megabytes("env", &["LC_ALL=C.UTF-8", "agda", "--no-libraries", "-v", "profile:7", "M.agda"], folder.path());
    // The line gives the phase's own time, and then in brackets its time with its parts.
    let line = output
        .lines()
        .find(|line| line.starts_with("Termination "))
        .unwrap_or_else(|| panic!("Agda printed no Termination phase:\n{output}"));
    let milliseconds: f64 =
        line.split_whitespace().last()?.replace(|character: char| !character.is_ascii_digit(), "").parse().ok()?;
    Some(Cost { seconds: milliseconds / 1000.0, megabytes })
}
