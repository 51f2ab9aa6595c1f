//! The table of lemmas: what is known of each group of definitions, for its members and for its users.
//!
//! Its types and its first-order proof are worked out for every group. The others wait until something asks for them.

mod answers;
mod bottom_up;
mod endless;
mod first_order;
mod signatures;
mod stand_ins;
mod types;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use super::budgets::{self, TYPED_DIVISOR};
use super::{Cancelled, Cycle, Options, SimpleType, Store};
use crate::budget::Budget;
use crate::term::Definition;
pub(super) use answers::answer_of;
use bottom_up::{Slot, bottom_up};
pub(super) use endless::Endless;
use first_order::{FirstOrderProof, try_first_order};
use signatures::Signatures;
use stand_ins::StandIns;
pub(super) use stand_ins::{endless_of, helpers_of, value_of};
use types::{Scheme, infer_group};

pub(crate) type LemmaSlot = Slot<Lemmas>;

/// A try for a first-order proof reads each helper that has none. Above so many in a row, tries are made ever further
/// apart. The size-change method finds the same proof, so this decides only who does the work.
const EAGER_TRIES: u32 = 20;

#[derive(Default)]
pub(crate) struct Lemmas {
    /// By member; empty if the group has no simple types.
    schemes: Box<[Scheme]>,
    pub(super) proof: Option<FirstOrderProof>,
    /// A loop of the group in which nothing is known to shrink.
    pub(super) cycle: Option<Box<Cycle>>,
    /// The length of the longest chain of helpers below it that have no first-order proof.
    unproved_below: u32,
    /// As for its own bodies, or for anything that it uses.
    pub(super) may_be_stuck_though_typed: bool,
    /// The try for a first-order proof has seen a member apply one of its arguments.
    pub(super) applies_an_argument: bool,
    /// Something that it names [is open](Lemmas::is_open).
    pub(super) has_an_open_helper: bool,
    on_demand: OnceLock<Box<OnDemand>>,
}

#[derive(Default)]
struct OnDemand {
    /// By value, and lazily.
    stand_ins: [Slot<StandIns>; 2],
    signatures: Signatures,
}

impl Lemmas {
    pub(super) fn is_typed(&self) -> bool {
        !self.schemes.is_empty()
    }

    /// Whether it has neither a type nor a first-order proof, and so may hold a loop that is still to be judged.
    pub(super) fn is_open(&self) -> bool {
        !self.is_typed() && self.proof.is_none()
    }

    pub(super) fn arguments_in_type(&self, member: &Definition, most: usize) -> usize {
        self.schemes.get(member.index_in_group()).map_or(0, |scheme| scheme.arguments(most))
    }

    pub(super) fn shown_type(&self, member: &Definition) -> Option<Arc<SimpleType>> {
        self.schemes.get(member.index_in_group())?.shown().map(Arc::new)
    }

    fn on_demand(&self) -> &OnDemand {
        self.on_demand.get_or_init(Box::default)
    }
}

type Known = bottom_up::Known<Lemmas>;

/// The lemmas of the group of `definition`. Those of all that it uses are worked out first.
pub(super) fn lemmas_of(
    definition: &Definition,
    options: &Options,
    store: &dyn Store,
    cancelled: &AtomicBool,
) -> Result<Arc<Lemmas>, Cancelled> {
    let slot_of = |member: &Definition| Ok(store.slot(member.group().fingerprint()));
    let work_out = |member: &Definition, known: &Known| work_out(member, known, options, store, cancelled);
    bottom_up(definition, slot_of, work_out, cancelled)
}

fn work_out(
    definition: &Definition,
    known: &Known,
    options: &Options,
    store: &dyn Store,
    cancelled: &AtomicBool,
) -> Lemmas {
    let group = definition.group();
    let budget =
        |steps: budgets::Steps| Budget::cancellable(options.scaled(steps.for_terms(group.term_count())), cancelled);
    let scheme_of = |used: &Definition| known[&used.group().fingerprint()].schemes.get(used.index_in_group());
    let schemes = infer_group(definition, &scheme_of, &mut budget(budgets::TYPING)).unwrap_or_default();
    let mut lemmas = Lemmas { schemes: schemes.into(), ..Lemmas::default() };
    lemmas.may_be_stuck_though_typed = group.definitions().any(|member| member.body().may_be_stuck_though_typed());
    for used in group.dependencies() {
        let helper = &known[&used.group().fingerprint()];
        lemmas.may_be_stuck_though_typed |= helper.may_be_stuck_though_typed;
        lemmas.has_an_open_helper |= helper.is_open();
        if helper.proof.is_none() {
            lemmas.unproved_below = lemmas.unproved_below.max(helper.unproved_below + 1);
        }
    }
    let mut steps = budgets::FIRST_ORDER;
    let is_worth_a_try = if lemmas.is_typed() {
        steps.fixed /= TYPED_DIVISOR;
        // Its type is a proof already, so no more than its helpers' own text is read for another.
        lemmas.unproved_below <= 1
    } else {
        lemmas.unproved_below < EAGER_TRIES || lemmas.unproved_below.is_power_of_two() || group.definitions().len() > 1
    };
    if is_worth_a_try && group.definitions().all(|member| member.body().root().is_some()) {
        // Running out of steps leaves the members to be analysed one by one.
        try_first_order(definition, known, store.wants_details(), &mut lemmas, &mut budget(steps)).ok();
    }
    lemmas
}
