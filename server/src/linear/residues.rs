//! Tells states apart by the remainders of their sizes, modulo a number that the program divides by.
//!
//! `up n = if n % 2 == 0 then n else up (n + 1)` calls itself on one path, where n is 2q + r + 1 and r is at most 0.
//! Trying each remainder for q and r shows that the path leads only from odd to even. So no call follows a second one.

use num_integer::Integer;

use super::form::Form;
use super::states::{State, States, Transition};
use super::system::{Path, System};
use crate::budget::{Budget, Exhausted};

const LARGEST_MODULUS: i64 = 100;
const MOST_STATES: usize = 256;

/// One for each parameter that is followed.
type Residues = Vec<i64>;

/// States that each have one remainder for each parameter that is followed, except the first.
pub(super) struct Split {
    pub states: States,
    /// For each state, the paths that its remainders allow.
    pub paths: Vec<Vec<usize>>,
    pub modulus: i64,
    /// For each procedure, the parameters that are followed.
    pub followed: Vec<Vec<usize>>,
    /// For each state. The first has none.
    pub residues: Vec<Residues>,
}

impl Split {
    /// The states as they are.
    pub fn of_nothing(system: &System, states: States) -> Split {
        let paths = states.states.iter().map(|state| system.paths_of(state.procedure).map(|(path, _)| path).collect());
        let (followed, residues) = (vec![Vec::new(); system.procedures.len()], vec![Vec::new(); states.states.len()]);
        Split { paths: paths.collect(), states, modulus: 1, followed, residues }
    }
}

fn unknowns(form: &Form) -> impl Iterator<Item = usize> {
    form.terms().iter().map(|&(unknown, _)| unknown)
}

fn are_linked(one: &Form, other: &Form) -> bool {
    unknowns(one).any(|unknown| unknowns(other).any(|same| same == unknown))
}

impl Path {
    /// Each is 0 on the path.
    fn equations(&self) -> Vec<Form> {
        let constraints = self.constraints();
        constraints.iter().filter(|form| constraints.contains(&form.negated())).cloned().collect()
    }
}

/// A division shows as a factor in a parameter or in an equation.
fn modulus_of(system: &System) -> i64 {
    let mut modulus = 1;
    for path in &system.paths {
        for form in path.rule.parameters.iter().chain(&path.equations()) {
            for &(_, factor) in form.terms() {
                if factor.abs() <= LARGEST_MODULUS && modulus.lcm(&factor) <= LARGEST_MODULUS {
                    modulus = modulus.lcm(&factor);
                }
            }
        }
    }
    modulus
}

/// For each procedure, the parameters that are divided, and those that go into such a one.
fn followed_parameters(system: &System, budget: &mut Budget) -> Result<Vec<Vec<usize>>, Exhausted> {
    let has_a_factor = |form: &Form| form.terms().iter().any(|&(_, factor)| factor.abs() > 1);
    let mut followed = vec![Vec::new(); system.procedures.len()];
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for path in &system.paths {
            let (rule, mut telling) = (&path.rule, path.equations());
            budget.spend(1 + rule.bounds.len() + rule.parameters.len())?;
            telling.retain(has_a_factor);
            if let Some(callee) = path.callee() {
                telling.extend(followed[callee].iter().map(|&index: &usize| rule.values[index].clone()));
            }
            for (index, parameter) in rule.parameters.iter().enumerate() {
                let matters = has_a_factor(parameter) || telling.iter().any(|form| are_linked(form, parameter));
                if matters && !followed[rule.procedure].contains(&index) {
                    followed[rule.procedure].push(index);
                    has_grown = true;
                }
            }
        }
    }
    Ok(followed)
}

/// The remainders that the parameters, and with them the arguments of the call, can have on a path.
///
/// An unknown is at least its remainder. So a constraint with no positive factor must hold of the remainders too.
fn steps_of(
    path: &Path,
    followed: &[Vec<usize>],
    modulus: i64,
    budget: &mut Budget,
) -> Result<Vec<(Residues, Residues)>, Exhausted> {
    let before: Vec<&Form> = followed[path.rule.procedure].iter().map(|&index| &path.rule.parameters[index]).collect();
    let passed = path.callee().map_or(&[][..], |callee| &followed[callee]);
    let after: Vec<&Form> = passed.iter().map(|&index| &path.rule.values[index]).collect();
    let (equations, mut ceilings) = (path.equations(), path.constraints());
    ceilings.retain(|form| form.terms().iter().all(|&(_, factor)| factor < 0));
    let mut varied = Vec::new();
    for form in before.iter().chain(&after).copied().chain(&equations) {
        for &(unknown, factor) in form.terms() {
            if factor % modulus != 0 && !varied.contains(&unknown) {
                varied.push(unknown);
            }
        }
    }
    let residue = |form: &Form, point: &[i64]| form.at(point).rem_euclid(modulus.into()) as i64;
    let (mut steps, mut point) = (Vec::new(), vec![0; 1 + path.unknowns]);
    point[0] = 1;
    loop {
        budget.spend(1 + (before.len() + after.len() + path.rule.bounds.len()) / 4)?;
        if equations.iter().all(|form| residue(form, &point) == 0) && ceilings.iter().all(|form| form.at(&point) >= 0) {
            let residues = |forms: &[&Form]| forms.iter().map(|form| residue(form, &point)).collect();
            steps.push((residues(&before), residues(&after)));
        }
        let Some(next) = varied.iter().position(|&unknown| point[1 + unknown] + 1 < modulus) else { break };
        point[1 + varied[next]] += 1;
        for &unknown in &varied[..next] {
            point[1 + unknown] = 0;
        }
    }
    steps.sort_unstable();
    steps.dedup();
    Ok(steps)
}

/// `None` if the system divides by nothing. Every chain of calls that really happens is still one of transitions.
pub(super) fn split(system: &System, whole: &States, budget: &mut Budget) -> Result<Option<Split>, Exhausted> {
    let modulus = modulus_of(system);
    if modulus == 1 {
        return Ok(None);
    }
    let followed = followed_parameters(system, budget)?;
    let mut steps = Vec::new();
    for path in &system.paths {
        steps.push(steps_of(path, &followed, modulus, budget)?);
    }
    let states = States { states: Vec::new(), transitions: Vec::new() };
    let mut split = Split { states, paths: Vec::new(), modulus, followed, residues: Vec::new() };
    // Each is a state of `whole` with its remainders. The entry may have any.
    let mut parts: Vec<(usize, Option<&Residues>)> = vec![(0, None)];
    while let Some(&(state, residues)) = parts.get(split.paths.len()) {
        let (from, procedure) = (split.paths.len(), whole.states[state].procedure);
        let allowed =
            |path: usize| steps[path].iter().filter(move |(before, _)| residues.is_none_or(|it| it == before));
        for call in whole.transitions.iter().filter(|call| call.from == state) {
            budget.spend(1 + steps[call.path].len() / 4)?;
            let mut targets: Vec<&Residues> = allowed(call.path).map(|(_, after)| after).collect();
            targets.sort_unstable();
            targets.dedup();
            for after in targets {
                budget.spend(call.corners.count() + parts.len() / 8)?;
                let to = parts.iter().position(|&part| part == (call.to, Some(after))).unwrap_or(parts.len());
                if to == parts.len() {
                    parts.push((call.to, Some(after)));
                }
                split.states.transitions.push(Transition { from, to, path: call.path, corners: call.corners.clone() });
            }
        }
        let paths = system.paths_of(procedure).map(|(path, _)| path);
        split.paths.push(paths.filter(|&path| allowed(path).next().is_some()).collect());
        split.residues.push(residues.cloned().unwrap_or_default());
        split.states.states.push(State { procedure, constraints: whole.states[state].constraints.clone() });
        if parts.len() > MOST_STATES {
            return Err(Exhausted);
        }
    }
    Ok(Some(split))
}
