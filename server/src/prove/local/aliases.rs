//! Another name for a definition has that definition's answer.

use super::Answered;
use crate::prove::lemmas::answer_of;
use crate::prove::question::Posed;
use crate::prove::{Finding, QuestionKind};
use crate::term::Term;

pub(super) fn as_its_meaning(unposed: &Posed) -> Answered {
    let (alias, body) = (unposed.subject, unposed.subject.body());
    let Some(root) = body.root() else { return Ok(None) };
    let Term::Global(used) = body[root] else { return Ok(None) };
    if unposed.kind != QuestionKind::Definition || alias.is_recursive() || alias.has_inputs() {
        return Ok(None);
    }
    let meaning = alias.used(used);
    let mut outcome = (*answer_of(unposed, &meaning)?).clone();
    let way_in = || std::iter::once(alias.site(root));
    match &mut outcome.finding {
        Finding::Diverges(divergence) => {
            divergence.witness.rename_head(alias);
            divergence.set.cycle = divergence.set.cycle.entered_by(way_in());
        }
        Finding::Unknown(doubt) => doubt.cycle = doubt.cycle.as_ref().map(|cycle| cycle.entered_by(way_in())),
        Finding::Terminates(_) | Finding::Depends(_) => {}
    }
    if let Some(stuck) = &mut outcome.stuck {
        stuck.witness.rename_head(alias);
    }
    Ok(Some(outcome))
}
