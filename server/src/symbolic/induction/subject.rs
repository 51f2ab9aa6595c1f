//! What an unfolding is about, and one pass over each of its points.

use super::{Context, Induction};
use crate::symbolic::graph::Header;
use crate::symbolic::machine::code::CodeId;
use crate::symbolic::machine::heap::Value;
use crate::symbolic::machine::recursion::{FunctionId, FunctionSite};
use crate::symbolic::machine::{Calls, Machine, Step, Stop};
use crate::symbolic::sets::{Sets, Signature};
use crate::term::{BinderSite, Definition};

#[derive(Clone, Debug)]
pub(crate) enum Subject {
    Function(FunctionSite),
    /// It is applied to as many symbols as it has parameters, and to more while it is a function.
    Definition(Definition),
    /// A check, as it stands.
    Check(Definition),
}

/// A subject, in the code of one machine.
#[derive(Clone, Copy)]
pub(super) enum Start {
    Function(FunctionId),
    Definition { root: CodeId, parameters: usize },
    Check(CodeId),
}

impl Start {
    /// The expression that the question starts with, if that is no recursive function.
    pub fn root(self) -> Option<CodeId> {
        match self {
            Start::Function(_) => None,
            Start::Definition { root, .. } | Start::Check(root) => Some(root),
        }
    }
}

fn machine_for<'a>(definition: &Definition, context: Context<'a>) -> Box<Machine<'a>> {
    let mut machine =
        Box::new(Machine::new(context.evaluation, Calls::Assumed, context.for_group_of(definition).steps));
    machine.cancelled = Some(context.cancelled);
    let (group, unit) = (Some(definition.group().fingerprint()), Some(machine.library.unit(definition)));
    machine.induction = Induction { context: Some(context), group, unit, ..Induction::default() };
    machine
}

impl Subject {
    /// The recursive function that a definition is, or is another name for; else the definition itself.
    pub fn of(definition: &Definition, context: Context) -> Subject {
        let mut machine = machine_for(definition, context);
        let function = machine.function_defined_by(definition);
        function.and_then(|function| machine.subject_for(function)).unwrap_or(Subject::Definition(definition.clone()))
    }

    pub fn definition(&self) -> &Definition {
        match self {
            Subject::Function(function) => &function.definition,
            Subject::Definition(definition) | Subject::Check(definition) => definition,
        }
    }

    pub(super) fn load<'a>(&self, context: Context<'a>) -> Option<(Box<Machine<'a>>, Start)> {
        let mut machine = machine_for(self.definition(), context);
        let unit = machine.library.unit(self.definition());
        let start = match self {
            Subject::Function(function) => Start::Function(machine.function_at(function).ok()?),
            Subject::Definition(definition) => Start::Definition {
                root: machine.library.root(unit).ok()?,
                parameters: definition.body().parameters().len(),
            },
            Subject::Check(_) => Start::Check(machine.library.root(unit).ok()?),
        };
        Some((machine, start))
    }
}

impl Machine<'_> {
    pub(in crate::symbolic) fn sets(&self) -> &Sets {
        &self.induction.reading.sets
    }

    pub(super) fn sets_mut(&mut self) -> &mut Sets {
        &mut self.induction.reading.sets
    }

    pub(super) fn subject_for(&self, function: FunctionId) -> Option<Subject> {
        let site = self.site_of(function)?;
        Some(if self.is_recursive(function) { Subject::Function(site) } else { Subject::Definition(site.definition) })
    }

    pub(super) fn function_at(&mut self, site: &FunctionSite) -> Step<FunctionId> {
        if let Some(&known) = self.induction.memory.functions.get(site) {
            return Ok(known);
        }
        let unit = self.library.unit(&site.definition);
        let code = self.library.term(unit, site.term)?;
        let function = self.function(site.knot, code).ok_or(Stop::Misfit)?;
        self.induction.memory.functions.insert(site.clone(), function);
        Ok(function)
    }

    /// `None` for the expression that a question starts with.
    pub(super) fn function_of(&mut self, point: usize) -> Step<Option<FunctionId>> {
        let site = self.induction.reading.points[point].function.clone();
        site.map(|site| self.function_at(&site)).transpose()
    }

    pub(super) fn header_of(&mut self, point: usize) -> Step<Option<Header>> {
        let arity = self.induction.reading.points[point].signature.parameters.len();
        let header = self.function_of(point)?.map(|function| self.header(function, arity));
        Ok(match &self.induction.reading.points[point].specialisation {
            Some(special) => {
                header.map(|usual| Header { parameters: special.parameters.clone(), is_specialised: true, ..usual })
            }
            None => header,
        })
    }

    /// The variables that the subject's arguments are bound to, where they are known.
    pub(super) fn parameters(&self, start: Start, signature: &Signature) -> Vec<Option<BinderSite>> {
        match start {
            Start::Function(function) => self.header(function, signature.parameters.len()).parameters,
            Start::Definition { root, .. } | Start::Check(root) => {
                self.library.lambdas(root).0.into_iter().map(|binder| self.library.binder(binder).site).collect()
            }
        }
    }

    /// It does nothing if the reading has one.
    pub(super) fn add_first_point(&mut self, start: Start) -> Step<()> {
        if !self.induction.reading.points.is_empty() {
            return Ok(());
        }
        match start {
            Start::Function(function) => drop(self.target(function)?),
            Start::Definition { parameters, .. } => drop(self.induction.reading.add_point(None, parameters)),
            Start::Check(_) => {
                self.induction.reading.presets.results.insert(None, None);
                self.induction.reading.add_point(None, 0);
            }
        }
        Ok(())
    }

    /// A path that applies a member of an undecided set is put off, and leaves a demand. Says whether none was.
    ///
    /// A path that clashes with the reading ends the pass, unless it `skips_clashes`.
    pub(super) fn unfold_every_point(&mut self, start: Start, skips_clashes: bool) -> Step<bool> {
        self.induction.recorded.clear();
        self.induction.visits.clear();
        self.induction.has_way_out = false;
        let (mut point, mut is_whole) = (0, true);
        while point < self.induction.reading.points.len() {
            self.on_every_path(|machine| match machine.unfold_point(point, start) {
                Err(stop) if stop == Stop::Undecided || (skips_clashes && stop == Stop::Misfit) => {
                    is_whole = false;
                    Ok(())
                }
                other => other,
            })?;
            point += 1;
        }
        Ok(is_whole)
    }

    pub(super) fn unfold_point(&mut self, point: usize, start: Start) -> Step<()> {
        let function = self.function_of(point)?;
        let signature = self.induction.reading.points[point].signature.clone();
        let symbols: Vec<_> = signature.parameters.iter().map(|&set| self.heap.new_symbol(set)).collect();
        let mut arguments: Vec<_> = symbols.iter().map(|&symbol| self.heap.ready(Value::Symbol(symbol))).collect();
        self.induction.open_fold = None;
        if let Some(specialisation) = self.induction.reading.points[point].specialisation.clone() {
            if specialisation.gives_a_body {
                self.open_a_fold(signature.result)?;
            }
            arguments = self.enter_specialisation(&specialisation, &arguments)?;
        }
        self.induction.current = (point, symbols);
        self.induction.stray_result = None;
        self.induction.is_path_narrowed = false;
        self.induction.rounds_in_place = (0, 0);
        let (is_recording, earlier_calls) = (self.induction.recording.is_some(), self.induction.recorded.len());
        if is_recording {
            self.record_start()?;
        }
        let result = match (function, start.root()) {
            (Some(function), _) => self.run(|machine| machine.unfold(function, &arguments))?,
            (None, Some(root)) => {
                let mut value = self.evaluate(root, None)?;
                for argument in arguments {
                    value = self.apply(value, argument)?;
                }
                value
            }
            (None, None) => unreachable!("a function's first point is itself"),
        };
        if is_recording {
            self.record_value();
        }
        let sizes = match self.induction.open_fold.clone() {
            Some(open) => self.body_of_fold(result, &open),
            None => self.member(result, signature.result),
        };
        let sizes = sizes.inspect_err(|_| self.induction.stray_result = Some(point))?;
        self.induction.has_way_out |= function.is_some() && self.induction.recorded.len() == earlier_calls;
        if is_recording { self.record_return(sizes) } else { Ok(()) }
    }
}
