//! A program as Horn clauses over constructor terms. Nothing here knows about λ.
//!
//! `len l = l 0 (λh t. 1 + len t)` has three. `len nil` returns 0. `len (cons h t)` calls `len t`. And if `len t` has
//! returned r, then `len (cons h t)` returns r + 1. Every call and every return of a real run is an instance of a clause.
//!
//! Each transformation here keeps that so, and gives clauses in which more can be seen.

mod dictionary;
mod diophantine;
mod membership;
mod narrowing;
mod polynomial;
mod term;
mod unifier;
mod weights;

use rustc_hash::FxHashSet;

use crate::linear::{Callee, End, Sum, Unknown};
pub(crate) use dictionary::comes_earlier;
pub(crate) use membership::{Fact, by_membership};
pub(crate) use narrowing::{in_pairs, narrowed};
pub(crate) use term::{Label, Term};
pub(crate) use weights::{Level, weigh};

/// One path through a procedure, up to its return or to one of its calls.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Clause {
    pub procedure: usize,
    pub parameters: Vec<Term>,
    /// Never the call at the end, nor a later one: "it never returns" would hide that call.
    pub earlier: Vec<Returned>,
    /// On this path the first of each pair is at most the second.
    pub bounds: Vec<[Sum; 2]>,
    pub end: End,
    /// The result, or the call's arguments.
    pub values: Vec<Term>,
    /// All its unknowns are below this.
    pub unknowns: usize,
}

/// A call that has returned.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Returned {
    pub callee: Callee,
    pub arguments: Vec<Term>,
    pub result: Term,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub procedures: Vec<Procedure>,
    pub clauses: Vec<Clause>,
    /// For each [`Callee::Known`], the procedure that has its clauses, as far as they were taken in.
    pub bodies: Vec<usize>,
}

/// A procedure as it was recorded, or a version of one for some of its arguments.
#[derive(Clone, Debug)]
pub(crate) struct Procedure {
    pub original: usize,
    /// What is known of its arguments.
    pub facts: Vec<Fact>,
    /// Wherever this parameter is a list that is not empty, the result is one of its elements.
    pub gives_an_element_of: Option<usize>,
}

impl Procedure {
    pub fn recorded(index: usize) -> Procedure {
        Procedure { original: index, facts: Vec::new(), gives_an_element_of: None }
    }
}

impl Clause {
    pub fn callee(&self) -> Option<usize> {
        match self.end {
            End::Calls { procedure, .. } => Some(procedure),
            End::Returns => None,
        }
    }

    pub fn is_among(&self, members: &[usize]) -> bool {
        members.contains(&self.procedure) && self.callee().is_some_and(|callee| members.contains(&callee))
    }

    fn terms(&self) -> impl Iterator<Item = &Term> {
        let of_premises = self.earlier.iter().flat_map(|premise| premise.arguments.iter().chain([&premise.result]));
        self.parameters.iter().chain(&self.values).chain(of_premises)
    }

    /// The steps that it takes to go through it.
    pub fn cost(&self) -> usize {
        1 + self.bounds.len() + self.terms().map(Term::node_count).sum::<usize>()
    }

    /// For each premise, whether its result goes into the values, directly or by way of later premises.
    fn feeding_premises(&self) -> Vec<bool> {
        let mut used = FxHashSet::default();
        for value in &self.values {
            value.add_unknowns(&mut used);
        }
        let mut feeds = vec![false; self.earlier.len()];
        for (index, premise) in self.earlier.iter().enumerate().rev() {
            feeds[index] = premise.result.has_any(&used);
            if feeds[index] {
                premise.arguments.iter().for_each(|argument| argument.add_unknowns(&mut used));
            }
        }
        feeds
    }

    /// Without the premises whose results nothing tests or uses.
    fn without_idle_premises(&self) -> Clause {
        let mut used: FxHashSet<Unknown> = FxHashSet::default();
        for term in self.parameters.iter().chain(&self.values) {
            term.add_unknowns(&mut used);
        }
        for side in self.bounds.iter().flatten() {
            used.extend(side.terms().iter().map(|&(unknown, _)| unknown));
        }
        let is_compared = |unknown: Unknown| {
            let only_it = FxHashSet::from_iter([unknown]);
            self.earlier.iter().filter(|premise| premise.result.has_any(&only_it)).count() > 1
        };
        let mut earlier = Vec::new();
        for premise in self.earlier.iter().rev() {
            if premise.result.as_unknown().is_none_or(|unknown| used.contains(&unknown) || is_compared(unknown)) {
                premise.arguments.iter().chain([&premise.result]).for_each(|term| term.add_unknowns(&mut used));
                earlier.push(premise.clone());
            }
        }
        earlier.reverse();
        Clause { earlier, ..self.clone() }
    }
}

impl Program {
    fn body_of(&self, callee: Callee) -> Option<usize> {
        match callee {
            Callee::Own(procedure) => Some(procedure),
            Callee::Known(helper) => self.bodies.get(helper).copied(),
        }
    }

    fn returns_of(&self, procedure: usize) -> impl Iterator<Item = &Clause> {
        self.clauses.iter().filter(move |clause| clause.procedure == procedure && clause.end == End::Returns)
    }

    fn calls_of(&self, procedure: usize) -> impl Iterator<Item = &Clause> {
        self.clauses.iter().filter(move |clause| clause.procedure == procedure && clause.end != End::Returns)
    }

    /// Keeps the calls that the procedure 0 can lead to, and the returns that those rest on.
    pub fn keep_what_is_reached(&mut self) {
        // A helper without its clauses would seem never to return.
        self.bodies.clear();
        let (mut is_called, mut is_awaited) = (vec![false; self.procedures.len()], vec![false; self.procedures.len()]);
        is_called[0] = true;
        let mut is_kept = vec![false; self.clauses.len()];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (clause, is_kept) in self.clauses.iter().zip(&mut is_kept) {
                let is_reached = if clause.end == End::Returns { &is_awaited } else { &is_called };
                if *is_kept || !is_reached[clause.procedure] {
                    continue;
                }
                (*is_kept, has_grown) = (true, true);
                if let Some(callee) = clause.callee() {
                    is_called[callee] = true;
                }
                for premise in &clause.earlier {
                    if let Callee::Own(procedure) = premise.callee {
                        is_awaited[procedure] = true;
                    }
                }
            }
        }
        let mut is_kept = is_kept.into_iter();
        self.clauses.retain(|_| is_kept.next() == Some(true));
    }
}
