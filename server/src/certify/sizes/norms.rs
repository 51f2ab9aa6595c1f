//! The norms that are tried, and which of them say something about the members of a set.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::checker::{Alternative, Head, Induction, SetId, Weight};
use crate::linear::Dimension;

/// Tuples inside tuples have sizes of their own down to this depth.
const DEEPEST_TUPLE: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Norm {
    /// The cells along the last fields.
    Length,
    /// All cells, and the numbers in them.
    Total,
    /// Which constant the last fields end in.
    Tag,
    /// This field of a tuple with this head, in the norm with this index.
    Part(Head, usize, usize),
    /// All the weightings that have been found, each as a size of its own.
    Weighted,
}

/// What each norm of a proof is.
#[derive(Default)]
pub(super) struct Norms(Vec<Norm>);

impl Norms {
    /// Adds the norm to the proof, unless it is there.
    pub fn index(&mut self, proof: &mut Induction, norm: Norm) -> usize {
        if let Some(known) = self.0.iter().position(|&known| known == norm) {
            return known;
        }
        let own = self.0.len();
        self.0.push(norm);
        let heads: BTreeSet<(Head, usize)> = proof.sets.iter().flatten().map(|it| (it.head, it.fields.len())).collect();
        let (ends, mut weights, mut constants) = (ends_with_fields(proof), Vec::new(), 0..);
        for (head, fields) in heads {
            let cell = u64::from(!matches!(head, Head::Numeral | Head::Count));
            let (constant, terms) = match (norm, fields.checked_sub(1)) {
                (Norm::Part(tuple, field, inner), _) if tuple == head => (0, vec![(1, field, inner)]),
                (Norm::Tag, None) if !holds_a_number(head) => (constants.next().unwrap_or(0), Vec::new()),
                (Norm::Tag, Some(last)) => (0, vec![(1, last, own)]),
                (Norm::Length, Some(last)) => (if ends.contains(&head) { 0 } else { cell }, vec![(1, last, own)]),
                (Norm::Total, Some(_)) => (cell, (0..fields).map(|field| (1, field, own)).collect()),
                _ => continue,
            };
            weights.push(Weight { head, constant, terms });
        }
        proof.norms.push(weights);
        own
    }

    pub fn add_weighting(&mut self, proof: &mut Induction, weights: Vec<Weight>) {
        self.0.push(Norm::Weighted);
        proof.norms.push(weights);
    }

    /// A tuple has those of its parts. Other data has a size, and a tag if it may end in several constants.
    pub fn dimensions(&mut self, proof: &mut Induction, set: SetId, size: Norm) -> Vec<(usize, Dimension)> {
        if size != Norm::Weighted {
            return self.dimensions_at(proof, set, size, 0);
        }
        let weightings = (0..self.0.len()).filter(|&norm| self.0[norm] == Norm::Weighted && size_varies(proof, set));
        weightings.map(|norm| (norm, Dimension::Size)).collect()
    }

    fn dimensions_at(
        &mut self,
        proof: &mut Induction,
        set: SetId,
        size: Norm,
        depth: usize,
    ) -> Vec<(usize, Dimension)> {
        let (alternatives, mut dimensions) = (proof.sets[set].clone(), Vec::new());
        if depth < DEEPEST_TUPLE && is_a_tuple(proof, set) {
            for Alternative { head, fields } in alternatives {
                for (field, &part) in fields.iter().enumerate() {
                    for (inner, kind) in self.dimensions_at(proof, part, size, depth + 1) {
                        let dimension = (self.index(proof, Norm::Part(head, field, inner)), kind);
                        dimensions.extend((!dimensions.contains(&dimension)).then_some(dimension));
                    }
                }
            }
            return dimensions;
        }
        if size_varies(proof, set) {
            dimensions.push((self.index(proof, size), Dimension::Size));
        }
        let ends = heads_within(proof, set, |fields| fields.last_chunk::<1>().map_or(&[], |last| last));
        let constants = ends.iter().filter(|&&(_, is_last)| is_last).count();
        if constants > 1 && !ends.iter().any(|&(head, _)| holds_a_number(head)) {
            dimensions.push((self.index(proof, Norm::Tag), Dimension::Tag));
        }
        dimensions
    }
}

/// The last cells of chains that end in no constant. They count 0, as nothing would tell a symbol that it is at least 1.
fn ends_with_fields(proof: &Induction) -> FxHashSet<Head> {
    let mut ends = FxHashSet::default();
    for (set, alternatives) in proof.sets.iter().enumerate() {
        if let [one, other] = &alternatives[..] {
            for (link, end) in [(one, other), (other, one)] {
                if link.fields.last() == Some(&set) && end.fields.last().is_some_and(|&last| last != set) {
                    ends.insert(end.head);
                }
            }
        }
    }
    ends
}

fn holds_a_number(head: Head) -> bool {
    matches!(head, Head::Number(_) | Head::Nat | Head::Any)
}

/// All its members have one head, and none holds another member.
fn is_a_tuple(proof: &Induction, set: SetId) -> bool {
    let alternatives = &proof.sets[set];
    let Some(first) = alternatives.first().filter(|first| matches!(first.head, Head::Closure(_) | Head::Delay(_)))
    else {
        return false;
    };
    // A list that is not empty has the cell of its tail.
    let is_its_own_tail =
        |&last: &SetId| proof.sets[last].iter().any(|it| it.head == first.head && it.fields.last() == Some(&last));
    if first.fields.last().is_some_and(is_its_own_tail) {
        return false;
    }
    let fields = fields_of(alternatives);
    alternatives.iter().all(|other| other.head == first.head) && !sets_within(proof, fields, |all| all).contains(&set)
}

fn fields_of(alternatives: &[Alternative]) -> Vec<SetId> {
    alternatives.iter().flat_map(|alternative| alternative.fields.iter().copied()).collect()
}

/// It does not for the few closures of a knot, which would only crowd out the sizes that matter.
pub(super) fn size_varies(proof: &Induction, set: SetId) -> bool {
    sets_within(proof, vec![set], |all| all).into_iter().any(|part| {
        let alternatives = &proof.sets[part];
        let cells = alternatives.iter().filter(|alternative| !alternative.fields.is_empty()).count();
        let has_numbers = alternatives.iter().any(|alternative| matches!(alternative.head, Head::Nat | Head::Any));
        let holds_itself = || sets_within(proof, fields_of(alternatives), |all| all).contains(&part);
        has_numbers || (0 < cells && cells < alternatives.len()) || (cells > 1 && holds_itself())
    })
}

/// Each with whether it has no fields.
fn heads_within(proof: &Induction, set: SetId, followed: fn(&[SetId]) -> &[SetId]) -> FxHashSet<(Head, bool)> {
    let alternatives = sets_within(proof, vec![set], followed).into_iter().flat_map(|part| &proof.sets[part]);
    alternatives.map(|alternative| (alternative.head, alternative.fields.is_empty())).collect()
}

fn sets_within(proof: &Induction, mut pending: Vec<SetId>, followed: fn(&[SetId]) -> &[SetId]) -> FxHashSet<SetId> {
    let mut reached = FxHashSet::default();
    while let Some(set) = pending.pop() {
        if reached.insert(set) {
            pending.extend(proof.sets[set].iter().flat_map(|alternative| followed(&alternative.fields)));
        }
    }
    reached
}
