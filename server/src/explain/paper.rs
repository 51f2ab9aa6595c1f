//! The paper's table, as the paper prints it. Its answer is the verdict that `check --paper` gives.

use std::collections::BTreeSet;

use super::advice::RAISE_BUDGET;
use super::judgement::{Judgement, Verdict};
use super::markup::wrapped;
use super::naming::{Naming, title};
use super::numbered::{Line, numbered_program, with_numbers_below};
use super::sentence::headline;
use super::sets::Length;
use super::verdicts::question;
use crate::prove::{self, PaperGraph, PaperTable};
use crate::resolve::EntityId;
use crate::term::Order;
use crate::workspace::Snapshot;

const WIDTH: usize = 96;
pub(super) const WHY_IT_FAILS: &str = "A row fails if repeating it for ever gives no thread that descends for ever.";

pub(crate) struct Paper<'a> {
    naming: Naming<'a>,
    table: Option<PaperTable>,
    pub(super) rows: Vec<Row>,
    /// `Yes`, `No` or `Unknown`.
    answer: &'static str,
    /// The verdict in a sentence.
    verdict: String,
    /// Why the answer is not what the rows suggest.
    reason: Option<String>,
    /// What the table leaves unsaid.
    pub caveat: Option<String>,
}

/// The size-change graph of a way from one point to another, in the program's names.
pub(super) struct Row {
    pub from: u32,
    pub to: u32,
    pub path: Vec<u32>,
    pub arcs: Vec<Arc>,
    pub fails: bool,
}

pub(super) struct Arc {
    pub source: String,
    pub strict: bool,
    pub target: String,
}

impl Arc {
    fn to_text(&self) -> String {
        format!("({},{},{})", self.source, if self.strict { '>' } else { '=' }, self.target)
    }
}

impl Row {
    fn new(naming: Naming, graph: &PaperGraph) -> Row {
        let mut arcs = Vec::new();
        for (source, strict, target) in &graph.arcs {
            let arc = Arc { source: naming.label(source), strict: *strict, target: naming.label(target) };
            arcs.push((source.0.is_empty(), arc));
        }
        // The arcs from ε come last.
        arcs.sort_by_cached_key(|(is_from_the_term, arc)| (*is_from_the_term, arc.to_text()));
        let arcs = arcs.into_iter().map(|(_, arc)| arc).collect();
        Row { from: graph.from, to: graph.to, path: graph.path.clone(), arcs, fails: graph.fails }
    }

    /// `[(a,=,a),(r,>,r)]`.
    pub fn graph(&self) -> String {
        format!("[{}]", self.arcs.iter().map(Arc::to_text).collect::<Vec<_>>().join(","))
    }

    /// `[25,17,9]`.
    pub fn way(&self) -> String {
        format!("[{}]", self.path.iter().map(u32::to_string).collect::<Vec<_>>().join(","))
    }

    pub fn to_text(&self) -> String {
        format!("{} →* {}: {}  {}", self.from, self.to, self.graph(), self.way())
    }

    pub fn to_marked_text(&self) -> String {
        self.to_text() + if self.fails { "  ✗ fails" } else { "" }
    }
}

impl<'a> Paper<'a> {
    /// `None` if the entity is unchecked. A definition whose inputs are declared is asked about those.
    pub fn new(snapshot: &'a Snapshot, id: EntityId, judgement: Judgement) -> Option<Paper<'a>> {
        let subject = snapshot.deciders(&id)[0];
        let table = prove::paper_table(&snapshot.question(subject)?, &snapshot.options);
        let naming = Naming { snapshot, subject };
        let mut rows: Vec<Row> = table.iter().flat_map(|table| &table.rows).map(|row| Row::new(naming, row)).collect();
        rows.sort_by_cached_key(|row| (row.from, row.to_text()));
        let fails = table.as_ref().is_some_and(|table| table.fails);
        let verdict = headline(snapshot, id, judgement);
        // The verdict may be about more than the table is.
        let name = title(snapshot.entity(subject));
        let asked = judgement.outcome().map_or(0, |outcome| outcome.any_arguments());
        let is_value_applied = table.as_ref().is_some_and(|table| asked > table.any_arguments);
        let scope = if judgement.decider != subject {
            format!("The table is only about the first check, `{name}`. ")
        } else if is_value_applied {
            let whole = question(snapshot, judgement, Length::Whole);
            format!("The table stops at the function that `{name}` gives; for its calls, add `check {whole}`. ")
        } else {
            String::new()
        };
        let (answer, reason) = match judgement.verdict {
            Verdict::Terminates => ("Yes", fails.then(|| verdict.clone())),
            _ if fails => ("No", None),
            _ => ("Unknown", Some(format!("{scope}{verdict}"))),
        };
        let caveat = match table.as_ref().filter(|table| table.complete) {
            None => Some(format!("the step budget ran out, so the table is incomplete; {RAISE_BUDGET}")),
            Some(_) if snapshot.options.order == Order::Normal => Some(
                "the paper's rules do not look under a λ; the table is about call-by-name, not normal order".into(),
            ),
            Some(table) if table.yields_function && !is_value_applied => {
                Some("the value may be a function; the table is about reaching that value, not about calling it".into())
            }
            Some(_) => None,
        };
        Some(Paper { naming, table, rows, answer, verdict, reason, caveat })
    }

    pub(super) fn program(&self) -> Vec<Line> {
        self.table.as_ref().map(|table| numbered_program(self.naming, table)).unwrap_or_default()
    }

    /// The single calls that lie on a loop.
    pub(super) fn calls(&self) -> Vec<Row> {
        let calls = self.table.iter().flat_map(|table| &table.calls);
        let mut calls: Vec<Row> = calls.map(|call| Row::new(self.naming, call)).collect();
        calls.sort_by_cached_key(|call| (call.from, call.to, call.graph()));
        calls
    }

    pub(super) fn failing_points(&self) -> BTreeSet<u32> {
        self.rows.iter().filter(|row| row.fails).map(|row| row.from).collect()
    }

    /// What a picture says above its last line.
    pub(super) fn sentence(&self) -> &str {
        self.reason.as_ref().unwrap_or(&self.verdict)
    }

    pub(super) fn last_line(&self) -> String {
        format!("Size-Change Termination: {}", self.answer)
    }

    pub fn to_text(&self) -> String {
        self.with_answer(self.rows.iter().map(Row::to_text).collect())
    }

    /// First the program with its points. The rows that fail are marked.
    pub fn to_numbered_text(&self) -> String {
        let mut lines = with_numbers_below(&self.program());
        lines.push(String::new());
        lines.extend(self.rows.iter().map(Row::to_marked_text));
        if self.rows.iter().any(|row| row.fails) {
            lines.extend(comment(WHY_IT_FAILS));
        }
        if self.rows.is_empty() && self.table.as_ref().is_some_and(|table| table.complete) {
            lines.extend(comment("No point leads back to itself."));
        }
        self.with_answer(lines)
    }

    fn with_answer(&self, mut lines: Vec<String>) -> String {
        lines.extend(self.reason.iter().flat_map(|reason| comment(reason)));
        lines.push(self.last_line());
        lines.join("\n")
    }
}

fn comment(text: &str) -> impl Iterator<Item = String> + use<> {
    wrapped(text, WIDTH).into_iter().map(|line| format!("-- {line}"))
}
