//! The definitions that may be constructors, and their normal forms.

use std::hash::Hash;

use xxhash_rust::xxh3::Xxh3Default;

use crate::symbolic::{Constructor, Evaluation, Normal, Probe};
use crate::term::{Definition, Fingerprint, Term};

/// A constructor, or the test for one, rests on a chain of at most this many other definitions.
const DEEPEST: u32 = 12;
const MOST_TERMS: usize = 1000;

/// A definition or grammar that is in scope. Their order says which belong together.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub definition: Definition,
    pub is_prelude: bool,
}

impl Candidate {
    pub fn fingerprint_of(candidates: &[Candidate]) -> Fingerprint {
        let mut hasher = Xxh3Default::new();
        for candidate in candidates {
            (candidate.definition.fingerprint(), candidate.is_prelude).hash(&mut hasher);
        }
        Fingerprint(hasher.digest128())
    }

    /// Whether it may be a grammar, a constructor or the test for one. What computes with numbers is none of them.
    pub fn may_be(definition: &Definition) -> bool {
        let body = definition.body();
        let computes = |term: &Term| matches!(term, Term::Arithmetic(..) | Term::Primitive(_));
        let is_small = definition.depth() <= DEEPEST && body.terms.len() <= MOST_TERMS;
        let is_plain = || !definition.is_recursive() && !definition.has_inputs() && !body.terms.iter().any(computes);
        body.root().is_none() || (is_small && is_plain())
    }
}

/// A candidate with a closed normal form.
pub(super) struct Form<'a> {
    pub position: usize,
    pub candidate: &'a Candidate,
    pub normal: Normal,
    /// If it is data that holds each of its first arguments once.
    pub constructor: Option<Constructor>,
}

impl Form<'_> {
    pub fn definition(&self) -> &Definition {
        &self.candidate.definition
    }
}

/// They are read by value, so that a name stands for its form in every order: `K NIL (Y I)` is no constructor.
pub(super) fn forms_of(candidates: &[Candidate]) -> Vec<Form<'_>> {
    let mut probe = Probe::new(Evaluation::Eager);
    let mut forms = Vec::new();
    for (position, candidate) in candidates.iter().enumerate() {
        if Candidate::may_be(&candidate.definition)
            && let Some(normal) = probe.normal_form(&candidate.definition)
        {
            let constructor = as_constructor(&normal, &candidate.definition);
            forms.push(Form { position, candidate, normal, constructor });
        }
    }
    forms
}

fn as_constructor(normal: &Normal, name: &Definition) -> Option<Constructor> {
    let leaves = normal.leaves();
    let is_held_once = |level: &usize| leaves[1..].iter().filter(|&&leaf| *leaf == Normal::Bound(*level)).count() == 1;
    let (mut cell, mut fields) = (normal, 0);
    while let (Normal::Lambda(inner), true) = (cell, is_held_once(&fields)) {
        (cell, fields) = (inner, fields + 1);
    }
    let form = cell.with_leaves(&mut |leaf| match *leaf {
        Normal::Bound(level) if level < fields => Normal::Hole(level),
        Normal::Bound(level) => Normal::Bound(level - fields),
        _ => leaf.clone(),
    });
    if is_data(&form, 0) { Some(Constructor { form, fields, name: Some(name.clone()) }) } else { None }
}

/// Whether a form under `outer` λs is a built-in value, or hands fields and data to one of its own variables.
fn is_data(form: &Normal, outer: usize) -> bool {
    let (lambdas, mut body) = form.under_lambdas();
    let is_part = |part: &Normal| {
        let is_own = |leaf: &Normal| matches!(*leaf, Normal::Bound(level) if level >= outer + lambdas);
        let is_numeral = || part.under_lambdas().0 == 2 && part.leaves().into_iter().all(is_own);
        matches!(part, Normal::Hole(_) | Normal::Opaque) || is_data(part, outer + lambdas) || is_numeral()
    };
    while let Normal::Apply(operator, operand) | Normal::Power { function: operator, inner: operand, .. } = body {
        let is_repeated = matches!(body, Normal::Power { exponent, .. } if exponent.as_constant() != Some(1));
        if is_repeated || !is_part(operand) {
            return false;
        }
        body = operator;
    }
    match *body {
        Normal::Bound(level) => level >= outer,
        Normal::Number(_) | Normal::Boolean(_) => true,
        _ => false,
    }
}
