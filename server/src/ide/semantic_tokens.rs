//! Colours by what a name refers to.

use super::completion::{NameKind, kind_of};
use super::navigation::{Symbol, names_in};
use crate::resolve::{ROOT, Referent, is_numeral};
use crate::syntax::{Kind, Span};
use crate::workspace::Snapshot;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Name(NameKind),
    Number,
    Operator,
    Comment,
}

pub(crate) struct Highlight {
    /// Never more than one line.
    pub span: Span,
    pub class: Class,
    pub defines: bool,
    /// Built in, or from the prelude.
    pub is_library: bool,
}

/// In order, and without overlaps.
pub(crate) fn highlights(snapshot: &Snapshot, range: Span) -> Vec<Highlight> {
    let mut all = Vec::new();
    let plain = |span, class| Highlight { span, class, defines: false, is_library: false };
    let is_wanted = |offset: u32, length: usize| offset <= range.end && range.start <= offset + length as u32;
    for (offset, item) in
        snapshot.resolution.root().file.items.iter().filter(|(offset, item)| is_wanted(*offset, item.text.len()))
    {
        for token in &item.tokens {
            let (span, text) = (token.span.shifted(offset), item.spelling(token.span));
            match token.kind {
                Kind::Comment | Kind::UnclosedComment => {
                    let lines = text.split(['\n', '\r']).scan(span.start, |start, line| {
                        Some(Span::new(0, line.len()).shifted(std::mem::replace(start, *start + line.len() as u32 + 1)))
                    });
                    all.extend(lines.filter(|line| line.length() > 0).map(|line| plain(line, Class::Comment)));
                }
                Kind::Import => all.push(plain(
                    Span::new(0, text.find([' ', '\t', '"', '\'', '<']).unwrap_or(text.len())).shifted(span.start),
                    Class::Name(NameKind::Keyword),
                )),
                Kind::Lambda
                | Kind::Let
                | Kind::In
                | Kind::If
                | Kind::Then
                | Kind::Else
                | Kind::Check
                | Kind::Is
                | Kind::Verdict
                | Kind::Def
                | Kind::Rec
                | Kind::Eval => all.push(plain(span, Class::Name(NameKind::Keyword))),
                Kind::Equals | Kind::Derives | Kind::Bar | Kind::Step | Kind::Dot | Kind::At => {
                    all.push(plain(span, Class::Operator))
                }
                _ => {}
            }
        }
    }
    let mut kinds = rustc_hash::FxHashMap::default();
    for id in
        snapshot.own_entities().filter(|&id| is_wanted(snapshot.entity(id).offset, snapshot.entity(id).item.text.len()))
    {
        let entity = snapshot.entity(id);
        all.extend(names_in(snapshot, id).map(|(span, symbol, defines)| match symbol {
            Symbol::Entity(target) => {
                let kind = *kinds.entry(target).or_insert_with(|| kind_of(snapshot, symbol));
                Highlight {
                    span,
                    class: Class::Name(kind),
                    defines,
                    is_library: snapshot.resolution.is_prelude(snapshot.entity(target).module),
                }
            }
            _ => Highlight {
                span,
                class: Class::Name(kind_of(snapshot, symbol)),
                defines,
                is_library: matches!(symbol, Symbol::BuiltIn(_)),
            },
        }));
        let is_number = |&&(span, referent): &&(Span, Referent)| {
            matches!(referent, Referent::Mention(mention) if entity.target(mention).is_none())
                && is_numeral(entity.item.spelling(span))
        };
        all.extend(
            entity
                .lowered
                .occurrences
                .iter()
                .filter(is_number)
                .map(|&(span, _)| plain(span.shifted(entity.offset), Class::Number)),
        );
    }
    all.retain(|highlight| {
        highlight.span.start < range.end
            && range.start < highlight.span.end
            && highlight.span.end as usize <= snapshot.text(ROOT).len()
    });
    all.sort_by_key(|highlight| highlight.span);
    all.dedup_by(|next, previous| next.span.start < previous.span.end);
    all
}
