//! One program of clauses from a fit and from those of its helpers that are not known to end.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::layout::{Layout, View};
use super::projection::rules_of;
use super::record::{Outline, Recorded, index_among, record};
use crate::budget::Budget;
use crate::clauses::{self, Label, Program};
use crate::linear::{
    Callee, Detail, Dimension, End, MOST_FOR_TRIPLES, Procedure, Relation, Rule, Solver, Sum, System, tested_numbers,
};
use crate::symbolic::family::Constructor;
use crate::symbolic::induction::{Context, Fit};
use crate::term::{Site, with_stack};

/// Besides the fit's own points. As many again may be those of helpers that are proved.
const MOST_PROCEDURES: usize = 32;

/// The procedure 0 is the fit's own first point.
#[derive(Clone, Default)]
pub(super) struct Assembly {
    pub program: Program,
    /// For each procedure.
    pub outlines: Vec<Outline>,
    /// What each label of a call is.
    pub sites: Vec<Site>,
    pub constructors: Vec<(Label, Constructor)>,
    /// What each [`Callee::Known`] is.
    pub proved: Vec<Arc<Fit>>,
    /// The helpers that it takes in, each with its first procedure.
    pub open: Vec<(Arc<Fit>, usize)>,
}

impl Assembly {
    pub fn of(fit: &Fit, context: Context) -> Option<Assembly> {
        let (mut assembly, own_points) = (Assembly::default(), fit.recorded(context)?.points.len());
        assembly.take_in(fit, own_points + MOST_PROCEDURES, context)?;
        Some(assembly)
    }

    /// Gives the procedure of the fit's first point; `None` if there would be more than `most`.
    fn take_in(&mut self, fit: &Fit, most: usize, context: Context) -> Option<usize> {
        let (recorded, first, first_site) = (fit.recorded(context)?, self.outlines.len(), self.sites.len());
        self.outlines.extend_from_slice(&recorded.points);
        self.program.procedures.extend((first..self.outlines.len()).map(clauses::Procedure::recorded));
        self.sites.extend_from_slice(&recorded.sites);
        self.constructors.extend_from_slice(&recorded.constructors);
        if self.outlines.len() > most {
            return None;
        }
        let mut procedures: Vec<usize> = (first..self.outlines.len()).collect();
        for helper in &recorded.open {
            if let Some(&(_, procedure)) = self.open.iter().find(|(known, _)| Arc::ptr_eq(known, helper)) {
                procedures.push(procedure);
                continue;
            }
            let procedure = self.take_in(helper, most, context)?;
            self.open.push((helper.clone(), procedure));
            procedures.push(procedure);
        }
        let proved: Vec<usize> =
            recorded.proved.iter().map(|fit| index_among(&mut self.proved, fit, Arc::ptr_eq)).collect();
        for mut clause in recorded.clauses.iter().cloned() {
            clause.procedure = procedures[clause.procedure];
            for premise in &mut clause.earlier {
                premise.callee = match premise.callee {
                    Callee::Own(procedure) => Callee::Own(procedures[procedure]),
                    Callee::Known(helper) => Callee::Known(proved[helper]),
                };
            }
            if let End::Calls { procedure, label, .. } = &mut clause.end {
                (*procedure, *label) = (procedures[*procedure], *label + first_site);
            }
            self.program.clauses.push(clause);
        }
        Some(first)
    }

    /// Takes in the helpers that are proved too, the nearest first, while there is room. Their calls stay [`Callee::Known`].
    pub fn take_in_the_proved(&mut self, context: Context) {
        let most = self.outlines.len() + MOST_PROCEDURES;
        while let Some(helper) = self.proved.get(self.program.bodies.len()).cloned() {
            let Some(body) = self.take_in(&helper, most, context) else { return };
            let known = Callee::Known(self.program.bodies.len());
            for premise in self.program.clauses.iter_mut().flat_map(|clause| &mut clause.earlier) {
                if premise.callee == Callee::Own(body) {
                    premise.callee = known;
                }
            }
            self.program.bodies.push(body);
        }
    }

    /// With a program that was made from its own.
    pub fn with(&self, mut program: Program) -> Assembly {
        program.keep_what_is_reached();
        let outlines = program.procedures.iter().map(|procedure| self.outlines[procedure.original].clone()).collect();
        let Assembly { sites, constructors, proved, open, .. } = self;
        Assembly {
            program,
            outlines,
            sites: sites.clone(),
            constructors: constructors.clone(),
            proved: proved.clone(),
            open: open.clone(),
        }
    }

    pub fn sees_more_in(&self, view: View) -> bool {
        self.outlines.iter().any(|outline| !outline.layouts[view as usize].is_as_in_the_spine())
    }

    /// The usual views that differ.
    pub fn views(&self) -> &'static [View] {
        if self.sees_more_in(View::Total) { &[View::Spine, View::Total] } else { &[View::Spine] }
    }

    /// Leaves out the numbers that no test reads, where they would crowd out the measures.
    pub fn slice(&mut self, view: View) {
        let procedures = self.procedures(view);
        if procedures.iter().all(|procedure| procedure.parameters.len() <= MOST_FOR_TRIPLES) {
            return;
        }
        let Some(rules) = self.rules(view) else { return };
        for (outline, tested) in self.outlines.iter_mut().zip(tested_numbers(&procedures, &rules)) {
            let layout = &mut outline.layouts[view as usize];
            let slots = layout.parameters.iter_mut().chain(&mut layout.results);
            for (slot, _) in slots.zip([tested.parameters, tested.results].concat()).filter(|(_, is_tested)| !is_tested)
            {
                slot.dimension = Dimension::Ignored;
            }
        }
    }

    fn procedures(&self, view: View) -> Vec<Procedure> {
        self.outlines.iter().map(|outline| outline.layouts[view as usize].procedure()).collect()
    }

    fn rules(&self, view: View) -> Option<Vec<Rule<Sum>>> {
        let of_proved: Vec<Layout> =
            self.proved.iter().map(|fit| Layout::new(&fit.sets, &fit.signature, view)).collect();
        let layout_of = |callee: Callee| match callee {
            Callee::Own(procedure) => &self.outlines[procedure].layouts[view as usize],
            Callee::Known(helper) => &of_proved[helper],
        };
        let mut rules = Vec::new();
        for clause in &self.program.clauses {
            rules.extend(rules_of(clause, view, layout_of).ok()?);
        }
        Some(rules)
    }

    /// `None` if a number is too large.
    pub fn system(&self, view: View) -> Option<System> {
        let mut system = System::default();
        system.procedures = self.procedures(view);
        for rule in self.rules(view)? {
            system.add(&rule).ok()?;
        }
        Some(system)
    }

    pub fn solver<'a>(&'a self, system: &'a System, view: View, detail: Detail, context: Context<'a>) -> Solver<'a> {
        Solver::new(system, detail, move |helper| self.proved[helper].summary(view, detail, context))
    }
}

// Both are worked out once, with steps of their own. So no result depends on who asks first.
impl Fit {
    pub(super) fn recorded(&self, context: Context) -> Option<Arc<Recorded>> {
        if let Some(known) = self.arithmetic.recorded.get() {
            return known.clone();
        }
        let recorded = with_stack(|| record(self, context)).map(Arc::new);
        if context.cancelled.load(Ordering::Relaxed) {
            return None;
        }
        self.arithmetic.recorded.get_or_init(|| recorded).clone()
    }

    /// What holds of the sizes of its arguments and its result. Only for a fit without a doubt.
    pub(super) fn summary(&self, view: View, detail: Detail, context: Context) -> Option<Arc<Relation>> {
        let kept = &self.arithmetic.summaries[view as usize][detail as usize];
        if let Some(known) = kept.get() {
            return known.clone();
        }
        let summary = with_stack(|| {
            let assembly = Assembly::of(self, context)?;
            if view != View::Spine && !assembly.sees_more_in(view) {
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
