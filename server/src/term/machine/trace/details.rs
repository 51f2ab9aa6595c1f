//! What there is to say about one recorded call. Each part is read only when it is asked for.

use std::rc::Rc;

use super::{PendingArgument, Trace};
use crate::term::machine::read_back::{Ambiguous, Style};
use crate::term::machine::{Activation, Control, Value};
use crate::term::{BinderSite, Expectations, Expected, Node, NodeId, Role, Site, Tree, TreeNode, Variable};

/// For working an argument out again, which the machine mostly remembers.
const ARGUMENT_STEPS: u64 = 20_000;

/// How the parent's text gives an argument.
pub(crate) enum Passed {
    /// It is the parent's parameter with this index.
    Parameter(usize),
    Variable(BinderSite),
    /// Where it stands, and the same with values for its variables: `PRED 0`.
    Computed(Site, Tree),
    Constant,
}

/// By value, an argument that is evaluated though the function would drop it.
pub(crate) struct Unneeded {
    pub function: Site,
    /// Counted from 0, of `count` arguments.
    pub position: usize,
    pub count: usize,
    /// If a boolean picks the other of the last two.
    pub test: Option<bool>,
}

impl Trace<'_> {
    /// `None` for a parameter that the body never uses.
    fn argument_values(&self, call: usize) -> Vec<Option<Value>> {
        let (call, machine) = (&self.calls[call], &self.reader.machine);
        let function = &self.functions[call.function];
        let used = machine.program.free(machine.program.innermost_body(function.last));
        let value = |variable: &Variable| used.contains(variable).then(|| machine.look_up(*variable, call.activation));
        function.parameters.iter().map(value).collect()
    }

    /// Those that normal order has made up at the end, to go under a λ, are left out.
    pub fn arguments(&mut self, call: usize, expectations: &Rc<Expectations>) -> Vec<Option<Tree>> {
        let mut values = self.argument_values(call);
        while values.pop_if(|last| last.is_some_and(|last| self.reader.machine.is_bound_variable(last))).is_some() {}
        self.reader.expectations = expectations.clone();
        let expected = expectations.values.iter().copied().chain(std::iter::repeat(Expected::Anything));
        // The zero that is `FALSE` by name is 0 in the notes too.
        let numerals = values.iter().zip(&expectations.values).filter(|(_, expected)| **expected == Expected::Numeral);
        self.reader.numerals.extend(numerals.filter_map(|(value, _)| *value));
        values.into_iter().zip(expected).map(|(value, expected)| Some(self.read(value?, expected))).collect()
    }

    /// An argument that is endless, or too long, reads better as it is written: `from 0`.
    pub fn read(&mut self, value: Value, expected: Expected) -> Tree {
        let read = self.reader.read(value, expected);
        if read.is_cut() && self.reader.machine.delayed_at(value).is_some() {
            return self.reader.tree_of(|reader| reader.as_written(value));
        }
        read
    }

    /// From now on, the function that is this argument is read as `name`.
    pub fn name_argument(&mut self, call: usize, index: usize, name: TreeNode) {
        let Some(delayed) = self.argument_values(call)[index] else { return };
        let forced = self.reader.forced(delayed);
        self.reader.names.extend([delayed].into_iter().chain(forced).map(|value| (value, name.clone())));
    }

    /// What a local function holds besides its arguments.
    pub fn surroundings(&mut self, call: usize) -> Vec<Tree> {
        let values = self.surrounding_values(self.calls[call].function, self.calls[call].activation);
        values.into_iter().map(|value| self.read(value, Expected::Anything)).collect()
    }

    /// Whether normal order has made the call under a λ, on that λ's variable.
    pub fn is_on_a_variable(&self, call: usize) -> bool {
        self.argument_values(call)
            .first()
            .is_some_and(|first| first.is_some_and(|it| self.reader.machine.is_bound_variable(it)))
    }

    pub fn has_parameters(&self, call: usize) -> bool {
        !self.functions[self.calls[call].function].parameters.is_empty()
    }

    pub fn result(&mut self, call: usize) -> Option<Tree> {
        Some(self.read(self.calls[call].result?, Expected::Anything))
    }

    /// The application in the parent's text that led to the call.
    pub fn site(&self, call: usize) -> Option<Site> {
        Some(self.reader.machine.program.site(self.calls[call].written?.0))
    }

    /// A closed term that makes the call. `None` if it is too large.
    pub fn term(&mut self, call: usize) -> Option<Tree> {
        let (activation, values) = (self.calls[call].activation, self.argument_values(call));
        let name = self.functions[self.calls[call].function].name.clone();
        self.reader.style = Style::Verbatim;
        let term = self.reader.tree_of(|reader| {
            let (mut term, given) = match name {
                TreeNode::Global(_) => (reader.tree.push(name), &values[..]),
                _ => (reader.as_written(activation.closure), &values[values.len().saturating_sub(1)..]),
            };
            for value in given {
                let argument = match *value {
                    Some(value) => reader.value(value, Expected::Anything),
                    None => reader.tree.push(TreeNode::Any),
                };
                term = reader.tree.push(TreeNode::Apply(term, argument));
            }
            term
        });
        self.reader.style = Style::Brief;
        Some(term).filter(|term| !term.is_cut())
    }

    /// `None` unless the parent's text has the call with just these arguments.
    pub fn passed(&mut self, call: usize) -> Option<Vec<Passed>> {
        let ((at, scope), parent) = (self.calls[call].written?, self.calls[call].parent?);
        let (values, (_, mut operands)) = (self.argument_values(call), self.reader.machine.program.spine(at));
        // A function that is applied to itself has one more.
        let operands = operands.split_off(operands.len().checked_sub(values.len())?);
        let mut passed = Vec::new();
        for (operand, value) in operands.into_iter().zip(values) {
            if value.is_some() && self.evaluated(operand, scope) != value {
                return None;
            }
            let program = &self.reader.machine.program;
            let parameters = &self.functions[self.calls[parent].function].parameters;
            passed.push(match program.node(program.behind_laziness(operand)) {
                Node::Variable(variable) => {
                    match (parameters.iter().position(|&it| it == variable), program.role(variable)) {
                        (Some(index), _) => Passed::Parameter(index),
                        (None, Role::Written(binder)) => Passed::Variable(binder),
                        (None, _) => Passed::Constant,
                    }
                }
                Node::Apply(..) | Node::Operation { .. } | Node::Arithmetic { .. } | Node::If(..) => Passed::Computed(
                    program.site(operand),
                    self.reader.tree_of(|reader| reader.expression(operand, scope)),
                ),
                _ => Passed::Constant,
            });
        }
        Some(passed)
    }

    fn evaluated(&mut self, node: NodeId, scope: Activation) -> Option<Value> {
        let machine = &mut self.reader.machine;
        self.reader
            .budget
            .lend(ARGUMENT_STEPS, |budget| machine.run(Control::Evaluate(node, scope), budget, &mut |_| {}))
            .ok()
    }

    /// The outermost argument round the call that its function would drop.
    pub fn unneeded(&mut self, call: usize) -> Option<Unneeded> {
        let pending = self.calls[call].arguments_round_it.clone();
        let PendingArgument { at, scope, later, .. } = pending.into_iter().rev().find(|&it| self.is_dropped(it))?;
        let program = &self.reader.machine.program;
        let (head, operands) = program.spine(at);
        let (function, position, count) = (program.site(head), operands.len() - 1, operands.len() + later);
        let mut test = (later < 2 && count >= 2).then_some(at);
        for _ in later..2 {
            test = test.and_then(|node| program.children(node).first().copied());
        }
        let test = match test.and_then(|node| self.evaluated(node, scope)).and_then(|test| self.reader.ambiguity(test))
        {
            Some(Ambiguous::First) => Some(true),
            Some(Ambiguous::Second) => Some(false),
            Some(Ambiguous::Identity) | None => None,
        };
        Some(Unneeded { function, position, count, test })
    }

    fn is_dropped(&mut self, pending: PendingArgument) -> bool {
        let unknowns: Vec<Value> = (0..=pending.later).map(|_| self.reader.unknown(None)).collect();
        let machine = &self.reader.machine;
        let is_a_binding = matches!(machine.program.node(machine.program.spine(pending.at).0), Node::Lambda(..));
        // That a function of the input drops its argument is no fault of the program.
        let is_an_input = machine.heap.point(pending.operator).is_some_and(|it| self.own_text.contains(&it));
        // `Any` drops every argument, but stands for functions that do not.
        let result = self.reader.applied(pending.operator, &unknowns).filter(|_| pending.operator != Value::ANY);
        !is_a_binding && !is_an_input && result.is_some_and(|result| !self.reader.mentions(result, &unknowns[..1]))
    }
}
