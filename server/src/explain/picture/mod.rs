//! Size-change graphs and call graphs as text, SVG and DOT.

mod call_graph;
mod card;
mod composition;
mod dot;
mod svg;
mod text;

pub(crate) use call_graph::{call_graph_svg, folded_svg};
pub(crate) use card::graphs_svg;
pub(crate) use dot::call_graph_dot;
pub(crate) use text::text_graphs;
