//! Marks the names that are keywords in their place, so that the grammar sees kinds alone.

use super::dialect::Dialect;
use super::elsa::starts_reduction;
use super::{Kind, Token};

/// `tokens` are those of one item, without comments.
pub(super) fn mark_keywords(text: &str, tokens: &mut [Token], dialect: Dialect) {
    let spelling = |token: &Token| &text[token.span.range()];
    let head_length = tokens.iter().take_while(|token| token.kind == Kind::Name).count();
    let sign =
        tokens.get(head_length).map(|token| token.kind).filter(|kind| matches!(kind, Kind::Equals | Kind::Derives));
    let is_reduction = starts_reduction(text, tokens);
    match &mut *tokens {
        [first, _, colon, ..] if is_reduction => (first.kind, colon.kind) = (Kind::Eval, Kind::Colon),
        [_, slash] | [_, slash, Token { kind: Kind::Terminator, .. }] if spelling(slash) == "/" => {
            slash.kind = Kind::Slash
        }
        [first, ..] if spelling(first) == "def" && head_length > 1 && !dialect.defines("def") => first.kind = Kind::Def,
        [first, ..] if spelling(first) == "check" && sign.is_none() && !dialect.defines("check") => {
            first.kind = Kind::Check
        }
        _ => {}
    }
    mark_rec(text, tokens);
    let mut is_in_binders = false;
    for token in tokens.iter_mut() {
        match spelling(token) {
            "|" if sign == Some(Kind::Derives) => token.kind = Kind::Bar,
            "=>" | "↦" | "⇒" if is_in_binders => token.kind = Kind::Dot,
            _ => {}
        }
        is_in_binders = token.kind == Kind::Lambda || (is_in_binders && token.kind == Kind::Name);
    }
    if dialect.has_conditionals() {
        mark_conditionals(text, &mut tokens[if sign.is_some() { head_length } else { 0 }..]);
    }
}

/// `let rec f = …` defines `f`, unless the item also uses `rec` as a name.
fn mark_rec(text: &str, tokens: &mut [Token]) {
    let places: Vec<usize> = (0..tokens.len()).filter(|&index| &text[tokens[index].span.range()] == "rec").collect();
    let is_keyword = |&index: &usize| {
        index > 0
            && tokens[index - 1].kind == Kind::Let
            && tokens.get(index + 1).is_some_and(|next| next.kind == Kind::Name)
    };
    if places.iter().all(is_keyword) {
        places.into_iter().for_each(|index| tokens[index].kind = Kind::Rec);
    }
}

/// An `if` is syntax only where a `then` follows it in the same brackets.
fn mark_conditionals(text: &str, tokens: &mut [Token]) {
    let mut depth = 0usize;
    // Each `if` that waits for its `then` or `else`, with the depth of its brackets.
    let mut waiting: Vec<(usize, usize)> = Vec::new();
    for index in 0..tokens.len() {
        let innermost = waiting.last().filter(|&&(_, at)| at == depth).map(|&(start, _)| start);
        match (&text[tokens[index].span.range()], innermost) {
            ("(" | "[", _) => depth += 1,
            (")" | "]", _) => {
                while waiting.pop_if(|&mut (_, at)| at == depth).is_some() {}
                depth = depth.saturating_sub(1);
            }
            ("if", _) => waiting.push((index, depth)),
            ("then", Some(start)) => (tokens[start].kind, tokens[index].kind) = (Kind::If, Kind::Then),
            ("else", Some(_)) => {
                while let Some((start, _)) = waiting.pop_if(|&mut (_, at)| at == depth) {
                    if tokens[start].kind == Kind::If {
                        tokens[index].kind = Kind::Else;
                        break;
                    }
                }
            }
            _ => {}
        }
    }
}
