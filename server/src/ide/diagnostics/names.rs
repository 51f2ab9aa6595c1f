//! Names that are undefined, defined twice, or never used.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::{Code, Diagnostic, Severity, Sink, foreign, left_edge};
use crate::explain::{Location, clipped, place_in_text, title};
use crate::ide::completion::names_in_scope;
use crate::ide::neighbours::Neighbours;
use crate::resolve::{
    Entity, EntityId, LARGEST_OWN_NUMERAL, ModuleId, NameError, ROOT, is_variable, may_be_own_numeral,
};
use crate::syntax::{Span, is_symbol_character};
use crate::term::Term;
use crate::workspace::Snapshot;

/// A search for a similar name reads every name, so only the first errors of a file get one.
const MOST_SUGGESTIONS: usize = 20;
/// So many tokens of an item are looked through for a `(*`.
const MOST_TOKENS: usize = 200;

/// What the help for unbound names shares across a file.
struct Suggestions {
    left: usize,
    neighbours: OnceCell<Neighbours>,
}

pub(super) fn errors(snapshot: &Snapshot, sink: &mut Sink) {
    let mut suggestions = Suggestions { left: MOST_SUGGESTIONS, neighbours: OnceCell::new() };
    let mut is_faulty = false;
    for id in snapshot.unusual_entities().filter(|&id| snapshot.entity(id).definition.is_none()) {
        is_faulty = true;
        let entity = snapshot.entity(id);
        if entity.derives_nothing {
            sink.report(Code::EmptyGrammar, entity.focus(), || {
                format!("`{}` derives no term: each production leads back to it. Add one that ends", title(entity))
            });
        }
        if entity.item.fault.is_none() && !left_edge::is_cut_off(snapshot, id) {
            entity_errors(snapshot, id, &mut suggestions, sink);
        }
    }
    if is_faulty {
        broken_imports(snapshot, sink);
    }
}

fn entity_errors(snapshot: &Snapshot, id: EntityId, suggestions: &mut Suggestions, sink: &mut Sink) {
    let entity = snapshot.entity(id);
    let is_incomplete = snapshot.resolution.root().is_incomplete;
    let opens_comment = |span: &Span| {
        entity.item.text[..span.start as usize].ends_with('(')
            && entity.item.spelling(*span).starts_with('*')
            && entity.item.text[span.start as usize..].contains("*)")
    };
    let stars = entity.item.code().map(|token| token.span).filter(|_| !entity.lowered.errors.is_empty());
    if let Some(star) = stars.take(MOST_TOKENS).find(opens_comment) {
        return sink.report(Code::Syntax, star.shifted(entity.offset), || {
            "`(* *)` is not a comment here; write `{- -}` or `--`".into()
        });
    }
    if let Some(fault) = foreign::form(entity).filter(|_| !is_incomplete && !entity.lowered.errors.is_empty()) {
        return sink.report(Code::Unsupported, fault.span.shifted(entity.offset), || fault.message);
    }
    let infix = entity.lowered.errors.iter().find(|(_, error)| *error == NameError::Infix).filter(|_| !is_incomplete);
    let mut reported = FxHashSet::default();
    for &(span, ref error) in infix.map_or(&entity.lowered.errors[..], std::slice::from_ref) {
        let (name, at) = (clipped(entity.item.spelling(span), 60), span.shifted(entity.offset));
        match error {
            _ if !reported.insert(name.clone()) => {}
            NameError::NumeralTooLarge if snapshot.resolution.has_own_numerals(ROOT) && may_be_own_numeral(&name) => {
                sink.report(Code::Limit, at, || {
                    format!("this numeral is larger than {LARGEST_OWN_NUMERAL}, which is the limit with `numerals`")
                })
            }
            NameError::NumeralTooLarge => {
                sink.report(Code::Limit, at, || format!("this numeral is larger than {}, which is the limit", u64::MAX))
            }
            NameError::Awaited => {}
            _ if is_incomplete => {}
            NameError::Infix if !foreign::is_negation(&name) => {
                sink.report(Code::Unsupported, at, || foreign::infix(snapshot, id, span))
            }
            NameError::OperandMissing if left_edge::has_its_end_below(snapshot, at.start) => {
                let summary = format!("`{name}` needs an operand after it");
                sink.add(Severity::Error, || Diagnostic {
                    help: Some(left_edge::INDENT_IT.into()),
                    ..Diagnostic::new(Code::Syntax, at, summary)
                })
            }
            NameError::OperandMissing => sink.report(Code::Syntax, at, || {
                format!("`{name}` needs an operand after it; to pass it as an argument, write `({name})`")
            }),
            NameError::ChainedComparison => {
                sink.report(Code::Syntax, at, || "comparisons do not chain; write `a < b && b < c`".into())
            }
            NameError::ParameterUnbound(parameter) => sink.report(Code::Unbound, at, || {
                format!("`{name}` uses `{parameter}`, which must be bound where `{name}` is used")
            }),
            NameError::Unbound | NameError::Infix => {
                sink.add_at(at, Severity::Error, || unbound(snapshot, id, span, &name, suggestions))
            }
        }
    }
}

fn unbound(snapshot: &Snapshot, id: EntityId, span: Span, name: &str, suggestions: &mut Suggestions) -> Diagnostic {
    let entity = snapshot.entity(id);
    let at = span.shifted(entity.offset);
    let syntax = |message: &str| Diagnostic::new(Code::Syntax, at, message);
    let neighbour = suggestions.neighbours.get_or_init(|| Neighbours::of(snapshot)).defining(&entity.item.name(span));
    let help = match name {
        "then" => return syntax("this `then` has no `if` before it in the same brackets"),
        "else" => return syntax("this `else` has no `if … then` before it in the same brackets"),
        _ if neighbour.is_some() => neighbour
            .map(|neighbour| format!("`{}` defines it; add `{}`.", neighbour.file_name, neighbour.import_line())),
        "expect" => Some(
            "An expectation is `expect e is v`, `expect e terminates` or `expect e diverges`, in a file that does not \
             define these words."
                .into(),
        ),
        _ if foreign::is_negation(name) => Some(foreign::negation(&entity.item, span)),
        _ if let Some(advice) = foreign::other_operator(name) => Some(format!("It is no operator here; {advice}.")),
        "if" => Some("A conditional is `if c then a else b`.".into()),
        _ if name.starts_with('-') && name.ends_with(char::is_numeric) => {
            Some("There are no negative numbers. To subtract, put a space after the `-`.".into())
        }
        "import" => Some("An import is `import \"path\"`, on a line of its own.".into()),
        _ if name.contains('-')
            && !name.starts_with(is_symbol_character)
            && similar_names(snapshot, id, span).is_empty() =>
        {
            Some("A `-` inside a word is part of the name. To subtract, put spaces round it.".into())
        }
        _ if suggestions.left == 0 => None,
        _ if is_variable(name) && !entity.is_check() && !entity.is_grammar() => Some(free_variable(snapshot, id, span)),
        _ => similar_names(snapshot, id, span).first().map(|similar| format!("Did you mean `{similar}`?")),
    };
    suggestions.left = suggestions.left.saturating_sub(1);
    Diagnostic { help, ..Diagnostic::new(Code::Unbound, at, format!("`{name}` is not defined")) }
}

/// That `c` is like the prelude's `C` is chance.
fn free_variable(snapshot: &Snapshot, id: EntityId, span: Span) -> String {
    let resolution = &snapshot.resolution;
    let is_written = |name: &String| {
        resolution.meaning(id, name).is_none_or(|meaning| !resolution.is_prelude(snapshot.entity(meaning).module))
    };
    let similar = similar_names(snapshot, id, span).into_iter().find(is_written);
    let question = similar.map(|similar| format!("Did you mean `{similar}`? ")).unwrap_or_default();
    format!(
        "{question}Only a check may have a free variable. In a definition, bind it with a λ or make it a parameter."
    )
}

/// The names in scope that the one at `span` may be a misspelling of, likeliest first.
pub(in crate::ide) fn similar_names(snapshot: &Snapshot, id: EntityId, span: Span) -> Vec<String> {
    let entity = snapshot.entity(id);
    let written = entity.item.spelling(span).to_lowercase();
    // Without its `!`, it would say the opposite.
    if foreign::is_negation(&written) {
        return Vec::new();
    }
    let length = written.chars().count();
    let most_edits = (length / 3).clamp(usize::from(length > 1), 2);
    // A quick look, which spares most names of a long file the rest: each letter that the other lacks takes an edit.
    let own_letters = letters_of(&written);
    let may_be_similar = |name: &str| {
        let letters = letters_of(name);
        let lacking = (letters & !own_letters).count_ones().max((own_letters & !letters).count_ones());
        lacking as usize <= most_edits || !name.is_ascii() || !written.is_ascii()
    };
    let mut similar: Vec<(usize, String)> = Vec::new();
    for (name, _) in names_in_scope(snapshot, span.start + entity.offset, may_be_similar) {
        if length > 60 || name.chars().count().abs_diff(length) > 2 {
            continue;
        }
        let distance = strsim::osa_distance(&written, &name.to_lowercase());
        // `c0` is one edit from `C`, and has as little to do with it as with any other letter.
        if distance == 0 || (distance <= most_edits && name.chars().count() > 1) {
            similar.push((distance, name.to_owned()));
        }
    }
    similar.sort_by_key(|&(distance, _)| distance);
    similar.into_iter().take(3).map(|(_, name)| name).collect()
}

/// A bit for each ASCII character in the name, whatever its case.
fn letters_of(name: &str) -> u128 {
    name.bytes().fold(0, |letters, byte| letters | 1 << (byte.to_ascii_lowercase() & 127))
}

/// An error in another file is reported there, but it must not leave this one unchecked in silence.
fn broken_imports(snapshot: &Snapshot, sink: &mut Sink) {
    let resolution = &snapshot.resolution;
    let mut culprits = BTreeMap::new();
    let mut seen = FxHashSet::default();
    let mut pending: Vec<EntityId> =
        snapshot.unusual_entities().filter(|&id| snapshot.entity(id).definition.is_none()).rev().collect();
    while let Some(id) = pending.pop() {
        let entity = snapshot.entity(id);
        if entity.module != ROOT && entity.is_at_fault() {
            culprits.entry(entity.module).or_insert(entity);
        }
        pending.extend(entity.uses().filter(|&used| snapshot.entity(used).definition.is_none() && seen.insert(used)));
    }
    let has_failed = |module: ModuleId| resolution.modules[module].has_failed_import();
    for import in resolution.root().all_imports() {
        let Ok(imported) = import.found else { continue };
        let others = || resolution.modules_seen_by(imported).filter(|&module| module != ROOT);
        if let Some(culprit) = others().find_map(|module| culprits.remove(&module)) {
            let summary = format!(
                "`{}`, on {}, has an error, so what uses it is unchecked",
                title(culprit),
                place_in_text(snapshot, Location::of(culprit))
            );
            let related = vec![(Location::of(culprit), "the definition with the error".into())];
            sink.add(Severity::Warning, || Diagnostic {
                related,
                ..Diagnostic::new(Code::Import, import.span, summary)
            });
        } else if !has_failed(ROOT) && others().any(has_failed) {
            sink.report(Code::Import, import.span, || {
                "an import inside this imported file fails, so some names may be missing here".into()
            });
        }
    }
}

pub(super) fn warnings(snapshot: &Snapshot, sink: &mut Sink) {
    let mut duplicates = snapshot.resolution.root().duplicates();
    duplicates.sort_unstable();
    for (again, before) in
        duplicates.into_iter().map(|(again, before)| (snapshot.entity(again), Location::of(snapshot.entity(before))))
    {
        sink.add_at(again.focus(), Severity::Warning, || Diagnostic {
            help: Some("Below here the name means this definition; rename one of them.".into()),
            related: vec![(before, "the earlier definition".into())],
            ..Diagnostic::new(
                Code::Duplicate,
                again.focus(),
                format!("`{}` is already defined on {}", title(again), place_in_text(snapshot, before)),
            )
        });
    }
    for id in snapshot.unusual_entities() {
        unused_bindings(snapshot.entity(id), sink);
    }
}

/// A λ that ignores its variable is everyday λ-calculus, so only `let` counts.
fn unused_bindings(entity: &Entity, sink: &mut Sink) {
    for term in &entity.lowered.body.terms {
        let &Term::Let { binder, .. } = term else { continue };
        let binder = entity.lowered.binder(binder);
        let name = entity.item.spelling(binder.span);
        if !binder.is_used && !name.is_empty() && !name.starts_with('_') {
            sink.report(Code::Unused, binder.span.shifted(entity.offset), || {
                format!("`{}` is never used; remove it, or start its name with `_`", clipped(name, 60))
            });
        }
    }
}
