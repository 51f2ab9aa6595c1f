//! Proposes arguments on which a procedure may never return. They prove nothing until a recurrent set confirms them.
//!
//! A *lasso* is a chain of calls that ends in a cycle. `big a b` calls itself where a + b = 77 and a = 2b + 17. The cycle
//! is written out twice, with the demand that the second round is no nearer to failing any test than the first was. Then
//! a third can follow, and so on (after Leike and Heizmann, 2018). The one integer solution is (57, 20).

use std::collections::VecDeque;

use super::form::{Form, LARGEST};
use super::polyhedron::Polyhedron;
use super::solver::Solver;
use super::system::{Dimension, End, Path, Premise, Rule};
use super::templates::positions_of;
use crate::budget::{Budget, Exhausted};

const LONGEST_LASSO: usize = 4;
const MOST_PROPOSALS: usize = 4;
/// A variable is tried at so many values, from its least one upwards.
const VALUES_TRIED: i64 = 16;
/// No one lasso gets more than this share of the steps that are left.
const SHARE_OF_ONE: u64 = 4;

/// Paths that are taken one after the other, as one path with the unknowns of all.
struct Chain {
    joined: Path,
    constraints: Vec<Form>,
    /// For each path, what must not be negative on it: its unknowns, and the slack of its bounds.
    margins: Vec<Vec<Form>>,
}

impl Chain {
    fn new(first: &Path) -> Chain {
        let rule = Rule { bounds: Vec::new(), ..first.rule.clone() };
        let mut margins = first.constraints();
        margins.extend((0..first.unknowns).map(Form::variable));
        Chain { joined: Path { rule, ..first.clone() }, constraints: first.constraints(), margins: vec![margins] }
    }

    fn push(&mut self, next: &Path) {
        let offset = self.joined.unknowns;
        let shifted = |forms: &[Form]| -> Vec<Form> {
            let shift = |form: &Form| Form::new(form.constant, form.terms().iter().map(|&(at, by)| (at + offset, by)));
            forms.iter().map(shift).collect()
        };
        for (parameter, argument) in shifted(&next.rule.parameters).iter().zip(&self.joined.rule.values) {
            self.constraints.extend([parameter.minus(argument), argument.minus(parameter)]);
        }
        for Premise { callee, arguments, results } in &next.rule.earlier {
            let premise = Premise { callee: *callee, arguments: shifted(arguments), results: shifted(results) };
            self.joined.rule.earlier.push(premise);
        }
        self.constraints.extend(shifted(&next.constraints()));
        self.margins.push(shifted(&Chain::new(next).margins[0]));
        self.joined.rule.values = shifted(&next.rule.values);
        self.joined.unknowns += next.unknowns;
    }
}

impl Solver<'_> {
    /// The sizes that `entry` is given; or, if it takes none, those of its first call. The shortest lassos come first.
    pub fn proposed_arguments(&mut self, entry: usize, budget: &mut Budget) -> Vec<Vec<u64>> {
        let system = self.system;
        let calls_of = |procedure: usize| {
            let paths = system.paths_of(procedure).map(|(_, path)| path);
            paths.filter(|path| matches!(path.rule.end, End::Calls { is_needed: true, .. }))
        };
        let mut proposals = Vec::new();
        let mut pending: VecDeque<Vec<&Path>> = calls_of(entry).map(|path| vec![path]).collect();
        while let Some(paths) = pending.pop_front() {
            let (chain, last) = (chain_of(&paths), paths[paths.len() - 1].callee().expect("the path ends in a call"));
            if proposals.len() >= MOST_PROPOSALS || budget.spend(chain.constraints.len() + 1).is_err() {
                break;
            }
            let share = budget.remaining() / SHARE_OF_ONE;
            let pieces = budget.lend(share, |budget| self.solve(&chain.joined, &chain.constraints, budget));
            if pieces.unwrap_or_default().is_empty() {
                continue;
            }
            for start in (0..paths.len()).filter(|&start| paths[start].rule.procedure == last) {
                if let Ok(Some(sizes)) = budget.lend(share, |budget| self.start_of_lasso(&paths, start, budget))
                    && !proposals.contains(&sizes)
                {
                    proposals.push(sizes);
                }
            }
            if paths.len() < LONGEST_LASSO {
                pending.extend(calls_of(last).map(|next| [&paths[..], &[next]].concat()));
            }
        }
        proposals
    }

    /// The cycle is `paths[start..]`.
    fn start_of_lasso(
        &mut self,
        paths: &[&Path],
        start: usize,
        budget: &mut Budget,
    ) -> Result<Option<Vec<u64>>, Exhausted> {
        let Chain { joined, mut constraints, margins } = chain_of(&[paths, &paths[start..]].concat());
        for (first, second) in margins[start..paths.len()].iter().zip(&margins[paths.len()..]) {
            constraints.extend(second.iter().zip(first).map(|(later, earlier)| later.minus(earlier)));
        }
        let (first, procedures) = (&paths[0].rule, &self.system.procedures);
        let (forms, dimensions) = match paths[0].callee() {
            Some(callee) if first.parameters.is_empty() => (&first.values, &procedures[callee].parameters),
            _ => (&first.parameters, &procedures[first.procedure].parameters),
        };
        for piece in self.solve(&joined, &constraints, budget)? {
            let mut point = vec![1];
            if complete(&mut point, &piece, joined.unknowns, budget)? {
                let sizes = positions_of(Dimension::Size, dimensions).into_iter();
                return Ok(sizes.map(|size| u64::try_from(forms[size].at(&point)).ok()).collect());
            }
        }
        Ok(None)
    }
}

fn chain_of(paths: &[&Path]) -> Chain {
    let mut chain = Chain::new(paths[0]);
    for path in &paths[1..] {
        chain.push(path);
    }
    chain
}

/// Adds integers to `point`, the least first, until it has one for each variable of `piece`. It starts with the weight 1.
fn complete(
    point: &mut Vec<i64>,
    piece: &Polyhedron,
    variables: usize,
    budget: &mut Budget,
) -> Result<bool, Exhausted> {
    if point.len() > variables {
        return Ok(true);
    }
    let variable = Form::variable(point.len() - 1);
    let Some(least) = piece.image(std::slice::from_ref(&variable), budget)?.least(&Form::variable(0)) else {
        return Ok(false);
    };
    for value in least..(least + VALUES_TRIED).min(LARGEST) {
        let gap = variable.plus(-value);
        let Some(slice) = piece.within(&[gap.negated(), gap], budget)? else { continue };
        point.push(value);
        if complete(point, &slice, variables, budget)? {
            return Ok(true);
        }
        point.pop();
    }
    Ok(false)
}
