//! Where one item ends and the next begins. It works on tokens other than comments.

use std::ops::Range;

use super::dialect::Reading;
use super::elsa::{BACKWARD_SIGNS, sign_at, starts_reduction};
use super::{Kind, Token};

pub(super) struct Extent {
    pub tokens: Range<usize>,
    /// Nothing before this item has a say in how it is split, nor the other way round.
    pub is_barrier: bool,
}

struct Splitter<'a> {
    text: &'a str,
    tokens: &'a [Token],
    /// For each `let`, whether an `in` answers it.
    answered: Vec<bool>,
    /// `if n = 0 then` holds a test, and defines nothing.
    has_tests: bool,
}

/// Also tells the `;` between bindings from those that end items.
pub(super) fn split(text: &str, tokens: &mut [Token], reading: Reading) -> Vec<Extent> {
    let has_tests = reading.dialect.has_conditionals() && !(reading.is_defined)("then");
    for index in (Splitter { text, tokens, answered: Vec::new(), has_tests }).signs_of_steps(reading) {
        tokens[index].kind = Kind::Step;
    }
    let mut splitter = Splitter { text, tokens, answered: vec![false; tokens.len()], has_tests };
    let mut barriers: Vec<usize> =
        (0..tokens.len()).filter(|&index| index == 0 || splitter.is_barrier(index)).collect();
    barriers.push(tokens.len());
    let separators: Vec<usize> = barriers.windows(2).flat_map(|pair| splitter.pair_lets(pair[0]..pair[1])).collect();
    let answered = splitter.answered;
    for index in separators {
        tokens[index].kind = Kind::Separator;
    }
    let splitter = Splitter { text, tokens, answered, has_tests };
    let terminators = tokens.iter().filter(|token| token.kind == Kind::Terminator).count();
    let unterminated = barriers[1..]
        .iter()
        .filter(|&&index| index < tokens.len() && !matches!(tokens[index - 1].kind, Kind::Terminator | Kind::Import))
        .count();
    let mut extents = Vec::new();
    for pair in barriers.windows(2) {
        let last_terminator = (pair[0]..pair[1]).rfind(|&index| tokens[index].kind == Kind::Terminator);
        let ignores_layout_until = last_terminator.filter(|_| terminators > unterminated).unwrap_or(0);
        let (mut start, mut failed_until) = (pair[0], 0);
        while start < pair[1] {
            let end = splitter.end_of_item(
                start..pair[1],
                start <= ignores_layout_until && ignores_layout_until > 0,
                &mut failed_until,
            );
            extents.push(Extent { tokens: start..end, is_barrier: start == pair[0] && splitter.is_barrier(start) });
            start = end;
        }
    }
    extents
}

impl Splitter<'_> {
    fn kind(&self, index: usize) -> Option<Kind> {
        self.tokens.get(index).map(|token| token.kind)
    }

    fn spelling(&self, index: usize) -> &str {
        self.tokens.get(index).map_or("", |token| &self.text[token.span.range()])
    }

    /// The first token of each `<b=` in a reduction, which else would define `<`, and of each wrong sign that starts a line.
    fn signs_of_steps(&self, reading: Reading) -> Vec<usize> {
        let mut signs = Vec::new();
        // The open brackets, inside a reduction.
        let mut brackets: Option<usize> = None;
        for (index, token) in self.tokens.iter().enumerate() {
            if starts_reduction(self.text, &self.tokens[index..]) {
                brackets = Some(0);
                continue;
            }
            let Some(open) = brackets else { continue };
            if open == 0
                && let Some(sign) = sign_at(self.text, token)
                && (token.indent.is_some() || BACKWARD_SIGNS.contains(&sign))
                && !(sign == self.spelling(index) && (self.starts_item(index) || (reading.is_defined)(sign)))
            {
                signs.push(index);
                continue;
            }
            brackets = match token.kind {
                _ if self.is_barrier(index) && !self.is_first_term_with_a_step(index) => None,
                _ if open == 0 && token.indent == Some(0) && !self.continues(index) => None,
                Kind::Open | Kind::OpenList => Some(open + 1),
                Kind::Close | Kind::CloseList => Some(open.saturating_sub(1)),
                _ => brackets,
            };
        }
        signs
    }

    /// Whether the line that starts here is `a <b= e` after the `:`, which looks like a definition of `a`.
    fn is_first_term_with_a_step(&self, index: usize) -> bool {
        let mut names =
            self.tokens[index + 1..].iter().take_while(|token| token.kind == Kind::Name && token.indent.is_none());
        self.spelling(index - 1) == ":"
            && names.any(|token| sign_at(self.text, token).is_some_and(|sign| BACKWARD_SIGNS.contains(&sign)))
    }

    /// Elsa ignores layout: after a whole term, `eval name :` starts an item, and so does a `let` with no `in`.
    fn starts_elsa_item(&self, index: usize) -> bool {
        let is_definition = self.tokens[index].kind == Kind::Let
            && !self.answered[index]
            && (self.kind(index + 1), self.kind(index + 2)) == (Some(Kind::Name), Some(Kind::Equals));
        is_definition || starts_reduction(self.text, &self.tokens[index..])
    }

    /// Whether the line that starts here can be nothing but the start of an item.
    fn starts_item(&self, index: usize) -> bool {
        let is_name_on_this_line = |token: &&Token| token.kind == Kind::Name && token.indent.is_none();
        let names = self.tokens[index + 1..].iter().take_while(is_name_on_this_line).count();
        match (self.tokens[index].kind, self.spelling(index)) {
            (Kind::Import | Kind::UnclosedComment, _) | (Kind::Name, "check" | "def") => true,
            (Kind::Name, _) if starts_reduction(self.text, &self.tokens[index..]) => true,
            (Kind::Name, "if" | "else") if self.is_test(index..index + 1 + names) => false,
            (Kind::Name | Kind::Let, _) => matches!(self.kind(index + 1 + names), Some(Kind::Equals | Kind::Derives)),
            _ => false,
        }
    }

    /// Whether the names in `head` are those of `if n = 0 then`, on one line.
    fn is_test(&self, head: Range<usize>) -> bool {
        let is_on_this_line = |&index: &usize| {
            self.tokens[index].indent.is_none()
                && matches!(self.tokens[index].kind, Kind::Name | Kind::Open | Kind::Close)
        };
        let mut rest = (head.end + 1..self.tokens.len()).take_while(is_on_this_line).map(|index| self.spelling(index));
        self.has_tests
            && head.clone().any(|index| self.spelling(index) == "if")
            && head.clone().all(|index| self.spelling(index) != "then")
            && rest.find(|word| matches!(*word, "if" | "then")) == Some("then")
    }

    fn is_barrier(&self, index: usize) -> bool {
        let previous = index.checked_sub(1).and_then(|previous| self.kind(previous));
        let may_be_local = match self.tokens[index].kind {
            Kind::Let => matches!(
                previous,
                Some(Kind::In | Kind::Equals | Kind::Dot | Kind::Open | Kind::OpenList | Kind::Comma)
            ),
            _ => matches!(previous, Some(Kind::Terminator | Kind::Separator | Kind::Let)),
        };
        // Whether `<b= e` is a step rests on what is above it.
        let may_be_a_step = || sign_at(self.text, &self.tokens[index]).is_some();
        self.tokens[index].indent == Some(0) && !may_be_local && self.starts_item(index) && !may_be_a_step()
    }

    /// Returns the `;` that are inside a `let`.
    fn pair_lets(&mut self, segment: Range<usize>) -> Vec<usize> {
        let mut separators = Vec::new();
        let mut open: Vec<(usize, Vec<usize>)> = Vec::new();
        for index in segment.clone() {
            match self.tokens[index].kind {
                Kind::Let => open.push((index, Vec::new())),
                Kind::Terminator => open.last_mut().into_iter().for_each(|(_, inside)| inside.push(index)),
                Kind::In => {
                    if let Some((start, inside)) = open.pop() {
                        self.answered[start] = true;
                        separators.extend(inside);
                    }
                }
                _ => {}
            }
        }
        // A `let` that is still being typed keeps its `;` too, up to the next line in column 0.
        for (start, inside) in open {
            if start > segment.start
                && self.tokens[start].indent != Some(0)
                && self.kind(start - 1) != Some(Kind::Terminator)
            {
                let mut scanned = start;
                let stays_inside = |&index: &usize| {
                    let from = std::mem::replace(&mut scanned, index);
                    self.tokens[from..segment.end.min(index + 2)].iter().all(|token| token.indent != Some(0))
                };
                separators.extend(inside.into_iter().take_while(stays_inside));
            }
        }
        separators
    }

    /// Lines in column 0 belong to an open bracket only if it does get closed. Where one did not,
    /// `failed_until` keeps the items after it from searching the same lines again.
    fn end_of_item(&self, rest: Range<usize>, ignores_layout: bool, failed_until: &mut usize) -> usize {
        let own_indent = self.tokens[rest.start].indent.unwrap_or(0);
        let (mut brackets, mut lets) = (0usize, 0usize);
        let mut first_absorbed = None;
        let mut end = rest.end;
        let is_elsas = self.starts_elsa_item(rest.start);
        for index in rest.clone() {
            let token = self.tokens[index];
            if index > rest.start && lets == 0 {
                let previous = self.tokens[index - 1].kind;
                let is_whole_line =
                    matches!(previous, Kind::Import | Kind::UnclosedComment) && token.kind != Kind::Terminator;
                let is_next_item = token.indent.is_some_and(|indent| indent <= own_indent)
                    && !self.answered[index]
                    && self.starts_item(index);
                let leaves_layout = token.indent == Some(0) && !ignores_layout && !self.continues(index);
                let follows_term = brackets == 0
                    && matches!(previous, Kind::Name | Kind::Close)
                    && !matches!(self.spelling(index - 1), "then" | "else");
                let is_next_item = is_next_item || (is_elsas && follows_term && self.starts_elsa_item(index));
                if is_whole_line || is_next_item || (leaves_layout && (brackets == 0 || index < *failed_until)) {
                    end = index;
                    break;
                }
                first_absorbed = first_absorbed.or(leaves_layout.then_some(index));
            }
            match token.kind {
                Kind::Open | Kind::OpenList => brackets += 1,
                Kind::Close | Kind::CloseList => brackets = brackets.saturating_sub(1),
                Kind::Let if self.answered[index] => lets += 1,
                Kind::In => lets = lets.saturating_sub(1),
                Kind::Terminator
                    if brackets == 0 || self.tokens.get(index + 1).is_none_or(|next| next.indent.is_some()) =>
                {
                    end = index + 1;
                    break;
                }
                _ => {}
            }
            first_absorbed = first_absorbed.filter(|_| brackets > 0);
        }
        first_absorbed.inspect(|_| *failed_until = end).unwrap_or(end)
    }

    /// Whether a line in column 0 can only be meant to go on with the one before.
    fn continues(&self, index: usize) -> bool {
        let is_wanted = match self.tokens[index - 1].kind {
            Kind::Step | Kind::In => true,
            Kind::Equals | Kind::Dot => {
                matches!(self.tokens[index].kind, Kind::Lambda | Kind::Let | Kind::OpenList)
                    || matches!(self.spelling(index), "fun" | "fn" | "lam" | "^" | "&")
            }
            _ => self.spelling(index - 1) == ":",
        };
        is_wanted || cannot_start_item(self.tokens[index].kind, self.spelling(index))
    }
}

pub(super) fn cannot_start_item(kind: Kind, spelling: &str) -> bool {
    matches!(kind, Kind::Step | Kind::In | Kind::Equals | Kind::Derives | Kind::Dot | Kind::Close | Kind::Terminator)
        || matches!(kind, Kind::CloseList | Kind::Comma)
        || matches!(spelling, "|" | "then" | "else")
}
