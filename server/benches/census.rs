//! Asks in normal order about every closed term of up to 32 bits, and holds the verdicts against the published counts.
//!
//! `cargo bench --bench census -- 32`. In binary λ-calculus a λ costs 2 bits, an application 2, and the variable with
//! de Bruijn index i (from 1) costs i + 1.

use std::collections::HashMap;
use std::process::ExitCode;
use std::rc::Rc;

use lambda_descent::{Options, Order, Verdict, check_with};

/// By bits, how many closed terms have a normal form, from John Tromp's census for OEIS A333479.
const WITH_A_NORMAL_FORM: [(usize, usize); 8] = [
    (25, 14_311),
    (26, 27_400),
    (27, 47_101),
    (28, 89_022),
    (29, 156_080),
    (30, 293_014),
    (31, 521_730),
    (32, 975_507),
];
/// Of the terms without one.
const LEAST_SHARE_REFUTED: f64 = 0.995;
const BATCH: usize = 2000;

/// By bits, and by the number of binders around them. A variable is named after the depth of its binder.
#[derive(Default)]
struct Terms(HashMap<(usize, usize), Rc<[String]>>);

impl Terms {
    fn all(&mut self, bits: usize, bound: usize) -> Rc<[String]> {
        if let Some(known) = self.0.get(&(bits, bound)) {
            return known.clone();
        }
        let mut terms = Vec::new();
        if let Some(rest) = bits.checked_sub(2) {
            if rest < bound {
                terms.push(format!("x{}", bound - 1 - rest));
            }
            terms.extend(self.all(rest, bound + 1).iter().map(|body| format!("(λx{bound}. {body})")));
            for left in 0..rest {
                for operator in self.all(left, bound).iter() {
                    terms.extend(self.all(rest - left, bound).iter().map(|operand| format!("({operator} {operand})")));
                }
            }
        }
        self.0.entry((bits, bound)).or_insert(terms.into()).clone()
    }
}

/// Whether the verdicts on the terms of one size are as they should be.
fn survey(bits: usize, terms: &[String]) -> bool {
    let (mut proved, mut refuted) = (0, 0);
    for batch in terms.chunks(BATCH) {
        let report = check_with(&batch.join("\n"), &Options::default().with_order(Order::Normal));
        assert_eq!(report.results.len(), batch.len());
        for (term, result) in batch.iter().zip(report.results) {
            match result.verdict {
                Verdict::Terminates => proved += 1,
                Verdict::Diverges => refuted += 1,
                other => println!("{other}: {term}"),
            }
        }
    }
    let open = terms.len() - proved - refuted;
    println!("{bits} bits: {} terms, {proved} terminate, {refuted} diverge, {open} open", terms.len());
    let Some(&(_, published)) = WITH_A_NORMAL_FORM.iter().find(|&&(size, _)| size == bits) else {
        return open == 0 || bits > 32;
    };
    if proved != published {
        println!("{published} have a normal form");
    }
    proved == published && refuted as f64 >= LEAST_SHARE_REFUTED * (terms.len() - published) as f64
}

fn main() -> ExitCode {
    let largest = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(32);
    let (mut terms, mut holds) = (Terms::default(), true);
    for bits in 4..=largest {
        holds &= survey(bits, &terms.all(bits, 0));
    }
    if holds { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
