//! In normal order a recursive function that waits for an argument has no normal form, and that is no fault.
//! So where a check only names such a function, the verdict of its definition has the last word.

use crate::explain::{Verdict, judgement, title};
use crate::prove::{Dependence, Finding, written_arguments};
use crate::resolve::EntityId;
use crate::term::{Order, Term};
use crate::workspace::Snapshot;

/// The definition of the file that `check` gives too few arguments, each of them a name or a built-in.
pub(super) fn waiting_definition(snapshot: &Snapshot, check: EntityId) -> Option<EntityId> {
    let entity = snapshot.entity(check);
    if !entity.is_check() || snapshot.options.order != Order::Normal {
        return None;
    }
    let body = &entity.lowered.body;
    // The check of one big `let` starts with a copy of each binding, which normal order does not evaluate.
    let mut written = body.root()?;
    while let Term::Let { binder, body: inner, .. } = body[written]
        && entity.lowered.binder(binder).span.length() == 0
    {
        written = inner;
    }
    let (head, arguments) = body.spine(written);
    let Term::Global(used) = body[head] else { return None };
    if arguments.iter().any(|&argument| !body.children(argument).is_empty()) {
        return None;
    }
    let id = entity.uses().nth(used.0 as usize)?;
    let judgement = judgement(snapshot, id)?;
    let outcome = judgement.outcome()?;
    // `sort = sortBy leq` names no parameter, but its question has one.
    let takes_inputs = judgement.verdict == Verdict::Terminates && !outcome.inputs.is_empty();
    let is_waiting = arguments.len() < written_arguments(snapshot.entity(id).definition.as_ref()?)
        || (arguments.is_empty() && takes_inputs);
    (is_waiting && !matches!(outcome.finding, Finding::Depends(Dependence::EndlessData))).then_some(id)
}

pub(super) fn advice(snapshot: &Snapshot, definition: EntityId) -> String {
    let name = title(snapshot.entity(definition));
    format!(
        "`{name}` still waits for an argument here, so it unfolds for ever. Its own verdict is the one that counts."
    )
}
