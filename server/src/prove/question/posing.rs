//! Decides what a definition is applied to, before any method is tried.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::{Input, Inputs, Instances, Options, Question, QuestionKind, count_any};
use crate::budget::{Budget, Exhausted};
use crate::flow::Flow;
use crate::prove::Store;
use crate::prove::attempt::{awaited_arguments, flow_of};
use crate::prove::budgets::{self, MOST_BUDGETS_PER_GROUP, Steps, TYPED_DIVISOR};
use crate::prove::facts::GroupFacts;
use crate::prove::notes::Notes;
use crate::prove::run::Run;
use crate::symbolic::InferredInputs;
use crate::term::{Definition, Halt, Laziness, Rules};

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
    pub options: &'a Options,
    pub facts: &'a GroupFacts,
    pub store: &'a dyn Store,
    pub cancelled: &'a AtomicBool,
}

/// Also returns what was learned on the way: a run, and the flow at depth 0.
pub(in crate::prove) fn pose<'a>(
    question: &'a Question,
    options: &'a Options,
    facts: &'a GroupFacts,
    store: &'a dyn Store,
    cancelled: &'a AtomicBool,
) -> (Posed<'a>, Notes) {
    let mut posed = Posed {
        subject: &question.definition,
        kind: question.kind,
        inputs: question.declared_inputs(),
        inferred: None,
        has_all_inputs: question.kind == QuestionKind::Check,
        options,
        facts,
        store,
        cancelled,
    };
    let mut run = posed.add_inputs_by_running(budgets::SHORT_RUN);
    posed.has_all_inputs |= run.has_value || !matches!(run.result, Err(Halt::NeedsInput | Halt::OutOfSteps));
    let flow = posed.add_inputs_by_flow();
    if !posed.has_all_inputs && options.rules == Rules::All && matches!(run.result, Err(Halt::OutOfSteps)) {
        run = Run { is_final: true, ..posed.add_inputs_by_running(budgets::LONG_RUN) };
    }
    (posed, Notes::new(run, flow.map(Rc::new)))
}

impl<'a> Posed<'a> {
    /// The question about these inputs in place of `Any`.
    pub fn with_inferred(&self, inferred: Arc<InferredInputs>) -> Self {
        let mut inputs: Vec<Input> = self.inputs.iter().filter(|&input| *input != Input::Any).cloned().collect();
        inputs.extend(inferred.sets.iter().map(|_| Input::Inferred));
        Posed { inputs, inferred: Some(inferred), has_all_inputs: true, ..self.clone() }
    }

    pub fn any_arguments(&self) -> usize {
        count_any(&self.inputs)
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
        if self.facts.is_typed() {
            share /= TYPED_DIVISOR;
        }
        Budget::cancellable(self.options.scaled(share), self.cancelled)
    }

    pub fn instances(&self, budget: &mut Budget) -> Result<Instances, Exhausted> {
        Instances::new(self, budget)
    }

    pub fn flow(&self, laziness: Laziness, depth: u8, budget: &mut Budget) -> Result<Flow, Exhausted> {
        flow_of(self.subject, self.any_arguments(), laziness, depth, budget)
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

    fn add_inputs_by_flow(&mut self) -> Result<Flow, Exhausted> {
        let mut budget = self.budget(budgets::FLOW[0]);
        loop {
            let flow = self.flow(self.laziness(), 0, &mut budget)?;
            if self.has_all_inputs || !self.add_inputs(awaited_arguments(&flow)) {
                self.has_all_inputs = true;
                return Ok(flow);
            }
        }
    }
}
