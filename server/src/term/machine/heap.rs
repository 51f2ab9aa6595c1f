//! Values, as cells in one array of words.
//!
//! Values with one id are equal. While the heap is *sharing*, equal values that are made from the same parts get one id.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::live::Live;
use crate::term::NodeId;
use crate::term::slices::widen;

/// Where its cell starts, or a small number itself. A cell refers only to cells before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Value(pub(super) u32);

const SMALL_NUMBER: u32 = 1 << 31;

impl Value {
    /// The argument of a delayed expression, which takes none.
    pub(super) const NONE: Value = Value(0);
    pub(super) const FALSE: Value = Value(2);
    pub(super) const TRUE: Value = Value(4);
    pub(super) const ANY: Value = Value(6);

    pub(super) fn boolean(holds: bool) -> Value {
        if holds { Value::TRUE } else { Value::FALSE }
    }

    /// `None` if the number needs a cell.
    pub(super) fn small(number: u128) -> Option<Value> {
        if number < u128::from(SMALL_NUMBER) { Some(Value(number as u32 | SMALL_NUMBER)) } else { None }
    }

    pub(super) fn as_small(self) -> Option<u32> {
        self.0.checked_sub(SMALL_NUMBER)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ValueForm {
    /// A program point with the values of its free variables: a λ, a delayed expression, a literal.
    Closure(NodeId),
    Number(u128),
    Boolean(bool),
    Any,
    /// The variable of a λ that is being read back or normalised.
    Unknown(u32),
    /// Something that calls nothing, such as an unknown or an opaque constant, and its argument.
    Neutral(Value, Value),
    /// In normal order: the closure of a primitive, an operator or an `if`, and the operand with an unknown at its head that it waits for.
    Waiting(Value, Value),
}

/// What stands leftmost in a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Head {
    Unknown,
    Any,
    Other,
}

// A cell is a header, a word of its own, and then its fields, which are values for the first three tags.
// The header has the tag in its lowest bits, and the number of fields above them.
const CLOSURE: u32 = 0;
const NEUTRAL: u32 = 1;
const WAITING: u32 = 2;
const LARGE_NUMBER: u32 = 3;
const BOOLEAN: u32 = 4;
const ANY: u32 = 5;
const UNKNOWN: u32 = 6;
const TAG_BITS: u32 = 3;

/// The cells of `Value::NONE`, `FALSE`, `TRUE` and `ANY`, which never move.
const FIXED_CELLS: [u32; 8] = [UNKNOWN, u32::MAX, BOOLEAN, 0, BOOLEAN, 1, ANY, 0];

fn tag_of(header: u32) -> u32 {
    header & ((1 << TAG_BITS) - 1)
}

fn holds_values(header: u32) -> bool {
    tag_of(header) <= WAITING
}

fn cell_at(words: &[u32], start: usize) -> &[u32] {
    &words[start..start + 2 + (words[start] >> TAG_BITS) as usize]
}

fn hash_of(cell: &[u32]) -> u32 {
    FxBuildHasher.hash_one(cell) as u32
}

/// Shows each root to the function that it is given.
type Roots<'a> = &'a mut dyn FnMut(&mut dyn FnMut(&mut Value));

pub(super) struct Heap {
    words: Vec<u32>,
    /// The cells that were made while sharing, each with its hash. `None` while not sharing.
    known: Option<HashTable<(u32, Value)>>,
    /// Some cells were made without sharing, so there may be far more than are worth looking up.
    has_unknown_cells: bool,
    /// Where the cells start that were made since the last collection.
    first_young: usize,
}

impl Default for Heap {
    fn default() -> Self {
        let mut words = Vec::with_capacity(64);
        words.extend(FIXED_CELLS);
        Heap { words, known: Some(HashTable::new()), has_unknown_cells: false, first_young: FIXED_CELLS.len() }
    }
}

impl Heap {
    pub fn set_sharing(&mut self, is_sharing: bool) {
        self.known = if is_sharing { Some(HashTable::new()) } else { None };
        self.has_unknown_cells |= !is_sharing;
    }

    /// Starts a closure. Its fields follow, by [`Heap::capture`].
    #[inline]
    pub fn open_closure(&mut self, node: NodeId, fields: usize) -> Value {
        self.open(CLOSURE, node.0, fields)
    }

    #[inline]
    pub fn capture(&mut self, value: Value) {
        self.words.push(value.0);
    }

    #[inline]
    fn open(&mut self, tag: u32, word: u32, fields: usize) -> Value {
        let start = Value(self.words.len() as u32);
        self.words.push(tag | (fields as u32) << TAG_BITS);
        self.words.push(word);
        start
    }

    /// Gives the last cell up for an equal one, if one is known.
    #[inline]
    pub fn share(&mut self, last: Value) -> Value {
        let Some(known) = &mut self.known else { return last };
        let (earlier, cell) = self.words.split_at(last.0 as usize);
        let hash = hash_of(cell);
        let is_same = |&(other, value): &(u32, Value)| other == hash && cell_at(earlier, value.0 as usize) == cell;
        if let Some(&(_, equal)) = known.find(widen(hash), is_same) {
            self.words.truncate(last.0 as usize);
            return equal;
        }
        known.insert_unique(widen(hash), (hash, last), |&(hash, _)| widen(hash));
        last
    }

    #[inline]
    fn cell(&mut self, tag: u32, word: u32, fields: &[u32]) -> Value {
        let cell = self.open(tag, word, fields.len());
        for &field in fields {
            self.words.push(field);
        }
        self.share(cell)
    }

    pub fn closure(&mut self, node: NodeId, captured: &[Value]) -> Value {
        let closure = self.open_closure(node, captured.len());
        for &value in captured {
            self.capture(value);
        }
        self.share(closure)
    }

    pub fn neutral(&mut self, operator: Value, operand: Value) -> Value {
        self.cell(NEUTRAL, self.head(operator) as u32, &[operator.0, operand.0])
    }

    pub fn add(&mut self, form: ValueForm) -> Value {
        match form {
            ValueForm::Closure(node) => self.closure(node, &[]),
            ValueForm::Number(number) => match Value::small(number) {
                Some(small) => small,
                None => self.cell(LARGE_NUMBER, number as u32, &[(number >> 32) as u32, (number >> 64) as u32]),
            },
            ValueForm::Boolean(boolean) => Value::boolean(boolean),
            ValueForm::Any => Value::ANY,
            ValueForm::Unknown(index) => self.cell(UNKNOWN, index, &[]),
            ValueForm::Neutral(operator, operand) => self.neutral(operator, operand),
            ValueForm::Waiting(closure, operand) => self.cell(WAITING, 0, &[closure.0, operand.0]),
        }
    }

    #[inline]
    pub fn form(&self, value: Value) -> ValueForm {
        if let Some(number) = value.as_small() {
            return ValueForm::Number(number.into());
        }
        let words = &self.words[value.0 as usize..];
        match tag_of(words[0]) {
            CLOSURE => ValueForm::Closure(NodeId(words[1])),
            LARGE_NUMBER => {
                ValueForm::Number(u128::from(words[1]) | u128::from(words[2]) << 32 | u128::from(words[3]) << 64)
            }
            BOOLEAN => ValueForm::Boolean(words[1] == 1),
            ANY => ValueForm::Any,
            UNKNOWN => ValueForm::Unknown(words[1]),
            WAITING => ValueForm::Waiting(Value(words[2]), Value(words[3])),
            _ => ValueForm::Neutral(Value(words[2]), Value(words[3])),
        }
    }

    /// The program point of a closure; `None` for any other value.
    #[inline]
    pub fn point(&self, value: Value) -> Option<NodeId> {
        // A small number lies past the end of the array.
        match *self.words.get(value.0 as usize..)? {
            [header, node, ..] if tag_of(header) == CLOSURE => Some(NodeId(node)),
            _ => None,
        }
    }

    /// The same for all closures of one point, and another for `Value::NONE`.
    #[inline]
    pub fn layout(&self, closure: Value) -> u32 {
        self.words[closure.0 as usize + 1]
    }

    pub fn head(&self, value: Value) -> Head {
        if value.as_small().is_some() {
            return Head::Other;
        }
        let words = &self.words[value.0 as usize..];
        match tag_of(words[0]) {
            UNKNOWN | WAITING => Head::Unknown,
            ANY => Head::Any,
            NEUTRAL => [Head::Unknown, Head::Any, Head::Other][words[1] as usize],
            _ => Head::Other,
        }
    }

    #[inline]
    pub fn captured(&self, closure: Value, index: usize) -> Value {
        Value(self.words[closure.0 as usize + 2 + index])
    }

    pub fn words(&self) -> usize {
        self.words.len()
    }

    /// How many were added since the last collection.
    pub fn young_words(&self) -> usize {
        self.words.len() - self.first_young
    }

    /// Keeps only what can be reached from the roots, and tells each root its new id.
    pub fn collect(&mut self, roots: Roots) {
        self.first_young = FIXED_CELLS.len();
        self.collect_young(roots);
        let Some(known) = &mut self.known else { return };
        known.clear();
        let mut start = FIXED_CELLS.len();
        while start < self.words.len() && !self.has_unknown_cells {
            let cell = cell_at(&self.words, start);
            let hash = hash_of(cell);
            known.insert_unique(widen(hash), (hash, Value(start as u32)), |&(hash, _)| widen(hash));
            start += cell.len();
        }
    }

    /// The same, but the cells from before the last collection all stay. None of them can refer to a later one.
    ///
    /// Of the young cells `a b c d`, let a root be `d` and let `d` hold `b`. Going backwards marks `d`, which marks `b`.
    /// Going forwards then moves `b` to where `a` was, and `d` right behind it.
    pub fn collect_young(&mut self, roots: Roots) {
        let (first, words) = (self.first_young, &mut self.words);
        let young = first..words.len();
        // A small number lies past the end of the array.
        let place_of = |value: u32| if young.contains(&(value as usize)) { Some(value as usize - first) } else { None };
        let mut live = Live::new(young.len());
        let mark = |live: &mut Live, value: u32| {
            if let Some(place) = place_of(value) {
                live.mark(place);
            }
        };
        roots(&mut |root| mark(&mut live, root.0));
        let mut end = young.len();
        while let Some(place) = live.last_before(end) {
            let cell = cell_at(words, first + place);
            live.mark_all(place..place + cell.len());
            if holds_values(cell[0]) {
                for &field in &cell[2..] {
                    mark(&mut live, field);
                }
            }
            end = place;
        }

        let live = live.counted();
        let moved = |value: u32| place_of(value).map_or(value, |place| (first + live.count_before(place)) as u32);
        roots(&mut |root| root.0 = moved(root.0));
        let (mut from, mut to) = (0, first);
        while let Some(place) = live.first_from(from) {
            let (header, length) = (words[first + place], cell_at(words, first + place).len());
            for index in 0..length {
                let word = words[first + place + index];
                words[to + index] = if index >= 2 && holds_values(header) { moved(word) } else { word };
            }
            from = place + length;
            to += length;
        }
        words.truncate(to);
        self.first_young = to;
    }
}
