//! Finds the places in one item that may not mean what their author thinks. It changes no reading.

mod left_side;

use super::fault::backslash_at_line_end;
use super::lexer::{is_operator, marked_name};
use super::split::cannot_start_item;
use super::{Ambiguity, Expr, ExprId, Item, ItemKind, Kind, Span, Token};
use left_side::{first_word, left_side};

type Doubts = Vec<(Ambiguity, Span)>;

/// `code` is what the grammar has read.
pub(super) fn doubts(item: &Item, code: &[Token]) -> Doubts {
    let mut doubts = Vec::new();
    commented_definitions(item, &mut doubts);
    skipped_definitions(item, &mut doubts);
    marked_definitions(item, code, &mut doubts);
    if item.fault.is_some() {
        return doubts;
    }
    if let Some(ItemKind::Definition(binding)) = item.declarations.first().map(|declaration| &declaration.kind) {
        first_word(item, code[0], binding, &mut doubts);
        left_side(item, binding, &mut doubts);
    }
    doubts.extend(backslash_at_line_end(&item.text, code).map(|span| (Ambiguity::BackslashBinds, span)));
    for (expression, span) in item.arena.all() {
        in_expression(item, expression, span, &mut doubts);
    }
    if item.dialect.has_terminators {
        joined_lines(item, code, &mut doubts);
    } else {
        late_arguments(item, &mut doubts);
    }
    doubts
}

/// The first token of each indented line that follows a blank one, outside all brackets.
pub(crate) fn lines_after_blanks(item: &Item) -> Vec<Span> {
    let (mut found, mut depth, mut previous_end) = (Vec::new(), 0, None);
    for token in item.code() {
        if let (Some(end), Some(1..), 0) = (previous_end, token.indent, depth) {
            let lines: Vec<&str> = item.text[end..token.span.start as usize].split('\n').collect();
            if lines.len() > 2 && lines[1..lines.len() - 1].iter().any(|line| line.trim().is_empty()) {
                found.push(token.span);
            }
        }
        match token.kind {
            Kind::Open | Kind::OpenList => depth += 1,
            Kind::Close | Kind::CloseList => depth -= 1,
            _ => {}
        }
        previous_end = Some(token.span.end as usize);
    }
    found
}

/// What to remove so that the line of `first` starts in column 0. The lines below it move along, and keep their layout.
pub(crate) fn indents_from(item: &Item, first: Span) -> Vec<Span> {
    let (mut indents, mut width) = (Vec::new(), None);
    for token in item.tokens.iter().filter(|token| token.indent.is_some() && token.span.start >= first.start) {
        let before = &item.text[..token.span.start as usize];
        let indent = before.len() - before.trim_end_matches([' ', '\t']).len();
        let (start, removed) = (before.len() - indent, indent.min(*width.get_or_insert(indent)));
        indents.push(Span::new(start, start + removed));
    }
    indents
}

/// An editor keeps the indent, so what was meant as the next item may have joined this one.
fn late_arguments(item: &Item, doubts: &mut Doubts) {
    let lines = lines_after_blanks(item);
    if lines.is_empty() {
        return;
    }
    for (expression, _) in item.arena.all() {
        let Expr::Apply(parts) = expression else { continue };
        for pair in parts.windows(2) {
            let [before, part] = [item.span(pair[0]), item.span(pair[1])];
            let is_infix = is_operator(item.spelling(before)) || is_operator(item.spelling(part));
            if !is_infix && let Ok(index) = lines.binary_search_by_key(&part.start, |line| line.start) {
                doubts.push((Ambiguity::IndentedAfterBlank, lines[index]));
            }
        }
    }
}

/// `#on = e` or `let #on = e`, which start a comment.
fn commented_definitions(item: &Item, doubts: &mut Doubts) {
    for (index, comment) in item.tokens.iter().enumerate().filter(|(_, token)| token.kind == Kind::Comment) {
        let text = item.spelling(comment.span);
        if marked_name(text).is_none() {
            continue;
        }
        let previous = index.checked_sub(1).map(|previous| item.tokens[previous].kind);
        let may_define = comment.indent.is_some()
            || matches!(previous, Some(Kind::Let | Kind::Rec | Kind::Def | Kind::Separator | Kind::Terminator));
        for (at, _) in text.match_indices('#') {
            let before = text[..at].trim_end();
            let is_in_place = if at == 0 { may_define } else { before.ends_with(';') || before.ends_with("let") };
            let Some(name) = is_in_place.then(|| marked_name(&text[at..])).flatten() else { continue };
            let after = text[at + name.len()..].trim_start();
            if ["=", ":="].iter().any(|sign| after.strip_prefix(sign).is_some_and(|rest| !rest.starts_with(['=', '>'])))
            {
                doubts
                    .push((Ambiguity::CommentedDefinition, Span::new(at, at + name.len()).shifted(comment.span.start)));
            }
        }
    }
}

/// `#define W e`, `# define W (e)` and `:let W = e`, which are comments.
fn skipped_definitions(item: &Item, doubts: &mut Doubts) {
    for comment in item.tokens.iter().filter(|token| token.kind == Kind::Comment && token.indent.is_some()) {
        let Some(text) = item.spelling(comment.span).strip_prefix(['#', ':']) else { continue };
        let mut words = text.split_whitespace();
        let (Some(word @ ("define" | "def" | "let")), Some(_), Some(value)) =
            (words.next(), words.next(), words.next())
        else {
            continue;
        };
        // Prose may start with such a word too, and `#let x = e` is code that is switched off.
        let is_directive = text.starts_with(word);
        let looks_like_code = value.starts_with(['\\', 'λ']) || value.starts_with("(\\") || value.starts_with("(λ");
        let is_meant = match word {
            "define" => is_directive || looks_like_code,
            _ => is_directive && item.spelling(comment.span).starts_with(':'),
        };
        doubts.extend(is_meant.then_some((Ambiguity::SkippedDefinition, comment.span)));
    }
}

/// `$on = e`, whether it defines `$` or `$on`, and `#on = e` where it is no comment.
fn marked_definitions(item: &Item, code: &[Token], doubts: &mut Doubts) {
    for (index, token) in code.iter().enumerate() {
        let starts_binding =
            index == 0 || matches!(code[index - 1].kind, Kind::Let | Kind::Def | Kind::Rec | Kind::Separator);
        if !starts_binding || token.kind != Kind::Name {
            continue;
        }
        let Some(name) = marked_name(&item.text[token.span.start as usize..]) else { continue };
        if code[index..].iter().find(|next| next.kind != Kind::Name).is_some_and(|sign| sign.kind == Kind::Equals) {
            let span = Span::new(0, name.len()).shifted(token.span.start);
            doubts.push((if span == token.span { Ambiguity::MarkedName } else { Ambiguity::DefinesDollar }, span));
        }
    }
}

fn in_expression(item: &Item, expression: &Expr, span: Span, doubts: &mut Doubts) {
    let is_word = |id: ExprId| item.arena[id] == Expr::Name && !is_operator(item.spelling(item.span(id)));
    match expression {
        Expr::Let { bindings, .. } => bindings.iter().for_each(|binding| left_side(item, binding, doubts)),
        Expr::List(parts) => {
            if let [only] = parts[..]
                && matches!(item.arena[only], Expr::Lambda { .. } | Expr::Apply(_))
            {
                doubts.push((Ambiguity::ListOfOne, span));
            }
        }
        Expr::Apply(parts) => {
            let is_operand = item.arena[parts[1]] != Expr::Name || is_word(parts[1]);
            if is_operand && matches!(&item.arena[parts[0]], Expr::List(only) if only.len() == 1) {
                doubts.push((Ambiguity::ListOfOne, item.span(parts[0])));
            }
            for pair in parts.windows(2).filter(|pair| matches!(item.arena[pair[1]], Expr::Tuple(_))) {
                if is_word(pair[0]) && item.span(pair[0]).end == item.span(pair[1]).start {
                    doubts.push((Ambiguity::OnePair, item.span(pair[1])));
                }
            }
        }
        Expr::Lambda { body, .. } => {
            if let Expr::Apply(parts) = &item.arena[*body]
                && let [Expr::Brackets(_), Expr::Lambda { .. }] = [parts[0], parts[1]].map(|part| &item.arena[part])
            {
                let brackets = item.span(parts[0]);
                let before = |span: Span| {
                    let earlier = &item.tokens[..item.tokens.partition_point(|token| token.span.start < span.start)];
                    earlier.last().copied()
                };
                // With a space after the dot, only `(λf. (f f) λg. g)` as a whole looks like an application.
                let is_in_brackets = before(span).is_some_and(|token| token.kind == Kind::Open);
                if before(brackets)
                    .is_some_and(|dot| dot.kind == Kind::Dot && (dot.span.end == brackets.start || is_in_brackets))
                {
                    doubts.push((Ambiguity::LongBody, brackets));
                }
            }
        }
        _ => {}
    }
}

/// The lines in column 0 that would start an item, but for the `;` at the end.
fn joined_lines(item: &Item, code: &[Token], doubts: &mut Doubts) {
    let count = |kind: Kind| code.iter().filter(|token| token.kind == kind).count();
    // The `let` of `let name = e` has no `in`.
    let start = usize::from(count(Kind::Let) > count(Kind::In));
    let mut open = 0usize;
    for index in start..code.len() {
        let (token, previous) = (code[index], code[index.saturating_sub(1)]);
        let could_end = || match previous.kind {
            Kind::Name => {
                let is_on_line = |next: &&Token| next.indent.is_none();
                let next_sign = code[index + 1..]
                    .iter()
                    .take_while(is_on_line)
                    .map(|next| next.kind)
                    .find(|&kind| kind != Kind::Name);
                !is_operator(item.spelling(previous.span))
                    && !matches!(code[index.saturating_sub(2)].kind, Kind::Lambda | Kind::Def)
                    && (token.kind != Kind::Name || !matches!(next_sign, Some(Kind::Dot | Kind::Equals)))
            }
            kind => matches!(kind, Kind::Close | Kind::CloseList),
        };
        if index > 0
            && open == 0
            && token.indent == Some(0)
            && !cannot_start_item(token.kind, item.spelling(token.span))
            && could_end()
        {
            doubts.push((Ambiguity::JoinedLine, token.span));
        }
        match token.kind {
            Kind::Open | Kind::OpenList | Kind::Let | Kind::If => open += 1,
            Kind::Close | Kind::CloseList | Kind::In | Kind::Else => open = open.saturating_sub(1),
            _ => {}
        }
    }
}
