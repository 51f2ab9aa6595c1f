//! A declaration as a core term, with the way back to its text. Spans count from the start of its item.

use std::sync::Arc;

use smol_str::SmolStr;

use super::claims::ClaimedTerms;
use super::{EntityId, ModuleId};
use crate::syntax::Span;
use crate::term::{BinderId, Body, TermId};

pub(crate) struct Lowered {
    pub body: Arc<Body>,
    /// Each question that lowering asked of the top level, with its answer.
    pub mentions: Box<[Mention]>,
    pub(super) layout: Arc<Layout>,
}

impl std::ops::Deref for Lowered {
    type Target = Layout;

    fn deref(&self) -> &Layout {
        &self.layout
    }
}

/// The part that declarations share if they differ only in their names and numerals.
#[derive(Default, PartialEq, Eq, Hash)]
pub(crate) struct Layout {
    /// By [`TermId`].
    pub term_spans: Vec<Span>,
    /// By [`BinderId`].
    pub binders: Vec<Binder>,
    /// For each [`crate::term::UseId`], its index in `mentions`.
    pub uses: Vec<u32>,
    /// Every use of a name, in order.
    pub occurrences: Vec<(Span, Referent)>,
    pub errors: Vec<(Span, NameError)>,
    pub operator_notes: Vec<(Span, OperatorNote)>,
    /// For an expectation, and for a reduction.
    pub claimed: Option<Box<ClaimedTerms>>,

    /// For a grammar, the names that are bound where it is used.
    pub(super) parameters: Vec<Parameter>,
    /// False if it rests on more than the answers in `mentions`.
    pub(super) is_reusable: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Binder {
    /// Empty if nobody wrote it.
    pub span: Span,
    /// Where it can be used.
    pub scope: Span,
    pub is_used: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Referent {
    Local(BinderId),
    /// An index into `mentions`.
    Mention(u32),
    /// A free variable of a production, bound where the grammar is used.
    Parameter(BinderId),
}

pub(crate) struct Mention {
    pub name: SmolStr,
    pub(super) query: Query,
    pub target_kind: TargetKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Query {
    Meaning,
    /// The definition above, in this file. It decides whether a `let` is recursive.
    Earlier,
    /// A definition of the file or of its imports; neither the prelude nor a built-in.
    Written,
    /// What the name means to this grammar, for a use that does not bind it.
    MeaningFor(EntityId),
    /// The zero or the successor of the numerals of this file, whatever a submission defines.
    NumeralPart(ModuleId),
    /// The binding with this index in one big `let`.
    Sibling(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TargetKind {
    Definition,
    Grammar,
    /// No entity: a built-in, a numeral, or nothing at all.
    Undefined,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Parameter {
    pub name: Box<str>,
    /// The grammar whose production mentions it.
    pub owner: EntityId,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NameError {
    Unbound,
    /// A name after `asks` that has no definition. It is no fault of the file.
    Awaited,
    /// An unbound symbol between two operands, which is no built-in operator either.
    Infix,
    /// Nothing follows this operator.
    OperandMissing,
    /// The second comparison of `a < b < c`.
    ChainedComparison,
    NumeralTooLarge,
    /// A grammar needs this variable to be bound where it is used.
    ParameterUnbound(Box<str>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum OperatorNote {
    /// This name is read as a subtraction.
    Split,
    /// This operator is defined, and has a term on each side.
    Defined,
    /// One operand of this operator is just the definition with this index in `mentions`.
    BesideDefinition(u32),
    /// In `(< 3)`, which this covers, 3 is the left operand.
    Section,
    /// An en dash is read as a minus.
    Dash,
}

impl Layout {
    pub fn span(&self, term: TermId) -> Span {
        self.term_spans[term.0 as usize]
    }

    pub fn binder(&self, binder: BinderId) -> Binder {
        self.binders[binder.0 as usize]
    }

    /// The name of a grammar's parameter, which has no binder in the text.
    pub fn parameter_name(&self, binder: BinderId) -> Option<&str> {
        self.parameters.get(binder.0 as usize).map(|parameter| &*parameter.name)
    }
}

impl Lowered {
    pub fn mention(&self, index: u32) -> &Mention {
        &self.mentions[index as usize]
    }
}
