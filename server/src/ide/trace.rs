//! The steps of a run, one whole term a line.

use std::sync::atomic::AtomicBool;

use crate::explain::{Naming, print_with_spans};
use crate::resolve::EntityId;
use crate::rewrite::{Stepper, Stop};
use crate::workspace::Snapshot;

const MOST_LINES: u64 = 1000;

/// Gives each line to `show`. If the trace is cut short, a last comment says why.
///
/// A term that is finished or stuck needs none, since [`run`](super::run) says what comes of it.
pub(crate) fn trace(snapshot: &Snapshot, id: EntityId, fuel: u64, cancelled: &AtomicBool, show: &mut dyn FnMut(&str)) {
    let Some(definition) = &snapshot.entity(id).definition else { return };
    let mut follow = || -> Result<&str, Stop> {
        let mut stepper = Stepper::new(definition, snapshot.options.order, cancelled)?;
        for steps in 1..=MOST_LINES {
            show(&print_with_spans(Naming { snapshot, subject: id }, &stepper.shown(stepper.term(), None), None).text);
            stepper.step()?;
            if steps > fuel {
                return Ok("here: it has taken as many steps as the fuel allows");
            }
        }
        Ok("after 1,000 lines")
    };
    let when = match follow() {
        Ok(when) => when,
        Err(Stop::Finished | Stop::Stuck | Stop::NumberTooLarge) => return,
        Err(Stop::TooLarge) => "here: the next term is too large to show",
        Err(Stop::OnlyUnfolds) => "here: names unfold to names, and no step is reached",
        Err(Stop::NeedsInput) => "here: an input set stands for many terms",
    };
    show(&format!("-- the trace stops {when}"));
}
