//! A reduction step by step, with the redex of each term and what is done to it.

use std::sync::atomic::{AtomicBool, Ordering};

use serde::Serialize;
use serde_json::{Value, json};

use super::values::{self, Effort};
use crate::explain::{Judgement, Naming, Printed, Verdict, clipped, judgement, name_of_any, print_with_spans, title};
use crate::prove::Finding;
use crate::resolve::EntityId;
use crate::syntax::Span;
use crate::term::{Order, Rule, Step, Stepper, Stop, Tree, TreeNode, Watch};
use crate::workspace::Snapshot;

const MOST_STEPS: usize = 3000;
/// Of all the terms together.
const MOST_BYTES: usize = 1_500_000;
/// Of a run that is proved endless, and in which no term repeats.
const ENDLESS_STEPS: usize = 100;
const QUOTE_WIDTH: usize = 32;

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
}

pub(crate) struct ShownTerm {
    pub text: String,
    /// The part that the next step changes.
    pub redex: Option<Span>,
    /// The part that comes up twice, in the two terms that have it.
    pub repeated: Option<Span>,
    /// What the next step does.
    pub rule: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Ending {
    Value,
    Repeats,
    Stuck,
    Cut,
}

/// The input on which an item is proved to diverge or to be stuck, unless the item is that term itself.
pub(super) fn witness<'a>(snapshot: &Snapshot, id: EntityId, judgement: Judgement<'a>) -> Option<&'a Tree> {
    let (entity, outcome) = (snapshot.entity(id), judgement.outcome()?);
    if entity.is_check() && !entity.definition.as_ref()?.has_inputs() {
        return None;
    }
    match &outcome.finding {
        Finding::Diverges(divergence) => Some(&divergence.witness),
        _ => Some(&outcome.stuck.as_ref()?.witness),
    }
}

/// Whether its steps show a loop or an error.
pub(super) fn goes_wrong(snapshot: &Snapshot, id: EntityId) -> bool {
    let outcome = judgement(snapshot, id).and_then(|judgement| judgement.outcome());
    outcome.is_some_and(|outcome| matches!(outcome.finding, Finding::Diverges(_)) || outcome.stuck.is_some())
}

/// The steps of an item, or of its witness. `None` if it has an error, or input sets and no witness.
pub(crate) fn steps(snapshot: &Snapshot, id: EntityId, cancelled: &AtomicBool) -> Option<Steps> {
    let (entity, order) = (snapshot.entity(id), snapshot.options.order);
    let judgement = judgement(snapshot, id);
    let witness = judgement.and_then(|judgement| Some((judgement.decider, witness(snapshot, id, judgement)?)));
    let (subject, started) = match witness {
        Some((decider, term)) => (decider, Stepper::from_tree(term, order)),
        None => (id, Stepper::new(entity.definition.as_ref().filter(|term| !term.has_inputs())?, order)),
    };
    let mut steps = Steps {
        title: title(entity),
        order,
        is_witness: witness.is_some(),
        terms: Vec::new(),
        ending: Ending::Cut,
        conclusion: String::new(),
    };
    let Ok(stepper) = started else {
        steps.terms.push(ShownTerm::plain(steps.title.clone()));
        steps.conclusion = "The term is too large to show.".into();
        return Some(steps);
    };
    let naming = Naming { snapshot, subject };
    let any = judgement.and_then(|judgement| name_of_any(naming, judgement.outcome()?));
    (steps.ending, steps.conclusion) = follow(naming, any.as_deref(), stepper, cancelled, &mut steps.terms);
    if steps.is_witness {
        steps.title = clipped(&steps.terms[0].text, 2 * QUOTE_WIDTH);
    }
    let diverges = judgement.is_some_and(|judgement| judgement.verdict == Verdict::Diverges);
    if steps.ending == Ending::Cut && diverges {
        steps.terms.truncate(ENDLESS_STEPS + 1);
        steps.conclusion = "It is proved to go on for ever, though no term here comes up twice.".into();
    } else if !steps.is_witness
        && matches!(steps.ending, Ending::Value | Ending::Cut)
        && let Some(value) = values::value(snapshot, id, &mut Effort::on_request(cancelled))
        && steps.terms.last().is_some_and(|last| last.text != value.text)
    {
        steps.conclusion += &format!(" The value is `{}`.", clipped(&value.text, 200));
    }
    Some(steps)
}

fn follow(
    naming: Naming,
    any: Option<&str>,
    mut stepper: Stepper,
    cancelled: &AtomicBool,
    terms: &mut Vec<ShownTerm>,
) -> (Ending, String) {
    let (mut watch, mut bytes) = (Watch::default(), 0);
    // Only the parts that were being evaluated can come up again.
    let mut evaluated = Vec::new();
    loop {
        let printed = print_with_spans(naming, stepper.term(), any);
        bytes += printed.text.len();
        let stepped = stepper.step();
        let has_room = terms.len() < MOST_STEPS && bytes < MOST_BYTES && !cancelled.load(Ordering::Relaxed);
        let step = match stepped {
            Ok(step) if has_room => step,
            Ok(_) => {
                terms.push(ShownTerm::plain(printed.text));
                return (Ending::Cut, "It goes on, but no more steps are shown.".into());
            }
            Err(stop) => {
                let redex = stepper.stuck_at().map(|node| printed.span(node));
                let end = stopped(stop, naming.snapshot.options.order, redex.map(|span| &printed.text[span.range()]));
                terms.push(ShownTerm { redex, ..ShownTerm::plain(printed.text) });
                return end;
            }
        };
        if let Some(found) = watch.see(&step) {
            let parts: &Vec<_> = &evaluated[found.since];
            terms[found.since].repeated = parts.iter().find(|(node, _)| *node == found.first).map(|&(_, span)| span);
            let again = printed.span(found.again);
            let conclusion = format!(
                "{} is back, as in step {}, before it has given a result. So this goes round for ever.",
                quoted(&printed.text[again.range()]),
                found.since
            );
            terms.push(ShownTerm { repeated: Some(again), ..ShownTerm::plain(printed.text) });
            return (Ending::Repeats, conclusion);
        }
        evaluated.push(step.path.iter().map(|&node| (node, printed.span(node))).collect());
        let (redex, rule) = (printed.span(step.redex()), rule(naming, &step, &printed));
        terms.push(ShownTerm { text: printed.text, redex: Some(redex), repeated: None, rule });
    }
}

fn quoted(code: &str) -> String {
    format!("`{}`", clipped(code, QUOTE_WIDTH))
}

fn stopped(stop: Stop, order: Order, at: Option<&str>) -> (Ending, String) {
    let (ending, text) = match (stop, order) {
        (Stop::Finished, Order::Normal) => (Ending::Value, "No step is left: this is the normal form."),
        (Stop::Finished, Order::ByValue) => (Ending::Value, "Call-by-value has no step left."),
        (Stop::Finished, Order::ByName) => (Ending::Value, "Call-by-name has no step left."),
        (Stop::Stuck, _) => {
            let at = at.map_or("it".into(), quoted);
            return (Ending::Stuck, format!("It is stuck: {at} cannot go on with the value that it has."));
        }
        (Stop::TooLarge, _) => (Ending::Cut, "The next term is too large to show."),
        (Stop::OnlyUnfolds, _) => (Ending::Cut, "Names unfold to names, and no step is reached."),
        (Stop::NeedsInput, _) => (Ending::Cut, "The next step depends on what the input is."),
    };
    (ending, text.into())
}

/// What a step does, as in "put `2` for `n`".
fn rule(naming: Naming, step: &Step, printed: &Printed) -> String {
    let (term, redex) = (step.term(), step.redex());
    let code = |node| quoted(&printed.text[printed.span(node).range()]);
    if step.is_inside_name {
        return format!("unfold {}, and take a step in it", code(redex));
    }
    match (step.rule, &term[redex]) {
        (Rule::Beta(origin), &TreeNode::Apply(function, argument)) => match term[function] {
            TreeNode::Lambda(variable, _) => format!("put {} for `{}`", code(argument), printed.name(variable)),
            _ => {
                let variable = origin.and_then(|site| naming.binder(site)).map_or("its variable".into(), quoted);
                format!("unfold {}, and put {} for {variable}", code(function), code(argument))
            }
        },
        (_, &TreeNode::Let { variable, .. }) => format!("put the definition of `{}` for it", printed.name(variable)),
        (Rule::Number(number), _) => format!("{} is {number}", code(redex)),
        (Rule::Boolean(holds), _) => format!("{} is {holds}", code(redex)),
        (Rule::Branch(true), _) => "take the `then` branch".into(),
        (Rule::Branch(false), _) => "take the `else` branch".into(),
        (Rule::Repetition, &TreeNode::Apply(count, _)) => format!("{} repeats its argument", code(count)),
        (Rule::Choice(holds), _) => format!("`{holds}` picks the {} of two", if holds { "first" } else { "second" }),
        // Only a condition that is a function takes a step of another kind.
        _ => "give the condition `true` and `false`, to see which it picks".into(),
    }
}

impl ShownTerm {
    fn plain(text: String) -> ShownTerm {
        ShownTerm { text, redex: None, repeated: None, rule: String::new() }
    }

    fn line(&self) -> String {
        let Some(redex) = self.redex.map(Span::range) else { return self.text.clone() };
        let text = &self.text;
        let marked = format!("{}⟦{}⟧{}", &text[..redex.start], &text[redex.clone()], &text[redex.end..]);
        if self.rule.is_empty() { marked } else { format!("{marked}  -- {}", self.rule) }
    }

    /// In UTF-16 units, as JavaScript counts.
    fn units(&self, span: Option<Span>) -> Option<[usize; 2]> {
        span.map(|span| [span.start, span.end].map(|offset| self.text[..offset as usize].encode_utf16().count()))
    }
}

impl Steps {
    /// A numbered line for each term, with its redex in `⟦ ⟧`. Past `most_lines`, the middle is left out.
    pub fn to_text(&self, most_lines: usize) -> String {
        let (count, kept) = (self.terms.len(), (most_lines / 2).max(1));
        let left_out = if count > most_lines { kept..count - kept } else { 0..0 };
        let (width, mut lines) = ((count - 1).to_string().len(), Vec::new());
        for (number, term) in self.terms.iter().enumerate() {
            if !left_out.contains(&number) {
                lines.push(format!("{number:>width$}  {}", term.line()));
            } else if number == left_out.start {
                lines.push(format!("{:>width$}  ({} more)", "…", left_out.len()));
            }
        }
        lines.push(self.conclusion.clone());
        lines.join("\n")
    }

    pub fn to_json(&self) -> Value {
        let step = |term: &ShownTerm| {
            let (redex, repeated) = (term.units(term.redex), term.units(term.repeated));
            json!({"term": term.text, "redex": redex, "repeated": repeated, "rule": term.rule})
        };
        let strategy = match self.order {
            Order::ByValue => "by-value",
            Order::ByName => "by-name",
            Order::Normal => "normal-order",
        };
        json!({
            "title": self.title,
            "strategy": strategy,
            "isWitness": self.is_witness,
            "steps": self.terms.iter().map(step).collect::<Vec<_>>(),
            "end": {"kind": self.ending, "text": self.conclusion},
        })
    }
}
