//! Termination analysis for the untyped λ-calculus, by value, by name or in normal order, and the `descent` command.
//!
//! ```
//! use lambda_descent::{Strategy, Verdict, check};
//!
//! let report = check("down n = if iszero n then 0 else down n", Strategy::ByValue);
//! assert_eq!(report.results[0].verdict, Verdict::Diverges);
//! assert_eq!(report.results[0].witness.as_deref(), Some("down 1"));
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]
// A web page leaves out `lsp` and `cli`, and so does not use all that the layers offer.
#![cfg_attr(target_family = "wasm", allow(dead_code, unused_imports))]

#[cfg(not(target_family = "wasm"))]
mod audit;
mod automaton;
mod budget;
#[cfg(not(target_family = "wasm"))]
mod certify;
#[cfg(not(target_family = "wasm"))]
mod checker;
mod claims;
mod clauses;
#[cfg(not(target_family = "wasm"))]
mod cli;
mod config;
mod explain;
mod flow;
#[cfg(any(fuzzing, test))]
pub mod fuzzing;
mod ide;
mod linear;
#[cfg(not(target_family = "wasm"))]
mod lsp;
mod prove;
mod report;
mod resolve;
mod rewrite;
mod shapes;
mod size_change;
mod symbolic;
mod syntax;
mod term;
mod threads;
#[cfg(any(target_family = "wasm", test))]
#[doc(hidden)]
pub mod web;
mod workspace;

use std::sync::{Arc, OnceLock};

#[cfg(not(target_family = "wasm"))]
pub use cli::main;
pub use config::{Inputs, Options};
pub use explain::{ItemResult, Verdict};
pub use ide::Severity;
pub use report::{Report, ReportedDiagnostic};
pub use term::{Order, Strategy};
use workspace::{Cache, Files, Snapshot};

/// Checks a program with the default budget. Its imports are relative to the current folder.
pub fn check(text: &str, strategy: Strategy) -> Report {
    check_with(text, &Options::default().with_order(strategy.into()))
}

/// Checks a program. Its imports are relative to the current folder.
///
/// ```
/// use lambda_descent::{Options, Order, Verdict, check_with};
///
/// let options = Options::default().with_order(Order::Normal).with_budget(2.0);
/// let report = check_with("check λx. (λy. y y) (λy. y y)", &options);
/// assert_eq!(report.results[0].verdict, Verdict::Diverges);
/// ```
pub fn check_with(text: &str, options: &Options) -> Report {
    let snapshot = |text: &str, options: Options, previous| {
        let source = resolve::Source { path: None, file: Arc::new(syntax::File::parse(text.into())) };
        Snapshot::new(source, &Files::default(), options, &Cache::default(), previous)
    };
    // The prelude is resolved once, and reused from here.
    static EMPTY: OnceLock<Snapshot> = OnceLock::new();
    let snapshot = snapshot(text, *options, Some(EMPTY.get_or_init(|| snapshot("", Options::default(), None))));
    let cache = Cache::for_verdicts();
    snapshot.analyse(&cache, None);
    snapshot.find_mends(&Files::default(), &cache);
    Report::new(&snapshot, &ide::diagnostics(&snapshot))
}

/// Formats a program, as `descent fmt` does.
pub fn format(text: &str) -> String {
    ide::format(&syntax::File::parse(text.into()))
}
