//! The paper's points and arcs for Graphviz.

use super::dot::escaped;
use crate::explain::markup::wrapped;
use crate::explain::paper::Paper;

const WIDTH: usize = 96;

/// Each call on a loop is an edge with its size-change graph. The table stands below.
pub(crate) fn paper_dot(paper: &Paper) -> String {
    let mut table: Vec<String> = paper.rows.iter().map(|row| row.to_marked_text()).collect();
    table.extend(wrapped(&paper.sentence().replace('`', ""), WIDTH));
    table.push(paper.last_line());
    let label: String = table.iter().map(|line| format!("{}\\l", escaped(line))).collect();
    let mut dot = vec![
        "digraph loops {".to_owned(),
        format!("  label=\"{label}\";"),
        "  fontname=monospace;".into(),
        "  node [shape=circle, fontname=monospace];".into(),
        "  edge [fontname=monospace];".into(),
    ];
    dot.extend(paper.failing_points().iter().map(|point| format!("  {point} [color=orange, penwidth=3];")));
    for call in paper.calls() {
        dot.push(format!("  {} -> {} [label=\" {}\"];", call.from, call.to, escaped(&call.graph())));
    }
    dot.join("\n") + "\n}"
}
