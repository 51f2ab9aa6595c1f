//! Measures speed and memory against their goals, all in one run: `cargo bench --bench speed`. It fails if one is missed.
//!
//! "The release" is an earlier commit, which is taken from git and built once, under `target/tmp`. This code is built with
//! the profile `packaged`. `DESCENT_RELEASE_BINARY` and `DESCENT_BINARY` name ready binaries in their place, but the part
//! `install` builds both in any case. Peak memory needs GNU `time`.

mod batch;
mod binaries;
#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/it/support/client.rs"]
mod client;
mod editing;
mod families;
mod growth;
mod marking;
mod process;
mod programs;
mod requests;
mod slips;
mod table;

use std::process::ExitCode;

const PARTS: &[(&str, fn())] = &[
    ("agda", batch::against_agda),
    ("growth", growth::growth),
    ("expect", batch::expectations),
    ("lazy", batch::lazy_runs),
    ("cap", batch::capped),
    ("release", batch::against_release),
    ("million", batch::million),
    ("suite", batch::suite),
    ("slowest", batch::slowest),
    ("programs", slips::checks),
    ("slips", slips::edits),
    ("certify", slips::certifying),
    ("mark", marking::against_checking),
    ("edit", editing::breaking_edits),
    ("churn", editing::many_edits),
    ("server", editing::responsiveness),
    ("requests", requests::requests),
    ("install", binaries::cold_install),
];

/// The names of some parts run those alone.
fn main() -> ExitCode {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let names: Vec<&str> = PARTS.iter().map(|&(name, _)| name).collect();
    if let Some(unknown) = chosen.iter().find(|wanted| !names.contains(&wanted.as_str())) {
        eprintln!("error: `{unknown}` is no part of the benchmark; they are {}", names.join(", "));
        return ExitCode::FAILURE;
    }
    // It may have to be built, and Cargo's lines must not land in a table.
    binaries::current();
    for (name, part) in PARTS {
        if chosen.is_empty() || chosen.iter().any(|wanted| wanted == name) {
            part();
        }
    }
    if table::summary() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
