//! Inferred inputs in plain words, and why some were not found.

use super::markup::{clipped, listed};
use super::naming::Naming;
use super::sets::{Length, Speller};
use crate::prove::{InferredInputs, InferredSet, NotFound, Outcome};
use crate::term::Site;

fn in_words(set: &InferredSet, speller: &Speller) -> String {
    match *set {
        InferredSet::Any => "anything".into(),
        InferredSet::Nat => "a number".into(),
        InferredSet::Bool => "a boolean".into(),
        InferredSet::Church => "a Church numeral".into(),
        InferredSet::Fun(..) => match set.result() {
            InferredSet::Any => "a function that always ends".into(),
            result => format!("a function that always gives {}", in_words(result, speller)),
        },
        InferredSet::Data(index) => {
            let names: Vec<String> = speller.constructors(index).iter().map(|name| format!("`{name}`")).collect();
            let kind = if speller.is_stream(index) { "an endless stream" } else { "finite data" };
            format!("{kind} made of {}", listed(&names))
        }
    }
}

/// "`n` is a Church numeral; `l` is finite data made of `NIL` and `CONS`"; `None` if nothing was inferred.
pub(super) fn assumption(naming: Naming, outcome: &Outcome) -> Option<String> {
    let inferred = outcome.inferred.as_ref().filter(|inferred| !inferred.sets.is_empty())?;
    Some(assumed_sets(naming, inferred, outcome.inputs.len() - inferred.sets.len()).join("; "))
}

/// A clause for each set. They follow so many `declared` arguments.
pub(super) fn assumed_sets(naming: Naming, inferred: &InferredInputs, declared: usize) -> Vec<String> {
    let speller = Speller::new(naming, inferred, Length::Whole);
    let (mut clauses, written) = (Vec::new(), if declared > 0 { parameter_names(naming) } else { Vec::new() });
    for (index, set) in inferred.sets.iter().enumerate() {
        let name = inferred.parameters.get(index).copied().flatten().and_then(|site| naming.binder(site));
        // A completed check has no variables of its own, but its definition may name them.
        let name = name.or_else(|| *written.get(declared + index)?);
        let name = name.map_or(format!("argument {}", declared + index + 1), |name| format!("`{}`", clipped(name, 24)));
        clauses.push(format!("{name} is {}", in_words(set, &speller)));
    }
    clauses
}

/// For a function whose inputs were not found: where its uses disagree, or which limit was met.
pub(super) fn why_not_found(naming: Naming, cause: NotFound) -> String {
    let code = |site: Site| match naming.location(site) {
        Some(_) => format!("`{}`", naming.code(site)),
        None => "one of its calls".into(),
    };
    let reason = match cause {
        NotFound::Clash(site) => format!("{} uses a value in a way that does not agree with the rest", code(site)),
        NotFound::NoFamily(site) => {
            format!("{} takes apart data that is its own fold, in a way that is out of reach", code(site))
        }
        NotFound::Unreached(site) => format!("none of the inputs that suit it leads to {}", code(site)),
        NotFound::Endless => "only endless data would suit it".into(),
        NotFound::Circular => "it would take a function that is its own argument or result".into(),
        NotFound::GivesAFunction => "it gives a function, and nothing shows what that is applied to".into(),
        NotFound::OutOfSteps => "the step budget ran out".into(),
        NotFound::TooLarge => "it is too large".into(),
    };
    format!("its inputs were not found, since {reason}")
}

/// Those of the λs that the subject starts with.
pub(super) fn parameter_names(naming: Naming<'_>) -> Vec<Option<&str>> {
    let Some(definition) = &naming.snapshot.entity(naming.subject).definition else { return Vec::new() };
    definition.body().parameters().into_iter().map(|binder| naming.binder(definition.binder_site(binder))).collect()
}
