//! A parsed file: items that tile its text. After an edit, only the items near it are read again.

use std::ops::Range;
use std::sync::Arc;

use super::dialect::Dialect;
use super::grammar::Parsers;
use super::keywords::mark_keywords;
use super::lexer::lex;
use super::split::{cannot_start_item, split};
use super::{Item, ItemKind, Kind, Pragmas, Span, Token};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct File {
    pub text: Arc<str>,
    /// Each item with the offset at which it starts.
    pub items: Vec<(u32, Arc<Item>)>,
    pub pragmas: Pragmas,
    /// The indices of [`File::unusual_items`].
    unusual: Vec<usize>,
    dialect: Dialect,
    /// Whether an edit can only change the reading of text between the barriers around it.
    is_local: bool,
}

impl File {
    pub fn parse(text: Arc<str>) -> File {
        let read = |dialect: Dialect| {
            let items = parse_region(&text, 0..text.len(), dialect);
            File::new(text.clone(), unusual_among(&items, 0).collect(), items)
        };
        let plain = read(Dialect::default());
        if plain.dialect == Dialect::default() {
            return plain;
        }
        File { dialect: plain.dialect, is_local: false, ..read(plain.dialect) }
    }

    fn new(text: Arc<str>, unusual: Vec<usize>, items: Vec<(u32, Arc<Item>)>) -> File {
        let mut file =
            File { text, items, pragmas: Pragmas::default(), unusual, dialect: Dialect::default(), is_local: true };
        for (_, item) in file.unusual.iter().map(|&index| &file.items[index]) {
            file.pragmas = file.pragmas.join(item.pragmas);
            file.dialect = file.dialect.join(item.dialect);
            file.is_local &=
                item.fault.is_none() || item.tokens.iter().all(|token| token.kind != Kind::UnclosedComment);
        }
        file.is_local &= file.dialect == Dialect::default();
        file
    }

    /// The same as parsing `text` afresh.
    pub fn reparse(&self, text: Arc<str>) -> File {
        self.reparse_locally(&text).unwrap_or_else(|| File::parse(text))
    }

    fn reparse_locally(&self, text: &Arc<str>) -> Option<File> {
        let (old, new) = (self.text.as_bytes(), text.as_bytes());
        let prefix = common_length(old.chunks(256), new.chunks(256), |old, new| {
            old.iter().zip(new).take_while(|(old, new)| old == new).count()
        });
        let suffix = common_length(old[prefix..].rchunks(256), new[prefix..].rchunks(256), |old, new| {
            old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old == new).count()
        });
        // The region starts and ends with items that the edit leaves alone, which shows that the cuts hold.
        let touched = self.item_at(prefix.saturating_sub(1) as u32)?..self.item_at((old.len() - suffix) as u32)? + 1;
        let first = (0..touched.start).rfind(|&index| self.items[index].1.is_barrier).unwrap_or(0);
        let after = (touched.end + 1..self.items.len())
            .find(|&index| self.items[index].1.is_barrier)
            .unwrap_or(self.items.len());
        let moved = |offset: u32| offset as usize + new.len() - old.len();
        let region = self.items[first].0 as usize..self.items.get(after).map_or(new.len(), |&(start, _)| moved(start));
        let mut fresh = self.is_local.then(|| parse_region(text, region, Dialect::default()))?;
        for (fresh_index, old_index, is_cut) in
            [(0, first, first > 0), (fresh.len().checked_sub(1)?, after - 1, after < self.items.len())]
        {
            if fresh[fresh_index].1 == self.items[old_index].1 {
                fresh[fresh_index].1 = self.items[old_index].1.clone();
            } else if is_cut {
                return None;
            }
        }
        let later = self.items[after..].iter().map(|(start, item)| (moved(*start) as u32, item.clone()));
        let unusual_before = self.unusual.iter().copied().filter(|&index| index < first);
        let unusual_after =
            self.unusual.iter().filter(|&&index| index >= after).map(|index| index - after + first + fresh.len());
        let unusual = unusual_before.chain(unusual_among(&fresh, first)).chain(unusual_after).collect();
        let file =
            File::new(text.clone(), unusual, self.items[..first].iter().cloned().chain(fresh).chain(later).collect());
        file.is_local.then_some(file)
    }

    /// The imports, and the items with a fault, a pragma or a doubtful reading. After an edit there is no
    /// time to look at each of the others.
    pub fn unusual_items(&self) -> impl Iterator<Item = &(u32, Arc<Item>)> {
        self.unusual.iter().map(|&index| &self.items[index])
    }

    /// Whether `if … then … else` is syntax here.
    pub fn has_conditionals(&self) -> bool {
        self.dialect.has_conditionals()
    }

    /// How this file would read `line` at its end; `None` unless that is as one item of its own.
    pub fn read_line(&self, line: &str) -> Option<Arc<Item>> {
        let [(_, item)] = <[_; 1]>::try_from(parse_region(line, 0..line.len(), self.dialect)).ok()?;
        let first = item.code().next()?;
        (!cannot_start_item(first.kind, item.spelling(first.span))).then_some(item)
    }

    /// The index of the item that covers `offset`. The end of an item's last line belongs to it.
    pub fn item_at(&self, offset: u32) -> Option<usize> {
        let after = self.items.partition_point(|&(start, _)| start < offset);
        (!self.items.is_empty()).then(|| after.saturating_sub(1))
    }
}

fn unusual_among(items: &[(u32, Arc<Item>)], first_index: usize) -> impl Iterator<Item = usize> {
    let is_usual = |item: &Item| {
        let is_import =
            item.declarations.first().is_some_and(|declaration| matches!(declaration.kind, ItemKind::Import { .. }));
        let has_remarks =
            item.fault.is_some() || !item.arena.ambiguities.is_empty() || !item.unknown_pragmas.is_empty();
        !is_import && !has_remarks && item.pragmas == Pragmas::default() && item.dialect == Dialect::default()
    };
    items.iter().zip(first_index..).filter(move |((_, item), _)| !is_usual(item)).map(|(_, index)| index)
}

/// Whole chunks are compared at once, which is many times quicker than byte by byte.
fn common_length<'a>(
    old: impl Iterator<Item = &'a [u8]>,
    new: impl Iterator<Item = &'a [u8]>,
    within: impl Fn(&[u8], &[u8]) -> usize,
) -> usize {
    let mut length = 0;
    for (old, new) in old.zip(new) {
        if old != new {
            return length + within(old, new);
        }
        length += old.len();
    }
    length
}

fn parse_region(text: &str, region: Range<usize>, dialect: Dialect) -> Vec<(u32, Arc<Item>)> {
    let all = lex(text, region.clone(), dialect);
    let mut code: Vec<Token> = all.iter().filter(|token| token.kind != Kind::Comment).copied().collect();
    let extents = split(text, &mut code);
    for extent in &extents {
        mark_keywords(text, &mut code[extent.tokens.clone()], dialect);
    }
    let kinds: Vec<Kind> = code.iter().map(|token| token.kind).collect();
    let parsers = Parsers::new();
    let mut items = Vec::with_capacity(extents.len() + 1);
    let (mut start, mut rest) = (region.start, &all[..]);
    let closing_comments = super::split::Extent { tokens: code.len()..code.len(), is_barrier: false };
    for extent in extents.into_iter().chain([closing_comments]) {
        let (count, end) = match code[extent.tokens.clone()].last() {
            Some(last) => tile_end(text, rest, last),
            None if start == region.end => break,
            None => (rest.len(), region.end),
        };
        let mut marked = code[extent.tokens.clone()].iter();
        let relative = |token: &Token| {
            let token = if token.kind == Kind::Comment { token } else { marked.next().unwrap_or(token) };
            Token {
                span: Span { start: token.span.start - start as u32, end: token.span.end - start as u32 },
                ..*token
            }
        };
        let tokens = rest[..count].iter().map(relative).collect();
        items.push((
            start as u32,
            Arc::new(Item::parse(&text[start..end], tokens, &kinds[extent.tokens], extent.is_barrier, &parsers)),
        ));
        (start, rest) = (end, &rest[count..]);
    }
    items
}

/// An item takes the comments and the space on the rest of its last line.
fn tile_end(text: &str, rest: &[Token], last: &Token) -> (usize, usize) {
    let own = rest.iter().take_while(|token| token.span.start <= last.span.start).count();
    let count =
        own + rest[own..].iter().take_while(|token| token.kind == Kind::Comment && token.indent.is_none()).count();
    let end = rest[count - 1].span.end as usize;
    let trailing = text[end..].bytes().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    (count, end + trailing)
}
