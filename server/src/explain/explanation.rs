//! A verdict with its loops, in the program's own names. Hovers, the explorer and `explain` all show this.

use super::judgement::{Judgement, Verdict};
use super::loop_views::drawn_loops;
use super::markup::listed;
use super::naming::Naming;
use super::view::{Charge, Folded, LoopView};
use super::{divergence, print, round, sentence, stuck};
use crate::prove::Finding;
use crate::resolve::EntityId;
use crate::workspace::Snapshot;

pub(crate) struct Explanation {
    pub verdict: Verdict,
    pub headline: String,
    /// How the witness goes round, if that can be said in a line.
    pub round: Option<String>,
    /// Further paragraphs.
    pub notes: Vec<String>,
    pub simple_type: Option<String>,
    /// The lines that ask the same question as its inferred inputs.
    pub(super) check_line: Option<String>,
    pub loops: Vec<LoopView>,
    pub calls_left_out: usize,
}

pub(crate) fn explain(snapshot: &Snapshot, id: EntityId, judgement: Judgement) -> Explanation {
    let naming = Naming { snapshot, subject: judgement.decider };
    let mut explanation = Explanation {
        verdict: judgement.verdict,
        headline: sentence::headline(snapshot, id, judgement),
        round: None,
        notes: Vec::new(),
        simple_type: None,
        check_line: judgement.outcome().and_then(|outcome| super::check_line(snapshot, judgement.decider, outcome)),
        loops: Vec::new(),
        calls_left_out: 0,
    };
    let Some(outcome) = judgement.outcome() else { return explanation };
    explanation.notes.extend(outcome.stuck.iter().map(|stuck| stuck::stuck_summary(naming, stuck) + "."));
    explanation.notes.retain(|note| *note != explanation.headline);
    explanation.notes.extend(super::advice(snapshot, id, outcome));
    explanation.simple_type =
        outcome.simple_type.as_deref().filter(|_| judgement.decider == id).map(print::simple_type);
    let drawn = match &outcome.finding {
        Finding::Diverges(divergence) => {
            explanation.round = round::going_round(naming, divergence);
            divergence::cards(naming, id, outcome, divergence)
        }
        Finding::Unknown(doubt) => {
            drawn_loops(naming, id, outcome, doubt.cycle.as_ref().map(|cycle| (cycle, Charge::NotShownToShrink)))
        }
        Finding::Terminates(_) | Finding::Depends(_) => drawn_loops(naming, id, outcome, None),
    };
    (explanation.loops, explanation.calls_left_out) = (drawn.loops, drawn.calls_left_out);
    explanation
}

impl Explanation {
    /// Takes the prelude's loops out.
    pub fn fold_prelude(&mut self) -> Option<Folded> {
        let loops: Vec<LoopView> = self.loops.extract_if(.., |view| view.prelude_function.is_some()).collect();
        let mut names = Vec::new();
        for name in loops.iter().flat_map(|view| &view.prelude_function).map(|name| format!("`{name}`")) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        let whose = if loops.len() == 1 { "whose loop ends" } else { "whose loops end" };
        let summary = format!("It uses the prelude's {}, {whose}.", listed(&names));
        (!loops.is_empty()).then_some(Folded { summary, loops })
    }

    pub fn footnotes(&self) -> impl Iterator<Item = String> {
        let left_out = (self.calls_left_out > 0).then(|| format!("{} more calls are not drawn.", self.calls_left_out));
        self.round.iter().cloned().chain(left_out).chain(self.notes.iter().cloned())
    }
}
