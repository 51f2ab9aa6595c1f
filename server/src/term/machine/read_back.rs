//! Turns a value into something to read, by applying it to unknowns and seeing what comes out.

use rustc_hash::FxHashMap;

use super::{Activation, Control, Machine, Value, ValueForm};
use crate::budget::Budget;
use crate::term::{Node, NodeId, Primitive, Role, Tree, TreeNode, TreeNodeId, TreeVariable, Variable, with_stack};

/// Parts beyond this many nodes are elided.
const SHOWN_NODES: usize = 100_000;
/// A normal form is given up for the function as written after this many steps.
const NORMAL_FORM_STEPS: u64 = 20_000;
/// No single probe may take more, so that a function that loops when applied is soon printed.
const PROBE_STEPS: u64 = 6_000_000;

pub(crate) struct ReadBack {
    pub value: Tree,
    /// The function itself, where it has another common reading: `λa b. b` is 0 and `false`.
    pub as_function: Option<Tree>,
}

enum Encoded {
    Numeral(u128),
    True,
    List(Vec<Value>),
}

impl Machine {
    /// `at` is the expression that gave the value.
    pub fn read_back(&mut self, value: Value, at: NodeId, budget: &mut Budget) -> ReadBack {
        let is_function = matches!(self.closed_node(value), Some(Node::Lambda(..)));
        let takes_one_argument = self.awaited_arguments(value) == 1;
        let mut reader = Reader::new(self, at, budget);
        let root = reader.data(value);
        let is_ambiguous = match reader.tree[root] {
            TreeNode::Number(0) => is_function,
            TreeNode::Number(1) => is_function && takes_one_argument,
            _ => false,
        };
        let read = std::mem::take(&mut reader.tree);
        let as_function = is_ambiguous.then(|| {
            reader.function(value);
            reader.tree
        });
        ReadBack { value: read, as_function }
    }

    /// A function as it is written, and its normal form if that is soon found. Any other value has neither.
    pub fn spellings(&mut self, value: Value, at: NodeId) -> Vec<Tree> {
        if !matches!(self.closed_node(value), Some(Node::Lambda(..))) {
            return Vec::new();
        }
        let mut unused = Budget::new(0);
        let mut reader = Reader::new(self, at, &mut unused);
        reader.as_written(value);
        let mut spellings = vec![std::mem::take(&mut reader.tree)];
        if reader.normal_form(value, &mut Budget::new(NORMAL_FORM_STEPS)).is_some() {
            spellings.push(reader.tree);
        }
        spellings
    }
}

struct Reader<'a, 'b> {
    machine: &'a mut Machine,
    at: NodeId,
    budget: &'a mut Budget<'b>,
    tree: Tree,
    /// The tree's variable for each unknown; none for those used as probes.
    unknowns: Vec<Option<TreeVariable>>,
    locals: FxHashMap<Variable, TreeVariable>,
    /// How many more parts of normal forms may be shown.
    room: usize,
}

impl<'a, 'b> Reader<'a, 'b> {
    fn new(machine: &'a mut Machine, at: NodeId, budget: &'a mut Budget<'b>) -> Self {
        let (tree, locals) = (Tree::default(), FxHashMap::default());
        Reader { machine, at, budget, tree, unknowns: Vec::new(), locals, room: SHOWN_NODES }
    }

    fn unknown(&mut self, variable: Option<TreeVariable>) -> Value {
        self.unknowns.push(variable);
        self.machine.heap.add(ValueForm::Unknown(self.unknowns.len() as u32 - 1))
    }

    fn forced(&mut self, value: Value) -> Option<Value> {
        if !self.machine.is_lazy() {
            return Some(value);
        }
        self.budget.lend(PROBE_STEPS, |budget| self.machine.force(value, self.at, budget)).ok()
    }

    fn applied(&mut self, function: Value, arguments: [Value; 2]) -> Option<Value> {
        self.budget
            .lend(PROBE_STEPS, |budget| {
                arguments
                    .into_iter()
                    .try_fold(function, |function, argument| self.machine.apply(function, argument, self.at, budget))
            })
            .ok()
    }

    fn leftmost(&self, mut value: Value) -> Value {
        while let ValueForm::Neutral(operator, _) = self.machine.heap.form(value) {
            value = operator;
        }
        value
    }

    fn data(&mut self, value: Value) -> TreeNodeId {
        let value = self.forced(value).unwrap_or(value);
        let node = match self.decode(value) {
            Some(Encoded::Numeral(number)) => TreeNode::Number(number),
            Some(Encoded::True) => TreeNode::Boolean(true),
            Some(Encoded::List(elements)) => {
                TreeNode::List(elements.into_iter().map(|element| with_stack(|| self.data(element))).collect())
            }
            None => return self.function(value),
        };
        self.tree.push(node)
    }

    fn decode(&mut self, value: Value) -> Option<Encoded> {
        if !matches!(self.machine.closed_node(value), Some(Node::Lambda(..))) || self.tree.node_count() > SHOWN_NODES {
            return None;
        }
        let probes @ [first, second] = [self.unknown(None), self.unknown(None)];
        let mut rest = self.applied(value, probes)?;
        if rest == first {
            return Some(Encoded::True);
        }
        // A Church value hands back all its layers at once; a Scott value must be applied for each.
        let is_church = rest == second || self.leftmost(rest) == first;
        let (constructor, end) = if is_church { (first, second) } else { (second, first) };
        let (mut count, mut elements) = (0, Vec::new());
        while rest != end {
            self.budget.spend(1).ok()?;
            let ValueForm::Neutral(operator, next) = self.machine.heap.form(rest) else { return None };
            match self.machine.heap.form(operator) {
                _ if operator == constructor && elements.is_empty() => {}
                ValueForm::Neutral(head, element)
                    if head == constructor
                        && elements.len() == count
                        && count < SHOWN_NODES
                        && !self.mentions(element, probes) =>
                {
                    elements.push(element);
                }
                _ => return None,
            }
            count += 1;
            rest = self.forced(next)?;
            if !is_church {
                if self.mentions(rest, probes) {
                    return None;
                }
                rest = self.applied(rest, probes)?;
            }
        }
        Some(if elements.is_empty() { Encoded::Numeral(count as u128) } else { Encoded::List(elements) })
    }

    /// Whether `value` holds one of the probes. Older values cannot, which keeps the search short.
    fn mentions(&mut self, value: Value, probes: [Value; 2]) -> bool {
        let mut pending = vec![value];
        while let Some(value) = pending.pop() {
            if probes.contains(&value) || self.budget.spend(1).is_err() {
                return true;
            }
            match self.machine.heap.form(value) {
                _ if value.0 < probes[0].0 => {}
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

    fn function(&mut self, value: Value) -> TreeNodeId {
        if self.machine.reduces_under_lambda() {
            // The normal form is known to exist, so it is worth all the steps that are left.
            let mut budget = std::mem::replace(self.budget, Budget::new(0));
            let normal = self.normal_form(value, &mut budget);
            *self.budget = budget;
            return normal.unwrap_or_else(|| self.tree.push(TreeNode::Elided));
        }
        let lent = NORMAL_FORM_STEPS.min(self.budget.remaining());
        let mut budget = Budget::new(lent);
        let normal = self.normal_form(value, &mut budget);
        let spent = lent - budget.remaining();
        self.budget.spend(spent as usize).ok();
        normal.unwrap_or_else(|| self.as_written(value))
    }

    fn new_variable(&mut self, variable: Variable) -> TreeVariable {
        self.tree.new_variable(match self.machine.program.role(variable) {
            Role::Written(site) => Some(site),
            _ => None,
        })
    }

    fn normal_form(&mut self, value: Value, budget: &mut Budget) -> Option<TreeNodeId> {
        budget.spend(8).ok()?;
        if self.machine.reduces_under_lambda() {
            let Some(room) = self.room.checked_sub(1) else { return Some(self.tree.push(TreeNode::Elided)) };
            self.room = room;
        }
        let value = self.machine.force(value, self.at, budget).ok()?;
        let node = match (self.machine.heap.form(value), self.machine.closed_node(value)) {
            (ValueForm::Closure(node), _) if let Some(primitive) = self.bare_primitive(node) => {
                TreeNode::Primitive(primitive)
            }
            (_, Some(Node::Lambda(variable, _))) => {
                let variable = self.new_variable(variable);
                let argument = self.unknown(Some(variable));
                let body = self.machine.apply(value, argument, self.at, budget).ok()?;
                TreeNode::Lambda(variable, with_stack(|| self.normal_form(body, budget))?)
            }
            (ValueForm::Waiting(closure, condition), _)
                if let Some(Node::If(_, yes, no)) = self.machine.closed_node(closure) =>
            {
                TreeNode::If(
                    with_stack(|| self.normal_form(condition, budget))?,
                    with_stack(|| self.normal_branch(yes, closure, budget))?,
                    with_stack(|| self.normal_branch(no, closure, budget))?,
                )
            }
            (ValueForm::Waiting(closure, _), _)
                if let Some(Node::Arithmetic { operator, left, right, .. }) = self.machine.closed_node(closure) =>
            {
                TreeNode::Arithmetic(
                    operator,
                    with_stack(|| self.normal_branch(left, closure, budget))?,
                    with_stack(|| self.normal_branch(right, closure, budget))?,
                )
            }
            (ValueForm::Neutral(operator, operand) | ValueForm::Waiting(operator, operand), _) => TreeNode::Apply(
                with_stack(|| self.normal_form(operator, budget))?,
                with_stack(|| self.normal_form(operand, budget))?,
            ),
            _ => return Some(self.as_written(value)),
        };
        Some(self.tree.push(node))
    }

    fn normal_branch(&mut self, branch: NodeId, closure: Value, budget: &mut Budget) -> Option<TreeNodeId> {
        let start = Control::Evaluate(branch, Activation { closure, argument: Value::NONE });
        let value = self.machine.run(start, budget, &mut |_| {}).ok()?;
        self.normal_form(value, budget)
    }

    /// A primitive with no operand is linked as a λ that forces one, which is no part of its normal form.
    fn bare_primitive(&self, node: NodeId) -> Option<Primitive> {
        let program = &self.machine.program;
        let Node::Lambda(_, body) = program.node(node) else { return None };
        match program.node(body) {
            Node::Operation { primitive, .. } if program.is_synthetic(node) && self.machine.reduces_under_lambda() => {
                Some(primitive)
            }
            _ => None,
        }
    }

    fn as_written(&mut self, value: Value) -> TreeNodeId {
        let node = match self.machine.heap.form(value) {
            _ if self.tree.node_count() > SHOWN_NODES => TreeNode::Elided,
            ValueForm::Closure(node) => {
                let outer = std::mem::take(&mut self.locals);
                let written = self.code(node, value, &mut Vec::new());
                self.locals = outer;
                return written;
            }
            ValueForm::Number(number) => TreeNode::Number(number),
            ValueForm::Boolean(boolean) => TreeNode::Boolean(boolean),
            ValueForm::Any => TreeNode::Any,
            ValueForm::Unknown(index) => self.unknowns[index as usize].map_or(TreeNode::Elided, TreeNode::Variable),
            ValueForm::Waiting(..) => unreachable!("in normal order only normal forms are shown"),
            ValueForm::Neutral(operator, operand) => {
                TreeNode::Apply(with_stack(|| self.as_written(operator)), with_stack(|| self.as_written(operand)))
            }
        };
        self.tree.push(node)
    }

    /// `loops` names the recursive `let`s that are being printed.
    fn code(&mut self, id: NodeId, closure: Value, loops: &mut Vec<(NodeId, TreeVariable)>) -> TreeNodeId {
        let mut child = |reader: &mut Self, id| with_stack(|| reader.code(id, closure, loops));
        let program = &self.machine.program;
        let node = match program.node(id) {
            _ if self.tree.node_count() > SHOWN_NODES => TreeNode::Elided,
            Node::Variable(variable) => match self.locals.get(&variable) {
                Some(&local) => TreeNode::Variable(local),
                None => {
                    return self
                        .as_written(self.machine.look_up(variable, Activation { closure, argument: Value::NONE }));
                }
            },
            Node::Lambda(_, body)
                if program.is_synthetic(id)
                    && !program.free(id).is_empty()
                    && matches!(program.node(body), Node::If(..)) =>
            {
                let [count, function] = [0, 1].map(|index| self.machine.heap.captured(closure, index));
                TreeNode::Apply(self.as_written(count), with_stack(|| self.as_written(function)))
            }
            Node::Lambda(variable, body) => {
                let local = self.new_variable(variable);
                self.locals.insert(variable, local);
                TreeNode::Lambda(local, child(self, body))
            }
            Node::Apply(operator, operand) | Node::Operation { operator, operand, .. } => {
                TreeNode::Apply(child(self, operator), child(self, operand))
            }
            Node::Arithmetic { operator, left, right, .. } => {
                TreeNode::Arithmetic(operator, child(self, left), child(self, right))
            }
            Node::If(condition, yes, no) => TreeNode::If(child(self, condition), child(self, yes), child(self, no)),
            Node::Delay(inner) | Node::Force(inner) => return child(self, inner),
            Node::Jump(target) => match loops.iter().find(|(open, _)| *open == target) {
                Some(&(_, variable)) => TreeNode::Variable(variable),
                None => {
                    let variable = self.tree.new_variable(None);
                    let outer = self.locals.clone();
                    loops.push((target, variable));
                    let value = with_stack(|| self.code(target, closure, loops));
                    loops.pop();
                    self.locals = outer;
                    TreeNode::Let { variable, value, body: self.tree.push(TreeNode::Variable(variable)) }
                }
            },
            Node::Name { name, .. } => TreeNode::Global(program.definition(name).clone()),
            Node::Number(number) => TreeNode::Number(number.into()),
            Node::Boolean(boolean) => TreeNode::Boolean(boolean),
            Node::Primitive(primitive) => TreeNode::Primitive(primitive),
            Node::Opaque => TreeNode::Opaque(program.site(id)),
            Node::Input(_) | Node::Choice(_) => TreeNode::Any,
        };
        self.tree.push(node)
    }
}
