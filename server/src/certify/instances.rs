//! Statements about small members of a statement's sets.

use crate::checker::{InputSet, SetId, Statement, Template, Term, TermId, Variable};
use crate::term::with_stack;

/// The sets of an instance are drawn from at most so many times.
const MOST_DRAWS: usize = 40;
const LARGEST_NUMBER: usize = 4;

/// The same claim about some members, which the seed picks. `Any` stays an input.
pub(crate) fn instance_of(statement: &Statement, seed: u64) -> Option<Statement> {
    let instance = Statement { sets: vec![InputSet::Any], ..statement.clone() };
    let binders = statement.terms.iter().flat_map(|term| term.parts()).filter_map(|(_, bound)| bound);
    let first_input = binders.max().map_or(0, |last| last + 1);
    let mut builder = Builder { sets: &statement.sets, instance, first_input, inputs: 0, seed, draws: 0 };
    let term = builder.filled(&statement.question, statement.question.term)?;
    let inputs = (first_input..first_input + builder.inputs).map(|variable| (variable, 0)).collect();
    Some(Statement { question: Template { term, inputs }, ..builder.instance })
}

struct Builder<'a> {
    sets: &'a [InputSet],
    instance: Statement,
    first_input: Variable,
    inputs: Variable,
    seed: u64,
    draws: usize,
}

impl Builder<'_> {
    fn add(&mut self, term: Term) -> TermId {
        self.instance.terms.push(term);
        self.instance.terms.len() - 1
    }

    fn draw(&mut self, options: usize) -> Option<usize> {
        self.draws += 1;
        let hash = xxhash_rust::xxh3::xxh3_64_with_seed(&self.draws.to_le_bytes(), self.seed);
        (self.draws <= MOST_DRAWS && options > 0).then(|| (hash % options as u64) as usize)
    }

    /// A copy of a part of the template, with a member for each input. Each input stands once, and no λ binds it.
    fn filled(&mut self, template: &Template, id: TermId) -> Option<TermId> {
        let (term, mut parts) = (self.instance.terms[id], Vec::new());
        for (part, _) in term.parts() {
            parts.push(with_stack(|| self.filled(template, part))?);
        }
        let copy = match term {
            Term::Variable(variable) if let Some(&(_, set)) = template.inputs.iter().find(|it| it.0 == variable) => {
                return self.member(set);
            }
            Term::Lambda(variable, _) => Term::Lambda(variable, parts[0]),
            Term::Fix(variable, _) => Term::Fix(variable, parts[0]),
            Term::Apply(..) => Term::Apply(parts[0], parts[1]),
            Term::If(..) => Term::If(parts[0], parts[1], parts[2]),
            Term::Let(variable, ..) => Term::Let(variable, parts[0], parts[1]),
            Term::Arithmetic(operator, ..) => Term::Arithmetic(operator, parts[0], parts[1]),
            leaf => leaf,
        };
        Some(self.add(copy))
    }

    fn member(&mut self, set: SetId) -> Option<TermId> {
        let term = match &self.sets[set] {
            InputSet::Nat | InputSet::Value => Term::Number(self.draw(LARGEST_NUMBER + 1)? as u64),
            InputSet::Bool => Term::Boolean(self.draw(2)? == 0),
            InputSet::Any | InputSet::Typed => {
                self.inputs += 1;
                Term::Variable(self.first_input + self.inputs - 1)
            }
            InputSet::Church => {
                let mut body = self.add(Term::Variable(1));
                for _ in 0..self.draw(LARGEST_NUMBER + 1)? {
                    let step = self.add(Term::Variable(0));
                    body = self.add(Term::Apply(step, body));
                }
                Term::Lambda(0, self.add(Term::Lambda(1, body)))
            }
            &InputSet::Function(_, range) => Term::Lambda(Variable::MAX, self.member(range)?),
            InputSet::Data(productions) => {
                let production = &productions[self.draw(productions.len())?];
                return self.filled(production, production.term);
            }
            InputSet::Stream(_) => return None,
        };
        Some(self.add(term))
    }
}
