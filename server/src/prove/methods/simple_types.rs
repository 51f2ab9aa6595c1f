//! What has a simple type and no recursion terminates, in any order of evaluation.

use crate::budget::Budget;
use crate::prove::notes::{Notes, Step};
use crate::prove::question::Posed;
use crate::prove::{Finding, Termination};

pub(in crate::prove) fn by_type(question: &Posed, _: &Notes, _: &mut Budget) -> Step {
    if question.lemmas.is_typed() {
        Step::Settled(Finding::Terminates(Termination::SimpleTypes), Vec::new())
    } else {
        Step::NoProgress
    }
}
