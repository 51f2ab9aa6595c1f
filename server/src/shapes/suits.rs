//! How well one kind of set suits one demand.

use crate::symbolic::{Application, Family, Kind, Look, Normal, Outline, Sets, Source};
use crate::term::{Definition, Term};

/// The best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Suits {
    /// Something speaks for it, and nothing against it.
    Exactly,
    /// Nothing speaks for it or against it.
    Possibly,
    /// People seldom write that, as with a handler that has more λs than it gets fields.
    Loosely,
    /// It can be run, but is hardly what was meant, as with a list that is given one handler.
    Strained,
    Not,
}

impl Suits {
    /// For two demands together. What speaks against a set outweighs what speaks for it.
    pub fn and(self, other: Suits) -> Suits {
        if self.max(other) > Suits::Possibly { self.max(other) } else { self.min(other) }
    }
}

/// What an argument is, as a branch of a case analysis.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Branch {
    /// A λ that is written in place, or a recursive function. It takes just so many fields.
    Handler(usize),
    /// A named function, or a part of a call of one. It seems to take so many.
    Function(usize),
    /// `λa b. a` by its name. It is a constant, or picks one of so many fields.
    Selector(usize),
    /// A constructor with its fields, a numeral, or a number that is written out.
    Constant,
    /// An input that is data, or a number that is computed.
    Value,
    /// An input about which nothing is known.
    Undecided,
    Unseen,
}

pub(super) fn branch(look: &Look, sets: &Sets) -> Branch {
    match (&look.outline, &look.source) {
        (_, Source::InPlace) => Branch::Handler(look.awaits),
        (Outline::Function, Source::Nowhere) => Branch::Handler(look.awaits),
        (Outline::Function, _) | (Outline::Cell { lambdas: 1, arguments: 0, .. }, _) => Branch::Function(look.awaits),
        // `PRED = λn f x. n …` starts as data does.
        (Outline::Cell { arguments: 1.., .. }, Source::Named(_)) => Branch::Function(look.awaits),
        // `K FALSE` ignores one field.
        (&Outline::Cell { lambdas, .. }, Source::Applied(_)) if look.awaits < lambdas => Branch::Function(look.awaits),
        (&Outline::Cell { lambdas, arguments: 0, .. }, _) => Branch::Selector(lambdas),
        (Outline::Boolean(_), _) => Branch::Selector(2),
        (Outline::Cell { .. } | Outline::Numeral | Outline::Number(Some(_)), _) => Branch::Constant,
        (Outline::Number(None), _) => Branch::Value,
        (&Outline::Input(set), _) => match *sets.kind(set) {
            Kind::Undecided | Kind::Any => Branch::Undecided,
            Kind::Fun(..) => Branch::Function(1),
            Kind::Nat | Kind::Church | Kind::Data(..) => Branch::Value,
        },
        (Outline::Unseen | Outline::Variable, _) => Branch::Unseen,
    }
}

fn is_boolean(look: &Look) -> bool {
    matches!(look.outline, Outline::Boolean(_) | Outline::Cell { lambdas: 2, arguments: 0, .. })
}

/// How many arguments each handler gets, if the family is in Scott's encoding; else those of its widest cell.
pub(super) fn arities(family: &Family) -> Vec<usize> {
    let mut arities = Vec::new();
    let widest = family.constructors.iter().max_by_key(|constructor| constructor.fields);
    let Some((handlers, _)) = widest.and_then(|constructor| constructor.form.start()) else { return arities };
    arities.resize(handlers, 0);
    for constructor in &family.constructors {
        if let Some((_, index)) = constructor.form.start().filter(|&(own, _)| own == handlers) {
            arities[index] = constructor.form.under_lambdas().1.head().1.max(arities[index]);
        }
    }
    arities
}

/// For a case analysis whose handlers get so many fields.
///
/// Each handler may have as many λs more as there are arguments after the handlers: `l (λ_. z) (λh t _. …) I`.
pub(super) fn as_case_analysis(application: &Application, arities: &[usize], sets: &Sets) -> Suits {
    let with_extra = |extra: usize| {
        let pairs = application.arguments.iter().zip(arities);
        pairs.fold(Suits::Possibly, |suits, (look, &fields)| suits.and(as_handler(look, fields, extra, arities.len(), sets)))
    };
    let plain = with_extra(0);
    match application.written.checked_sub(arities.len()) {
        // `f x` is a call, though a tuple would take a function `x` too.
        Some(0) if arities.len() == 1 && plain == Suits::Possibly => Suits::Loosely,
        Some(0) => plain,
        // A pair is seldom given more than its handler.
        Some(extra) if arities.len() > 1 => with_extra(extra).min(plain.and(Suits::Loosely)),
        Some(extra) => with_extra(extra).min(plain).and(Suits::Loosely),
        None if application.arguments.len() >= arities.len() => plain,
        None => plain.and(Suits::Strained),
    }
}

fn as_handler(look: &Look, fields: usize, extra: usize, handlers: usize, sets: &Sets) -> Suits {
    let given = fields + extra;
    match branch(look, sets) {
        Branch::Handler(lambdas) | Branch::Function(lambdas) if lambdas == given => Suits::Exactly,
        Branch::Handler(_) if look.head.is_some_and(|head| head >= given) && handlers > 1 => Suits::Possibly,
        Branch::Handler(lambdas) if lambdas > given => Suits::Loosely,
        Branch::Handler(_) if look.takes >= given => Suits::Possibly,
        Branch::Handler(_) => Suits::Strained,
        Branch::Selector(lambdas) if lambdas == given && handlers == 1 => Suits::Exactly,
        Branch::Selector(lambdas) if lambdas == given => Suits::Loosely,
        Branch::Selector(_) | Branch::Constant | Branch::Value if given > 0 => Suits::Strained,
        _ => Suits::Possibly,
    }
}

/// `is_a_result` says that the set is what a function argument gives, as in `p h yes no`.
pub(super) fn as_choice(application: &Application, is_a_result: bool, sets: &Sets) -> Suits {
    let suits = as_case_analysis(application, &[0, 0], sets);
    let [first, second, ..] = &application.arguments[..] else { return suits };
    let branches = [branch(first, sets), branch(second, sets)];
    // `n ZERO I` is a predecessor, and `l nil (λ_ t. t)` a tail.
    if application.written == 2 && branches.iter().any(|branch| matches!(branch, Branch::Function(_) | Branch::Handler(_))) {
        return suits.and(Suits::Loosely);
    }
    let starts_with_a_constant = matches!(branches[0], Branch::Selector(_) | Branch::Constant);
    let is_evident = starts_with_a_constant
        || is_boolean(second)
        || application.helper.as_ref().is_some_and(is_conditional)
        || (is_a_result && !branches.contains(&Branch::Undecided));
    if is_evident { suits.and(Suits::Exactly) } else { suits }
}

/// Whether it is `λc a b. c a b`, or applies its first parameter to itself, as `λp q. p q p` does.
fn is_conditional(helper: &Definition) -> bool {
    let (body, parameters) = (helper.body(), helper.body().parameters());
    let Some(mut term) = body.root() else { return false };
    while let Term::Lambda(_, inner) = body[term] {
        term = inner;
    }
    let (head, arguments) = body.spine(term);
    let is_passed_on = std::iter::once(&head).chain(&arguments).map(|&part| body[part].clone()).eq(parameters.into_iter().map(Term::Variable));
    arguments.len() == 2 && (is_passed_on || arguments.iter().any(|&argument| body[argument] == body[head]))
}

/// A Church numeral repeats a function of one argument, whatever the number of λs that a named one has.
pub(super) fn as_iteration(application: &Application, sets: &Sets) -> Suits {
    let suits = as_case_analysis(application, &[1, 0], sets);
    match branch(&application.arguments[0], sets) {
        Branch::Function(_) if let Some(start) = application.arguments.get(1) => {
            Suits::Exactly.and(as_handler(start, 0, 0, 2, sets))
        }
        Branch::Function(_) | Branch::Handler(_) => suits.min(Suits::Loosely),
        _ => suits,
    }
}

/// A function that is handed a function is Scott data in disguise.
pub(super) fn as_call(application: &Application, sets: &Sets) -> Suits {
    let written = &application.arguments[..application.written];
    let is_function = |look: &Look| matches!(branch(look, sets), Branch::Handler(_) | Branch::Function(_));
    match branch(&written[0], sets) {
        _ if written[0].outline == Outline::Variable || is_function(&written[0]) => Suits::Strained,
        _ if written.iter().any(is_function) => Suits::Loosely,
        // In a helper that is `FST`; in the subject's own text it is a continuation.
        Branch::Selector(_) if application.helper.is_some() => Suits::Loosely,
        _ => Suits::Exactly,
    }
}

/// Whether a value with this outline may have this form.
pub(super) fn may_have_form(outline: &Outline, form: &Normal) -> bool {
    match (outline, form) {
        (Outline::Unseen | Outline::Input(_) | Outline::Variable | Outline::Function, _) | (_, Normal::Hole(_)) => true,
        (&Outline::Number(number), Normal::Number(wanted)) => number.is_none() || number == wanted.as_constant(),
        (&Outline::Number(Some(0)) | &Outline::Boolean(false), _) if form.start() == Some((2, 1)) => form.under_lambdas().1.head().1 == 0,
        (&Outline::Boolean(holds), _) => form.as_boolean() == Some(holds) || (holds && form.start() == Some((2, 0)) && form.leaves().len() == 1),
        (&Outline::Cell { lambdas: 2, head, arguments: 0, .. }, &Normal::Boolean(holds)) => holds == (head == 0),
        (Outline::Numeral | Outline::Number(_), _) => form.under_lambdas().0 == 2 && form.leaves().len() > 1 && !form.has_holes(),
        (Outline::Cell { lambdas, head, arguments, first }, _) => {
            let parts = form.under_lambdas().1.arguments();
            let is_same_cell = form.start() == Some((*lambdas, *head)) && parts.len() == *arguments;
            is_same_cell && parts.first().is_none_or(|part| may_have_form(first, &part.closed(*lambdas)))
        }
    }
}

/// For a value that must be a member of `family`. A bare constant speaks for it only by its name.
pub(super) fn as_member(look: &Look, family: &Family) -> Suits {
    let is_named = match &look.source {
        Source::Named(name) | Source::Applied(name) => family.names().any(|own| own.fingerprint() == name.fingerprint()),
        Source::Nowhere | Source::InPlace => false,
    };
    let matching = family.constructors.iter().find(|constructor| may_have_form(&look.outline, &constructor.form));
    match (&look.outline, matching) {
        (_, None) => Suits::Not,
        (Outline::Function, _) => Suits::Strained,
        (Outline::Number(_), Some(constructor)) if !matches!(constructor.form, Normal::Number(_)) => Suits::Strained,
        (Outline::Cell { arguments: 1.., .. }, _) => Suits::Exactly,
        _ if is_named => Suits::Exactly,
        _ => Suits::Possibly,
    }
}
