//! A file that was written for normal order is told so once, and not at every loop that call-by-value runs into.

use super::{Code, Diagnostic, Severity, Sink};
use crate::explain::{Judgement, Location, listed, title};
use crate::prove::{Finding, InNormalOrder};
use crate::resolve::EntityId;
use crate::workspace::Snapshot;

/// More would push the link to the quick fix out of a hover.
const MOST_RELATED: usize = 4;

/// What becomes, in normal order, of an item that loops by value.
pub(super) fn in_normal_order(judgement: Judgement) -> Option<InNormalOrder> {
    match &judgement.outcome()?.finding {
        Finding::Diverges(divergence) => divergence.in_normal_order,
        _ => None,
    }
}

/// The definitions that loop by value and are fine in normal order, in source order.
pub(super) fn definitions(snapshot: &Snapshot, notable: &[(EntityId, Judgement)]) -> Vec<EntityId> {
    let mut lazy = Vec::new();
    for &(id, judgement) in notable {
        let is_allowed = [id, judgement.decider].into_iter().any(|id| snapshot.is_allowed(id));
        if !snapshot.entity(id).is_check()
            && !is_allowed
            && in_normal_order(judgement).is_some_and(InNormalOrder::is_fine)
        {
            lazy.push(id);
        }
    }
    lazy.sort_unstable();
    lazy
}

pub(super) fn warn(snapshot: &Snapshot, lazy: &[EntityId], sink: &mut Sink) {
    let Some(&first) = lazy.first() else { return };
    sink.add(Severity::Warning, || {
        let names: Vec<String> = lazy.iter().map(|&id| format!("`{}`", title(snapshot.entity(id)))).collect();
        let (loops, is) = if lazy.len() == 1 { ("loops", "is") } else { ("loop", "are") };
        let summary = format!("{} {loops} under call-by-value, but {is} fine in normal order", listed(&names));
        let others = lazy.iter().skip(1).take(MOST_RELATED).zip(&names[1..]);
        Diagnostic {
            help: Some(
                "Call-by-value evaluates every argument first, also one that is never used. If the file is meant for \
                 normal order, add the line `-- descent: normal-order`; if not, delay such arguments in a λ."
                    .into(),
            ),
            related: others
                .map(|(&id, name)| (Location::of(snapshot.entity(id)), format!("{name} needs normal order too")))
                .collect(),
            subject: Some(first),
            ..Diagnostic::new(Code::Lazy, snapshot.entity(first).focus(), summary)
        }
    });
}
