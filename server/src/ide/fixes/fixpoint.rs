//! Turns a call-by-name fixpoint combinator into its call-by-value form.
//!
//! It is known by its shape: the unfolding, such as `x x`, is handed to a function as an argument.

use super::Trials;
use crate::explain::Naming;
use crate::ide::TextEdit;
use crate::prove::Cycle;
use crate::resolve::{Entity, EntityId, ROOT, Referent};
use crate::syntax::Span;
use crate::term::{Term, TermId};

pub(super) fn by_value_form(trials: Trials, naming: Naming, id: EntityId, cycle: &Cycle) -> Vec<TextEdit> {
    let snapshot = trials.snapshot;
    let mut owners: Vec<EntityId> = cycle.calls.iter().filter_map(|&site| naming.owner(site)).collect();
    owners.sort_unstable();
    owners.dedup();
    let mut edits = Vec::new();
    for owner in owners {
        let entity = snapshot.entity(owner);
        let unfoldings = unfoldings(entity, owner);
        if entity.module == ROOT {
            edits.extend(unfoldings.into_iter().flat_map(|term| expanded(trials, entity, term)));
        } else if !unfoldings.is_empty()
            && snapshot
                .resolution
                .meaning(id, "Z")
                .is_some_and(|z| snapshot.resolution.is_prelude(snapshot.entity(z).module))
        {
            // Another file is not ours to change, but the prelude's `Z` can stand in.
            let user = snapshot.entity(id);
            let uses = user.lowered.occurrences.iter().filter(
                |&&(_, referent)| matches!(referent, Referent::Mention(mention) if user.target(mention) == Some(owner)),
            );
            edits.extend(uses.map(|&(span, _)| TextEdit { span: span.shifted(user.offset), text: "Z".into() }));
        }
    }
    edits
}

/// The arguments of variables that are `x x …`, or the definition itself applied to variables.
fn unfoldings(entity: &Entity, id: EntityId) -> Vec<TermId> {
    let body = &entity.lowered.body;
    let is_variable = |term: TermId| matches!(body[term], Term::Variable(_));
    let is_unfolding = |operand: TermId| {
        let (head, arguments) = body.spine(operand);
        let unfolds = match body[head] {
            Term::Variable(_) => arguments.first().is_some_and(|&first| body[first] == body[head]),
            Term::Global(used) => entity.uses().nth(used.0 as usize) == Some(id) && !arguments.is_empty(),
            _ => false,
        };
        unfolds && arguments.into_iter().all(is_variable)
    };
    let handed = body.terms.iter().filter_map(|term| match *term {
        Term::Apply(operator, operand) if is_variable(operator) => Some(operand),
        _ => None,
    });
    handed.filter(|&operand| is_unfolding(operand)).collect()
}

/// `x x` becomes `λv. x x v`, inside the brackets that it has.
fn expanded(trials: Trials, entity: &Entity, term: TermId) -> [TextEdit; 2] {
    let span = entity.lowered.span(term);
    let written = entity.item.spelling(span);
    let fresh = ('v'..='z').chain('a'..'v').find(|&letter| !written.contains(letter)).map_or("v_".into(), String::from);
    let span = span.shifted(entity.offset);
    [
        TextEdit { span: Span::empty(span.start), text: trials.lambda(&fresh) },
        TextEdit { span: Span::empty(span.end), text: format!(" {fresh}") },
    ]
}
