//! Reads a value as a term: its normal form if that is soon found, or else its code with the values that it holds.

use super::{Reader, Style};
use crate::term::machine::{Activation, Control, Value, ValueForm};
use crate::term::{
    Definition, Expected, Node, NodeId, Primitive, Role, TreeNode, TreeNodeId, TreeVariable, Variable, with_stack,
};

/// A normal form is given up for the function as written after this many steps.
const NORMAL_FORM_STEPS: u64 = 20_000;

/// A λ of a named function. Its closure is that function, given these arguments: `add 1`.
#[derive(Clone)]
pub(super) struct Partial {
    name: TreeNode,
    given: Vec<Variable>,
}

/// The recursive `let`s that are being written out.
type Loops = Vec<(NodeId, TreeVariable)>;

impl Reader<'_> {
    pub(super) fn name_functions(&mut self) {
        let mut functions = Vec::new();
        for (first, definition) in self.machine.program.linked_functions() {
            if !self.partials.contains_key(&first) && !self.vocabulary.hidden.contains(&definition.fingerprint()) {
                functions.push((first, definition.clone()));
            }
        }
        for (first, definition) in functions {
            self.name_function(first, TreeNode::Global(definition));
        }
    }

    pub(in crate::term::machine) fn name_function(&mut self, mut lambda: NodeId, name: TreeNode) {
        /// Each λ lists those before it, and a line has no room for more.
        const MOST_GIVEN: usize = 32;
        let mut given = Vec::new();
        while let Node::Lambda(variable, body) = self.machine.program.node(lambda)
            && given.len() <= MOST_GIVEN
        {
            self.partials.insert(lambda, Partial { name: name.clone(), given: given.clone() });
            given.push(variable);
            lambda = body;
        }
    }

    /// The definition that `value` is the very λ of.
    pub fn name_of(&mut self, value: Value) -> Option<Definition> {
        self.catch_up();
        match self.partials.get(&self.machine.heap.point(value)?)? {
            Partial { name: TreeNode::Global(definition), given } if given.is_empty() => Some(definition.clone()),
            _ => None,
        }
    }

    pub(super) fn term(&mut self, value: Value) -> TreeNodeId {
        // In normal order the normal form is known to exist, so it is worth all the steps that are left.
        if self.machine.reduces_under_lambda() {
            return self.normal_form(value).unwrap_or_else(|| self.tree.push(TreeNode::Elided));
        }
        let (kept, parts) =
            (self.budget.split_off(self.budget.remaining().saturating_sub(NORMAL_FORM_STEPS)), self.parts);
        let normal = self.normal_form(value);
        self.budget.take_back(kept);
        if let Some(normal) = normal {
            return normal;
        }
        self.parts = parts;
        let style = std::mem::replace(&mut self.style, Style::Verbatim);
        let written = self.unnamed(value);
        self.style = style;
        written
    }

    fn new_variable(&mut self, variable: Variable) -> TreeVariable {
        self.tree.new_variable(match self.machine.program.role(variable) {
            Role::Written(site) => Some(site),
            _ => None,
        })
    }

    /// A part of a normal form is data only if it has fields: `λa b. a` has too many readings.
    fn normal_part(&mut self, value: Value) -> Option<TreeNodeId> {
        let value = self.machine.force(value, self.at, &mut self.budget).ok()?;
        match self.built_cell(value).filter(|_| self.ambiguity(value).is_none() && !self.is_full()) {
            Some(cell) => Some(with_stack(|| self.data(cell))),
            None => with_stack(|| self.normal_form(value)),
        }
    }

    fn normal_form(&mut self, value: Value) -> Option<TreeNodeId> {
        self.budget.spend(8).ok()?;
        if self.is_full() {
            return Some(self.tree.push(TreeNode::Elided));
        }
        let value = self.machine.force(value, self.at, &mut self.budget).ok()?;
        let node = match (self.machine.heap.form(value), self.machine.closed_node(value)) {
            (ValueForm::Closure(node), _)
                if self.machine.reduces_under_lambda()
                    && let Some(primitive) = self.bare_primitive(node) =>
            {
                TreeNode::Primitive(primitive)
            }
            (_, Some(Node::Lambda(variable, _))) => {
                let variable = self.new_variable(variable);
                let argument = self.unknown(Some(variable));
                let body = self.machine.apply(value, argument, self.at, &mut self.budget).ok()?;
                TreeNode::Lambda(variable, with_stack(|| self.normal_form(body))?)
            }
            (ValueForm::Waiting(closure, condition), _)
                if let Some(Node::If(_, yes, no)) = self.machine.closed_node(closure) =>
            {
                TreeNode::If(
                    self.normal_part(condition)?,
                    self.normal_branch(yes, closure)?,
                    self.normal_branch(no, closure)?,
                )
            }
            (ValueForm::Waiting(closure, _), _)
                if let Some(Node::Arithmetic { operator, left, right, .. }) = self.machine.closed_node(closure) =>
            {
                TreeNode::Arithmetic(operator, self.normal_branch(left, closure)?, self.normal_branch(right, closure)?)
            }
            (ValueForm::Neutral(operator, operand) | ValueForm::Waiting(operator, operand), _) => {
                TreeNode::Apply(with_stack(|| self.normal_form(operator))?, self.normal_part(operand)?)
            }
            _ => return Some(self.unnamed(value)),
        };
        Some(self.tree.push(node))
    }

    fn normal_branch(&mut self, branch: NodeId, closure: Value) -> Option<TreeNodeId> {
        let start = Control::Evaluate(branch, Activation { closure, argument: Value::NONE });
        let value = self.machine.run(start, &mut self.budget, &mut |_| {}).ok()?;
        self.normal_part(value)
    }

    /// A primitive with no operand is linked as a λ that forces one, which nobody wrote.
    fn bare_primitive(&self, node: NodeId) -> Option<Primitive> {
        let program = &self.machine.program;
        let Node::Lambda(_, body) = program.node(node) else { return None };
        match program.node(body) {
            Node::Operation { primitive, .. } if program.is_synthetic(node) => Some(primitive),
            _ => None,
        }
    }

    /// A function that has been given some of its arguments keeps its name.
    pub(in crate::term::machine) fn as_written(&mut self, value: Value) -> TreeNodeId {
        self.catch_up();
        let is_allowed = |name: &TreeNode| self.style != Style::Verbatim || matches!(name, TreeNode::Global(_));
        if let Some(name) = self.names.get(&value).filter(|name| is_allowed(name)) {
            return self.tree.push(name.clone());
        }
        let Some(point) = self.machine.heap.point(value) else { return self.unnamed(value) };
        let is_held = |variable: &Variable| self.machine.program.free(point).contains(variable);
        match self.partials.get(&point).filter(|it| is_allowed(&it.name) && it.given.iter().all(is_held)).cloned() {
            Some(Partial { name, given }) => {
                let scope = Activation { closure: value, argument: Value::NONE };
                let arguments: Vec<TreeNodeId> = given.into_iter().map(|variable| self.held(variable, scope)).collect();
                self.call(name, &arguments)
            }
            None => self.unnamed(value),
        }
    }

    fn held(&mut self, variable: Variable, scope: Activation) -> TreeNodeId {
        with_stack(|| self.value(self.machine.look_up(variable, scope), Expected::Anything))
    }

    fn unnamed(&mut self, value: Value) -> TreeNodeId {
        let node = match self.machine.heap.form(value) {
            ValueForm::Closure(node) => {
                return self.expression(node, Activation { closure: value, argument: Value::NONE });
            }
            ValueForm::Waiting(closure, _)
                if !matches!(self.machine.closed_node(closure), Some(Node::Primitive(_))) =>
            {
                return self.unnamed(closure);
            }
            ValueForm::Number(number) => u64::try_from(number).map_or(TreeNode::Digits(number), TreeNode::Number),
            ValueForm::Boolean(boolean) => TreeNode::Boolean(boolean),
            ValueForm::Any => TreeNode::Any,
            ValueForm::Unknown(index) => match self.unknowns.get(index as usize) {
                Some(variable) => variable.map_or(TreeNode::Elided, TreeNode::Variable),
                // A variable of a λ that normal order has gone under.
                None => TreeNode::Any,
            },
            ValueForm::Neutral(operator, operand) | ValueForm::Waiting(operator, operand) => TreeNode::Apply(
                with_stack(|| self.value(operator, Expected::Function)),
                with_stack(|| self.value(operand, Expected::Anything)),
            ),
        };
        self.tree.push(node)
    }

    /// The code at `node`, with the values that its free variables have in `scope`.
    pub(in crate::term::machine) fn expression(&mut self, node: NodeId, scope: Activation) -> TreeNodeId {
        let outer = std::mem::take(&mut self.locals);
        let written = self.code(node, scope, &mut Vec::new());
        self.locals = outer;
        written
    }

    fn code(&mut self, id: NodeId, scope: Activation, loops: &mut Loops) -> TreeNodeId {
        if self.is_full() {
            return self.tree.push(TreeNode::Elided);
        }
        let mut child = |reader: &mut Self, id| with_stack(|| reader.code(id, scope, loops));
        let program = &self.machine.program;
        let node = match program.node(id) {
            Node::Variable(variable) => match self.locals.get(&variable) {
                Some(&local) => TreeNode::Variable(local),
                None => return self.held(variable, scope),
            },
            Node::Lambda(..) if let Some(primitive) = self.bare_primitive(id) => TreeNode::Primitive(primitive),
            // A number that has been given its function.
            Node::Lambda(_, body)
                if program.is_synthetic(id)
                    && matches!(program.node(body), Node::If(..))
                    && let &[count, function] = program.free(id) =>
            {
                TreeNode::Apply(self.held(count, scope), self.held(function, scope))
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
            Node::Jump(target) if self.style == Style::Brief && !program.is_synthetic(target) => {
                TreeNode::Local(program.site(target))
            }
            Node::Jump(target) => self.recursive_let(target, scope, loops),
            Node::Name { name, .. } => TreeNode::Global(program.definition(name).clone()),
            Node::Number(number) => TreeNode::Number(number),
            Node::Boolean(boolean) => TreeNode::Boolean(boolean),
            Node::Primitive(primitive) => TreeNode::Primitive(primitive),
            Node::Opaque => TreeNode::Opaque(program.site(id)),
            Node::Input(_) | Node::Choice(_) => TreeNode::Any,
        };
        self.tree.push(node)
    }

    fn recursive_let(&mut self, target: NodeId, scope: Activation, loops: &mut Loops) -> TreeNode {
        if let Some(&(_, variable)) = loops.iter().find(|(open, _)| *open == target) {
            return TreeNode::Variable(variable);
        }
        let (variable, outer) = (self.tree.new_variable(None), self.locals.clone());
        loops.push((target, variable));
        let value = with_stack(|| self.code(target, scope, loops));
        loops.pop();
        self.locals = outer;
        TreeNode::Let { variable, value, body: self.tree.push(TreeNode::Variable(variable)) }
    }
}
