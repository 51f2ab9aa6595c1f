//! Tokens and the byte ranges that they cover.

use std::borrow::Cow;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

/// Inside an item it counts from the start of the item.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    pub fn empty(at: u32) -> Span {
        Span { start: at, end: at }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn length(self) -> u32 {
        self.end - self.start
    }

    pub fn to(self, last: Span) -> Span {
        Span { start: self.start.min(last.start), end: self.end.max(last.end) }
    }

    pub fn shifted(self, by: u32) -> Span {
        Span { start: self.start + by, end: self.end + by }
    }

    /// A cursor just after the last character counts.
    pub fn touches(self, offset: u32) -> bool {
        self.start <= offset && offset <= self.end
    }

    pub fn contains(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Name,
    Lambda,
    /// What ends the binders of a λ.
    Dot,
    Equals,
    Derives,
    Open,
    Close,
    OpenList,
    CloseList,
    Comma,
    At,
    Let,
    In,
    /// Between the bindings of a `let`.
    Separator,
    /// A `;` that ends an item.
    Terminator,
    /// Elsa's `=b>` and its like.
    Step,
    /// A whole import line.
    Import,
    Comment,
    /// The end of the file, where a `let` has no body.
    End,
    // Names that are keywords only in their place.
    If,
    Then,
    Else,
    Bar,
    /// Also `expect`.
    Check,
    Is,
    /// The `terminates` or `diverges` that ends an expectation.
    Verdict,
    /// The `rec` of `let rec`, which adds nothing.
    Rec,
    Def,
    Eval,
    Colon,
    Slash,
    // What the language does not have.
    Text,
    Foreign,
    UnclosedComment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
    /// How far it is indented, if nothing but comments comes before it on its line.
    pub indent: Option<u8>,
}

/// Composed and decomposed accents spell the same name.
pub(crate) fn normalised(name: &str) -> Cow<'_, str> {
    if name.is_ascii() || unicode_normalization::is_nfc(name) {
        name.into()
    } else {
        name.nfc().collect::<String>().into()
    }
}
