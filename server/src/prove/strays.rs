//! The arguments that a file's checks give to functions whose inputs are inferred.

use super::methods::symbolic::shapes;
use super::question::Posed;
use super::{Cancelled, Inputs, QuestionKind, Stray};
use crate::shapes;
use crate::symbolic;
use crate::term::{Rules, Term};

/// For a check that calls a recursive function: an argument that is outside the sets inferred for that function.
pub(super) fn stray_argument(check: &Posed) -> Result<Option<Stray>, Cancelled> {
    let (options, body) = (check.options, check.subject.body());
    let is_a_call = check.kind == QuestionKind::Check && !check.subject.has_inputs();
    let Some(root) =
        body.root().filter(|_| is_a_call && (options.inputs, options.rules) == (Inputs::Inferred, Rules::All))
    else {
        return Ok(None);
    };
    let (head, arguments) = body.spine(root);
    let Term::Global(used) = body[head] else { return Ok(None) };
    let function = check.subject.used(used);
    if !check.lemmas_of(&function)?.is_open() || !symbolic::has_recursion(&function) {
        return Ok(None);
    }
    let Ok(found) = shapes(check).infer_widest(&function) else { return Ok(None) };
    let stray = shapes::stray_argument(check.subject, &arguments, &found);
    Ok(stray.map(|index| Stray { function: function.fingerprint(), argument: check.subject.site(arguments[index]) }))
}
