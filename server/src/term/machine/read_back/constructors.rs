//! Reads data in the program's own constructors.
//!
//! `Node a b`, applied to unknowns, gives the *pattern* `λleaf node. node a b`. A value that gives `node 1 2` on the
//! same unknowns matches it, and is shown as `Node 1 2`. Many constructors may have one pattern, so the value must also
//! be expected to be a `Node`, or its λ must be the one that stands in the definition of `Node`.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Reader, Style};
use crate::term::machine::{Control, TOP_LEVEL, Value, ValueForm};
use crate::term::{Constructor, Expected, NodeId, TreeNode, TreeNodeId, with_stack};

/// A longer run of one constructor is written with a number: `5 Succ Zero`.
const LONGEST_RUN: usize = 3;
const MOST_PATTERN_PARTS: usize = 2000;

#[derive(PartialEq)]
enum Form {
    Lambda(Box<Form>),
    /// The variable of the λ at this depth.
    Bound(usize),
    Apply(Box<Form>, Box<Form>),
    Field(usize),
    Literal(Value),
}

pub(super) struct Pattern {
    form: Form,
    /// The λ of what the constructor builds.
    point: Option<NodeId>,
    parts: usize,
}

/// One layer of data.
pub(super) struct Cell {
    constructor: Constructor,
    fields: Vec<(Value, Expected)>,
}

/// Notices that the cells of a sequence go round, by Brent's method: it marks the cell at each power of 2.
#[derive(Default)]
struct Ring {
    marked: Option<Value>,
    cells: usize,
}

impl Ring {
    fn is_closed_by(&mut self, cell: &Cell) -> bool {
        let rest = cell.fields.last().map(|&(rest, _)| rest);
        let is_closed = rest.is_some() && rest == self.marked;
        self.cells += 1;
        if self.cells.is_power_of_two() {
            self.marked = rest;
        }
        is_closed
    }
}

impl Reader<'_> {
    fn probe(&mut self, depth: usize) -> Value {
        while self.probes.len() <= depth {
            let probe = self.unknown(None);
            self.probes.push(probe);
        }
        self.probes[depth]
    }

    fn pattern(&mut self, constructor: &Constructor) -> Option<Rc<Pattern>> {
        if !self.patterns.contains_key(&constructor.fingerprint()) {
            let pattern = self.new_pattern(constructor).map(Rc::new);
            self.patterns.insert(constructor.fingerprint(), pattern);
        }
        self.patterns[&constructor.fingerprint()].clone()
    }

    fn new_pattern(&mut self, constructor: &Constructor) -> Option<Pattern> {
        let root = self.machine.program.link(&constructor.definition, &mut self.budget).ok()?;
        let function = self.machine.run(Control::Evaluate(root, TOP_LEVEL), &mut self.budget, &mut |_| {}).ok()?;
        let fields: Vec<Value> = (0..constructor.fields).map(|_| self.unknown(None)).collect();
        let (built, mut parts) = (self.applied(function, &fields)?, 0);
        let form = self.form_of(built, &fields, 0, &mut parts)?;
        Some(Pattern { form, point: self.machine.heap.point(built), parts })
    }

    fn form_of(&mut self, value: Value, fields: &[Value], depth: usize, parts: &mut usize) -> Option<Form> {
        *parts += 1;
        let value = self.forced(value).filter(|_| *parts <= MOST_PATTERN_PARTS)?;
        let mut part = |reader: &mut Self, part, depth| with_stack(|| reader.form_of(part, fields, depth, parts));
        Some(match self.machine.heap.form(value) {
            _ if self.machine.is_function(value) => {
                let probe = self.probe(depth);
                let body = self.applied(value, &[probe])?;
                Form::Lambda(part(self, body, depth + 1)?.into())
            }
            ValueForm::Neutral(operator, operand) => {
                Form::Apply(part(self, operator, depth)?.into(), part(self, operand, depth)?.into())
            }
            ValueForm::Unknown(_) => match fields.iter().position(|&field| field == value) {
                Some(field) => Form::Field(field),
                None => Form::Bound(self.probes.iter().position(|&probe| probe == value)?),
            },
            _ => Form::Literal(value),
        })
    }

    fn matches(&mut self, value: Value, form: &Form, depth: usize, fields: &mut [Value]) -> Option<()> {
        if let Form::Field(index) = *form {
            fields[index] = value;
            let probes = self.probes[..depth].to_vec();
            return (!self.mentions(value, &probes)).then_some(());
        }
        let value = self.forced(value)?;
        match (form, self.machine.heap.form(value)) {
            (Form::Lambda(body), _) if self.machine.is_function(value) => {
                let probe = self.probe(depth);
                let result = self.applied(value, &[probe])?;
                with_stack(|| self.matches(result, body, depth + 1, fields))
            }
            (Form::Apply(function, argument), ValueForm::Neutral(operator, operand)) => {
                with_stack(|| self.matches(operator, function, depth, fields))?;
                with_stack(|| self.matches(operand, argument, depth, fields))
            }
            (&Form::Bound(level), _) => (value == self.probes[level]).then_some(()),
            (&Form::Literal(literal), _) => (value == literal).then_some(()),
            _ => None,
        }
    }

    /// `None` if `value` is not what this constructor builds.
    fn as_cell(&mut self, value: Value, constructor: &Constructor, expected: &[Expected]) -> Option<Cell> {
        let (pattern, mut fields) = (self.pattern(constructor)?, vec![Value::NONE; constructor.fields]);
        // New probes are younger than all that the value holds, which spares a search for them.
        self.probes.clear();
        self.matches(value, &pattern.form, 0, &mut fields)?;
        let expected = expected.iter().copied().chain(std::iter::repeat(Expected::Anything));
        let is_whole = !fields.contains(&Value::NONE);
        is_whole.then(|| Cell { constructor: constructor.clone(), fields: fields.into_iter().zip(expected).collect() })
    }

    /// The constructors that the run has used and that build a closure of this λ. The one with most structure is first.
    fn builders_of(&mut self, point: NodeId) -> Option<Rc<[Constructor]>> {
        self.catch_up();
        if self.builders.is_none() {
            let is_used = |constructor: &&Constructor| self.machine.program.has_linked(&constructor.definition);
            let used: Vec<&Constructor> = self.vocabulary.constructors().filter(is_used).collect();
            let mut builders = FxHashMap::<NodeId, Vec<(usize, Constructor)>>::default();
            for constructor in used {
                if let Some(Pattern { point: Some(point), parts, .. }) = self.pattern(constructor).as_deref() {
                    let known = builders.entry(*point).or_default();
                    if known.iter().all(|(_, other)| other.fingerprint() != constructor.fingerprint()) {
                        known.insert(known.partition_point(|(more, _)| more >= parts), (*parts, constructor.clone()));
                    }
                }
            }
            let without_sizes = |known: Vec<(usize, Constructor)>| known.into_iter().map(|(_, it)| it).collect();
            self.builders = Some(builders.into_iter().map(|(point, known)| (point, without_sizes(known))).collect());
        }
        self.builders.as_ref()?.get(&point).cloned()
    }

    fn expected_cell(&mut self, value: Value, expected: Expected) -> Option<Cell> {
        let (Expected::Data(index), expectations) = (expected, self.expectations.clone()) else { return None };
        let hidden = &self.vocabulary.hidden;
        let mut visible = expectations.data[index].iter().filter(|(it, _)| !hidden.contains(&it.fingerprint()));
        visible.find_map(|(constructor, fields)| self.as_cell(value, constructor, fields))
    }

    pub(super) fn cell(&mut self, value: Value, expected: Expected) -> Option<Cell> {
        match expected {
            Expected::Numeral | Expected::Boolean if self.ambiguity(value).is_some() => None,
            _ => self.expected_cell(value, expected).or_else(|| self.built_cell(value)),
        }
    }

    pub(super) fn built_cell(&mut self, value: Value) -> Option<Cell> {
        let mut cells = Vec::new();
        for constructor in self.builders_of(self.machine.heap.point(value)?)?.iter() {
            // After `NIL = FALSE` the value is most likely a boolean.
            let is_another_name =
                self.name_of(value).is_some_and(|name| name.fingerprint() != constructor.fingerprint());
            self.has_guessed |= is_another_name;
            cells.extend(self.as_cell(value, constructor, &[]).filter(|_| !is_another_name));
        }
        self.has_guessed |= cells.len() > 1;
        // With `CONS = PAIR`, a pair is a list only if its second part is one.
        let is_likely = |cell: &Cell| !self.is_sequence_cell(cell) || self.rest_of(cell).is_some();
        let likeliest = if cells.len() > 1 { cells.iter().position(is_likely) } else { None };
        cells.into_iter().nth(likeliest.unwrap_or(0))
    }

    /// A list that no constructor has built, but that is equal to one in brackets.
    pub(super) fn list_cell(&mut self, value: Value) -> Option<Cell> {
        let [nil, cons] = self.vocabulary.list.as_ref()?;
        let first = self.as_cell(value, cons, &[])?;
        let mut rest = first.fields[1].0;
        for _ in 0..self.style.room() {
            let Some(cell) = self.as_cell(rest, cons, &[]) else { break };
            rest = cell.fields[1].0;
        }
        self.as_cell(rest, nil, &[]).map(|_| first)
    }

    fn sequence_of(&self, constructor: &Constructor) -> Option<[Constructor; 2]> {
        let in_brackets =
            self.vocabulary.list.as_ref().filter(|list| list[1].fingerprint() == constructor.fingerprint());
        in_brackets.or_else(|| self.vocabulary.family_of(constructor)?.as_sequence()).cloned()
    }

    fn is_sequence_cell(&self, cell: &Cell) -> bool {
        !cell.fields.is_empty() && self.sequence_of(&cell.constructor).is_some()
    }

    /// The last field of a list or a numeral, if that is one of the same family.
    fn rest_of(&mut self, cell: &Cell) -> Option<Cell> {
        let ([end, next], &(rest, expected)) = (self.sequence_of(&cell.constructor)?, cell.fields.last()?);
        let rest = self.forced(rest).filter(|&rest| self.machine.is_function(rest))?;
        let is_kin = |cell: &Cell| [&end, &next].iter().any(|it| it.fingerprint() == cell.constructor.fingerprint());
        if let Some(cell) = self.expected_cell(rest, expected) {
            return Some(cell).filter(is_kin);
        }
        // In `Some TRUE`, the field only looks like `None`.
        let is_named_otherwise = self.name_of(rest).is_some_and(|name| name.fingerprint() != end.fingerprint());
        let is_an_alias = end.definition.body().parameters().is_empty();
        let may_end = !is_named_otherwise || is_an_alias || next.fields > 1;
        self.as_cell(rest, &next, &[]).or_else(|| self.as_cell(rest, &end, &[]).filter(|_| may_end))
    }

    pub(super) fn data(&mut self, cell: Cell) -> TreeNodeId {
        match self.sequence_of(&cell.constructor) {
            Some([_, successor]) if successor.fields == 1 => self.numeral(cell, &successor),
            Some(_) if !cell.fields.is_empty() => self.list(cell),
            _ => self.layer(&cell),
        }
    }

    fn fields(&mut self, fields: &[(Value, Expected)]) -> Vec<TreeNodeId> {
        fields.iter().map(|&(field, expected)| self.value(field, expected)).collect()
    }

    fn layer(&mut self, cell: &Cell) -> TreeNodeId {
        let fields = self.fields(&cell.fields);
        self.call(TreeNode::Global(cell.constructor.definition.clone()), &fields)
    }

    fn numeral(&mut self, mut cell: Cell, successor: &Constructor) -> TreeNodeId {
        let (mut count, mut ring, name) = (0, Ring::default(), TreeNode::Global(successor.definition.clone()));
        while let Some(rest) = self.rest_of(&cell) {
            (cell, count) = (rest, count + 1);
            if ring.is_closed_by(&cell) || count as u64 >= self.style.probe_steps() {
                let rest = self.tree.push(TreeNode::Elided);
                return (0..LONGEST_RUN).fold(rest, |rest, _| self.call(name.clone(), &[rest]));
            }
        }
        let counts = count > 0 || self.vocabulary.family_of(successor).is_some_and(|family| family.is_numerals);
        let has_digits =
            self.vocabulary.successor == Some(successor.fingerprint()) || (self.style == Style::Result && counts);
        if cell.fields.is_empty() && has_digits {
            return self.tree.push(TreeNode::Digits(count as u128));
        }
        let mut whole = self.layer(&cell);
        if count > LONGEST_RUN {
            let name = self.tree.push(name);
            return self.call(TreeNode::Number(count as u64), &[name, whole]);
        }
        for _ in 0..count {
            whole = self.call(name.clone(), &[whole]);
        }
        whole
    }

    fn list(&mut self, first: Cell) -> TreeNodeId {
        let (mut cells, mut last, mut ring, mut is_endless) = (Vec::new(), first, Ring::default(), false);
        while cells.len() < self.style.room()
            && !(is_endless && cells.len() >= LONGEST_RUN)
            && let Some(rest) = self.rest_of(&last)
        {
            cells.push(std::mem::replace(&mut last, rest));
            is_endless |= ring.is_closed_by(&last);
        }
        if let Some([nil, cons]) = self.brackets_for(&cells, &last) {
            last.constructor = nil.clone();
            cells.iter_mut().for_each(|cell| cell.constructor = cons.clone());
        }
        let mut starts = Vec::new();
        for cell in &cells {
            if self.is_full() {
                break;
            }
            let heads = self.fields(&cell.fields[..cell.fields.len() - 1]);
            starts.push(self.call(TreeNode::Global(cell.constructor.definition.clone()), &heads));
        }
        let mut whole =
            if is_endless || starts.len() < cells.len() { self.tree.push(TreeNode::Elided) } else { self.layer(&last) };
        for start in starts.into_iter().rev() {
            whole = self.tree.push(TreeNode::Apply(start, whole));
        }
        whole
    }

    /// A result is put in brackets if they build an equal value. A tree such as `Node Leaf Leaf` is no list.
    fn brackets_for(&mut self, cells: &[Cell], last: &Cell) -> Option<[Constructor; 2]> {
        let brackets =
            self.vocabulary.list.clone().filter(|_| self.style == Style::Result && last.fields.is_empty())?;
        let own = [&last.constructor, &cells.first()?.constructor];
        for (own, usual) in own.into_iter().zip(&brackets) {
            if self.pattern(own)?.form != self.pattern(usual)?.form {
                return None;
            }
        }
        for cell in cells {
            let element = self.forced(cell.fields[0].0).and_then(|element| self.machine.heap.point(element));
            if own.into_iter().any(|own| self.pattern(own).is_some_and(|own| own.point == element)) {
                return None;
            }
        }
        Some(brackets)
    }
}
