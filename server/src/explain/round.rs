//! Follows a witness for a few steps, to say in its own terms how it goes round.

use super::markup::listed;
use super::naming::Naming;
use super::print;
use crate::prove::{Divergence, DivergenceProof};
use crate::term::{Recurrence, Rule, Step, Stepper, TreeNodeId, Watch};

const MOST_STEPS: usize = 200;
const MOST_NODES: usize = 300;
/// Of a term that a sentence quotes.
const LONGEST_TERM: usize = 40;
const MOST_FACTS: usize = 2;

/// The steps from the start until a term comes up again.
struct Round<'a> {
    naming: Naming<'a>,
    steps: Vec<Step>,
    found: Recurrence,
}

impl<'a> Round<'a> {
    fn of(naming: Naming<'a>, mut stepper: Stepper) -> Option<Round<'a>> {
        let (mut watch, mut steps) = (Watch::default(), Vec::new());
        while steps.len() < MOST_STEPS && stepper.term().node_count() < MOST_NODES {
            let step = stepper.step().ok()?;
            let found = watch.see(&step);
            steps.push(step);
            if let Some(found) = found {
                return Some(Round { naming, steps, found });
            }
        }
        None
    }

    /// A part of the term before a step, if it is short.
    fn code(&self, step: usize, part: TreeNodeId) -> Option<String> {
        let printed = print::with_spans(self.naming, self.steps[step].term(), None);
        let code = &printed.text[printed.span(part).range()];
        (code.chars().count() <= LONGEST_TERM).then(|| format!("`{code}`"))
    }

    /// How far inside the term the part that recurs is, the first time and the second.
    fn depths(&self) -> [Option<usize>; 2] {
        let (first, last) = (&self.steps[self.found.since], &self.steps[self.steps.len() - 1]);
        [(first, self.found.first), (last, self.found.again)]
            .map(|(step, part)| step.path.iter().position(|&node| node == part))
    }
}

/// For a loop with no arguments to shrink, such as `(λx. x x) (λx. x x)`: "it reduces to itself".
pub(super) fn self_reduction(naming: Naming, divergence: &Divergence) -> Option<String> {
    let definition = naming.snapshot.entity(naming.subject).definition.as_ref()?;
    let is_bare = divergence.cycle.calls.iter().all(|&site| naming.is_self_application(site));
    if !is_bare || divergence.in_normal_order.is_some_and(|answer| answer.is_fine()) {
        return None;
    }
    let round = Round::of(naming, Stepper::new(definition, naming.snapshot.options.order).ok()?)?;
    let [first, again] = round.depths();
    let fate = if first == again { "reduces to itself" } else { "reduces to a larger term with itself inside" };
    if round.found.since == 0 && first == Some(0) {
        return Some(format!("it {fate}"));
    }
    Some(format!("it comes to {}, which {fate}", round.code(round.found.since, round.found.first)?))
}

/// "It goes round: `eager 0` → `eager 0`, as `pred 0` is 0." That says why `pred n` need not be smaller than `n`.
pub(super) fn going_round(naming: Naming, divergence: &Divergence) -> Option<String> {
    if divergence.proof != DivergenceProof::Repetition || divergence.witness.mentions_any() {
        return None;
    }
    let round = Round::of(naming, Stepper::from_tree(&divergence.witness, naming.snapshot.options.order).ok()?)?;
    let mut facts = Vec::new();
    for (index, step) in round.steps.iter().enumerate().take(round.steps.len() - 1).skip(round.found.since) {
        if let (Rule::Number(number), false) = (step.rule, step.is_inside_name) {
            let fact = format!("{} is {number}", round.code(index, step.redex())?);
            if !facts.contains(&fact) {
                facts.push(fact);
            }
        }
    }
    // More would be the inner workings of a helper.
    if facts.len() > MOST_FACTS {
        facts.clear();
    }
    match round.code(round.found.since, round.found.first) {
        Some(term) if facts.is_empty() => Some(format!("It goes round: {term} → {term}.")),
        Some(term) => Some(format!("It goes round: {term} → {term}, as {}.", listed(&facts))),
        None if facts.is_empty() => None,
        None => Some(format!("Each time round, {}.", listed(&facts))),
    }
}
