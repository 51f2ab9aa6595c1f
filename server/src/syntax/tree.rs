//! The surface tree of one item. A name is the span that spells it.

use super::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ExprId(pub u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Expr {
    Name,
    Lambda {
        binders: Vec<Span>,
        body: ExprId,
    },
    /// An operator and its operands.
    Apply(Vec<ExprId>),
    If([ExprId; 3]),
    Let {
        bindings: Vec<Binding>,
        body: ExprId,
    },
    Brackets(ExprId),
    List(Vec<ExprId>),
    /// Of two parts or more.
    Tuple(Vec<ExprId>),
    /// In a broken item, and as the body of a `let` that the file ends in.
    Missing,
}

/// `name parameters = value`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Binding {
    pub name: Span,
    pub parameters: Vec<Span>,
    pub value: ExprId,
}

/// `is v`, `terminates`, `diverges`, or a step such as `=b> e`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Claim {
    pub sign: Span,
    pub term: Option<ExprId>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ItemKind {
    Definition(Binding),
    Grammar {
        name: Span,
        productions: Vec<ExprId>,
    },
    Opaque {
        name: Span,
    },
    /// Elsa's checks have a label, and a claim for each step. An expectation has one claim and no label.
    Check {
        expression: ExprId,
        label: Option<Span>,
        claims: Vec<Claim>,
    },
    /// An `optional` import that finds no file is a comment.
    Import {
        path: Span,
        optional: bool,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Declaration {
    pub kind: ItemKind,
    pub span: Span,
}

impl Declaration {
    pub fn name(&self) -> Option<Span> {
        match self.kind {
            ItemKind::Definition(Binding { name, .. }) | ItemKind::Grammar { name, .. } | ItemKind::Opaque { name } => {
                Some(name)
            }
            ItemKind::Check { .. } | ItemKind::Import { .. } => None,
        }
    }
}

/// Text that could have meant something else.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ambiguity {
    /// In `\x y z` only `x` binds.
    OnlyFirstBinds,
    /// In `\x.y. e` both bind.
    BindsAfterDot,
    /// `Lq.e` is a λ.
    CapitalLambda,
    /// In `fun x -> e`, a defined `fun` is one more binder.
    WordIsBinder,
    /// `w != e` is a definition.
    UnequalDefines,
    /// `print e` is a check.
    HostCommand,
    /// `[f x]` is a list.
    ListOfOne,
    /// `add(1, 2)` has one argument.
    OnePair,
    /// `#on = e` is a comment.
    CommentedDefinition,
    /// `$on = e` defines `$`.
    DefinesDollar,
    /// `#on` or `$on` is one name.
    MarkedName,
    /// `rec f = e` defines `rec`.
    DefinesKeyword,
    /// `rec f = e` defines `f`.
    WordIsDef,
    /// `(λf.(f f) λg.g)` is one λ.
    LongBody,
    /// An indented line after a blank one adds arguments to what is above.
    IndentedAfterBlank,
    /// In `f 0 = e`, the numeral is a parameter.
    Clause,
    /// `x <+> y = e` defines `x`.
    InfixDefinition,
    /// A line in column 0 continues the one above.
    JoinedLine,
    /// In a reduction, the `=>` of `(x => y)` is a constant.
    ArrowIsConstant,
    /// `#define W e` and `:let W = e` are comments.
    SkippedDefinition,
    /// A `\` at the end of a line binds the next word.
    BackslashBinds,
    /// `+1 = e` defines `+`.
    TwoNames,
    /// `where` and `data` are ordinary names.
    ForeignWord,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Arena {
    expressions: Vec<(Expr, Span)>,
    pub ambiguities: Vec<(Ambiguity, Span)>,
}

impl Arena {
    pub fn with_capacity(capacity: usize) -> Self {
        Arena { expressions: Vec::with_capacity(capacity), ambiguities: Vec::new() }
    }

    pub fn add(&mut self, expression: Expr, span: Span) -> ExprId {
        self.expressions.push((expression, span));
        ExprId(self.expressions.len() as u32 - 1)
    }

    /// One part is no application.
    pub fn application(&mut self, parts: Vec<ExprId>, otherwise_at: Span) -> ExprId {
        match parts[..] {
            [] => self.add(Expr::Missing, otherwise_at),
            [only] => only,
            [first, .., last] => self.add(Expr::Apply(parts), self.span(first).to(self.span(last))),
        }
    }

    pub fn span(&self, id: ExprId) -> Span {
        self.expressions[id.0 as usize].1
    }

    pub fn all(&self) -> impl Iterator<Item = (&Expr, Span)> {
        self.expressions.iter().map(|(expression, span)| (expression, *span))
    }

    pub fn without_brackets(&self, mut id: ExprId) -> ExprId {
        while let Expr::Brackets(inner) = self[id] {
            id = inner;
        }
        id
    }

    pub fn is_function(&self, binding: &Binding) -> bool {
        !binding.parameters.is_empty() || matches!(self[self.without_brackets(binding.value)], Expr::Lambda { .. })
    }
}

impl std::ops::Index<ExprId> for Arena {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.expressions[id.0 as usize].0
    }
}
