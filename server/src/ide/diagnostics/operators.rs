//! Notes on operators that could have been meant another way. Each kind comes once in a file.

use std::mem::discriminant;

use super::{Code, Sink};
use crate::explain::{clipped, title};
use crate::resolve::{Entity, OperatorNote};
use crate::syntax::Span;
use crate::workspace::Snapshot;

pub(super) fn notes(snapshot: &Snapshot, sink: &mut Sink) {
    let mut noted = Vec::new();
    for entity in snapshot.unusual_entities().map(|id| snapshot.entity(id)) {
        for &(span, note) in &entity.lowered.operator_notes {
            if entity.item.fault.is_none()
                && !noted.contains(&discriminant(&note))
                && let Some(message) = message(snapshot, entity, span, note)
            {
                noted.push(discriminant(&note));
                sink.report(Code::Reading, span.shifted(entity.offset), || message);
            }
        }
    }
}

fn message(snapshot: &Snapshot, entity: &Entity, span: Span, note: OperatorNote) -> Option<String> {
    let text = clipped(entity.item.spelling(span), 40);
    Some(match note {
        OperatorNote::Split => {
            format!("`{text}` is not defined, so it is read as a subtraction; spaces round the `-` say so")
        }
        OperatorNote::Defined => format!(
            "`{text}` is defined, so it is an ordinary name and not infix: `a {text} b` gives `a` two arguments. \
             Write `{text} a b` to use it, or `({text})` to pass it"
        ),
        OperatorNote::Section => {
            let tokens = &entity.item.tokens;
            let operator = tokens.get(tokens.partition_point(|token| token.span.start < span.start))?.span;
            let operand =
                entity.item.spelling(Span { start: operator.end, ..span }).split_whitespace().collect::<Vec<_>>();
            let (operator, operand) = (entity.item.spelling(operator), clipped(&operand.join(" "), 40));
            let x = if operand.contains('x') { "it" } else { "x" };
            format!(
                "`({operator} {operand})` is not Haskell's section: `{operand}` is the left operand, so it is \
                 `λ{x}. {operand} {operator} {x}`. For the other order, write `λ{x}. {x} {operator} {operand}`"
            )
        }
        OperatorNote::Dash => format!("`{text}` is an en dash, and is read as a minus. The minus on a keyboard is `-`"),
        OperatorNote::BesideDefinition(mention) => {
            let function = snapshot.entity(entity.target(mention)?);
            function.lowered.body.parameters().first()?;
            format!(
                "this `{text}` is infix, with the function `{}` as an operand. To pass it as an argument, write `({text})`",
                title(function)
            )
        }
    })
}
