//! A question about inferred inputs, as the grammars and the check that would declare them.

use std::sync::Arc;

use super::{Posed, QuestionKind};
use crate::shapes::{InferredInputs, InferredSet};
use crate::term::{
    BinderId, Body, Definition, Group, InputSet, Member, Shape, Term, TermId, Tree, TreeNode, Use, UseId,
};

/// One body that is being written. The grammars are the data in its order, then `Church` and the body of its λs.
struct Writer<'a> {
    terms: Vec<Term>,
    uses: Vec<Use>,
    binder_count: u32,
    /// The grammars of the data, once they are made. Until then they are siblings.
    data: Option<&'a Arc<Group>>,
}

pub(in crate::prove) fn as_check(question: &Posed) -> Definition {
    let inputs: &InferredInputs = question.inferred.as_ref().expect("the question has inferred inputs");
    let mut grammars = Vec::new();
    for data in &inputs.data {
        let mut writer = Writer::new(None, 0);
        let productions = data.constructors.iter().map(|(constructor, fields)| writer.production(constructor, fields));
        let shape = Shape::Grammar { parameters: 0, productions: productions.collect() };
        grammars.push(writer.finish(shape));
    }
    let data = Group::new(grammars);
    let mut writer = Writer::new(Some(&data), 0);
    debug_assert!(question.kind != QuestionKind::Check);
    let mut root = writer.global(question.subject.clone());
    for set in &inputs.sets {
        let argument = writer.set(set);
        root = writer.add(Term::Apply(root, argument));
    }
    Group::new(vec![writer.finish(Shape::Expression(root))]).member(0)
}

/// `Church ::= λs z. Body`, with `Body ::= z | s Body`.
fn church_numerals() -> Definition {
    let [step, start] = [0, 1].map(BinderId);
    let repeated = |writer: &mut Writer, grammar: Use| {
        let arguments = [step, start].map(|binder| writer.add(Term::Variable(binder)));
        writer.nonterminal(grammar, arguments.into())
    };
    let mut body = Writer::new(None, 2);
    let (end, operator) = (body.add(Term::Variable(start)), body.add(Term::Variable(step)));
    let rest = repeated(&mut body, Use::Sibling(0));
    let productions = vec![end, body.add(Term::Apply(operator, rest))];
    let body = Group::new(vec![body.finish(Shape::Grammar { parameters: 2, productions })]).member(0);
    let mut numeral = Writer::new(None, 2);
    let mut term = repeated(&mut numeral, Use::Other(body));
    for binder in [start, step] {
        term = numeral.add(Term::Lambda(binder, term));
    }
    Group::new(vec![numeral.finish(Shape::Grammar { parameters: 0, productions: vec![term] })]).member(0)
}

impl<'a> Writer<'a> {
    fn new(data: Option<&'a Arc<Group>>, binder_count: u32) -> Self {
        Writer { terms: Vec::new(), uses: Vec::new(), binder_count, data }
    }

    fn finish(self, shape: Shape) -> Member {
        Member {
            label: 0,
            body: Arc::new(Body { terms: self.terms, binder_count: self.binder_count, shape }),
            uses: self.uses,
        }
    }

    fn add(&mut self, term: Term) -> TermId {
        self.terms.push(term);
        TermId(self.terms.len() as u32 - 1)
    }

    fn add_use(&mut self, used: Use) -> UseId {
        self.uses.push(used);
        UseId(self.uses.len() as u32 - 1)
    }

    fn global(&mut self, definition: Definition) -> TermId {
        let used = self.add_use(Use::Other(definition));
        self.add(Term::Global(used))
    }

    fn nonterminal(&mut self, grammar: Use, arguments: Box<[TermId]>) -> TermId {
        let grammar = self.add_use(grammar);
        self.add(Term::Nonterminal { grammar, arguments })
    }

    fn production(&mut self, constructor: &Tree, fields: &[InferredSet]) -> TermId {
        let mut cell = match &constructor[constructor.root()] {
            TreeNode::Global(name) => self.global(name.clone()),
            _ => self.global(constructor.to_check()),
        };
        for field in fields {
            let field = self.set(field);
            cell = self.add(Term::Apply(cell, field));
        }
        cell
    }

    fn set(&mut self, set: &InferredSet) -> TermId {
        match set {
            InferredSet::Any => self.add(Term::Input(InputSet::Any)),
            InferredSet::Nat => self.add(Term::Input(InputSet::Nat)),
            InferredSet::Bool => self.add(Term::Input(InputSet::Bool)),
            InferredSet::Church => self.nonterminal(Use::Other(church_numerals()), Box::default()),
            InferredSet::Fun(domain, range) => {
                let (head, domain) = (self.add(Term::Input(InputSet::Fun)), self.set(domain));
                let (operator, range) = (self.add(Term::Apply(head, domain)), self.set(range));
                self.add(Term::Apply(operator, range))
            }
            &InferredSet::Data(index) => {
                let grammar = self.data.map_or(Use::Sibling(index as u32), |data| Use::Other(data.member(index)));
                self.nonterminal(grammar, Box::default())
            }
        }
    }
}
