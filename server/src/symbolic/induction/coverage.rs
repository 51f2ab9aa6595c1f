//! How much of a subject's own text some path has evaluated.

use rustc_hash::FxHashSet;

use super::subject::Start;
use crate::symbolic::machine::code::{Code, CodeId};
use crate::symbolic::machine::recursion::{FunctionId, Knot};
use crate::symbolic::machine::{Machine, Step};
use crate::term::{Primitive, Site};

#[derive(Default)]
pub(super) struct Visits(Vec<bool>);

impl Visits {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    fn has(&self, code: CodeId) -> bool {
        self.0.get(code.index()).is_some_and(|&is_visited| is_visited)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Coverage {
    /// The applications, tests and branches that no path evaluates, but for those that a test of numbers rules out.
    pub unreached: Vec<Site>,
    /// A mention of one of its recursive functions that is among them.
    pub unreached_call: Option<Site>,
    /// Some path calls the subject.
    pub recurs: bool,
    /// Some path of a recursive function gives a result without a recursive call.
    pub has_way_out: bool,
}

impl Machine<'_> {
    pub(in crate::symbolic) fn visit(&mut self, code: CodeId) {
        let induction = &mut self.induction;
        if induction.visits.0.len() <= code.index() {
            induction.visits.0.resize(code.index() + 256, false);
        }
        induction.visits.0[code.index()] = true;
    }

    /// Makes `code` the place of the next failure or demand, if it is in the subject's own text.
    pub(in crate::symbolic) fn arrive_at(&mut self, code: CodeId) {
        if !self.induction.is_glancing
            && self.induction.unit.is_some()
            && self.library.owner(code) == self.induction.unit
        {
            self.induction.place = Some(code);
        }
    }

    pub(super) fn coverage(&mut self, start: Start) -> Step<Coverage> {
        let mut functions = Vec::new();
        for point in 0..self.induction.reading.points.len() {
            if self.induction.reading.points[point].specialisation.is_none() {
                functions.extend(self.function_of(point)?);
            }
        }
        let mut pending: Vec<CodeId> = start.root().into_iter().collect();
        for &function in &functions {
            let function = &self.functions[function];
            pending.push(function.body);
            if function.knot == Knot::Name {
                pending.push(function.code);
            }
        }
        let recurs = self.induction.recorded.iter().any(|call| call.to == 0);
        let mut coverage = Coverage { recurs, has_way_out: self.induction.has_way_out, ..Coverage::default() };
        let mut seen = FxHashSet::default();
        while let Some(code) = pending.pop() {
            if !seen.insert(code) {
                continue;
            }
            let is_visited = self.induction.visits.has(code);
            if !is_visited && matches!(self.library[code], Code::Apply(..) | Code::If(..) | Code::Arithmetic(..)) {
                coverage.unreached.push(self.library.site(code));
            }
            if !is_visited && self.is_mention_of(&functions, code) {
                coverage.unreached_call = Some(self.library.site(code));
            }
            match self.library[code] {
                Code::Apply(operator, operand) => {
                    // A combinator is never run, and a name that is handed on need not be evaluated.
                    if self.function_tied_at(code).is_none() {
                        pending.push(operator);
                    }
                    let is_excused = self.is_mention_of(&functions, operand) || self.is_ruled_out(operand, operator);
                    if !(is_visited && is_excused) {
                        pending.push(operand);
                    }
                }
                Code::If(condition, yes, no) if is_visited => {
                    pending.push(condition);
                    pending.extend([yes, no].into_iter().filter(|&branch| !self.is_ruled_out(branch, condition)));
                }
                _ => pending.extend(self.library.children(code)),
            }
        }
        Ok(coverage)
    }

    /// Whether no path takes `branch`, and the test that guards it compares numbers.
    fn is_ruled_out(&self, mut branch: CodeId, test: CodeId) -> bool {
        while let Code::Lambda(_, body) = self.library[branch] {
            branch = body;
        }
        !self.induction.visits.has(branch) && self.compares_numbers(test)
    }

    fn compares_numbers(&self, mut test: CodeId) -> bool {
        loop {
            match self.library[test] {
                Code::Apply(operator, _) => test = operator,
                Code::Arithmetic(..) | Code::Primitive(Primitive::IsZero) => return true,
                // `&&` and `||` are conditionals.
                Code::If(first, yes, no) => {
                    return [first, yes, no].into_iter().any(|part| self.compares_numbers(part));
                }
                _ => return false,
            }
        }
    }

    fn is_mention_of(&self, functions: &[FunctionId], code: CodeId) -> bool {
        let mut functions = functions.iter().map(|&function| &self.functions[function]);
        match self.library[code] {
            Code::Variable(binder) => functions.any(|function| function.own_name == Some(binder)),
            Code::Global(unit) => {
                let definition = self.library.definition(unit);
                let is_in_group = |code| {
                    self.library.origin(code).is_some_and(|(own, _)| own.group().contains(definition.fingerprint()))
                };
                definition.is_recursive() && functions.any(|function| is_in_group(function.code))
            }
            _ => false,
        }
    }
}
