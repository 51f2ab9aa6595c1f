//! Steps for slides and notes, in the format that a reader asks for.

use std::sync::atomic::AtomicBool;

use serde::{Deserialize, Serialize};

use super::subject::Subject;
use super::{Steps, StepsChoice, calls_of, elsa, latex, steps_of};
use crate::explain::visible;
use crate::resolve::EntityId;
use crate::workspace::Snapshot;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum StepsFormat {
    Text,
    /// The view of calls, as text.
    Calls,
    Latex,
    Elsa,
}

#[derive(Default, Serialize)]
pub(crate) struct Export {
    /// One document for all the items that the format can hold, if there are any.
    #[serde(rename = "export")]
    pub text: Option<String>,
    /// Why the other items are left out, a line for each. Code stands between backticks.
    #[serde(rename = "exportError")]
    pub errors: Option<String>,
}

/// An item that has no steps is passed over.
pub(crate) fn exported_steps(
    snapshot: &Snapshot,
    items: &[EntityId],
    choice: StepsChoice,
    format: StepsFormat,
    cancelled: &AtomicBool,
) -> Export {
    let subjects: Vec<Subject> =
        items.iter().filter_map(|&id| Subject::chosen(snapshot, id, choice, cancelled)).collect();
    let all = subjects.iter().map(|subject| steps_of(subject, choice, cancelled));
    let lines = |texts: Vec<String>| (!texts.is_empty()).then(|| visible(&texts.join("\n\n")) + "\n");
    let text = match format {
        StepsFormat::Text => lines(all.map(|steps| steps.to_text(usize::MAX)).collect()),
        StepsFormat::Calls => {
            lines(subjects.iter().filter_map(|it| Some(calls_of(it, choice, cancelled)?.to_text())).collect())
        }
        StepsFormat::Latex => latex::document(&all.collect::<Vec<Steps>>()),
        StepsFormat::Elsa => return elsa::file(&subjects, choice.under_lambda, cancelled),
    };
    Export { text, errors: None }
}
