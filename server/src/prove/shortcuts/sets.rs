//! Proves a function on inferred inputs, from the sets of the functions that it calls.
//!
//! Let `h f x` end for each total `f` on numbers and each number `x`. In `g f x = h (λy. f y) x`, the λ is such a
//! function if `f` is one. So the same holds of `g`, whatever the text of `h` is.

use std::sync::Arc;

use crate::prove::inference::is_proof_on_trust;
use crate::prove::loops::loops_of;
use crate::prove::methods::symbolic::shapes;
use crate::prove::question::Posed;
use crate::prove::{Finding, Inputs, Outcome, QuestionKind, Termination};
use crate::shapes::{InferredInputs, Shapes, Width, prove_link};
use crate::symbolic::has_recursion;
use crate::term::Definition;

/// `function` is the subject of the question, or its value.
pub(super) fn by_sets(unposed: &Posed, function: &Definition) -> Option<Outcome> {
    let is_allowed = unposed.options.inputs == Inputs::Inferred && unposed.kind == QuestionKind::Definition;
    let is_a_function = || !function.body().parameters().is_empty() || has_recursion(function);
    if !is_allowed || function.has_inputs() || !is_a_function() {
        return None;
    }
    let shapes = Shapes { links_from: Some(unposed.options.shortcut_depth), ..shapes(unposed) };
    let fit = prove_link(function, &shapes)?;
    let question = unposed.with_inferred(Arc::new(InferredInputs::new(&fit, shapes.families, Width::Widest)));
    let proof = Finding::Terminates(Termination::Induction);
    let outcome = Outcome { loops: loops_of(&fit), ..question.plain_outcome(false, proof) };
    if is_proof_on_trust(&outcome) { None } else { Some(outcome) }
}
