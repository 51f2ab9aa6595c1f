//! Makes an item of an indented line that follows a blank one, where an editor has kept the indent.

use super::{Cure, Trials};
use crate::ide::TextEdit;
use crate::syntax::{Ambiguity, File, Span, indents_from, lines_after_blanks};

/// For the item at `offset`, if such a line gives it more arguments or an error, and it reads well without.
pub(super) fn unindent(trials: Trials, offset: u32) -> Option<Cure> {
    let file = &trials.snapshot.resolution.root().file;
    let entity = trials.snapshot.entity(trials.snapshot.resolution.entity_at(offset)?);
    let item = &entity.item;
    let adds_arguments = item.arena.ambiguities.iter().any(|(kind, _)| *kind == Ambiguity::IndentedAfterBlank);
    if item.fault.is_none() && !adds_arguments {
        return None;
    }
    let faults = |file: &File| file.unusual_items().filter(|(_, item)| item.fault.is_some()).count();
    let faults_without = faults(file) - usize::from(item.fault.is_some());
    for first in lines_after_blanks(item).into_iter().take(4) {
        let removal = |indent: Span| TextEdit { span: indent.shifted(entity.offset), text: String::new() };
        let edits: Vec<TextEdit> = indents_from(item, first).into_iter().map(removal).collect();
        let edited = trials.edited(&edits);
        if edited.own_entities().len() > trials.snapshot.own_entities().len()
            && faults(&edited.resolution.root().file) <= faults_without
        {
            let line = trials.snapshot.lines(entity.module).line_of(first.start + entity.offset);
            return Some((title(line), edits));
        }
    }
    None
}

/// `line` counts from 0.
pub(super) fn title(line: u32) -> String {
    format!("Unindent line {}, so that it starts something new", line + 1)
}
