//! Sums up what procedures return, by induction on their calls.
//!
//! It starts from "nothing returns", and adds what each rule gives if the calls on its path keep to the summaries so far.
//! Once no rule adds anything, the summaries hold of every call that returns.

use std::rc::Rc;
use std::sync::Arc;

use super::cases::{Cases, Scheme};
use super::form::Form;
use super::polyhedron::Polyhedron;
use super::relation::Relation;
use super::system::{Callee, Dimension, End, Path, System};
use super::templates;
use crate::budget::{Budget, Exhausted};

/// Where a path would fall into more pieces, only what is common to a premise's cases is used.
const MOST_PIECES: usize = 160;
/// The same, before the pieces that are empty have been dropped.
const MOST_PAIRINGS: usize = 640;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    Coarse,
    /// A summary has cases for the tags of the arguments too. That shows which calls cannot give an error value.
    Fine,
}

pub(crate) struct Solver<'a> {
    pub(super) detail: Detail,
    pub(super) system: &'a System,
    /// The summary of a [`Callee::Known`], if it has one.
    known: Box<dyn Fn(usize) -> Option<Arc<Relation>> + 'a>,
    summaries: Vec<Option<Arc<Relation>>>,
    pieces: Vec<Option<Rc<[Polyhedron]>>>,
}

/// The procedures whose summaries go into what this path returns.
fn summed_up_from(path: &Path) -> Vec<usize> {
    let mut procedures = Vec::new();
    for premise in &path.rule.earlier {
        if let (End::Returns, Callee::Own(procedure)) = (path.rule.end, premise.callee) {
            procedures.push(procedure);
        }
    }
    procedures
}

impl<'a> Solver<'a> {
    pub fn new(system: &'a System, detail: Detail, known: impl Fn(usize) -> Option<Arc<Relation>> + 'a) -> Self {
        Solver {
            detail,
            system,
            known: Box::new(known),
            summaries: vec![None; system.procedures.len()],
            pieces: vec![None; system.paths.len()],
        }
    }

    /// If half of the steps are not enough to find one, it says nothing.
    pub fn summary(&mut self, procedure: usize, budget: &mut Budget) -> Arc<Relation> {
        if let Some(known) = &self.summaries[procedure] {
            return known.clone();
        }
        let mut group = self.system.reached(procedure, summed_up_from);
        group.retain(|&other| self.system.reached(other, summed_up_from).contains(&procedure));
        if budget.lend(budget.remaining() / 2, |budget| self.sum_up(&group, budget)).is_err() {
            for &member in &group {
                self.summaries[member] = Some(Relation::anything(self.scheme(member).variables).into());
            }
        }
        self.summaries[procedure].clone().expect("it is in its own group")
    }

    /// The summary that a premise was taken to keep to, once its path has been solved.
    pub(super) fn found_summary(&self, callee: Callee) -> Option<Arc<Relation>> {
        match callee {
            Callee::Own(procedure) => self.summaries[procedure].clone(),
            Callee::Known(index) => (self.known)(index),
        }
    }

    fn scheme(&self, procedure: usize) -> Scheme {
        let shape = &self.system.procedures[procedure];
        let dimensions = [&shape.parameters[..], &shape.results].concat();
        let mut tags = templates::positions_of(Dimension::Tag, &dimensions);
        tags.retain(|&tag| tag >= shape.parameters.len() || self.detail == Detail::Fine);
        let compared = match self.system.tested_sizes(procedure)[..] {
            [(first, _), (second, 1..), ..] => Some((first, second)),
            _ => None,
        };
        let templates = templates::facts(&dimensions, shape.parameters.len());
        Scheme { variables: dimensions.len(), templates, tags, compared: shape.rivals.or(compared) }
    }

    fn sum_up(&mut self, group: &[usize], budget: &mut Budget) -> Result<(), Exhausted> {
        let schemes: Vec<Scheme> = group.iter().map(|&member| self.scheme(member)).collect();
        for (&member, scheme) in group.iter().zip(&schemes) {
            self.summaries[member] = Some(Relation::nothing(scheme.variables).into());
        }
        let mut bases = Vec::new();
        for (&member, scheme) in group.iter().zip(&schemes) {
            bases.push(self.returned(member, scheme, group, None, budget)?);
        }
        let (mut assumed, mut found) = (vec![Cases::default(); group.len()], bases.clone());
        loop {
            let mut has_grown = false;
            for (index, &member) in group.iter().enumerate() {
                if !assumed[index].widen(&found[index]).is_empty() {
                    has_grown = true;
                    self.summaries[member] = Some(schemes[index].relation(&assumed[index], budget)?.into());
                }
            }
            if !has_grown {
                break;
            }
            for (index, &member) in group.iter().enumerate() {
                found[index] = self.returned(member, &schemes[index], group, Some(&bases[index]), budget)?;
            }
        }
        // What the rules give from true summaries is true too, and may be sharper than what widening has left.
        for ((&member, scheme), cases) in group.iter().zip(&schemes).zip(found) {
            let fewer = budget.lend(budget.remaining() / 2, |budget| scheme.merged(cases.clone(), budget));
            self.summaries[member] = Some(scheme.relation(&fewer.unwrap_or(cases), budget)?.into());
        }
        Ok(())
    }

    /// Without `base`: what those paths return that need no summary of the group. With it: that, and what the others do.
    fn returned(
        &mut self,
        procedure: usize,
        scheme: &Scheme,
        group: &[usize],
        base: Option<&Cases>,
        budget: &mut Budget,
    ) -> Result<Cases, Exhausted> {
        let mut cases = base.cloned().unwrap_or_default();
        for (_, path) in self.system.paths_of(procedure) {
            let needs_group = summed_up_from(path).iter().any(|other| group.contains(other));
            if path.rule.end != End::Returns || needs_group != base.is_some() {
                continue;
            }
            let is_recursive = path.waits_for.iter().any(|other| group.contains(other));
            let values = [&path.rule.parameters[..], &path.rule.values].concat();
            for piece in self.solve(path, &[], budget)? {
                for (case, _) in scheme.describe(&piece, &values, usize::from(is_recursive), budget)? {
                    cases.add(case);
                }
            }
        }
        Ok(cases)
    }

    /// The values of a path's unknowns for which it may be taken.
    pub(super) fn pieces(&mut self, path: usize, budget: &mut Budget) -> Result<Rc<[Polyhedron]>, Exhausted> {
        if let Some(known) = &self.pieces[path] {
            return Ok(known.clone());
        }
        let pieces: Rc<[Polyhedron]> = self.solve(&self.system.paths[path], &[], budget)?.into();
        self.pieces[path] = Some(pieces.clone());
        Ok(pieces)
    }

    /// The pieces that also meet the constraints that are `given`.
    pub(super) fn solve(
        &mut self,
        path: &Path,
        given: &[Form],
        budget: &mut Budget,
    ) -> Result<Vec<Polyhedron>, Exhausted> {
        let mut constraints = given.to_vec();
        constraints.extend(path.constraints());
        let Some(start) = Polyhedron::everything(path.unknowns)?.within(&constraints, budget)? else {
            return Ok(Vec::new());
        };
        let mut pieces = vec![start];
        for premise in &path.rule.earlier {
            let summary = match premise.callee {
                Callee::Own(procedure) => Some(self.summary(procedure, budget)),
                Callee::Known(index) => (self.known)(index),
            };
            let Some(summary) = summary else { continue };
            let values = [&premise.arguments[..], &premise.results].concat();
            let mut cases = Vec::new();
            for case in &summary.cases {
                cases.extend(applied(case, &values, budget)?);
            }
            let mut parts = None;
            if pieces.len() * cases.len() <= MOST_PAIRINGS {
                parts = Some(cut_up(&pieces, &cases, budget)?).filter(|parts| parts.len() <= MOST_PIECES);
            }
            pieces = match parts {
                Some(parts) => parts,
                None => cut_up(&pieces, applied(&summary.common, &values, budget)?.as_slice(), budget)?,
            };
        }
        Ok(pieces)
    }
}

fn cut_up(pieces: &[Polyhedron], cases: &[Vec<Form>], budget: &mut Budget) -> Result<Vec<Polyhedron>, Exhausted> {
    let mut parts = Vec::new();
    for piece in pieces {
        for case in cases {
            parts.extend(piece.within(case, budget)?);
        }
    }
    Ok(parts)
}

/// What the constraints say about the unknowns in `values`; `None` if they plainly fail.
pub(super) fn applied(
    constraints: &[Form],
    values: &[Form],
    budget: &mut Budget,
) -> Result<Option<Vec<Form>>, Exhausted> {
    let mut applied = Vec::new();
    for constraint in constraints {
        budget.spend(2)?;
        let constraint = constraint.substituted(values);
        if constraint.plainly_fails() {
            return Ok(None);
        }
        if !constraint.plainly_holds() {
            applied.push(constraint);
        }
    }
    Ok(Some(applied))
}
