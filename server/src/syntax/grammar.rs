//! The grammar of one item, over the kinds of its tokens.

use chumsky::inspector::SimpleState;
use chumsky::prelude::*;

use super::tree::Arena;
use super::{Ambiguity, Binding, Claim, Expr, ExprId, ItemKind, Kind, Span};

/// The tree so far, and the span of each token.
#[derive(Default)]
pub(super) struct Builder {
    pub arena: Arena,
    pub spans: Vec<Span>,
}

impl Builder {
    fn span(&self, tokens: SimpleSpan) -> Span {
        self.spans[tokens.start].to(self.spans[tokens.end - 1])
    }

    fn add(&mut self, expression: Expr, tokens: SimpleSpan) -> ExprId {
        self.arena.add(expression, self.span(tokens))
    }
}

/// An error is only the token at which parsing got stuck; `fault` words it.
type Extra = extra::Full<Cheap, SimpleState<Builder>, ()>;

pub(super) trait ItemParser<'t, Output>: Parser<'t, &'t [Kind], Output, Extra> + Clone {}

impl<'t, Output, P: Parser<'t, &'t [Kind], Output, Extra> + Clone> ItemParser<'t, Output> for P {}

fn token<'t>(kind: Kind) -> impl ItemParser<'t, SimpleSpan> {
    just(kind).to_span()
}

/// Like `map`, with the builder and the range of tokens that were read.
fn build<'t, Parsed, Built>(
    parser: impl ItemParser<'t, Parsed>,
    make: impl Fn(&mut Builder, Parsed, SimpleSpan) -> Built + Clone,
) -> impl ItemParser<'t, Built> {
    parser.map_with(move |parsed, extra| {
        let tokens = extra.span();
        let builder: &mut SimpleState<Builder> = extra.state();
        make(builder, parsed, tokens)
    })
}

fn spanned<'t>(kind: Kind) -> impl ItemParser<'t, Span> {
    build(token(kind), |builder, _, tokens| builder.span(tokens))
}

fn name<'t>() -> impl ItemParser<'t, Span> {
    spanned(Kind::Name)
}

fn claim<'t>(sign: Kind, expression: impl ItemParser<'t, ExprId>) -> impl ItemParser<'t, Claim> {
    spanned(sign).then(expression).map(|(sign, term)| Claim { sign, term: Some(term) })
}

fn binding<'t>(expression: impl ItemParser<'t, ExprId>) -> impl ItemParser<'t, Binding> {
    (token(Kind::Rec)
        .or_not()
        .ignore_then(name())
        .then(name().repeated().collect())
        .then_ignore(token(Kind::Equals))
        .then(expression))
    .map(|((name, parameters), value)| Binding { name, parameters, value })
}

fn let_in<'t>(expression: impl ItemParser<'t, ExprId>) -> impl ItemParser<'t, Vec<Binding>> {
    let bindings = binding(expression).separated_by(token(Kind::Separator)).allow_trailing().at_least(1).collect();
    bindings.delimited_by(token(Kind::Let), token(Kind::In))
}

fn binders<'t>() -> impl ItemParser<'t, Vec<Span>> {
    let run = name().repeated().at_least(1).collect::<Vec<_>>().then_ignore(token(Kind::Dot));
    let after_dot = name().then_ignore(token(Kind::Dot)).repeated().collect::<Vec<_>>();
    let dotted = build(run.then(after_dot), |builder, (mut binders, more), _| {
        builder.arena.ambiguities.extend(more.first().map(|&binder| (Ambiguity::BindsAfterDot, binder)));
        binders.extend(more);
        binders
    });
    let dotless =
        build(name().then(token(Kind::Name).repeated().count().rewind()), |builder, (binder, names_after), _| {
            builder.arena.ambiguities.extend((names_after > 1).then_some((Ambiguity::OnlyFirstBinds, binder)));
            vec![binder]
        });
    let bracketed = name().delimited_by(token(Kind::Open), token(Kind::Close)).then_ignore(token(Kind::Dot));
    choice((dotted, dotless, bracketed.map(|binder| vec![binder])))
}

fn expression<'t>() -> impl ItemParser<'t, ExprId> {
    recursive(|expression| {
        let variable = token(Kind::Name).to(Expr::Name);
        let more = token(Kind::Comma).ignore_then(expression.clone()).repeated().collect::<Vec<_>>();
        let brackets =
            expression.clone().then(more).delimited_by(token(Kind::Open), token(Kind::Close)).map(|(first, more)| {
                if more.is_empty() {
                    Expr::Brackets(first)
                } else {
                    Expr::Tuple([first].into_iter().chain(more).collect())
                }
            });
        let elements = expression.clone().separated_by(token(Kind::Comma)).allow_trailing().collect();
        let list = elements.delimited_by(token(Kind::OpenList), token(Kind::CloseList)).map(Expr::List);
        let lambda = token(Kind::Lambda)
            .ignore_then(binders())
            .then(expression.clone())
            .map(|(binders, body)| Expr::Lambda { binders, body });
        let local =
            let_in(expression.clone()).then(expression.clone()).map(|(bindings, body)| Expr::Let { bindings, body });
        let [condition, yes, no] =
            [Kind::If, Kind::Then, Kind::Else].map(|keyword| token(keyword).ignore_then(expression.clone()));
        let conditional = group((condition, yes, no)).map(|parts| Expr::If(parts.into()));
        // A λ, `let` or `if` takes all that follows it, so it can only be the last operand.
        let operand = build(choice((variable, brackets, lambda, local, conditional, list)), Builder::add).boxed();
        let operands = operand.separated_by(token(Kind::At).or_not()).at_least(1).collect::<Vec<_>>();
        build(operands, |builder, parts, _| builder.arena.application(parts, Span::default()))
    })
}

/// What an item is, as far as its first tokens tell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    Definition,
    /// `def name e`.
    SignlessDefinition,
    Grammar,
    Opaque,
    Evaluation,
    Check,
    /// `let a = 1 in`, at the end of the file.
    OpenLet,
}

impl Start {
    pub fn of(kinds: &[Kind]) -> Start {
        let keywords = usize::from(matches!(kinds[0], Kind::Let | Kind::Def));
        let count = |wanted: Kind| kinds.iter().filter(|&&kind| kind == wanted).count();
        match (kinds[0], kinds[keywords..].iter().find(|&&kind| kind != Kind::Name)) {
            (Kind::Eval, _) => Start::Evaluation,
            (Kind::Let, _) if kinds.ends_with(&[Kind::End]) => Start::OpenLet,
            (Kind::Let, _) if count(Kind::In) >= count(Kind::Let) => Start::Check,
            (Kind::Let, _) | (Kind::Name | Kind::Def, Some(Kind::Equals)) => Start::Definition,
            (Kind::Def, _) => Start::SignlessDefinition,
            (Kind::Name, Some(Kind::Derives)) => Start::Grammar,
            (Kind::Name, Some(Kind::Slash)) => Start::Opaque,
            _ => Start::Check,
        }
    }
}

/// One parser for each [`Start`], so that a fault is reported for the form that was meant.
pub(super) struct Parsers<'t>([Boxed<'t, 't, &'t [Kind], ItemKind, Extra>; 7]);

impl<'t> Parsers<'t> {
    pub fn new() -> Self {
        let expression = expression();
        let definition =
            one_of([Kind::Let, Kind::Def]).or_not().ignore_then(binding(expression.clone())).map(ItemKind::Definition);
        let signless = (token(Kind::Def).ignore_then(name()).then(expression.clone()))
            .map(|(name, value)| ItemKind::Definition(Binding { name, parameters: Vec::new(), value }));
        let productions = expression.clone().separated_by(token(Kind::Bar)).allow_leading().at_least(1).collect();
        let grammar = name()
            .then_ignore(token(Kind::Derives))
            .then(productions)
            .map(|(name, productions)| ItemKind::Grammar { name, productions });
        let opaque = name().then_ignore(token(Kind::Slash)).map(|name| ItemKind::Opaque { name });
        let steps = claim(Kind::Step, expression.clone()).repeated().collect();
        let evaluation = group((name().delimited_by(token(Kind::Eval), token(Kind::Colon)), expression.clone(), steps))
            .map(|(label, expression, claims)| ItemKind::Check { expression, label: Some(label), claims });
        let lets = let_in(expression.clone()).repeated().at_least(1).collect::<Vec<_>>();
        let open_let = build(lets.then(token(Kind::End)), |builder, (lets, end), tokens| {
            let body = builder.add(Expr::Missing, end);
            let expression = builder.add(Expr::Let { bindings: lets.concat(), body }, tokens);
            ItemKind::Check { expression, label: None, claims: Vec::new() }
        });
        let verdict = spanned(Kind::Verdict).map(|sign| Claim { sign, term: None });
        let expected = claim(Kind::Is, expression.clone()).or(verdict).repeated().at_most(1).collect();
        let check = (token(Kind::Check).or_not().ignore_then(expression).then(expected))
            .map(|(expression, claims)| ItemKind::Check { expression, label: None, claims });
        Parsers([
            definition.boxed(),
            signless.boxed(),
            grammar.boxed(),
            opaque.boxed(),
            evaluation.boxed(),
            check.boxed(),
            open_let.boxed(),
        ])
    }

    /// On failure, the index of the first token that does not fit.
    pub fn parse(&self, kinds: &'t [Kind], builder: &mut SimpleState<Builder>) -> Result<ItemKind, usize> {
        let parsed = self.0[Start::of(kinds) as usize].parse_with_state(kinds, builder).into_result();
        parsed.map_err(|errors| errors.first().map_or(0, |error| error.span().start))
    }
}
