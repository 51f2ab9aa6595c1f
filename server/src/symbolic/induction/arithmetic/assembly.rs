//! One system of rules from a fit and from those of its helpers that are not known to end.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::layout::View;
use super::record::{Outline, Program, record};
use crate::budget::Budget;
use crate::linear::{
    Callee, Detail, Dimension, End, MOST_FOR_TRIPLES, Procedure, Relation, Rule, Solver, Sum, System, tested_numbers,
};
use crate::symbolic::induction::{Context, Fit};
use crate::term::{Site, with_stack};

/// Besides the fit's own points.
const MOST_PROCEDURES: usize = 32;

/// The procedure 0 is the fit's own first point.
#[derive(Default)]
pub(super) struct Assembly {
    pub outlines: Vec<Outline>,
    /// What each label of a call is.
    pub sites: Vec<Site>,
    /// What each [`Callee::Known`] is.
    pub proved: Vec<Arc<Fit>>,
    /// The helpers that it takes in, each with its first procedure.
    pub open: Vec<(Arc<Fit>, usize)>,
    own_points: usize,
    parts: Vec<Part>,
}

/// A program, and where its numbers stand among those of all.
struct Part {
    program: Arc<Program>,
    procedures: Vec<usize>,
    first_site: usize,
    first_proved: usize,
}

impl Assembly {
    pub fn of(fit: &Fit, context: Context) -> Option<Assembly> {
        let mut assembly = Assembly::default();
        assembly.take_in(fit, context)?;
        Some(assembly)
    }

    /// Gives the procedure of the fit's first point.
    fn take_in(&mut self, fit: &Fit, context: Context) -> Option<usize> {
        let program = fit.program(context)?;
        let (first, first_site, first_proved) = (self.outlines.len(), self.sites.len(), self.proved.len());
        self.outlines.extend_from_slice(&program.points);
        self.sites.extend_from_slice(&program.sites);
        self.proved.extend_from_slice(&program.proved);
        if first == 0 {
            self.own_points = program.points.len();
        }
        if self.outlines.len() > self.own_points + MOST_PROCEDURES {
            return None;
        }
        let mut procedures: Vec<usize> = (first..self.outlines.len()).collect();
        for helper in &program.open {
            if let Some(&(_, procedure)) = self.open.iter().find(|(known, _)| Arc::ptr_eq(known, helper)) {
                procedures.push(procedure);
                continue;
            }
            let procedure = self.take_in(helper, context)?;
            self.open.push((helper.clone(), procedure));
            procedures.push(procedure);
        }
        self.parts.push(Part { program, procedures, first_site, first_proved });
        Some(first)
    }

    /// The views that differ.
    pub fn views(&self) -> &'static [View] {
        let are_alike = self.outlines.iter().all(|outline| outline.layouts[0].has_only_numbers());
        if are_alike { &[View::Spine] } else { &View::ALL }
    }

    /// Leaves out the numbers that no test reads, where they would crowd out the measures.
    pub fn slice(&mut self) {
        for &view in self.views() {
            let procedures = self.procedures(view);
            if procedures.iter().all(|procedure| procedure.parameters.len() <= MOST_FOR_TRIPLES) {
                continue;
            }
            let tested = tested_numbers(&procedures, &self.rules(view).collect::<Vec<_>>());
            for (outline, tested) in self.outlines.iter_mut().zip(tested) {
                let layout = &mut outline.layouts[view as usize];
                let slots = layout.parameters.iter_mut().chain(&mut layout.results);
                for (slot, _) in
                    slots.zip([tested.parameters, tested.results].concat()).filter(|(_, is_tested)| !is_tested)
                {
                    slot.dimension = Dimension::Ignored;
                }
            }
        }
    }

    fn procedures(&self, view: View) -> Vec<Procedure> {
        self.outlines.iter().map(|outline| outline.layouts[view as usize].procedure()).collect()
    }

    fn rules(&self, view: View) -> impl Iterator<Item = Rule<Sum>> {
        self.parts
            .iter()
            .flat_map(move |part| part.program.rules.iter().map(move |rules| part.renumbered(&rules[view as usize])))
    }

    /// `None` if a number is too large.
    pub fn system(&self, view: View) -> Option<System> {
        let mut system = System::default();
        system.procedures = self.procedures(view);
        for rule in self.rules(view) {
            system.add(&rule).ok()?;
        }
        Some(system)
    }

    pub fn solver<'a>(&'a self, system: &'a System, view: View, detail: Detail, context: Context<'a>) -> Solver<'a> {
        Solver::new(system, detail, move |helper| self.proved[helper].summary(view, detail, context))
    }
}

impl Part {
    fn renumbered(&self, rule: &Rule<Sum>) -> Rule<Sum> {
        let mut rule = rule.clone();
        rule.procedure = self.procedures[rule.procedure];
        for premise in &mut rule.earlier {
            premise.callee = match premise.callee {
                Callee::Own(procedure) => Callee::Own(self.procedures[procedure]),
                Callee::Known(helper) => Callee::Known(self.first_proved + helper),
            };
        }
        if let End::Calls { procedure, label, .. } = &mut rule.end {
            *procedure = self.procedures[*procedure];
            *label += self.first_site;
        }
        rule
    }
}

// Both are worked out once, with steps of their own. So no result depends on who asks first.
impl Fit {
    pub(super) fn program(&self, context: Context) -> Option<Arc<Program>> {
        if let Some(known) = self.arithmetic.program.get() {
            return known.clone();
        }
        let program = with_stack(|| record(self, context)).map(Arc::new);
        if context.cancelled.load(Ordering::Relaxed) {
            return None;
        }
        self.arithmetic.program.get_or_init(|| program).clone()
    }

    /// What holds of the sizes of its arguments and its result. Only for a fit without a doubt.
    pub(super) fn summary(&self, view: View, detail: Detail, context: Context) -> Option<Arc<Relation>> {
        let kept = &self.arithmetic.summaries[view as usize][detail as usize];
        if let Some(known) = kept.get() {
            return known.clone();
        }
        let summary = with_stack(|| {
            let assembly = Assembly::of(self, context)?;
            if !assembly.views().contains(&view) {
                return self.summary(View::Spine, detail, context);
            }
            let mut budget = Budget::cancellable(context.arithmetic_steps, context.cancelled);
            let system = assembly.system(view)?;
            Some(assembly.solver(&system, view, detail, context).summary(0, &mut budget))
        });
        if context.cancelled.load(Ordering::Relaxed) {
            return None;
        }
        kept.get_or_init(|| summary).clone()
    }
}
