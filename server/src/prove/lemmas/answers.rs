//! The answer to a helper's own question, as a lemma.

use std::sync::Arc;

use crate::prove::question::Posed;
use crate::prove::{Cancelled, Outcome};
use crate::term::{Definition, with_stack};

/// Answers nest no deeper than about this.
const MOST_NESTED: u32 = 8;

/// `helper` is below the subject, or the first member of its group, so no answer waits for itself.
///
/// A long chain below it is answered from the lowest link up, since each answer would wait for the one below.
pub(in crate::prove) fn answer_of(question: &Posed, helper: &Definition) -> Result<Arc<Outcome>, Cancelled> {
    debug_assert!(
        helper.depth() < question.subject.depth() || helper.index_in_group() < question.subject.index_in_group()
    );
    let mut chain = vec![helper.clone()];
    while let Some(last) = chain.last()
        && question.store.known_answer(last, question.options).is_none()
        && let Some(below) = last.group().dependencies().max_by_key(|used| used.depth())
        && below.depth() >= MOST_NESTED
        && below.body().root().is_some()
    {
        chain.push(below.clone());
    }
    let answer = |link: &Definition| with_stack(|| question.store.answer(link, question.options, question.cancelled));
    for link in chain[1..].iter().rev() {
        answer(link)?;
    }
    answer(helper)
}
