//! The formatter. It settles spaces, indentation and blank lines, keeps the author's line breaks, and breaks long lines.

use rustc_hash::FxHashSet;

use super::line_ending;
use super::wrap::with_breaks;
use crate::syntax::{Ambiguity, File, Item, Kind, Token, is_operator};

const INDENT: usize = 2;
/// Deeper lines are indented no further, so that the output stays in proportion to the input.
const DEEPEST_INDENT: usize = 40;

pub(crate) fn format(file: &File) -> String {
    try_format(file).unwrap_or_else(|| file.text.to_string())
}

/// Layout has meaning. `None` for the rare file that would be read in another way once it is formatted.
pub(crate) fn try_format(file: &File) -> Option<String> {
    // The layout rests on this text alone, and not on what its imports define.
    let alone = file.knowing(&|_| false);
    let file = alone.as_ref().unwrap_or(file);
    let mut formatted = laid_out(file, file)?;
    // It ends where no break is left to add, so a second run adds none.
    while let Some(wrapped) = with_breaks(&formatted).and_then(|text| laid_out(&File::parse(text.into()), file)) {
        formatted = wrapped;
    }
    Some(formatted.text.to_string())
}

/// `file` with its spaces settled, if that is read as `original` is.
fn laid_out(file: &File, original: &File) -> Option<File> {
    let ending = line_ending(&file.text);
    let mut text = String::with_capacity(file.text.len());
    text.extend(file.text.starts_with('\u{feff}').then_some('\u{feff}'));
    let start = text.len();
    let has_doubtful_dollars = file.has_doubtful_dollars();
    for (index, (_, item)) in file.items.iter().enumerate() {
        // An item may share its line with the one before, which a broken one must be left to do.
        let follows_broken = index > 0 && file.items.get(index - 1).1.fault.is_some();
        match item.fault {
            Some(_) => text += if index == 0 { item.text.trim_start_matches('\u{feff}') } else { &item.text },
            None => Formatter {
                item,
                ending,
                is_first: text.len() == start,
                follows_broken,
                has_doubtful_dollars,
                text: &mut text,
                open: Vec::new(),
                line_indent: 0,
            }
            .write(),
        }
    }
    if text.len() > start {
        text += ending;
    }
    let formatted = File::parse(text.as_str().into());
    code_of(&formatted).eq(code_of(original)).then_some(formatted)
}

/// Each item's tokens with their meaning.
fn code_of(file: &File) -> impl Iterator<Item = (Vec<(Kind, &str)>, bool)> {
    let items = file.items.iter().map(|(_, item)| item).filter(|item| !item.tokens.is_empty());
    items.map(|item| {
        (item.tokens.iter().map(|token| (token.kind, item.spelling(token.span))).collect(), item.fault.is_some())
    })
}

/// A bracket, `let` or `if` that has not ended.
#[derive(Clone, Copy)]
struct Open {
    kind: Kind,
    /// Of the line that it is on.
    indent: usize,
    /// Where the lines inside it start.
    inner: usize,
}

struct Formatter<'a> {
    item: &'a Item,
    ending: &'static str,
    is_first: bool,
    follows_broken: bool,
    has_doubtful_dollars: bool,
    text: &'a mut String,
    open: Vec<Open>,
    line_indent: usize,
}

impl Formatter<'_> {
    fn write(mut self) {
        let tokens = &self.item.tokens;
        let (mut previous_code, mut next_code): (Option<&Token>, usize) = (None, 0);
        // Where the layout itself raises a doubt, changing it would hide the note.
        let places = |kinds: &[Ambiguity]| -> FxHashSet<u32> {
            let doubts = self.item.arena.ambiguities.iter().filter(|(kind, _)| kinds.contains(kind));
            doubts.map(|(_, span)| span.start).collect()
        };
        let (mut tight, joined) =
            (places(&[Ambiguity::OnePair, Ambiguity::LongBody]), places(&[Ambiguity::JoinedLine]));
        let words = self.item.arena.ambiguities.iter().filter(|(kind, _)| *kind == Ambiguity::TwoNames);
        for &(_, word) in words {
            let inside = tokens[tokens.partition_point(|token| token.span.start <= word.start)..].iter();
            tight.extend(inside.map(|token| token.span.start).take_while(|&start| start < word.end));
        }
        for (index, token) in tokens.iter().enumerate() {
            let previous = index.checked_sub(1).map(|previous| &tokens[previous]);
            let gap =
                &self.item.text[previous.map_or(0, |previous| previous.span.end as usize)..token.span.start as usize];
            let breaks = gap.matches('\n').count() + gap.matches('\r').count() - gap.matches("\r\n").count();
            if next_code <= index {
                next_code =
                    (index..tokens.len()).find(|&next| tokens[next].kind != Kind::Comment).unwrap_or(tokens.len());
            }
            match previous {
                None if self.is_first => {}
                None if breaks == 0 && self.follows_broken => *self.text += gap,
                Some(_) if gap.is_empty() && tight.contains(&token.span.start) => {}
                Some(previous) if breaks == 0 => *self.text += self.space(previous, token, gap),
                _ => {
                    // These are comments only in column 0.
                    let is_pinned =
                        token.kind == Kind::Comment && self.item.spelling(token.span).starts_with([';', ':']);
                    let is_pinned = is_pinned || joined.contains(&token.span.start);
                    self.line_indent = previous_code
                        .filter(|_| !is_pinned)
                        .map_or(0, |previous| self.indent(previous, tokens.get(next_code)).min(DEEPEST_INDENT));
                    *self.text += &(self.ending.repeat(breaks.clamp(1, 2)) + &" ".repeat(self.line_indent));
                }
            }
            *self.text += self.item.spelling(token.span);
            if token.kind != Kind::Comment {
                self.track(token, previous_code, tokens.get(index + 1));
                previous_code = Some(token);
            }
        }
    }

    fn space(&self, previous: &Token, next: &Token, gap: &str) -> &'static str {
        let [left, right] = [previous, next].map(|token| self.item.spelling(token.span));
        match (previous.kind, next.kind) {
            (_, Kind::Comment) if gap.len() > 1 => "  ",
            (Kind::Comment, _) | (_, Kind::Comment) => " ",
            (Kind::Lambda, _) if left.ends_with(|last: char| last.is_ascii_lowercase()) => " ",
            _ if self.has_doubtful_dollars && left == "$" && gap.is_empty() => "",
            // `(n)-1` is a subtraction, and `(n) -1` is not.
            (Kind::Name | Kind::Close | Kind::CloseList, Kind::Name)
                if gap.is_empty() && right.starts_with('-') && !is_operator(right) =>
            {
                ""
            }
            (_, Kind::Dot) if right != "." && (right != ":" || is_operator(left)) => " ",
            (_, Kind::Slash) if !left.ends_with(char::is_alphanumeric) => " ",
            (Kind::Lambda | Kind::Open | Kind::OpenList, _)
            | (
                _,
                Kind::Close
                | Kind::CloseList
                | Kind::Comma
                | Kind::Dot
                | Kind::Separator
                | Kind::Terminator
                | Kind::Slash,
            ) => "",
            _ => " ",
        }
    }

    /// For a line that continues an item and whose first code is `first`.
    fn indent(&self, previous: &Token, first: Option<&Token>) -> usize {
        let innermost = self.open.last().copied();
        let inner = innermost.map_or(INDENT, |open| open.inner);
        match (previous.kind, first.map(|token| token.kind), innermost) {
            (_, Some(Kind::Close | Kind::CloseList), _) => {
                self.open.iter().rfind(|open| open.kind == Kind::Open).map_or(INDENT, |open| open.indent.max(INDENT))
            }
            (_, Some(Kind::In), _) => {
                self.open.iter().rfind(|open| open.kind == Kind::Let).map_or(INDENT, |open| open.indent)
            }
            (_, Some(Kind::Then | Kind::Else), _) => {
                self.open.iter().rfind(|open| open.kind == Kind::If).map_or(INDENT, |open| open.indent.max(INDENT))
            }
            (_, Some(Kind::Step | Kind::Bar), _) => INDENT,
            (Kind::Then | Kind::Else, ..) => self.line_indent + INDENT,
            (Kind::In, ..) => self.line_indent.max(INDENT),
            (Kind::Let | Kind::Separator, ..) => inner,
            (_, _, Some(Open { kind: Kind::Let, .. })) => inner + INDENT,
            _ => inner,
        }
    }

    fn track(&mut self, token: &Token, previous: Option<&Token>, next: Option<&Token>) {
        let indent = self.line_indent;
        let mut close = |kind: Kind| {
            let position = self.open.iter().rposition(|open| open.kind == kind)?;
            self.open.drain(position..).next()
        };
        match token.kind {
            Kind::Close | Kind::CloseList => drop(close(Kind::Open)),
            Kind::In | Kind::Else => {
                let opened = close(if token.kind == Kind::In { Kind::Let } else { Kind::If });
                self.line_indent = opened.filter(|_| token.kind == Kind::In).map_or(indent, |open| open.indent);
            }
            Kind::Open | Kind::OpenList => self.open.push(Open { kind: Kind::Open, indent, inner: indent + INDENT }),
            Kind::If => self.open.push(Open { kind: Kind::If, indent, inner: indent + INDENT }),
            // The `let` of `let name = e` has no `in`.
            Kind::Let if previous.is_some() || self.item.declarations.len() > 1 => {
                let is_beside_binding =
                    next.is_some_and(|next| next.indent.is_none()) && (token.indent.is_some() || previous.is_none());
                let indent = if previous.is_none() { 0 } else { indent.max(INDENT) };
                self.open.push(Open {
                    kind: Kind::Let,
                    indent,
                    inner: indent + if is_beside_binding { "let ".len() } else { INDENT },
                });
            }
            _ => {}
        }
    }
}
