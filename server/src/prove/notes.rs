//! What a method comes back with, and what the methods so far have learned.

use std::rc::Rc;
use std::sync::Arc;

use super::attempt::Attempt;
use super::run::Run;
use super::{Cycle, Finding, Obstacle, RecurrentSet};
use crate::budget::Exhausted;
use crate::flow::Flow;
use crate::symbolic::Fit;
use crate::term::Site;

pub(super) enum Step {
    /// A proof, either way, and what was learned on the way to it.
    Settled(Finding, Vec<Note>),
    Learned(Vec<Note>),
    NoProgress,
    OutOfSteps,
    /// The later methods are not worth trying.
    Enough,
}

impl Step {
    pub fn new(finding: Option<Finding>, learned: Vec<Note>) -> Step {
        match finding {
            Some(finding) => Step::Settled(finding, learned),
            None => Step::Learned(learned),
        }
    }

    /// For the log.
    pub fn name(&self) -> &'static str {
        match self {
            Step::Settled(..) => "settled",
            Step::Learned(_) => "learned",
            Step::NoProgress => "no progress",
            Step::OutOfSteps => "out of steps",
            Step::Enough => "enough",
        }
    }
}

/// Each sets the field of [`Notes`] of that name.
pub(super) enum Note {
    Ran(Run),
    Explored(Attempt),
    Descends(Attempt),
    Unfolded(Arc<Fit>),
    Suspect(Cycle),
    HandsOver(Site),
    DivergesForAny(RecurrentSet),
    Obstacle(Obstacle),
    OutOfSteps,
}

pub(super) struct Notes {
    /// The longest run of the question itself.
    pub run: Run,
    /// The flow at depth 0, from posing the question.
    pub flow: Result<Rc<Flow>, Exhausted>,
    /// The first attempt that left a loop in doubt.
    pub explored: Option<Attempt>,
    /// The last attempt in which every loop descends.
    pub descends: Option<Attempt>,
    /// What the symbolic engine made of the question.
    pub unfolded: Option<Arc<Fit>>,
    /// From the deepest attempt that has one.
    pub suspect: Option<Cycle>,
    /// Set once the question is known to terminate for `Any`, but hands it a function here.
    pub hands_over: Option<Site>,
    /// Known to diverge with `Any` itself, but a witness without it would say more.
    pub diverges_for_any: Option<RecurrentSet>,
    pub obstacle: Option<Obstacle>,
    pub out_of_steps: bool,
}

impl Notes {
    pub fn new(run: Run, flow: Result<Rc<Flow>, Exhausted>) -> Notes {
        Notes {
            run,
            flow,
            explored: None,
            descends: None,
            unfolded: None,
            suspect: None,
            hands_over: None,
            diverges_for_any: None,
            obstacle: None,
            out_of_steps: false,
        }
    }

    /// The notes as posing left them.
    pub fn at_the_start(&self) -> Notes {
        Notes::new(self.run.clone(), self.flow.clone())
    }

    pub fn may_apply_any(&self) -> bool {
        self.run.observations.applied_any || !self.flow.as_ref().is_ok_and(|flow| !flow.effects.applies_any)
    }

    /// Records what a method came back with, and gives its proof if it has one.
    pub fn take_step(&mut self, step: Step) -> Option<Finding> {
        match step {
            Step::Settled(finding, learned) => {
                debug_assert!(matches!(finding, Finding::Terminates(_) | Finding::Diverges(_)));
                self.record(learned);
                return Some(finding);
            }
            Step::Learned(learned) => self.record(learned),
            Step::OutOfSteps => self.out_of_steps = true,
            Step::NoProgress | Step::Enough => {}
        }
        None
    }

    fn record(&mut self, learned: Vec<Note>) {
        for note in learned {
            match note {
                Note::Ran(run) => self.run = run,
                Note::Explored(attempt) => self.explored = self.explored.take().or(Some(attempt)),
                Note::Descends(attempt) => self.descends = Some(attempt),
                Note::Unfolded(fit) => self.unfolded = Some(fit),
                Note::Suspect(cycle) => self.suspect = Some(cycle),
                Note::HandsOver(site) => self.hands_over = Some(site),
                Note::DivergesForAny(set) => self.diverges_for_any = Some(set),
                Note::Obstacle(obstacle) => self.obstacle = Some(obstacle),
                Note::OutOfSteps => self.out_of_steps = true,
            }
        }
    }

    pub fn best_flow(&self) -> Option<&Flow> {
        self.best_attempt().map(|attempt| &*attempt.flow).or(self.flow.as_deref().ok())
    }

    /// The one whose loops are shown.
    pub fn best_attempt(&self) -> Option<&Attempt> {
        self.descends.as_ref().or(self.explored.as_ref())
    }
}
