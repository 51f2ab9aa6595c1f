//! A call of a recursive function, while calls are assumed to end.

use std::sync::Arc;

use super::search::fit_function;
use super::symbols::Sizes;
use super::{Fit, Point};
use crate::linear::Sum;
use crate::size_change::Graph;
use crate::symbolic::machine::code::{Code, CodeId};
use crate::symbolic::machine::heap::{Call, Value};
use crate::symbolic::machine::recursion::FunctionId;
use crate::symbolic::machine::{Control, Machine, Step, Stop};
use crate::symbolic::sets::{Kind, SetId, Signature};

/// The costs of taking a helper's own sets, of finding it new ones, and of unfolding it wherever it is called.
const HELPER_COSTS: [u32; 3] = [0, 25, 60];
/// A user of endless data ends only if it takes a finite part.
const ENDLESS_HELPER_COSTS: [u32; 3] = [40, 200, 0];
/// In normal order a function may be meant to take more arguments than it names, or fewer.
const ARITY_COSTS: [(isize, u32); 6] = [(0, 0), (1, 12), (2, 24), (-1, 16), (-2, 14), (-3, 18)];
const MOST_POINTS: usize = 40;
const MOST_CONSTANTS: usize = 2;

#[derive(Clone)]
pub(super) enum Treatment {
    /// It is this point, and its calls are recorded.
    Own(usize),
    Helper(Arc<Fit>),
    Unfolded,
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
    pub(super) fn treatment(&mut self, function: FunctionId) -> Step<Treatment> {
        if let Some(known) = self.induction.treatments.get(&function) {
            return Ok(known.clone());
        }
        let (definition, _) = self.library.origin(self.functions[function].code).ok_or(Stop::Misfit)?;
        let is_own = Some(definition.group().fingerprint()) == self.induction.group;
        // Whether a user of endless data is endless on purpose too cannot be told from one link.
        if self.induction.context.is_some_and(|context| context.links_from.is_some())
            && self.is_known_as_endless(function)
        {
            return Err(Stop::Postponed);
        }
        let choice = if !self.is_recursive(function) {
            0
        } else if is_own {
            1
        } else if self.is_known_as_endless(function) {
            self.choose(&ENDLESS_HELPER_COSTS)?
        } else {
            self.choose(&HELPER_COSTS)?
        };
        let treatment = match choice {
            // No other guess makes up for a helper that has no fit.
            0 => Treatment::Helper(fit_function(self, function).ok_or(Stop::Postponed)?),
            1 => Treatment::Own(self.add_point(function)?),
            _ => Treatment::Unfolded,
        };
        self.induction.treatments.insert(function, treatment.clone());
        Ok(treatment)
    }

    fn is_known_as_endless(&mut self, function: FunctionId) -> bool {
        if let Some(&known) = self.induction.memory.endless.get(&function) {
            return known;
        }
        let is_endless = self.is_lazy() && self.is_recursive(function) && self.is_endless(function);
        self.induction.memory.endless.insert(function, is_endless);
        is_endless
    }

    fn add_point(&mut self, function: FunctionId) -> Step<usize> {
        if self.induction.points.len() == MOST_POINTS {
            return Err(Stop::Postponed);
        }
        let mut arity = self.written_arity(function);
        // By value a call starts as soon as the written parameters are given.
        if self.is_lazy() {
            let written = self.functions[function].written.len() as isize;
            let options: Vec<(isize, u32)> =
                ARITY_COSTS.into_iter().filter(|&(more, _)| more == 0 || written + more > 0).collect();
            let costs: Vec<u32> = options.iter().map(|&(_, cost)| cost).collect();
            arity = arity.saturating_add_signed(options[self.choose(&costs)?].0);
        }
        let parameters = (0..arity).map(|_| self.induction.sets.add(Kind::Undecided)).collect();
        let numerals = self.numerals_near(function);
        let result = self.guess_result(&numerals)?;
        self.induction.points.push(Point { function: Some(function), signature: Signature { parameters, result } });
        Ok(self.induction.points.len() - 1)
    }

    /// The least numerals that the function, or something that it names, is written with.
    fn numerals_near(&self, function: FunctionId) -> Vec<u64> {
        let Some((definition, _)) = self.library.origin(self.functions[function].body) else { return Vec::new() };
        let mut numerals = Vec::new();
        for near in std::iter::once(definition.clone()).chain(definition.uses()) {
            for term in &near.body().terms {
                if let crate::term::Term::Number(number) = *term {
                    numerals.push(number);
                }
            }
        }
        numerals.sort_unstable();
        numerals.dedup();
        numerals.truncate(MOST_CONSTANTS);
        numerals
    }

    pub fn assumed_arity(&mut self, function: FunctionId) -> Step<usize> {
        Ok(match self.treatment(function)? {
            Treatment::Own(point) => self.induction.points[point].signature.parameters.len(),
            Treatment::Helper(fit) => fit.signature.parameters.len(),
            Treatment::Unfolded => self.written_arity(function),
        })
    }

    /// Requires the arguments to be in their sets, and gives a member of the result set.
    pub fn assume(&mut self, call: &Call) -> Step<Control> {
        if self.induction.is_glancing {
            return Err(Stop::Misfit);
        }
        let treatment = self.treatment(call.function)?;
        let signature = match &treatment {
            Treatment::Own(point) => self.induction.points[*point].signature.clone(),
            Treatment::Helper(fit) => self.instance_of(call, fit),
            Treatment::Unfolded => return self.unfold(call.function, &call.arguments),
        };
        let mut arguments = Vec::new();
        for (&argument, &set) in call.arguments.iter().zip(&signature.parameters) {
            let argument = self.force(argument)?;
            arguments.push((set, self.member(argument, set)?));
        }
        // The graph is drawn before the result exists, so a call cannot rely on its own result.
        if let Treatment::Own(point) = treatment {
            let graphs =
                [self.graph(&arguments, |sizes| &sizes.total)?, self.graph(&arguments, |sizes| &sizes.length)?];
            self.induction.recorded.push(Recorded { from: self.induction.current.0, to: point, at: call.at, graphs });
        }
        let result = self.heap.new_symbol(signature.result);
        if self.induction.recording.is_some() {
            let arguments: Vec<Sizes> = arguments.into_iter().map(|(_, sizes)| sizes).collect();
            self.record_call(&treatment, call.at, &arguments, result)?;
        }
        Ok(Control::Yield(Value::Symbol(result)))
    }

    fn instance_of(&mut self, call: &Call, fit: &Arc<Fit>) -> Signature {
        let induction = &mut self.induction;
        if !induction.helpers.iter().any(|(_, known)| Arc::ptr_eq(known, fit)) {
            induction.helpers.push((call.at, fit.clone()));
        }
        let copy = || fit.signature.copied(&fit.sets, &mut induction.sets);
        induction.instances.entry((call.function, call.mention)).or_insert_with(copy).clone()
    }

    fn graph(&mut self, arguments: &[(SetId, Sizes)], measure: fn(&Sizes) -> &Sum) -> Step<Graph> {
        let parameters = self.induction.current.1.clone();
        let mut graph = Graph::new(parameters.len(), arguments.len());
        let mut sizes_after = Vec::new();
        for (_, sizes) in arguments {
            sizes_after.push(self.solved(measure(sizes))?);
        }
        for (source, &parameter) in parameters.iter().enumerate() {
            let before = self.solved(measure(&self.sizes_of(parameter)))?;
            for (target, after) in sizes_after.iter().enumerate() {
                // That some constant is below a value of another kind is true, but only clutters the picture.
                let is_comparable = after.as_constant().is_none()
                    || self.induction.sets.are_alike(self.heap.symbols[parameter].set, arguments[target].0);
                if let Some(gap) = before.minus(after).filter(|_| is_comparable) {
                    graph.add(source, target, gap.least() > 0);
                }
            }
        }
        Ok(graph)
    }

    /// Whether `code` names one of the functions that are unfolded here.
    pub(super) fn is_own_mention(&self, code: CodeId) -> bool {
        let mut functions = self.induction.points.iter().filter_map(|point| Some(&self.functions[point.function?]));
        match self.library[code] {
            Code::Variable(binder) => functions.any(|function| function.own_name == Some(binder)),
            Code::Global(unit) => {
                let definition = self.library.definition(unit);
                let is_in_group = |code| {
                    self.library.origin(code).is_some_and(|(own, _)| own.group().contains(definition.fingerprint()))
                };
                definition.is_recursive() && functions.any(|function| is_in_group(function.code))
            }
            _ => false,
        }
    }
}
