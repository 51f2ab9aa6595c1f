//! What an undecided set may be, the likeliest first.
//!
//! Choices are ordered by how well they suit all the demands on the set, then by whether a helper or a name speaks for
//! them, and then by their [`Standing`].

use std::sync::Arc;

use super::evidence::Evidence;
use super::rules::NotFound;
use super::suits::{self, Suits};
use super::surroundings::Surroundings;
use crate::symbolic::{Demand, Family, Kind, Requirement, SetId, Sets};
use crate::term::Site;

/// Past this many waiting sets, those with the same one plausible choice are decided together. Each decision costs an
/// unfolding, so one at a time they would take quadratic time.
const MOST_DECIDED_SINGLY: usize = 8;

#[derive(Clone, PartialEq)]
pub(super) enum Shape {
    Nat,
    Church,
    Fun,
    Data(Arc<Family>),
    /// The data whose last field it is.
    Whole(SetId),
    Any,
}

/// The likeliest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Standing {
    /// The subject, or a helper so many steps away, builds it.
    Built(usize),
    /// A number, a boolean or a function.
    BuiltIn,
    Own,
    /// Church numerals, in a file that has some.
    Church,
    Prelude,
    /// A family of pairs, where nothing says that they are more than pairs.
    Cells,
    RunnerUp,
    Invented,
}

#[derive(Clone)]
pub(super) struct Choice {
    pub shape: Shape,
    pub suits: Suits,
    /// A helper that the member is given to, or the name that it is built with, is for this set.
    pub is_attested: bool,
    pub standing: Standing,
    /// Something speaks against it, and there is a better one. A slip must not move the question there.
    pub is_far_fetched: bool,
}

impl Choice {
    pub fn new(shape: Shape, suits: Suits, standing: Standing) -> Choice {
        Choice { shape, suits, is_attested: false, standing, is_far_fetched: false }
    }

    pub fn rank(&self) -> (Suits, bool, Standing) {
        (self.suits, !self.is_attested, self.standing)
    }

    pub fn is_function(&self) -> bool {
        self.shape == Shape::Fun
    }

    pub fn is_tuple(&self) -> bool {
        matches!(&self.shape, Shape::Data(family) if family.constructors.len() == 1)
    }

    pub fn is_strained(&self) -> bool {
        self.suits == Suits::Strained
    }

    /// Only data ties: the built-in sets have an order.
    pub fn ties_with(&self, other: &Choice) -> bool {
        self.rank() == other.rank() && self.standing != Standing::BuiltIn && !self.is_strained()
    }

    pub fn decide_all(&self, chosen: &[SetId], sets: &mut Sets) {
        for &set in chosen {
            self.decide(set, sets);
        }
    }

    fn decide(&self, set: SetId, sets: &mut Sets) {
        let kind = match &self.shape {
            Shape::Nat => Kind::Nat,
            Shape::Church => Kind::Church,
            Shape::Any => Kind::Any,
            Shape::Fun => Kind::Fun(sets.add(Kind::Undecided), sets.add(Kind::Undecided)),
            Shape::Data(family) => return sets.decide_data(set, family),
            &Shape::Whole(whole) => {
                sets.unify(set, whole);
                return;
            }
        };
        sets.decide(set, kind);
    }
}

impl std::fmt::Debug for Choice {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let shape = match &self.shape {
            Shape::Nat => "Nat".into(),
            Shape::Church => "Church".into(),
            Shape::Fun => "Fun".into(),
            Shape::Any => "Any".into(),
            Shape::Whole(_) => "the whole".into(),
            Shape::Data(family) => format!("{:?}/{}", suits::arities(family), family.constructors.len()),
        };
        write!(formatter, "{shape} {:?}", self.rank())
    }
}

pub(super) struct Decision {
    pub sets: Vec<SetId>,
    /// There is one at least.
    pub choices: Vec<Choice>,
    /// The first suits exactly, or nothing applies the set.
    pub is_evident: bool,
}

/// Sets that are applied come first, since the paths that wait for them may decide the others. Of those, the first
/// that something suits exactly is taken.
pub(super) fn next_decision(demands: &[Demand], sets: &Sets, around: &mut Surroundings) -> Result<Decision, NotFound> {
    let has_uses = demands.iter().any(|demand| matches!(demand.requirement, Requirement::Applied(_)));
    let mut waiting: Vec<&Demand> = Vec::new();
    for demand in demands.iter().filter(|demand| matches!(demand.requirement, Requirement::Applied(_)) == has_uses) {
        if waiting.iter().all(|earlier| !sets.are_same(earlier.set, demand.set)) {
            waiting.push(demand);
        }
    }
    let mut decide = |demand: &Demand| {
        let choices = Evidence::new(demand, demands, sets, around.families).choices(around)?;
        let is_evident = choices[0].suits == Suits::Exactly || !has_uses;
        Ok(Decision { sets: vec![demand.set], choices, is_evident })
    };
    let mut first = None;
    for (index, demand) in waiting.iter().enumerate() {
        let mut decision = decide(demand)?;
        if decision.choices[0].suits != Suits::Exactly {
            first.get_or_insert(decision);
            continue;
        }
        if waiting.len() > MOST_DECIDED_SINGLY && decision.only_shape().is_some() {
            for other in &waiting[index + 1..] {
                if decide(other)?.only_shape() == decision.only_shape() {
                    decision.sets.push(other.set);
                }
            }
        }
        return Ok(decision);
    }
    first.ok_or(NotFound::Clash(Site::NOWHERE))
}

impl Decision {
    /// If just one choice is plausible.
    fn only_shape(&self) -> Option<&Shape> {
        let mut others = self.choices[1..].iter();
        if others.all(|other| other.is_far_fetched || other.is_strained()) {
            Some(&self.choices[0].shape)
        } else {
            None
        }
    }
}
