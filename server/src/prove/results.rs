//! What is proved of the size of a definition's result. No verdict needs it, so it is found only when someone looks.

use std::sync::atomic::AtomicBool;

use super::methods::symbolic::context_for;
use super::{InferredInputs, Options, ResultFact, Store, Unit};
use crate::symbolic;
use crate::term::{Definition, Rules};

pub(crate) struct ResultSizes {
    /// The facts hold on these.
    pub inputs: InferredInputs,
    pub unit: Unit,
    pub facts: Vec<ResultFact>,
}

pub(crate) fn result_sizes(definition: &Definition, options: &Options, store: &dyn Store) -> Option<ResultSizes> {
    if options.rules == Rules::Paper {
        return None;
    }
    let cancelled = AtomicBool::new(false);
    let context = context_for(options, store, &cancelled);
    let fit = symbolic::fit_definition(definition, context).filter(|fit| fit.doubt.is_none() && fit.is_close)?;
    let (unit, facts) = symbolic::result_facts(&fit, context)?;
    Some(ResultSizes { inputs: fit.inputs(context.families, definition), unit, facts })
}
