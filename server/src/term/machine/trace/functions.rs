//! Tells which λs are recursive functions: by a name, by a `let`, or through a fixpoint combinator.
//!
//! In `Z (λself n. …)`, the value of `self` is applied to an unknown. That leads back into the same λ, with the unknown
//! for `n` and the same value for `self`. So `self` is a *knot*, and `λn. …` a recursive function.

use rustc_hash::FxHashSet;

use super::{Trace, Tracing};
use crate::budget::Budget;
use crate::term::machine::{Activation, Control, Frame, TOP_LEVEL, Value};
use crate::term::{BinderSite, Definition, Node, NodeId, Role, Site, TreeNode, Variable};

/// For a fixpoint combinator to come back to its function.
const KNOT_STEPS: u64 = 300;

pub(crate) struct Function {
    /// A global name, or a local one.
    pub name: TreeNode,
    pub body: Site,
    pub binders: Vec<Option<BinderSite>>,
    pub(super) parameters: Vec<Variable>,
    /// The λ of its first parameter, and of its last. A recursive constant is both itself.
    first: NodeId,
    pub(super) last: NodeId,
    /// The nodes of its body.
    pub(super) text: FxHashSet<NodeId>,
    /// The `self` of a fixpoint, and its values.
    itself: Option<Variable>,
    knots: Vec<Value>,
}

impl Trace<'_> {
    /// The recursive function whose body is entered at `point`, if it is one.
    pub(super) fn function_entered(
        &mut self,
        point: NodeId,
        activation: Activation,
        tracing: Tracing,
    ) -> Option<usize> {
        if let Some(&known) = self.function_at.get(&point) {
            return known;
        }
        let mut found = None;
        if (tracing.is_traced)(self.reader.machine.program.site(point)) {
            found = self.named_function(point).or_else(|| self.fixpoint(point, activation));
        }
        let index = found.map(|function| {
            self.functions.push(function);
            self.functions.len() - 1
        });
        self.function_at.insert(point, index);
        index
    }

    /// The λs that end in `last`, outermost first. Each directly follows its body.
    fn lambdas_to(&self, last: NodeId) -> Vec<(NodeId, Variable)> {
        let (program, mut lambdas) = (&self.reader.machine.program, Vec::new());
        for id in (last.0..program.node_count() as u32).map(NodeId) {
            match program.node(id) {
                Node::Lambda(variable, body) if id == last || body.0 + 1 == id.0 => lambdas.push((id, variable)),
                _ => break,
            }
        }
        lambdas.reverse();
        lambdas
    }

    fn new_function(&self, name: TreeNode, lambdas: &[(NodeId, Variable)], last: NodeId) -> Function {
        let program = &self.reader.machine.program;
        let binder = |&(_, variable): &(NodeId, Variable)| match program.role(variable) {
            Role::Written(binder) => Some(binder),
            _ => None,
        };
        Function {
            name,
            body: program.site(program.innermost_body(last)),
            binders: lambdas.iter().map(binder).collect(),
            parameters: lambdas.iter().map(|&(_, variable)| variable).collect(),
            first: lambdas.first().map_or(last, |&(first, _)| first),
            last,
            text: program.text_of(last),
            itself: None,
            knots: Vec::new(),
        }
    }

    fn named_function(&self, last: NodeId) -> Option<Function> {
        let (program, lambdas) = (&self.reader.machine.program, self.lambdas_to(last));
        let firsts = || lambdas.iter().map(|&(lambda, _)| lambda).chain([last]).enumerate();
        let (skipped, name) = firsts().find_map(|(skipped, first)| match program.recursive_name_of(first) {
            Some(definition) => Some((skipped, TreeNode::Global(definition.clone()))),
            None => program.is_recursive_let(first).then(|| (skipped, TreeNode::Local(program.site(first)))),
        })?;
        Some(self.new_function(name, &lambdas[skipped..], last))
    }

    fn fixpoint(&mut self, last: NodeId, activation: Activation) -> Option<Function> {
        let lambdas = self.lambdas_to(last);
        // The rest of an endless list leads back to its own cell too.
        let site = self.reader.machine.program.site(last).definition;
        if self.reader.machine.program.is_synthetic(last) || self.reader.is_constructor(site) {
            return None;
        }
        for (position, &(lambda, variable)) in lambdas.iter().enumerate() {
            if self.reader.machine.program.free(last).contains(&variable)
                && let Some(knots) = self.knots(variable, activation, &lambdas[position..])
            {
                let name = TreeNode::Local(self.reader.machine.program.site(lambda));
                return Some(Function {
                    itself: Some(variable),
                    knots,
                    ..self.new_function(name, &lambdas[position + 1..], last)
                });
            }
        }
        None
    }

    /// The values of `variable`, which the first of `lambdas` binds, if it is a knot.
    fn knots(&mut self, variable: Variable, entered: Activation, lambdas: &[(NodeId, Variable)]) -> Option<Vec<Value>> {
        let (mut knots, last) = (vec![self.reader.machine.look_up(variable, entered)], lambdas.last()?.0);
        let mut passed = Vec::new();
        // `Y` has two copies of its λ, so the first knot may differ from all later ones.
        for _ in 0..2 {
            let knot = knots[knots.len() - 1];
            let mut arguments: Vec<Value> = lambdas[1..].iter().map(|_| self.reader.unknown(None)).collect();
            if self.is_applied_to_itself(variable, last) {
                arguments.insert(0, knot);
            }
            let again = self.first_entry(Control::Yield(knot), &arguments, last, &mut passed)?;
            knots.push(self.reader.machine.look_up(variable, again));
        }
        if knots[1] != knots[2] {
            return None;
        }
        self.combinators.extend(passed);
        // The `g` of `g g n` is not the function: `g g` is.
        Some(if self.is_applied_to_itself(variable, last) { Vec::new() } else { knots })
    }

    fn is_applied_to_itself(&self, variable: Variable, function: NodeId) -> bool {
        let program = &self.reader.machine.program;
        let is_it = |node: NodeId| program.node(program.behind_laziness(node)) == Node::Variable(variable);
        let is_self_application = |&node: &NodeId| matches!(program.node(node), Node::Apply(operator, operand) if is_it(operator) && is_it(operand));
        program.text_of(function).iter().any(is_self_application)
    }

    /// Applies what `start` gives, and stops where that enters `last` with the last of the arguments.
    fn first_entry(
        &mut self,
        start: Control,
        arguments: &[Value],
        last: NodeId,
        passed: &mut Vec<NodeId>,
    ) -> Option<Activation> {
        let (at, machine) = (self.reader.at, &mut self.reader.machine);
        let outer = (std::mem::take(&mut machine.stack), std::mem::take(&mut machine.calls));
        let (mut control, mut arguments, mut budget) = (start, arguments, Budget::new(KNOT_STEPS));
        machine.stack.push(Frame::Force { at });
        let entry = loop {
            let next = match control {
                Control::Evaluate(node, scope) => machine.step(node, scope, &mut budget),
                Control::Yield(value) => match machine.stack.pop() {
                    Some(frame) => machine.resume(frame, value, &mut budget),
                    None if let Some(&argument) = arguments.split_off_first() => machine.call(at, value, argument),
                    None => break None,
                },
            };
            let (Ok(next), Ok(())) = (next, budget.spend(1)) else { break None };
            control = next;
            if let Some(&Frame::Return { call, .. }) = machine.stack.last() {
                match machine.closure_point(call.closure) {
                    point if point == last => break Some(call).filter(|_| arguments.is_empty()),
                    point => passed.push(point),
                }
            }
        };
        (machine.stack, machine.calls) = outer;
        entry
    }

    /// `FACT = Z (λself n. …)` gives `self` the name `FACT`.
    pub(super) fn name_fixpoints(&mut self) {
        for index in 0..self.functions.len() {
            if let TreeNode::Local(_) = self.functions[index].name
                && let Some(constant) = self.constant_that_is(index)
            {
                self.functions[index].name = TreeNode::Global(constant);
            }
            let Function { name, first, knots, .. } = &self.functions[index];
            self.reader.name_function(*first, name.clone());
            self.reader.names.extend(knots.iter().map(|&knot| (knot, name.clone())));
        }
    }

    /// What the function holds besides its arguments and itself.
    pub(super) fn surrounding_values(&self, function: usize, activation: Activation) -> Vec<Value> {
        let (machine, function) = (&self.reader.machine, &self.functions[function]);
        let is_outer =
            |variable: &&Variable| !function.parameters.contains(variable) && function.itself != Some(**variable);
        machine.program.free(function.last).iter().filter(is_outer).map(|&it| machine.look_up(it, activation)).collect()
    }

    fn constant_that_is(&mut self, function: usize) -> Option<Definition> {
        let Function { body: site, last, ref parameters, .. } = self.functions[function];
        let is_near = |constant: &Definition| {
            constant.fingerprint() == site.definition
                || constant.uses().any(|used| used.fingerprint() == site.definition)
        };
        let mut constants: Vec<(NodeId, Definition)> = Vec::new();
        for (root, constant) in self.reader.machine.program.linked_constants() {
            if is_near(constant) && constants.iter().all(|&(known, _)| known != root) {
                constants.push((root, constant.clone()));
            }
        }
        constants.sort_by_key(|(_, constant)| constant.depth());
        let arguments: Vec<Value> = (0..parameters.len()).map(|_| self.reader.unknown(None)).collect();
        let is_it = |(root, _): &(NodeId, Definition)| {
            let entry = self.first_entry(Control::Evaluate(*root, TOP_LEVEL), &arguments, last, &mut Vec::new());
            let has_the_arguments =
                |entry: &Activation| entry.argument == Value::NONE || Some(&entry.argument) == arguments.last();
            // `mk 1` and `mk 0` may be two constants with one λ.
            entry.filter(has_the_arguments).is_some_and(|entry| {
                let mut calls = self.calls.iter().filter(|call| call.function == function);
                calls.all(|call| {
                    self.surrounding_values(function, call.activation) == self.surrounding_values(function, entry)
                })
            })
        };
        constants.into_iter().find(is_it).map(|(_, constant)| constant)
    }
}
