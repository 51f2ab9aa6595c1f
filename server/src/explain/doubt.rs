//! Why a verdict is `unknown`, in words.

use super::inputs::why_not_found;
use super::markup::listed;
use super::naming::{Naming, place_in_text, title};
use super::sizes::node_phrase;
use crate::prove::{Cycle, Doubt, Obstacle};
use crate::term::Site;

/// More than these are not listed in a sentence.
const MOST_LISTED: usize = 3;

/// What the loop of a doubt is called where no call is underlined.
pub(super) fn the_loop(naming: Naming, doubt: &Doubt) -> String {
    let Some(cycle) = doubt.cycle.as_ref().filter(|_| doubt.obstacle.is_none()) else { return "a loop".into() };
    let calls: Vec<String> =
        naming.written_calls(&cycle.calls).iter().map(|&site| format!("`{}`", naming.code(site))).collect();
    match (&calls[..], naming.owner(cycle.point.site)) {
        ([], Some(owner)) => format!("the loop of `{}`", title(naming.snapshot.entity(owner))),
        ([], None) => "a loop".into(),
        ([only], _) => format!("the call {only}"),
        _ if calls.len() <= MOST_LISTED => format!("the loop through {}", listed(&calls)),
        _ => format!("the loop through {}", calls[calls.len() - 1]),
    }
}

/// It holds of every graph of the loop. What more is known of each argument is said beside the cards.
fn nothing_shrinks(naming: Naming, cycle: &Cycle, the_loop: &str) -> String {
    let point = &cycle.point;
    let mut names: Vec<String> = match &point.measures {
        Some(measures) if measures.len() > 1 => measures
            .iter()
            .flat_map(|it| &it.terms)
            .map(|(_, size)| naming.phrase(point, size.parameter, "`"))
            .collect(),
        _ => (0..point.nodes()).map(|node| node_phrase(naming, point, node, "`")).collect(),
    };
    names.dedup();
    let subject = match &names[..] {
        _ if names.is_empty() || names.len() > MOST_LISTED || !naming.is_written_point(point) => "nothing is".into(),
        [only] => format!("{only} is not"),
        _ => format!("{} are not", listed(&names)),
    };
    let stretch = if naming.written_calls(&cycle.calls).len() > 1 { "on a whole way round" } else { "in" };
    format!("{subject} known to shrink {stretch} {the_loop}")
}

/// " for `f 1` in line 3".
fn in_the_file(naming: Naming, site: Site, lead: &str) -> String {
    let Some(location) = naming.location(site) else { return String::new() };
    format!(" {lead} `{}` in {}", naming.code(site), place_in_text(naming.snapshot, location))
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
    nothing_shrinks(naming, cycle, the_loop)
}
