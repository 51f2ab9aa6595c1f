//! The note on `List Bool`, which looks like a type with a parameter and is an application. It comes once in a file.

use super::{Code, Sink};
use crate::explain::{clipped, one_line};
use crate::resolve::Entity;
use crate::syntax::{ItemKind, Span};
use crate::term::{Body, Term, TermId};
use crate::workspace::Snapshot;

const LONGEST_QUOTE: usize = 60;
const LONGEST_GRAMMAR: usize = 120;
const EXAMPLE: &str = "Bools ::= nil | cons Bool Bools";

pub(super) fn note(snapshot: &Snapshot, sink: &mut Sink) {
    for entity in snapshot.unusual_entities().map(|id| snapshot.entity(id)) {
        let Some(definition) = entity.definition.as_ref().filter(|definition| definition.has_inputs()) else {
            continue;
        };
        let Some(applied) = applied_set(definition.body(), entity.is_check()) else { continue };
        let (head, arguments) = definition.body().spine(applied);
        let quoted = |term: TermId| one_line(entity, entity.lowered.span(term), LONGEST_QUOTE, |_| None);
        return sink.report(Code::Reading, entity.lowered.span(applied).shifted(entity.offset), || {
            let elements: Vec<String> = arguments.iter().map(|&argument| quoted(argument)).collect();
            let grammar = grammar_at(snapshot, entity, head).and_then(|grammar| with_elements(grammar, &elements));
            format!(
                "a set takes no parameters, so `{}` is a member of `{}` that is called with a member of `{}`. \
                 To say what it holds, write a grammar such as `{}`, and use its name",
                quoted(applied),
                quoted(head),
                elements.join("` and of `"),
                clipped(grammar.as_deref().unwrap_or(EXAMPLE), LONGEST_GRAMMAR)
            )
        });
    }
}

/// The first grammar that is applied to nothing but sets. As a whole check, such as `Church Church`, that is meant.
fn applied_set(body: &Body, is_check: bool) -> Option<TermId> {
    let is_set = |term: TermId| {
        matches!(body[term], Term::Input(_) | Term::Nonterminal { .. }) || body.function_set(term).is_some()
    };
    // Children come before their parents. A call with more arguments takes the place of the one at its head.
    let mut found: Vec<TermId> = Vec::new();
    for (term, index) in body.terms.iter().zip(0..) {
        let Term::Apply(operator, operand) = *term else { continue };
        let is_continued = found.pop_if(|last| *last == operator).is_some();
        if (is_continued || matches!(body[operator], Term::Nonterminal { .. })) && is_set(operand) {
            found.push(TermId(index));
        }
    }
    found.into_iter().find(|&applied| !is_check || body.root() != Some(applied))
}

fn grammar_at<'a>(snapshot: &'a Snapshot, entity: &Entity, term: TermId) -> Option<&'a Entity> {
    let Term::Nonterminal { grammar, .. } = entity.lowered.body[term] else { return None };
    Some(snapshot.entity(entity.uses().nth(grammar.0 as usize)?))
}

/// A copy of the grammar under a new name, in which the `elements` take the places of the other sets that it names.
fn with_elements(grammar: &Entity, elements: &[String]) -> Option<String> {
    let ItemKind::Grammar { name, productions } = &grammar.declaration().kind else { return None };
    let own_name = grammar.item.spelling(*name);
    let new_name: String = elements.concat().chars().filter(|letter| letter.is_alphanumeric()).collect();
    let new_name = new_name + own_name;
    let mut sets: Vec<Span> = Vec::new();
    for (term, &span) in grammar.lowered.body.terms.iter().zip(&grammar.lowered.term_spans) {
        if matches!(term, Term::Input(_) | Term::Nonterminal { .. }) {
            sets.push(span);
        }
    }
    sets.sort_unstable();
    let whole = grammar.item.span(productions[0]).to(grammar.item.span(*productions.last()?));
    let (mut text, mut copied, mut replaced) = (format!("{new_name} ::= "), whole.start, Vec::new());
    for span in sets {
        text += grammar.item.text.get(copied as usize..span.start as usize)?;
        copied = span.end;
        let set = grammar.item.spelling(span);
        if set == own_name {
            text += &new_name;
            continue;
        }
        if !replaced.contains(&set) {
            replaced.push(set);
        }
        let element = elements.get(replaced.iter().position(|&other| other == set)?)?;
        text += &if element.contains(' ') { format!("({element})") } else { element.clone() };
    }
    text += grammar.item.spelling(Span { start: copied, ..whole });
    (replaced.len() == elements.len()).then(|| text.split_whitespace().collect::<Vec<_>>().join(" "))
}
