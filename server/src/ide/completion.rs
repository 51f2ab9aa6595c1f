//! The names in scope.

use rustc_hash::FxHashSet;

use super::navigation::Symbol;
use super::source::{documentation, head};
use crate::resolve::{BUILT_INS, BuiltIn, ROOT};
use crate::syntax::{Kind, Span, normalised};
use crate::term::{BinderId, Term};
use crate::workspace::Snapshot;

const KEYWORDS: [&str; 11] =
    ["let", "in", "if", "then", "else", "check", "import", "expect", "is", "terminates", "diverges"];
const MOST_COMPLETIONS: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NameKind {
    Variable,
    Function,
    Value,
    InputSet,
    Keyword,
}

pub(crate) struct Completion {
    pub name: String,
    pub kind: NameKind,
    pub detail: Option<String>,
    pub documentation: Option<String>,
}

pub(crate) struct Completions {
    /// Nearest first.
    pub names: Vec<Completion>,
    /// What has been typed of the name.
    pub replaces: Span,
    pub is_partial: bool,
}

pub(crate) fn kind_of(snapshot: &Snapshot, symbol: Symbol) -> NameKind {
    match symbol {
        Symbol::Local(..) | Symbol::Parameter(..) => NameKind::Variable,
        Symbol::Entity(id) if snapshot.entity(id).is_grammar() => NameKind::InputSet,
        Symbol::Entity(id) => {
            let body = &snapshot.entity(id).lowered.body;
            let has_lambda = body.terms.iter().any(|term| matches!(term, Term::Lambda(..)));
            if has_lambda { NameKind::Function } else { NameKind::Value }
        }
        Symbol::BuiltIn(name) => match BuiltIn::named(name).map(|built_in| &built_in.term) {
            Some(Term::Input(_)) => NameKind::InputSet,
            Some(Term::Primitive(_)) | None => NameKind::Function,
            _ => NameKind::Value,
        },
    }
}

/// Each name once, nearest first.
pub(super) fn names_in_scope(
    snapshot: &Snapshot,
    offset: u32,
    may_be_wanted: impl Fn(&str) -> bool,
) -> Vec<(&str, Symbol)> {
    let resolution = &snapshot.resolution;
    let mut names: Vec<(&str, Symbol)> = Vec::new();
    // A cursor on an indented line after an item is still in it.
    let file = &resolution.root().file;
    let starts_line = file.text[..offset as usize].ends_with(['\n', '\r']);
    let items = file.items.range(0..file.item_at(offset).map_or(0, |index| index + 1)).rev();
    let last_code = items
        .flat_map(|(start, item)| item.code().rev().map(move |token| token.span.shifted(start)))
        .find(|span| span.start < offset);
    let at = last_code.filter(|_| !starts_line).map_or(offset, |span| span.end.min(offset));
    let inside = resolution.entity_at(at);
    if let Some(id) = inside {
        let entity = snapshot.entity(id);
        let is_in_scope =
            |scope: Span| scope.shifted(entity.offset).touches(at) || scope.shifted(entity.offset).touches(offset);
        let binders = entity.lowered.binders.iter().enumerate().rev().filter(|(_, binder)| {
            binder.span.length() > 0 && is_in_scope(binder.scope) && binder.span.end + entity.offset != offset
        });
        names.extend(
            binders
                .map(|(index, binder)| (entity.item.spelling(binder.span), Symbol::Local(id, BinderId(index as u32)))),
        );
    }
    for id in resolution.modules_seen_by(ROOT).flat_map(|module| resolution.modules[module].definers(&may_be_wanted)) {
        let Some(name) = snapshot.entity(id).name() else { continue };
        let meant = inside.map_or_else(
            || resolution.meaning_at_end(ROOT, &normalised(name)),
            |inside| resolution.meaning(inside, &normalised(name)),
        );
        names.extend((meant == Some(id)).then_some((name, Symbol::Entity(id))));
    }
    names.extend(BUILT_INS.iter().map(|built_in| (built_in.name, Symbol::BuiltIn(built_in.name))));
    let mut seen = FxHashSet::default();
    names.retain(|&(name, _)| seen.insert(name));
    names
}

/// `None` in a comment or an import.
pub(crate) fn completions(snapshot: &Snapshot, offset: u32) -> Option<Completions> {
    let file = &snapshot.resolution.root().file;
    let token = file.item_at(offset).map(|index| file.items.get(index)).and_then(|(start, item)| {
        let (kind, span) = item
            .tokens
            .iter()
            .map(|token| (token.kind, token.span.shifted(start)))
            .rfind(|(_, span)| span.start < offset)?;
        let is_in_line_comment = || {
            kind == Kind::Comment
                && !file.text[span.range()].ends_with(['}', '/'])
                && !file.text[span.end as usize..offset as usize].contains(['\n', '\r'])
        };
        (offset <= span.end || is_in_line_comment()).then_some((kind, span))
    });
    let replaces = match token {
        Some((Kind::Comment | Kind::UnclosedComment | Kind::Import | Kind::Text, _)) => return None,
        Some((
            Kind::Name
            | Kind::Let
            | Kind::In
            | Kind::If
            | Kind::Then
            | Kind::Else
            | Kind::Check
            | Kind::Is
            | Kind::Verdict,
            span,
        )) => Span { end: offset, ..span },
        _ => Span::empty(offset),
    };
    let mut names = names_in_scope(snapshot, offset, |_| true);
    let is_partial = names.len() > MOST_COMPLETIONS;
    if is_partial {
        names.retain(|(name, _)| name.starts_with(&file.text[replaces.range()]));
    }
    let describe = |&(name, symbol): &(&str, Symbol)| {
        let (detail, documentation) = match symbol {
            Symbol::Entity(id) => (
                Some(head(snapshot.entity(id)).join(" ")),
                Some(documentation(snapshot.entity(id)).join("\n\n")).filter(|text| !text.is_empty()),
            ),
            Symbol::BuiltIn(name) => {
                (Some("built in".into()), BuiltIn::named(name).map(|built_in| built_in.description.into()))
            }
            Symbol::Local(..) | Symbol::Parameter(..) => (None, None),
        };
        Completion { name: name.into(), kind: kind_of(snapshot, symbol), detail, documentation }
    };
    let awaited = snapshot.resolution.root().asks.iter().filter(|asked| names.iter().all(|(name, _)| name != asked));
    let awaited = awaited.map(|name| Completion {
        name: name.clone(),
        kind: NameKind::Function,
        detail: Some("asked of a submission".into()),
        documentation: None,
    });
    let keywords = KEYWORDS.into_iter().filter(|keyword| names.iter().all(|(name, _)| name != keyword));
    let keywords = keywords.map(|keyword| Completion {
        name: keyword.into(),
        kind: NameKind::Keyword,
        detail: None,
        documentation: None,
    });
    Some(Completions {
        names: names.iter().take(MOST_COMPLETIONS).map(describe).chain(awaited).chain(keywords).collect(),
        replaces,
        is_partial,
    })
}
