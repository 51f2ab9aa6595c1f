//! One unfolding of a mutual recursion has a signature for each function, so its first member's serves the others.

use super::rules::judge_signature;
use super::{Found, Inference, Shapes};
use crate::symbolic::{Knot, Subject};

/// `None` if the subject needs a search of its own.
pub(super) fn from_the_first_member(subject: &Subject, shapes: &Shapes) -> Option<Inference> {
    let Subject::Function(function) = subject else { return None };
    if function.knot != Knot::Name || function.definition.index_in_group() == 0 {
        return None;
    }
    let group = function.definition.group();
    let shares_a_failure = group.definitions().len() > shapes.most_inferred_singly;
    let first = match shapes.infer(&group.member(0)) {
        Ok(first) => first,
        Err(cause) => return shares_a_failure.then_some(Err(cause)),
    };
    let is_a_plain_proof = first.fit.doubt.is_none() && first.is_evident && first.rivals.is_empty();
    let is_shared = is_a_plain_proof || (shares_a_failure && first.fit.doubt.is_some());
    if !is_shared {
        return None;
    }
    let fit = first.fit.for_member(function)?;
    judge_signature(&fit, shapes.evaluation).ok()?;
    Some(Ok(Found::new(fit, first.is_evident, Vec::new())))
}
