//! Ranges that follow from the shape of the text: folds and selections.

use crate::syntax::{Expr, File, ItemKind, Kind, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fold {
    Code,
    Comments,
    Imports,
}

/// Those that are on one line are among them; the caller knows the lines.
pub(crate) fn folds(file: &File) -> Vec<(Span, Fold)> {
    let mut folds: Vec<(Span, Fold)> = Vec::new();
    let mut last_run: Option<usize> = None;
    for (offset, item) in file.items.iter() {
        for token in &item.tokens {
            let span = token.span.shifted(offset);
            let kind = match token.kind {
                Kind::Comment if token.indent.is_some() => Fold::Comments,
                Kind::Import => Fold::Imports,
                _ => continue,
            };
            let is_next_line = |run: &usize| {
                let gap = &file.text[folds[*run].0.end as usize..span.start as usize];
                folds[*run].1 == kind && gap.trim().is_empty() && gap.matches('\n').count() <= 1
            };
            match last_run.filter(is_next_line) {
                Some(run) => folds[run].0 = folds[run].0.to(span),
                None => {
                    last_run = Some(folds.len());
                    folds.push((span, kind));
                }
            }
        }
        let declarations = item
            .declarations
            .iter()
            .filter(|declaration| !matches!(declaration.kind, ItemKind::Import { .. }))
            .map(|declaration| declaration.span);
        let inner = item
            .arena
            .all()
            .filter(|(expression, _)| {
                item.fault.is_none()
                    && matches!(expression, Expr::Brackets(_) | Expr::List(_) | Expr::Tuple(_) | Expr::Let { .. })
            })
            .map(|(_, span)| span);
        folds.extend(declarations.chain(inner).map(|span| (span.shifted(offset), Fold::Code)));
    }
    folds.sort_by_key(|&(span, _)| (span.start, std::cmp::Reverse(span.end)));
    folds
}

/// Clients nest these, and a deep nest would overflow their stacks.
const MOST_SELECTIONS: usize = 48;

/// Ever larger ranges round `offset`.
pub(crate) fn selections(file: &File, offset: u32) -> Vec<Span> {
    let mut spans = vec![Span::new(0, file.text.len())];
    if let Some((start, item)) = file.item_at(offset).map(|index| file.items.get(index)) {
        let token = item.tokens.iter().rfind(|token| {
            matches!(token.kind, Kind::Name | Kind::Comment) && token.span.shifted(start).touches(offset)
        });
        let all = item
            .arena
            .all()
            .map(|(_, span)| span)
            .chain(item.declarations.iter().map(|declaration| declaration.span))
            .chain(token.map(|token| token.span));
        spans.extend(all.map(|span| span.shifted(start)).filter(|span| span.touches(offset)));
    }
    spans.sort_by_key(|span| span.length());
    spans.dedup_by(|outer, inner| outer == inner || !outer.contains(*inner));
    if spans.len() > MOST_SELECTIONS {
        spans.drain(MOST_SELECTIONS - 2..spans.len() - 2);
    }
    spans
}
