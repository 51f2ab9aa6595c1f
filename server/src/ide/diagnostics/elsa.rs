//! In a file with a reduction: what Elsa would refuse, and what it would never evaluate.

use rustc_hash::FxHashMap;

use super::{Code, Diagnostic, Severity, Sink};
use crate::explain::{Location, clipped, place_in_text, title};
use crate::resolve::{Entity, EntityId, ROOT, Referent, is_numeral};
use crate::syntax::{Kind, Span};
use crate::workspace::Snapshot;

pub(super) fn has_reductions(snapshot: &Snapshot) -> bool {
    snapshot.unusual_entities().any(|id| snapshot.entity(id).label().is_some())
}

/// Whether a loop in this item of a file with reductions harms nothing, since only the steps count.
pub(super) fn is_never_evaluated(snapshot: &Snapshot, id: EntityId) -> bool {
    let entity = snapshot.entity(id);
    if entity.label().is_some() {
        // An `eval` with no steps only asks about its term.
        return !entity.claims().is_empty() || !entity.must_reach_a_normal_form();
    }
    is_let(entity) && snapshot.deciders(&id) == [id] && refused_use(snapshot, id).is_none()
}

pub(super) fn refusals(snapshot: &Snapshot, sink: &mut Sink) {
    let mut labels = FxHashMap::default();
    for entity in snapshot.unusual_entities().map(|id| snapshot.entity(id)) {
        let Some(label) = entity.label() else { continue };
        let (name, span) = (entity.item.name(label), label.shifted(entity.offset));
        let Some(before) = labels.insert(name.clone(), Location { module: ROOT, span }) else { continue };
        sink.add(Severity::Error, || {
            let place = place_in_text(snapshot, before);
            Diagnostic {
                help: Some("Give each reduction a name of its own.".into()),
                related: vec![(before, "the earlier reduction".into())],
                subject: snapshot.resolution.entity_at(span.start),
                ..Diagnostic::new(
                    Code::Duplicate,
                    span,
                    format!("the reduction on {place} is also named `{}`", clipped(&name, 60)),
                )
            }
        });
    }
    if labels.is_empty() {
        return;
    }
    for id in snapshot.own_entities() {
        let entity = snapshot.entity(id);
        if !is_let(entity) || entity.is_at_fault() || snapshot.is_allowed(id) {
            continue;
        }
        let Some((span, what, help)) = refused_use(snapshot, id) else { continue };
        sink.add(Severity::Warning, || {
            let summary = format!("Elsa would refuse `{}`", title(entity));
            Diagnostic {
                label: Some(format!("`{}` {what}", clipped(entity.item.spelling(span), 60))),
                help: Some(help.into()),
                ..Diagnostic::new(Code::Elsa, span.shifted(entity.offset), summary)
            }
        });
    }
}

/// `let name = e`, as a whole item.
fn is_let(entity: &Entity) -> bool {
    !entity.is_check()
        && entity.item.declarations.len() == 1
        && entity.item.code().next().is_some_and(|first| first.kind == Kind::Let)
}

/// The first name in a definition that Elsa would not know, with what it is and what to do.
fn refused_use(snapshot: &Snapshot, id: EntityId) -> Option<(Span, &'static str, &'static str)> {
    const DEFINE: &str = "Define it with a `let` above this one.";
    let entity = snapshot.entity(id);
    for &(span, referent) in &entity.lowered.occurrences {
        let Referent::Mention(mention) = referent else { continue };
        let (what, help) = match entity.target(mention) {
            _ if is_numeral(entity.item.spelling(span)) => {
                ("is a numeral, and Elsa has none", "Define its Church numeral under a name such as `two`.")
            }
            None => ("is built into Descent, and not into Elsa", DEFINE),
            Some(used) if used == id => ("uses itself", "For recursion, use a fixpoint combinator such as Y."),
            Some(used) if snapshot.resolution.is_prelude(snapshot.entity(used).module) => {
                ("comes from Descent's prelude, and Elsa has none", DEFINE)
            }
            Some(used) if snapshot.entity(used).module == ROOT && used > id => {
                ("is only defined further down", "Move its `let` above this one.")
            }
            Some(_) => continue,
        };
        return Some((span, what, help));
    }
    None
}
