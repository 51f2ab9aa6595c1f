//! The paper's table, as the paper prints it.

use super::advice::RAISE_BUDGET;
use super::naming::Naming;
use crate::prove::{self, PaperRow, Place};
use crate::resolve::EntityId;
use crate::term::Order;
use crate::workspace::Snapshot;

pub(crate) struct PaperTable {
    pub text: String,
    /// What the table leaves unsaid.
    pub caveat: Option<String>,
}

/// `None` if the entity is unchecked. A definition whose inputs are declared is asked about those.
pub(crate) fn paper_table(snapshot: &Snapshot, id: EntityId) -> Option<PaperTable> {
    let subject = snapshot.deciders(&id)[0];
    let table = prove::paper_table(&snapshot.question(subject)?, &snapshot.options);
    let naming = Naming { snapshot, subject };
    let line = |row: &PaperRow| {
        let arc = |(source, strict, target): &(Place, bool, Place)| {
            (
                source.0.is_empty(),
                format!("({},{},{})", naming.label(source), if *strict { '>' } else { '=' }, naming.label(target)),
            )
        };
        let mut arcs: Vec<(bool, String)> = row.arcs.iter().map(arc).collect();
        arcs.sort();
        let arcs: Vec<String> = arcs.into_iter().map(|(_, arc)| arc).collect();
        let path: Vec<String> = row.path.iter().map(u32::to_string).collect();
        (row.point, format!("{0} →* {0}: [{1}]  [{2}]\n", row.point, arcs.join(","), path.join(",")))
    };
    let mut lines: Vec<(u32, String)> = table.rows.iter().map(line).collect();
    lines.sort();
    let answer = table.terminates.map_or("Unknown", |terminates| if terminates { "Yes" } else { "No" });
    let caveat = match (table.complete, table.yields_function) {
        (false, _) => Some(format!("the step budget ran out, so the table is incomplete; {RAISE_BUDGET}")),
        (true, _) if matches!(snapshot.options.order, Order::Normal) => {
            Some("the paper's rules do not look under a λ; the table is about call-by-name, not normal order".into())
        }
        (true, true) => {
            Some("the value may be a function; the table is about reaching that value, not about calling it".into())
        }
        (true, false) => None,
    };
    let text =
        lines.into_iter().map(|(_, line)| line).collect::<String>() + &format!("Size-Change Termination: {answer}\n");
    Some(PaperTable { text, caveat })
}
