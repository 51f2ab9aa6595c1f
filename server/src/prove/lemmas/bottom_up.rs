//! Works something out once for each group, after doing so for all that the group uses.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::prove::Cancelled;
use crate::term::{Definition, Fingerprint};

/// Locked while it is filled, so that no two threads do the same work.
pub(crate) type Slot<T> = Arc<Mutex<Option<Arc<T>>>>;

/// By the group's fingerprint.
pub(super) type Known<T> = FxHashMap<Fingerprint, Arc<T>>;

/// `work_out` is given a member of the group, and what is known of each group that it uses.
pub(super) fn bottom_up<T>(
    definition: &Definition,
    slot_of: impl Fn(&Definition) -> Result<Slot<T>, Cancelled>,
    work_out: impl Fn(&Definition, &Known<T>) -> T,
    cancelled: &AtomicBool,
) -> Result<Arc<T>, Cancelled> {
    if let Some(found) = slot_of(definition)?.lock().clone() {
        return Ok(found);
    }
    let mut known = Known::default();
    let mut pending = vec![(definition.clone(), true)];
    pending.extend(definition.group().dependencies().map(|used| (used.clone(), false)));
    while let Some((next, has_dependencies)) = pending.pop() {
        let group = next.group();
        if known.contains_key(&group.fingerprint()) {
            continue;
        }
        if has_dependencies {
            let slot = slot_of(&next)?;
            let mut slot = slot.lock();
            let found = slot.clone().unwrap_or_else(|| Arc::new(work_out(&next, &known)));
            if cancelled.load(Ordering::Relaxed) {
                return Err(Cancelled);
            }
            known.insert(group.fingerprint(), slot.insert(found).clone());
        } else if let Some(found) = slot_of(&next)?.lock().clone() {
            known.insert(group.fingerprint(), found);
        } else {
            pending.push((next.clone(), true));
            pending.extend(group.dependencies().map(|used| (used.clone(), false)));
        }
    }
    Ok(known[&definition.group().fingerprint()].clone())
}
