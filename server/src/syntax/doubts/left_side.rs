//! Doubts about what a definition defines.

use super::Doubts;
use crate::syntax::choices::DEFINING_WORDS;
use crate::syntax::foreign::declares_a_type;
use crate::syntax::lexer::{is_operator, marked_name};
use crate::syntax::{Ambiguity, Binding, Expr, Item, Kind, Span, Token};

pub(super) fn first_word(item: &Item, first: Token, binding: &Binding, doubts: &mut Doubts) {
    if DEFINING_WORDS.contains(&item.spelling(first.span)) {
        if first.kind == Kind::Def {
            doubts.push((Ambiguity::WordIsDef, first.span));
        } else if may_define_its_parameter(item, binding) {
            doubts.push((Ambiguity::DefinesKeyword, first.span));
        }
    }
}

/// `const` and `var` are everyday names too, as in `const x y = x`, so they count only in JavaScript's form.
fn may_define_its_parameter(item: &Item, binding: &Binding) -> bool {
    if !matches!(item.spelling(binding.name), "const" | "var") {
        return !binding.parameters.is_empty();
    }
    let [name] = binding.parameters[..] else { return false };
    let has_arrow = item.code().any(|token| item.spelling(token.span) == "=>");
    let is_constant_function = matches!(item.arena[binding.value], Expr::Lambda { body, .. } if item.spelling(item.span(body)) == item.spelling(name));
    item.spelling(name) != "_" && (!uses(item, binding, name) || (has_arrow && !is_constant_function))
}

/// Whether the value of a binding has a name that is spelled like this one.
fn uses(item: &Item, binding: &Binding, name: Span) -> bool {
    let value = item.span(binding.value);
    let from_value = &item.tokens[item.tokens.partition_point(|token| token.span.start < value.start)..];
    let mut inside = from_value.iter().take_while(|token| token.span.end <= value.end);
    inside.any(|token| item.spelling(token.span) == item.spelling(name))
}

/// The `data` of `data T = e`, and a `where` that seems to bring in a helper: `where g y = e` or `g 1 where g y = e`.
fn foreign_word(item: &Item, binding: &Binding) -> Option<Span> {
    let (word, &first) = (item.spelling(binding.name), binding.parameters.first()?);
    if (word == "where" || declares_a_type(word, item.spelling(first))) && !uses(item, binding, first) {
        return Some(binding.name);
    }
    let (_, inner) = binding.parameters.split_last()?;
    inner.iter().copied().find(|&name| item.spelling(name) == "where").filter(|&name| !uses(item, binding, name))
}

/// The first names of a left side that touch each other, as the `+` and the `1` of `+1 n = e` do.
fn touching_names(item: &Item, binding: &Binding) -> Option<Span> {
    let mut word = binding.name;
    let mut is_several = false;
    for &next in &binding.parameters {
        if next.start == word.end {
            (word, is_several) = (word.to(next), true);
        } else if is_several {
            break;
        } else {
            word = next;
        }
    }
    // `$on = e` has a note of its own.
    (is_several && marked_name(item.spelling(word)).is_none()).then_some(word)
}

/// `tri 0 = 0`, `x <+> y = e` and their like.
pub(super) fn left_side(item: &Item, binding: &Binding, doubts: &mut Doubts) {
    if let Some(word) = foreign_word(item, binding) {
        return doubts.push((Ambiguity::ForeignWord, word));
    }
    let touching = touching_names(item, binding);
    // `x+y = e` is meant to define an operator, but `list>number l = e` and `1+ n = e` a name.
    let is_operand = |&right: &Span| touching.is_none_or(|word| word.contains(right) && uses(item, binding, right));
    let infix = infix_definition(item, binding).filter(|_| binding.parameters.get(1).is_some_and(is_operand));
    let is_numeral = |span: &&Span| item.spelling(**span).bytes().all(|byte| byte.is_ascii_digit());
    // `$0 = e` and `+1 = e` have notes of their own.
    let is_apart = |span: &&Span| span.start > binding.name.end && touching.is_none_or(|word| !word.contains(**span));
    doubts.extend(binding.parameters.iter().filter(is_apart).find(is_numeral).map(|&span| (Ambiguity::Clause, span)));
    doubts.extend(
        infix.map(|span| (Ambiguity::InfixDefinition, span)).or(touching.map(|span| (Ambiguity::TwoNames, span))),
    );
}

fn infix_definition(item: &Item, binding: &Binding) -> Option<Span> {
    let [operator, right, ..] = binding.parameters[..] else { return None };
    if [binding.name, operator, right].map(|span| is_operator(item.spelling(span))) != [false, true, false] {
        return None;
    }
    // `twice + x = + x x` means its parameter.
    let is_infix =
        !uses(item, binding, operator) || (binding.parameters.len() == 2 && uses(item, binding, binding.name));
    is_infix.then(|| binding.name.to(operator))
}
