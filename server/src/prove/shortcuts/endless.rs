//! Finds arguments on which a definition gives no value, from the same fact about its helpers.
//!
//! `f x = if iszero x then 0 else f x` has no value on a positive number. In `g y = succ (f (succ y))`, `f` is linked as
//! "nothing if x is positive, and else stuck". Then `g` has no value and is not stuck, on any number.

use std::sync::Arc;

use super::lemmas::{Helpers, Lemma, use_values};
use crate::budget::Budget;
use crate::flow::Flow;
use crate::prove::Cycle;
use crate::prove::attempt::{Attempt, has_no_value};
use crate::term::{Copying, Definition, Domain, Laziness, Program, StandIn};

/// The least that tells 0 from the other numbers.
const DEPTH: u8 = 1;
/// Only so many parameters are tried one by one.
const MOST_SINGLED_OUT: usize = 4;

#[derive(Clone)]
pub(super) struct Endless {
    /// One for each parameter.
    pub domains: Arc<[Domain]>,
    /// It holds only where `Any` is a number.
    pub inspects_any: bool,
    pub cycle: Cycle,
    /// The cycle is a helper's, and a loop of its own is not shown to end either.
    pub has_second_suspect: bool,
}

/// Each try gets a `new_budget`, and the first that uses it up is the last.
pub(super) fn find<'a>(
    member: &Definition,
    helpers: &Helpers,
    laziness: Laziness,
    new_budget: impl Fn() -> Budget<'a>,
) -> Option<Endless> {
    let anything = vec![Domain::Anything; member.body().parameters().len()];
    let budget = &mut new_budget();
    let flow = flow_on(member, &anything, helpers, laziness, budget)?;
    let may_depend_on_numbers = flow.effects.inspects_any && !member.has_inputs();
    if let Some(endless) = conclude(flow, anything.clone(), member, helpers, budget) {
        return Some(endless);
    }
    if !may_depend_on_numbers {
        return None;
    }
    let mut candidates = Vec::new();
    for sign in [Domain::Zero, Domain::Positive] {
        for parameter in 0..anything.len().min(MOST_SINGLED_OUT) {
            let mut domains = anything.clone();
            domains[parameter] = sign;
            candidates.push(domains);
        }
        if anything.len() > 1 {
            candidates.push(vec![sign; anything.len()]);
        }
    }
    for domains in candidates {
        let budget = &mut new_budget();
        let flow = flow_on(member, &domains, helpers, laziness, budget)?;
        if let Some(endless) = conclude(flow, domains, member, helpers, budget) {
            return Some(endless);
        }
    }
    None
}

fn flow_on(
    member: &Definition,
    domains: &[Domain],
    helpers: &Helpers,
    laziness: Laziness,
    budget: &mut Budget,
) -> Option<Flow> {
    let mut program = Program::new(Copying::PerUse, laziness);
    use_values(&mut program, helpers);
    for (helper, lemma) in helpers {
        if let Lemma::Endless(endless) = lemma {
            program.stand_in(*helper, StandIn::Endless(endless.domains.clone()));
        }
    }
    let function = program.link(member, budget).ok()?;
    let root = program.applied_to_domains(function, domains);
    Flow::analyse(program, &[root], DEPTH, budget).ok()
}

fn conclude(
    flow: Flow,
    mut domains: Vec<Domain>,
    member: &Definition,
    helpers: &Helpers,
    budget: &mut Budget,
) -> Option<Endless> {
    if !has_no_value(&flow) || flow.effects.applies_any || flow.effects.branches_on_any {
        return None;
    }
    let inspects_any = flow.effects.inspects_any;
    for domain in &mut domains {
        if inspects_any && *domain == Domain::Anything {
            *domain = Domain::Number;
        }
    }
    let of_a_helper = cycle_of_a_helper(&flow, helpers);
    let found_here = Attempt::new(flow.into(), budget).guilty_cycle(member, None);
    let is_own = |cycle: &Cycle| cycle.calls.iter().any(|call| member.group().contains(call.definition));
    let has_second_suspect = of_a_helper.is_some() && found_here.as_ref().is_some_and(is_own);
    Some(Endless { domains: domains.into(), inspects_any, cycle: of_a_helper.or(found_here)?, has_second_suspect })
}

/// The loop of the first helper whose stand-in is called, with the way there.
fn cycle_of_a_helper(flow: &Flow, helpers: &Helpers) -> Option<Cycle> {
    for state in flow.states() {
        let Some(called) = flow.program.stand_in_with_body(flow.node(state)) else { continue };
        for (helper, lemma) in helpers {
            if let Lemma::Endless(endless) = lemma
                && *helper == called
            {
                let way_in = flow.calls_leading_to(state).into_iter().map(|call| flow.program.site(call));
                return Some(endless.cycle.entered_by(way_in));
            }
        }
    }
    None
}
