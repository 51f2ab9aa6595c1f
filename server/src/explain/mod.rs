//! Puts verdicts and their evidence into names, words and pictures. The editor features and the commands share it.

mod advice;
mod arguments;
mod check_line;
mod claims;
mod explanation;
mod inputs;
mod location;
mod markup;
mod naming;
mod paper;
mod picture;
mod print;
mod round;
mod sentence;
mod sets;
mod sizes;
mod tex;
mod verdicts;
mod witness;

pub(crate) use advice::advice;
pub(crate) use arguments::name_of_any;
use check_line::check_line;
pub(crate) use check_line::{check_lines, inferred_check};
pub(crate) use claims::{Objection, Standing, failed_expectation, flawed_step, standing, standing_sentence};
pub(crate) use explanation::{CallView, Explanation, explain};
pub(crate) use location::Location;
pub(crate) use markup::{clipped, code_block, counted, listed, markdown, visible, wrapped};
pub(crate) use naming::{Naming, one_line, place_in_text, title};
pub(crate) use paper::paper_table;
pub(crate) use picture::{call_graph_dot, call_graph_svg, folded_svg, graphs_svg, text_graphs};
pub(crate) use print::{Printed, primitive_name, value as print_value, with_spans as print_with_spans};
pub(crate) use sentence::{
    CALLS_NOTHING, divergence_reason, doubt_reason, headline, never_finishes, stuck_reason, stuck_summary,
};
pub(crate) use sets::{Length, inferred_sets};
pub(crate) use sizes::result_paragraph;
pub use verdicts::{ItemResult, Verdict};
pub(crate) use verdicts::{Judgement, analysed_and_reused, judgement, named_questions, results, worst};
#[cfg(any(fuzzing, test))]
pub(crate) use witness::{diverging as diverging_witness, stuck as stuck_witness};
