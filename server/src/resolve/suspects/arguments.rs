//! A function that stands bare among arguments, while those that were meant for it go to the head: `len tail l`.

use super::behaviour::Usage;
use super::regrouping::{Part, Regrouping, regroupings};
use super::rows::{Callee, Piece, Scope, span_of};
use super::{Change, Clash, Strength, Suspect};

/// A longer call is not looked into.
const MOST_PIECES: usize = 24;
const MOST_CHANGES: usize = 2;
/// A parameter that is never seen to be called may take up to this many arguments.
const MOST_UNSEEN_ARGUMENTS: usize = 3;

pub(super) fn bare_function(scope: &Scope, pieces: &[Piece]) -> Option<Suspect> {
    if !(3..=MOST_PIECES).contains(&pieces.len()) {
        return None;
    }
    let head = scope.callee(pieces[0])?;
    let (takes, gets) = (head.function.takes(), pieces.len() - 1);
    let has_own_bare = || pieces[1..gets].iter().any(|&piece| scope.is_own(piece));
    if gets <= takes && !has_own_bare() {
        return None;
    }
    let mut parts = vec![Part::function(&head)];
    for (position, &piece) in pieces[1..].iter().enumerate() {
        parts.push(part(scope, piece, head.is_own.then_some(position)));
    }
    // The result may be given its handlers at once, as in `isnil (tail l) a b`.
    if head.function.constructor().is_none() {
        parts[0].exact_counts.extend(head.function.handlers_of_result().map(|handlers| takes + handlers));
    }
    let found = regroupings(&parts);
    let best = found.first()?;
    if scope.is_combinator(pieces[0]) {
        return None;
    }
    let is_recursion = head.is_own || best.leaders().any(|leader| parts[leader].is_own);
    let strength = if gets > takes && best.is_exact && is_clash(scope, &head, pieces, &parts, best) {
        Strength::Certain
    } else if is_recursion {
        Strength::IfUnproved
    } else if best.leaders().all(|leader| parts[leader].is_no_data) {
        Strength::IfUnknown
    } else {
        return None;
    };
    let mut changes = Vec::new();
    for regrouping in found.iter().take(MOST_CHANGES) {
        let groups: Vec<_> = regrouping.groups.iter().map(|group| span_of(&pieces[group.clone()])).collect();
        changes.push(Change::bracketing(span_of(pieces), &groups));
    }
    let (is_constructor, bare) = (head.function.constructor().is_some(), pieces[best.leaders().min()?].span);
    Some(scope.suspect(Clash::Arguments { head: pieces[0].span, is_constructor, takes, gets, bare }, strength, changes))
}

/// In a recursive call, `position` is that of the piece among the arguments.
fn part(scope: &Scope, piece: Piece, position: Option<usize>) -> Part {
    let handed_on = piece.variable().and_then(|variable| scope.handed_on(variable));
    // A parameter in its own position is where it belongs, as the second `x` of `x x v` is.
    if handed_on.is_some_and(|&(_, own_position)| position == Some(own_position)) {
        return Part::default();
    }
    if let Some(callee) = scope.callee(piece) {
        return Part::function(&callee);
    }
    // A parameter that is only called and handed on is a function, as `f` is in `cons f h (map f t)`.
    let Some((function, own_position)) = handed_on else { return Part::default() };
    let exact_counts = match function.usage(*own_position) {
        Usage::Unknown => (1..=MOST_UNSEEN_ARGUMENTS).collect(),
        Usage::Called(count) => vec![count],
        Usage::Data => Vec::new(),
    };
    Part { exact_counts, is_parameter: true, ..Part::default() }
}

/// Whether the arguments that the head has no parameters for cannot be meant for its result.
fn is_clash(scope: &Scope, head: &Callee, pieces: &[Piece], parts: &[Part], best: &Regrouping) -> bool {
    let surplus = &pieces[1 + head.function.takes()..];
    let has_own_leader = best.leaders().any(|leader| parts[leader].is_own);
    if let Some(constructor) = head.function.constructor() {
        let may_be_handler =
            |piece: Piece| piece.referent.is_none() || piece.variable().is_some() || scope.callee(piece).is_some();
        let is_case_analysis = surplus.len() >= constructor.handlers && may_be_handler(surplus[constructor.called]);
        return has_own_leader || !is_case_analysis || best.leaders().any(|leader| parts[leader].is_constructor);
    }
    let may_be_data = |leader: usize| !(parts[leader].is_no_data || parts[leader].is_parameter || parts[leader].is_own);
    if best.leaders().any(may_be_data) {
        return false;
    }
    let lands_in_data = |leader: usize| !parts[leader].is_parameter && head.function.usage(leader - 1) == Usage::Data;
    if head.is_own || best.leaders().min().is_some_and(lands_in_data) {
        return true;
    }
    head.function.handlers_of_result().is_some_and(|handlers| has_own_leader || handlers != surplus.len())
}
