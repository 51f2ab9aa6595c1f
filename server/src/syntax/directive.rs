//! Lines that are read as a whole: imports, and pragmas in comments.

use std::iter::from_fn;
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
    /// The names are in [`File::asked_names`].
    pub asks: bool,
    pub forbids: Forbidden,
}

/// What the pragma `forbid` keeps a submission from using.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Forbidden {
    pub builtins: bool,
    pub prelude: bool,
    pub recursion: bool,
}

impl Forbidden {
    fn flag(&mut self, word: &str) -> Option<&mut bool> {
        match word {
            "builtins" => Some(&mut self.builtins),
            "prelude" => Some(&mut self.prelude),
            "recursion" => Some(&mut self.recursion),
            _ => None,
        }
    }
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
            asks: self.asks || other.asks,
            forbids: Forbidden {
                builtins: self.forbids.builtins || other.forbids.builtins,
                prelude: self.forbids.prelude || other.forbids.prelude,
                recursion: self.forbids.recursion || other.forbids.recursion,
            },
        }
    }
}

#[derive(Default)]
struct PragmaComment<'a> {
    pragmas: Pragmas,
    numerals: Option<[&'a str; 2]>,
    asked: Vec<&'a str>,
    unknown: Option<&'a str>,
}

/// The list after `asks` or `forbid` ends at another pragma that is no likely name, or at a remark after `--`.
fn is_listed(word: &&str) -> bool {
    !["asks", "forbid", "by-name", "normal-order"].contains(word) && !word.starts_with("--")
}

impl PragmaComment<'_> {
    fn read(comment: &str) -> Option<PragmaComment<'_>> {
        let text = Pragmas::comment_text(comment).trim_start().strip_prefix("descent:")?;
        let mut words = text.split([' ', '\t', ',', '\u{a0}']).filter(|word| !word.is_empty()).peekable();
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
                "asks" if !may_be_reason => {
                    let listed: Vec<&str> =
                        from_fn(|| words.next_if(is_listed)).flat_map(str::split_whitespace).collect();
                    if listed.is_empty() {
                        read.unknown = Some(word);
                    }
                    read.pragmas.asks = true;
                    read.asked.extend(listed);
                }
                // It must never pass for a reason, or a marking would allow in silence what it should forbid.
                "forbid" => {
                    let mut is_understood = words.peek().is_some_and(is_listed);
                    for listed in from_fn(|| words.next_if(is_listed)).flat_map(str::split_whitespace) {
                        match read.pragmas.forbids.flag(listed) {
                            Some(flag) => *flag = true,
                            None => is_understood = false,
                        }
                    }
                    if !is_understood && may_be_reason {
                        break;
                    }
                    if !is_understood {
                        read.unknown = Some(word);
                    }
                }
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
        let names =
            self.names_in_pragmas(|pragmas| pragmas.numerals, |read| read.numerals.into_iter().flatten().collect());
        names.as_chunks().0.to_vec()
    }

    /// The names after each `asks`, in order.
    pub fn asked_names(&self) -> Vec<Span> {
        self.names_in_pragmas(|pragmas| pragmas.asks, |read| read.asked)
    }

    fn names_in_pragmas(&self, is_wanted: fn(Pragmas) -> bool, names_of: fn(PragmaComment) -> Vec<&str>) -> Vec<Span> {
        let mut found = Vec::new();
        for (offset, item) in self.unusual_items().filter(|(_, item)| is_wanted(item.pragmas)) {
            for comment in item.tokens.iter().filter(|token| token.kind == Kind::Comment) {
                for name in PragmaComment::read(item.spelling(comment.span)).map(names_of).unwrap_or_default() {
                    let start = name.as_ptr().addr() - item.text.as_ptr().addr();
                    found.push(Span::new(start, start + name.len()).shifted(offset));
                }
            }
        }
        found
    }
}
