//! Values, as cells in one array of words.
//!
//! Values with one id are equal. While the heap is *sharing*, equal values that are made from the same parts get one id.

mod compact;
mod live;

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::term::NodeId;
use crate::term::slices::widen;

/// Where its cell starts, or a small number itself. A cell refers only to cells before it, apart from a thunk's result.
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

// A cell is a header, a word of its own, and then its fields, which are values for the first four tags.
// The header has the tag in its lowest bits, and the number of fields above them.
const CLOSURE: u32 = 0;
/// A closure with one more field, for its result. That is `Value::NONE` until it has been evaluated.
const THUNK: u32 = 1;
const NEUTRAL: u32 = 2;
const WAITING: u32 = 3;
const LARGE_NUMBER: u32 = 4;
const BOOLEAN: u32 = 5;
const ANY: u32 = 6;
const UNKNOWN: u32 = 7;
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

fn result_place(thunk: usize, header: u32) -> usize {
    thunk + 1 + (header >> TAG_BITS) as usize
}

/// The words that equal cells have in common.
fn identity(cell: &[u32]) -> &[u32] {
    &cell[..cell.len() - usize::from(tag_of(cell[0]) == THUNK)]
}

fn hash_of(cell: &[u32]) -> u32 {
    FxBuildHasher.hash_one(cell) as u32
}

pub(super) struct Heap {
    words: Vec<u32>,
    /// The cells that were made while sharing, each with its hash. `None` while not sharing.
    known: Option<HashTable<(u32, Value)>>,
    /// Some cells were made without sharing, so there may be far more than are worth looking up.
    has_unknown_cells: bool,
    /// Where the cells start that were made since the last compaction.
    first_young: usize,
    /// Where results have since been written into older cells.
    old_results: Vec<u32>,
}

impl Default for Heap {
    fn default() -> Self {
        let mut words = Vec::with_capacity(64);
        words.extend(FIXED_CELLS);
        Heap {
            words,
            known: Some(HashTable::new()),
            has_unknown_cells: false,
            first_young: FIXED_CELLS.len(),
            old_results: Vec::new(),
        }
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

    /// Starts a thunk. Its fields follow, and then `Value::NONE`.
    #[inline]
    pub fn open_thunk(&mut self, node: NodeId, fields: usize) -> Value {
        self.open(THUNK, node.0, fields + 1)
    }

    /// The point and the result of a thunk; `None` for any other value.
    #[inline]
    pub fn thunk(&self, value: Value) -> Option<(NodeId, Value)> {
        let start = value.0 as usize;
        let header = *self.words.get(start).filter(|&&header| tag_of(header) == THUNK)?;
        Some((NodeId(self.words[start + 1]), Value(self.words[result_place(start, header)])))
    }

    #[inline]
    pub fn set_result(&mut self, thunk: Value, result: Value) {
        let place = result_place(thunk.0 as usize, self.words[thunk.0 as usize]);
        self.words[place] = result.0;
        if place < self.first_young {
            self.old_results.push(place as u32);
        }
    }

    #[inline]
    pub fn capture(&mut self, value: Value) {
        self.words.push(value.0);
    }

    #[inline]
    fn open(&mut self, tag: u32, word: u32, fields: usize) -> Value {
        let start = Value(self.words.len() as u32);
        self.words.extend([tag | (fields as u32) << TAG_BITS, word]);
        start
    }

    /// Gives the last cell up for an equal one, if one is known.
    ///
    /// A thunk that is made again loses its result. The table of calls then gives it, and counts that as a saving of its own.
    #[inline]
    pub fn share(&mut self, last: Value) -> Value {
        let Some(known) = &mut self.known else { return last };
        let (earlier, cell) = self.words.split_at(last.0 as usize);
        let cell = identity(cell);
        let hash = hash_of(cell);
        let is_same = |&(other, value): &(u32, Value)| other == hash && earlier[value.0 as usize..].starts_with(cell);
        if let Some(&(_, equal)) = known.find(widen(hash), is_same) {
            if tag_of(cell[0]) == THUNK {
                let place = result_place(equal.0 as usize, cell[0]);
                self.words[place] = Value::NONE.0;
            }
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
            CLOSURE | THUNK => ValueForm::Closure(NodeId(words[1])),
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
            [header, node, ..] if tag_of(header) <= THUNK => Some(NodeId(node)),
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
}
