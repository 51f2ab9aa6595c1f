//! A `check` line for a definition whose verdict depends on its arguments.

use super::Trials;
use crate::explain::{Verdict, check_lines, judgement};
use crate::ide::{TextEdit, line_ending};
use crate::resolve::{EntityId, ROOT};
use crate::syntax::{Kind, Span};

/// A line after which the definition's verdict is `terminates`.
pub(super) fn fitting_check(trials: Trials, id: EntityId) -> Option<(String, TextEdit)> {
    let (snapshot, entity) = (trials.snapshot, trials.snapshot.entity(id));
    let outcome = judgement(snapshot, id)
        .filter(|judgement| judgement.verdict != Verdict::Terminates && judgement.decider == id)?
        .outcome()?;
    let terminator = if entity.item.code().next_back()?.kind == Kind::Terminator { ";" } else { "" };
    let span = Span::empty(entity.offset + entity.item.text.len() as u32);
    let insertion =
        |line: &str| TextEdit { span, text: format!("{}{line}{terminator}", line_ending(snapshot.text(ROOT))) };
    let fits = |(_, edit): &(String, TextEdit)| {
        trials.verdict_after(std::slice::from_ref(edit), id) == Some(Verdict::Terminates)
    };
    check_lines(snapshot, id, outcome).into_iter().map(|line| (line.clone(), insertion(&line))).find(fits)
}
