//! What is known of the size and the shape of a definition's result. No verdict needs it, so it is found only when someone looks.

use super::methods::symbolic::shapes_for;
use super::{InferredInputs, Options, PartFacts, Store};
use crate::budget::watch;
use crate::shapes::Width;
use crate::symbolic;
use crate::term::{Definition, Expectations, Rules};

pub(crate) struct ResultSizes {
    /// The facts hold on these.
    pub inputs: InferredInputs,
    pub known: PartFacts,
}

pub(crate) fn result_sizes(definition: &Definition, options: &Options, store: &dyn Store) -> Option<ResultSizes> {
    if options.rules == Rules::Paper {
        return None;
    }
    let cancelled = watch::flag();
    let shapes = shapes_for(options, store, &cancelled);
    let found = shapes.infer(definition).ok().filter(|found| found.fit.doubt.is_none())?;
    // A constant shows its value, which says more.
    if found.fit.signature.parameters.is_empty() {
        return None;
    }
    let known = symbolic::result_facts(&found.fit, shapes.context())?;
    Some(ResultSizes { inputs: InferredInputs::new(&found.fit, shapes.families, Width::Widest), known })
}

/// What `function` gives for so many arguments, as far as its shape shows.
pub(crate) fn expected_result(
    function: &Definition,
    arguments: usize,
    options: &Options,
    store: &dyn Store,
) -> Expectations {
    let cancelled = watch::flag();
    let shapes = shapes_for(options, store, &cancelled);
    shapes.infer(function).map(|found| shapes.families.expected_result(&found.fit, arguments)).unwrap_or_default()
}
