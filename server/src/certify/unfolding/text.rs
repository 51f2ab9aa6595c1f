//! What the text of a program says about its loops. These are guesses, on which only success depends.

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use crate::checker::{Program, Term, TermId};

pub(in crate::certify) struct Text<'a> {
    pub program: &'a Program<'a>,
    /// For each term, the group of definitions that it is written in. The templates are one more.
    groups: Vec<usize>,
    holds_a_self_application: Vec<bool>,
    /// The terms inside the least closed terms that hold one, as those of a fixpoint combinator are.
    in_combinators: Vec<bool>,
    /// The bodies of the λs that hand their fields to one of their own variables.
    constructors: FxHashSet<TermId>,
    bodies: FxHashSet<TermId>,
    /// The bodies of the functions that mention themselves, by name or through a fixpoint combinator.
    pub recursive: FxHashSet<TermId>,
    /// The bodies of the other members of recursive groups.
    pub mutual: FxHashSet<TermId>,
}

impl<'a> Text<'a> {
    pub fn new(program: &'a Program<'a>) -> Text<'a> {
        let (terms, definitions) = (&program.statement.terms, &program.statement.definitions);
        let mut owners = vec![definitions.len(); terms.len()];
        let mut uses = DiGraph::<(), ()>::new();
        for owner in 0..=definitions.len() {
            uses.add_node(());
            definitions.get(owner).into_iter().for_each(|definition| owners[definition.term] = owner);
        }
        for (id, term) in terms.iter().enumerate().rev() {
            term.parts().into_iter().for_each(|(part, _)| owners[part] = owners[id]);
            if let Term::Name(name) = *term {
                uses.update_edge(NodeIndex::new(owners[id]), NodeIndex::new(name), ());
            }
        }
        let mut text = Text {
            program,
            groups: Vec::new(),
            holds_a_self_application: Vec::new(),
            in_combinators: vec![false; terms.len()],
            constructors: FxHashSet::default(),
            bodies: FxHashSet::default(),
            recursive: FxHashSet::default(),
            mutual: FxHashSet::default(),
        };
        let mut group_of = vec![0; definitions.len() + 1];
        for (group, members) in petgraph::algo::kosaraju_scc(&uses).into_iter().enumerate() {
            for &member in &members {
                group_of[member.index()] = group;
                let Some(definition) = definitions.get(member.index()) else { continue };
                let body = text.under_lambdas(definition.term).1;
                if uses.contains_edge(member, member) {
                    text.recursive.insert(body);
                } else if members.len() > 1 {
                    text.mutual.insert(body);
                }
            }
        }
        text.groups = owners.into_iter().map(|owner| group_of[owner]).collect();
        text.find_combinators();
        (0..terms.len()).for_each(|term| text.read_term(term));
        text
    }

    fn find_combinators(&mut self) {
        let terms = &self.program.statement.terms;
        // For each term, whether it holds a self-application that is in no closed part of it.
        let mut is_open: Vec<bool> = Vec::new();
        for (id, term) in terms.iter().enumerate() {
            let (is_one, parts) = (self.is_a_self_application(id), term.parts());
            let holds_one = is_one || parts.iter().any(|&(part, _)| self.holds_a_self_application[part]);
            self.holds_a_self_application.push(holds_one);
            is_open.push(is_one || parts.iter().any(|&(part, _)| is_open[part] && !self.program.free(part).is_empty()));
        }
        for (id, term) in terms.iter().enumerate().rev() {
            self.in_combinators[id] |= is_open[id] && self.program.free(id).is_empty();
            term.parts().into_iter().for_each(|(part, _)| self.in_combinators[part] = self.in_combinators[id]);
        }
    }

    fn read_term(&mut self, term: TermId) {
        match self.program.term(term) {
            Term::Lambda(variable, rest) => {
                let body = self.under_lambdas(rest).1;
                self.bodies.insert(body);
                if self.program.term(self.head_of(body)) == Term::Variable(variable) {
                    self.constructors.insert(body);
                }
            }
            Term::Fix(_, function) if self.under_lambdas(function).0 > 0 => {
                self.recursive.insert(self.under_lambdas(function).1);
            }
            Term::Apply(combinator, functional) if self.may_tie_a_knot(combinator) => {
                let (lambdas, body) = self.under_lambdas(functional);
                if let Term::Lambda(itself, _) = self.program.term(functional)
                    && lambdas > 1
                    && self.program.free(body).contains(&itself)
                {
                    self.recursive.insert(body);
                }
            }
            _ => {}
        }
    }

    fn may_tie_a_knot(&self, mut term: TermId) -> bool {
        while let Term::Name(name) = self.program.term(term)
            && let defined = self.program.statement.definitions[name].term
            && defined < term
        {
            term = defined;
        }
        self.applies_itself(term) && self.program.free(term).is_empty()
    }

    /// How many λs it starts with, and what follows them.
    pub fn under_lambdas(&self, mut term: TermId) -> (usize, TermId) {
        let mut count = 0;
        while let Term::Lambda(_, body) = self.program.term(term) {
            (count, term) = (count + 1, body);
        }
        (count, term)
    }

    fn head_of(&self, mut term: TermId) -> TermId {
        while let Term::Apply(operator, _) = self.program.term(term) {
            term = operator;
        }
        term
    }

    /// `x x`, with any further arguments.
    fn is_a_self_application(&self, mut term: TermId) -> bool {
        while let Term::Apply(operator, operand) = self.program.term(term) {
            if let Term::Variable(variable) = self.program.term(operator) {
                return self.program.term(operand) == Term::Variable(variable);
            }
            term = operator;
        }
        false
    }

    pub fn is_the_identity(&self, term: TermId) -> bool {
        matches!(self.program.term(term), Term::Lambda(variable, body) if self.program.term(body) == Term::Variable(variable))
    }

    /// Whether `x x` stands anywhere in it.
    pub fn applies_itself(&self, term: TermId) -> bool {
        self.holds_a_self_application[term]
    }

    /// Its value holds it again, so there is no end to evaluating it.
    pub fn is_a_knot(&self, term: TermId) -> bool {
        matches!(self.program.term(term), Term::Fix(..)) || self.is_a_self_application(term)
    }

    pub fn are_in_one_group(&self, one: TermId, other: TermId) -> bool {
        self.groups[one] == self.groups[other]
    }

    pub fn may_be_in_a_combinator(&self, term: TermId) -> bool {
        self.in_combinators[term]
    }

    /// A loop comes back to many terms. One with a lower rank is nearer to what its author would call the function.
    pub fn rank_as_a_header(&self, term: TermId) -> (u8, usize) {
        let kind = match term {
            _ if self.mutual.contains(&term) => 0,
            _ if !self.bodies.contains(&term) => 4,
            _ if self.is_a_self_application(term) => 3,
            _ if self.constructors.contains(&term) => 2,
            _ => 1,
        };
        // Of `loop x = step (test x) x` and `step b x = …`, the first has both the test and the branch on it.
        (kind, if kind == 0 { self.program.free(term).len() } else { 0 })
    }

    /// Whether its closures are best known by what they do. Data is known by its fields, and so is a knot.
    pub fn is_a_plain_function(&self, lambda: TermId) -> bool {
        let body = self.under_lambdas(lambda).1;
        !self.program.free(lambda).is_empty()
            && !self.constructors.contains(&body)
            && !self.recursive.contains(&body)
            && !self.may_be_in_a_combinator(lambda)
    }
}
