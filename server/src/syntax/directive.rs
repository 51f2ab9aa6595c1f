//! Lines that are read as a whole: imports, and pragmas in comments.

use std::ops::Range;

use super::dialect::Dialect;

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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Pragmas {
    pub allow: bool,
    pub letters: bool,
    pub by_name: bool,
    pub normal_order: bool,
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
        let words = Pragmas::comment_text(comment).trim_start().strip_prefix("descent:")?;
        let mut pragmas = Pragmas::default();
        for word in words.split([' ', '\t', ',', '\u{a0}']).filter(|word| !word.is_empty()) {
            match word {
                "allow" => pragmas.allow = true,
                "letters" => pragmas.letters = true,
                "by-name" => pragmas.by_name = true,
                // After another pragma this word has always begun the reason.
                "normal-order" if pragmas == Pragmas::default() => pragmas.normal_order = true,
                // What follows a pragma is its reason.
                _ => return Some((pragmas, (pragmas == Pragmas::default()).then_some(word))),
            }
        }
        Some((pragmas, None))
    }

    pub fn join(self, other: Pragmas) -> Pragmas {
        Pragmas {
            allow: self.allow || other.allow,
            letters: self.letters || other.letters,
            by_name: self.by_name || other.by_name,
            normal_order: self.normal_order || other.normal_order,
        }
    }
}
