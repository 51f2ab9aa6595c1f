//! Unfolds a fit once more, and writes down each path as a rule about sizes.

use std::sync::Arc;

use super::layout::{Layout, Slot, View};
use crate::linear::{Callee, Dimension, End, Premise, Rule, Sum};
use crate::symbolic::graph::Header;
use crate::symbolic::induction::calls::Target;
use crate::symbolic::induction::subject::Start;
use crate::symbolic::induction::symbols::Sizes;
use crate::symbolic::induction::{Context, Fit};
use crate::symbolic::machine::code::CodeId;
use crate::symbolic::machine::heap::SymbolId;
use crate::symbolic::machine::{Machine, Step, Stop};
use crate::term::Site;

/// The rules of one fit. Its procedures are its points, and then its `open` helpers.
#[derive(Debug, Default)]
pub(in crate::symbolic::induction) struct Program {
    pub(super) points: Vec<Outline>,
    /// The helpers that are not known to end on all of their sets.
    pub(super) open: Vec<Arc<Fit>>,
    /// What each [`Callee::Known`] is.
    pub(super) proved: Vec<Arc<Fit>>,
    /// Each in both views.
    pub(super) rules: Vec<[Rule<Sum>; 2]>,
    /// What each label of a call is.
    pub(super) sites: Vec<Site>,
}

impl Program {
    /// Whether the first point starts by calling one, on arguments about which it knows nothing.
    pub(super) fn gives_anything_to_an_open_helper(&self) -> bool {
        let are_unrelated = |values: &[Sum]| {
            let is_new =
                |(index, value): (usize, &Sum)| value.as_unknown().is_some() && !values[..index].contains(value);
            values.iter().enumerate().all(is_new)
        };
        self.rules.iter().any(|[_, rule]| match rule.end {
            End::Calls { procedure, .. } if procedure >= self.points.len() => {
                rule.procedure == 0 && rule.earlier.is_empty() && rule.bounds.is_empty() && are_unrelated(&rule.values)
            }
            End::Calls { .. } | End::Returns => false,
        })
    }
}

#[derive(Clone, Debug)]
pub(super) struct Outline {
    /// `None` for the expression that a question starts with.
    pub header: Option<Header>,
    pub layouts: [Layout; 2],
}

#[derive(Default)]
pub(in crate::symbolic) struct Recording {
    program: Program,
    /// Of the path that is under way.
    parameters: [Vec<Sum>; 2],
    earlier: Vec<[Premise<Sum>; 2]>,
    bounds: Vec<[Sum; 2]>,
    /// The body has its value, and what runs now only looks into that.
    has_value: bool,
}

/// How many there are of each.
#[derive(Clone, Copy, Default)]
pub(in crate::symbolic) struct RecordingMark {
    earlier: usize,
    bounds: usize,
    rules: usize,
}

impl Recording {
    pub fn mark(&self) -> RecordingMark {
        RecordingMark { earlier: self.earlier.len(), bounds: self.bounds.len(), rules: self.program.rules.len() }
    }

    pub fn rewind(&mut self, mark: RecordingMark) {
        self.earlier.truncate(mark.earlier);
        self.bounds.truncate(mark.bounds);
    }

    pub fn forget(&mut self, mark: RecordingMark) {
        self.program.rules.truncate(mark.rules);
    }

    pub fn note_bound(&mut self, small: Sum, large: Sum) {
        self.bounds.push([small, large]);
    }
}

/// Unfolds under the fit's own reading. `None` if the steps run out.
pub(super) fn record(fit: &Fit, context: Context) -> Option<Program> {
    let attempt = |may_inline: bool| {
        let (mut machine, start) = fit.subject.load(context)?;
        machine.induction.restart(fit.reading());
        machine.record(start, may_inline).ok()
    };
    // Inlining multiplies the paths, and may ask more of a set than the fit has.
    let is_mutual = fit.reading().points.iter().filter(|point| point.function.is_some()).count() > 1;
    if is_mutual && let Some(program) = attempt(true) {
        return Some(program);
    }
    attempt(false)
}

fn index_among<T: Clone>(items: &mut Vec<T>, item: &T, are_same: fn(&T, &T) -> bool) -> usize {
    items.iter().position(|known| are_same(known, item)).unwrap_or_else(|| {
        items.push(item.clone());
        items.len() - 1
    })
}

impl Machine<'_> {
    fn record(&mut self, start: Start, may_inline: bool) -> Step<Program> {
        let (points, changes) = (self.induction.reading.points.len(), self.sets().changes);
        let mut is_inlined = vec![false; points];
        if may_inline {
            self.unfold_every_point(start, false)?;
            is_inlined = self.induction.points_to_inline();
        }
        let mut recording = Recording::default();
        for (point, &is_inlined) in is_inlined.iter().enumerate() {
            let signature = &self.induction.reading.points[point].signature;
            let layouts = View::ALL.map(|view| Layout::new(self.sets(), signature, view));
            recording.program.points.push(Outline { header: self.header_of(point)?, layouts });
            if let Some(function) = self.function_of(point)?.filter(|_| is_inlined) {
                self.induction.targets.insert(function, Target::Inlined);
            }
        }
        self.induction.recording = Some(recording);
        // Nothing calls a point that is inlined, but the question starts with the first.
        for point in (0..points).filter(|&point| point == 0 || !is_inlined[point]) {
            self.on_every_path(|machine| machine.unfold_point(point, start))?;
        }
        let is_same_reading = self.sets().changes == changes && self.induction.demands.is_empty();
        if !is_same_reading || !self.sets_mut().settle() {
            return Err(Stop::Misfit);
        }
        Ok(std::mem::take(&mut self.recording().program))
    }

    fn recording(&mut self) -> &mut Recording {
        self.induction.recording.as_mut().expect("a recording is under way")
    }

    /// A point that the first passes did not have ends the recording.
    fn layouts_of(&mut self, point: usize) -> Step<[Layout; 2]> {
        Ok(self.recording().program.points.get(point).ok_or(Stop::Abandoned)?.layouts.clone())
    }

    pub(in crate::symbolic::induction) fn record_start(&mut self) -> Step<()> {
        let (point, symbols) = self.induction.current.clone();
        let mut parameters = Vec::new();
        for symbol in symbols {
            self.split_tuples(symbol)?;
            parameters.push(self.sizes_of(symbol));
        }
        let layouts = self.layouts_of(point)?;
        let parameters = View::ALL.map(|view| self.numbers(&layouts[view as usize].parameters, &parameters, view));
        let recording = self.recording();
        recording.parameters = parameters;
        recording.has_value = false;
        Ok(())
    }

    pub(in crate::symbolic::induction) fn record_value(&mut self) {
        self.recording().has_value = true;
    }

    pub(in crate::symbolic::induction) fn record_return(&mut self, result: Sizes) -> Step<()> {
        let (layouts, result) = (self.layouts_of(self.induction.current.0)?, [result]);
        let values = View::ALL.map(|view| self.numbers(&layouts[view as usize].results, &result, view));
        self.add_rule(End::Returns, &values)
    }

    pub(in crate::symbolic::induction) fn record_call(
        &mut self,
        target: &Target,
        at: CodeId,
        arguments: &[Sizes],
        result: SymbolId,
    ) -> Step<()> {
        let (callee, layouts) = self.callee(target)?;
        let values = View::ALL.map(|view| self.numbers(&layouts[view as usize].parameters, arguments, view));
        if let Callee::Own(procedure) = callee {
            let site = self.library.site(at);
            let label = index_among(&mut self.recording().program.sites, &site, Site::eq);
            // Any inner run may be the engine's own look at something that the strategy leaves alone.
            let is_needed = self.nested_runs == 1 && !self.recording().has_value;
            self.add_rule(End::Calls { procedure, label, is_needed }, &values)?;
        }
        self.split_tuples(result)?;
        let result = [self.sizes_of(result)];
        let premises = View::ALL.map(|view| Premise {
            callee,
            arguments: values[view as usize].clone(),
            results: self.numbers(&layouts[view as usize].results, &result, view),
        });
        self.recording().earlier.push(premises);
        Ok(())
    }

    fn callee(&mut self, target: &Target) -> Step<(Callee, [Layout; 2])> {
        match target {
            &Target::Point(point) => Ok((Callee::Own(point), self.layouts_of(point)?)),
            Target::Helper(fit) => {
                let program = &mut self.recording().program;
                let callee = match fit.doubt {
                    None => Callee::Known(index_among(&mut program.proved, fit, Arc::ptr_eq)),
                    Some(_) => Callee::Own(program.points.len() + index_among(&mut program.open, fit, Arc::ptr_eq)),
                };
                Ok((callee, View::ALL.map(|view| Layout::new(&fit.sets, &fit.signature, view))))
            }
            Target::Inlined => unreachable!("a call that is inlined is not assumed"),
        }
    }

    fn numbers(&mut self, slots: &[Slot], values: &[Sizes], view: View) -> Vec<Sum> {
        let mut numbers = Vec::new();
        for slot in slots {
            let whole = &values[slot.size.parameter];
            let part = slot.size.part.iter().try_fold(whole, |sizes, &index| sizes.parts.get(index));
            numbers.push(match (part, slot.dimension, view) {
                (None, ..) => self.some_number(),
                (Some(sizes), Dimension::Tag, _) => sizes.ending.clone(),
                (Some(sizes), _, View::Spine) => sizes.spine.clone(),
                (Some(sizes), _, View::Total) => sizes.total.clone(),
            });
        }
        numbers
    }

    fn add_rule(&mut self, end: End, values: &[Vec<Sum>; 2]) -> Step<()> {
        let rules = [self.rule(end, values, View::Spine)?, self.rule(end, values, View::Total)?];
        self.recording().program.rules.push(rules);
        Ok(())
    }

    fn rule(&mut self, end: End, values: &[Vec<Sum>; 2], view: View) -> Step<Rule<Sum>> {
        let recording = self.recording();
        let parameters = recording.parameters[view as usize].clone();
        let earlier = recording.earlier.iter().map(|premises| premises[view as usize].clone()).collect();
        let (bounds, values) = (recording.bounds.clone(), values[view as usize].clone());
        let mut rule = Rule { procedure: self.induction.current.0, parameters, earlier, bounds, end, values };
        let of_premises = rule.earlier.iter_mut().flat_map(|it| it.arguments.iter_mut().chain(&mut it.results));
        for sum in rule
            .parameters
            .iter_mut()
            .chain(&mut rule.values)
            .chain(of_premises)
            .chain(rule.bounds.iter_mut().flatten())
        {
            *sum = self.solved(sum)?;
        }
        Ok(rule)
    }
}
