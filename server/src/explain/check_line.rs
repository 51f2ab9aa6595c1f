//! Writes the likely inputs of a definition as `check` lines.

use super::naming::{Naming, subject_of};
use super::sets::declaration;
use crate::prove::{Inputs, Outcome, likely_inputs};
use crate::resolve::{EntityId, ROOT};
use crate::syntax::Kind;
use crate::workspace::Snapshot;

const MOST_TRIALS: usize = 24;
const MOST_INPUTS: usize = 12;

fn keyword(snapshot: &Snapshot) -> &'static str {
    if snapshot.resolution.meaning_at_end(ROOT, "check").is_some() { "" } else { "check " }
}

/// The lines that write down a definition's inferred inputs: the grammars that they need, and last the check.
pub(crate) fn inferred_check(snapshot: &Snapshot, id: EntityId, outcome: &Outcome) -> Option<Vec<String>> {
    let inferred = outcome.inferred.as_ref().filter(|inferred| !inferred.sets.is_empty())?;
    let (mut lines, sets) = declaration(Naming { snapshot, subject: id }, inferred);
    lines.push(format!("{}{} {}", keyword(snapshot), subject_of(snapshot, id), sets.join(" ")));
    Some(lines)
}

/// The same as one text that can be appended to the file.
pub(crate) fn check_line(snapshot: &Snapshot, id: EntityId, outcome: &Outcome) -> Option<String> {
    let lines = inferred_check(snapshot, id, outcome)?;
    let last_token = snapshot.entity(id).item.code().next_back()?;
    let terminator = if last_token.kind == Kind::Terminator { ";" } else { "" };
    Some(lines.join(&format!("{terminator}\n")) + terminator)
}

/// Lines that declare the definition's inputs, likeliest first.
pub(crate) fn check_lines(snapshot: &Snapshot, id: EntityId, outcome: &Outcome) -> Vec<String> {
    let entity = snapshot.entity(id);
    let (Some(name), Some(definition)) = (entity.name(), &entity.definition) else { return Vec::new() };
    if outcome.any_arguments() > MOST_INPUTS || snapshot.completed_check(id).is_some() {
        return Vec::new();
    }
    let keyword = keyword(snapshot);
    let is_usable =
        |input: &str| snapshot.resolution.meaning(id, input).is_none_or(|meant| snapshot.entity(meant).is_grammar());
    let mut lines: Vec<(usize, String)> = vec![(0, format!("{keyword}{name}"))];
    for inputs in (0..outcome.any_arguments()).map(|position| likely_inputs(definition, position)) {
        let extended = |(cost, line): &(usize, String)| {
            inputs
                .iter()
                .filter(|input| is_usable(input))
                .enumerate()
                .map(|(rank, input)| (cost + rank, format!("{line} {input}")))
                .collect::<Vec<_>>()
        };
        lines = lines.iter().flat_map(extended).collect();
        lines.sort_by_key(|&(cost, _)| cost);
        lines.truncate(MOST_TRIALS);
    }
    // A line of built-in values alone declares nothing.
    let has_input_set = |line: &String| line[keyword.len() + name.len()..].contains(char::is_uppercase);
    lines.into_iter().map(|(_, line)| line).filter(has_input_set).collect()
}

/// A guess, not tried. There is none where inference has looked at the same sets, and found that they do not fit.
pub(super) fn likely_check(snapshot: &Snapshot, id: EntityId, outcome: &Outcome) -> Option<String> {
    if snapshot.options.inputs == Inputs::Inferred {
        return None;
    }
    check_lines(snapshot, id, outcome).into_iter().next()
}
