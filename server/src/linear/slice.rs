//! Finds the numbers that no test can read, however far they are passed on. No loop ends because of those.
//!
//! In `f i n a b = if i >= n then a + b else f (i + 1) n (a + i) (b + a)`, the test reads `i` and `n`, and their next
//! values are made of nothing else. So `a` and `b` can be left out, however many there are.

use rustc_hash::FxHashSet;

use super::sum::{Sum, Unknown};
use super::system::{Callee, End, Procedure, Rule};

/// For one procedure, whether a test may depend on each of its numbers.
#[derive(Clone, PartialEq)]
pub(crate) struct Tested {
    pub parameters: Vec<bool>,
    pub results: Vec<bool>,
}

/// For each procedure.
pub(crate) fn tested_numbers(procedures: &[Procedure], rules: &[Rule<Sum>]) -> Vec<Tested> {
    let untested = |procedure: &Procedure| Tested {
        parameters: vec![false; procedure.parameters.len()],
        results: vec![false; procedure.results.len()],
    };
    let mut tested: Vec<Tested> = procedures.iter().map(untested).collect();
    loop {
        let before = tested.clone();
        for rule in rules {
            follow_backwards(rule, &mut tested);
        }
        if tested == before {
            return tested;
        }
    }
}

/// The unknowns of a path that some test depends on.
#[derive(Default)]
struct Read(FxHashSet<Unknown>);

impl Read {
    fn add(&mut self, sum: &Sum) {
        self.0.extend(sum.terms().iter().map(|&(unknown, _)| unknown));
    }

    fn add_where(&mut self, sums: &[Sum], is_tested: &[bool]) {
        for (sum, _) in sums.iter().zip(is_tested).filter(|&(_, &is_tested)| is_tested) {
            self.add(sum);
        }
    }

    /// A number that is no plain unknown on a path has been tested on it.
    fn has(&self, sum: &Sum) -> bool {
        sum.as_unknown().is_none_or(|unknown| self.0.contains(&unknown))
    }
}

fn follow_backwards(rule: &Rule<Sum>, tested: &mut [Tested]) {
    let mut read = Read::default();
    let given = rule.parameters.iter().chain(rule.earlier.iter().flat_map(|premise| &premise.results));
    let mut seen = FxHashSet::default();
    for sum in given.filter(|sum| sum.as_unknown().is_none_or(|unknown| !seen.insert(unknown))) {
        read.add(sum);
    }
    rule.bounds.iter().flatten().for_each(|side| read.add(side));
    match rule.end {
        End::Returns => read.add_where(&rule.values, &tested[rule.procedure].results),
        End::Calls { procedure, .. } => read.add_where(&rule.values, &tested[procedure].parameters),
    }
    for premise in rule.earlier.iter().rev() {
        if !premise.results.iter().any(|result| read.has(result)) {
            continue;
        }
        match premise.callee {
            Callee::Known(_) => premise.arguments.iter().for_each(|argument| read.add(argument)),
            Callee::Own(callee) => {
                for (is_tested, result) in tested[callee].results.iter_mut().zip(&premise.results) {
                    *is_tested |= read.has(result);
                }
                read.add_where(&premise.arguments, &tested[callee].parameters);
            }
        }
    }
    for (is_tested, parameter) in tested[rule.procedure].parameters.iter_mut().zip(&rule.parameters) {
        *is_tested |= read.has(parameter);
    }
}
