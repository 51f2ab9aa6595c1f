//! What a subject's helpers say of the data that it is about.

use rustc_hash::FxHashMap;

use super::Shapes;
use super::families::{Families, Known};
use crate::symbolic::{Evaluation, Normal, Probe};
use crate::term::{Definition, Fingerprint, Operator, Primitive, Term};

/// Only this many of the definitions that a subject uses are looked at, the nearest first.
const MOST_HELPERS: usize = 200;
/// A file that writes numbers for its own constructors means its zero and its one.
const MOST_NUMBERS: usize = 2;

pub(super) struct Surroundings<'a> {
    pub families: &'a Families,
    pub is_lazy: bool,
    subject: &'a Definition,
    /// The subject's group and its helpers, each with its number of steps from the subject.
    helpers: Vec<(Definition, usize)>,
    distances: FxHashMap<Fingerprint, usize>,
    probe: Option<Probe>,
    /// By a helper, and the index of a family.
    tests: FxHashMap<(Fingerprint, usize), bool>,
}

impl<'a> Surroundings<'a> {
    pub fn new(subject: &'a Definition, shapes: &Shapes<'a>) -> Self {
        let (families, is_lazy) = (shapes.families, shapes.evaluation == Evaluation::Lazy);
        let (mut helpers, mut next) = (vec![(subject.clone(), 0)], 0);
        let mut distances = FxHashMap::from_iter([(subject.fingerprint(), 0)]);
        while let Some((helper, distance)) = helpers.get(next).cloned() {
            next += 1;
            for used in helper.uses() {
                if (distance == 0 || helpers.len() < MOST_HELPERS) && !distances.contains_key(&used.fingerprint()) {
                    distances.insert(used.fingerprint(), distance + 1);
                    helpers.push((used, distance + 1));
                }
            }
        }
        Surroundings { families, is_lazy, subject, helpers, distances, probe: None, tests: FxHashMap::default() }
    }

    /// How near the subject comes to using one of these.
    pub fn distance<'b>(&self, names: impl Iterator<Item = &'b Definition>) -> Option<usize> {
        names.filter_map(|name| self.distances.get(&name.fingerprint()).copied()).min()
    }

    pub fn is_in_the_prelude(&self) -> bool {
        self.families.is_prelude(self.subject)
    }

    /// Whether `helper` is written for the family with this index: it picks a branch by the constructor that it is given.
    ///
    /// `FST` does that for lists with a flag, but is written for pairs, unless it stands with their constructors.
    pub fn is_test_for(&mut self, helper: &Definition, index: usize) -> bool {
        let Known { family, test, .. } = &self.families.known[index];
        if *test == Some(helper.fingerprint()) {
            return true;
        }
        let probe = self.probe.get_or_insert_with(|| Probe::new(Evaluation::Lazy));
        *self.tests.entry((helper.fingerprint(), index)).or_insert_with(|| {
            let mut branches = Vec::new();
            for constructor in &family.constructors {
                let Some(branch) = probe.result_on(helper, &constructor.form).as_ref().and_then(branch_of) else {
                    return false;
                };
                branches.push(branch);
            }
            let is_projection = probe.result_on(helper, &super::families::scott_form(1, 0, 2)) == Some(Normal::Hole(0));
            !is_projection && branches.iter().any(|&branch| branch != branches[0])
        })
    }

    /// The least numbers that the subject, or something that it names, is written with.
    pub fn least_numbers(&self) -> Vec<u64> {
        let mut numbers = Vec::new();
        for (near, _) in self.helpers.iter().take_while(|&&(_, distance)| distance <= 1) {
            for term in &near.body().terms {
                if let Term::Number(number) = *term {
                    numbers.push(number);
                }
            }
        }
        numbers.sort_unstable();
        numbers.dedup();
        numbers.truncate(MOST_NUMBERS);
        numbers
    }

    /// The numbers with which the subject or a helper compares a result, as in `fst t == 0`.
    pub fn compared_numbers(&self) -> Vec<u64> {
        let mut numbers = Vec::new();
        for (helper, _) in self.helpers.iter().filter(|(helper, _)| !self.families.is_prelude(helper)) {
            let body = helper.body();
            for term in &body.terms {
                let operands = match *term {
                    Term::Arithmetic(Operator::Equal | Operator::Unequal, left, right) => [&body[left], &body[right]],
                    Term::Apply(test, tested) if body[test] == Term::Primitive(Primitive::IsZero) => {
                        [&body[tested], &Term::Number(0)]
                    }
                    _ => continue,
                };
                if let [Term::Apply(..) | Term::Variable(_), &Term::Number(number)]
                | [&Term::Number(number), Term::Apply(..) | Term::Variable(_)] = operands
                {
                    numbers.push(number);
                }
            }
        }
        numbers.sort_unstable();
        numbers.dedup();
        numbers
    }
}

/// Which of its arguments a result goes on with.
fn branch_of(result: &Normal) -> Option<usize> {
    match result.as_boolean() {
        Some(holds) => Some(usize::from(!holds)),
        None => result.start().filter(|&(lambdas, _)| lambdas > 1).map(|(_, head)| head),
    }
}
