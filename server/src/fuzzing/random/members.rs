//! Draws members of the inputs that a question gives its subject, for the naive interpreter.

use std::rc::Rc;

use super::naive::scopes::{Instance, Place};
use super::naive::{Expr, apply};
use crate::prove::{Finding, Outcome, Termination};
use crate::resolve::EntityId;
use crate::shapes::{InferredInputs, InferredSet};
use crate::term::{Tree, TreeNode, TreeNodeId};
use crate::workspace::Snapshot;

const DEEPEST_DATA: usize = 3;
/// Above the name of every variable in a program.
const FIRST_STREAM_NAME: usize = 1000;

pub struct Members<'a, 'b, 'c> {
    pub instance: &'c mut Instance<'a, 'b>,
    pub snapshot: &'c Snapshot,
    pub subject: EntityId,
    /// The streams whose cells are being drawn. Inside its own cell a stream is itself, so that drawing it ends.
    pub open_streams: Vec<usize>,
}

/// Whether the verdict is worded "for all arguments".
pub fn covers_all_arguments(outcome: &Outcome) -> bool {
    matches!(outcome.finding, Finding::Terminates(method) if method != Termination::SimpleTypes) && !outcome.applies_any
}

fn lambda(name: usize, body: Rc<Expr>) -> Rc<Expr> {
    Expr::Lambda(name, body).into()
}

fn variable(name: usize) -> Rc<Expr> {
    Expr::Variable(name).into()
}

impl Members<'_, '_, '_> {
    pub fn question(&mut self, outcome: &Outcome, is_hostile: bool) -> Option<Rc<Expr>> {
        let mut term = self.global(self.subject)?;
        for _ in 0..outcome.any_arguments() {
            term = apply(term, if is_hostile { self.hostile() } else { self.instance.any() });
        }
        for (inferred, set) in
            outcome.inferred.iter().flat_map(|inferred| inferred.sets.iter().map(move |set| (inferred, set)))
        {
            term = apply(term, self.member(set, inferred, DEEPEST_DATA)?);
        }
        Some(term)
    }

    fn global(&mut self, id: EntityId) -> Option<Rc<Expr>> {
        let (resolution, module) = (&self.snapshot.resolution, self.snapshot.entity(id).module);
        let item = id.index() - resolution.modules[module].entities.start.index();
        self.instance.global(Place { module: if resolution.is_prelude(module) { 2 } else { module.index() }, item })
    }

    /// A number, a boolean, or a normal form that loops once it has one argument or two, unless those ignore it.
    fn hostile(&mut self) -> Rc<Expr> {
        let twice = || lambda(2, apply(variable(2), variable(2)));
        let looping = |name: usize| apply(apply(variable(name), twice()), twice());
        match self.instance.choices.below(5) {
            0 => Expr::Number(self.instance.number()).into(),
            1 => Expr::Boolean(self.instance.choices.one_in(2)).into(),
            2 => twice(),
            3 => lambda(0, apply(looping(0), twice())),
            _ => lambda(0, lambda(1, apply(looping(0), twice()))),
        }
    }

    fn member(&mut self, set: &InferredSet, inferred: &InferredInputs, depth: usize) -> Option<Rc<Expr>> {
        Some(match set {
            InferredSet::Any => self.instance.any(),
            InferredSet::Nat => Expr::Number(self.instance.number()).into(),
            InferredSet::Bool => Expr::Boolean(self.instance.choices.one_in(2)).into(),
            InferredSet::Church => {
                let count = self.instance.number();
                self.instance.has_large_numeral |= count > 1;
                lambda(0, lambda(1, (0..count).fold(variable(1), |inner, _| apply(variable(0), inner))))
            }
            InferredSet::Fun(domain, range) if domain == range && self.instance.choices.one_in(2) => {
                lambda(0, variable(0))
            }
            InferredSet::Fun(_, range) if !self.open_streams.is_empty() => {
                lambda(0, self.member(range, inferred, depth)?)
            }
            InferredSet::Fun(_, range) => lambda(0, Expr::Closed(self.member(range, inferred, depth)?).into()),
            InferredSet::Data(index) if self.open_streams.contains(index) => variable(FIRST_STREAM_NAME + index),
            &InferredSet::Data(index) if inferred.data[index].is_stream => {
                self.open_streams.push(index);
                let cell = self.cell(index, inferred, depth);
                self.open_streams.pop();
                Expr::Recursive(FIRST_STREAM_NAME + index, cell?).into()
            }
            &InferredSet::Data(index) => self.cell(index, inferred, depth)?,
        })
    }

    fn cell(&mut self, index: usize, inferred: &InferredInputs, depth: usize) -> Option<Rc<Expr>> {
        let constructors = &inferred.data[index].constructors;
        // The first constructor is the smallest.
        let (constructor, fields) =
            &constructors[if depth == 0 { 0 } else { self.instance.choices.below(constructors.len()) }];
        let mut cell = self.copy(constructor, constructor.root())?;
        for field in fields {
            cell = apply(cell, self.member(field, inferred, depth.saturating_sub(1))?);
        }
        Some(cell)
    }

    fn copy(&mut self, constructor: &Tree, node: TreeNodeId) -> Option<Rc<Expr>> {
        Some(match constructor[node] {
            TreeNode::Variable(name) => variable(name.0 as usize),
            TreeNode::Lambda(name, body) => lambda(name.0 as usize, self.copy(constructor, body)?),
            TreeNode::Apply(operator, operand) => {
                apply(self.copy(constructor, operator)?, self.copy(constructor, operand)?)
            }
            TreeNode::Global(ref definition) => {
                self.global(self.snapshot.resolution.entity_with(definition.fingerprint(), self.subject)?)?
            }
            TreeNode::Number(number) => Expr::Number(number).into(),
            TreeNode::Boolean(holds) => Expr::Boolean(holds).into(),
            _ => return None,
        })
    }
}
