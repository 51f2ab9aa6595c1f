//! How much of a definition's own text some path has evaluated. Sets that leave text unused are not the author's.

use crate::symbolic::machine::Machine;
use crate::symbolic::machine::code::{Code, CodeId};
use crate::symbolic::machine::recursion::Knot;

#[derive(Default)]
pub(in crate::symbolic) struct Coverage {
    visited: Vec<bool>,
}

impl Coverage {
    pub fn visit(&mut self, code: CodeId) {
        if self.visited.len() <= code.index() {
            self.visited.resize(code.index() + 256, false);
        }
        self.visited[code.index()] = true;
    }

    fn has(&self, code: CodeId) -> bool {
        self.visited.get(code.index()).is_some_and(|&is_visited| is_visited)
    }
}

#[derive(Default)]
pub(super) struct Gaps {
    /// Applications and conditionals.
    pub unevaluated: u32,
    /// With `Bool` for the input of `FACT`, no path gets as far as the recursive call.
    pub misses_a_call: bool,
}

impl Machine<'_> {
    /// `root` is the expression that the question starts with, if it is no function.
    pub(super) fn gaps(&mut self, root: Option<CodeId>) -> Gaps {
        let mut pending: Vec<CodeId> = root.into_iter().collect();
        for function in self.induction.points.iter().filter_map(|point| point.function) {
            let function = &self.functions[function];
            pending.push(function.body);
            if function.knot == Knot::Name {
                pending.push(function.code);
            }
        }
        let mut gaps = Gaps::default();
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(code) = pending.pop() {
            if !seen.insert(code) {
                continue;
            }
            let is_visited = self.induction.coverage.has(code);
            match self.library[code] {
                Code::Apply(operator, operand) => {
                    gaps.unevaluated += u32::from(!is_visited);
                    // A combinator is never run, and a name that is handed on need not be evaluated.
                    if self.function_tied_at(code).is_none() {
                        pending.push(operator);
                    }
                    if !(is_visited && self.is_own_mention(operand)) {
                        pending.push(operand);
                    }
                }
                other => {
                    gaps.unevaluated += u32::from(!is_visited && matches!(other, Code::If(..)));
                    gaps.misses_a_call |= !is_visited && self.is_own_mention(code);
                    pending.extend(self.library.children(code));
                }
            }
        }
        gaps
    }
}
