//! Where to break the lines that are too long. The formatter then indents them as if the author had broken them.

use super::{TextEdit, apply_edits, line_ending};
use crate::syntax::{File, Item, Kind, Span, Token, is_operator};

/// In characters. A comment at the end of a line does not count.
const WIDTH: usize = 100;
/// A break that leaves less than this on the line is a last resort.
const SHORTEST: usize = 32;
/// What a new line is expected to be indented by. If it turns out to be more, the line is broken again.
const EXPECTED_INDENT: usize = 4;

/// The space between two tokens.
#[derive(Clone, Copy)]
struct Gap {
    span: Span,
    column: usize,
    cost: usize,
}

/// The text of a formatted file with more line breaks; `None` if it needs none.
pub(super) fn with_breaks(file: &File) -> Option<String> {
    let mut breaks = Vec::new();
    for (offset, item) in file.items.iter().filter(|(_, item)| item.fault.is_none() && item.text.len() > WIDTH) {
        breaks.extend(breaks_in(item, WIDTH).into_iter().map(|span| span.shifted(offset)));
    }
    let ending = line_ending(&file.text);
    let edits: Vec<TextEdit> = breaks.into_iter().map(|span| TextEdit { span, text: format!("{ending}  ") }).collect();
    (!edits.is_empty()).then(|| apply_edits(&file.text, &edits))
}

/// The spaces at which to break, in order.
pub(super) fn breaks_in(item: &Item, width: usize) -> Vec<Span> {
    let mut breaks = Vec::new();
    let mut gaps: Vec<Gap> = Vec::new();
    let (mut column, mut depth, mut previous) = (0, 0usize, None::<&Token>);
    for token in &item.tokens {
        let span = Span { start: previous.map_or(0, |previous| previous.span.end), end: token.span.start };
        if let Some(previous) = previous.filter(|_| item.spelling(span) == " ")
            && let Some(rank) = rank(item, previous, token)
        {
            gaps.push(Gap { span, column, cost: 3 * depth + rank });
        }
        let text = item.spelling(span.to(token.span));
        column = match text.rfind(['\n', '\r']) {
            Some(at) => {
                gaps.clear();
                text[at + 1..].chars().count()
            }
            None => column + text.chars().count(),
        };
        while column > width && token.kind != Kind::Comment {
            // The cheapest gap, and the last of those.
            let best = (0..gaps.len()).rev().min_by_key(|&index| (gaps[index].column < SHORTEST, gaps[index].cost));
            let Some(gap) = best.and_then(|best| gaps.drain(..=best).next_back()) else { break };
            breaks.push(gap.span);
            let moved = |column: usize| column - gap.column - 1 + EXPECTED_INDENT;
            gaps.iter_mut().for_each(|later| later.column = moved(later.column));
            column = moved(column);
        }
        match token.kind {
            Kind::Open | Kind::OpenList => depth += 1,
            Kind::Close | Kind::CloseList => depth = depth.saturating_sub(1),
            _ => {}
        }
        previous = Some(token);
    }
    breaks
}

/// How bad a break between the two tokens is; `None` if there must be none.
fn rank(item: &Item, previous: &Token, next: &Token) -> Option<usize> {
    match (previous.kind, next.kind) {
        (Kind::Comment | Kind::Lambda | Kind::Let | Kind::Rec | Kind::Def | Kind::Eval | Kind::Check | Kind::If, _)
        | (_, Kind::Comment | Kind::Dot | Kind::Equals | Kind::Derives | Kind::Colon | Kind::Slash | Kind::Verdict) => {
            None
        }
        (Kind::Separator | Kind::Comma, _) | (_, Kind::Else | Kind::In | Kind::Bar | Kind::Step | Kind::Is) => Some(0),
        (Kind::Equals | Kind::Dot | Kind::In, _) | (_, Kind::Then) => Some(1),
        (_, Kind::Name) if is_operator(item.spelling(next.span)) => Some(1),
        _ => Some(2),
    }
}
