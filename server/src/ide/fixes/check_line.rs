//! A `check` line for a definition whose verdict depends on its arguments.

use super::Trials;
use crate::ide::verdicts::{Verdict, judgement};
use crate::ide::{TextEdit, line_ending};
use crate::prove::Outcome;
use crate::resolve::{EntityId, ROOT};
use crate::syntax::{Kind, Span};
use crate::term::{Body, Term, TermId};
use crate::workspace::Snapshot;

const MOST_TRIALS: usize = 24;

/// What each argument may be, likeliest first, going by how its parameter is applied.
fn guesses(body: &Body, argument_count: usize) -> Vec<&'static [&'static str]> {
    let binders_of = |term: TermId| {
        std::iter::successors(
            Some(term),
            |&term| if let Term::Lambda(_, inner) = body[term] { Some(inner) } else { None },
        )
        .count()
            - 1
    };
    let parameters = body.parameters();
    let mut applied_to: Vec<Vec<TermId>> = vec![Vec::new(); argument_count];
    for term in (0..body.terms.len().min(2000) as u32).map(TermId) {
        let (head, arguments) = body.spine(term);
        let position =
            parameters.iter().take(argument_count).position(|&parameter| body[head] == Term::Variable(parameter));
        if let Some(position) = position.filter(|&position| applied_to[position].len() < arguments.len()) {
            applied_to[position] = arguments;
        }
    }
    let guess = |arguments: &Vec<TermId>| -> &'static [&'static str] {
        match arguments.iter().map(|&argument| binders_of(argument)).collect::<Vec<_>>()[..] {
            [] => &["Nat", "List", "Church", "Scott", "succ"],
            [0] => &["succ", "Church", "Bool"],
            [0, 1, ..] => &["Scott", "Church", "Bool"],
            [0, 2, ..] => &["List", "Church", "Bool"],
            _ => &["Church", "Bool", "List", "Scott"],
        }
    };
    applied_to.iter().map(guess).collect()
}

/// Lines that declare the definition's inputs, likeliest first.
fn candidates(snapshot: &Snapshot, id: EntityId, outcome: &Outcome) -> Vec<String> {
    let entity = snapshot.entity(id);
    let Some(name) = entity.name().filter(|_| outcome.any_arguments <= 12) else { return Vec::new() };
    let keyword = if snapshot.resolution.meaning_at_end(ROOT, "check").is_some() { "" } else { "check " };
    let is_usable =
        |input: &str| snapshot.resolution.meaning(id, input).is_none_or(|meant| snapshot.entity(meant).is_grammar());
    let mut lines: Vec<(usize, String)> = vec![(0, format!("{keyword}{name}"))];
    for inputs in guesses(&entity.lowered.body, outcome.any_arguments) {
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

/// A guess, not tried.
pub(in crate::ide) fn likely_check(snapshot: &Snapshot, id: EntityId, outcome: &Outcome) -> Option<String> {
    candidates(snapshot, id, outcome).into_iter().next()
}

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
    candidates(snapshot, id, outcome).into_iter().map(|line| (line.clone(), insertion(&line))).find(fits)
}
