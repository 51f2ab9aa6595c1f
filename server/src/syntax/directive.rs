//! Lines that are read as a whole: imports, and pragmas in comments.

use std::ops::Range;

use super::dialect::Dialect;
use super::{File, Kind, Span};

const IMPORT_WORDS: [&str; 8] = ["import", "include", "use", "#import", "#include", "#use", "%include", ":import"];

pub(super) struct ImportLine {
    pub path: Range<usize>,
    pub length: usize,
}

/// Reads an import at the start of `text`.
pub(super) fn import_line(text: &str, dialect: Dialect) -> Option<ImportLine> {
    let word = IMPORT_WORDS.into_iter().find(|word| text.starts_with(word))?;
    let line = text.split(['\n', '\r']).next()?;
    let argument = line[word.len()..].trim_start();
    let start = line.len() - argument.len();
    let (path, length) = match argument.chars().next()? {
        quote @ ('"' | '\'' | '<') => {
            let end = start + 1 + argument[1..].find(if quote == '<' { '>' } else { quote })?;
            (start + 1..end, end + 1)
        }
        first
            if start > word.len() && !dialect.defines(word) && (first.is_alphanumeric() || "./_~".contains(first)) =>
        {
            let end = start + argument.find(|next: char| next.is_whitespace() || next == ';').unwrap_or(argument.len());
            (start..end, end)
        }
        _ => return None,
    };
    let rest = line[length..].trim_start();
    let ends_here = rest.is_empty() || [";", "--", "#", "//", "{-", "/*"].iter().any(|end| rest.starts_with(end));
    ends_here.then_some(ImportLine { path, length })
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Pragmas {
    pub allow: bool,
    pub letters: bool,
    pub by_name: bool,
    pub normal_order: bool,
    /// The names are in [`File::numeral_pragmas`].
    pub numerals: bool,
}

impl Pragmas {
    /// What a comment says without its marks.
    pub fn comment_text(comment: &str) -> &str {
        let block = [("{-", "-}"), ("/*", "*/")]
            .into_iter()
            .find_map(|(open, close)| comment.strip_prefix(open)?.strip_suffix(close));
        block.unwrap_or_else(|| comment.trim_start_matches(comment.chars().next().unwrap_or(' ')).trim_end())
    }

    /// `None` unless it is addressed to us. The second part is a word that is no pragma.
    pub fn read(comment: &str) -> Option<(Pragmas, Option<&str>)> {
        let comment = PragmaComment::read(comment)?;
        Some((comment.pragmas, comment.unknown))
    }

    pub fn join(self, other: Pragmas) -> Pragmas {
        Pragmas {
            allow: self.allow || other.allow,
            letters: self.letters || other.letters,
            by_name: self.by_name || other.by_name,
            normal_order: self.normal_order || other.normal_order,
            numerals: self.numerals || other.numerals,
        }
    }
}

#[derive(Default)]
struct PragmaComment<'a> {
    pragmas: Pragmas,
    numerals: Option<[&'a str; 2]>,
    unknown: Option<&'a str>,
}

impl PragmaComment<'_> {
    fn read(comment: &str) -> Option<PragmaComment<'_>> {
        let text = Pragmas::comment_text(comment).trim_start().strip_prefix("descent:")?;
        let mut words = text.split([' ', '\t', ',', '\u{a0}']).filter(|word| !word.is_empty());
        let mut read = PragmaComment::default();
        while let Some(word) = words.next() {
            // After these three, any other word has always begun the reason.
            let may_be_reason = read.pragmas.allow || read.pragmas.letters || read.pragmas.by_name;
            match word {
                "allow" => read.pragmas.allow = true,
                "letters" => read.pragmas.letters = true,
                "by-name" => read.pragmas.by_name = true,
                "normal-order" if !may_be_reason => read.pragmas.normal_order = true,
                "numerals" if !may_be_reason && read.numerals.is_none() => match (words.next(), words.next()) {
                    (Some(zero), Some(successor)) => {
                        read.pragmas.numerals = true;
                        read.numerals = Some([zero.trim(), successor.trim()]);
                    }
                    _ => read.unknown = Some(word),
                },
                // What follows a pragma is its reason.
                _ if read.pragmas != Pragmas::default() => break,
                _ => return Some(PragmaComment { unknown: Some(word), ..read }),
            }
        }
        Some(read)
    }
}

impl File {
    /// The two names of each `numerals` pragma, in order.
    pub fn numeral_pragmas(&self) -> Vec<[Span; 2]> {
        let mut found = Vec::new();
        for (offset, item) in self.unusual_items().filter(|(_, item)| item.pragmas.numerals) {
            let span_of = |name: &str| {
                let start = name.as_ptr().addr() - item.text.as_ptr().addr();
                Span::new(start, start + name.len()).shifted(offset)
            };
            for comment in item.tokens.iter().filter(|token| token.kind == Kind::Comment) {
                if let Some(names) = PragmaComment::read(item.spelling(comment.span)).and_then(|read| read.numerals) {
                    found.push(names.map(span_of));
                }
            }
        }
        found
    }
}
