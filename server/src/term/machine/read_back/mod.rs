//! Turns a value into something to read, by applying it to unknowns and seeing what comes out.
//!
//! A value is data if it is expected to be, or if a constructor has built it: `constructors`. Failing that it may act as
//! a numeral, a boolean or a list: `encodings`. Any other value is shown as a term: `functions`.

mod constructors;
mod encodings;
mod functions;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Machine, Value, ValueForm};
use crate::budget::Budget;
use crate::term::{
    Constructor, Expectations, Expected, Fingerprint, Node, NodeId, Tree, TreeNode, TreeNodeId, TreeVariable, Variable,
    Vocabulary, with_stack,
};
use constructors::Pattern;
pub(crate) use encodings::Ambiguous;
use functions::Partial;

/// Of values inside values, the cells of one list counting once. A browser cannot grow its stack.
const DEEPEST: usize = if cfg!(target_family = "wasm") { 200 } else { usize::MAX };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// For a result. Functions are normal forms, and numerals and lists of every encoding are digits and brackets.
    Result,
    /// The same, but it reads back as an equal value: a Scott numeral is `Succ Zero`.
    Exact,
    /// For a part of a line. It reads back as an equal value, and functions keep their names.
    Brief,
    /// For a term that is to be run. Nothing is evaluated, and it is closed.
    Verbatim,
}

impl Style {
    /// Parts beyond this many nodes are elided.
    fn room(self) -> usize {
        match self {
            Style::Result | Style::Exact => 100_000,
            Style::Brief => 400,
            Style::Verbatim => 10_000,
        }
    }

    /// No single probe may take more, so that a function that loops when applied is soon printed.
    fn probe_steps(self) -> u64 {
        match self {
            Style::Result | Style::Exact => 6_000_000,
            Style::Brief | Style::Verbatim => 20_000,
        }
    }
}

pub(crate) struct Reader<'a> {
    pub(super) machine: Machine,
    pub(super) budget: Budget<'a>,
    /// The expression on whose behalf values are applied.
    pub(super) at: NodeId,
    vocabulary: &'a Vocabulary,
    pub style: Style,
    /// What is expected of the values that are read next.
    pub expectations: Rc<Expectations>,
    /// Some value had two readings, and nothing but a guess chose one.
    pub has_guessed: bool,
    pub(super) tree: Tree,
    /// The number of parts of the value that have been read.
    parts: usize,
    depth: usize,
    /// The tree's variable for each unknown; none for those used as probes.
    unknowns: Vec<Option<TreeVariable>>,
    /// The unknown for the λ at each depth of the pattern that is being matched.
    probes: Vec<Value>,
    locals: FxHashMap<Variable, TreeVariable>,
    patterns: FxHashMap<Fingerprint, Option<Rc<Pattern>>>,
    /// The constructors that the run has used, by the λ of what they build. `None` until a function is read.
    builders: Option<FxHashMap<NodeId, Rc<[Constructor]>>>,
    /// How many groups were linked when `builders` and `partials` were last brought up to date.
    linked: usize,
    /// The λs of named functions.
    partials: FxHashMap<NodeId, Partial>,
    /// Values that are expected to be numerals wherever they stand.
    pub(super) numerals: FxHashSet<Value>,
    /// Values that go by a name, such as the knot that a fixpoint combinator hands to its function.
    pub(super) names: FxHashMap<Value, TreeNode>,
}

impl<'a> Reader<'a> {
    /// `at` is the expression that the machine has run.
    pub fn new(machine: Machine, at: NodeId, vocabulary: &'a Vocabulary, budget: Budget<'a>) -> Self {
        Reader {
            machine,
            budget,
            at,
            vocabulary,
            style: Style::Result,
            expectations: Rc::default(),
            has_guessed: false,
            tree: Tree::default(),
            parts: 0,
            depth: 0,
            unknowns: Vec::new(),
            probes: Vec::new(),
            locals: FxHashMap::default(),
            patterns: FxHashMap::default(),
            builders: None,
            linked: 0,
            partials: FxHashMap::default(),
            numerals: FxHashSet::default(),
            names: FxHashMap::default(),
        }
    }

    pub fn read(&mut self, value: Value, expected: Expected) -> Tree {
        self.tree_of(|reader| reader.value(value, expected))
    }

    /// A function as a λ, whatever it encodes or is called.
    pub fn read_as_function(&mut self, value: Value) -> Tree {
        self.tree_of(|reader| reader.term(value))
    }

    pub fn is_function(&self, value: Value) -> bool {
        self.machine.is_function(value)
    }

    pub fn has_steps_left(&self) -> bool {
        self.budget.remaining() > 0
    }

    /// The steps that are left.
    pub fn into_budget(self) -> Budget<'a> {
        self.budget
    }

    pub(super) fn tree_of(&mut self, read: impl FnOnce(&mut Self) -> TreeNodeId) -> Tree {
        self.parts = 0;
        read(self);
        self.unknowns.fill(None);
        std::mem::take(&mut self.tree)
    }

    pub(super) fn is_constructor(&self, definition: Fingerprint) -> bool {
        self.vocabulary.constructors().any(|constructor| constructor.fingerprint() == definition)
    }

    /// A lazy value may reach further definitions while it is read.
    fn catch_up(&mut self) {
        let linked = self.machine.program.linked_groups();
        if std::mem::replace(&mut self.linked, linked) != linked && self.budget.spend(linked / 8).is_ok() {
            self.builders = None;
            self.name_functions();
        }
    }

    /// Counts one more part.
    fn is_full(&mut self) -> bool {
        self.parts += 1;
        self.parts > self.style.room()
    }

    pub(super) fn value(&mut self, delayed: Value, expected: Expected) -> TreeNodeId {
        if self.is_full() || self.depth == DEEPEST {
            return self.tree.push(TreeNode::Elided);
        }
        self.depth += 1;
        let read = self.value_with_room(delayed, expected);
        self.depth -= 1;
        read
    }

    fn value_with_room(&mut self, delayed: Value, expected: Expected) -> TreeNodeId {
        if self.style == Style::Verbatim || self.names.contains_key(&delayed) {
            return self.as_written(delayed);
        }
        let Some(value) = self.forced(delayed) else { return self.as_written(delayed) };
        let expected = if expected == Expected::Anything && self.numerals.contains(&delayed) {
            Expected::Numeral
        } else {
            expected
        };
        if self.machine.is_function(value) && expected != Expected::Function {
            if let Some(cell) = self.cell(value, expected) {
                return with_stack(|| self.data(cell));
            }
            if let Some(node) = with_stack(|| self.encoded(value, expected)) {
                return node;
            }
        }
        match self.name_of(value) {
            Some(name) => self.tree.push(TreeNode::Global(name)),
            None if matches!(self.style, Style::Result | Style::Exact) => self.term(value),
            None => self.as_written(value),
        }
    }

    pub(super) fn unknown(&mut self, variable: Option<TreeVariable>) -> Value {
        self.unknowns.push(variable);
        self.machine.heap.add(ValueForm::Unknown(self.unknowns.len() as u32 - 1))
    }

    pub(super) fn forced(&mut self, value: Value) -> Option<Value> {
        if self.machine.delayed_at(value).is_none() {
            return Some(value);
        }
        self.budget.lend(self.style.probe_steps(), |budget| self.machine.force(value, self.at, budget)).ok()
    }

    pub(super) fn applied(&mut self, mut function: Value, arguments: &[Value]) -> Option<Value> {
        self.budget.lend(self.style.probe_steps(), |budget| {
            for &argument in arguments {
                function = self.machine.apply(function, argument, self.at, budget).ok()?;
            }
            Some(function)
        })
    }

    /// Whether `value` holds one of the probes, of which the first is the oldest. Older values cannot hold them, which
    /// keeps the search short.
    pub(super) fn mentions(&mut self, value: Value, probes: &[Value]) -> bool {
        let mut pending = vec![value];
        while let Some(value) = pending.pop() {
            if probes.contains(&value) || self.budget.spend(1).is_err() {
                return true;
            }
            match self.machine.heap.form(value) {
                _ if probes.first().is_none_or(|oldest| value.0 < oldest.0) => {}
                ValueForm::Neutral(operator, operand) | ValueForm::Waiting(operator, operand) => {
                    pending.extend([operator, operand])
                }
                ValueForm::Closure(node) => pending.extend(
                    (0..self.machine.program.free(node).len()).map(|index| self.machine.heap.captured(value, index)),
                ),
                _ => {}
            }
        }
        false
    }

    fn call(&mut self, function: TreeNode, arguments: &[TreeNodeId]) -> TreeNodeId {
        let mut call = self.tree.push(function);
        for &argument in arguments {
            call = self.tree.push(TreeNode::Apply(call, argument));
        }
        call
    }
}

impl Machine {
    /// Whether it is a built-in number or boolean.
    pub fn is_literal(&self, value: Value) -> bool {
        matches!(self.heap.form(value), ValueForm::Number(_) | ValueForm::Boolean(_))
    }

    pub fn is_function(&self, value: Value) -> bool {
        matches!(self.closed_node(value), Some(Node::Lambda(..)))
    }
}
