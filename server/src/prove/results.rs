//! What is known of the size and the shape of a definition's result. No verdict needs it, so it is found only when someone looks.

use super::methods::symbolic::shapes;
use super::question::Posed;
use super::{InferredInputs, Lemmas, Options, PartFacts, Question, QuestionKind, Store};
use crate::budget::watch;
use crate::shapes::{Shapes, Width};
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
    with_shapes(definition, options, store, |shapes| sizes_by(shapes, definition))
}

fn sizes_by(shapes: Shapes, definition: &Definition) -> Option<ResultSizes> {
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
    with_shapes(function, options, store, |shapes| {
        shapes.infer(function).map(|found| shapes.families.expected_result(&found.fit, arguments)).unwrap_or_default()
    })
}

fn with_shapes<T>(function: &Definition, options: &Options, store: &dyn Store, work: impl FnOnce(Shapes) -> T) -> T {
    let question = Question::new(function.clone(), QuestionKind::Definition);
    let (no_lemmas, cancelled) = (Lemmas::default(), watch::flag());
    work(shapes(&Posed::as_written(&question, options, &no_lemmas, store, &cancelled)))
}
