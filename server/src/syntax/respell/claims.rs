//! The words of an expectation, and Elsa's backward steps.

use super::Respeller;
use crate::syntax::Kind;

const BACKWARD_STEPS: [&str; 7] = ["<b=", "<e=", "<n=", "<p=", "<*=", "<n*=", "<p*="];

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
                .find(|&last| BACKWARD_STEPS.contains(&&self.text[token.span.to(self.item.code[last].span).range()]));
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
}
