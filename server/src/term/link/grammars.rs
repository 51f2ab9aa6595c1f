//! Links productions and the uses of nonterminals.

use super::{Linker, Meaning};
use crate::budget::Exhausted;
use crate::term::{Definition, Node, NodeId, Role, Shape, Term, TermId};

impl Linker<'_, '_> {
    /// Reads `λz s. s Scott` as `(λp z s. s p) Scott`, where the nonterminal derives only closed λs.
    /// That changes no run, and makes the inner term a part of the value, which can be seen to be smaller.
    pub(super) fn production(&mut self, production: TermId) -> Result<NodeId, Exhausted> {
        let (definition, body) = (self.definition, self.definition.body());
        let derives_closed_lambdas = |grammar: Definition| match &grammar.body().shape {
            Shape::Grammar { parameters: 0, productions } => {
                productions.iter().all(|&term| matches!(grammar.body()[term], Term::Lambda(..)))
            }
            _ => false,
        };
        let mut pending: Vec<TermId> = (matches!(body[production], Term::Lambda(..)) && !self.program.follows_paper())
            .then_some(production)
            .into_iter()
            .collect();
        let mut lifted = Vec::new();
        while let Some(term) = pending.pop() {
            self.budget.spend(1)?;
            match body[term] {
                Term::Nonterminal { grammar, .. } if derives_closed_lambdas(definition.used(grammar)) => {
                    lifted.push((term, self.term(term)?, self.program.new_variable(Role::Part)))
                }
                // A recursive `let` knows its free variables from what is written.
                Term::Let { .. } => {}
                _ => pending.extend(body.children(term)),
            }
        }
        self.lifted.extend(lifted.iter().map(|&(term, _, variable)| (term, variable)));
        let mut linked = self.term(production)?;
        for (_, value, variable) in lifted {
            let function = self.add(Node::Lambda(variable, linked), production)?;
            linked = self.add(Node::Apply(function, value), production)?;
        }
        Ok(linked)
    }

    pub(super) fn nonterminal(&mut self, grammar: &Definition, arguments: &[TermId]) -> Result<NodeId, Exhausted> {
        let mut meanings = Vec::new();
        for &argument in arguments {
            meanings.push(match self.definition.body()[argument] {
                Term::Variable(binder) => self.meaning(binder),
                _ => Meaning::Node(self.term(argument)?),
            });
        }
        let instance = (self.sibling_instance(grammar)).unwrap_or_else(|| self.program.instance_for(grammar));
        self.program.link_member(grammar, instance, meanings, self.budget)
    }
}
