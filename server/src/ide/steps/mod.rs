//! A reduction step by step, with the redex of each term and what is done to it, and the calls that it makes.

mod count;
mod elsa;
mod export;
mod latex;
mod output;
mod rules;
mod subject;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use super::{Trigger, values};
use crate::budget::watch;
use crate::config::order_named;
use crate::explain::{Calls, Printed, clipped, name_of, print_with_spans};
use crate::resolve::EntityId;
use crate::rewrite::{Recurrence, Shown, Stepper, Stop, Watch, Words};
use crate::syntax::Span;
use crate::term::Order;
use crate::workspace::Snapshot;
use count::BetaSteps;
pub(crate) use export::{StepsFormat, exported_steps};
use rules::{Arrow, quoted, rule, stopped};
use subject::Subject;
pub(super) use subject::{goes_wrong, witness};

const MOST_STEPS: usize = 3000;
/// Of all the terms together.
const MOST_BYTES: usize = 1_500_000;
/// Of a run that is proved endless, and in which no term repeats.
const ENDLESS_STEPS: usize = 100;
/// Such a run is also cut before a term that is this much longer than any of its first few.
const ENDLESS_GROWTH: usize = 2;
const FIRST_FEW: usize = 12;
/// For the calls, and as many for the terms, where a panel follows the cursor or an edit.
const UNASKED_STEPS: u64 = 160_000;

/// What a reader has chosen in the panel.
#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct StepsChoice {
    /// In place of the file's order.
    #[serde(rename = "strategy", deserialize_with = "named_order")]
    pub order: Option<Order>,
    /// Where that order has no step left, normal order goes on.
    pub under_lambda: bool,
    /// The number of one call in the view of calls.
    pub call: Option<usize>,
}

fn named_order<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Order>, D::Error> {
    let Some(name) = Option::<String>::deserialize(deserializer)? else { return Ok(None) };
    order_named(&name)
        .map(Some)
        .ok_or_else(|| D::Error::custom("the strategies are `by-value`, `by-name` and `normal-order`"))
}

pub(crate) struct Steps {
    pub title: String,
    pub order: Order,
    /// The term is not the item itself, but an input on which it goes wrong.
    pub is_witness: bool,
    /// Never empty.
    pub terms: Vec<ShownTerm>,
    pub ending: Ending,
    /// A sentence, with code between backticks.
    pub conclusion: String,
    /// `None` where they are known to be endless.
    pub beta_steps: Option<BetaSteps>,
    /// The last term is a value, and normal order has a step for it.
    pub can_go_under_lambda: bool,
    /// Only a panel shows them beside the steps.
    calls: Option<Calls>,
    /// There would be more of it if the user had asked.
    is_partial: bool,
}

#[derive(Default)]
pub(crate) struct ShownTerm {
    pub text: String,
    /// The part that the next step changes.
    pub redex: Option<Span>,
    /// The part that comes up twice, in the two terms that have it.
    pub repeated: Option<Span>,
    /// What the next step does.
    pub rule: String,
    arrow: Arrow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Ending {
    Value,
    Repeats,
    Stuck,
    Cut,
}

/// The calls of an item, or of its witness. `None` where it has no steps, and where no named function recurs.
pub(crate) fn calls(snapshot: &Snapshot, id: EntityId, cancelled: &AtomicBool) -> Option<Calls> {
    calls_of(&Subject::of(snapshot, id, None)?, StepsChoice::default(), cancelled)
}

/// The steps of an item, or of its witness. `None` if it has an error, or input sets and no witness.
pub(crate) fn steps(snapshot: &Snapshot, id: EntityId, choice: StepsChoice, cancelled: &AtomicBool) -> Option<Steps> {
    Some(steps_of(&Subject::chosen(snapshot, id, choice, cancelled)?, choice, cancelled))
}

/// The same with the view of calls. A panel asks for them by itself, so those without a choice are kept.
pub(crate) fn steps_and_calls(
    snapshot: &Snapshot,
    id: EntityId,
    choice: StepsChoice,
    trigger: Trigger,
) -> Arc<Option<Steps>> {
    let most = if trigger == Trigger::Invoked { u64::MAX } else { UNASKED_STEPS };
    let work = || {
        let cancelled = watch::flag();
        let subject = Subject::chosen(snapshot, id, choice, &cancelled)?;
        let calls = watch::within(most, || calls_of(&subject, choice, &watch::flag()));
        // The terms that were reached before the stop are worth showing.
        let mut steps = None;
        let is_whole = watch::within(most, || steps = Some(steps_of(&subject, choice, &watch::flag()))).is_some();
        let mut steps = Steps { is_partial: !is_whole || calls.is_none(), calls: calls.flatten(), ..steps? };
        if !is_whole && steps.ending == Ending::Cut {
            steps.conclusion = "Only the first steps have been worked out.".into();
        }
        steps.beta_steps = steps.beta_steps.filter(|_| is_whole);
        Some(steps)
    };
    if choice == StepsChoice::default() { snapshot.kept_for_steps(Some(id), most, work) } else { Arc::new(work()) }
}

/// One call that a reader has opened has none.
fn calls_of<'a>(subject: &Subject<'a>, choice: StepsChoice, cancelled: &'a AtomicBool) -> Option<Calls> {
    if choice.call.is_some() { None } else { Some(subject.run(cancelled)?.calls(&subject.title)) }
}

fn steps_of(subject: &Subject, choice: StepsChoice, cancelled: &AtomicBool) -> Steps {
    let mut steps = Steps {
        title: subject.title.clone(),
        order: subject.order,
        is_witness: subject.is_witness,
        terms: Vec::new(),
        ending: Ending::Cut,
        conclusion: "The term is too large to show.".into(),
        beta_steps: None,
        can_go_under_lambda: false,
        calls: None,
        is_partial: false,
    };
    let name_of = |named| name_of(subject.naming, named, subject.any.as_deref());
    let constructors =
        subject.naming.snapshot.vocabulary().constructors().map(|it| (it.fingerprint(), it.fields)).collect();
    let Ok(stepper) = Stepper::new(&subject.term, subject.order, cancelled) else {
        steps.terms.push(ShownTerm { text: subject.title.clone(), ..ShownTerm::default() });
        return steps;
    };
    steps.follow(subject, stepper.in_words(Words { name_of: &name_of, constructors }), choice.under_lambda);
    if steps.ending == Ending::Cut && subject.diverges {
        let widest = steps.terms.iter().take(FIRST_FEW).map(|term| term.text.len()).max().unwrap_or(0);
        let readable = steps.terms.iter().take_while(|term| term.text.len() <= ENDLESS_GROWTH * widest).count();
        steps.terms.truncate(readable.min(ENDLESS_STEPS + 1));
        steps.conclusion = "It is proved to go on for ever, though no term here comes up twice.".into();
    } else if steps.ending != Ending::Repeats {
        steps.beta_steps = BetaSteps::of(&subject.term, subject.order, choice.under_lambda, cancelled);
        if matches!(steps.ending, Ending::Value | Ending::Cut)
            && let Some(value) = values::value_of(subject.naming, &subject.term, subject.order, cancelled)
            && steps.terms.last().is_some_and(|last| last.text != value.text)
        {
            steps.conclusion += &format!(" The value is `{}`.", clipped(&value.text, 200));
        }
    }
    steps
}

impl Steps {
    fn follow(&mut self, subject: &Subject, mut stepper: Stepper, goes_under_lambda: bool) {
        let print = |shown: &Shown| print_with_spans(subject.naming, shown, subject.any.as_deref());
        let (mut watch, mut bytes) = (Watch::default(), 0);
        // For each step, the line that shows its term, and the term itself. A silent step shares the next one's line.
        let mut taken = Vec::new();
        loop {
            let step = match stepper.step() {
                Ok(step) => step,
                Err(Stop::Finished) if goes_under_lambda && stepper.order() != Order::Normal => {
                    stepper.go_under_lambda();
                    continue;
                }
                Err(stop) => return self.stop(stop, stepper, print),
            };
            let found = watch.see(&stepper, &step);
            if found.is_none() && stepper.is_silent(&step) {
                taken.push((self.terms.len(), step));
                continue;
            }
            let shown = stepper.shown(step.before, Some(&step.path));
            let printed = print(&shown);
            bytes += printed.text.len();
            if let Some(found) = found {
                let (line, first) = &taken[found.since];
                let first = stepper.shown(first.before, Some(&first.path));
                return self.repeat(found, *line, (&first, print(&first)), (&shown, printed));
            }
            if self.terms.len() >= MOST_STEPS || bytes >= MOST_BYTES {
                self.conclusion = "It goes on, but no more steps are shown.".into();
                return self.terms.push(ShownTerm { text: printed.text, ..ShownTerm::default() });
            }
            let (redex, rule) =
                (shown.path.last().map(|&node| printed.span(node)), rule(subject.naming, &step, &shown, &printed));
            let follows_silent_steps = taken.last().is_some_and(|&(line, _)| line == self.terms.len());
            let arrow = Arrow::of(&step, &shown, follows_silent_steps);
            taken.push((self.terms.len(), step));
            self.terms.push(ShownTerm { text: printed.text, redex, repeated: None, rule, arrow });
        }
    }

    fn stop(&mut self, stop: Stop, mut stepper: Stepper, print: impl Fn(&Shown) -> Printed) {
        let shown = stepper.shown(stepper.term(), stepper.stopped_at());
        let printed = print(&shown);
        let redex = shown.path.last().map(|&node| printed.span(node));
        (self.ending, self.conclusion) = stopped(stop, stepper.order(), redex.map(|span| &printed.text[span.range()]));
        self.terms.push(ShownTerm { text: printed.text, redex, ..ShownTerm::default() });
        if stop == Stop::Finished && stepper.order() != Order::Normal {
            stepper.go_under_lambda();
            self.can_go_under_lambda = stepper.step().is_ok();
        }
    }

    /// `first` is the term that `line` shows, and `again` the latest.
    fn repeat(&mut self, found: Recurrence, line: usize, first: (&Shown, Printed), again: (&Shown, Printed)) {
        let span = again.1.span(again.0.path[found.again]);
        let code = quoted(&again.1.text[span.range()]);
        self.ending = Ending::Repeats;
        self.conclusion =
            format!("{code} is back, as in step {line}, before it has given a result. So this goes round for ever.");
        let earlier = ShownTerm { text: first.1.text.clone(), ..ShownTerm::default() };
        if line == self.terms.len() {
            self.terms.push(earlier);
        }
        if self.terms[line].text == first.1.text {
            self.terms[line].repeated = Some(first.1.span(first.0.path[found.first]));
        }
        self.terms.push(ShownTerm { text: again.1.text, repeated: Some(span), ..ShownTerm::default() });
    }
}
