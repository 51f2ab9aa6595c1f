//! One path through a run: its values, what it has found out, and the choices that it has made.

use super::inequalities::{Disjunction, Linear, Unknown};
use super::limits::Step;
use super::proof::Head;
use super::statement::{SetId, TermId};

pub(crate) type ValueId = usize;

/// The fields of a value, or the arguments of a call.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fields {
    start: u32,
    end: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Value {
    /// An index into the path's numbers.
    Number(usize),
    Node(Head, Fields),
    /// Any member of the set.
    Symbol {
        set: SetId,
        may_be_delayed: bool,
    },
}

/// A call for which a lemma was used.
#[derive(Clone)]
pub(super) struct Use {
    pub lemma: usize,
    pub arguments: Vec<ValueId>,
    pub result: ValueId,
    pub successors: Linear,
}

/// Every path starts afresh and repeats the choices of the one before, up to the last that has another case. A run is
/// determined by its choices, and the advice on the way is among them. So the paths together cover all cases.
#[derive(Default)]
struct Choices {
    /// Each is what was taken, and how many cases there are. Advice has no other case.
    made: Vec<(usize, usize)>,
    repeated: usize,
}

#[derive(Default)]
pub(crate) struct Path {
    /// Each has, once that is known, the case of a symbol or the result of a delayed call.
    values: Vec<(Value, Option<ValueId>)>,
    fields: Vec<ValueId>,
    numbers: Vec<Linear>,
    choices: Choices,
    /// The delayed call of each definition that has been used.
    pub(super) definitions: std::collections::BTreeMap<usize, ValueId>,
    pub(super) facts: Vec<Disjunction>,
    /// Each has a dividend, a constant divisor and their quotient.
    pub(super) divisions: Vec<[Linear; 3]>,
    pub(super) earlier: Vec<Use>,
    /// How often [`Head::Successor`] has been applied.
    pub(super) successors: Linear,
    /// Whether it has gone on where the real run is stuck.
    pub(super) was_stuck: bool,
    /// How many runs are under way whose results the order of evaluation might never ask for.
    pub ahead: usize,
    /// The last application that was carried out, unless a delayed call has been started since.
    pub site: Option<TermId>,
    /// How many frames wait for the value of the present call.
    pub height: usize,
    /// The fewest that have waited for a value since the call before. Calls made at that height or above have returned.
    pub lowest: usize,
}

impl Path {
    /// Starts on the next path. False if there is none.
    pub(super) fn advance(&mut self) -> bool {
        let Choices { mut made, repeated } = std::mem::take(self).choices;
        made.truncate(repeated);
        while let Some((taken, cases)) = made.pop() {
            if taken < cases.saturating_sub(1) {
                made.push((taken + 1, cases));
                self.choices.made = made;
                return true;
            }
        }
        false
    }

    /// Whether no path before has come this way.
    pub(super) fn is_new(&self) -> bool {
        self.choices.repeated == self.choices.made.len()
    }

    /// With the advice on the way.
    pub fn count_splits(&self) -> usize {
        self.choices.repeated
    }

    pub fn has_used_a_lemma(&self) -> bool {
        !self.earlier.is_empty()
    }

    /// One of so many cases. Another path takes each of the others.
    pub(super) fn pick(&mut self, cases: usize) -> usize {
        if cases == 1 {
            return 0;
        }
        if self.is_new() {
            self.choices.made.push((0, cases));
        }
        self.choices.repeated += 1;
        self.choices.made[self.choices.repeated - 1].0.min(cases - 1)
    }

    /// What `advise` says, or has said on an earlier path that came this way.
    pub fn advised(&mut self, advise: impl FnOnce() -> Step<usize>) -> Step<usize> {
        if self.is_new() {
            self.choices.made.push((advise()?, 0));
        }
        self.choices.repeated += 1;
        Ok(self.choices.made[self.choices.repeated - 1].0)
    }

    pub fn value(&self, id: ValueId) -> Value {
        self.values[id].0
    }

    pub fn fields(&self, fields: Fields) -> &[ValueId] {
        &self.fields[fields.start as usize..fields.end as usize]
    }

    pub fn number(&self, index: usize) -> &Linear {
        &self.numbers[index]
    }

    /// `None` for a symbol.
    pub fn head(&self, id: ValueId) -> Option<Head> {
        match self.value(id) {
            Value::Number(index) => {
                let exact = self.numbers[index].as_constant().and_then(|constant| constant.try_into().ok());
                Some(exact.map_or(Head::Nat, Head::Number))
            }
            Value::Node(head, _) => Some(head),
            Value::Symbol { .. } => None,
        }
    }

    pub fn known(&self, id: ValueId) -> Option<ValueId> {
        self.values[id].1
    }

    pub(super) fn set_known(&mut self, id: ValueId, known: ValueId) {
        self.values[id].1 = Some(known);
    }

    pub(super) fn add(&mut self, value: Value) -> ValueId {
        self.values.push((value, None));
        self.values.len() - 1
    }

    pub(super) fn add_fields(&mut self, fields: &[ValueId]) -> Fields {
        let start = self.fields.len() as u32;
        self.fields.extend_from_slice(fields);
        Fields { start, end: self.fields.len() as u32 }
    }

    pub(super) fn add_node(&mut self, head: Head, fields: &[ValueId]) -> ValueId {
        let fields = self.add_fields(fields);
        self.add(Value::Node(head, fields))
    }

    pub(super) fn add_number(&mut self, number: Linear) -> ValueId {
        self.numbers.push(number);
        self.add(Value::Number(self.numbers.len() - 1))
    }

    /// A number about which nothing is known.
    pub(super) fn new_unknown(&mut self) -> Linear {
        Linear::unknown(Unknown(self.add_node(Head::Opaque, &[]), 0))
    }
}
