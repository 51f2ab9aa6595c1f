//! An indented line that was meant as an item of its own. One that follows a blank line has a `reading` note instead.

use super::rows::{Piece, Row, Scope, span_of};
use super::{Change, Clash, Strength, Suspect};
use crate::resolve::{Entity, EntityId, Referent, is_numeral};
use crate::syntax::{Item, Kind, Span, Token, indents_from, lines_after_blanks};

/// A line that is a whole call, with no variable of the lines above, where those lines are whole too.
pub(super) fn in_row(scope: &Scope, row: &Row) -> Option<Suspect> {
    if !row.is_last {
        return None;
    }
    let item = &scope.entity.item;
    let starts_line =
        |pair: &[Piece]| item.text[pair[0].span.end as usize..pair[1].span.start as usize].contains(['\n', '\r']);
    let lines: Vec<usize> = (1..row.pieces.len()).filter(|&at| starts_line(&row.pieces[at - 1..=at])).collect();
    let last_variable = scope.last_use_of_variable_bound_before(span_of(&row.pieces).start);
    for (index, &start) in lines.iter().enumerate() {
        let (above, line) = row.pieces[..lines.get(index + 1).copied().unwrap_or(row.pieces.len())].split_at(start);
        if last_variable.is_some_and(|at| at >= line[0].span.start) {
            continue;
        }
        if let Some(strength) = strength(scope, above, line) {
            return Some(scope.suspect(Clash::Indent, strength, vec![unindenting(item, span_of(line))?]));
        }
    }
    None
}

fn strength(scope: &Scope, above: &[Piece], line: &[Piece]) -> Option<Strength> {
    let is_operand = |piece: &&Piece| piece.operator.is_none();
    let last_operand = &above[above.len() - above.iter().rev().take_while(is_operand).count()..];
    let first_operand = &line[..line.iter().take_while(is_operand).count()];
    let ([head, given @ ..], [name, arguments @ ..]) = (last_operand, first_operand) else { return None };
    if arguments.is_empty() {
        return None;
    }
    let function_above = scope.callee(*head).map(|callee| callee.function);
    // The arguments that the line adds to a definition hide how many that takes, so they are not counted.
    if scope.is_own(*name) {
        let is_needed = function_above.is_some_and(|above| given.len() + first_operand.len() <= above.takes());
        return if is_needed { None } else { Some(Strength::Certain) };
    }
    let function = scope.callee(*name)?.function;
    if arguments.len() != function.takes() && !function.shorter_counts().contains(&arguments.len()) {
        return None;
    }
    if !function.is_surely_no_data() {
        return None;
    }
    let is_data_above = match function_above {
        Some(above) if given.len() < above.takes() && !above.shorter_counts().contains(&given.len()) => return None,
        Some(above) => given.len() == above.takes() && above.handlers_of_result().is_some(),
        None => {
            let follows_operator = last_operand.len() < above.len();
            given.is_empty() && (follows_operator || is_numeral(scope.entity.item.spelling(head.span)))
        }
    };
    Some(if is_data_above { Strength::Certain } else { Strength::IfFaulty })
}

/// In an item with an error: the first line that starts as a definition does, or with an undefined `check` or `expect`.
pub(super) fn in_broken_item(id: EntityId, entity: &Entity) -> Option<Suspect> {
    let item = &entity.item;
    if item.declarations.len() > 1 {
        return None;
    }
    let code: Vec<&Token> = item.code().collect();
    for line in code.chunk_by(|_, next| next.indent.is_none()).skip(1) {
        let first = line[0].span;
        let is_at_fault = match line.iter().find(|token| token.kind != Kind::Name) {
            Some(sign) if item.fault.as_ref().is_some_and(|fault| fault.span == sign.span) => {
                sign.span != first && matches!(sign.kind, Kind::Equals | Kind::Derives)
            }
            _ => {
                ["check", "expect"].contains(&item.spelling(first))
                    && entity.lowered.errors.iter().any(|(at, _)| *at == first)
            }
        };
        if is_at_fault {
            // Between `let` and `in` it is a `;` that is missing.
            let count = |kind: Kind| code.iter().filter(|token| token.kind == kind && token.span < first).count();
            if count(Kind::Let) > count(Kind::In) {
                return None;
            }
            let changes = vec![unindenting(item, first.to(line[line.len() - 1].span))?];
            return Some(Suspect { owner: id, clash: Clash::Indent, strength: Strength::Certain, changes });
        }
    }
    None
}

fn unindenting(item: &Item, line: Span) -> Option<Change> {
    let indents = indents_from(item, line);
    if indents.first()?.length() == 0 || lines_after_blanks(item).iter().any(|first| first.start == line.start) {
        return None;
    }
    Some(Change { span: line, edits: indents.into_iter().map(|indent| (indent, "")).collect() })
}

impl Scope<'_> {
    /// Where the last such use starts.
    fn last_use_of_variable_bound_before(&self, offset: u32) -> Option<u32> {
        let lowered = &self.entity.lowered;
        let is_outer =
            |referent| matches!(referent, Referent::Local(binder) if lowered.binder(binder).span.start < offset);
        lowered.occurrences.iter().rfind(|&&(_, referent)| is_outer(referent)).map(|(span, _)| span.start)
    }
}
