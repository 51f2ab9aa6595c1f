//! Makes an item of an indented line that follows a blank one, where an editor has kept the indent.

use super::{Cure, Trials};
use crate::ide::TextEdit;
use crate::syntax::{Ambiguity, File, Span, lines_after_blanks};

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
        // The lines below it move along, and keep their layout.
        let mut edits = Vec::new();
        let mut width = None;
        for token in item.tokens.iter().filter(|token| token.indent.is_some() && token.span.start >= first.start) {
            let before = &item.text[..token.span.start as usize];
            let indent = before.len() - before.trim_end_matches([' ', '\t']).len();
            let (start, removed) = (before.len() - indent, indent.min(*width.get_or_insert(indent)));
            edits
                .push(TextEdit { span: Span::new(start, start + removed).shifted(entity.offset), text: String::new() });
        }
        let edited = trials.edited(&edits);
        if edited.own_entities().len() > trials.snapshot.own_entities().len()
            && faults(&edited.resolution.root().file) <= faults_without
        {
            let line = trials.snapshot.lines(entity.module).line_of(first.start + entity.offset) + 1;
            return Some((format!("Unindent line {line}, so that it starts something new"), edits));
        }
    }
    None
}
