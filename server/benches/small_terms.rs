//! Asks about every closed application up to a size, and compares each verdict with a naive interpreter.
//!
//! `cargo bench --bench small_terms -- 15`. Size counts variables, λs and applications.

#[expect(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../tests/it/support/naive/mod.rs"]
mod naive;

use std::collections::{BTreeMap, HashMap};
use std::process::ExitCode;
use std::rc::Rc;

use lambda_descent::{Strategy, Verdict, check};
use naive::{Expr, Interpreter, apply, on_a_large_stack};

const BATCH: usize = 2000;
/// Over 20,000 β-steps.
const FUEL: i64 = 1_000_000;

/// By size, and by the number of binders around them.
#[derive(Default)]
struct Terms(HashMap<(usize, usize), Rc<[Rc<Expr>]>>);

impl Terms {
    fn applications(&mut self, size: usize, bound: usize) -> Vec<Rc<Expr>> {
        let mut terms = Vec::new();
        for left in 1..size.saturating_sub(1) {
            let (operators, operands) = (self.all(left, bound), self.all(size - 1 - left, bound));
            terms.extend(
                operators
                    .iter()
                    .flat_map(|operator| operands.iter().map(|operand| apply(operator.clone(), operand.clone()))),
            );
        }
        terms
    }

    fn all(&mut self, size: usize, bound: usize) -> Rc<[Rc<Expr>]> {
        if let Some(known) = self.0.get(&(size, bound)) {
            return known.clone();
        }
        let mut terms = self.applications(size, bound);
        match size {
            1 => terms.extend((0..bound).map(|name| Expr::Variable(name).into())),
            _ => {
                terms.extend(self.all(size - 1, bound + 1).iter().map(|body| Expr::Lambda(bound, body.clone()).into()))
            }
        }
        self.0.entry((size, bound)).or_insert(terms.into()).clone()
    }
}

fn survey(largest: usize) -> bool {
    let mut terms = Terms::default();
    let all: Vec<Rc<Expr>> = (1..=largest).flat_map(|size| terms.applications(size, 0)).collect();
    let (mut counts, mut wrong, mut unknown) = (BTreeMap::new(), 0, 0);
    for batch in all.chunks(BATCH) {
        let report = check(&batch.iter().map(|term| format!("{term}\n")).collect::<String>(), Strategy::ByValue);
        assert_eq!(report.results.len(), batch.len());
        for (term, result) in batch.iter().zip(report.results) {
            *counts.entry((result.verdict, result.method)).or_insert(0) += 1;
            let halts = Interpreter::new(&[], false, FUEL).evaluate(term).is_ok();
            match (result.verdict, halts) {
                (Verdict::Terminates, true) | (Verdict::Diverges, false) => continue,
                (Verdict::Unknown, _) => unknown += 1,
                _ => wrong += 1,
            }
            println!("{}: {term}", result.verdict);
        }
    }
    counts
        .iter()
        .for_each(|((verdict, method), count)| println!("{count:>8} {verdict} {}", method.unwrap_or_default()));
    println!("{} closed applications up to size {largest}: {unknown} unknown, {wrong} wrong", all.len());
    wrong == 0 && unknown == 0
}

fn main() -> ExitCode {
    let largest = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(15);
    if on_a_large_stack(|| survey(largest)) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
