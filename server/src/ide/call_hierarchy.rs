//! Which definitions use which.

use std::collections::BTreeMap;

use super::navigation::{Symbol, names_in};
use crate::resolve::EntityId;
use crate::syntax::Span;
use crate::workspace::Snapshot;

/// Each entity that `id` uses, with the places in `id` that name it.
pub(crate) fn outgoing(snapshot: &Snapshot, id: EntityId) -> BTreeMap<EntityId, Vec<Span>> {
    let mut used = BTreeMap::<EntityId, Vec<Span>>::new();
    for (span, symbol, defines) in names_in(snapshot, id) {
        if let (Symbol::Entity(target), false) = (symbol, defines) {
            used.entry(target).or_default().push(span);
        }
    }
    used
}

/// Each entity that uses `id`, with the places in it that do.
pub(crate) fn incoming(snapshot: &Snapshot, id: EntityId) -> impl Iterator<Item = (EntityId, Vec<Span>)> {
    let users = snapshot
        .resolution
        .entities
        .indices()
        .filter(move |&user| snapshot.entity(user).targets.entities().any(|target| target == id));
    users.filter_map(move |user| Some((user, outgoing(snapshot, user).remove(&id)?)))
}
