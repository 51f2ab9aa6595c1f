//! Small members of inferred sets, in the file's own constructors.

use super::instances::Builder;
use crate::budget::Exhausted;
use crate::shapes::{InferredInputs, InferredSet};
use crate::term::{Definition, InputSet, Tree, TreeNode, TreeNodeId, with_stack};

const LARGEST_NUMERAL: usize = 6;

impl Builder<'_, '_> {
    pub(super) fn member(&mut self, set: &InferredSet, inferred: &InferredInputs) -> Result<TreeNodeId, Exhausted> {
        self.budget.spend(2)?;
        if let Some((constructor, elements)) = inferred.cell_of_stream(set) {
            return self.constant_stream(constructor, elements, inferred);
        }
        let constants = &inferred.constants;
        match set {
            InferredSet::Any => Ok(self.named_or(constants.filler.as_ref(), TreeNode::Number(0))),
            InferredSet::Nat => Ok(self.input(InputSet::Nat)),
            InferredSet::Bool => {
                let holds = self.choose(2) == 0;
                Ok(self.named_or(constants.booleans[usize::from(holds)].as_ref(), TreeNode::Boolean(holds)))
            }
            InferredSet::Church => {
                let number = self.choose(LARGEST_NUMERAL + 1);
                Ok(self.named_numeral(number, inferred).unwrap_or_else(|| self.church_numeral(number)))
            }
            InferredSet::Fun(..) => {
                let (mut domains, mut range) = (Vec::new(), set);
                while let InferredSet::Fun(domain, rest) = range {
                    domains.push(&**domain);
                    range = rest;
                }
                let may_be_returned: Vec<bool> = domains.iter().map(|&domain| domain == range).collect();
                self.total_function(&may_be_returned, |builder| with_stack(|| builder.member(range, inferred)))
            }
            &InferredSet::Data(index) => {
                let constructors = &inferred.data[index].constructors;
                let (constructor, fields) = &constructors[self.choose_constructor(constructors.len())];
                let mut cell = self.tree.graft(constructor);
                for field in fields {
                    let field = with_stack(|| self.member(field, inferred))?;
                    cell = self.tree.push(TreeNode::Apply(cell, field));
                }
                Ok(cell)
            }
        }
    }

    /// `let s = pair 0 s in s`.
    fn constant_stream(
        &mut self,
        constructor: &Tree,
        elements: &[InferredSet],
        inferred: &InferredInputs,
    ) -> Result<TreeNodeId, Exhausted> {
        let (variable, mut cell) = (self.tree.new_variable(None), self.tree.graft(constructor));
        for element in elements {
            let element = self.member(element, inferred)?;
            cell = self.tree.push(TreeNode::Apply(cell, element));
        }
        let rest = self.tree.push(TreeNode::Variable(variable));
        let (value, body) = (self.tree.push(TreeNode::Apply(cell, rest)), self.tree.push(TreeNode::Variable(variable)));
        Ok(self.tree.push(TreeNode::Let { variable, value, body }))
    }

    fn named_or(&mut self, name: Option<&Definition>, built_in: TreeNode) -> TreeNodeId {
        self.tree.push(name.map_or(built_in, |name| TreeNode::Global(name.clone())))
    }

    /// `TWO`, or else `SUCC ONE`.
    fn named_numeral(&mut self, number: usize, inferred: &InferredInputs) -> Option<TreeNodeId> {
        if let Some(Some(name)) = inferred.constants.numerals.get(number) {
            // A file with booleans and no zero of its own would get `FACT FALSE`.
            let is_false =
                matches!(&inferred.constants.booleans, [Some(no), Some(_)] if no.fingerprint() == name.fingerprint());
            return Some(self.named_or(Some(name).filter(|_| !is_false), TreeNode::Number(0)));
        }
        let successor = inferred.constants.successor.clone()?;
        let before = self.named_numeral(number.checked_sub(1)?, inferred)?;
        let successor = self.tree.push(TreeNode::Global(successor));
        Some(self.tree.push(TreeNode::Apply(successor, before)))
    }

    fn church_numeral(&mut self, number: usize) -> TreeNodeId {
        let [step, start] = [self.tree.new_variable(None), self.tree.new_variable(None)];
        let mut body = self.tree.push(TreeNode::Variable(start));
        for _ in 0..number {
            let operator = self.tree.push(TreeNode::Variable(step));
            body = self.tree.push(TreeNode::Apply(operator, body));
        }
        let inner = self.tree.push(TreeNode::Lambda(start, body));
        self.tree.push(TreeNode::Lambda(step, inner))
    }

    /// A constant function, or one that returns an argument: in normal order a constant one would need none of them.
    pub(super) fn total_function(
        &mut self,
        may_be_returned: &[bool],
        constant: impl FnOnce(&mut Self) -> Result<TreeNodeId, Exhausted>,
    ) -> Result<TreeNodeId, Exhausted> {
        let variables: Vec<_> = may_be_returned.iter().map(|_| self.tree.new_variable(None)).collect();
        let returned: Vec<usize> = (0..variables.len()).rev().filter(|&index| may_be_returned[index]).collect();
        let mut body = match self.choose(1 + returned.len()).checked_sub(1) {
            None => constant(self)?,
            Some(choice) => self.tree.push(TreeNode::Variable(variables[returned[choice]])),
        };
        for &variable in variables.iter().rev() {
            body = self.tree.push(TreeNode::Lambda(variable, body));
        }
        Ok(body)
    }
}
