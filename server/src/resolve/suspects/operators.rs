//! A call that an operator cuts short: `fact n - 1` is `(fact n) - 1`, and `ack m - 1 n` is `(ack m) - (1 n)`.

use super::functions::Function;
use super::rows::{Callee, Operand, Piece, Scope, span_of};
use super::{Change, Clash, Strength, Suspect};
use crate::resolve::{Infix, is_numeral};
use crate::syntax::Span;

/// An argument takes in no more operands than this.
const MOST_OPERANDS: usize = 16;

/// For the call that is the first of `operands`. It also returns how many of them the call may have been meant to cover.
pub(super) fn cut_call(scope: &Scope, operands: &[Operand]) -> Option<(Suspect, usize)> {
    let operands = &operands[..operands.len().min(MOST_OPERANDS)];
    let [Operand { pieces: call @ [head, .., last], .. }, next, ..] = operands else { return None };
    let operator = next.operator.filter(|_| is_joined(next))?;
    let callee = scope.callee(*head)?;
    let missing = callee.function.takes().checked_sub(call.len() - 1)?;
    if missing == 0 && !may_repeat(scope, &callee, *last, next) {
        return None;
    }
    // Each operator joins the piece before it and the piece after it into one argument.
    let (mut groups, mut argument, mut covered) = (Vec::new(), last.span, 1);
    let mut left = missing;
    while left > 0 {
        let operand = operands.get(covered).filter(|&operand| is_joined(operand))?;
        covered += 1;
        argument = argument.to(operand.pieces[0].span);
        if let [first, .., last] = operand.pieces {
            if scope.callee(*first).is_some() {
                return None;
            }
            left = left.saturating_sub(operand.pieces.len() - 1);
            groups.push(argument);
            argument = last.span;
        }
    }
    let mut changes = Vec::new();
    let mut reach = covered;
    for taken in last_operands(scope, &operands[covered..], missing > 0, operator) {
        let mut groups = groups.clone();
        let end = span_of(operands[covered + taken - 1].pieces);
        groups.extend((taken > 0).then(|| argument.to(end)));
        changes.push(Change::bracketing(head.span.to(end), &groups));
        reach = reach.max(covered + taken);
    }
    let is_certain = missing > 0 && matches!(operator.operator, Some(Infix::Arithmetic(_)));
    let clash = Clash::Operator {
        call: span_of(call),
        operator: operator.span,
        operand: span_of(next.pieces),
        is_operand_a_call: next.pieces.len() > 1,
    };
    let strength = if is_certain { Strength::Certain } else { Strength::IfUnproved };
    Some((scope.suspect(clash, strength, changes), reach))
}

/// Whether an operator other than `$` comes before it.
fn is_joined(operand: &Operand) -> bool {
    operand.operator.is_some_and(|piece| piece.operator != Some(Infix::Apply))
}

/// Whether a recursive call ends in a bare parameter, as `f n - 1` does, or in the numeral of `f 2 * n`.
fn may_repeat(scope: &Scope, callee: &Callee, last: Piece, next: &Operand) -> bool {
    // Nobody means one recursive call of `f l + f r` to be the argument of the other.
    if !callee.is_own || scope.is_own(next.pieces[0]) {
        return false;
    }
    let caller = Function::named(scope.definition);
    let is_parameter = |piece: Piece| {
        let Some(variable) = piece.variable() else { return false };
        caller.iter().chain([&callee.function]).any(|owner| owner.position_of(scope.definition, variable).is_some())
    };
    is_parameter(last) || (is_numeral(scope.entity.item.spelling(last.span)) && is_parameter(next.pieces[0]))
}

/// How many of the `rest` the last argument may take in, the likeliest first. It takes none only if the call `was_short`.
fn last_operands(scope: &Scope, rest: &[Operand], was_short: bool, first_operator: Piece) -> Vec<usize> {
    let is_plain = |operand: &&Operand| is_joined(operand) && operand.pieces.len() == 1;
    if !was_short {
        let further = rest[1..].iter().take_while(is_plain).count();
        return if further == 0 { vec![1] } else { vec![1, 1 + further] };
    }
    let Some(next) = rest.first().filter(is_plain).and_then(|operand| operand.operator) else { return vec![0] };
    // In `f n-1 k + 1` the spaces say that the sum is no argument.
    let is_tight = |operator: Span| !scope.entity.item.text[..operator.start as usize].ends_with(char::is_whitespace);
    if is_tight(first_operator.span) && !is_tight(next.span) { vec![0, 1] } else { vec![1, 0] }
}
