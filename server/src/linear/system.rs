//! A program as rules about numbers.
//!
//! `gcd m n = if iszero n then m else gcd n (mod m n)` has three. `gcd (m, 0)` returns m. If `mod (m, k + 1)` has given
//! r, then `gcd (m, k + 1)` calls `gcd (k + 1, r)`. And if that has given s, it returns s.

use rustc_hash::FxHashSet;

use super::form::{Form, LARGEST};
use super::sum::{Overflow, Sum, Unknown};
use super::templates::positions_of;
use crate::size_change::cyclic_components;

/// A path whose bounds have more unknowns of their own does without those bounds. That only adds to its solutions.
const MOST_LOCAL_UNKNOWNS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dimension {
    Size,
    /// A number that only tells a few constants apart.
    Tag,
    /// It is 0 in every rule, so nothing is known or found out about it.
    Ignored,
}

#[derive(Clone, Debug)]
pub(crate) struct Procedure {
    pub parameters: Vec<Dimension>,
    pub results: Vec<Dimension>,
    /// Two parameters of which a result may be the larger, though no test compares them.
    pub rivals: Option<(usize, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Callee {
    /// A procedure of the system.
    Own(usize),
    /// Something outside it, which is known to end.
    Known(usize),
}

/// A call that has returned.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Premise<Number> {
    pub callee: Callee,
    pub arguments: Vec<Number>,
    pub results: Vec<Number>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum End {
    Returns,
    Calls {
        procedure: usize,
        /// Says which call this is, to whoever made the system.
        label: usize,
        /// The caller cannot return before this call does.
        is_needed: bool,
    },
}

impl End {
    /// The same call, of another procedure.
    pub fn with_callee(self, procedure: usize) -> End {
        match self {
            End::Calls { label, is_needed, .. } => End::Calls { procedure, label, is_needed },
            End::Returns => self,
        }
    }
}

/// One path through a procedure, up to its return or to one of its calls.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rule<Number> {
    pub procedure: usize,
    pub parameters: Vec<Number>,
    /// Never the call at the end, nor a later one: "it never returns" would hide that call.
    pub earlier: Vec<Premise<Number>>,
    /// On this path the first of each pair is at most the second.
    pub bounds: Vec<[Number; 2]>,
    pub end: End,
    /// The results, or the call's arguments.
    pub values: Vec<Number>,
}

/// A rule whose unknowns are numbered from 0, without the premises that say nothing about its values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Path {
    pub rule: Rule<Form>,
    pub unknowns: usize,
    /// The procedures of all its premises.
    pub waits_for: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct System {
    pub procedures: Vec<Procedure>,
    pub(super) paths: Vec<Path>,
    paths_by_procedure: Vec<Vec<usize>>,
    seen: FxHashSet<Path>,
}

#[derive(Default)]
struct Numbering(Vec<Unknown>);

impl Numbering {
    fn forms(&mut self, sums: &[Sum]) -> Result<Vec<Form>, Overflow> {
        let small = |number: u64| i64::try_from(number).ok().filter(|&number| number <= LARGEST).ok_or(Overflow);
        let mut forms = Vec::new();
        for sum in sums {
            let mut terms = Vec::new();
            for &(unknown, factor) in sum.terms() {
                let variable = self.0.iter().position(|&known| known == unknown).unwrap_or(self.0.len());
                if variable == self.0.len() {
                    self.0.push(unknown);
                }
                terms.push((variable, small(factor)?));
            }
            forms.push(Form::new(small(sum.least())?, terms));
        }
        Ok(forms)
    }

    /// Whether the path has looked at `result`, or uses it.
    fn depends_on(&self, result: &Sum) -> bool {
        result.as_unknown().is_none_or(|unknown| self.0.contains(&unknown))
    }
}

impl Rule<Sum> {
    /// Whether the path has expressed another result by this one, as a test of `length a == length b` does.
    fn is_compared(&self, result: &Sum) -> bool {
        let holds_it = |other: &&Sum| other.terms().iter().any(|&(unknown, _)| Some(unknown) == result.as_unknown());
        self.earlier.iter().flat_map(|premise| &premise.results).filter(holds_it).count() > 1
    }

    /// Each of `n % 2 != 0`, `n % 3 != 0` and so on has a quotient of its own, and the corners multiply with those.
    fn telling_bounds(&self) -> impl Iterator<Item = &[Sum; 2]> {
        let unknowns = |sum: &Sum| sum.terms().iter().map(|&(unknown, _)| unknown).collect::<Vec<_>>();
        let of_premises = self.earlier.iter().flat_map(|premise| premise.arguments.iter().chain(&premise.results));
        let mut local: FxHashSet<Unknown> = self.bounds.iter().flatten().flat_map(unknowns).collect();
        for unknown in self.parameters.iter().chain(&self.values).chain(of_premises).flat_map(unknowns) {
            local.remove(&unknown);
        }
        let has_room = local.len() <= MOST_LOCAL_UNKNOWNS;
        self.bounds
            .iter()
            .filter(move |bound| has_room || !bound.iter().flat_map(unknowns).any(|it| local.contains(&it)))
    }
}

impl System {
    pub fn add(&mut self, rule: &Rule<Sum>) -> Result<(), Overflow> {
        let mut numbering = Numbering::default();
        let (parameters, values) = (numbering.forms(&rule.parameters)?, numbering.forms(&rule.values)?);
        let mut bounds = Vec::new();
        for bound in rule.telling_bounds() {
            bounds.push(numbering.forms(bound)?.try_into().expect("a bound has two sides"));
        }
        let (mut earlier, mut waits_for) = (Vec::new(), Vec::new());
        for premise in rule.earlier.iter().rev() {
            if let Callee::Own(procedure) = premise.callee {
                waits_for.push(procedure);
            }
            if premise.results.iter().any(|result| numbering.depends_on(result) || rule.is_compared(result)) {
                let (arguments, results) = (numbering.forms(&premise.arguments)?, numbering.forms(&premise.results)?);
                earlier.push(Premise { callee: premise.callee, arguments, results });
            }
        }
        earlier.reverse();
        let rule = Rule { procedure: rule.procedure, parameters, earlier, bounds, end: rule.end, values };
        let path = Path { rule, unknowns: numbering.0.len(), waits_for };
        if self.seen.insert(path.clone()) {
            self.paths_by_procedure.resize_with(self.procedures.len(), Vec::new);
            self.paths_by_procedure[path.rule.procedure].push(self.paths.len());
            self.paths.push(path);
        }
        Ok(())
    }

    pub(super) fn paths_of(&self, procedure: usize) -> impl Iterator<Item = (usize, &Path)> {
        self.paths_by_procedure.get(procedure).into_iter().flatten().map(|&index| (index, &self.paths[index]))
    }

    /// `start`, and the procedures to which the paths of these lead in turn.
    pub(super) fn reached(&self, start: usize, leads_to: impl Fn(&Path) -> Vec<usize>) -> Vec<usize> {
        let (mut reached, mut next) = (vec![start], 0);
        while let Some(&procedure) = reached.get(next) {
            next += 1;
            for other in self.paths_of(procedure).flat_map(|(_, path)| leads_to(path)) {
                if !reached.contains(&other) {
                    reached.push(other);
                }
            }
        }
        reached
    }

    /// The labels of a shortest chain of calls from `entry` to one of `members`.
    pub fn way_into(&self, entry: usize, members: &[usize]) -> Vec<usize> {
        let (mut ways, mut next) = (vec![(entry, Vec::new())], 0);
        while let Some((caller, way)) = ways.get(next).cloned() {
            if members.contains(&caller) {
                return way;
            }
            next += 1;
            for (_, path) in self.paths_of(caller) {
                if let End::Calls { procedure, label, .. } = path.rule.end
                    && ways.iter().all(|&(known, _)| known != procedure)
                {
                    ways.push((procedure, [&way[..], &[label]].concat()));
                }
            }
        }
        Vec::new()
    }

    /// Whether `entry` may lead to every procedure that has a path.
    pub fn is_all_reached_from(&self, entry: usize) -> bool {
        let reached: FxHashSet<usize> =
            self.reached(entry, |path| path.callee().into_iter().collect()).into_iter().collect();
        self.paths.iter().all(|path| reached.contains(&path.rule.procedure))
    }

    /// The groups of procedures that call one another, as far as `entry` may reach them.
    pub fn loops(&self, entry: usize) -> Vec<Vec<usize>> {
        let reached = self.reached(entry, |path| path.callee().into_iter().collect());
        let ends = self.paths.iter().filter_map(|path| Some((path.rule.procedure, path.callee()?)));
        let mut calls: Vec<(usize, usize)> = ends.filter(|(caller, _)| reached.contains(caller)).collect();
        calls.sort_unstable();
        calls.dedup();
        let mut loops = Vec::new();
        for component in cyclic_components(0..calls.len(), |call| calls[call]) {
            let mut members: Vec<usize> = component.into_iter().map(|call| calls[call].0).collect();
            members.dedup();
            loops.push(members);
        }
        loops.sort_unstable();
        loops
    }

    /// The parameters that are sizes, each with how directly the procedure's tests look at it; the most direct first.
    pub(super) fn tested_sizes(&self, procedure: usize) -> Vec<(usize, u8)> {
        let mut tested = Vec::new();
        for size in positions_of(Dimension::Size, &self.procedures[procedure].parameters) {
            tested.push((size, self.paths_of(procedure).map(|(_, path)| path.attention_to(size)).max().unwrap_or(0)));
        }
        tested.sort_by_key(|&(_, attention)| std::cmp::Reverse(attention));
        tested
    }
}

impl Path {
    pub fn callee(&self) -> Option<usize> {
        match self.rule.end {
            End::Calls { procedure, .. } => Some(procedure),
            End::Returns => None,
        }
    }

    /// Each is at least 0 on the path.
    pub(super) fn constraints(&self) -> Vec<Form> {
        self.rule.bounds.iter().map(|[small, large]| large.minus(small)).collect()
    }

    /// 2 if the path looks at the parameter, 1 if it looks at the result of a call that is given it, and else 0.
    fn attention_to(&self, parameter: usize) -> u8 {
        let Some(variable) = self.rule.parameters[parameter].as_variable() else { return 2 };
        let holds_it = |form: &Form| form.terms().iter().any(|&(other, _)| other == variable);
        if self.rule.bounds.iter().flatten().any(holds_it) {
            return 2;
        }
        let tests_it = |premise: &Premise<Form>| {
            premise.arguments.iter().any(holds_it)
                && premise.results.iter().any(|result| result.as_variable().is_none())
        };
        u8::from(self.rule.earlier.iter().any(tests_it))
    }
}
