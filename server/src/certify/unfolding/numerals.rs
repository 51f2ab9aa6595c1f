//! Finds the λs that make Church numerals, such as the `λf x. f (n f x)` of a successor.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::text::Text;
use crate::checker::{
    Alternative, Fields, Fuel, Guide, Head, Machine, Path, Point, SetId, Signature, Step, Stop, Term, TermId, ValueId,
};

const STEPS_FOR_A_TRIAL: u64 = 1000;
const SAMPLE: u64 = 2;

/// The sets of a trial.
const SAMPLE_NUMBER: SetId = 0;
const SAMPLE_NUMERAL: SetId = 1;
const NUMBERS: SetId = 2;
const NUMERALS: SetId = 3;

/// Those that are a numeral if their free variables are. `λf x. x` is left out, as it is `false` and `nil` too.
pub(in crate::certify) fn numeral_makers(text: &Text) -> FxHashSet<TermId> {
    let (program, mut makers, mut inside_makers) = (text.program, FxHashSet::default(), FxHashSet::default());
    for (id, term) in program.statement.terms.iter().enumerate().rev() {
        let Term::Lambda(step, rest) = *term else { continue };
        if !program.free(rest).contains(&step) || inside_makers.contains(&id) || text.applies_itself(id) {
            continue;
        }
        let (fuel, fields) = (Fuel::new(STEPS_FOR_A_TRIAL), vec![SAMPLE_NUMERAL; program.free(id).len()]);
        if Machine::new(program, &mut Trial, &fuel).on_every_path(Point::Term(id), &fields, NUMERALS, true).is_ok() {
            makers.insert(id);
            inside_makers.insert(rest);
        }
    }
    makers
}

struct Trial;

impl Guide for Trial {
    fn lemma_for(&mut self, _: &mut Path, _: Point, _: Fields) -> Step<Option<Signature>> {
        Ok(None)
    }

    fn alternatives(&mut self, set: SetId) -> Rc<[Alternative]> {
        let (head, fields) = match set {
            SAMPLE_NUMBER => (Head::Number(SAMPLE), Vec::new()),
            SAMPLE_NUMERAL => (Head::Numeral, vec![SAMPLE_NUMBER]),
            NUMBERS => (Head::Nat, Vec::new()),
            _ => (Head::Numeral, vec![NUMBERS]),
        };
        Rc::new([Alternative { head, fields }])
    }

    fn alternative_for(&mut self, _: &mut Path, _: ValueId, set: SetId) -> Step<Option<Alternative>> {
        Ok(self.alternatives(set).first().cloned())
    }

    fn note_fault(&mut self, cause: &'static str) -> Step<()> {
        Err(Stop::Fault(cause))
    }
}
