//! The facts about a result that are worth telling a reader, as far as its summary implies them.

use super::layout::{Layout, View, readable};
use crate::budget::Budget;
use crate::linear::{Detail, Form, Relation};
use crate::symbolic::graph::{Size, Unit};
use crate::symbolic::induction::{Context, Fit};
use crate::symbolic::sets::Kind;

const MOST_BOUNDS: usize = 3;

/// The sizes are those of parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum ResultFact {
    /// The sum of the sizes and the number.
    Sum(Vec<Size>, i64),
    /// The first less the second, or less 1. It stops at 0.
    Difference(Size, Option<Size>),
    Least(Size, Size),
    Greatest(Size, Size),
    /// Rounded down.
    Half(Size),
    HalfRoundedUp(Size),
    AtMost(Size),
    /// Unless that size is 0.
    Below(Size),
    AtLeast(Size),
    /// The result is a boolean, and true just when the first stands so to the second, or to 0.
    TrueWhen(Size, Comparison, Option<Size>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    AtMost,
    Below,
    Equal,
}

/// Wherever the first constraints hold, so do the second.
type Claim = (Vec<Form>, Vec<Form>);

fn equal(left: &Form, right: &Form) -> Vec<Form> {
    vec![left.minus(right), right.minus(left)]
}

fn sum(left: &Form, right: &Form) -> Form {
    left.minus(&right.negated())
}

/// What is known of a result, or of one field of a tuple that is the result: one exact fact, or some bounds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PartFacts {
    /// The fields that lead to it.
    pub part: Vec<usize>,
    /// As in a [`Size`].
    pub element: Option<Vec<usize>>,
    pub unit: Unit,
    pub facts: Vec<ResultFact>,
}

/// Of the whole result, if that is a number, a list or a boolean. Only for a fit without a doubt.
pub(crate) fn result_facts(fit: &Fit, context: Context) -> Option<PartFacts> {
    let layout = Layout::new(&fit.sets, &fit.signature, View::Spine);
    if !layout.gives_a_boolean && !fit.sets.is_chain(fit.signature.result) {
        return None;
    }
    let summary = fit.summary(View::Spine, Detail::Coarse, context)?;
    let known =
        facts_of(&layout, &summary, &mut Budget::cancellable(context.arithmetic_steps, context.cancelled)).pop()?;
    // `true` can be read as an empty list or as a numeral, but nobody means it so.
    let is_constant = matches!(&known.facts[..], [ResultFact::Sum(sizes, _)] if sizes.is_empty());
    if is_constant && !matches!(fit.sets.kind(fit.signature.result), Kind::Nat) { None } else { Some(known) }
}

pub(super) fn facts_of(layout: &Layout, summary: &Relation, budget: &mut Budget) -> Vec<PartFacts> {
    let (sizes, first_result) = (readable(&layout.parameters, 0), layout.parameters.len());
    let mut known = Vec::new();
    if layout.gives_a_boolean {
        let mut facts = implied(summary, tests(&sizes, &Form::variable(first_result)), budget);
        facts.truncate(1);
        known.push(PartFacts { part: Vec::new(), element: None, unit: Unit::Number, facts });
    }
    for (Size { part, element, unit, .. }, result) in readable(&layout.results, first_result) {
        let mut facts = implied(summary, values(&sizes, &result), budget);
        facts.truncate(1);
        if facts.is_empty() {
            facts = implied(summary, bounds(&sizes, &result), budget);
            let sharper = facts.clone();
            facts.retain(
                |fact| !matches!(fact, ResultFact::AtMost(size) if sharper.contains(&ResultFact::Below(size.clone()))),
            );
            facts.truncate(MOST_BOUNDS);
        }
        known.push(PartFacts { part, element, unit, facts });
    }
    known.retain(|part| !part.facts.is_empty());
    known
}

fn implied(summary: &Relation, candidates: Vec<(ResultFact, Vec<Claim>)>, budget: &mut Budget) -> Vec<ResultFact> {
    let mut facts = Vec::new();
    for (fact, claims) in candidates {
        if claims.iter().all(|(given, claimed)| summary.implies(given, claimed, budget) == Ok(true)) {
            facts.push(fact);
        }
    }
    facts
}

fn values(sizes: &[(Size, Form)], result: &Form) -> Vec<(ResultFact, Vec<Claim>)> {
    let always = |value: &Form| vec![(Vec::new(), equal(result, value))];
    let either = |test: Form, yes: &Form, no: &Form| {
        vec![(vec![test.opposite()], equal(result, no)), (vec![test], equal(result, yes))]
    };
    let (mut candidates, zero) = (Vec::new(), Form::default());
    for constant in 0..=1 {
        candidates.push((ResultFact::Sum(Vec::new(), constant), always(&zero.plus(constant))));
    }
    for (size, x) in sizes {
        for constant in 0..=2 {
            candidates.push((ResultFact::Sum(vec![size.clone()], constant), always(&x.plus(constant))));
        }
        candidates.push((ResultFact::Difference(size.clone(), None), either(x.plus(-1), &x.plus(-1), &zero)));
        let rest = x.minus(&sum(result, result));
        let is_0_or_1 = |gap: Form| vec![(Vec::new(), vec![gap.negated().plus(1), gap])];
        candidates.push((ResultFact::HalfRoundedUp(size.clone()), is_0_or_1(rest.negated())));
        candidates.push((ResultFact::Half(size.clone()), is_0_or_1(rest)));
        for (other, y) in sizes {
            candidates.push((ResultFact::Sum(vec![size.clone(), other.clone()], 0), always(&sum(x, y))));
            if other != size {
                let gap = x.minus(y);
                candidates.extend([
                    (ResultFact::Difference(size.clone(), Some(other.clone())), either(gap.clone(), &gap, &zero)),
                    (ResultFact::Least(size.clone(), other.clone()), either(gap.clone(), y, x)),
                    (ResultFact::Greatest(size.clone(), other.clone()), either(gap, x, y)),
                ]);
            }
        }
    }
    candidates
}

fn bounds(sizes: &[(Size, Form)], result: &Form) -> Vec<(ResultFact, Vec<Claim>)> {
    let mut candidates = Vec::new();
    for (size, x) in sizes {
        let gap = x.minus(result);
        candidates.extend([
            (ResultFact::Below(size.clone()), vec![(vec![x.plus(-1)], vec![gap.plus(-1)])]),
            (ResultFact::AtLeast(size.clone()), vec![(Vec::new(), vec![gap.negated()])]),
            (ResultFact::AtMost(size.clone()), vec![(Vec::new(), vec![gap])]),
        ]);
    }
    candidates
}

/// The `tag` of true is 0.
fn tests(sizes: &[(Size, Form)], tag: &Form) -> Vec<(ResultFact, Vec<Claim>)> {
    let just_when =
        |condition: Vec<Form>| vec![(vec![tag.negated()], condition.clone()), (condition, vec![tag.negated()])];
    let mut candidates = Vec::new();
    for (size, x) in sizes {
        candidates.push((ResultFact::TrueWhen(size.clone(), Comparison::Equal, None), just_when(vec![x.negated()])));
        for (other, y) in sizes.iter().filter(|(other, _)| other != size) {
            let fact = |comparison| ResultFact::TrueWhen(size.clone(), comparison, Some(other.clone()));
            candidates.extend([
                (fact(Comparison::AtMost), just_when(vec![y.minus(x)])),
                (fact(Comparison::Below), just_when(vec![y.minus(x).plus(-1)])),
                (fact(Comparison::Equal), just_when(equal(x, y))),
            ]);
        }
    }
    candidates
}
