//! What is worked out once for each group of definitions, and shared by its members and its users.

mod first_order;
mod types;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::bottom_up::{self, Slot, bottom_up};
use super::budgets::{self, TYPED_DIVISOR};
use super::{Cancelled, Cycle, Options, SimpleType, Store};
use crate::budget::Budget;
use crate::term::Definition;
use first_order::{FirstOrderProof, try_first_order};
use types::{Scheme, infer_group};

pub(crate) type FactSlot = Slot<GroupFacts>;

/// Above so many helpers without a summary, each using the next, a summary is seldom sought.
const LONG_CHAIN: u32 = 20;

#[derive(Default)]
pub(crate) struct GroupFacts {
    /// By member; empty if the group has no simple types.
    schemes: Box<[Scheme]>,
    pub(super) proof: Option<FirstOrderProof>,
    /// A loop of the group in which nothing is known to shrink.
    pub(super) cycle: Option<Box<Cycle>>,
    /// The length of the longest chain of helpers below it that have no first-order proof.
    unproved_below: u32,
    /// As for its own bodies, or for anything that it uses.
    pub(super) may_be_stuck_though_typed: bool,
}

impl GroupFacts {
    pub(super) fn is_typed(&self) -> bool {
        !self.schemes.is_empty()
    }

    pub(super) fn arguments_in_type(&self, member: &Definition, most: usize) -> usize {
        self.schemes.get(member.index_in_group()).map_or(0, |scheme| scheme.arguments(most))
    }

    pub(super) fn shown_type(&self, member: &Definition) -> Option<Arc<SimpleType>> {
        self.schemes.get(member.index_in_group())?.shown().map(Arc::new)
    }
}

type Known = bottom_up::Known<GroupFacts>;

/// The facts of the group of `definition`. Those of all that it uses are worked out first.
pub(super) fn facts_of(
    definition: &Definition,
    options: &Options,
    store: &dyn Store,
    cancelled: &AtomicBool,
) -> Result<Arc<GroupFacts>, Cancelled> {
    let work_out = |member: &Definition, known: &Known| work_out(member, known, options, store, cancelled);
    bottom_up(definition, |group| store.slot(group), work_out, cancelled)
}

fn work_out(
    definition: &Definition,
    known: &Known,
    options: &Options,
    store: &dyn Store,
    cancelled: &AtomicBool,
) -> GroupFacts {
    let terms = definition.group().term_count();
    let budget = |steps: budgets::Steps| Budget::cancellable(options.scaled(steps.for_terms(terms)), cancelled);
    let scheme_of = |used: &Definition| known[&used.group().fingerprint()].schemes.get(used.index_in_group());
    let schemes = infer_group(definition, &scheme_of, &mut budget(budgets::TYPING)).unwrap_or_default();
    let mut facts = GroupFacts { schemes: schemes.into(), ..GroupFacts::default() };
    let group = definition.group();
    facts.may_be_stuck_though_typed = group.definitions().any(|member| member.body().may_be_stuck_though_typed());
    for used in group.dependencies() {
        let helper = &known[&used.group().fingerprint()];
        facts.may_be_stuck_though_typed |= helper.may_be_stuck_though_typed;
        if helper.proof.is_none() {
            facts.unproved_below = facts.unproved_below.max(helper.unproved_below + 1);
        }
    }
    // Each try analyses the whole chain, so they are made ever further apart.
    let is_worth_a_try =
        facts.unproved_below < LONG_CHAIN || facts.unproved_below.is_power_of_two() || group.definitions().len() > 1;
    if is_worth_a_try && group.definitions().all(|member| member.body().root().is_some()) {
        // Running out of steps leaves the members to be analysed one by one.
        let mut steps = budgets::FIRST_ORDER;
        if facts.is_typed() {
            steps.fixed /= TYPED_DIVISOR;
        }
        try_first_order(definition, known, store.wants_details(), &mut facts, &mut budget(steps)).ok();
    }
    facts
}
