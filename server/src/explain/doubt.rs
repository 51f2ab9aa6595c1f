//! Why a verdict is `unknown`, in words.

use super::inputs::why_not_found;
use super::markup::listed;
use super::naming::Naming;
use crate::prove::{Cycle, Doubt, Obstacle};
use crate::term::{Role, Site};

/// The variables that a way round leaves no larger, and the others.
fn kept_and_lost(naming: Naming, cycle: &Cycle) -> (Vec<String>, Vec<String>) {
    let written =
        (0..cycle.point.places.len()).filter(|&place| matches!(cycle.point.places[place].0[..], [Role::Written(_)]));
    let (kept, lost): (Vec<usize>, Vec<usize>) =
        written.partition(|&place| cycle.arcs.iter().any(|arc| arc.from == place && arc.to == place));
    [kept, lost]
        .map(|places| places.into_iter().map(|place| naming.phrase(&cycle.point.places[place], "`")).collect())
        .into()
}

/// " for `f 1` in line 3".
fn in_the_file(naming: Naming, site: Site, lead: &str) -> String {
    let Some(location) = naming.location(site) else { return String::new() };
    format!(" {lead} `{}` in {}", naming.code(site), super::naming::place_in_text(naming.snapshot, location))
}

pub(crate) fn doubt_reason(naming: Naming, doubt: &Doubt, the_loop: &str) -> String {
    match doubt.obstacle {
        Some(Obstacle::PartsOfResult) => {
            return "it gives a value, but the parts of that value are not known to have a normal form".into();
        }
        Some(Obstacle::AppliedAny) => {
            return format!("its inputs are not known, and without them nothing is known to stop {the_loop}");
        }
        Some(Obstacle::FunctionSet) => {
            return "it was not shown to keep within these sets, which is the only way to prove it for a `Fun`".into();
        }
        Some(Obstacle::NoSets(cause)) => return why_not_found(naming, cause),
        Some(Obstacle::LoopsFor(user)) => {
            return format!(
                "it ends on the inputs that were inferred, but it loops{}",
                in_the_file(naming, user, "for")
            );
        }
        Some(Obstacle::IsGiven(argument)) => {
            return format!(
                "it ends on the inputs that were inferred, but it is given another{}",
                in_the_file(naming, argument, "one,")
            );
        }
        Some(Obstacle::EndlessResult) => {
            return "on some finite input its result goes on for ever, so whatever needs all of it never finishes"
                .into();
        }
        Some(Obstacle::TwoReadings) => {
            return "its text suits two kinds of input. It ends on one of them, and loops on the other".into();
        }
        None => {}
    }
    let Some(cycle) = &doubt.cycle else { return "the step budget ran out before anything was proved".into() };
    let detail = match kept_and_lost(naming, cycle) {
        (kept, lost) if kept.is_empty() && lost.is_empty() => String::new(),
        (kept, lost) if lost.is_empty() => format!(" ({} may stay the same)", listed(&kept)),
        (kept, lost) if kept.is_empty() => format!(" ({} may grow)", listed(&lost)),
        (kept, lost) => format!(" ({} may stay the same, and {} may grow)", listed(&kept), listed(&lost)),
    };
    format!("nothing is known to shrink in {the_loop}{detail}")
}
