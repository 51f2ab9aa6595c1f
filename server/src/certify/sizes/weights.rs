//! Asks `clauses` what each constructor should weigh, for a loop such as a rotation in which no plain size falls.

use rustc_hash::FxHashMap;

use super::Work;
use crate::budget::Budget;
use crate::checker::{End, Head, Shape, Situation, Weight};
use crate::clauses::{self, Clause, Label, Procedure, Returned, Term};
use crate::linear::{self, Callee, Unknown};

const STEPS: u64 = 100_000;

impl Work<'_> {
    /// Adds a norm for each weighting that the first open loop needs.
    pub(super) fn add_weightings(&mut self, budget: &mut Budget) -> Option<()> {
        let members = self.open_loops.first()?;
        let (mut program, mut heads) = (clauses::Program::default(), Vec::new());
        for (lemma, situations) in self.situations.iter().enumerate() {
            program.procedures.push(Procedure::recorded(lemma));
            for situation in situations {
                program
                    .clauses
                    .extend(Writer { heads: &mut heads, unknowns: FxHashMap::default() }.clause(lemma, situation));
            }
        }
        for level in budget.lend(STEPS, |budget| clauses::weigh(&program, members, budget)).ok()?? {
            let (own, mut weights) = (self.proof.norms.len(), Vec::new());
            for (label, weight) in level.constructors {
                let terms = weight.factors.iter().enumerate().map(|(field, &factor)| (factor.into(), field, own));
                weights.push(Weight {
                    head: heads[label.key as usize],
                    constant: weight.constant.into(),
                    terms: terms.collect(),
                });
            }
            self.norms.add_weighting(&mut self.proof, weights);
        }
        Some(())
    }
}

struct Writer<'a> {
    heads: &'a mut Vec<Head>,
    unknowns: FxHashMap<Shape, Unknown>,
}

impl Writer<'_> {
    fn clause(mut self, procedure: usize, situation: &Situation) -> Option<Clause> {
        let (end, values) = match &situation.end {
            End::Calls(call) => {
                (linear::End::Calls { procedure: call.lemma, label: 0, is_needed: true }, self.terms(&call.arguments))
            }
            End::Returns((result, _)) => (linear::End::Returns, vec![self.term(result)]),
            End::Needs(_) | End::Fault(_) => return None,
        };
        let (parameters, mut earlier) = (self.terms(&situation.parameters), Vec::new());
        for call in &situation.earlier {
            let (arguments, result) = (self.terms(&call.arguments), self.term(&call.outcome.as_ref()?.0));
            earlier.push(Returned { callee: Callee::Own(call.lemma), arguments, result });
        }
        Some(Clause { procedure, parameters, earlier, bounds: Vec::new(), end, values, unknowns: self.unknowns.len() })
    }

    fn terms(&mut self, shapes: &[Shape]) -> Vec<Term> {
        shapes.iter().map(|shape| self.term(shape)).collect()
    }

    /// Of two numbers it knows only whether they are written alike.
    fn term(&mut self, shape: &Shape) -> Term {
        match shape {
            Shape::Node(head, fields) => {
                let key = self.heads.iter().position(|known| known == head).unwrap_or(self.heads.len());
                self.heads.extend((key == self.heads.len()).then_some(*head));
                let label = Label { key: key as u64, index: 0, fields: fields.len() as u32, is_tuple: false };
                Term::Cell(label, self.terms(fields).into())
            }
            Shape::Number(number) if let Some(Ok(constant)) = number.as_constant().map(u64::try_from) => {
                Term::Number(constant.into())
            }
            _ => {
                let next = Unknown::new(self.unknowns.len());
                Term::Variable(*self.unknowns.entry(shape.clone()).or_insert(next))
            }
        }
    }
}
