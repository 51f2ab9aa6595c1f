//! Whether a call in the file gives a function something that is outside its inferred sets.

use super::Found;
use crate::symbolic::{Evaluation, Kind, Normal, Probe, SetId, Sets};
use crate::term::{Definition, TermId, with_stack};

/// The first of these `arguments` of `check` that is seen to be no member of its set. What cannot be told is a member.
pub(crate) fn stray_argument(check: &Definition, arguments: &[TermId], found: &Found) -> Option<usize> {
    let (sets, mut probe) = (&found.fit.sets, Probe::new(Evaluation::Lazy));
    let parameters = found.fit.signature.uncurried(sets).parameters;
    arguments.iter().zip(parameters).position(|(&argument, set)| {
        let is_open = matches!(sets.kind(set), Kind::Undecided | Kind::Any | Kind::Fun(..));
        !is_open && probe.normal_form_at(check, argument).is_some_and(|value| !is_member(&value, set, sets))
    })
}

fn is_member(value: &Normal, set: SetId, sets: &Sets) -> bool {
    match sets.kind(set) {
        _ if *value.head().0 == Normal::Opaque => true,
        Kind::Undecided | Kind::Any | Kind::Fun(..) => true,
        Kind::Data(family, _) if family.fold_handlers.is_some() => true,
        Kind::Nat => matches!(value, Normal::Number(_)),
        Kind::Church => {
            let is_one = *value == Normal::lambdas(1, Normal::Bound(0));
            is_one || matches!(value, Normal::Number(_) | Normal::Boolean(false)) || value.as_numeral().is_some()
        }
        Kind::Data(family, fields) => family.constructors.iter().enumerate().any(|(index, constructor)| {
            let field_sets = &fields[family.fields_of(index)];
            has_form(value, &constructor.form, 0, &mut |field, part| {
                with_stack(|| is_member(&part, field_sets[field], sets))
            })
        }),
    }
}

/// Both stand under `outer` λs. `holds` is asked about each field.
fn has_form(value: &Normal, form: &Normal, outer: usize, holds: &mut dyn FnMut(usize, Normal) -> bool) -> bool {
    let as_boolean = |normal: &Normal| match normal {
        Normal::Number(number) if number.as_constant() == Some(0) => Some(false),
        other => other.closed(outer).as_boolean(),
    };
    match (value, form, value.as_application().zip(form.as_application())) {
        (Normal::Opaque, ..) => true,
        (_, &Normal::Hole(field), _) => holds(field, value.closed(outer)),
        (Normal::Lambda(body), Normal::Lambda(form), _) => has_form(body, form, outer + 1, holds),
        (_, _, Some(((operator, operand), (left, right)))) => {
            has_form(operator, left, outer, holds) && has_form(&operand, &right, outer, holds)
        }
        _ => value == form || as_boolean(value).is_some_and(|holds| as_boolean(form) == Some(holds)),
    }
}
