//! The words of an expectation, and the signs of Elsa's steps.

use super::{LAMBDA_WORDS, Respeller};
use crate::syntax::elsa::{BACKWARD_SIGNS, is_arrow_like, is_comparison};
use crate::syntax::{Ambiguity, Kind};

impl Respeller<'_> {
    /// `expect e is v`, `expect e terminates` and `expect e diverges`, where nothing gives these words a meaning.
    pub(super) fn expectation(&mut self) {
        if self.spelling(0) != "expect" || matches!(self.kind(self.head_length()), Some(Kind::Equals | Kind::Derives)) {
            return;
        }
        let Some((index, kind)) = self.claiming_word() else { return };
        if self.is_free("expect") {
            self.item.code[0].kind = Kind::Check;
            self.item.code[index].kind = kind;
        }
    }

    /// The first `is` outside brackets, or else a verdict at the end.
    fn claiming_word(&mut self) -> Option<(usize, Kind)> {
        let end = self.item.code.iter().rposition(|token| token.kind != Kind::Terminator)?;
        let mut depth = 0usize;
        for index in 1..=end {
            let word = self.spelling(index);
            let kind = match word {
                "(" | "[" => {
                    depth += 1;
                    continue;
                }
                ")" | "]" => {
                    depth = depth.saturating_sub(1);
                    continue;
                }
                "is" if depth == 0 && self.kind(index + 1) != Some(Kind::Dot) => Kind::Is,
                "terminates" | "diverges" if index == end => Kind::Verdict,
                _ => continue,
            };
            if self.is_free(word) {
                return Some((index, kind));
            }
        }
        None
    }

    /// The lexer reads `<b=` as `<`, `b` and `=`, which is right everywhere but in Elsa's checks.
    pub(super) fn backward_steps(&mut self) {
        if self.kind(0) != Some(Kind::Eval) {
            return;
        }
        let mut code = Vec::with_capacity(self.item.code.len());
        let mut index = 0;
        while index < self.item.code.len() {
            let mut token = self.item.code[index];
            let last = (index..self.item.code.len().min(index + 3))
                .find(|&last| BACKWARD_SIGNS.contains(&&self.text[token.span.to(self.item.code[last].span).range()]));
            if let Some(last) = last
                && (self.kind(last) == Some(Kind::Equals) || self.is_free(self.spelling(last)))
            {
                token.kind = Kind::Step;
                token.span = token.span.to(self.item.code[last].span);
                index = last;
            }
            code.push(token);
            index += 1;
        }
        self.item.code = code;
    }

    /// In a reduction an undefined name is a constant, so `a => b` would be one term. As a step, it is an error.
    pub(super) fn wrong_signs(&mut self) {
        if self.kind(0) != Some(Kind::Eval) {
            return;
        }
        // Whether the names before this one hold a `fn`, whose arrow is no sign.
        let (has_steps, mut depth, mut follows_fn) = (self.has_steps(), 0usize, false);
        for index in 1..self.item.code.len() {
            let (token, spelling) = (self.item.code[index], self.spelling(index));
            match token.kind {
                Kind::Open | Kind::OpenList => depth += 1,
                Kind::Close | Kind::CloseList => depth = depth.saturating_sub(1),
                Kind::Name | Kind::Step if is_arrow_like(spelling) && self.is_free(spelling) => {
                    let is_apart = token.indent.is_none() && self.item.code[index - 1].span.end < token.span.start;
                    let is_in_a_term = if is_comparison(spelling) { has_steps } else { follows_fn };
                    if depth == 0 && !(is_apart && is_in_a_term) {
                        self.item.code[index].kind = Kind::Step;
                    } else if token.kind == Kind::Name && !is_comparison(spelling) {
                        self.item.ambiguities.push((Ambiguity::ArrowIsConstant, token.span));
                    }
                }
                _ => {}
            }
            follows_fn = token.kind == Kind::Name && (follows_fn || LAMBDA_WORDS.contains(&spelling));
        }
    }

    pub(super) fn has_steps(&self) -> bool {
        self.item.code.iter().any(|token| token.kind == Kind::Step)
    }
}
