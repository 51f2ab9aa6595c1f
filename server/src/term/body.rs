//! The terms of one top-level item.
//!
//! Terms, binders and uses are numbered by structure alone, so two items that differ only in
//! layout or in local names have equal bodies.

use smallvec::{SmallVec, smallvec};

use super::Operator;

/// A term of one [`Body`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TermId(pub u32);

/// A variable of one [`Body`]. Each λ and `let` has its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct BinderId(pub u32);

/// An index into the list of top-level items that one [`Body`] mentions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct UseId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Primitive {
    Succ,
    Pred,
    IsZero,
}

/// A built-in set of inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum InputSet {
    Nat,
    Bool,
    Any,
    /// Applied to two sets, the total functions from the one to the other.
    Fun,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Variable(BinderId),
    Lambda(BinderId, TermId),
    Apply(TermId, TermId),
    If(TermId, TermId, TermId),
    /// Recursive exactly if `value` mentions `binder`.
    Let {
        binder: BinderId,
        value: TermId,
        body: TermId,
    },
    /// A top-level definition.
    Global(UseId),
    /// One occurrence of a nonterminal. Each argument is a `Variable`, a `Global` or a built-in:
    /// what the name of the grammar's corresponding parameter means here.
    Nonterminal {
        grammar: UseId,
        arguments: Box<[TermId]>,
    },
    Number(u64),
    Boolean(bool),
    Primitive(Primitive),
    Input(InputSet),
    /// A constant about which nothing is known. Applying it calls nothing.
    Opaque,
    Arithmetic(Operator, TermId, TermId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    /// A definition or a check.
    Expression(TermId),
    /// The first `parameters` binders stand for the names that are bound where the grammar is used.
    Grammar { parameters: u32, productions: Vec<TermId> },
}

/// An arena in which each term has at most one parent.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Body {
    pub terms: Vec<Term>,
    pub binder_count: u32,
    pub shape: Shape,
}

impl std::ops::Index<TermId> for Body {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.terms[id.0 as usize]
    }
}

impl Body {
    pub fn mentions_a_set(&self) -> bool {
        self.terms.iter().any(|term| matches!(term, Term::Input(_) | Term::Nonterminal { .. }))
    }

    /// Whether it has one of the two things on which a well-typed term can be stuck: an opaque constant, or a division
    /// by what may be 0.
    pub fn may_be_stuck_though_typed(&self) -> bool {
        self.terms.iter().any(|term| match *term {
            Term::Arithmetic(Operator::Divide | Operator::Remainder, _, divisor) => {
                !matches!(self[divisor], Term::Number(1..))
            }
            Term::Opaque => true,
            _ => false,
        })
    }

    /// The whole expression, unless this is a grammar.
    pub fn root(&self) -> Option<TermId> {
        match self.shape {
            Shape::Expression(root) => Some(root),
            Shape::Grammar { .. } => None,
        }
    }

    pub fn children(&self, term: TermId) -> SmallVec<[TermId; 3]> {
        match self[term] {
            Term::Lambda(_, body) => smallvec![body],
            Term::Apply(left, right) | Term::Arithmetic(_, left, right) => smallvec![left, right],
            Term::If(condition, yes, no) => smallvec![condition, yes, no],
            Term::Let { value, body, .. } => smallvec![value, body],
            Term::Nonterminal { ref arguments, .. } => arguments[..].into(),
            _ => SmallVec::new(),
        }
    }

    /// Splits `f a b` into `f` and `[a, b]`.
    pub fn spine(&self, mut term: TermId) -> (TermId, Vec<TermId>) {
        let mut arguments = Vec::new();
        while let Term::Apply(operator, operand) = self[term] {
            arguments.push(operand);
            term = operator;
        }
        arguments.reverse();
        (term, arguments)
    }

    /// The binders of the λs with which the expression starts.
    pub fn parameters(&self) -> Vec<BinderId> {
        let mut parameters = Vec::new();
        let mut next = self.root();
        while let Some(&Term::Lambda(binder, body)) = next.map(|term| &self[term]) {
            parameters.push(binder);
            next = Some(body);
        }
        parameters
    }

    /// The `A` and `B` of `Fun A B`.
    pub fn function_set(&self, term: TermId) -> Option<(TermId, TermId)> {
        let Term::Apply(operator, range) = self[term] else { return None };
        let Term::Apply(head, domain) = self[operator] else { return None };
        if self[head] == Term::Input(InputSet::Fun) { Some((domain, range)) } else { None }
    }
}
