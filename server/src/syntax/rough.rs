//! A rough tree for a broken item. It has the right names in about the right scopes, and no meaning.

use super::grammar::Start;
use super::tree::Arena;
use super::{Binding, Expr, ExprId, ItemKind, Kind, NESTING_LIMIT, Span, Token};

/// `end` is where the item's text ends, so that open scopes reach the cursor.
pub(super) fn rough_form(tokens: &[Token], kinds: &[Kind], end: u32, arena: &mut Arena) -> ItemKind {
    let start = Start::of(kinds);
    let tokens = &tokens
        [usize::from(matches!(kinds[0], Kind::Let | Kind::Def) && !matches!(start, Start::Check | Start::OpenLet))..];
    let tokens = &tokens[usize::from(tokens.first().is_some_and(|token| token.kind == Kind::Rec))..];
    let names = tokens.iter().take_while(|token| token.kind == Kind::Name).count();
    let head = if start == Start::SignlessDefinition { names.min(1) } else { names };
    let mut expression = |from: usize| rough_expression(&tokens[from..], end, arena);
    match start {
        Start::Definition | Start::SignlessDefinition | Start::Opaque if head > 0 => {
            let parameters = tokens[1..head].iter().map(|token| token.span).collect();
            ItemKind::Definition(Binding { name: tokens[0].span, parameters, value: expression(head) })
        }
        Start::Grammar => ItemKind::Grammar { name: tokens[0].span, productions: vec![expression(head)] },
        Start::Evaluation => {
            ItemKind::Check { expression: expression(2), label: Some(tokens[1].span), claims: Vec::new() }
        }
        // `f (x) = e` was meant to define `f`, and its uses are not further errors.
        _ if head > 0 && kinds.contains(&Kind::Equals) && !kinds.contains(&Kind::Let) => {
            ItemKind::Definition(Binding { name: tokens[0].span, parameters: Vec::new(), value: expression(1) })
        }
        _ => ItemKind::Check { expression: expression(0), label: None, claims: Vec::new() },
    }
}

/// An open bracket if it has no binders.
struct Scope {
    start: u32,
    binders: Vec<Span>,
    parts: Vec<ExprId>,
}

fn rough_expression(tokens: &[Token], end: u32, arena: &mut Arena) -> ExprId {
    let open = |start: u32, binders: Vec<Span>| Scope { start, binders, parts: Vec::new() };
    let mut scopes = vec![open(end, Vec::new())];
    let mut rest = &tokens[..tokens.len().min(NESTING_LIMIT)];
    while let [token, after @ ..] = rest {
        rest = after;
        match token.kind {
            Kind::Name => {
                scopes.last_mut().into_iter().for_each(|scope| scope.parts.push(arena.add(Expr::Name, token.span)))
            }
            Kind::Open | Kind::OpenList => scopes.push(open(token.span.start, Vec::new())),
            Kind::Close | Kind::CloseList => while close(&mut scopes, token.span.start, arena) == Some(false) {},
            Kind::Lambda | Kind::Let | Kind::Rec | Kind::Separator => {
                let names = rest.iter().take_while(|token| token.kind == Kind::Name).count();
                if names > 0 {
                    scopes.push(open(token.span.start, rest[..names].iter().map(|token| token.span).collect()));
                    rest = &rest[names..];
                }
            }
            _ => {}
        }
    }
    while close(&mut scopes, end, arena).is_some() {}
    arena.application(scopes.pop().map(|scope| scope.parts).unwrap_or_default(), Span::empty(end))
}

/// Closes the innermost scope unless it is the last, and says whether it was a bracket.
fn close(scopes: &mut Vec<Scope>, end: u32, arena: &mut Arena) -> Option<bool> {
    let is_inner = scopes.len() > 1;
    let Scope { start, binders, parts } = scopes.pop_if(|_| is_inner)?;
    let is_bracket = binders.is_empty();
    let body = arena.application(parts, Span::empty(end));
    let closed =
        arena.add(if is_bracket { Expr::Brackets(body) } else { Expr::Lambda { binders, body } }, Span { start, end });
    scopes.last_mut()?.parts.push(closed);
    Some(is_bracket)
}
