//! Prints the tables of `docs/speed.md`, all measured in one run: `cargo bench --bench speed`.

mod batch;
mod binaries;
#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/it/support/client.rs"]
mod client;
mod editing;
mod families;
mod process;
mod programs;
mod requests;
mod table;

use std::process::ExitCode;

const PARTS: [(&str, fn()); 10] = [
    ("agda", batch::against_agda),
    ("growth", batch::growth),
    ("release", batch::against_release),
    ("million", batch::million),
    ("suite", batch::suite),
    ("slowest", batch::slowest),
    ("edit", editing::breaking_edits),
    ("churn", editing::many_edits),
    ("server", editing::responsiveness),
    ("requests", requests::requests),
];

/// The names of some parts run those alone.
fn main() -> ExitCode {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let names = PARTS.map(|(name, _)| name);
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
    ExitCode::SUCCESS
}
