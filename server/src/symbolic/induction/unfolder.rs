//! The way into the machine: a subject and a reading go in, and a fit, some demands or a failure come out.

use super::coverage::Coverage;
use super::demand::{Demand, Requirement};
use super::reading::Reading;
use super::subject::{Start, Subject};
use super::{Context, Fit};
use crate::symbolic::machine::{Machine, Step, Stop};
use crate::symbolic::sets::{Kind, Signature};
use crate::term::{BinderSite, Site};

pub(crate) enum Unfolding {
    /// These sets must be decided before every path can be followed.
    Undecided(Vec<Demand>),
    Whole(Box<Fit>, Coverage),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// At or just after this call a path is stuck, or a value is outside its set.
    Misfit(Site),
    /// The same, while the result of this point was compared with its set.
    Result(Site, usize),
    /// A set is part of its own functions, or holds functions where a normal form is needed.
    NoSuchSet,
    /// The last of the reading's callees is a helper that has no fit.
    Helper,
    OutOfSteps,
}

/// Unfolds one subject, under one reading after another.
pub(crate) struct Unfolder<'a> {
    machine: Box<Machine<'a>>,
    subject: Subject,
    start: Start,
}

impl<'a> Unfolder<'a> {
    /// `None` if the subject is too large to load.
    pub fn new(subject: &Subject, context: Context<'a>) -> Option<Unfolder<'a>> {
        let (machine, start) = subject.load(context)?;
        Some(Unfolder { machine, subject: subject.clone(), start })
    }

    /// It adds to `reading` what unification forces, even if it fails, and takes what it spends from `steps`.
    pub fn unfold(&mut self, reading: &mut Reading, steps: &mut u64) -> Result<Unfolding, Failure> {
        self.machine.induction.restart(std::mem::take(reading));
        self.machine.fuel = *steps;
        let unfolding = match self.passes(false) {
            Ok(Some(unfolding)) => Ok(unfolding),
            Ok(None) => Err(Failure::NoSuchSet),
            Err(Stop::OutOfFuel) => Err(Failure::OutOfSteps),
            Err(Stop::Abandoned) => Err(Failure::Helper),
            Err(_) => {
                let place = self.machine.induction.place;
                let place = place.map_or(Site::NOWHERE, |code| self.machine.library.site(code));
                Err(self
                    .machine
                    .induction
                    .stray_result
                    .map_or(Failure::Misfit(place), |point| Failure::Result(place, point)))
            }
        };
        *steps = self.machine.fuel;
        *reading = std::mem::take(&mut self.machine.induction.reading);
        unfolding
    }

    /// What the paths that do not clash with `reading` demand. It gives no fit, so it proves nothing.
    pub fn demands_past_clashes(&mut self, reading: &mut Reading, steps: &mut u64) -> Option<Vec<Demand>> {
        self.machine.induction.restart(std::mem::take(reading));
        self.machine.fuel = *steps;
        let unfolding = self.passes(true).ok()??;
        *steps = self.machine.fuel;
        *reading = std::mem::take(&mut self.machine.induction.reading);
        Some(if let Unfolding::Undecided(demands) = unfolding { demands } else { Vec::new() })
    }

    pub fn parameters(&self, signature: &Signature) -> Vec<Option<BinderSite>> {
        self.machine.parameters(self.start, signature)
    }

    /// `None` if the sets mean nothing.
    fn passes(&mut self, skips_clashes: bool) -> Step<Option<Unfolding>> {
        let machine = &mut *self.machine;
        machine.add_first_point(self.start)?;
        // The paths cover all cases only if each saw the same sets, so the last pass must change none.
        loop {
            let changes = machine.sets().changes;
            let is_whole = machine.unfold_every_point(self.start, skips_clashes)?;
            machine.spend(machine.induction.recorded.len())?;
            if !machine.induction.reading.sets.settle() {
                return Ok(None);
            }
            let is_stable = machine.sets().changes == changes;
            let mut demands: Vec<Demand> = machine.induction.demands.drain(..).map(|(_, demand)| demand).collect();
            if is_whole && is_stable && demands.is_empty() {
                let coverage = machine.coverage(self.start)?;
                return Ok(Some(Unfolding::Whole(machine.finished_fit(&self.subject, self.start)?.into(), coverage)));
            }
            demands.retain(|demand| matches!(machine.sets().kind(demand.set), Kind::Undecided));
            if is_stable || demands.iter().any(|demand| matches!(demand.requirement, Requirement::Applied(_))) {
                return Ok(Some(Unfolding::Undecided(demands)));
            }
        }
    }
}
