//! Chooses what each constructor weighs, so that the calls of a loop get lighter. These are linear polynomial
//! interpretations (Lankford, 1979).
//!
//! `f (node (node a b) c)` calls `f (node a (node b c))`, which is just as large. Let `node x y` weigh w + p·x + q·y. The
//! call loses (p² − p)·a + (q − q²)·c + (p − q)·w, and that is positive for all a and c if w = 1, p = 2 and q = 1.
//!
//! A helper's result gets an upper bound in the weights of its arguments, which each of its clauses must keep.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::diophantine::{Range, Ranges, Solution, solve, value};
use super::polynomial::{Coefficient, Polynomial};
use super::{Clause, Label, Program, Returned, Term};
use crate::budget::{Budget, Exhausted};
use crate::linear::Unknown;
use crate::size_change::cyclic_components;

const HEAVIEST: u8 = 15;
const LARGEST_FACTOR: u8 = 2;
/// So many weightings may be used, one after another.
const MOST_LEVELS: usize = 3;
/// Added to the constraints of a helper whose result needs no bound, so that they hold whatever else is chosen.
const WAIVER: i64 = 1 << 40;

/// A constant, and a factor for each field or parameter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Interpretation<Number = u8> {
    pub constant: Number,
    pub factors: Vec<Number>,
}

/// One weighting. Under it no call that is left gets heavier, and some get lighter and are left out of the next.
#[derive(Debug)]
pub(crate) struct Level {
    pub constructors: BTreeMap<Label, Interpretation>,
    /// What a call of each procedure weighs.
    pub procedures: BTreeMap<usize, Interpretation>,
    /// The clauses that are left, each with whether it gets lighter.
    pub calls: Vec<(usize, bool)>,
}

/// A proof that no chain of calls stays for ever among `members`.
pub(crate) fn weigh(
    program: &Program,
    members: &[usize],
    budget: &mut Budget,
) -> Result<Option<Vec<Level>>, Exhausted> {
    let ends =
        |index: usize| (program.clauses[index].procedure, program.clauses[index].callee().expect("it is a call"));
    let mut left: Vec<usize> = (0..program.clauses.len()).filter(|&it| program.clauses[it].is_among(members)).collect();
    let mut levels = Vec::new();
    while !left.is_empty() {
        let Some(level) = level_for(program, &left, budget)?.filter(|_| levels.len() < MOST_LEVELS) else {
            return Ok(None);
        };
        let kept = level.calls.iter().filter(|(_, is_lighter)| !is_lighter).map(|&(index, _)| index);
        left = cyclic_components(kept, ends).concat();
        levels.push(level);
    }
    Ok(Some(levels))
}

/// One in which all the calls get lighter, or else some.
fn level_for(program: &Program, calls: &[usize], budget: &mut Budget) -> Result<Option<Level>, Exhausted> {
    let mut problem = Problem { program, budget, state: State::default() };
    let mut losses = Vec::new();
    for &index in calls {
        losses.push(problem.require_no_gain(&program.clauses[index])?);
    }
    problem.bound_the_helpers()?;
    let Problem { state, budget, .. } = problem;
    let (mut for_all, mut in_all) = (state.constraints.clone(), Polynomial::from(-1));
    for loss in losses.iter().collect::<BTreeSet<_>>() {
        let mut strict = Polynomial::from(-1);
        strict.add(1, None, loss)?;
        for_all.insert(strict);
        in_all.add(1, None, loss)?;
    }
    let for_all: Vec<Polynomial> = for_all.into_iter().collect();
    let for_some: Vec<Polynomial> = state.constraints.iter().cloned().chain([in_all]).collect();
    let solution = match budget.lend(budget.remaining() / 2, |budget| solve(&for_all, state.ranges.clone(), budget)) {
        Ok(Some(solution)) => solution,
        _ => match solve(&for_some, state.ranges.clone(), budget)? {
            Some(solution) => solution,
            None => return Ok(None),
        },
    };
    let mut level = Level {
        constructors: chosen(&state.constructors, &solution),
        procedures: chosen(&state.calls, &solution),
        calls: Vec::new(),
    };
    for (&index, loss) in calls.iter().zip(&losses) {
        level.calls.push((index, value(loss, &solution)? > 0));
    }
    Ok(Some(level))
}

fn chosen<Key: Ord + Copy>(open: &BTreeMap<Key, Open>, solution: &Solution) -> BTreeMap<Key, Interpretation> {
    let filled = |Open { constant, factors }: &Open| Interpretation {
        constant: solution[*constant],
        factors: factors.iter().map(|&factor| solution[factor]).collect(),
    };
    open.iter().map(|(&key, open)| (key, filled(open))).collect()
}

type Open = Interpretation<Coefficient>;

/// What a weight is a multiple of.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    One,
    Unknown(Unknown),
    /// A result that has no bound. Nothing outweighs it, so it must not count.
    Unbounded,
}

#[derive(Clone, Default)]
struct Weight(BTreeMap<Part, Polynomial>);

impl Weight {
    fn of(part: Part) -> Weight {
        Weight(BTreeMap::from([(part, Polynomial::from(1))]))
    }

    fn add(&mut self, factor: i64, coefficient: Option<Coefficient>, other: &Weight) -> Result<(), Exhausted> {
        for (&part, more) in &other.0 {
            self.0.entry(part).or_default().add(factor, coefficient, more)?;
        }
        Ok(())
    }

    fn cost(&self) -> usize {
        self.0.values().map(Polynomial::cost).sum()
    }
}

struct Helper {
    procedure: usize,
    bound: Open,
    /// 1 if the bound does not hold.
    is_unbounded: Coefficient,
}

#[derive(Default)]
struct State {
    ranges: Ranges,
    /// None may be negative.
    constraints: BTreeSet<Polynomial>,
    constructors: BTreeMap<Label, Open>,
    calls: BTreeMap<usize, Open>,
    helpers: Vec<Helper>,
}

struct Problem<'a, 'b> {
    program: &'a Program,
    budget: &'a mut Budget<'b>,
    state: State,
}

impl Problem<'_, '_> {
    fn coefficient(&mut self, most: u8, usual: u8) -> Result<Coefficient, Exhausted> {
        if self.state.ranges.len() == Coefficient::MAX_INDEX {
            return Err(Exhausted);
        }
        Ok(self.state.ranges.push(Range { least: 0, most, usual }))
    }

    fn open(&mut self, parts: usize, usual_constant: u8) -> Result<Open, Exhausted> {
        let constant = self.coefficient(HEAVIEST, usual_constant)?;
        Ok(Open {
            constant,
            factors: (0..parts).map(|_| self.coefficient(LARGEST_FACTOR, 1)).collect::<Result<_, _>>()?,
        })
    }

    /// With the parts weighed by [`Self::at_most`].
    fn applied(&mut self, open: &Open, parts: &[Term], earlier: &[Returned]) -> Result<Weight, Exhausted> {
        let mut weight = Weight::default();
        weight.add(1, Some(open.constant), &Weight::of(Part::One))?;
        for (&factor, part) in open.factors.iter().zip(parts) {
            weight.add(1, Some(factor), &self.at_most(part, earlier)?)?;
        }
        self.budget.spend(weight.cost())?;
        Ok(weight)
    }

    /// The weight of a term, with a bound in place of each result of the `earlier` calls. Without those it is exact.
    fn at_most(&mut self, term: &Term, earlier: &[Returned]) -> Result<Weight, Exhausted> {
        if let Some(index) = earlier.iter().position(|premise| premise.result == *term).filter(|_| !term.is_constant())
        {
            return self.bound_of(&earlier[index], &earlier[..index]);
        }
        match term {
            &Term::Variable(unknown) => Ok(Weight::of(Part::Unknown(unknown))),
            Term::Number(number) => {
                let mut weight = Weight::default();
                weight.add(number.least().try_into().map_err(|_| Exhausted)?, None, &Weight::of(Part::One))?;
                for &(unknown, factor) in number.terms() {
                    let part = match number.as_unknown() {
                        Some(_) => Weight::of(Part::Unknown(unknown)),
                        None => self.at_most(&Term::Number(unknown.into()), earlier)?,
                    };
                    weight.add(factor.try_into().map_err(|_| Exhausted)?, None, &part)?;
                }
                Ok(weight)
            }
            Term::Cell(label, fields) => {
                let label = &label.identity();
                if !self.state.constructors.contains_key(label) {
                    let open = self.open(fields.len(), u8::from(!fields.is_empty()))?;
                    self.state.constructors.insert(*label, open);
                }
                self.applied(&self.state.constructors[label].clone(), fields, earlier)
            }
        }
    }

    fn bound_of(&mut self, premise: &Returned, earlier: &[Returned]) -> Result<Weight, Exhausted> {
        let Some(procedure) = self.program.body_of(premise.callee) else { return Ok(Weight::of(Part::Unbounded)) };
        let index = self.state.helpers.iter().position(|helper| helper.procedure == procedure);
        let index = index.unwrap_or(self.state.helpers.len());
        if index == self.state.helpers.len() {
            let (bound, is_unbounded) = (self.open(premise.arguments.len(), 0)?, self.coefficient(1, 0)?);
            self.state.helpers.push(Helper { procedure, bound, is_unbounded });
        }
        let mut weight = self.applied(&self.state.helpers[index].bound.clone(), &premise.arguments, earlier)?;
        weight.add(1, Some(self.state.helpers[index].is_unbounded), &Weight::of(Part::Unbounded))?;
        Ok(weight)
    }

    /// Requires `large` to be at least `small` on the clause's path, and gives a constant that the difference is at least.
    ///
    /// Where the path has taken a result apart, some multiple of "it is at most its bound" accounts for its parts.
    fn require(
        &mut self,
        mut large: Weight,
        small: &Weight,
        clause: &Clause,
        waiver: Option<Coefficient>,
    ) -> Result<Polynomial, Exhausted> {
        large.add(-1, None, small)?;
        for (index, premise) in clause.earlier.iter().enumerate().rev() {
            let mut lacking = FxHashSet::default();
            for (part, factor) in &large.0 {
                if let (&Part::Unknown(unknown), true) = (part, factor.may_be_negative()) {
                    lacking.insert(unknown);
                }
            }
            if premise.result.has_any(&lacking) {
                let multiplier = Some(self.coefficient(LARGEST_FACTOR, 1)?);
                large.add(1, multiplier, &self.at_most(&premise.result, &[])?)?;
                large.add(-1, multiplier, &self.bound_of(premise, &clause.earlier[..index])?)?;
            }
        }
        self.budget.spend(large.cost())?;
        for factor in large.0.values().filter(|factor| factor.may_be_negative()) {
            let mut constraint = factor.clone();
            if waiver.is_some() {
                constraint.add(WAIVER, waiver, &Polynomial::from(1))?;
            }
            self.state.constraints.insert(constraint);
        }
        Ok(large.0.remove(&Part::One).unwrap_or_default())
    }

    fn call_of(&mut self, procedure: usize, arguments: &[Term], earlier: &[Returned]) -> Result<Weight, Exhausted> {
        if !self.state.calls.contains_key(&procedure) {
            let open = self.open(arguments.len(), 0)?;
            self.state.calls.insert(procedure, open);
        }
        self.applied(&self.state.calls[&procedure].clone(), arguments, earlier)
    }

    /// Gives what the call loses at least.
    fn require_no_gain(&mut self, call: &Clause) -> Result<Polynomial, Exhausted> {
        let before = self.call_of(call.procedure, &call.parameters, &[])?;
        let after = self.call_of(call.callee().expect("it is a call"), &call.values, &call.earlier)?;
        self.require(before, &after, call, None)
    }

    /// By induction on the calls that have returned, bounds that every clause keeps are true.
    fn bound_the_helpers(&mut self) -> Result<(), Exhausted> {
        let mut next = 0;
        while let Some(helper) = self.state.helpers.get(next) {
            let (bound, is_unbounded) = (helper.bound.clone(), helper.is_unbounded);
            for clause in self.program.returns_of(helper.procedure) {
                let allowed = self.applied(&bound, &clause.parameters, &[])?;
                let result = self.at_most(&clause.values[0], &clause.earlier)?;
                self.require(allowed, &result, clause, Some(is_unbounded))?;
            }
            next += 1;
        }
        Ok(())
    }
}
