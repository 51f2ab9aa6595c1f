//! A run that ends in an error, in words.

use super::markup::clipped;
use super::naming::{Naming, QUESTION_WIDTH, title};
use super::{print, witness};
use crate::prove::Stuck;
use crate::resolve::Infix;
use crate::term::{Inspector, Tree, ValueKind};

/// A witness that can be pasted may start with a long row of `let`s, which would be all that a message has room for.
pub(super) fn quoted(naming: Naming, spelled: Option<&str>, witness: &Tree) -> String {
    let Some(spelled) = spelled else { return "a case that this file cannot spell".into() };
    let mut shown = clipped(spelled, QUESTION_WIDTH);
    if shown != spelled {
        let subject = naming.snapshot.entity(naming.subject);
        let is_its_own_witness =
            subject.is_check() && subject.definition.as_ref().is_some_and(|check| !check.has_inputs());
        shown =
            if is_its_own_witness { title(subject) } else { clipped(&print::value(naming, witness), QUESTION_WIDTH) };
    }
    format!("`{shown}`")
}

pub(crate) fn stuck_summary(naming: Naming, stuck: &Stuck) -> String {
    format!(
        "{} is stuck: {}",
        quoted(naming, witness::stuck(naming, stuck).as_deref(), &stuck.witness),
        stuck_reason(stuck.inspector, stuck.found)
    )
}

pub(crate) fn stuck_reason(inspector: Inspector, found: ValueKind) -> String {
    let found = match found {
        ValueKind::Function => "a function",
        ValueKind::Number => "a number",
        ValueKind::Boolean => "a boolean",
        ValueKind::Opaque => "an opaque constant",
        ValueKind::Zero => return "it divides by 0".into(),
    };
    match inspector {
        Inspector::Operator(operator) => {
            format!("`{}` needs built-in numbers, but gets {found}", Infix::Arithmetic(operator).spellings()[0])
        }
        Inspector::Primitive(primitive) => {
            format!("the built-in `{}` needs a number, but gets {found}", print::primitive_name(primitive))
        }
        Inspector::If => format!("`if` needs a boolean, but gets {found}"),
    }
}

pub(crate) fn number_too_large(code: &str) -> String {
    format!("`{code}` gives a number larger than {}, which is the limit", u64::MAX)
}
