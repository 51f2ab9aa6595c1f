//! Lowers one declaration to a core term. Children are numbered before their parents.

mod claims;
mod numerals;

use std::borrow::Cow;
use std::sync::{Arc, LazyLock};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::builtin::is_numeral;
use super::letters::{Letters, split_letters};
use super::lowered::{Layout, Mention, Parameter, Query};
use super::{
    Binder, BuiltIn, Constants, EntityId, Lowered, ModuleId, NameError, ROOT, Referent, Resolution, TargetKind,
};
use crate::syntax::{Binding, Declaration, Expr, ExprId, Item, ItemKind, Kind, Span, is_symbol_character};
use crate::term::{BinderId, Body, InputSet, Shape, Term, TermId, UseId, with_stack};

/// Longer names are never read as a run of letters.
const LONGEST_RUN: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub resolution: &'a Resolution,
    pub letters: Letters,
    pub bindable: &'a Bindable,
}

/// The names that some user of a grammar binds, each with the grammars that such users reach.
///
/// In a production they are parameters. One that is also defined is so only where it is reached: the `s` of the
/// prelude's `λs z. …` has no say in a file's own `Peano ::= z | s Peano`.
pub(super) type Bindable = FxHashMap<Box<str>, FxHashSet<EntityId>>;

pub(super) fn lower(id: EntityId, context: Context) -> Lowered {
    let entity = &context.resolution.entities[id];
    // The parameters come first among the binders, so those found last time are bound from the start.
    lower_declaration(Some(id), &entity.item, entity.declaration(), &entity.lowered.parameters, context)
}

/// Lowers a check as if it stood at the end of the root file.
pub(super) fn lower_at_end(item: &Item, check: &Declaration, context: Context) -> Lowered {
    lower_declaration(None, item, check, &[], context)
}

fn lower_declaration(
    id: Option<EntityId>,
    item: &Item,
    declaration: &Declaration,
    known: &[Parameter],
    context: Context,
) -> Lowered {
    // Growing from nothing would take a fifth of the time.
    let room = item.tokens.len().min(64);
    let mut lowering = Lowering {
        context,
        id,
        item,
        terms: Vec::with_capacity(room + 4),
        layout: Layout {
            term_spans: Vec::with_capacity(room + 4),
            occurrences: Vec::with_capacity(room * 2 / 3),
            parameters: known.to_vec(),
            ..Layout::default()
        },
        mentions: Vec::with_capacity(8),
        locals: FxHashMap::default(),
        asked: FxHashMap::with_capacity_and_hasher(7, Default::default()),
        use_of: FxHashMap::default(),
        is_grammar: matches!(declaration.kind, ItemKind::Grammar { .. }),
        is_elsa: false,
        has_free_letters: matches!(context.letters, Letters::Inferred | Letters::Declared)
            && matches!(declaration.kind, ItemKind::Check { label: None, .. })
            && item.tokens.iter().any(|token| token.kind == Kind::Lambda),
        constants: Vec::new(),
    };
    lowering.layout.is_reusable = context.letters == Letters::No && !lowering.is_grammar;
    lowering.layout.binders =
        vec![Binder { span: Span::default(), scope: Span::default(), is_used: true }; known.len()];
    let shape = lowering.declaration(&declaration.kind, declaration.span, known.len());
    let Lowering { terms, mut layout, mentions, .. } = lowering;
    layout.occurrences.sort_by_key(|&(span, _)| span);
    let body = Arc::new(Body { terms: tight(terms), binder_count: layout.binders.len() as u32, shape });
    Lowered { body, mentions: tight(mentions).into(), layout: Arc::new(layout) }
}

/// Shrinking in place would leave a gap after each list, which few later ones fit into.
fn tight<T>(mut list: Vec<T>) -> Vec<T> {
    let mut tight = Vec::with_capacity(list.len());
    tight.append(&mut list);
    tight
}

impl Lowered {
    /// What an entity has until it is lowered.
    pub(super) fn pending() -> Arc<Lowered> {
        static PENDING: LazyLock<Arc<Lowered>> = LazyLock::new(|| {
            let body = Body { terms: vec![Term::Opaque], binder_count: 0, shape: Shape::Expression(TermId(0)) };
            Arc::new(Lowered { body: Arc::new(body), mentions: Box::default(), layout: Arc::default() })
        });
        PENDING.clone()
    }
}

pub(super) struct Lowering<'a> {
    pub context: Context<'a>,
    /// `None` for a line that is not in the file.
    id: Option<EntityId>,
    pub item: &'a Item,
    terms: Vec<Term>,
    pub layout: Layout,
    mentions: Vec<Mention>,
    locals: FxHashMap<Cow<'a, str>, SmallVec<[BinderId; 2]>>,
    asked: FxHashMap<(Cow<'a, str>, Query), (u32, Option<EntityId>)>,
    use_of: FxHashMap<u32, UseId>,
    pub is_grammar: bool,
    /// Free variables are opaque.
    pub is_elsa: bool,
    /// It is a check with a λ, as `(λxy.x)uv` is, so a run of letters may have free variables in it.
    has_free_letters: bool,
    /// Those of the term that is being lowered.
    constants: Constants,
}

impl<'a> Lowering<'a> {
    fn declaration(&mut self, kind: &ItemKind, span: Span, parameters: usize) -> Shape {
        let root = match kind {
            ItemKind::Definition(binding) => self.function(&binding.parameters, binding.value, span),
            ItemKind::Grammar { productions, .. } => {
                return Shape::Grammar {
                    parameters: parameters as u32,
                    productions: productions.iter().map(|&production| self.expression(production)).collect(),
                };
            }
            ItemKind::Check { expression, label, claims } => {
                self.is_elsa = label.is_some();
                let root = self.check(*expression, span);
                self.claims(claims);
                root
            }
            ItemKind::Opaque { .. } | ItemKind::Import { .. } => self.add(Term::Opaque, span),
        };
        Shape::Expression(root)
    }

    /// The check of one big `let` evaluates the bindings first, as any `let` does.
    fn check(&mut self, expression: ExprId, span: Span) -> TermId {
        let mut evaluated = Vec::new();
        for (index, declaration) in self.item.declarations.iter().enumerate() {
            if let ItemKind::Definition(binding) = &declaration.kind
                && !self.item.arena.is_function(binding)
            {
                let (mention, _) = self.ask("".into(), Query::Sibling(index as u32));
                let value = Term::Global(self.use_id(mention));
                evaluated.push((self.new_binder(Span::default(), Span::default()), self.add(value, binding.name)));
            }
        }
        let body = self.expression(expression);
        evaluated
            .into_iter()
            .rev()
            .fold(body, |body, (binder, value)| self.add(Term::Let { binder, value, body }, span))
    }

    pub fn add(&mut self, term: Term, span: Span) -> TermId {
        self.terms.push(term);
        self.layout.term_spans.push(span);
        TermId(self.terms.len() as u32 - 1)
    }

    pub fn new_binder(&mut self, span: Span, scope: Span) -> BinderId {
        self.layout.binders.push(Binder { span, scope, is_used: false });
        BinderId(self.layout.binders.len() as u32 - 1)
    }

    fn enter(&mut self, binder: BinderId) {
        self.locals.entry(self.item.name(self.layout.binder(binder).span)).or_default().push(binder);
    }

    fn leave(&mut self, binder: BinderId) {
        self.locals.get_mut(&self.item.name(self.layout.binder(binder).span)).and_then(SmallVec::pop);
    }

    pub fn local(&self, name: &str) -> Option<BinderId> {
        self.locals.get(name)?.last().copied()
    }

    fn function(&mut self, names: &[Span], body: ExprId, span: Span) -> TermId {
        let end = if self.item.fault.is_some() && span.end >= self.item.declarations[0].span.end {
            self.item.text.len() as u32
        } else {
            span.end
        };
        let binders: Vec<BinderId> =
            names.iter().map(|&name| self.new_binder(name, Span { start: name.end, end })).collect();
        binders.iter().for_each(|&binder| self.enter(binder));
        let mut term = self.expression(body);
        for (index, &binder) in binders.iter().enumerate().rev() {
            self.leave(binder);
            let start = if index == 0 { span.start } else { names[index].start };
            term = self.add(Term::Lambda(binder, term), Span { start, ..span });
        }
        term
    }

    pub fn expression(&mut self, id: ExprId) -> TermId {
        let (item, id) = (self.item, self.item.arena.without_brackets(id));
        let span = item.span(id);
        with_stack(|| match &item.arena[id] {
            Expr::Name => self.application(&[id]),
            Expr::Apply(parts) => self.application(parts),
            Expr::Lambda { binders, body } => {
                self.function(&self.context.letters.binders(&item.text, binders), *body, span)
            }
            Expr::If(parts) => {
                let [condition, yes, no] = parts.map(|part| self.expression(part));
                self.add(Term::If(condition, yes, no), span)
            }
            Expr::Let { bindings, body } => self.local_bindings(bindings, *body, span),
            Expr::List(elements) => self.list(elements, span),
            Expr::Tuple(parts) => self.tuple(parts, span),
            Expr::Brackets(_) | Expr::Missing => self.add(Term::Opaque, span),
        })
    }

    fn application(&mut self, parts: &[ExprId]) -> TermId {
        if let Some(pieces) = self.with_operators(parts) {
            return self.regrouped(&pieces);
        }
        let start = self.item.span(parts[0]).start;
        let mut so_far = None;
        let mut apply = |lowering: &mut Self, operand: TermId, end: u32| {
            so_far = Some(
                so_far.map_or(operand, |operator| lowering.add(Term::Apply(operator, operand), Span { start, end })),
            );
        };
        for (index, &part) in parts.iter().enumerate() {
            let span = self.item.span(part);
            if self.item.arena[part] != Expr::Name {
                let operand = self.expression(part);
                apply(self, operand, span.end);
                continue;
            }
            for piece in self.pieces(span) {
                let operand = self.name(piece, 0 < index && index + 1 < parts.len());
                apply(self, operand, piece.end);
            }
        }
        so_far.expect("an application has parts")
    }

    fn local_bindings(&mut self, bindings: &[Binding], body: ExprId, span: Span) -> TermId {
        let mut bound = Vec::new();
        for binding in bindings {
            let name = self.item.name(binding.name);
            let is_recursive = self.item.arena.is_function(binding)
                || (self.local(&name).is_none() && self.ask(name, Query::Earlier).1.is_none());
            let whole = binding.name.to(self.item.span(binding.value));
            let binder = self.new_binder(
                binding.name,
                Span { start: if is_recursive { binding.name.end } else { whole.end }, ..span },
            );
            if is_recursive {
                self.enter(binder);
            }
            bound.push((binder, self.function(&binding.parameters, binding.value, whole), whole.start));
            if !is_recursive {
                self.enter(binder);
            }
        }
        let mut body = self.expression(body);
        for (index, (binder, value, start)) in bound.into_iter().enumerate().rev() {
            self.leave(binder);
            body = self.add(Term::Let { binder, value, body }, if index == 0 { span } else { Span { start, ..span } });
        }
        body
    }

    /// With one-letter variables, the names that a run of letters stands for.
    pub fn pieces(&mut self, span: Span) -> SmallVec<[Span; 1]> {
        let (item, whole) = (self.item, SmallVec::from_buf([span]));
        if self.context.letters == Letters::No
            || self.local(&item.name(span)).is_some()
            || self.is_asked(&item.name(span))
            || self.ask(item.name(span), Query::Written).1.is_some()
        {
            return whole;
        }
        let Some(letters) = split_letters(item.spelling(span), span).filter(|letters| letters.len() <= LONGEST_RUN)
        else {
            return whole;
        };
        if letters.iter().all(|&letter| self.local(&item.name(letter)).is_some()) {
            return letters.into();
        }
        // `Fun` yields to a file's own `F`, `u` and `n`, as it does to its own `Fun`.
        let is_built_in =
            BuiltIn::named(item.spelling(span)).is_some_and(|built_in| built_in.term != Term::Input(InputSet::Fun));
        if self.ask(item.name(span), Query::Meaning).1.is_some() || is_built_in {
            return whole;
        }
        let (mut pieces, mut rest) = (SmallVec::new(), &letters[..]);
        let query = if self.context.letters == Letters::Declared { Query::Meaning } else { Query::Written };
        while let Some(&first) = rest.first() {
            let mut is_known = |piece: Span| {
                let name = item.name(piece);
                self.local(&name).is_some() || self.is_asked(&name) || self.ask(name, query).1.is_some()
            };
            let last = match (0..rest.len()).rfind(|&last| is_known(first.to(rest[last]))) {
                Some(last) => last,
                None if self.has_free_letters && item.spelling(first).starts_with(char::is_lowercase) => 0,
                None => return whole,
            };
            pieces.push(first.to(rest[last]));
            rest = &rest[last + 1..];
        }
        pieces
    }

    pub fn name(&mut self, span: Span, is_between_operands: bool) -> TermId {
        let name = self.item.name(span);
        let query = if self.is_elsa { Query::Written } else { Query::Meaning };
        let (referent, term) = self.referent(name.clone(), query, span);
        self.layout.occurrences.push((span, referent));
        let term = term.unwrap_or_else(|| {
            let error = match name.chars().all(is_symbol_character) && is_between_operands {
                _ if is_numeral(&name) => NameError::NumeralTooLarge,
                true => NameError::Infix,
                false => NameError::Unbound,
            };
            self.layout.errors.push((span, error));
            Term::Opaque
        });
        if term == Term::Opaque {
            self.constants.push((TermId(self.terms.len() as u32), name.into()));
        }
        self.add(term, span)
    }

    pub(super) fn referent(&mut self, name: Cow<'a, str>, query: Query, span: Span) -> (Referent, Option<Term>) {
        if let Some(binder) = self.local(&name) {
            self.layout.binders[binder.0 as usize].is_used = true;
            return (Referent::Local(binder), Some(Term::Variable(binder)));
        }
        let (mention, target) = self.ask(name.clone(), query);
        let grammar = target.filter(|&target| self.context.resolution.entities[target].is_grammar());
        if let Some(id) = self.id
            && self.is_grammar
            && grammar.is_none()
            && self.context.bindable.get(&*name).is_some_and(|reached| target.is_none() || reached.contains(&id))
        {
            let owner = if let Query::MeaningFor(owner) = query { owner } else { id };
            let binder = self.parameter(Parameter { name: name.into(), owner });
            return (
                if target.is_some() { Referent::Mention(mention) } else { Referent::Parameter(binder) },
                Some(Term::Variable(binder)),
            );
        }
        let term = match (target, grammar) {
            (_, Some(grammar)) => Some(self.nonterminal(mention, grammar, span)),
            (Some(_), _) => Some(Term::Global(self.use_id(mention))),
            _ if self.is_asked(&name) => {
                self.layout.errors.push((span, NameError::Awaited));
                Some(Term::Opaque)
            }
            _ if is_numeral(&name) => self.numeral(&name, span),
            _ if self.is_elsa || name == "()" => Some(Term::Opaque),
            _ => BuiltIn::named(&name).map(|built_in| built_in.term.clone()),
        };
        (Referent::Mention(mention), term)
    }

    /// A parameter that is new has no binder yet; the grammar is lowered again until none is.
    fn parameter(&mut self, parameter: Parameter) -> BinderId {
        let parameters = &mut self.layout.parameters;
        let index = parameters.iter().position(|known| *known == parameter).unwrap_or_else(|| {
            parameters.push(parameter);
            parameters.len() - 1
        });
        BinderId(index as u32)
    }

    fn nonterminal(&mut self, mention: u32, grammar: EntityId, span: Span) -> Term {
        self.layout.is_reusable = false;
        let mut arguments = Vec::new();
        for Parameter { name, owner } in &self.context.resolution.entities[grammar].lowered.parameters {
            let term = self.referent(Cow::Borrowed(name), Query::MeaningFor(*owner), span).1.unwrap_or_else(|| {
                if self.layout.errors.last().is_none_or(|&(last, _)| last != span) {
                    self.layout.errors.push((span, NameError::ParameterUnbound(name.clone())));
                }
                Term::Opaque
            });
            arguments.push(self.add(term, span));
        }
        Term::Nonterminal { grammar: self.use_id(mention), arguments: arguments.into() }
    }

    fn module(&self) -> ModuleId {
        self.id.map_or(ROOT, |id| self.context.resolution.entities[id].module)
    }

    /// Such a name is read as a defined one, though it may have no definition yet.
    pub fn is_asked(&mut self, name: &str) -> bool {
        let is_asked = self.context.resolution.is_asked(self.module(), name);
        self.layout.is_reusable &= !is_asked;
        is_asked
    }

    pub fn ask(&mut self, name: Cow<'a, str>, query: Query) -> (u32, Option<EntityId>) {
        let (resolution, mentions) = (self.context.resolution, &mut self.mentions);
        *self.asked.entry((name, query)).or_insert_with_key(|(name, _)| {
            let target = match self.id {
                Some(id) => resolution.answer(id, name, query),
                None => resolution.answer_at_end(name, query),
            };
            mentions.push(Mention { name: (**name).into(), query, target_kind: resolution.kind_of(target) });
            (mentions.len() as u32 - 1, target)
        })
    }

    fn use_id(&mut self, mention: u32) -> UseId {
        *self.use_of.entry(mention).or_insert_with(|| {
            self.layout.uses.push(mention);
            UseId(self.layout.uses.len() as u32 - 1)
        })
    }
}

impl Resolution {
    pub(super) fn kind_of(&self, target: Option<EntityId>) -> TargetKind {
        match target {
            Some(target) if self.entities[target].is_grammar() => TargetKind::Grammar,
            Some(_) => TargetKind::Definition,
            None => TargetKind::Undefined,
        }
    }
}
