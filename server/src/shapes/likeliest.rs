//! The inputs of a function whose uses clash, from the paths on which they do not.
//!
//! In `go l = ISNIL l z (go (TAIL whole))`, `whole` may be empty and have no tail. It is evidently a list all the same.
//! Nothing is proved of such sets, so they only ever serve to find a witness.

use super::Shapes;
use super::choices::next_decision;
use super::inputs::{InferredInputs, Width};
use super::surroundings::Surroundings;
use crate::symbolic::{Reading, Subject, Unfolder};
use crate::term::Definition;

/// `None` unless each set that is applied has a choice that suits it exactly.
pub(crate) fn likeliest_inputs(definition: &Definition, shapes: &Shapes) -> Option<InferredInputs> {
    let mut unfolder = Unfolder::new(&Subject::of(definition, shapes.context()), shapes.context())?;
    let mut around = Surroundings::new(definition, shapes);
    let (mut reading, mut steps) = (Reading::default(), shapes.steps);
    loop {
        let demands = unfolder.demands_past_clashes(&mut reading, &mut steps)?;
        if demands.is_empty() {
            break;
        }
        let decision =
            next_decision(&demands, &reading.sets, &mut around).ok().filter(|decision| decision.is_evident)?;
        decision.choices[0].decide_all(&decision.sets, &mut reading.sets);
    }
    let (sets, signature) = (&reading.sets, reading.signature()?);
    if !sets.have_members(signature.uncurried(sets).parameters) {
        return None;
    }
    let inputs = InferredInputs::of_signature(sets, signature, shapes.families, Width::Usual);
    Some(InferredInputs { parameters: unfolder.parameters(signature), ..inputs })
}
