//! The applications of one entity as they are written: flat rows of pieces, with what each name stands for.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::functions::Function;
use super::knots::is_combinator;
use super::{Change, Clash, Strength, Suspect};
use crate::resolve::{BuiltIn, Entity, EntityId, Infix, Referent, Resolution};
use crate::syntax::{Expr, ExprId, ItemKind, Span};
use crate::term::{BinderId, Definition, Term, TermId};

/// A name, or anything else that is one argument.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub span: Span,
    /// For a name.
    pub referent: Option<Referent>,
    pub operator: Option<Infix>,
}

pub(super) struct Row {
    pub pieces: Vec<Piece>,
    /// It ends its item, and is in no brackets.
    pub is_last: bool,
}

/// A head with its arguments, which reach to the next operator.
pub(super) struct Operand<'a> {
    /// The one before it.
    pub operator: Option<Piece>,
    pub pieces: &'a [Piece],
}

/// A function that a piece names.
pub(super) struct Callee {
    pub function: Function,
    /// The piece is inside it, so to call it is to recur.
    pub is_own: bool,
}

pub(super) struct Scope<'a> {
    resolution: &'a Resolution,
    id: EntityId,
    pub entity: &'a Entity,
    pub definition: &'a Definition,
    /// A fixpoint combinator is applied to the entity, so its first parameter is the function itself.
    pub is_tied: bool,
    /// The variables that stand for functions, each with the text of its function.
    locals: FxHashMap<BinderId, (Function, Span)>,
    handed_on: OnceCell<FxHashMap<BinderId, (Function, usize)>>,
}

impl Piece {
    pub fn variable(&self) -> Option<BinderId> {
        match self.referent {
            Some(Referent::Local(binder)) => Some(binder),
            _ => None,
        }
    }
}

/// From the first of them to the last.
pub(super) fn span_of(pieces: &[Piece]) -> Span {
    pieces[0].span.to(pieces[pieces.len() - 1].span)
}

impl Row {
    /// An operator with nothing on its left is the head of an operand.
    pub fn operands(&self) -> Vec<Operand<'_>> {
        let (mut operands, mut operator, mut rest) = (Vec::new(), None, &self.pieces[..]);
        while !rest.is_empty() {
            let length = 1 + rest[1..].iter().take_while(|piece| piece.operator.is_none()).count();
            operands.push(Operand { operator, pieces: &rest[..length] });
            operator = rest.get(length).copied();
            rest = rest.get(length + 1..).unwrap_or_default();
        }
        operands
    }
}

impl<'a> Scope<'a> {
    pub fn new(resolution: &'a Resolution, id: EntityId, definition: &'a Definition, is_tied: bool) -> Scope<'a> {
        let entity = &resolution.entities[id];
        let mut scope = Scope {
            resolution,
            id,
            entity,
            definition,
            is_tied,
            locals: FxHashMap::default(),
            handed_on: OnceCell::new(),
        };
        let body = definition.body();
        if is_tied && let Some(root) = body.root() {
            scope.add_own_name(root, 1);
        }
        let mut lambda_of = vec![None; body.binder_count as usize];
        let mut self_applied = Vec::new();
        for (term, index) in body.terms.iter().zip(0..) {
            match *term {
                Term::Let { binder, value, .. } => {
                    if let Some(function) = Function::of(definition, value) {
                        scope.locals.insert(binder, (function, entity.lowered.span(value)));
                    }
                }
                Term::Lambda(binder, _) => lambda_of[binder.0 as usize] = Some(TermId(index)),
                Term::Apply(left, right) => match (&body[left], &body[right]) {
                    (_, Term::Lambda(..)) if is_combinator(definition, left) => scope.add_own_name(right, 1),
                    (Term::Variable(binder), Term::Variable(other)) if binder == other => self_applied.push(*binder),
                    _ => {}
                },
                _ => {}
            }
        }
        for lambda in self_applied.into_iter().filter_map(|binder| lambda_of[binder.0 as usize]) {
            scope.add_own_name(lambda, 0);
        }
        scope
    }

    /// The variable of `lambda` stands for that λ, applied to `given` arguments.
    fn add_own_name(&mut self, lambda: TermId, given: usize) {
        if let Term::Lambda(binder, _) = self.definition.body()[lambda]
            && let Some(function) = Function::lambdas(self.definition.clone(), lambda, given, true)
        {
            self.locals.insert(binder, (function, self.entity.lowered.span(lambda)));
        }
    }

    pub fn suspect(&self, clash: Clash, strength: Strength, changes: Vec<Change>) -> Suspect {
        Suspect { owner: self.id, clash, strength, changes }
    }

    pub fn callee(&self, piece: Piece) -> Option<Callee> {
        let function = match piece.referent? {
            Referent::Local(binder) => self.locals.get(&binder)?.0.clone(),
            Referent::Mention(mention) => match self.named(piece) {
                Some(used) => Function::named(used)?,
                None if matches!(piece.operator, Some(Infix::Arithmetic(_))) => Function::BuiltIn(2),
                None => match BuiltIn::named(&self.entity.lowered.mention(mention).name)?.term {
                    Term::Primitive(_) => Function::BuiltIn(1),
                    _ => return None,
                },
            },
            Referent::Parameter(_) => return None,
        };
        Some(Callee { function, is_own: self.is_own(piece) })
    }

    /// Whether the piece is inside what it names.
    pub fn is_own(&self, piece: Piece) -> bool {
        match piece.variable() {
            Some(binder) => self.locals.get(&binder).is_some_and(|(_, text)| text.contains(piece.span)),
            None => self.named(piece).is_some_and(|used| self.definition.group().contains(used.fingerprint())),
        }
    }

    pub fn is_combinator(&self, piece: Piece) -> bool {
        let Some(Referent::Mention(mention)) = piece.referent else { return false };
        let body = self.definition.body();
        let names_it =
            |term: &Term| matches!(term, Term::Global(used) if self.entity.lowered.uses[used.0 as usize] == mention);
        body.terms.iter().position(names_it).is_some_and(|term| is_combinator(self.definition, TermId(term as u32)))
    }

    fn named(&self, piece: Piece) -> Option<&'a Definition> {
        let Some(Referent::Mention(mention)) = piece.referent else { return None };
        self.resolution.entities[self.entity.target(mention)?].definition.as_ref()
    }

    pub fn rows(&self) -> Vec<Row> {
        let arena = &self.entity.item.arena;
        let mut pending = match &self.entity.declaration().kind {
            ItemKind::Definition(binding) => vec![(binding.value, !self.entity.is_let_binding())],
            ItemKind::Check { expression, claims, label: None } => vec![(*expression, claims.is_empty())],
            _ => Vec::new(),
        };
        let mut rows = Vec::new();
        while let Some((expression, is_last)) = pending.pop() {
            match &arena[expression] {
                Expr::Name | Expr::Missing => {}
                Expr::Apply(parts) => {
                    rows.push(Row { pieces: self.pieces(parts), is_last });
                    let last = parts.len() - 1;
                    pending.extend(parts.iter().enumerate().map(|(index, &part)| (part, is_last && index == last)));
                }
                Expr::Lambda { body, .. } => pending.push((*body, is_last)),
                Expr::If([condition, yes, no]) => pending.extend([(*condition, false), (*yes, false), (*no, is_last)]),
                Expr::Let { bindings, body } => {
                    pending.extend(bindings.iter().map(|binding| (binding.value, false)));
                    pending.push((*body, is_last));
                }
                Expr::Brackets(inner) => pending.push((*inner, false)),
                Expr::List(parts) | Expr::Tuple(parts) => pending.extend(parts.iter().map(|&part| (part, false))),
            }
        }
        rows
    }

    /// One word may be several pieces, as `n-1` is.
    fn pieces(&self, parts: &[ExprId]) -> Vec<Piece> {
        let (item, occurrences) = (&self.entity.item, &self.entity.lowered.occurrences);
        let mut pieces = Vec::with_capacity(parts.len());
        for &part in parts {
            let whole = item.span(part);
            if item.arena[part] != Expr::Name {
                pieces.push(Piece { span: whole, referent: None, operator: None });
                continue;
            }
            let first = occurrences.partition_point(|(span, _)| span.start < whole.start);
            for &(span, referent) in occurrences[first..].iter().take_while(|(span, _)| span.start < whole.end) {
                let is_free = matches!(referent, Referent::Mention(mention) if self.entity.target(mention).is_none());
                let operator = Infix::spelled(item.spelling(span)).filter(|_| is_free).map(|(infix, ..)| infix);
                pieces.push(Piece { span, referent: Some(referent), operator });
            }
        }
        pieces
    }

    /// For a parameter that a recursive call hands on unchanged: its function, and its position there.
    pub fn handed_on(&self, variable: BinderId) -> Option<&(Function, usize)> {
        self.handed_on.get_or_init(|| self.all_handed_on()).get(&variable)
    }

    fn all_handed_on(&self) -> FxHashMap<BinderId, (Function, usize)> {
        let mut found = FxHashMap::default();
        for row in self.rows() {
            // The call may be one that lacks its brackets.
            for (at, &piece) in row.pieces.iter().enumerate().filter(|&(_, &piece)| self.is_own(piece)) {
                let Some(Callee { function, .. }) = self.callee(piece) else { continue };
                for (position, argument) in row.pieces[at + 1..].iter().take(function.takes()).enumerate() {
                    if let Some(variable) = argument.variable()
                        && function.position_of(self.definition, variable) == Some(position)
                    {
                        found.insert(variable, (function.clone(), position));
                    }
                }
            }
        }
        found
    }
}
