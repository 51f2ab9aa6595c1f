//! Finds the argument that shows a goal from some facts.
//!
//! It looks for numbers that meet the hypotheses and miss the goal. If there are none, the multipliers say why. If they
//! break a fact, that fact is taken case by case. A split that its first case does not use is dropped again.

use rustc_hash::FxHashMap;

use super::simplex::{Answer, Inequality, solve};
use crate::budget::Budget;
use crate::checker::{Advice, Linear, Multipliers, Problem, Unknown};

const DEEPEST: usize = 60;

/// A condition and its opposite, each tightened.
struct Condition {
    holds: Inequality,
    fails: Inequality,
}

enum Argument {
    Absurd(Multipliers),
    /// The index of the opposite of the condition, which comes after all hypotheses, is `usize::MAX` here.
    Holds(usize, Vec<Multipliers>),
    /// With each case, how many hypotheses it adds.
    Branches(Advice, Vec<(usize, Argument)>),
}

struct Search<'a, 'b> {
    variables: usize,
    facts: &'a [Vec<Vec<Condition>>],
    goal: &'a [Vec<Condition>],
    hypotheses: Vec<&'a Inequality>,
    is_used: Vec<bool>,
    budget: &'a mut Budget<'b>,
}

pub(super) fn find(problem: &Problem, budget: &mut Budget) -> Option<Vec<Advice>> {
    budget.spend(1).ok()?;
    if let Some(case) = problem.goal.iter().position(|case| case.iter().all(Linear::plainly_holds)) {
        return Some(vec![Advice::Holds(case, vec![Vec::new(); problem.goal[case].len()])]);
    }
    if let Some(impossible) = problem.facts.iter().position(Vec::is_empty) {
        return Some(vec![Advice::Cases(impossible)]);
    }
    let mut variables: FxHashMap<Unknown, usize> = FxHashMap::default();
    for (unknown, _) in problem.facts.iter().flatten().chain(&problem.goal).flatten().flat_map(|it| &it.terms) {
        let next = variables.len();
        variables.entry(*unknown).or_insert(next);
    }
    let read = |cases: &Vec<Vec<Linear>>| -> Option<Vec<Vec<Condition>>> {
        cases.iter().map(|case| case.iter().map(|linear| Condition::new(linear, &variables)).collect()).collect()
    };
    let (facts, goal) = (problem.facts.iter().map(read).collect::<Option<Vec<_>>>()?, read(&problem.goal)?);
    budget.spend(facts.iter().flatten().chain(&goal).map(Vec::len).sum()).ok()?;
    let is_used: Vec<bool> = facts.iter().map(|cases| cases.len() == 1).collect();
    let certain = facts.iter().filter(|cases| cases.len() == 1).flat_map(|cases| &cases[0]);
    let hypotheses: Vec<&Inequality> = certain.map(|condition| &condition.holds).collect();
    let (count, mut advice) = (hypotheses.len(), Vec::new());
    let mut search = Search { variables: variables.len(), facts: &facts, goal: &goal, hypotheses, is_used, budget };
    search.argument(0)?.write(count, &mut advice);
    Some(advice)
}

impl Condition {
    fn new(linear: &Linear, variables: &FxHashMap<Unknown, usize>) -> Option<Condition> {
        let tightened = linear.tightened();
        let mut holds = vec![0; 1 + variables.len()];
        holds[0] = i64::try_from(&tightened.constant).ok()?;
        for (unknown, factor) in &tightened.terms {
            holds[1 + variables[unknown]] = i64::try_from(factor).ok()?;
        }
        let mut fails: Inequality = holds.iter().map(|entry| entry.checked_neg()).collect::<Option<_>>()?;
        fails[0] -= 1;
        Some(Condition { holds, fails })
    }
}

fn meets(point: &[i128], inequality: &Inequality) -> bool {
    let products = point.iter().zip(inequality).map(|(coordinate, &factor)| coordinate * i128::from(factor));
    products.fold(0, i128::saturating_add) >= 0
}

fn meets_all(point: &[i128], case: &[Condition]) -> bool {
    case.iter().all(|condition| meets(point, &condition.holds))
}

impl<'a> Search<'a, '_> {
    fn solve(&mut self) -> Option<Answer> {
        solve(&self.hypotheses, self.variables, self.budget).ok()
    }

    fn argument(&mut self, depth: usize) -> Option<Argument> {
        let mut point = match self.solve()? {
            Answer::Refuted(multipliers) => return Some(Argument::Absurd(multipliers)),
            Answer::Solution(point) => point,
        };
        let mut open = None;
        if let Some(case) = self.goal.iter().position(|case| meets_all(&point, case)) {
            match self.try_case(case)? {
                Ok(argument) => return Some(argument),
                Err((condition, missing)) => (open, point) = (Some((case, condition)), missing),
            }
        }
        if depth == DEEPEST {
            return None;
        }
        let is_broken = |&fact: &usize| !self.is_used[fact] && !self.facts[fact].iter().any(|it| meets_all(&point, it));
        if let Some(fact) = (0..self.facts.len()).rfind(is_broken) {
            self.is_used[fact] = true;
            let cases = self.facts[fact].iter().map(|case| case.iter().map(|condition| &condition.holds).collect());
            let argument = self.branch(Advice::Cases(fact), cases.collect(), depth);
            self.is_used[fact] = false;
            return argument;
        }
        let meets_the_goal = self.goal.iter().any(|case| meets_all(&point, case));
        let (case, index) = open.filter(|_| meets_the_goal).or_else(|| self.undecided_condition(&point))?;
        let condition = &self.goal[case][index];
        self.branch(Advice::Split(case, index), vec![vec![&condition.holds], vec![&condition.fails]], depth)
    }

    /// The inner error is a condition that does not follow, with numbers that miss it.
    fn try_case(&mut self, case: usize) -> Option<Result<Argument, (usize, Vec<i128>)>> {
        let mut all = Vec::new();
        for (index, condition) in self.goal[case].iter().enumerate() {
            self.hypotheses.push(&condition.fails);
            let answer = self.solve();
            self.hypotheses.pop();
            match answer? {
                Answer::Solution(point) => return Some(Err((index, point))),
                Answer::Refuted(mut multipliers) => {
                    let opposite = multipliers.iter_mut().filter(|(_, used)| *used == self.hypotheses.len());
                    opposite.for_each(|(_, used)| *used = usize::MAX);
                    all.push(multipliers);
                }
            }
        }
        Some(Ok(Argument::Holds(case, all)))
    }

    /// A fraction may meet neither a condition nor its opposite.
    fn undecided_condition(&self, point: &[i128]) -> Option<(usize, usize)> {
        for (case, conditions) in self.goal.iter().enumerate() {
            if !conditions.iter().any(|condition| meets(point, &condition.fails)) {
                return Some((case, conditions.iter().position(|condition| !meets(point, &condition.holds))?));
            }
        }
        None
    }

    fn branch(&mut self, advice: Advice, cases: Vec<Vec<&'a Inequality>>, depth: usize) -> Option<Argument> {
        let (known, mut branches) = (self.hypotheses.len(), Vec::new());
        for case in cases {
            self.hypotheses.extend(&case);
            let argument = self.argument(depth + 1);
            self.hypotheses.truncate(known);
            let mut argument = argument?;
            let mut uses_the_case = false;
            argument.visit_uses(&mut |used| uses_the_case |= (known..known + case.len()).contains(used));
            if !uses_the_case {
                argument.visit_uses(&mut |used| *used -= if *used >= known { case.len() } else { 0 });
                return Some(argument);
            }
            branches.push((case.len(), argument));
        }
        Some(Argument::Branches(advice, branches))
    }
}

impl Argument {
    fn visit_uses(&mut self, visit: &mut dyn FnMut(&mut usize)) {
        match self {
            Argument::Absurd(multipliers) => multipliers.iter_mut().for_each(|(_, used)| visit(used)),
            Argument::Holds(_, all) => {
                all.iter_mut().flatten().filter(|(_, used)| *used != usize::MAX).for_each(|(_, used)| visit(used));
            }
            Argument::Branches(_, branches) => branches.iter_mut().for_each(|(_, branch)| branch.visit_uses(visit)),
        }
    }

    fn write(self, hypotheses: usize, advice: &mut Vec<Advice>) {
        match self {
            Argument::Absurd(multipliers) => advice.push(Advice::Absurd(multipliers)),
            Argument::Holds(case, mut all) => {
                all.iter_mut().flatten().for_each(|(_, used)| *used = hypotheses.min(*used));
                advice.push(Advice::Holds(case, all));
            }
            Argument::Branches(split, branches) => {
                advice.push(split);
                branches.into_iter().for_each(|(more, branch)| branch.write(hypotheses + more, advice));
            }
        }
    }
}
