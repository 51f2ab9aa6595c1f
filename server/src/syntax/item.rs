//! One item with the comments above it. Its spans count from its own start, so an edit elsewhere leaves it valid.

use std::borrow::Cow;
use std::sync::Arc;

use chumsky::inspector::SimpleState;

use super::dialect::Dialect;
use super::directive::import_line;
use super::doubts::doubts;
use super::grammar::{Builder, Parsers};
use super::respell::Respelled;
use super::rough::rough_form;
use super::tree::Arena;
use super::{Declaration, Expr, ExprId, Fault, ItemKind, Kind, NESTING_LIMIT, Pragmas, Span, Token, fault, normalised};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Item {
    pub text: Box<str>,
    pub(super) tree: Arc<ItemTree>,
}

impl std::ops::Deref for Item {
    type Target = ItemTree;

    fn deref(&self) -> &ItemTree {
        &self.tree
    }
}

/// All of an item but its text. Items that differ only in how their names are spelled share one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ItemTree {
    /// Comments too.
    pub tokens: Vec<Token>,
    pub arena: Arena,
    /// One, but for one big `let`, which has its bindings and then a check, and for comments at the end of a file.
    pub declarations: Vec<Declaration>,
    pub fault: Option<Fault>,
    pub pragmas: Pragmas,
    /// The comments that are addressed to us but hold no pragma.
    pub unknown_pragmas: Vec<Span>,
    /// What its text asks of the reading of the file.
    pub(super) dialect: Dialect,
    /// The names that it is read on the assumption that nothing defines.
    pub(super) assumed: Vec<Box<str>>,
    pub(super) is_barrier: bool,
}

impl Item {
    /// `kinds` are those of the code in `respelled`.
    pub(super) fn parse<'t>(
        text: &str,
        tokens: Vec<Token>,
        respelled: Respelled,
        kinds: &'t [Kind],
        is_barrier: bool,
        parsers: &Parsers<'t>,
    ) -> Item {
        let Respelled { mut code, ambiguities, assumed } = respelled;
        let mut tree = ItemTree {
            tokens,
            arena: Arena::default(),
            declarations: Vec::new(),
            fault: None,
            pragmas: Pragmas::default(),
            unknown_pragmas: Vec::new(),
            dialect: Dialect::default(),
            assumed,
            is_barrier,
        };
        for comment in tree.tokens.iter().filter(|token| token.kind == Kind::Comment) {
            if let Some((pragmas, unknown)) = Pragmas::read(&text[comment.span.range()]) {
                tree.pragmas = tree.pragmas.join(pragmas);
                tree.unknown_pragmas.extend(unknown.map(|_| comment.span));
            }
        }
        tree.dialect.has_terminators = code.pop_if(|token| token.kind == Kind::Terminator).is_some();
        if let (Some(first), Some(last)) = (code.first(), code.last()) {
            let span = first.span.to(last.span);
            let kind = tree.parse_kind(text, &code, &kinds[..code.len()], parsers);
            tree.declare(kind, span, first.kind == Kind::Let);
        }
        let mut item = Item { text: text.into(), tree: Arc::new(tree) };
        let doubts = doubts(&item, &code);
        let tree = Arc::make_mut(&mut item.tree);
        tree.arena.ambiguities.extend(ambiguities.into_iter().chain(doubts));
        for name in tree.declarations.iter().filter_map(Declaration::name) {
            tree.dialect = tree.dialect.join(Dialect::defining(&text[name.range()]));
        }
        item
    }

    pub fn code(&self) -> impl DoubleEndedIterator<Item = &Token> {
        self.tokens.iter().filter(|token| token.kind != Kind::Comment)
    }

    pub fn spelling(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    pub fn name(&self, span: Span) -> Cow<'_, str> {
        normalised(self.spelling(span))
    }

    pub fn span(&self, expression: ExprId) -> Span {
        self.arena.span(expression)
    }

    /// The comments on the lines directly above `span`, in order.
    pub fn comments_above(&self, span: Span) -> &[Token] {
        let mut end = self.tokens.partition_point(|token| token.span.start < span.start);
        end -= usize::from(end > 0 && self.tokens[end - 1].kind == Kind::Let);
        let line_breaks_after = |index: usize| {
            let gap = &self.text[self.tokens[index].span.end as usize..self.tokens[index + 1].span.start as usize];
            gap.matches('\n').count().max(gap.matches('\r').count())
        };
        while end > 0 && self.tokens[end - 1].kind == Kind::Comment && line_breaks_after(end - 1) == 0 {
            end -= 1;
        }
        let is_attached = |&index: &usize| {
            self.tokens[index].kind == Kind::Comment
                && self.tokens[index].indent.is_some()
                && line_breaks_after(index) <= 1
        };
        &self.tokens[(0..end).rev().take_while(is_attached).last().unwrap_or(end)..end]
    }

    /// Whether an `allow` pragma is above the declaration, inside it, or at the end of its last line.
    pub fn allows(&self, declaration: &Declaration) -> bool {
        let is_allow = |token: &Token| {
            token.kind == Kind::Comment
                && Pragmas::read(self.spelling(token.span)).is_some_and(|(pragmas, _)| pragmas.allow)
        };
        let from_start = &self.tokens[self.tokens.partition_point(|token| token.span.start < declaration.span.start)..];
        let mut own =
            from_start.iter().take_while(|token| token.span.end <= declaration.span.end || token.indent.is_none());
        self.pragmas.allow
            && (self.declarations.len() == 1
                || self.comments_above(declaration.span).iter().any(is_allow)
                || own.any(is_allow))
    }
}

impl ItemTree {
    fn parse_kind<'t>(&mut self, text: &str, code: &[Token], kinds: &'t [Kind], parsers: &Parsers<'t>) -> ItemKind {
        if let [Token { kind: Kind::Import, span, .. }] = *code
            && let Some(line) = import_line(&text[span.range()], Dialect::default())
        {
            return ItemKind::Import {
                path: Span::new(line.path.start, line.path.end).shifted(span.start),
                optional: text[span.range()].starts_with('#'),
            };
        }
        let mut builder = SimpleState(Builder {
            arena: Arena::with_capacity(code.len()),
            spans: code.iter().map(|token| token.span).collect(),
        });
        let parsed = match fault::before_parsing(text, code) {
            Some(fault) => Err(fault),
            None => parsers.parse(kinds, &mut builder).map_err(|stuck_at| fault::unexpected(text, code, stuck_at)),
        };
        let arena = builder.0.arena;
        match parsed.and_then(|kind| overlong_part(&kind, &arena).map_or(Ok(kind), |span| Err(Fault::too_long(span)))) {
            Ok(kind) => {
                self.arena = arena;
                kind
            }
            Err(fault) => {
                self.fault = Some(fault);
                rough_form(code, kinds, text.len() as u32, &mut self.arena)
            }
        }
    }

    /// The bindings of one big `let` become definitions.
    fn declare(&mut self, mut kind: ItemKind, mut span: Span, starts_with_let: bool) {
        if let (ItemKind::Check { expression, .. }, true) = (&mut kind, starts_with_let) {
            while let Expr::Let { bindings, body } = &self.arena[*expression] {
                let definition = |binding: &super::Binding| Declaration {
                    kind: ItemKind::Definition(binding.clone()),
                    span: binding.name.to(self.arena.span(binding.value)),
                };
                self.declarations.extend(bindings.iter().map(definition));
                (*expression, span) = (*body, self.arena.span(*body));
            }
            if self.fault.is_none() && self.arena[*expression] == Expr::Missing {
                return;
            }
        }
        self.declarations.reserve_exact(1);
        self.declarations.push(Declaration { kind, span });
    }
}

fn overlong_part(kind: &ItemKind, arena: &Arena) -> Option<Span> {
    let is_overlong = |expression: &Expr| match expression {
        Expr::Apply(parts) => parts.len() > NESTING_LIMIT + 1,
        Expr::List(parts) | Expr::Tuple(parts) => parts.len() > NESTING_LIMIT,
        Expr::Lambda { binders, .. } => binders.len() > NESTING_LIMIT,
        Expr::Let { bindings, .. } => {
            bindings.len() > NESTING_LIMIT || bindings.iter().any(|binding| binding.parameters.len() > NESTING_LIMIT)
        }
        _ => false,
    };
    match kind {
        ItemKind::Definition(binding) if binding.parameters.len() > NESTING_LIMIT => Some(binding.name),
        _ => arena.all().find(|(expression, _)| is_overlong(expression)).map(|(_, span)| span),
    }
}
