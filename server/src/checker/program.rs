//! A statement that is well formed, with the free variables of each of its terms.

use super::limits::{Fuel, Step, entry, require};
use super::proof::{Head, Point};
use super::statement::{InputSet, Order, Statement, Template, Term, TermId, Variable};

pub(crate) struct Program<'a> {
    pub statement: &'a Statement,
    /// In ascending order.
    free: Vec<Vec<Variable>>,
}

impl<'a> Program<'a> {
    pub fn new(statement: &'a Statement, fuel: &Fuel) -> Step<Program<'a>> {
        let mut program = Program { statement, free: Vec::new() };
        let mut is_used = vec![false; statement.terms.len()];
        for term in &statement.terms {
            let mut free = Vec::new();
            for (part, bound) in term.parts() {
                let inner = entry(&program.free, part, "earlier term")?;
                free.extend(inner.iter().filter(|&&variable| Some(variable) != bound));
                use_once(&mut is_used, part)?;
            }
            match *term {
                Term::Variable(variable) => free.push(variable),
                Term::Name(name) => drop(entry(&statement.definitions, name, "definition")?),
                // Written out, such a `let` would read as a recursive one.
                Term::Let(variable, value, _) => {
                    require(!program.free[value].contains(&variable), "a `let` hides a variable of its own value")?
                }
                _ => {}
            }
            fuel.spend(1 + free.len())?;
            free.sort_unstable();
            free.dedup();
            program.free.push(free);
        }
        for definition in &statement.definitions {
            require(entry(&program.free, definition.term, "term")?.is_empty(), "a definition has a free variable")?;
            use_once(&mut is_used, definition.term)?;
        }
        for template in statement.sets.iter().flat_map(InputSet::productions).chain([&statement.question]) {
            program.check_template(template)?;
            use_once(&mut is_used, template.term)?;
        }
        for set in &statement.sets {
            if let InputSet::Function(domain, range) = *set {
                entry(&statement.sets, domain.max(range), "set")?;
            }
        }
        Ok(program)
    }

    fn check_template(&self, template: &Template) -> Step<()> {
        let variables = template.inputs.iter().map(|(variable, _)| variable);
        let free = entry(&self.free, template.term, "term")?;
        require(variables.eq(free), "the inputs of a term are not its free variables, in ascending order")?;
        for &(_, set) in &template.inputs {
            entry(&self.statement.sets, set, "set")?;
        }
        Ok(())
    }

    pub fn term(&self, id: TermId) -> Term {
        self.statement.terms[id]
    }

    pub fn free(&self, id: TermId) -> &[Variable] {
        &self.free[id]
    }

    pub fn is_lazy(&self) -> bool {
        self.statement.order != Order::ByValue
    }

    pub(super) fn count_parameters(&self, point: Point) -> Step<usize> {
        Ok(match point {
            Point::Question => self.statement.question.inputs.len(),
            Point::Term(term) => entry(&self.free, term, "term")?.len(),
            Point::Iterate => 3,
            Point::Normalise => 1,
        })
    }

    /// It fails if no value has this head.
    pub(super) fn count_fields(&self, head: Head) -> Step<usize> {
        match head {
            Head::Closure(term) => {
                let is_a_lambda = matches!(entry(&self.statement.terms, term, "term")?, Term::Lambda(..));
                require(is_a_lambda, "the term of a closure is no λ")?;
                Ok(self.free[term].len())
            }
            Head::Delay(point) => self.count_parameters(point),
            Head::Stream(set) => {
                let is_a_stream = matches!(entry(&self.statement.sets, set, "set")?, InputSet::Stream(_));
                require(is_a_stream, "the set of a stream is of another kind")?;
                Ok(0)
            }
            Head::Constant | Head::Numeral | Head::Count => Ok(1),
            Head::AppliedOpaque | Head::AppliedAny | Head::Repeating => Ok(2),
            _ => Ok(0),
        }
    }
}

/// Without sharing, the text of a statement is no longer than its table.
fn use_once(is_used: &mut [bool], term: TermId) -> Step<()> {
    require(!std::mem::replace(&mut is_used[term], true), "a term is used twice")
}
