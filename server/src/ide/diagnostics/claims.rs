//! Expectations that do not hold, and Elsa's steps that are false.

use super::{Code, Diagnostic, Severity, Sink};
use crate::claims::Ruling;
use crate::explain::{Objection, Standing, failed_expectation, flawed_step, standing, title};
use crate::resolve::{Entity, EntityId};
use crate::syntax::{Claim, Span};
use crate::workspace::Snapshot;

pub(super) fn objections(snapshot: &Snapshot, sink: &mut Sink) {
    for id in snapshot.unusual_entities().filter(|&id| snapshot.entity(id).is_check()) {
        let entity = snapshot.entity(id);
        // An error of its own has been reported.
        if entity.is_at_fault() || snapshot.resolution.awaited_by(id).is_some() {
            continue;
        }
        match snapshot.ruling(id) {
            Some(None) => sink.report(Code::Internal, entity.focus(), || {
                format!("checking `{}` failed. This is a bug in Descent; please report it", title(entity))
            }),
            Some(Some(Ruling::Steps(rulings))) => {
                for (index, flaw) in &rulings.flaws {
                    let objection = flawed_step(snapshot, id, *index, flaw);
                    let severity = if objection.standing == Standing::Fails { Severity::Error } else { Severity::Info };
                    let span = span_of(entity, objection.claim);
                    sink.add(severity, || diagnostic(Code::Step, id, span, objection));
                }
                if rulings.is_unfinished {
                    let last = entity.claims().last().map_or(entity.span(), |&last| span_of(entity, last));
                    sink.report(Code::Unfinished, last, || {
                        "this last term can be reduced further. Go on to its normal form, or write `conf` for `eval`"
                            .into()
                    });
                }
            }
            _ if entity.expectation().is_none() || standing(snapshot, id).is_none_or(|it| it == Standing::Holds) => {}
            _ => sink.add(Severity::Error, || {
                let objection = failed_expectation(snapshot, id).expect("it does not hold");
                diagnostic(Code::Expectation, id, entity.span(), objection)
            }),
        }
    }
}

fn span_of(entity: &Entity, claim: Claim) -> Span {
    claim.term.map_or(claim.sign, |term| claim.sign.to(entity.item.span(term))).shifted(entity.offset)
}

fn diagnostic(code: Code, id: EntityId, span: Span, objection: Objection) -> Diagnostic {
    Diagnostic {
        label: objection.detail,
        help: objection.help.map(str::to_owned),
        subject: Some(id),
        ..Diagnostic::new(code, span, objection.summary)
    }
}
