//! Forms of other languages that would otherwise pass for names.

use super::{Fault, FaultKind, Kind, Span, Token};

const TYPE_WORDS: [&str; 5] = ["data", "type", "newtype", "datatype", "enum"];

/// Whether an item that starts with these two words declares a type, as `data Tree` does.
pub(crate) fn declares_a_type(word: &str, name: &str) -> bool {
    TYPE_WORDS.contains(&word) && name.starts_with(char::is_uppercase)
}

impl Fault {
    pub fn type_declaration(span: Span, word: &str) -> Fault {
        let message = format!(
            "`{word}` declarations are not part of the language, which has no types; define each constructor as a \
             function, as in `A a b = a` and `B a b = b`. A grammar, `T ::= A | B`, names them as a set of inputs"
        );
        Fault { kind: FaultKind::Unsupported, span, message }
    }

    pub fn where_clause(span: Span) -> Fault {
        let message = "`where` is not part of the language; write `let x = a in e` for `e where x = a`".into();
        Fault { kind: FaultKind::Unsupported, span, message }
    }

    pub fn pattern_match(span: Span, word: &str) -> Fault {
        let message = format!(
            "`{word}` and its patterns are not part of the language; use `if`, or give the value one function for each \
             constructor, as in `l empty (λhead tail. …)`"
        );
        Fault { kind: FaultKind::Unsupported, span, message }
    }
}

/// The foreign form in an item that cannot be parsed from `stuck_at` on.
pub(super) fn foreign_form(text: &str, tokens: &[Token], stuck_at: usize) -> Option<Fault> {
    let spelling = |token: &Token| &text[token.span.range()];
    if let [word, name, ..] = tokens
        && declares_a_type(spelling(word), spelling(name))
    {
        return Some(Fault::type_declaration(word.span, spelling(word)));
    }
    let (before, found) = (tokens.get(..stuck_at)?, tokens.get(stuck_at)?);
    let last = |word: &str| before.iter().rposition(|token| spelling(token) == word);
    if found.kind == Kind::Equals {
        return Some(Fault::where_clause(before[last("where")?].span));
    }
    for (word, second) in [("case", "of"), ("match", "with")] {
        if let (Some(start), Some(end), Kind::Dot) = (last(word), last(second), found.kind)
            && start < end
        {
            return Some(Fault { kind: FaultKind::Syntax, ..Fault::pattern_match(found.span, word) });
        }
    }
    None
}
