//! Decides what a definition is applied to, before any method is tried.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashSet;

use super::{Input, Inputs, Instances, Options, Question, QuestionKind, count_any};
use crate::budget::{Budget, Exhausted};
use crate::flow::Flow;
use crate::prove::attempt::{awaited_arguments, flow_of};
use crate::prove::budgets::{self, MOST_BUDGETS_PER_GROUP, Steps, TYPED_DIVISOR, UNDECLARED_DIVISOR};
use crate::prove::lemmas::{Lemmas, lemmas_of};
use crate::prove::notes::Notes;
use crate::prove::run::Run;
use crate::prove::{Cancelled, Finding, Outcome, RecurrentSet, Store};
use crate::shapes::InferredInputs;
use crate::symbolic::written_arguments;
use crate::term::{Definition, Halt, InputSet, Laziness, Rules, Term};

/// A run of binders that has been started is finished even past this.
pub(crate) const MOST_ANY_ARGUMENTS: usize = 8;

/// A question with its inputs. No method changes it.
#[derive(Clone)]
pub(in crate::prove) struct Posed<'a> {
    pub subject: &'a Definition,
    pub kind: QuestionKind,
    pub inputs: Vec<Input>,
    pub inferred: Option<Arc<InferredInputs>>,
    /// False if the steps ran out before it was known whether the result takes more arguments.
    pub has_all_inputs: bool,
    /// Its author has written input sets in it.
    pub is_declared: bool,
    /// Its budgets are so many times smaller than usual.
    pub divisor: u64,
    pub options: &'a Options,
    pub lemmas: &'a Lemmas,
    pub store: &'a dyn Store,
    pub cancelled: &'a AtomicBool,
}

/// Also returns what was learned on the way: a run, and the flow at depth 0.
pub(in crate::prove) fn pose(mut posed: Posed) -> (Posed, Notes) {
    let mut run = posed.add_inputs_by_running(budgets::SHORT_RUN);
    posed.has_all_inputs |= run.has_value || !matches!(run.result, Err(Halt::NeedsInput | Halt::OutOfSteps));
    // Where `Any` is applied, or a check's value is left to a run, a flow that has not settled soon seldom will.
    let is_a_long_shot = run.observations.applied_any || posed.kind == QuestionKind::Check;
    let asker =
        if is_a_long_shot && posed.options.rules == Rules::All { posed.for_a_long_shot() } else { posed.clone() };
    let mut flow = posed.add_inputs_by_flow(asker.budget(budgets::FLOW[0]));
    if !posed.has_all_inputs && posed.options.rules == Rules::All && matches!(run.result, Err(Halt::OutOfSteps)) {
        run = Run { is_final: true, ..posed.add_inputs_by_running(budgets::LONG_RUN) };
    }
    // Neither a run nor the flow gets past a `Fun`, so the text must say how many arguments are missing.
    if posed.kind == QuestionKind::Completed && !posed.has_all_inputs && posed.any_arguments() == 0 {
        posed.has_all_inputs = posed.add_inputs(posed.missing_arguments());
    }
    if let Some(shorter) = posed.without_needless_inputs(&run) {
        run = shorter;
        flow = posed.add_inputs_by_flow(asker.budget(budgets::FLOW[0]));
    }
    (posed, Notes::new(run, flow.map(Rc::new)))
}

/// `Step = Fun Nat Nat` is a name for a set, and no function that waits for arguments.
fn names_a_function_set(definition: &Definition) -> bool {
    let body = definition.body();
    body.root().is_some_and(|root| body[body.spine(root).0] == Term::Input(InputSet::Fun))
}

impl<'a> Posed<'a> {
    /// With only the inputs that its own text gives.
    pub fn as_written(
        question: &'a Question,
        options: &'a Options,
        lemmas: &'a Lemmas,
        store: &'a dyn Store,
        cancelled: &'a AtomicBool,
    ) -> Self {
        Posed {
            subject: &question.definition,
            kind: question.kind,
            inputs: question.declared_inputs(),
            inferred: None,
            has_all_inputs: question.kind == QuestionKind::Check || names_a_function_set(&question.definition),
            is_declared: question.kind != QuestionKind::Definition && question.definition.has_inputs(),
            divisor: 1,
            options,
            lemmas,
            store,
            cancelled,
        }
    }

    /// Another question, as written, with the same lemmas and budgets.
    pub fn about<'b>(&self, question: &'b Question) -> Posed<'b>
    where
        'a: 'b,
    {
        Posed::as_written(question, self.options, self.lemmas, self.store, self.cancelled)
    }

    pub fn lemmas_of(&self, definition: &Definition) -> Result<Arc<Lemmas>, Cancelled> {
        lemmas_of(definition, self.options, self.store, self.cancelled)
    }

    pub fn with_any_arguments(&self, count: usize) -> Self {
        let mut inputs = self.inputs.clone();
        inputs.extend(std::iter::repeat_n(Input::Any, count));
        Posed { inputs, has_all_inputs: true, ..self.clone() }
    }

    /// The question about these inputs in place of `Any`.
    pub fn with_inferred(&self, inferred: Arc<InferredInputs>) -> Self {
        let mut inputs: Vec<Input> = self.inputs.iter().filter(|&input| *input != Input::Any).cloned().collect();
        inputs.extend(inferred.sets.iter().map(|_| Input::Inferred));
        Posed { inputs, inferred: Some(inferred), has_all_inputs: true, ..self.clone() }
    }

    /// The answer to it, with nothing to show besides.
    pub fn plain_outcome(&self, applies_any: bool, finding: Finding) -> Outcome {
        Outcome {
            inputs: self.inputs.as_slice().into(),
            inferred: self.inferred.clone(),
            applies_any,
            finding,
            loops: Arc::default(),
            simple_type: None,
            stuck: None,
            stray: None,
            arrivals: Arc::default(),
            families: None,
        }
    }

    pub fn any_arguments(&self) -> usize {
        count_any(&self.inputs)
    }

    /// The same question, for a method that seldom succeeds late.
    pub fn for_a_long_shot(&self) -> Self {
        Posed {
            divisor: if self.is_declared { self.divisor } else { self.divisor * UNDECLARED_DIVISOR },
            ..self.clone()
        }
    }

    /// Whether a few steps show that it ends on `Any`, and hands it nothing.
    pub fn ends_at_a_glance(&self) -> bool {
        self.clone().add_inputs_by_running(budgets::GLANCE).ends()
    }

    /// Whether `Any` only stands in for inputs that are not known, so that a loop which it causes is no fault.
    pub fn is_any_a_stand_in(&self) -> bool {
        match self.options.inputs {
            Inputs::Inferred => self.kind != QuestionKind::Check && self.any_arguments() > 0,
            Inputs::Any => false,
        }
    }

    pub fn laziness(&self) -> Laziness {
        self.options.order.into()
    }

    /// This question's share of `steps`.
    pub fn budget(&self, steps: Steps) -> Budget<'a> {
        let members = self.subject.group().definitions().len() as u64;
        let whole = steps.for_terms(self.subject.body().terms.len());
        let mut share = whole * MOST_BUDGETS_PER_GROUP / members.max(MOST_BUDGETS_PER_GROUP);
        if self.lemmas.is_typed() {
            share /= TYPED_DIVISOR;
        }
        self.steps(share / self.divisor)
    }

    /// So many, times the budget.
    pub fn steps(&self, steps: u64) -> Budget<'a> {
        Budget::cancellable(self.options.scaled(steps), self.cancelled)
    }

    pub fn instances(&self, budget: &mut Budget) -> Result<Instances, Exhausted> {
        Instances::new(self, budget)
    }

    pub fn flow(&self, laziness: Laziness, depth: u8, budget: &mut Budget) -> Result<Flow, Exhausted> {
        flow_of(self.subject, self.any_arguments(), laziness, depth, budget)
    }

    /// Whether it, or a grammar that it uses, has a `Fun`.
    pub fn has_function_set(&self) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![self.subject.clone()]);
        while let Some(next) = pending.pop() {
            if next.has_inputs() && seen.insert(next.fingerprint()) {
                if next.body().terms.contains(&Term::Input(InputSet::Fun)) {
                    return true;
                }
                pending.extend(next.uses());
            }
        }
        false
    }

    /// How many more arguments the definition names than its check gives it.
    fn missing_arguments(&self) -> usize {
        let Some(used) = self.subject.declared_subject() else { return 0 };
        written_arguments(&self.subject.used(used)).saturating_sub(self.inputs.len())
    }

    /// `error = λ_. error` takes arguments for ever. In normal order the one that it names shows as much as eight.
    fn without_needless_inputs(&mut self, run: &Run) -> Option<Run> {
        let written = self.subject.body().parameters().len();
        let is_endless = |run: &Run| run.repeats.as_ref().is_some_and(RecurrentSet::is_an_endless_term);
        if self.kind != QuestionKind::Definition || self.any_arguments() < MOST_ANY_ARGUMENTS || !is_endless(run) {
            return None;
        }
        let shorter =
            Run::new(self.subject, written, self.options.order, &mut self.budget(budgets::SHORT_RUN), |_| false);
        if !is_endless(&shorter) || run.observations.applied_any {
            return None;
        }
        self.inputs.truncate(written);
        self.has_all_inputs = true;
        Some(shorter)
    }

    /// Says whether it added any.
    fn add_inputs(&mut self, awaited: usize) -> bool {
        if awaited == 0 || self.kind == QuestionKind::Check || self.any_arguments() >= MOST_ANY_ARGUMENTS {
            return false;
        }
        self.inputs.extend(std::iter::repeat_n(Input::Any, awaited));
        true
    }

    fn add_inputs_by_running(&mut self, steps: Steps) -> Run {
        let (subject, mut budget) = (self.subject, self.budget(steps));
        Run::new(subject, self.any_arguments(), self.options.order, &mut budget, |awaited| self.add_inputs(awaited))
    }

    fn add_inputs_by_flow(&mut self, mut budget: Budget) -> Result<Flow, Exhausted> {
        loop {
            let flow = self.flow(self.laziness(), 0, &mut budget)?;
            if self.has_all_inputs || !self.add_inputs(awaited_arguments(&flow)) {
                self.has_all_inputs = true;
                return Ok(flow);
            }
        }
    }
}
