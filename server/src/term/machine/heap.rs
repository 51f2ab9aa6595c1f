//! Hash-consed values: two values are equal exactly if their ids are.

use smallvec::SmallVec;

use crate::term::{NodeId, SliceId, Slices};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Value(pub(super) u32);

impl Value {
    /// The argument of a delayed expression, which takes none.
    pub(super) const NONE: Value = Value(0);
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

const CLOSURE: u32 = 0;
const NEUTRAL: u32 = 1;
const WAITING: u32 = 2;
const NUMBER: u32 = 3;
const BOOLEAN: u32 = 4;
const ANY: u32 = 5;
const UNKNOWN: u32 = 6;

/// Each value is a tag, a word of its own, and then more words: values, for the first three tags.
#[derive(Default)]
pub(super) struct Heap {
    cells: Slices<u32>,
}

impl Heap {
    fn intern(&mut self, words: &[u32]) -> Value {
        Value(self.cells.intern(words).0)
    }

    pub fn closure(&mut self, node: NodeId, captured: &[Value]) -> Value {
        let mut words: SmallVec<[u32; 12]> = SmallVec::from_slice(&[CLOSURE, node.0]);
        words.extend(captured.iter().map(|value| value.0));
        self.intern(&words)
    }

    pub fn add(&mut self, form: ValueForm) -> Value {
        match form {
            ValueForm::Closure(node) => self.intern(&[CLOSURE, node.0]),
            ValueForm::Number(number) => match u32::try_from(number) {
                Ok(small) => self.intern(&[NUMBER, small]),
                Err(_) => self.intern(&[NUMBER, number as u32, (number >> 32) as u32, (number >> 64) as u32]),
            },
            ValueForm::Boolean(boolean) => self.intern(&[BOOLEAN, u32::from(boolean)]),
            ValueForm::Any => self.intern(&[ANY, 0]),
            ValueForm::Unknown(index) => self.intern(&[UNKNOWN, index]),
            ValueForm::Neutral(operator, operand) => {
                self.intern(&[NEUTRAL, self.head(operator) as u32, operator.0, operand.0])
            }
            ValueForm::Waiting(closure, operand) => self.intern(&[WAITING, 0, closure.0, operand.0]),
        }
    }

    pub fn form(&self, value: Value) -> ValueForm {
        let words = &self.cells[SliceId(value.0)];
        match words[0] {
            CLOSURE => ValueForm::Closure(NodeId(words[1])),
            NUMBER => ValueForm::Number(words[1..].iter().rev().fold(0, |high, &low| high << 32 | u128::from(low))),
            BOOLEAN => ValueForm::Boolean(words[1] == 1),
            ANY => ValueForm::Any,
            UNKNOWN => ValueForm::Unknown(words[1]),
            WAITING => ValueForm::Waiting(Value(words[2]), Value(words[3])),
            _ => ValueForm::Neutral(Value(words[2]), Value(words[3])),
        }
    }

    pub fn head(&self, value: Value) -> Head {
        let words = &self.cells[SliceId(value.0)];
        match words[0] {
            UNKNOWN | WAITING => Head::Unknown,
            ANY => Head::Any,
            NEUTRAL => [Head::Unknown, Head::Any, Head::Other][words[1] as usize],
            _ => Head::Other,
        }
    }

    pub fn captured(&self, closure: Value, index: usize) -> Value {
        Value(self.cells[SliceId(closure.0)][2 + index])
    }

    pub fn words(&self) -> usize {
        self.cells.total_length()
    }

    /// Drops all that `roots` cannot reach, and returns each surviving value's new id.
    pub fn collect(&mut self, roots: impl IntoIterator<Item = Value>) -> Vec<Value> {
        let old = std::mem::take(&mut self.cells);
        let first_reference = |words: &[u32]| if words[0] <= WAITING { 2 } else { words.len() };
        let mut live = vec![false; old.count()];
        for root in roots {
            live[root.0 as usize] = true;
        }
        // A value refers only to older ones, so one pass in each direction is enough.
        for id in (1..old.count()).rev() {
            if live[id] {
                let words = &old[SliceId(id as u32)];
                for &reference in &words[first_reference(words)..] {
                    live[reference as usize] = true;
                }
            }
        }
        let mut moved = vec![Value::NONE; old.count()];
        for id in (1..old.count()).filter(|&id| live[id]) {
            let mut words: SmallVec<[u32; 12]> = old[SliceId(id as u32)].into();
            let first = first_reference(&words);
            for reference in &mut words[first..] {
                *reference = moved[*reference as usize].0;
            }
            moved[id] = self.intern(&words);
        }
        moved
    }
}
