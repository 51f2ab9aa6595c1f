//! All that an unfolding is told: the sets of each function, and what becomes of each call.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::specialise::Specialisation;
use crate::symbolic::family::Family;
use crate::symbolic::machine::recursion::FunctionSite;
use crate::symbolic::sets::{Kind, SetId, Sets, Signature};
use crate::term::{Fingerprint, Site};

/// What becomes of the calls of one recursive function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Treatment {
    /// It is unfolded once, with so many arguments more than it names, and its calls are recorded.
    Own { more_arguments: isize },
    /// It is used through its own fit.
    Helper,
    /// It is unfolded wherever it is called.
    Inlined,
}

/// A function whose calls an unfolding has come across, with the treatment that it was given.
#[derive(Clone, Debug)]
pub(crate) struct Callee {
    pub function: FunctionSite,
    pub treatment: Treatment,
    /// How many parameters it names, without those that it captures.
    pub written: usize,
    /// It belongs to the group that the question is about, or is no loop. Then no other kind of treatment is open.
    pub is_fixed: bool,
    /// If a call that lacks arguments has had to be a member of a set: how many it lacked. Else 0.
    pub lacking: usize,
}

/// A function that is unfolded once, or the expression that the question starts with.
#[derive(Clone, Debug)]
pub(super) struct Point {
    pub function: Option<FunctionSite>,
    pub signature: Signature,
    /// If it stands only for the calls that have certain arguments.
    pub specialisation: Option<Arc<Specialisation>>,
}

impl Point {
    /// Whether it stands for all calls of the function.
    pub fn is_plain(&self, function: &FunctionSite) -> bool {
        self.specialisation.is_none() && self.function.as_ref() == Some(function)
    }
}

/// When a helper whose own loop is in doubt gets the costlier search for a proof.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum FurtherProofs {
    #[default]
    Never,
    /// That takes the helper's own answer, which must not be waiting for this unfolding.
    UnlessRefuted,
    Always,
}

/// What is settled before a function is first met.
#[derive(Clone, Debug, Default)]
pub(crate) struct Presets {
    /// Those that differ from the usual ones.
    pub treatments: FxHashMap<FunctionSite, Treatment>,
    /// The helpers that are used through their fits though they are not recursive.
    pub links: Box<[Fingerprint]>,
    pub further_proofs: FurtherProofs,
    /// A helper that is given a known function is unfolded for that function.
    pub specialises: bool,
    /// The results that are wider than unification would make them: this family, or else `Any`.
    /// The expression that a question starts with is no function.
    pub results: FxHashMap<Option<FunctionSite>, Option<Arc<Family>>>,
}

/// An unfolding adds to it only what unification forces. It names no part of a machine, so any machine can take it up.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reading {
    pub sets: Sets,
    pub presets: Presets,
    /// In the order in which they were met.
    pub callees: Vec<Callee>,
    pub(super) points: Vec<Point>,
    /// Each mention of a helper has its own copy of the helper's sets, for each call of the subject that leads to it.
    pub(super) instances: FxHashMap<(FunctionSite, Site, Site), Signature>,
    /// The set of each occurrence of an input set, and the one that each iterated λ keeps.
    pub(super) local_sets: FxHashMap<(Fingerprint, u32), SetId>,
    pub(super) grammar_sets: FxHashMap<Fingerprint, SetId>,
}

impl Reading {
    pub fn new(presets: Presets) -> Reading {
        Reading { presets, ..Reading::default() }
    }

    /// Adds a point with so many parameters, and gives its index.
    pub(super) fn add_point(&mut self, function: Option<FunctionSite>, parameters: usize) -> usize {
        let parameters = (0..parameters).map(|_| self.sets.add(Kind::Undecided)).collect();
        let result = self.sets.add(Kind::Undecided);
        match self.presets.results.get(&function) {
            Some(Some(family)) => self.sets.decide_data(result, family),
            Some(None) => self.sets.decide(result, Kind::Any),
            None => {}
        }
        self.points.push(Point { function, signature: Signature { parameters, result }, specialisation: None });
        self.points.len() - 1
    }

    pub(super) fn is_specialised(&self) -> bool {
        self.points.iter().any(|point| point.specialisation.is_some())
    }

    /// That of the subject; `None` before the first unfolding.
    pub fn signature(&self) -> Option<&Signature> {
        self.points.first().map(|point| &point.signature)
    }

    /// The function of a point, and the set of its results.
    pub fn result_of(&self, point: usize) -> (Option<&FunctionSite>, SetId) {
        (self.points[point].function.as_ref(), self.points[point].signature.result)
    }

    /// The function that is unfolded here, and whose results are this set.
    pub fn callee_that_gives(&self, set: SetId) -> Option<&Callee> {
        let gives_it = |point: &&Point| point.function.is_some() && self.sets.are_same(point.signature.result, set);
        let function = self.points.iter().find(gives_it)?.function.as_ref()?;
        self.callees.iter().find(|callee| callee.function == *function)
    }
}
