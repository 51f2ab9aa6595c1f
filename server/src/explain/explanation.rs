//! A verdict with its loops, in the program's own names. Hovers, the explorer and `explain` all show this.

use super::account::{self, Account};
use super::claims::standing_sentence;
use super::judgement::{Judgement, Verdict};
use super::markup::listed;
use super::naming::Naming;
use super::view::{CompositionView, Folded, Helper, LoopView};
use super::{divergence, print, sentence, stuck};
use crate::prove::Finding;
use crate::resolve::EntityId;
use crate::workspace::Snapshot;

#[derive(Clone)]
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
    /// Paragraphs on what the first loop's cards rest on, or on what they lack.
    pub account: Vec<String>,
    pub compositions: Vec<CompositionView>,
    /// Their loops are not among `loops`.
    helpers: Vec<Helper>,
}

/// That of a reduction starts with its own result.
pub(crate) fn explain(snapshot: &Snapshot, id: EntityId, judgement: Judgement) -> Explanation {
    Explanation::clone(&snapshot.kept(Some(id), || worked_out(snapshot, id, judgement)))
}

fn worked_out(snapshot: &Snapshot, id: EntityId, judgement: Judgement) -> Explanation {
    let mut explanation = of_the_verdict(snapshot, id, judgement);
    if let Some(sentence) = snapshot.entity(id).label().and_then(|_| standing_sentence(snapshot, id)) {
        let verdict = std::mem::replace(&mut explanation.headline, sentence);
        explanation.notes.insert(0, format!("Apart from the steps, its first term has a verdict: {verdict}"));
    }
    explanation
}

fn of_the_verdict(snapshot: &Snapshot, id: EntityId, judgement: Judgement) -> Explanation {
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
        account: Vec::new(),
        compositions: Vec::new(),
        helpers: Vec::new(),
    };
    let Some(outcome) = judgement.outcome() else { return explanation };
    explanation.notes.extend(outcome.stuck.iter().map(|stuck| stuck::stuck_summary(naming, stuck) + "."));
    explanation.notes.retain(|note| *note != explanation.headline);
    explanation.notes.extend(super::advice(snapshot, id, outcome));
    explanation.simple_type =
        outcome.simple_type.as_deref().filter(|_| judgement.decider == id).map(print::simple_type);
    let account = match &outcome.finding {
        Finding::Diverges(divergence) => {
            let (drawn, round) = divergence::cards(naming, id, outcome, divergence);
            explanation.round = round;
            explanation.notes.splice(..0, divergence::why_no_way_out(naming, divergence));
            Account { drawn, ..Account::default() }
        }
        Finding::Unknown(doubt) => account::of_doubt(naming, id, outcome, doubt),
        Finding::Terminates(_) | Finding::Depends(_) => account::of_descent(naming, id, outcome),
    };
    (explanation.loops, explanation.calls_left_out) = (account.drawn.loops, account.drawn.calls_left_out);
    (explanation.account, explanation.compositions) = (account.paragraphs, account.compositions);
    explanation.helpers = account.helpers;
    explanation
}

impl Explanation {
    /// Takes the prelude's loops out.
    pub fn fold_prelude(&mut self) -> Option<Folded> {
        let drawn = self.loops.extract_if(.., |view| view.prelude_function.is_some());
        let mut helpers: Vec<Helper> =
            drawn.map(|view| Helper { name: view.prelude_function.clone().unwrap_or_default(), view }).collect();
        helpers.extend(self.helpers.extract_if(.., |helper| helper.view.prelude_function.is_some()));
        folded(helpers)
    }

    pub fn fold_helpers(&mut self) -> Option<Folded> {
        folded(std::mem::take(&mut self.helpers))
    }

    /// The sentence that stands for the helpers' loops. Beside a doubt it would only distract.
    pub fn helpers_summary(&self) -> Option<String> {
        summary(&self.helpers).filter(|_| self.verdict <= Verdict::Depends)
    }

    pub fn footnotes(&self) -> impl Iterator<Item = String> {
        let left_out = (self.calls_left_out > 0).then(|| format!("{} more calls are not drawn.", self.calls_left_out));
        self.round.iter().cloned().chain(left_out).chain(self.notes.iter().cloned())
    }
}

fn folded(helpers: Vec<Helper>) -> Option<Folded> {
    Some(Folded { summary: summary(&helpers)?, loops: helpers.into_iter().map(|helper| helper.view).collect() })
}

/// "It uses `take` and the prelude's `length`, whose loops end."
fn summary(helpers: &[Helper]) -> Option<String> {
    let (mut own, mut preludes) = (Vec::new(), Vec::new());
    for Helper { name, view } in helpers {
        let names = if view.prelude_function.is_some() { &mut preludes } else { &mut own };
        let name = format!("`{name}`");
        if !names.contains(&name) {
            names.push(name);
        }
    }
    own.extend((!preludes.is_empty()).then(|| format!("the prelude's {}", listed(&preludes))));
    let whose = if helpers.len() == 1 { "whose loop ends" } else { "whose loops end" };
    (!helpers.is_empty()).then(|| format!("It uses {}, {whose}.", listed(&own)))
}
