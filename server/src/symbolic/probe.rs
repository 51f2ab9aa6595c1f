//! Short runs of closed code, which show what a small definition does. No proof rests on them.

use super::Evaluation;
use super::machine::code::SetCode;
use super::machine::heap::Value;
use super::machine::normal::Normal;
use super::machine::{Calls, Machine};
use super::sets::{SetId, Sets};
use crate::term::{Definition, TermId};

/// A run has this many steps, and [`STEPS_PER_TERM`] more for each term of its definition.
const STEPS: u64 = 1000;
const STEPS_PER_TERM: u64 = 10;

pub(crate) struct Probe(Box<Machine<'static>>);

fn steps_for(definition: &Definition) -> u64 {
    STEPS + STEPS_PER_TERM * definition.body().terms.len() as u64
}

impl Probe {
    pub fn new(evaluation: Evaluation) -> Probe {
        Probe(Box::new(Machine::new(evaluation, Calls::Plain, 0)))
    }

    pub fn normal_form(&mut self, definition: &Definition) -> Option<Normal> {
        self.normal_form_at(definition, definition.body().root()?)
    }

    /// For a closed part of a definition.
    pub fn normal_form_at(&mut self, definition: &Definition, term: TermId) -> Option<Normal> {
        let normal = self.0.aside(steps_for(definition), |machine| {
            let unit = machine.library.unit(definition);
            let code = machine.library.term(unit, term)?;
            let value = machine.evaluate(code, None)?;
            machine.exact_normal_form(value)
        })?;
        if normal.leaves().iter().any(|leaf| matches!(leaf, Normal::Held(_))) { None } else { Some(normal) }
    }

    /// What `helper` gives for a constructor with this form, if it looks into no field. Each field shows as a hole.
    pub fn result_on(&mut self, helper: &Definition, form: &Normal) -> Option<Normal> {
        let blank = Normal::Held(Value::Blank(None));
        let member = form.with_leaves(&mut |leaf| if matches!(leaf, Normal::Hole(_)) { &blank } else { leaf }.clone());
        let result = self.0.aside(steps_for(helper), |machine| {
            let (helper, member) = (machine.value_of(helper)?, machine.rebuild(&member)?);
            let result = machine.apply_to_value(helper, member)?;
            machine.normal_form(result)
        })?;
        Some(result.with_leaves(&mut |leaf| if *leaf == blank { Normal::Hole(0) } else { leaf.clone() }))
    }

    /// The set that a grammar derives, among [`Probe::into_sets`]; `None` if the engine has no such set.
    pub fn set_of(&mut self, grammar: &Definition) -> Option<SetId> {
        let unit = self.0.library.unit(grammar);
        self.0.set_for(SetCode::Grammar(unit))
    }

    pub fn into_sets(self) -> Sets {
        self.0.induction.reading.sets
    }
}
