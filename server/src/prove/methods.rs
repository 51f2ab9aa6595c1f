//! The methods in order, cheapest first, stopping at the first proof.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::attempt::{Attempt, flow_of, has_no_value};
use super::cycle::repeated_cycle;
use super::facts::{Facts, TYPED_DIVISOR, facts_of};
use super::inputs::Instances;
use super::paper::{PAPER_STEPS, paper_attempt};
use super::witness::{find_divergence, find_stuck, run};
use super::{
    Cancelled, Cycle, Divergence, DivergenceProof, Doubt, FactStore, Finding, Options, Outcome, Question, QuestionKind,
    Stuck, Termination,
};
use crate::budget::{Budget, Exhausted};
use crate::flow::{Flow, Form};
use crate::term::{Copying, Halt, Laziness, Machine, Program, Site, Strategy};

/// The default budget of each method, in steps.
const FIRST_EVALUATION_STEPS: u64 = 10_000;
const EVALUATION_STEPS: u64 = 300_000;
const DEPTH_STEPS: [u64; 4] = [200_000, 200_000, 200_000, 150_000];
const WITNESS_STEPS: u64 = 200_000;
const STUCK_STEPS: u64 = 8_000;
/// The budgets of depth 0 and of evaluation grow by this much for each term of the question.
const STEPS_PER_TERM: u64 = 60;
/// The members of a larger group divide this many budgets among them.
const MOST_BUDGETS_PER_GROUP: u64 = 32;
/// A run of binders that has been started is finished even past this.
const MOST_ANY_ARGUMENTS: usize = 8;

pub(crate) fn prove(
    question: &Question,
    options: &Options,
    store: &dyn FactStore,
    cancelled: &AtomicBool,
) -> Result<Outcome, Cancelled> {
    let definition = &question.definition;
    let facts = if options.paper { Arc::default() } else { facts_of(definition, options, store, cancelled)? };
    let simple_type = facts.schemes.get(definition.index_in_group()).and_then(|scheme| scheme.shown()).map(Arc::new);
    if let Some(proof) = &facts.proof
        && (question.kind == QuestionKind::Definition || definition.body().parameters().is_empty())
    {
        return Ok(Outcome {
            any_arguments: definition.body().parameters().len(),
            applies_any: false,
            finding: Finding::Terminates(Termination::SizeChange { depth: 0 }),
            loops: proof.loops.clone(),
            simple_type,
            stuck: None,
            arrivals: proof.arrivals.clone(),
        });
    }
    let mut prover = Prover::new(question, options, &facts, cancelled);
    let finding = if options.paper { prover.published_method() } else { prover.default_methods() };
    let stuck = prover.stuck(&finding).map(Box::new);
    if cancelled.load(Ordering::Relaxed) {
        return Err(Cancelled);
    }
    let shown = prover.best_attempt();
    Ok(Outcome {
        any_arguments: prover.any_arguments,
        applies_any: shown.is_none_or(|attempt| attempt.flow.effects.applies_any),
        finding,
        loops: shown.map(|attempt| attempt.loops(definition)).unwrap_or_default().into(),
        simple_type,
        stuck,
        arrivals: shown.map(Attempt::arrivals).unwrap_or_default(),
    })
}

fn awaited_arguments(flow: &Flow) -> usize {
    let awaited = |form| if let Form::Closure(node) = form { flow.program.awaited_arguments(node) } else { 0 };
    flow.results(0).map(awaited).max().unwrap_or(0)
}

struct Prover<'a> {
    question: &'a Question,
    options: &'a Options,
    facts: &'a Facts,
    cancelled: &'a AtomicBool,
    laziness: Laziness,
    any_arguments: usize,
    /// Whether `any_arguments` is known to be enough.
    is_posed: bool,
    machine: Machine,
    /// How the question itself ran, with `Any` left as it is.
    evaluation: Result<(), Halt>,
    /// The attempt at depth 0.
    first: Option<Attempt>,
    /// A later attempt in which every loop descends.
    proof: Option<Attempt>,
    /// From the deepest attempt that has one.
    cycle: Option<Cycle>,
    /// Set once the question is known to terminate for `Any`, but hands it a function.
    handed_at: Option<Site>,
    /// Known to diverge with `Any` itself, but a witness without it would say more.
    diverges_for_any: Option<(DivergenceProof, Cycle)>,
    out_of_budget: bool,
}

impl<'a> Prover<'a> {
    fn new(question: &'a Question, options: &'a Options, facts: &'a Facts, cancelled: &'a AtomicBool) -> Self {
        let laziness = options.strategy.into();
        Prover {
            question,
            options,
            facts,
            cancelled,
            laziness,
            any_arguments: 0,
            is_posed: false,
            machine: Machine::new(Program::new(Copying::Shared, laziness)),
            evaluation: Err(Halt::OutOfSteps),
            first: None,
            proof: None,
            cycle: None,
            handed_at: None,
            diverges_for_any: None,
            out_of_budget: false,
        }
    }

    fn best_attempt(&self) -> Option<&Attempt> {
        self.proof.as_ref().or(self.first.as_ref())
    }

    fn budget(&self, steps: u64) -> Budget<'a> {
        let members = self.question.definition.group().definitions().len() as u64;
        let share = steps * MOST_BUDGETS_PER_GROUP / members.max(MOST_BUDGETS_PER_GROUP);
        Budget::cancellable(
            self.options.scaled(if self.facts.schemes.is_empty() { share } else { share / TYPED_DIVISOR }),
            self.cancelled,
        )
    }

    fn budget_for_size(&self, steps: u64) -> Budget<'a> {
        self.budget(steps + STEPS_PER_TERM * self.question.definition.body().terms.len() as u64)
    }

    fn published_method(&mut self) -> Finding {
        self.pose_question().ok();
        let attempt = paper_attempt(
            &self.question.definition,
            self.any_arguments,
            self.options,
            &mut self.budget_for_size(PAPER_STEPS),
        );
        self.out_of_budget = attempt.as_ref().map_or(true, |attempt| attempt.bad_loop.is_err());
        self.first = attempt.ok();
        let may_hand = self.evaluation.is_err() || self.machine.observations.handed_at.is_some();
        match &self.first {
            Some(attempt) if attempt.descends() => match attempt.flow.effects.handed_at.filter(|_| may_hand) {
                None => Finding::Terminates(Termination::SizeChange { depth: 0 }),
                Some(node) => Finding::Depends { handed_at: Some(attempt.flow.program.site(node)) },
            },
            first => {
                self.cycle = first.as_ref().and_then(|attempt| attempt.guilty_cycle(&self.question.definition));
                self.unknown()
            }
        }
    }

    fn default_methods(&mut self) -> Finding {
        let flow = self.pose_question();
        let finding = (self.size_change(0, Some(flow)))
            .or_else(|| self.evaluate())
            .or_else(|| self.simple_types())
            .or_else(|| self.deeper(1))
            .or_else(|| self.handed_at.map(|site| Finding::Depends { handed_at: Some(site) }))
            .or_else(|| self.search_for_witness())
            .or_else(|| (2..=3).find_map(|depth| self.deeper(depth)))
            .or_else(|| self.handed_at.map(|site| Finding::Depends { handed_at: Some(site) }))
            .or_else(|| self.divergence_for_any(false));
        finding.unwrap_or_else(|| self.unknown())
    }

    fn unknown(&mut self) -> Finding {
        let cycle = self.cycle.take().or_else(|| self.facts.cycle.clone());
        Finding::Unknown(Box::new(Doubt { out_of_budget: self.out_of_budget || cycle.is_none(), cycle }))
    }

    /// Decides how often a definition is applied to `Any`, and returns the flow at depth 0.
    fn pose_question(&mut self) -> Result<Flow, Exhausted> {
        self.evaluation = self.run_question(true, &mut self.budget_for_size(FIRST_EVALUATION_STEPS));
        self.is_posed = self.question.kind == QuestionKind::Check
            || !matches!(self.evaluation, Err(Halt::NeedsInput | Halt::OutOfSteps));
        let mut budget = self.budget_for_size(DEPTH_STEPS[0]);
        loop {
            let flow = flow_of(&self.question.definition, self.any_arguments, self.laziness, 0, &mut budget)?;
            if self.is_posed || !self.add_arguments(awaited_arguments(&flow)) {
                self.is_posed = true;
                return Ok(flow);
            }
        }
    }

    fn add_arguments(&mut self, awaited: usize) -> bool {
        let adds =
            awaited > 0 && self.question.kind == QuestionKind::Definition && self.any_arguments < MOST_ANY_ARGUMENTS;
        self.any_arguments += if adds { awaited } else { 0 };
        adds
    }

    fn run_question(&mut self, may_add_arguments: bool, budget: &mut Budget) -> Result<(), Halt> {
        let function = self.machine.program.link(&self.question.definition, budget)?;
        loop {
            let root = self.machine.program.applied_to_any(function, self.any_arguments);
            let value = self.machine.evaluate(root, budget, &mut |_| {})?;
            if !may_add_arguments || !self.add_arguments(self.machine.awaited_arguments(value)) {
                return Ok(());
            }
        }
    }

    fn deeper(&mut self, depth: u8) -> Option<Finding> {
        let is_settled =
            self.diverges_for_any.is_some() || (self.evaluation.is_ok() && self.laziness == Laziness::Never);
        if is_settled { None } else { self.size_change(depth, None) }
    }

    /// What terminates with some arguments evaluated early, and is never stuck, terminates by name too.
    fn size_change(&mut self, depth: u8, known_flow: Option<Result<Flow, Exhausted>>) -> Option<Finding> {
        let (definition, steps) = (&self.question.definition, DEPTH_STEPS[usize::from(depth)]);
        let proved = Finding::Terminates(Termination::SizeChange { depth });
        let eager: &[Laziness] =
            if self.laziness == Laziness::Never { &[] } else { &[Laziness::Never, Laziness::WhereItMayLoop] };
        for &laziness in eager {
            let mut budget = self.budget(steps / 2);
            let Ok(flow) = flow_of(definition, self.any_arguments, laziness, depth, &mut budget) else { continue };
            if flow.effects.stuck.is_empty() && !has_no_value(&flow) {
                let attempt = Attempt::new(flow, &mut budget);
                if attempt.descends() && self.accept(attempt) {
                    return Some(proved);
                }
            }
        }
        let mut budget = if depth == 0 { self.budget_for_size(steps) } else { self.budget(steps) };
        let Ok(flow) =
            known_flow.unwrap_or_else(|| flow_of(definition, self.any_arguments, self.laziness, depth, &mut budget))
        else {
            self.out_of_budget = true;
            return None;
        };
        let attempt = Attempt::new(flow, &mut budget);
        self.out_of_budget |= attempt.bad_loop.is_err();
        if attempt.descends() {
            return self.accept(attempt).then_some(proved);
        }
        let cycle = attempt.guilty_cycle(definition);
        let mut diverges_for_all = false;
        if let Some(cycle) =
            cycle.as_ref().filter(|_| has_no_value(&attempt.flow) && attempt.flow.effects.ways_with_any() <= 1)
        {
            self.diverges_for_any = Some((DivergenceProof::NoValue, cycle.clone()));
            diverges_for_all = attempt.flow.effects.ways_with_any() == 0;
        }
        self.cycle = cycle.or(self.cycle.take());
        self.first.get_or_insert(attempt);
        // At depth 0 evaluation comes first: a repeated call is the clearer explanation.
        if diverges_for_all && (depth > 0 || !matches!(self.evaluation, Err(Halt::Repeats(_)))) {
            self.divergence_for_any(true)
        } else {
            None
        }
    }

    /// Keeps an attempt in which every loop descends, and says whether it settles the question.
    fn accept(&mut self, attempt: Attempt) -> bool {
        if !self.is_posed && awaited_arguments(&attempt.flow) > 0 {
            return false;
        }
        let handed_at = attempt.flow.effects.handed_at.map(|node| attempt.flow.program.site(node));
        self.handed_at = self.handed_at.or(handed_at);
        self.proof = Some(attempt);
        handed_at.is_none()
    }

    fn evaluate(&mut self) -> Option<Finding> {
        if matches!(self.evaluation, Err(Halt::OutOfSteps)) && self.diverges_for_any.is_none() {
            self.evaluation =
                self.run_question(!self.is_posed && self.proof.is_none(), &mut self.budget_for_size(EVALUATION_STEPS));
        }
        let observations = self.machine.observations;
        match self.evaluation.clone() {
            Ok(()) | Err(Halt::Stuck { .. }) => {
                self.handed_at = observations.handed_at;
                self.handed_at.is_none().then_some(Finding::Terminates(Termination::Evaluation))
            }
            Err(Halt::Repeats(repetition)) => {
                self.diverges_for_any =
                    Some((DivergenceProof::Repetition, repeated_cycle(&self.machine.program, repetition)));
                if observations.applied_any { None } else { self.divergence_for_any(true) }
            }
            Err(Halt::NeedsInput) => None,
            Err(Halt::OutOfSteps | Halt::OutOfMemory) => {
                self.out_of_budget = true;
                None
            }
        }
    }

    fn simple_types(&self) -> Option<Finding> {
        (!self.facts.schemes.is_empty()).then_some(Finding::Terminates(Termination::SimpleTypes))
    }

    fn instances(&self, budget: &mut Budget) -> Result<Instances, Exhausted> {
        Instances::new(
            &self.question.definition,
            self.question.kind == QuestionKind::Definition,
            self.any_arguments,
            budget,
        )
    }

    fn search_for_witness(&mut self) -> Option<Finding> {
        if self.any_arguments == 0 && !self.question.definition.has_inputs() {
            return None;
        }
        let mut budget = self.budget(WITNESS_STEPS);
        let found = self
            .instances(&mut budget)
            .and_then(|instances| find_divergence(&self.question.definition, instances, self.laziness, &mut budget));
        let may_be_misuse = self.diverges_for_any.is_none()
            && self.first.as_ref().is_some_and(|attempt| attempt.flow.effects.applies_any);
        Some(self.diverges(Divergence { may_be_misuse, ..found.ok()?? }))
    }

    fn divergence_for_any(&mut self, is_untouched: bool) -> Option<Finding> {
        let (proof, cycle) = self.diverges_for_any.clone()?;
        let mut budget = self.budget_for_size(WITNESS_STEPS);
        let witness = self.instances(&mut budget).and_then(|instances| instances.keeping_any(&mut budget)).ok()?;
        let for_every_argument = is_untouched && witness.mentions_any();
        Some(self.diverges(Divergence { for_every_argument, ..Divergence::new(proof, witness, cycle) }))
    }

    fn diverges(&self, mut divergence: Divergence) -> Finding {
        if self.options.strategy == Strategy::ByValue {
            let mut machine = Machine::new(Program::new(Copying::Shared, Laziness::Always));
            divergence.terminates_by_name =
                run(&mut machine, &divergence.witness.to_check(), &mut self.budget(3 * FIRST_EVALUATION_STEPS)).is_ok();
        }
        Finding::Diverges(Box::new(divergence))
    }

    fn stuck(&self, finding: &Finding) -> Option<Stuck> {
        if self.options.paper || matches!(finding, Finding::Diverges(_)) {
            return None;
        }
        let mut budget = self.budget_for_size(STUCK_STEPS);
        match self.evaluation.clone() {
            Err(Halt::Stuck { calls, primitive, found }) => {
                let witness = self.instances(&mut budget).ok()?.keeping_any(&mut budget).ok()?;
                Some(Stuck { witness, calls, primitive, found })
            }
            Err(Halt::NeedsInput) => {
                let flow = &self.best_attempt().filter(|attempt| !attempt.flow.effects.stuck.is_empty())?.flow;
                find_stuck(self.instances(&mut budget).ok()?, flow, self.laziness, &mut budget)
            }
            _ => None,
        }
    }
}
