//! Text to tokens. The many spellings of each thing become one kind here.

use std::ops::Range;

use super::choices::Choices;
use super::dialect::Dialect;
use super::directive::import_line;
use super::{Kind, Span, Token};

fn is_lambda(character: char) -> bool {
    matches!(character, 'λ' | '\\' | '𝜆' | '𝛌' | '𝝀' | '𝝺' | '𝞴')
}

fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{1a}')
}

fn is_name_character(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_alphanumeric() || matches!(character, '_' | '\'' | '?' | '!' | '#');
    }
    let is_mark = || unicode_normalization::char::is_combining_mark(character) || matches!(character, '′' | '″' | '’');
    !is_lambda(character) && (character.is_alphanumeric() || is_mark())
}

pub(crate) fn is_symbol_character(character: char) -> bool {
    if character.is_ascii() {
        return "+-*/<>=&|^~%$:".contains(character);
    }
    let is_invisible = character.is_control()
        || matches!(character, '\u{200c}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    !(is_invisible
        || is_space(character)
        || is_lambda(character)
        || is_name_character(character)
        || "→•“”‘⟨⟩\u{fffd}".contains(character))
}

/// Whether a name is a run of symbols, such as `<=`.
pub(crate) fn is_operator(name: &str) -> bool {
    name == "!=" || name.chars().all(is_symbol_character)
}

/// The `#on` or `$on` that `text` starts with.
pub(super) fn marked_name(text: &str) -> Option<&str> {
    let rest = text.strip_prefix(['#', '$'])?;
    rest.starts_with(|first: char| first != '#' && first != '!' && is_name_character(first))
        .then(|| &text[..1 + word(rest).1])
}

/// Whether `text` is exactly one name, at least in a file that defines it.
pub(crate) fn is_name(text: &str) -> bool {
    let choices = Choices { marked: marked_name(text).into_iter().map(Box::from).collect(), ..Choices::default() };
    matches!(lex(text, 0..text.len(), Dialect::default(), &choices)[..], [Token { kind: Kind::Name, span, .. }] if span.range() == (0..text.len()))
}

pub(super) fn lex(text: &str, region: Range<usize>, dialect: Dialect, choices: &Choices) -> Vec<Token> {
    let mut lexer = Lexer { dialect, choices, may_close: [true; 2] };
    let mut tokens = Vec::with_capacity(region.len() / 3);
    let mut at = region.start;
    // How much space the line starts with, until it has a token.
    let mut indent: Option<u8> = (at == 0).then_some(0);
    let mut counts_indent = true;
    while let Some(first) = text[at..region.end].chars().next() {
        if is_space(first) {
            match first {
                '\n' | '\r' => (indent, counts_indent) = (Some(0), true),
                '\u{feff}' | '\u{200b}' | '\u{c}' => {}
                _ => indent = indent.map(|width| width.saturating_add(counts_indent.into())),
            }
            at += first.len_utf8();
            continue;
        }
        let (kind, length) = lexer.token(&text[at..region.end], first, indent.filter(|_| counts_indent));
        tokens.push(Token { kind, span: Span::new(at, at + length), indent });
        indent = indent.filter(|_| kind == Kind::Comment);
        counts_indent = false;
        at += length;
    }
    tokens
}

struct Lexer<'a> {
    dialect: Dialect,
    choices: &'a Choices,
    /// For each kind of block comment, false once a search for its end has failed.
    may_close: [bool; 2],
}

fn line_length(text: &str) -> usize {
    text.find(['\n', '\r']).unwrap_or(text.len())
}

impl Lexer<'_> {
    fn marked<'t>(&self, rest: &'t str) -> Option<&'t str> {
        let marked = &self.choices.marked;
        (!marked.is_empty()).then(|| marked_name(rest)).flatten().filter(|name| marked.contains(*name))
    }

    fn token(&mut self, rest: &str, first: char, indent: Option<u8>) -> (Kind, usize) {
        if indent.is_some()
            && matches!(first, 'i' | 'u' | '#' | '%' | ':')
            && let Some(line) = import_line(rest, self.dialect)
            && (indent == Some(0) || !rest[..line.length].ends_with(is_name_character))
        {
            return (Kind::Import, line.length);
        }
        if let Some(name) = self.marked(rest) {
            return (Kind::Name, name.len());
        }
        let second = rest[first.len_utf8()..].chars().next().unwrap_or(' ');
        // Other white space stays in the comment: in a wrongly guessed code page it is a part of a character.
        let comment = || (Kind::Comment, rest[..line_length(rest)].trim_end_matches([' ', '\t']).len());
        match (first, second) {
            ('-', '-') | ('/', '/') | (';', ';') | ('#', _) => comment(),
            (';', _) if indent == Some(0) && !self.dialect.has_terminators => comment(),
            (':', 'a'..='z' | 'A'..='Z') if indent == Some(0) => comment(),
            ('{', '-') => self.block_comment(rest, 0),
            ('/', '*') => self.block_comment(rest, 1),
            ('(', ')') => (Kind::Name, 2),
            ('(', _) => (Kind::Open, 1),
            (')', _) => (Kind::Close, 1),
            ('[', _) => (Kind::OpenList, 1),
            (']', _) => (Kind::CloseList, 1),
            (',', _) => (Kind::Comma, 1),
            ('i' | 'l', 'n' | 'a') if self.choices.has_elsa_names => (Kind::Name, word(rest).1),
            ('\\', 'l') if word(&rest[1..]).0 == Kind::Lambda && !self.choices.has_elsa_names => {
                (Kind::Lambda, "\\lambda".len())
            }
            ('.' | '→', _) => (Kind::Dot, first.len_utf8()),
            ('-', '>') => (Kind::Dot, 2),
            ('@', _) => (Kind::At, 1),
            (';', _) => (Kind::Terminator, 1),
            ('•', _) => (Kind::Name, first.len_utf8()),
            ('"', _) => (
                Kind::Text,
                rest[1..]
                    .find(['"', '\n', '\r'])
                    .map_or(rest.len(), |end| end + 1 + usize::from(rest[end + 1..].starts_with('"'))),
            ),
            ('!', '=') => symbols(rest),
            ('-', '0'..='9') => word(rest),
            _ if is_lambda(first) => (Kind::Lambda, first.len_utf8()),
            _ if is_name_character(first) => word(rest),
            _ if is_symbol_character(first) => match symbols(rest) {
                // The `$` of `x=$on` belongs to the name.
                (_, length) if rest[..length].ends_with('$') && self.marked(&rest[length - 1..]).is_some() => {
                    symbols(&rest[..length - 1])
                }
                token => token,
            },
            _ => (Kind::Foreign, first.len_utf8()),
        }
    }

    /// `{- -}` nests and `/* */` does not. One that is never closed costs only its own line.
    fn block_comment(&mut self, rest: &str, style: usize) -> (Kind, usize) {
        let mut depth = 1;
        let mut at = 2;
        while self.may_close[style] && at + 2 <= rest.len() {
            match (style, &rest.as_bytes()[at..at + 2]) {
                (0, b"{-") => depth += 1,
                (0, b"-}") | (1, b"*/") => depth -= 1,
                _ => {
                    at += 1;
                    continue;
                }
            }
            at += 2;
            if depth == 0 {
                return (Kind::Comment, at);
            }
        }
        self.may_close[style] = false;
        (Kind::UnclosedComment, line_length(rest))
    }
}

fn word(rest: &str) -> (Kind, usize) {
    let continues = |&(at, character): &(usize, char)| {
        is_name_character(character)
            || (character == '-' && rest[at + 1..].starts_with(|next: char| next.is_alphanumeric() && !is_lambda(next)))
    };
    let length = rest.char_indices().find(|next| !continues(next)).map_or(rest.len(), |(at, _)| at);
    let kind = match &rest[..length] {
        "let" => Kind::Let,
        "in" => Kind::In,
        "lambda" => Kind::Lambda,
        _ => Kind::Name,
    };
    (kind, length)
}

fn symbols(rest: &str) -> (Kind, usize) {
    if let Some(rule) = rest.strip_prefix('=') {
        let length = rule.bytes().take(7).take_while(|byte| byte.is_ascii_lowercase() || b"*~:".contains(byte)).count();
        if length > 0 && rule[length..].starts_with('>') {
            return (Kind::Step, length + 2);
        }
    }
    let ends = |&(at, character): &(usize, char)| {
        at > 0
            && (!is_symbol_character(character)
                || ["--", "//", "/*", "->"].iter().any(|other| rest[at..].starts_with(other)))
    };
    let length = rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at);
    let kind = match &rest[..length] {
        "=" | ":=" | "≔" | "≡" | "≜" => Kind::Equals,
        "::=" => Kind::Derives,
        _ => Kind::Name,
    };
    (kind, length)
}
