//! What is worked out once for each group of definitions, and shared by its members and its users.

mod first_order;
mod types;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::budgets::{self, TYPED_DIVISOR};
use super::{Cancelled, Cycle, Options, SimpleType, Store};
use crate::budget::Budget;
use crate::term::{Definition, Fingerprint};
use first_order::{FirstOrderProof, try_first_order};
use types::{Scheme, infer_group};

/// Locked while its facts are worked out, so that no two threads do the same work.
pub(crate) type FactSlot = Arc<Mutex<Option<Arc<GroupFacts>>>>;

#[derive(Default)]
pub(crate) struct GroupFacts {
    /// By member; empty if the group has no simple types.
    schemes: Box<[Scheme]>,
    pub(super) proof: Option<FirstOrderProof>,
    /// A loop of the group in which nothing is known to shrink.
    pub(super) cycle: Option<Box<Cycle>>,
}

impl GroupFacts {
    pub(super) fn is_typed(&self) -> bool {
        !self.schemes.is_empty()
    }

    pub(super) fn shown_type(&self, member: &Definition) -> Option<Arc<SimpleType>> {
        self.schemes.get(member.index_in_group())?.shown().map(Arc::new)
    }
}

type Known = FxHashMap<Fingerprint, Arc<GroupFacts>>;

/// The facts of the group of `definition`. Those of all that it uses are worked out first.
pub(super) fn facts_of(
    definition: &Definition,
    options: &Options,
    store: &dyn Store,
    cancelled: &AtomicBool,
) -> Result<Arc<GroupFacts>, Cancelled> {
    let stored = |definition: &Definition| store.slot(definition.group().fingerprint()).lock().clone();
    let mut known = Known::default();
    let mut pending = vec![(definition.clone(), false)];
    while let Some((next, has_dependencies)) = pending.pop() {
        let group = next.group();
        if known.contains_key(&group.fingerprint()) {
            continue;
        }
        if has_dependencies {
            let slot = store.slot(group.fingerprint());
            let mut slot = slot.lock();
            let facts = slot.clone().unwrap_or_else(|| Arc::new(work_out(&next, &known, options, store, cancelled)));
            if cancelled.load(Ordering::Relaxed) {
                return Err(Cancelled);
            }
            known.insert(group.fingerprint(), slot.insert(facts).clone());
        } else if let Some(facts) = stored(&next) {
            known.insert(group.fingerprint(), facts);
        } else {
            pending.push((next.clone(), true));
            pending.extend(group.dependencies().map(|used| (used.clone(), false)));
        }
    }
    Ok(known[&definition.group().fingerprint()].clone())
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
    if definition.group().definitions().all(|member| member.body().root().is_some()) {
        // Running out of steps leaves the members to be analysed one by one.
        let mut steps = budgets::FIRST_ORDER;
        if facts.is_typed() {
            steps.fixed /= TYPED_DIVISOR;
        }
        try_first_order(definition, known, store.wants_details(), &mut facts, &mut budget(steps)).ok();
    }
    facts
}
