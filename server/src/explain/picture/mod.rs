//! Size-change graphs and call graphs as text, SVG, TikZ and DOT.

mod call_graph;
mod card;
mod composition;
mod dot;
mod paper;
mod paper_dot;
mod svg;
mod text;
mod tikz;

pub(crate) use call_graph::{call_graph, folded_svg};
pub(crate) use card::graphs_svg;
pub(crate) use dot::call_graph_dot;
pub(crate) use paper::paper_picture;
pub(crate) use paper_dot::paper_dot;
pub(crate) use text::text_graphs;
