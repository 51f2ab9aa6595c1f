//! The plans that are tried for a proof by induction, in order.

use super::Effort;
use super::sizes::{self, Failure};
use super::unfolding::{Plan, Text, numeral_makers, unfold};
use crate::budget::Budget;
use crate::checker::{Claim, Fuel, InputSet, Point, Program, Proof};

/// How many rounds a witness is run before a lemma takes over. Later rounds are more alike, but have larger values.
const LEAD_INS: [usize; 2] = [2, 12];

/// `looping` has the points at which the run of a witness was seen to loop.
pub(super) fn induction(program: &Program, looping: &[Point], effort: Effort) -> Option<Proof> {
    let (text, mut budget) = (Text::new(program), Budget::new(effort.arithmetic));
    let mut usual = Plan { headers: text.recursive.iter().map(|&body| Point::Term(body)).collect(), ..Plan::default() };
    let mut other = Plan { numerals: numeral_makers(&text), ..usual.clone() };
    if program.statement.sets.contains(&InputSet::Church) {
        std::mem::swap(&mut usual, &mut other);
    }
    let mut plans = vec![usual.clone()];
    if other.numerals != usual.numerals {
        plans.push(other);
    }
    if !text.mutual.is_empty() {
        let mut with_all = usual.clone();
        with_all.headers.extend(text.mutual.iter().map(|&body| Point::Term(body)));
        plans.push(with_all);
    }
    match program.statement.claim {
        Claim::Terminates => {
            plans.push(Plan { has_total_functions: true, ..usual.clone() });
            plans.push(Plan { looks_into_helpers: true, ..usual.clone() });
            plans.push(Plan { tells_heads_apart: true, ..usual });
        }
        Claim::Diverges => plans = with_lead_ins(&plans, looping),
    }
    plans.into_iter().find_map(|plan| attempt(&text, plan, &Fuel::new(effort.unfolding), &mut budget))
}

fn with_lead_ins(starts: &[Plan], looping: &[Point]) -> Vec<Plan> {
    let mut plans = Vec::new();
    for rounds in LEAD_INS {
        for tells_heads_apart in [false, true] {
            for start in starts {
                plans.push(Plan { lead_in: Some((looping.to_vec(), rounds)), tells_heads_apart, ..start.clone() });
            }
        }
    }
    plans
}

/// A loop that may not end is harmless if only an early evaluation leads to it, so that is then left out.
fn attempt(text: &Text, mut plan: Plan, fuel: &Fuel, budget: &mut Budget) -> Option<Proof> {
    loop {
        let unfolding = unfold(text, &mut plan, fuel)?;
        tracing::trace!("certifying with {} lemmas, {} steps left", unfolding.proof.lemmas.len(), fuel.left());
        match sizes::complete(text.program, unfolding.proof, &unfolding.entries, budget) {
            Ok(proof) => return Some(Proof::Induction(proof)),
            Err(Failure::Loop(lemmas)) if plan.keep_what_leads_to(&lemmas, &unfolding.early_calls) => {}
            Err(_) => return None,
        }
    }
}
