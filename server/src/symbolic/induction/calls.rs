//! A call of a recursive function, while calls are assumed to end.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Fit;
use super::reading::{Callee, FurtherProofs, Treatment};
use super::symbols::Sizes;
use crate::linear::{Sum, Unknown};
use crate::size_change::Graph;
use crate::symbolic::machine::code::CodeId;
use crate::symbolic::machine::heap::{Call, CallId, ThunkId, Value};
use crate::symbolic::machine::recursion::{FunctionId, FunctionSite, Knot};
use crate::symbolic::machine::{Control, Machine, Step, Stop};
use crate::symbolic::sets::{SetId, Signature};

/// How often one path may split and then call a function that is unfolded in place.
const MOST_ROUNDS_IN_PLACE: usize = 12;

/// Where the calls of a function go, under its treatment.
#[derive(Clone)]
pub(super) enum Target {
    Point(usize),
    Helper(Arc<Fit>),
    Inlined,
}

/// A call from one point to another.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::symbolic) struct Recorded {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) at: CodeId,
    /// By total size, and by length.
    pub(super) graphs: [Graph; 2],
}

impl Machine<'_> {
    pub(super) fn target(&mut self, function: FunctionId) -> Step<Target> {
        if let Some(known) = self.induction.targets.get(&function) {
            return Ok(known.clone());
        }
        let site = self.site_of(function).ok_or(Stop::Misfit)?;
        let target = match self.treatment(function, &site)? {
            Treatment::Own { more_arguments } => Target::Point(self.point_for(function, site, more_arguments)),
            Treatment::Helper => Target::Helper(self.helper_fit(function).ok_or(Stop::Abandoned)?),
            Treatment::Inlined => Target::Inlined,
        };
        self.induction.targets.insert(function, target.clone());
        Ok(target)
    }

    /// The reading's treatment, or else the usual one. A user of endless data ends only if it takes a finite part.
    fn treatment(&mut self, function: FunctionId, site: &FunctionSite) -> Step<Treatment> {
        if let Some(known) = self.induction.reading.callees.iter().find(|callee| callee.function == *site) {
            return Ok(known.treatment);
        }
        let is_endless = self.is_known_as_endless(function);
        let is_link = !self.is_recursive(function);
        let is_own = Some(site.definition.group().fingerprint()) == self.induction.group;
        let is_local = site.knot == Knot::Let && !self.induction.reading.points.is_empty();
        let written = self.functions[function].written.len();
        let treatment = match self.induction.reading.presets.treatments.get(site) {
            Some(&chosen) => chosen,
            None if is_link => Treatment::Helper,
            None if is_endless && is_local => Treatment::Inlined,
            // `len = Y (λgo. CASE 0 (…))` is a function, though it names no parameter.
            None if is_own => Treatment::Own { more_arguments: isize::from(written == 0 && self.is_lazy()) },
            None if is_endless => Treatment::Inlined,
            None => Treatment::Helper,
        };
        let callee = Callee { function: site.clone(), treatment, written, is_fixed: is_link || is_own, lacking: 0 };
        self.induction.reading.callees.push(callee);
        // From now on arguments are looked at for endless data, so the paths so far must be taken again.
        self.sets_mut().changes += u64::from(treatment == Treatment::Inlined);
        Ok(treatment)
    }

    fn helper_fit(&self, function: FunctionId) -> Option<Arc<Fit>> {
        let helper = self.subject_for(function)?;
        let is_own = Some(helper.definition().group().fingerprint()) == self.induction.group;
        let further = if is_own { FurtherProofs::Always } else { self.induction.reading.presets.further_proofs };
        self.induction.context?.helpers.fit_of(&helper, further)
    }

    pub(super) fn is_known_as_endless(&mut self, function: FunctionId) -> bool {
        if let Some(&known) = self.induction.memory.endless.get(&function) {
            return known;
        }
        let is_endless = self.is_lazy() && self.is_recursive(function) && self.is_endless(function);
        self.induction.memory.endless.insert(function, is_endless);
        is_endless
    }

    fn point_for(&mut self, function: FunctionId, site: FunctionSite, more_arguments: isize) -> usize {
        let points = &self.induction.reading.points;
        if let Some(known) = points.iter().position(|point| point.is_plain(&site)) {
            return known;
        }
        // By value a call starts as soon as the written parameters are given.
        let more_arguments = if self.is_lazy() { more_arguments } else { 0 };
        let arity = self.written_arity(function).saturating_add_signed(more_arguments);
        self.induction.reading.add_point(Some(site), arity)
    }

    pub fn assumed_arity(&mut self, function: FunctionId) -> Step<usize> {
        Ok(match self.target(function)? {
            Target::Point(point) => self.induction.reading.points[point].signature.parameters.len(),
            Target::Helper(fit) => fit.signature.parameters.len(),
            Target::Inlined => self.written_arity(function),
        })
    }

    /// For a call that lacks arguments, and is used as a value.
    pub(super) fn note_short_call(&mut self, call: CallId) -> Step<()> {
        let (function, given) = (self.heap.calls[call].function, self.heap.calls[call].arguments.len());
        let (site, lacking) = (self.site_of(function), self.arity(function)?.saturating_sub(given));
        if let Some(callee) = self.induction.reading.callees.iter_mut().find(|it| Some(&it.function) == site.as_ref()) {
            callee.lacking = lacking;
        }
        Ok(())
    }

    /// Requires the arguments to be in their sets, and gives a member of the result set.
    pub fn assume(&mut self, call: &Call) -> Step<Control> {
        if self.induction.is_glancing {
            return Err(Stop::Misfit);
        }
        // What is expected of the call's result says nothing of its arguments.
        let expected = self.induction.expected.take();
        let control = self.assume_of_its_target(call);
        self.induction.expected = expected;
        control
    }

    fn assume_of_its_target(&mut self, call: &Call) -> Step<Control> {
        let (target, given) = match self.target(call.function)? {
            Target::Inlined => return self.unfold_in_place(call),
            usual => match self.specialised(call, &usual)? {
                Some((point, given)) => (Target::Point(point), given),
                None => (usual, call.arguments.to_vec()),
            },
        };
        self.assume_of(call, target, &given)
    }

    /// `given` are the arguments of the target.
    pub(super) fn assume_of(&mut self, call: &Call, target: Target, given: &[ThunkId]) -> Step<Control> {
        let signature = self.signature_of(call, &target)?;
        if let Target::Helper(fit) = &target
            && !self.induction.helpers.iter().any(|(_, known)| Arc::ptr_eq(known, fit))
        {
            self.induction.helpers.push((call.at, fit.clone()));
        }
        let mut arguments = Vec::new();
        for (&argument, &set) in given.iter().zip(&signature.parameters) {
            let argument = self.force(argument)?;
            self.arrive_at(call.at);
            arguments.push((set, self.member(argument, set)?));
        }
        if let Target::Helper(fit) = &target {
            if fit.doubt.is_some() && self.may_be_anything(&arguments)? {
                let passed_on = &mut self.induction.doubt_passed_on;
                *passed_on = fit.doubt_passed_on.saturating_add(1).max(*passed_on);
            }
            self.induction.is_path_narrowed = true;
        }
        // The graph is drawn before the result exists, so a call cannot rely on its own result.
        if let Target::Point(point) = target {
            let graphs =
                [self.graph(&arguments, |sizes| &sizes.total)?, self.graph(&arguments, |sizes| &sizes.length)?];
            self.induction.recorded.push(Recorded { from: self.induction.current.0, to: point, at: call.at, graphs });
        }
        let result = self.heap.new_symbol(signature.result);
        if self.induction.recording.is_some() {
            self.record_call(&target, call.at, arguments.into_iter().map(|(_, sizes)| sizes).collect(), result)?;
        }
        Ok(Control::Yield(Value::Symbol(result)))
    }

    /// `take n ones` splits `n` once more with each call, and so has no last path.
    fn unfold_in_place(&mut self, call: &Call) -> Step<Control> {
        self.suspend(call)?;
        let (splits, (splits_before, rounds)) = (self.splits_so_far(), &mut self.induction.rounds_in_place);
        if self.induction.recording.is_none() && splits > std::mem::replace(splits_before, splits) {
            *rounds += 1;
            if *rounds > MOST_ROUNDS_IN_PLACE {
                return Err(Stop::OutOfFuel);
            }
        }
        self.unfold(call.function, &call.arguments)
    }

    /// Whether each of them can be as large as it likes, whatever the others are.
    fn may_be_anything(&mut self, arguments: &[(SetId, Sizes)]) -> Step<bool> {
        let mut unknowns = FxHashSet::default();
        for (_, sizes) in arguments {
            let size = self.solved(&sizes.total)?;
            if size.terms().is_empty() || !size.terms().iter().all(|&(unknown, _)| unknowns.insert(unknown)) {
                return Ok(false);
            }
        }
        Ok(!self.induction.is_path_narrowed && !arguments.is_empty())
    }

    /// The sets of a point, or this mention's copy of those of a helper.
    pub(super) fn signature_of(&mut self, call: &Call, target: &Target) -> Step<Signature> {
        let fit = match target {
            Target::Point(point) => return Ok(self.induction.reading.points[*point].signature.clone()),
            Target::Helper(fit) => fit,
            Target::Inlined => unreachable!("a call that is inlined has no sets"),
        };
        let is_in_own_text = self.library.owner(call.mention) == self.induction.unit;
        let way_in = self.induction.place.filter(|_| !is_in_own_text).unwrap_or(call.mention);
        let key = (
            self.site_of(call.function).ok_or(Stop::Misfit)?,
            self.library.site(call.mention),
            self.library.site(way_in),
        );
        let reading = &mut self.induction.reading;
        Ok(reading.instances.entry(key).or_insert_with(|| fit.signature.copied(&fit.sets, &mut reading.sets)).clone())
    }

    fn graph(&mut self, arguments: &[(SetId, Sizes)], measure: fn(&Sizes) -> &Sum) -> Step<Graph> {
        let parameters = self.induction.current.1.clone();
        let mut graph = Graph::new(parameters.len(), arguments.len());
        let mut sizes_after = Vec::new();
        for (_, sizes) in arguments {
            sizes_after.push(self.solved(measure(sizes))?);
        }
        // Only a size that has the first unknown of an argument can be as large as that.
        let mut by_first_unknown: FxHashMap<Option<Unknown>, Vec<usize>> = FxHashMap::default();
        for (target, after) in sizes_after.iter().enumerate() {
            by_first_unknown.entry(after.terms().first().map(|&(unknown, _)| unknown)).or_default().push(target);
        }
        for (source, &parameter) in parameters.iter().enumerate() {
            let before = self.solved(measure(&self.sizes_of(parameter)))?;
            let firsts = before.terms().iter().map(|&(unknown, _)| Some(unknown)).chain([None]);
            for &target in firsts.filter_map(|first| by_first_unknown.get(&first)).flatten() {
                let after = &sizes_after[target];
                // That some constant is below a value of another kind is true, but only clutters the picture.
                let is_comparable = after.as_constant().is_none()
                    || self.sets().are_alike(self.heap.symbols[parameter].set, arguments[target].0);
                if let Some(gap) = before.minus(after).filter(|_| is_comparable) {
                    graph.add(source, target, gap.least() > 0);
                }
            }
        }
        Ok(graph)
    }
}
