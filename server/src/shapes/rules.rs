//! The rules that a whole reading must obey, whatever proposed it. No verdict plays a part in them.

use crate::symbolic::{Coverage, Evaluation, Failure, Fit, Kind, SetId, Subject};
use crate::term::Site;

/// Why no sets were found. It is what went wrong with the likeliest reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NotFound {
    /// What is done here does not agree with the other uses of the same value.
    Clash(Site),
    /// Here a value is taken apart as data that there is no set for, such as a list that is its own fold.
    NoFamily(Site),
    /// No input leads to this call.
    Unreached(Site),
    /// The uses ask for data without an end.
    Endless,
    /// They ask for a function that takes or gives itself.
    Circular,
    /// It gives a function that is never applied, or that need have no normal form.
    GivesAFunction,
    OutOfSteps,
    TooLarge,
}

impl NotFound {
    pub(super) fn after(failure: Failure) -> NotFound {
        match failure {
            Failure::Misfit(site) | Failure::Result(site, _) => NotFound::Clash(site),
            Failure::Helper => NotFound::Clash(Site::NOWHERE),
            Failure::NoSuchSet => NotFound::Circular,
            Failure::OutOfSteps => NotFound::OutOfSteps,
        }
    }
}

/// What a reading leaves unexplained, the worst first. It is taken only if no other leaves less.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Flaws {
    /// With a pair in place of a list, `ISNIL l z (f l)` never gets to `z`.
    unreached: usize,
    /// With any function for the test of `until p f x = p x x (until p f (f x))`, the recursion has no base case.
    lacks_a_way_out: bool,
    /// With an option in place of a list, the handler of `l z (λh. B (f h) go)` gives a function.
    has_unwritten_arguments: bool,
}

impl Flaws {
    pub fn are_none(self) -> bool {
        self == Flaws::default()
    }
}

/// `Err` if the sets are no question about `subject`.
pub(super) fn judge(
    subject: &Subject,
    fit: &Fit,
    coverage: &Coverage,
    evaluation: Evaluation,
) -> Result<Flaws, NotFound> {
    let (sets, whole) = (&fit.sets, fit.signature.uncurried(&fit.sets));
    let inputs = sets.reachable(whole.parameters.iter().copied());
    let of_its_signature = judge_signature(fit, evaluation);
    if of_its_signature == Err(NotFound::Endless) {
        return Err(NotFound::Endless);
    }
    // With `Bool` for the input of `FACT`, no path gets as far as the recursive call.
    if let Some(call) = coverage.unreached_call {
        return Err(NotFound::Unreached(call));
    }
    let is_function = matches!(subject, Subject::Function(_));
    let is_exercised = if is_function { coverage.recurs } else { coverage.unreached.is_empty() };
    if !is_exercised {
        return Err(NotFound::Unreached(coverage.unreached.first().copied().unwrap_or(Site::NOWHERE)));
    }
    // `f x = g` has a value whatever `g` does.
    let hides_a_function = !is_function && fit.hides_a_function() && !fit.is_blank();
    if hides_a_function {
        return Err(NotFound::GivesAFunction);
    }
    of_its_signature?;
    let is_function_set = |set| matches!(sets.kind(set), Kind::Fun(..));
    let may_be_a_choice = |&input: &SetId| matches!(*sets.kind(input), Kind::Fun(_, rest) if is_function_set(rest));
    Ok(Flaws {
        unreached: coverage.unreached.len(),
        lacks_a_way_out: is_function && inputs.iter().any(may_be_a_choice) && !coverage.has_way_out,
        has_unwritten_arguments: whole.parameters.len() > fit.written,
    })
}

/// The rules that do not depend on what the paths have reached.
pub(super) fn judge_signature(fit: &Fit, evaluation: Evaluation) -> Result<(), NotFound> {
    let (sets, whole) = (&fit.sets, fit.signature.uncurried(&fit.sets));
    // Of an empty set anything is true.
    let is_stream = |&set: &SetId| evaluation == Evaluation::Lazy && sets.is_a_stream_of_finite_values(set);
    if !sets.have_members(whole.parameters.iter().copied().filter(|set| !is_stream(set))) {
        return Err(NotFound::Endless);
    }
    // A stream has no normal form.
    if evaluation == Evaluation::Lazy && sets.holds_streams(whole.result) {
        return Err(NotFound::Endless);
    }
    if evaluation == Evaluation::Lazy && sets.holds_functions(whole.result) {
        return Err(NotFound::GivesAFunction);
    }
    Ok(())
}

/// Whether the inputs have a tuple of one field. Any function of a function can be taken for that, so it shows nothing.
pub(super) fn has_a_disguise(fit: &Fit) -> bool {
    let sets = &fit.sets;
    let inputs = sets.reachable(fit.signature.uncurried(sets).parameters);
    inputs.into_iter().any(|input| sets.is_tuple(input) && sets.parts(input).len() == 1)
}
