//! The call graph for Graphviz.

use super::text::lines;
use crate::explain::explanation::Explanation;
use crate::explain::markup::visible;
use crate::explain::view::Charge;

pub(super) fn escaped(text: &str) -> String {
    visible(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

pub(crate) fn call_graph_dot(explanation: &Explanation) -> String {
    let mut dot = vec![
        "digraph loops {".to_owned(),
        format!("  label=\"{}\";", escaped(&explanation.headline.replace('`', ""))),
        "  labelloc=t;".into(),
        "  node [shape=box, style=rounded, fontname=monospace];".into(),
        "  edge [fontname=monospace];".into(),
    ];
    for (index, view) in explanation.loops.iter().enumerate() {
        dot.extend(
            view.points
                .iter()
                .enumerate()
                .map(|(point, (name, _))| format!("  p{index}_{point} [label=\"{}\"];", escaped(name))),
        );
        for call in &view.calls {
            let label: String = lines(call).iter().map(|line| format!(" {}\\l", escaped(line))).collect();
            let style = match call.charge {
                Some(Charge::Repeats) => ", color=red, penwidth=3",
                Some(Charge::NotShownToShrink) => ", color=orange, penwidth=3",
                None => "",
            };
            dot.push(format!("  p{index}_{} -> p{index}_{} [label=\"{label}\"{style}];", call.from, call.to));
        }
    }
    dot.join("\n") + "\n}\n"
}
