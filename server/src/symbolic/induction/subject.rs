//! What a search is about, and one unfolding of each of its points.

use super::{Context, Point};
use crate::symbolic::machine::code::CodeId;
use crate::symbolic::machine::heap::Value;
use crate::symbolic::machine::recursion::{FunctionId, Knot};
use crate::symbolic::machine::{Calls, Machine, Step};
use crate::symbolic::sets::{Kind, Signature};
use crate::term::{Definition, TermId};

/// The sets must stop changing within this many unfoldings of every point.
pub(super) const MOST_PASSES: usize = 5;

/// A subject, apart from any machine.
#[derive(Clone, Debug)]
pub(super) enum Origin {
    Function { definition: Definition, term: TermId, knot: Knot },
    Definition(Definition),
    Check(Definition),
}

#[derive(Clone, Copy)]
pub(super) enum Subject {
    Function(FunctionId),
    /// It is applied to `parameters` symbols, and to more while it is a function.
    Definition {
        root: CodeId,
        parameters: usize,
    },
    /// A check, as it stands.
    Check(CodeId),
}

pub(super) fn machine_for<'a>(definition: &Definition, context: Context<'a>) -> Box<Machine<'a>> {
    let mut machine = Box::new(Machine::new(context.evaluation, Calls::Assumed, context.steps));
    machine.induction.context = Some(context);
    machine.induction.group = Some(definition.group().fingerprint());
    machine
}

impl Origin {
    pub fn start<'a>(&self, context: Context<'a>) -> Option<(Box<Machine<'a>>, Subject)> {
        let (Origin::Function { definition, .. } | Origin::Definition(definition) | Origin::Check(definition)) = self;
        let mut machine = machine_for(definition, context);
        let unit = machine.library.unit(definition);
        let subject = match *self {
            Origin::Function { term, knot, .. } => {
                let code = machine.library.term(unit, term).ok()?;
                Subject::Function(machine.function(knot, code)?)
            }
            Origin::Definition(_) => Subject::Definition {
                root: machine.library.root(unit).ok()?,
                parameters: definition.body().parameters().len(),
            },
            Origin::Check(_) => Subject::Check(machine.library.root(unit).ok()?),
        };
        Some((machine, subject))
    }
}

impl Machine<'_> {
    pub(super) fn add_first_point(&mut self, subject: Subject) -> Step<()> {
        let (count, result) = match subject {
            Subject::Function(function) => return self.treatment(function).map(drop),
            Subject::Definition { parameters, .. } => (parameters, self.guess_result(&[])?),
            Subject::Check(_) => (0, self.induction.sets.add(Kind::Any)),
        };
        let parameters = (0..count).map(|_| self.induction.sets.add(Kind::Undecided)).collect();
        self.induction.points.push(Point { function: None, signature: Signature { parameters, result } });
        Ok(())
    }

    pub(super) fn unfold_every_point(&mut self, subject: Subject) -> Step<()> {
        self.induction.recorded.clear();
        let mut point = 0;
        while point < self.induction.points.len() {
            self.on_every_path(|machine| machine.unfold_point(point, subject))?;
            point += 1;
        }
        Ok(())
    }

    pub(super) fn unfold_point(&mut self, point: usize, subject: Subject) -> Step<()> {
        let Point { function, ref signature } = self.induction.points[point];
        let signature = signature.clone();
        let symbols: Vec<_> = signature.parameters.iter().map(|&set| self.heap.new_symbol(set)).collect();
        let arguments: Vec<_> = symbols.iter().map(|&symbol| self.heap.ready(Value::Symbol(symbol))).collect();
        self.induction.current = (point, symbols);
        let is_recording = self.induction.recording.is_some();
        if is_recording {
            self.record_start()?;
        }
        let result = match (function, subject) {
            (Some(function), _) => self.run(|machine| machine.unfold(function, &arguments))?,
            (None, Subject::Definition { root, .. } | Subject::Check(root)) => {
                let mut value = self.evaluate(root, None)?;
                for argument in arguments {
                    value = self.apply(value, argument)?;
                }
                value
            }
            (None, Subject::Function(_)) => unreachable!("a function's first point is itself"),
        };
        if is_recording {
            self.record_value();
        }
        let sizes = self.member(result, signature.result)?;
        if is_recording { self.record_return(sizes) } else { Ok(()) }
    }
}
