//! What a definition's own text says: its comment, its head and its code.

use unicode_width::UnicodeWidthStr;

use super::wrap::breaks_in;
use crate::explain::clipped;
use crate::resolve::Entity;
use crate::syntax::{ItemKind, Kind, Pragmas, Span};

const LONGEST_COMMENT: usize = 3000;
/// A hover is about this wide.
const WIDTH: usize = 76;
const MOST_LINES: usize = 12;
const DEEPEST_INDENT: usize = 16;

/// The paragraphs of the comment directly above a definition.
pub(super) fn documentation(entity: &Entity) -> Vec<String> {
    let comments =
        entity.item.comments_above(entity.declaration().span).iter().map(|token| entity.item.spelling(token.span));
    let prose = comments
        .filter(|comment| Pragmas::read(comment).is_none() && !comment.starts_with(':'))
        .map(Pragmas::comment_text);
    let lines: Vec<&str> =
        prose.flat_map(|text| if text.is_empty() { vec![""] } else { text.lines().collect() }).map(str::trim).collect();
    let text = clipped(&lines.join("\n"), LONGEST_COMMENT);
    text.split("\n\n")
        .map(|paragraph| paragraph.trim().replace('\n', " "))
        .filter(|paragraph| !paragraph.is_empty())
        .collect()
}

/// A definition's name and parameters, as far as they are written out.
pub(super) fn head(entity: &Entity) -> Vec<&str> {
    let parameters = entity
        .lowered
        .body
        .parameters()
        .into_iter()
        .map(|binder| entity.item.spelling(entity.lowered.binder(binder).span));
    entity
        .name()
        .into_iter()
        .chain(parameters.filter(|_| matches!(entity.declaration().kind, ItemKind::Definition(_))).take(64))
        .collect()
}

/// The code in `span` of the entity's item, without comments. Long lines are broken, and a long text is cut.
pub(super) fn code(entity: &Entity, span: Span) -> String {
    let tokens = &entity.item.tokens[entity.item.tokens.partition_point(|token| token.span.start < span.start)..];
    let (mut lines, mut line, mut previous_end) = (Vec::new(), String::new(), span.start);
    let breaks = breaks_in(&entity.item, WIDTH);
    for token in
        tokens.iter().take_while(|token| token.span.end <= span.end).filter(|token| token.kind != Kind::Comment)
    {
        let word = clipped(entity.item.spelling(token.span), WIDTH);
        let has_gap = std::mem::replace(&mut previous_end, token.span.end) < token.span.start;
        // A line is broken where the formatter would, unless it has no such place for very long.
        let is_full = breaks.binary_search_by_key(&token.span.start, |gap| gap.end).is_ok()
            || line.width() + word.width() >= 2 * WIDTH;
        if !line.is_empty() && (token.indent.is_some() || is_full) {
            let indent = token.indent.map_or(4, usize::from).min(DEEPEST_INDENT);
            lines.push(std::mem::replace(&mut line, " ".repeat(indent)));
            if lines.len() == MOST_LINES {
                return lines.join("\n") + " …";
            }
        } else if has_gap && !line.is_empty() {
            line.push(' ');
        }
        line += &word;
    }
    lines.push(line);
    lines.join("\n")
}
