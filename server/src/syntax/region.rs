//! Reads a stretch of text as items. A long one is cut into parts between its items, one for each thread.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use super::dialect::Reading;
use super::grammar::Parsers;
use super::item::ItemTree;
use super::lexer::lex;
use super::respell::{Respelled, mark_equals_as_name, respell};
use super::split::{Extent, split};
use super::{Item, Kind, Sharing, Span, Token};
use crate::threads;

thread_local! {
    static TREES: RefCell<Sharing<ItemTree>> = RefCell::default();
}

pub(super) fn parse_region(text: &str, region: Range<usize>, reading: Reading) -> Vec<Arc<Item>> {
    let region = Region::new(text, region, reading);
    threads::in_ranges(region.extents.len(), |extents| region.part(extents))
}

struct Region<'a> {
    text: &'a str,
    bounds: Range<usize>,
    reading: Reading<'a>,
    /// Comments too.
    tokens: Vec<Token>,
    code: Vec<Token>,
    extents: Vec<Extent>,
}

impl<'a> Region<'a> {
    fn new(text: &'a str, bounds: Range<usize>, reading: Reading<'a>) -> Region<'a> {
        let tokens = lex(text, bounds.clone(), reading.dialect, reading.choices);
        let mut code = tokens.clone();
        code.retain(|token| token.kind != Kind::Comment);
        mark_equals_as_name(text, &mut code);
        let extents = split(text, &mut code, reading);
        Region { text, bounds, reading, tokens, code, extents }
    }

    /// Where the item of an extent starts, in `tokens` and in the text.
    fn start_of(&self, extent: usize) -> (usize, usize) {
        let Some(before) = extent.checked_sub(1) else { return (0, self.bounds.start) };
        let last = &self.code[self.extents[before].tokens.end - 1];
        let index = self.tokens.partition_point(|token| token.span.start < last.span.start);
        let (count, end) = tile_end(self.text, &self.tokens[index..], last);
        (index + count, end)
    }

    fn part(&self, extents: Range<usize>) -> Vec<Arc<Item>> {
        let text = self.text;
        let mut pieces = Vec::with_capacity(extents.len() + 1);
        for extent in &self.extents[extents.clone()] {
            let ends_file = extent.tokens.end == self.code.len() && self.bounds.end == text.len();
            pieces.push((respell(text, &self.code[extent.tokens.clone()], ends_file, self.reading), extent.is_barrier));
        }
        // The comments after the last item.
        if extents.end == self.extents.len() {
            pieces.push((Respelled::default(), false));
        }
        let kinds: Vec<Kind> = pieces.iter().flat_map(|(piece, _)| &piece.code).map(|token| token.kind).collect();
        let parsers = Parsers::new();
        let mut items = Vec::with_capacity(pieces.len());
        let (first_token, mut start) = self.start_of(extents.start);
        let (mut rest, mut later_kinds) = (&self.tokens[first_token..], &kinds[..]);
        for (mut piece, is_barrier) in pieces {
            let is_written = |token: &&Token| token.span.length() > 0;
            let (count, end) = match piece.code.iter().rfind(is_written) {
                Some(last) => tile_end(text, rest, last),
                None if start == self.bounds.end => break,
                None => (rest.len(), self.bounds.end),
            };
            let mut tokens = Vec::with_capacity(count);
            tokens.extend(rest[..count].iter().filter(|token| token.kind == Kind::Comment));
            tokens.extend(piece.code.iter().filter(is_written));
            tokens.sort_by_key(|token: &Token| token.span.start);
            let spans = tokens.iter_mut().chain(&mut piece.code).map(|token| &mut token.span);
            for span in spans.chain(piece.ambiguities.iter_mut().map(|(_, span)| span)) {
                *span = Span { start: span.start - start as u32, end: span.end - start as u32 };
            }
            let own_kinds;
            (own_kinds, later_kinds) = later_kinds.split_at(piece.code.len());
            let mut item = Item::parse(&text[start..end], tokens, piece, own_kinds, is_barrier, &parsers);
            TREES.with_borrow_mut(|trees| trees.share(&mut item.tree));
            items.push(Arc::new(item));
            (start, rest) = (end, &rest[count..]);
        }
        items
    }
}

/// An item takes the comments and the space on the rest of its last line.
fn tile_end(text: &str, rest: &[Token], last: &Token) -> (usize, usize) {
    let own = rest.iter().take_while(|token| token.span.start < last.span.end).count();
    let count =
        own + rest[own..].iter().take_while(|token| token.kind == Kind::Comment && token.indent.is_none()).count();
    let end = rest[count - 1].span.end as usize;
    let trailing = text[end..].bytes().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    (count, end + trailing)
}

#[cfg(test)]
mod tests {
    use super::super::choices::Choices;
    use super::super::dialect::Dialect;
    use super::*;

    #[test]
    fn the_items_are_the_same_wherever_the_text_is_cut() {
        let text = "-- a\na = 1 -- b\n\n{- c -} b x =\n  x {- d -}  \nimport \"e\"\nf = (\ng=^x.x\nh = x -> x; i = 2;\n\
                    eval j : a <b= b\nexpect a terminates\nk = if n!=0 then 1 else 2\r\nlet l = 1 in\n-- m\n";
        let reading = Reading { dialect: Dialect::default(), choices: &Choices::default(), is_defined: &|_| false };
        let region = Region::new(text, 0..text.len(), reading);
        let count = region.extents.len();
        let whole = region.part(0..count);
        assert_eq!(whole.iter().map(|item| &*item.text).collect::<String>(), text);
        for parts in 2..=count {
            let part = |index: usize| region.part(index * count / parts..(index + 1) * count / parts);
            assert_eq!((0..parts).flat_map(part).collect::<Vec<_>>(), whole, "{parts}");
        }
    }
}
