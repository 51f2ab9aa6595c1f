//! Words the one fault of a broken item.

use super::elsa::{is_sign, whole_sign};
use super::foreign::foreign_form;
use super::{Kind, NESTING_LIMIT, Span, Token};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum FaultKind {
    Syntax,
    Unsupported,
    Limit,
    Encoding,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Fault {
    pub kind: FaultKind,
    pub span: Span,
    pub message: String,
}

fn syntax(span: Span, message: impl Into<String>) -> Fault {
    Fault { kind: FaultKind::Syntax, span, message: message.into() }
}

fn unsupported(span: Span, what: &str, instead: &str) -> Fault {
    Fault { kind: FaultKind::Unsupported, span, message: format!("{what} are not part of the language; {instead}") }
}

impl Fault {
    pub fn infix(span: Span, operator: &str) -> Fault {
        let message =
            format!("`{operator}` is no built-in operator; define it as a function, and write it before its operands");
        Fault { kind: FaultKind::Unsupported, span, message }
    }

    pub fn annotation(span: Span) -> Fault {
        unsupported(span, "type annotations", "leave the type out")
    }

    pub(super) fn too_long(span: Span) -> Fault {
        Fault {
            kind: FaultKind::Limit,
            span,
            message: format!(
                "this has more than {NESTING_LIMIT} parts in a row, which is the limit; split it into definitions"
            ),
        }
    }
}

/// What can be seen without parsing. `tokens` are those of one item, without comments.
pub(super) fn before_parsing(text: &str, tokens: &[Token]) -> Option<Fault> {
    let is_foreign = |token: &&Token| matches!(token.kind, Kind::Text | Kind::Foreign | Kind::UnclosedComment);
    tokens
        .iter()
        .find(is_foreign)
        .map(|token| foreign(text, token, tokens))
        .or_else(|| unknown_sign(text, tokens))
        .or_else(|| false_binder(text, tokens))
        .or_else(|| nesting(tokens))
}

fn unknown_sign(text: &str, tokens: &[Token]) -> Option<Fault> {
    if tokens[0].kind != Kind::Eval {
        return None;
    }
    let index = tokens.iter().position(|token| token.kind == Kind::Step && !is_sign(&text[token.span.range()]))?;
    Some(wrong_sign(text, tokens, index))
}

fn wrong_sign(text: &str, tokens: &[Token], index: usize) -> Fault {
    let span = whole_sign(text, tokens, index);
    let sign: String = text[span.range()].chars().take(20).collect();
    syntax(
        span,
        format!(
            "`{sign}` is not the sign of a step. The signs are `=a>`, `=b>`, `=d>`, `=e>`, `=n>`, `=p>`, `=*>`, `=n*>`, \
             `=p*>` and `=~>`, and backwards `<b=`, `<e=`, `<n=`, `<p=`, `<*=`, `<n*=` and `<p*=`"
        ),
    )
}

/// In `λx : T. e` and `f x | c = e`, what is foreign would pass for more variables.
fn false_binder(text: &str, tokens: &[Token]) -> Option<Fault> {
    let binders = tokens
        .split(|token| token.kind == Kind::Lambda)
        .skip(1)
        .flat_map(|after| after.iter().take_while(|token| token.kind == Kind::Name).skip(1));
    let names = tokens.iter().take_while(|token| token.kind == Kind::Name).count();
    let parameters = tokens
        .get(1..names)
        .filter(|_| tokens.get(names).is_some_and(|sign| sign.kind == Kind::Equals))
        .unwrap_or_default();
    let guard = || {
        parameters
            .iter()
            .find(|token| &text[token.span.range()] == "|")
            .map(|bar| unsupported(bar.span, "guards", "use `if`"))
    };
    binders
        .chain(parameters)
        .find(|token| is_colon(text, token))
        .map(|colon| Fault::annotation(colon.span))
        .or_else(guard)
}

fn is_colon(text: &str, token: &Token) -> bool {
    token.kind == Kind::Name && matches!(&text[token.span.range()], ":" | "::")
}

fn foreign(text: &str, token: &Token, tokens: &[Token]) -> Fault {
    let (span, spelling) = (token.span, &text[token.span.range()]);
    let first = spelling.chars().next().unwrap_or(' ');
    match first {
        '{' if token.kind == Kind::UnclosedComment => {
            syntax(Span { end: span.start + 2, ..span }, "this comment is never closed; end it with `-}`")
        }
        '/' => syntax(Span { end: span.start + 2, ..span }, "this comment is never closed; end it with `*/`"),
        '"' if matches!(&text[tokens[0].span.range()], "import" | "include" | "use") => {
            syntax(span, "an import is `import \"path\"`, on a line of its own")
        }
        '"' | '“' | '”' | '‘' => unsupported(span, "strings", "use a list of numbers"),
        '⟨' | '⟩' => unsupported(span, "tuples in angle brackets", "write `(a, b)`"),
        '{' | '}' => unsupported(span, "records and blocks in braces", "use pairs, or round brackets"),
        '\u{fffd}' | '\0' => {
            let message = "these bytes are not valid in the encoding that the file was read in; retype them, and save it as UTF-8";
            Fault { kind: FaultKind::Encoding, span, message: message.into() }
        }
        '`' => unsupported(span, "operators in backticks", "write the function before its operands"),
        _ => syntax(span, format!("the character U+{:04X} cannot be used here", u32::from(first))),
    }
}

fn nesting(tokens: &[Token]) -> Option<Fault> {
    // For each open bracket, the open λs, `let`s and `if`s outside it.
    let mut brackets: Vec<(&Token, usize)> = Vec::new();
    let mut forms = 0;
    for token in tokens {
        match token.kind {
            Kind::Open | Kind::OpenList => brackets.push((token, forms)),
            Kind::Close | Kind::CloseList => match brackets.pop() {
                Some((open, outside)) if bracket_pair(open) == bracket_pair(token) => forms = outside,
                Some((open, _)) => return Some(unclosed(open)),
                None => {
                    let [open, close] = bracket_pair(token);
                    return Some(syntax(
                        token.span,
                        format!("this `{close}` closes nothing; remove it, or add its `{open}`"),
                    ));
                }
            },
            Kind::Lambda | Kind::Let | Kind::If => forms += 1,
            Kind::Separator | Kind::Bar | Kind::Step | Kind::Is | Kind::Comma => {
                forms = brackets.last().map_or(0, |&(_, outside)| outside)
            }
            _ => {}
        }
        if brackets.len().max(forms) > NESTING_LIMIT {
            let message =
                format!("this is nested more than {NESTING_LIMIT} deep, which is the limit; split it into definitions");
            return Some(Fault { kind: FaultKind::Limit, span: token.span, message });
        }
    }
    brackets.pop().map(|(open, _)| unclosed(open))
}

fn bracket_pair(bracket: &Token) -> [char; 2] {
    if matches!(bracket.kind, Kind::Open | Kind::Close) { ['(', ')'] } else { ['[', ']'] }
}

fn unclosed(bracket: &Token) -> Fault {
    let [open, close] = bracket_pair(bracket);
    syntax(bracket.span, format!("this `{open}` is never closed; add a `{close}`"))
}

/// A list or a tuple where only names can be, or a comma outside brackets.
fn misplaced_data(tokens: &[Token], stuck_at: usize) -> Option<Fault> {
    let data = tokens.iter().find(|token| matches!(token.kind, Kind::OpenList | Kind::Comma))?;
    let (before, found) = (&tokens[..stuck_at.min(tokens.len())], tokens.get(stuck_at)?);
    let before_names = before.iter().rfind(|token| token.kind != Kind::Name).map(|token| token.kind);
    let pattern = |span: Span| Some(unsupported(span, "patterns", "a parameter is a plain name"));
    match (before_names, found.kind) {
        (Some(Kind::Lambda), Kind::Comma) => {
            Some(syntax(found.span, "binders are separated by spaces, as in `λx y. e`"))
        }
        (Some(Kind::Lambda | Kind::Let | Kind::Def | Kind::Separator), Kind::Open | Kind::OpenList) => {
            pattern(found.span)
        }
        (_, Kind::Equals) if data.span < found.span && before.iter().all(|token| token.kind != Kind::Equals) => {
            pattern(data.span)
        }
        (Some(Kind::Close | Kind::CloseList), Kind::Dot) if data.span < found.span => pattern(data.span),
        (_, Kind::Comma) if before.last()?.kind == Kind::Name && innermost_unfinished(before).is_none() => {
            Some(unsupported(found.span, "tuples without brackets", "write `(a, b)`"))
        }
        _ => None,
    }
}

/// `stuck_at` is the index of the first token that does not fit, or the number of tokens.
pub(super) fn unexpected(text: &str, tokens: &[Token], stuck_at: usize) -> Fault {
    let spelling = |token: &Token| &text[token.span.range()];
    // The grammar goes into a bracket after a λ, for `(x) => e`. If more is in it, the bracket is at fault.
    let stuck_at = match tokens[..stuck_at.min(tokens.len())] {
        [.., Token { kind: Kind::Lambda, .. }, Token { kind: Kind::Open, .. }] => stuck_at - 1,
        [.., Token { kind: Kind::Lambda, .. }, Token { kind: Kind::Open, .. }, _] => stuck_at - 2,
        [.., Token { kind: Kind::Lambda, .. }, Token { kind: Kind::Open, .. }, _, _] => stuck_at - 3,
        _ => stuck_at,
    };
    let (before, found) = (&tokens[..stuck_at.min(tokens.len())], tokens.get(stuck_at));
    if let Some(fault) = foreign_form(text, tokens, stuck_at) {
        return fault;
    }
    if let Some(backslash) = backslash_at_line_end(text, tokens) {
        return syntax(
            backslash,
            "a `\\` is a λ, also at the end of a line. To go on in the next line, leave it out and indent that line",
        );
    }
    if let Some(colon) = tokens.get(1).filter(|token| is_colon(text, token)) {
        return Fault::annotation(colon.span);
    }
    let is_no_part_of_a_term = |token: &Token| matches!(token.kind, Kind::Equals | Kind::Dot) && spelling(token) != ".";
    if tokens[0].kind == Kind::Eval && found.is_some_and(is_no_part_of_a_term) && is_between_terms(before) {
        return wrong_sign(text, tokens, stuck_at);
    }
    if let Some(fault) = misplaced_data(tokens, stuck_at) {
        return fault;
    }
    let Some(previous) = before.last() else {
        return match tokens[0].kind {
            Kind::Equals | Kind::Derives => {
                syntax(tokens[0].span, format!("`{}` needs a name before it", spelling(&tokens[0])))
            }
            _ => syntax(tokens[0].span, format!("an item cannot start with `{}`", spelling(&tokens[0]))),
        };
    };
    let before_names = before.iter().rfind(|token| token.kind != Kind::Name).map(|token| token.kind);
    let wants_name = matches!(previous.kind, Kind::Lambda | Kind::Let | Kind::Def | Kind::Separator);
    match (previous.kind, found.map(|token| (token.kind, token))) {
        (_, Some((Kind::Let | Kind::In, word))) if wants_name => {
            syntax(word.span, format!("`{}` is a reserved word; choose another name", spelling(word)))
        }
        (Kind::Lambda, _) => {
            syntax(previous.span, format!("`{}` needs a variable to bind, as in `λx. x`", spelling(previous)))
        }
        _ if wants_name => {
            syntax(previous.span, format!("`{}` needs a binding after it, as in `x = e`", spelling(previous)))
        }
        (Kind::Open, Some((Kind::Close, close))) => syntax(previous.span.to(close.span), "these brackets hold nothing"),
        (Kind::Dot, _) => {
            syntax(previous.span, format!("this λ has no body: an expression must follow `{}`", spelling(previous)))
        }
        (Kind::Name | Kind::Close | Kind::CloseList, _) => after_expression(text, before, found, before_names),
        _ => syntax(previous.span, format!("an expression must follow `{}`", spelling(previous))),
    }
}

/// The first `\` that ends a line after other code, where a shell or C would go on in the next one.
pub(super) fn backslash_at_line_end(text: &str, tokens: &[Token]) -> Option<Span> {
    let ends_line = |&index: &usize| {
        tokens[index].kind == Kind::Lambda
            && &text[tokens[index].span.range()] == "\\"
            && tokens[index].indent.is_none()
            && tokens.get(index + 1).is_none_or(|next| next.indent.is_some())
    };
    (1..tokens.len()).find(ends_line).map(|index| tokens[index].span)
}

/// Whether a whole term ends with these tokens of a reduction.
fn is_between_terms(tokens: &[Token]) -> bool {
    let count = |kind: Kind| tokens.iter().filter(|token| token.kind == kind).count();
    let before_names = tokens.iter().rfind(|token| token.kind != Kind::Name).map(|token| token.kind);
    count(Kind::Open) == count(Kind::Close)
        && before_names != Some(Kind::Lambda)
        && tokens.last().is_some_and(|last| matches!(last.kind, Kind::Name | Kind::Close))
}

fn after_expression(text: &str, before: &[Token], found: Option<&Token>, before_names: Option<Kind>) -> Fault {
    let previous = before[before.len() - 1];
    let open = innermost_unfinished(before);
    let is_in_head = matches!(before_names, Some(Kind::Let | Kind::Separator));
    match found.map(|token| (token.kind, token.span, &text[token.span.range()])) {
        Some((Kind::Open, span, _)) if is_in_head => unsupported(span, "patterns", "a parameter is a plain name"),
        _ if is_in_head => syntax(previous.span, "this binding needs `=` and a value"),
        Some((Kind::Equals, span, _)) if before_names == Some(Kind::Lambda) => {
            syntax(span, "the binders of a λ end with `.`, as in `λx. x`")
        }
        Some((Kind::Equals, span, _)) if open.is_some_and(|open| open.kind == Kind::Let) => {
            syntax(span, "a `;` is missing before this binding")
        }
        Some((Kind::Equals, span, sign)) if before.iter().any(|token| token.kind == Kind::Equals) => {
            syntax(span, format!("a second `{sign}` in one definition; a new definition starts in column 0"))
        }
        Some((Kind::Equals, span, sign)) => {
            syntax(span, format!("only a name and its parameters may come before `{sign}`"))
        }
        Some((Kind::Derives, span, _)) => syntax(span, "a grammar is one name, `::=`, and its productions"),
        Some((Kind::Dot, span, dot)) => {
            syntax(span, format!("`{dot}` can only end the binders of a λ; is a `λ` missing?"))
        }
        Some((Kind::Step, span, step)) => syntax(span, format!("the step `{step}` belongs in an `eval name : …` item")),
        _ if before_names == Some(Kind::Lambda) && before[before.len() - 2].kind == Kind::Lambda => {
            syntax(previous.span, "this λ needs `.` and a body, as in `λx. x`")
        }
        _ if open.is_some_and(|open| open.kind == Kind::If) => {
            syntax(open.map_or(previous.span, |open| open.span), "this `if` has no `else`; it needs both branches")
        }
        _ if open.is_some() => {
            syntax(open.map_or(previous.span, |open| open.span), "this `let` has no `in`; write `let x = e in body`")
        }
        Some((Kind::In, span, _)) => syntax(span, "`in` is a reserved word, and no `let` comes before this one"),
        Some((_, span, spelling)) => syntax(span, format!("`{spelling}` cannot be used here")),
        None => syntax(previous.span, "this item is not finished"),
    }
}

/// The last `let` or `if` in the current brackets that still waits for its `in` or `else`.
fn innermost_unfinished(tokens: &[Token]) -> Option<&Token> {
    let mut open: Vec<&Token> = Vec::new();
    for token in tokens {
        match token.kind {
            Kind::Open | Kind::OpenList | Kind::Let | Kind::If => open.push(token),
            Kind::Close | Kind::CloseList | Kind::In | Kind::Else => drop(open.pop()),
            _ => {}
        }
    }
    open.pop().filter(|token| !matches!(token.kind, Kind::Open | Kind::OpenList))
}
