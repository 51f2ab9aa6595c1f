//! A `check` line that declares a definition's inputs.

use super::trials::{Trial, Trials};
use crate::explain::{Verdict, check_lines, inferred_check, judgement};
use crate::ide::{TextEdit, line_ending};
use crate::resolve::{EntityId, ROOT};
use crate::syntax::{Kind, Span};

/// The line that writes down the inferred inputs, and keeps the verdict. Else one after which it is `terminates`.
pub(super) fn fitting_check(trials: Trials, id: EntityId) -> Option<(String, TextEdit)> {
    let (snapshot, entity) = (trials.snapshot, trials.snapshot.entity(id));
    let judgement = judgement(snapshot, id).filter(|judgement| judgement.decider == id)?;
    let outcome = judgement.outcome()?;
    let terminator = if entity.item.code().next_back()?.kind == Kind::Terminator { ";" } else { "" };
    let span = Span::empty(entity.offset + entity.item.text.len() as u32);
    let insertion = |lines: &[String]| {
        let ending = line_ending(snapshot.text(ROOT));
        TextEdit { span, text: lines.iter().map(|line| format!("{ending}{line}{terminator}")).collect() }
    };
    let after = |edit: &TextEdit| trials.after(std::slice::from_ref(edit), id);
    if let Some(lines) = inferred_check(snapshot, id, outcome) {
        let edit = insertion(&lines);
        // It cures nothing and asks the same question, so only a trial that speaks against it holds it back.
        if [Trial::Gives(judgement.verdict), Trial::Gives(Verdict::Terminates), Trial::OutOfSteps]
            .contains(&after(&edit))
        {
            return Some((lines.last()?.clone(), edit));
        }
    }
    if judgement.verdict == Verdict::Terminates {
        return None;
    }
    for line in check_lines(snapshot, id, outcome) {
        let edit = insertion(std::slice::from_ref(&line));
        if after(&edit) == Trial::Gives(Verdict::Terminates) {
            return Some((line, edit));
        }
    }
    None
}
