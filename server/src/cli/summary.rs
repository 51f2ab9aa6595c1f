//! The last lines of `descent check`: the files that need a look, and the totals.

use std::collections::BTreeMap;

use crate::explain::{Verdict, counted, visible};
use crate::ide::Severity;
use crate::report::Report;

#[derive(Clone, Copy, Default)]
struct Counts {
    errors: usize,
    warnings: usize,
    allowed: usize,
}

impl Counts {
    fn has_problems(self) -> bool {
        self.errors + self.warnings > 0
    }

    fn text(self) -> String {
        let allowed = if self.allowed > 0 { format!(", {} allowed", self.allowed) } else { String::new() };
        format!("{}, {}{allowed}", counted(self.errors, "error"), counted(self.warnings, "warning"))
    }
}

#[derive(Default)]
pub(super) struct Summary {
    files: usize,
    verdicts: BTreeMap<Verdict, usize>,
    /// Those that terminate only with an error are counted apart.
    stuck: usize,
    expectations: usize,
    expectations_met: usize,
    reductions: usize,
    reductions_right: usize,
    /// Only under `--certify`.
    proofs: usize,
    proofs_certified: usize,
    total: Counts,
    /// The files that fail, and those in which an `allow` keeps a diagnostic back.
    notable: Vec<(String, Counts)>,
}

impl Summary {
    pub fn add(&mut self, path: &str, report: &Report) {
        let mut counts = Counts::default();
        for result in &report.results {
            counts.allowed += usize::from(result.allowed);
            self.proofs += usize::from(result.certified.is_some());
            self.proofs_certified += usize::from(result.certified == Some(true));
            match result.expectation {
                Some(standing) => {
                    self.expectations += 1;
                    self.expectations_met += usize::from(standing == "holds");
                }
                None if result.label.is_some() => {
                    self.reductions += 1;
                    self.reductions_right += usize::from(result.reduction == Some("holds"));
                }
                None if result.is_stuck => self.stuck += 1,
                None => *self.verdicts.entry(result.verdict).or_default() += 1,
            }
        }
        for diagnostic in &report.diagnostics {
            counts.errors += usize::from(diagnostic.severity == Severity::Error);
            counts.warnings += usize::from(diagnostic.severity == Severity::Warning);
        }
        self.files += 1;
        self.total.errors += counts.errors;
        self.total.warnings += counts.warnings;
        self.total.allowed += counts.allowed;
        if counts.has_problems() || counts.allowed > 0 {
            self.notable.push((visible(path), counts));
        }
    }

    pub fn has_problems(&self) -> bool {
        self.total.has_problems()
    }

    pub fn text(&self, names_files: bool) -> String {
        let mut text = String::new();
        for (path, counts) in self.notable.iter().filter(|_| names_files) {
            text +=
                &format!("{} {path}: {}\n", if counts.has_problems() { "failed " } else { "allowed" }, counts.text());
        }
        let mut findings = Vec::new();
        for verdict in [Verdict::Terminates, Verdict::Diverges, Verdict::Unknown, Verdict::Depends, Verdict::Unchecked]
        {
            findings.extend(self.verdicts.get(&verdict).map(|count| format!("{count} {verdict}")));
        }
        findings.extend((self.stuck > 0).then(|| format!("{} stuck", self.stuck)));
        let mut findings = if findings.is_empty() { "no definitions".into() } else { findings.join(", ") };
        if self.expectations > 0 {
            findings += &format!("; {} of {} met", self.expectations_met, counted(self.expectations, "expectation"));
        }
        if self.reductions > 0 {
            findings += &format!("; {} of {} right", self.reductions_right, counted(self.reductions, "reduction"));
        }
        if self.proofs > 0 {
            findings += &format!("; {} of {} certified", self.proofs_certified, counted(self.proofs, "proof"));
        }
        text + &format!("Checked {}: {findings}; {}.", counted(self.files, "file"), self.total.text())
    }
}
