//! What to write for a word or a sign of another language, which here is only a name that nothing defines.

use crate::explain::clipped;
use crate::resolve::{BuiltIn, Entity, EntityId};
use crate::syntax::{Expr, ExprId, Fault, Item, ItemKind, Span, declares_a_type, is_operator};
use crate::term::Term;
use crate::workspace::Snapshot;

const CODE_WIDTH: usize = 40;

/// Signs that look like an operator, or are one elsewhere, with what to write.
const OTHER_OPERATORS: [(&[&str], &str); 12] = [
    (&["—", "‐", "‑", "‒", "―", "﹣", "－"], "for a minus, type `-`, and for a comment `--`"),
    (&["＋"], "to add, type `+`"),
    (&["·", "⋅", "∗", "＊", "✕"], "to multiply, type `*`"),
    (&["÷", "∕", "⁄", "／"], "to divide, type `/`"),
    (&["===", "＝＝"], "to compare, type `==`"),
    (&["<>", "!==", "=/="], "to compare, type `!=`"),
    (&["=<", "⩽", "≦"], "to compare, type `<=`"),
    (&["⩾", "≧"], "to compare, type `>=`"),
    (&["&", "∧"], "for \"and\", type `&&`"),
    (&["|", "∨"], "for \"or\", type `||`. A set of inputs is `Name ::= a | b`"),
    (&["++"], "to join two lists, write `append a b`"),
    (&["∘"], "to compose two functions, write `compose f g`"),
];

/// The one error of an item that is a foreign form as a whole, or has one in it. The span counts from its start.
pub(super) fn form(entity: &Entity) -> Option<Fault> {
    let item = &entity.item;
    if let ItemKind::Definition(binding) = &entity.declaration().kind
        && let Some(&first) = binding.parameters.first()
        && declares_a_type(item.spelling(binding.name), item.spelling(first))
    {
        return Some(Fault::type_declaration(binding.name, item.spelling(binding.name)));
    }
    let unbound =
        |word: &str| entity.lowered.errors.iter().map(|&(span, _)| span).find(|&span| item.spelling(span) == word);
    for (word, second) in [("case", "of"), ("match", "with")] {
        if let (Some(span), Some(_)) = (unbound(word), unbound(second)) {
            return Some(Fault::pattern_match(span, word));
        }
    }
    unbound("where").map(Fault::where_clause)
}

/// What to write for an operator that the language does not have.
pub(super) fn other_operator(name: &str) -> Option<&'static str> {
    OTHER_OPERATORS.iter().find(|(signs, _)| signs.contains(&name)).map(|&(_, advice)| advice)
}

/// The message for an undefined sign between two operands.
pub(super) fn infix(snapshot: &Snapshot, id: EntityId, span: Span) -> String {
    let sign = clipped(snapshot.entity(id).item.spelling(span), CODE_WIDTH);
    match other_operator(&sign) {
        Some(advice) => format!("`{sign}` is no operator here; {advice}"),
        None if sign == ":" || sign == "::" => colon(snapshot, id, span),
        None => Fault::infix(span, &sign).message,
    }
}

/// `1 : l`, `x : Nat` or `c ? a : b`.
fn colon(snapshot: &Snapshot, id: EntityId, span: Span) -> String {
    let (entity, item) = (snapshot.entity(id), &snapshot.entity(id).item);
    let spelling = |part: &ExprId| item.spelling(item.span(*part));
    let (before, after) = neighbours(item, span);
    if before.iter().any(|part| spelling(part) == "?") {
        return "`c ? a : b` is not part of the language; write `if c then a else b`".into();
    }
    let Some(next) = after.first() else { return Fault::annotation(span).message };
    // In `add :a :b` the colon is meant as a part of a name.
    if item.span(*next).start == span.end && before.last().is_some_and(|&last| item.span(last).end < span.start) {
        return format!("a name cannot start with `{}`", item.spelling(span));
    }
    let is_unbound = entity.lowered.errors.iter().any(|&(unbound, _)| unbound == item.span(*next));
    let is_a_set = match snapshot.resolution.meaning(id, spelling(next)) {
        Some(meaning) => snapshot.entity(meaning).is_grammar(),
        None => BuiltIn::named(spelling(next)).is_some_and(|built_in| matches!(built_in.term, Term::Input(_))),
    };
    if is_a_set || (is_unbound && spelling(next).starts_with(char::is_uppercase) && spelling(next).chars().count() > 1)
    {
        return Fault::annotation(span).message;
    }
    let call = match (before, after) {
        ([first], [rest]) if item.arena[*rest] == Expr::Name => format!("cons {} {}", spelling(first), spelling(rest)),
        _ => "cons first rest".into(),
    };
    let (sign, types) = (item.spelling(span), if is_unbound { ". If it gives a type, leave that out" } else { "" });
    format!(
        "`{sign}` is no operator here; to put an element before a list, write `{}`{types}",
        clipped(&call, CODE_WIDTH)
    )
}

pub(super) fn is_negation(name: &str) -> bool {
    matches!(name, "~" | "¬") || (name.starts_with('!') && !name.starts_with("!="))
}

/// The help for `!isnil l`, `!(a < b)` and `¬b`.
pub(super) fn negation(item: &Item, span: Span) -> String {
    let name = item.spelling(span);
    let sign = &name[..name.ceil_char_boundary(1)];
    let (before, after) = neighbours(item, span);
    let is_operand =
        |part: &&ExprId| item.arena[**part] != Expr::Name || !is_operator(item.spelling(item.span(**part)));
    // As an argument, it takes no arguments of its own.
    let most = if before.last().filter(is_operand).is_some() { usize::from(name == sign) } else { after.len() };
    let operands: Vec<Span> =
        after[..most.min(after.len())].iter().take_while(is_operand).map(|&part| item.span(part)).collect();
    let end = operands.last().map_or(span.end, |last| last.end);
    let negated =
        item.text[span.start as usize + sign.len()..end as usize].split_whitespace().collect::<Vec<_>>().join(" ");
    let negated = clipped(&negated, CODE_WIDTH);
    let call = match operands.len() + usize::from(name != sign) {
        0 => "not".into(),
        1 => format!("not {negated}"),
        _ => format!("not ({negated})"),
    };
    format!("There is no `{sign}` operator. To negate, write `{call}`.")
}

/// The parts before and after the name at `span`, in the application that it is a part of.
fn neighbours(item: &Item, span: Span) -> (&[ExprId], &[ExprId]) {
    for (expression, _) in item.arena.all() {
        if let Expr::Apply(parts) = expression
            && let Some(index) = parts.iter().position(|&part| item.span(part) == span)
        {
            return (&parts[..index], &parts[index + 1..]);
        }
    }
    (&[], &[])
}
