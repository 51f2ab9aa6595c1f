//! Infix operators. The grammar reads `a + f b * 2` as one flat application, since only the scope tells whether `+` is an
//! operator: where it is defined it is an ordinary name. Here that row is regrouped into `a + ((f b) * 2)`.

use smallvec::SmallVec;

use super::builtin::is_numeral;
use super::lower::Lowering;
use super::lowered::Query;
use super::{NameError, OperatorNote, Referent};
use crate::syntax::{Expr, ExprId, Span};
use crate::term::{Operator, Term, TermId};

/// A longer name is not looked through for a `-`.
const LONGEST_SPLIT: u32 = 200;
/// A word processor puts it in place of a minus.
const EN_DASH: &str = "–";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Infix {
    Apply,
    Or,
    And,
    Arithmetic(Operator),
}

/// Each with its spellings, the plainest first, and what a hover says of it.
static INFIXES: [(Infix, &[&str], &str); 14] = [
    (Infix::Apply, &["$"], "`f $ x` is `f x`, and saves the brackets round a long `x`."),
    (Infix::Or, &["||"], "`a || b` is `if a then true else b`."),
    (Infix::And, &["&&"], "`a && b` is `if a then b else false`."),
    (Infix::Arithmetic(Operator::Equal), &["==", "="], "Whether two numbers are equal."),
    (Infix::Arithmetic(Operator::Unequal), &["!=", "/=", "≠"], "Whether two numbers differ."),
    (Infix::Arithmetic(Operator::Less), &["<"], "Whether the first number is less than the second."),
    (Infix::Arithmetic(Operator::AtMost), &["<=", "≤"], "Whether the first number is at most the second."),
    (Infix::Arithmetic(Operator::Greater), &[">"], "Whether the first number is greater than the second."),
    (Infix::Arithmetic(Operator::AtLeast), &[">=", "≥"], "Whether the first number is at least the second."),
    (Infix::Arithmetic(Operator::Add), &["+"], "The sum of two numbers."),
    (
        Infix::Arithmetic(Operator::Subtract),
        &["-", "−", EN_DASH],
        "The difference of two numbers. It stops at 0, so `2 - 5` is 0.",
    ),
    (Infix::Arithmetic(Operator::Multiply), &["*", "×"], "The product of two numbers."),
    (Infix::Arithmetic(Operator::Divide), &["/"], "Division, rounded down. Dividing by 0 is an error."),
    (Infix::Arithmetic(Operator::Remainder), &["%"], "What a division leaves over. Dividing by 0 is an error."),
];

/// How tightly an operator binds, the loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Apply,
    Or,
    And,
    Comparison,
    Sum,
    Product,
}

impl Infix {
    /// With its spelling and its description.
    pub fn spelled(name: &str) -> Option<(Infix, &'static str, &'static str)> {
        if name.starts_with(char::is_alphanumeric) {
            return None;
        }
        INFIXES.iter().find_map(|&(infix, spellings, description)| {
            Some((infix, *spellings.iter().find(|&&spelling| spelling == name)?, description))
        })
    }

    pub fn spellings(self) -> &'static [&'static str] {
        INFIXES.iter().find(|(infix, ..)| *infix == self).expect("each operator is in the table").1
    }

    pub fn level(self) -> Level {
        match self {
            Infix::Apply => Level::Apply,
            Infix::Or => Level::Or,
            Infix::And => Level::And,
            Infix::Arithmetic(Operator::Add | Operator::Subtract) => Level::Sum,
            Infix::Arithmetic(Operator::Multiply | Operator::Divide | Operator::Remainder) => Level::Product,
            Infix::Arithmetic(_) => Level::Comparison,
        }
    }
}

/// One part of a row, or a piece of a name such as `n-1`.
#[derive(Clone, Copy)]
pub(super) enum Piece {
    Expression(ExprId),
    Name(Span),
    Operator(Infix, Span),
}

/// A term, with all the text that it was read from.
#[derive(Clone, Copy)]
struct Operand {
    term: TermId,
    span: Span,
}

impl Lowering<'_> {
    /// The row as pieces; `None` if there is no built-in operator in it.
    pub(super) fn with_operators(&mut self, parts: &[ExprId]) -> Option<Vec<Piece>> {
        let item = self.item;
        let may_hold_one = |&part: &ExprId| {
            let spelling = item.spelling(item.span(part));
            item.arena[part] == Expr::Name && (spelling.contains('-') || Infix::spelled(spelling).is_some())
        };
        // In Elsa's checks a name that is not defined is an opaque constant.
        if self.is_elsa || !parts.iter().any(may_hold_one) {
            return None;
        }
        let mut pieces = Vec::new();
        for (index, &part) in parts.iter().enumerate() {
            let span = item.span(part);
            if item.arena[part] != Expr::Name {
                pieces.push(Piece::Expression(part));
            } else if let Some((infix, ..)) = Infix::spelled(item.spelling(span)) {
                if self.is_free(span) {
                    self.add_operator(infix, span, &mut pieces);
                    continue;
                }
                if 0 < index && index + 1 < parts.len() {
                    self.layout.operator_notes.push((span, OperatorNote::Defined));
                }
                pieces.push(Piece::Name(span));
            } else if !self.split_at_dashes(span, &mut pieces) {
                pieces.push(Piece::Name(span));
            }
        }
        if pieces.iter().any(|piece| matches!(piece, Piece::Operator(..))) { Some(pieces) } else { None }
    }

    /// Whether nothing gives this name a meaning.
    fn is_free(&mut self, span: Span) -> bool {
        let name = self.item.name(span);
        let is_parameter = self.is_grammar && self.context.bindable.contains_key(&*name);
        self.local(&name).is_none()
            && !self.is_asked(&name)
            && self.ask(name, Query::Meaning).1.is_none()
            && !is_parameter
    }

    /// In `n!=0` the `!` has been read as the end of a name.
    fn add_operator(&mut self, infix: Infix, span: Span, pieces: &mut Vec<Piece>) {
        if let Some(&Piece::Name(before)) = pieces.last()
            && before.end == span.start
            && self.item.spelling(before.to(span)).ends_with("!=")
            && before.length() > 1
            && self.is_free(before)
        {
            let cut = before.end - 1;
            pieces.pop();
            pieces.push(Piece::Name(Span { end: cut, ..before }));
            return pieces.push(Piece::Operator(Infix::Arithmetic(Operator::Unequal), Span { start: cut, ..span }));
        }
        pieces.push(Piece::Operator(infix, span));
    }

    /// Reads `n-1`, and the `-1` of `(n)-1`, as a subtraction if it is no name and its parts are.
    fn split_at_dashes(&mut self, span: Span, pieces: &mut Vec<Piece>) -> bool {
        let item = self.item;
        let spelling = item.spelling(span);
        if !spelling.contains('-') || span.length() > LONGEST_SPLIT || !self.is_free(span) {
            return false;
        }
        let dashes = spelling.match_indices('-').map(|(at, _)| span.start + at as u32);
        let ends: Vec<u32> = dashes.chain([span.end]).collect();
        let follows_bracket = !pieces.is_empty() && item.text[..span.start as usize].ends_with(')');
        let (mut found, mut start) = (Vec::new(), span.start);
        while start < span.end {
            // The longest name wins, so `max-n-1` may be `max-n` less 1.
            let mut later = ends.iter().rev().take_while(|&&end| end > start);
            let end = match later.find(|&&end| self.is_written(Span { start, end })) {
                Some(&end) => {
                    found.push(Piece::Name(Span { start, end }));
                    end
                }
                None if start == span.start && ends[0] == start && follows_bracket => start,
                None => return false,
            };
            if end < span.end {
                let dash = Span { start: end, end: end + 1 };
                if end + 1 == span.end || !self.is_free(dash) {
                    return false;
                }
                found.push(Piece::Operator(Infix::Arithmetic(Operator::Subtract), dash));
            }
            start = end + 1;
        }
        self.layout.operator_notes.push((span, OperatorNote::Split));
        pieces.extend(found);
        true
    }

    /// Whether it is a numeral, or a name that the file, an import or a binder defines.
    fn is_written(&mut self, span: Span) -> bool {
        let name = self.item.name(span);
        is_numeral(&name)
            || self.local(&name).is_some()
            || self.is_asked(&name)
            || self.ask(name, Query::Written).1.is_some()
    }

    /// Dijkstra's shunting yard: an operator waits until a looser one follows it.
    pub(super) fn regrouped(&mut self, pieces: &[Piece]) -> TermId {
        self.note_if_section(pieces);
        let (first, mut rest) = self.operand(pieces);
        let (mut operands, mut waiting): (Vec<Operand>, Vec<(Infix, Span)>) = (vec![first], Vec::new());
        let mut last_operand = &pieces[..pieces.len() - rest.len()];
        while let [Piece::Operator(infix, span), after @ ..] = rest {
            self.mention_operator(*span);
            if after.is_empty() {
                self.layout.errors.push((*span, NameError::OperandMissing));
                break;
            }
            let level = infix.level();
            let goes_first = |&mut (earlier, _): &mut (Infix, Span)| {
                earlier.level() > level || (earlier.level() == level && level >= Level::Comparison)
            };
            while let Some((earlier, _)) = waiting.pop_if(goes_first) {
                if earlier.level() == Level::Comparison && level == Level::Comparison {
                    self.layout.errors.push((*span, NameError::ChainedComparison));
                }
                self.join_last_two(earlier, &mut operands);
            }
            waiting.push((*infix, *span));
            let operand;
            (operand, rest) = self.operand(after);
            operands.push(operand);
            let next_operand = &after[..after.len() - rest.len()];
            for lone in [last_operand, next_operand] {
                self.note_if_passed(*infix, *span, lone);
            }
            last_operand = next_operand;
        }
        while let Some((infix, _)) = waiting.pop() {
            self.join_last_two(infix, &mut operands);
        }
        operands[0].term
    }

    /// Haskell's `(< 3)` is `λx. x < 3`, and here it is `λx. 3 < x`. For `+` and its like that comes to the same.
    fn note_if_section(&mut self, pieces: &[Piece]) {
        use Operator::{Add, Equal, Multiply, Unequal};
        let ([Piece::Operator(infix, operator), operand]
        | [Piece::Operator(infix, operator), operand, Piece::Operator(..), ..]) = *pieces
        else {
            return;
        };
        let is_symmetric =
            matches!(infix, Infix::And | Infix::Or | Infix::Arithmetic(Add | Multiply | Equal | Unequal));
        let operand = match operand {
            Piece::Expression(part) => self.item.span(part),
            Piece::Name(span) => span,
            Piece::Operator(..) => return,
        };
        if !is_symmetric && self.item.text[..operator.start as usize].trim_end().ends_with('(') {
            self.layout.operator_notes.push((operator.to(operand), OperatorNote::Section));
        }
    }

    /// In `foldr + 0 l`, the author may have meant to pass `+` to `foldr`.
    fn note_if_passed(&mut self, infix: Infix, operator: Span, operand: &[Piece]) {
        if let [Piece::Name(name)] = *operand
            && infix != Infix::Apply
            && self.local(&self.item.name(name)).is_none()
            && let (mention, Some(_)) = self.ask(self.item.name(name), Query::Meaning)
        {
            self.layout.operator_notes.push((operator, OperatorNote::BesideDefinition(mention)));
        }
    }

    /// The application with which `pieces` start, and what follows it. An operator at its head is a function.
    fn operand<'p>(&mut self, pieces: &'p [Piece]) -> (Operand, &'p [Piece]) {
        let length = 1 + pieces[1..].iter().take_while(|piece| !matches!(piece, Piece::Operator(..))).count();
        let mut parts: SmallVec<[Operand; 4]> = SmallVec::new();
        for (index, &piece) in pieces[..length].iter().enumerate() {
            match piece {
                Piece::Expression(part) => {
                    parts.push(Operand { term: self.expression(part), span: self.item.span(part) })
                }
                Piece::Operator(infix, span) => parts.push(Operand { term: self.as_function(infix, span), span }),
                Piece::Name(name) => {
                    for span in self.pieces(name) {
                        parts.push(Operand { term: self.name(span, 0 < index && index + 1 < length), span });
                    }
                }
            }
        }
        let mut whole = parts[0];
        for argument in &parts[1..] {
            whole.span = whole.span.to(argument.span);
            whole.term = self.add(Term::Apply(whole.term, argument.term), whole.span);
        }
        (whole, &pieces[length..])
    }

    fn mention_operator(&mut self, span: Span) {
        if self.item.spelling(span) == EN_DASH {
            self.layout.operator_notes.push((span, OperatorNote::Dash));
        }
        let (mention, _) = self.ask(self.item.name(span), Query::Meaning);
        self.layout.occurrences.push((span, Referent::Mention(mention)));
    }

    /// `λa b. a + b`.
    fn as_function(&mut self, infix: Infix, span: Span) -> TermId {
        self.mention_operator(span);
        let binders = [(); 2].map(|()| self.new_binder(Span::default(), Span::default()));
        let [left, right] = binders.map(|binder| self.add(Term::Variable(binder), span));
        let mut term = self.joined(infix, left, right, span);
        for binder in binders.into_iter().rev() {
            term = self.add(Term::Lambda(binder, term), span);
        }
        term
    }

    fn join_last_two(&mut self, infix: Infix, operands: &mut Vec<Operand>) {
        let (Some(right), Some(left)) = (operands.pop(), operands.pop()) else {
            unreachable!("an operator waits between two operands")
        };
        let span = left.span.to(right.span);
        operands.push(Operand { term: self.joined(infix, left.term, right.term, span), span });
    }

    fn joined(&mut self, infix: Infix, left: TermId, right: TermId, span: Span) -> TermId {
        let term = match infix {
            Infix::Apply => Term::Apply(left, right),
            Infix::Or => Term::If(left, self.add(Term::Boolean(true), span), right),
            Infix::And => Term::If(left, right, self.add(Term::Boolean(false), span)),
            Infix::Arithmetic(operator) => Term::Arithmetic(operator, left, right),
        };
        self.add(term, span)
    }
}
