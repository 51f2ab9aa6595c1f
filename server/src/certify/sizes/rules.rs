//! The paths of a proof as rules about numbers, for `linear`, and its findings as forms about sizes.

use dashu_int::IBig;

use super::arithmetic::Tier;
use super::norms::Norms;
use crate::checker::{self, Call, End, Form, Fuel, Induction, Linear, Measured, Program, Situation, Size};
use crate::linear::{self, Callee, Dimension, Premise, Procedure, Rule, Sum, System, Unknown, tested_numbers};

/// A path becomes a rule for each way through its facts. The facts that would make more than this many are left out.
const MOST_WAYS: usize = 12;

/// For each lemma, the sizes that the variables of its procedure are: those of the parameters, and then of the result.
pub(super) struct Layout {
    sizes: Vec<Vec<Size>>,
    pub system: System,
}

impl Layout {
    pub fn new(
        program: &Program,
        proof: &mut Induction,
        (norms, Tier { norm, has_summaries, .. }): (&mut Norms, Tier),
        situations: &[Vec<&Situation>],
        fuel: &Fuel,
    ) -> Option<Layout> {
        let mut layout = Layout { sizes: Vec::new(), system: System::default() };
        let counts_successors = !program.is_lazy() && proof.has_numerals();
        for lemma in 0..proof.lemmas.len() {
            let (mut sizes, mut procedure) =
                (Vec::new(), Procedure { parameters: vec![], results: vec![], rivals: None });
            for (index, set) in proof.lemmas[lemma].parameters.clone().into_iter().enumerate() {
                for (norm, dimension) in norms.dimensions(proof, set, norm) {
                    sizes.push(Size::Parameter(index, norm));
                    procedure.parameters.push(dimension);
                }
            }
            for (norm, dimension) in norms.dimensions(proof, proof.lemmas[lemma].result, norm) {
                sizes.push(Size::Result(norm));
                procedure.results.push(dimension);
            }
            if counts_successors && proof.lemmas[lemma].total {
                sizes.push(Size::Successors);
                procedure.results.push(Dimension::Size);
            }
            layout.sizes.push(sizes);
            layout.system.procedures.push(procedure);
        }
        let mut rules = Vec::new();
        for (lemma, situations) in situations.iter().enumerate() {
            for situation in situations.iter().filter(|situation| has_summaries || !situation.end.is_a_return()) {
                let earlier = if has_summaries { &situation.earlier[..] } else { &[] };
                layout.add_rules(proof, (lemma, situation, earlier), &mut rules, fuel)?;
            }
        }
        layout.leave_out_untested_sizes(&mut rules);
        for procedure in &mut layout.system.procedures {
            let mut sizes =
                (0..procedure.parameters.len()).filter(|&size| procedure.parameters[size] == Dimension::Size);
            procedure.rivals = sizes.next().zip(sizes.next()).filter(|_| sizes.next().is_none());
        }
        rules.iter().try_for_each(|rule| layout.system.add(rule)).ok()?;
        Some(layout)
    }

    /// The sizes that no test can read end no loop, and would crowd out the forms that do.
    fn leave_out_untested_sizes(&mut self, rules: &mut [Rule<Sum>]) {
        let tested = tested_numbers(&self.system.procedures, rules);
        for ((procedure, tested), sizes) in self.system.procedures.iter_mut().zip(tested).zip(&self.sizes) {
            let dimensions = procedure.parameters.iter_mut().chain(&mut procedure.results);
            for (dimension, is_tested) in dimensions.zip(tested.parameters.into_iter().chain(tested.results)) {
                if !is_tested && !sizes.contains(&Size::Successors) {
                    *dimension = Dimension::Ignored;
                }
            }
        }
        let procedures = &self.system.procedures;
        let clear = |numbers: &mut [Sum], dimensions: &[Dimension]| {
            for (number, _) in numbers.iter_mut().zip(dimensions).filter(|(_, kind)| **kind == Dimension::Ignored) {
                *number = Sum::default();
            }
        };
        for rule in rules {
            clear(&mut rule.parameters, &procedures[rule.procedure].parameters);
            match rule.end {
                linear::End::Returns => clear(&mut rule.values, &procedures[rule.procedure].results),
                linear::End::Calls { procedure, .. } => clear(&mut rule.values, &procedures[procedure].parameters),
            }
            rule.earlier.retain_mut(|premise| {
                let Callee::Own(callee) = premise.callee else { return false };
                clear(&mut premise.arguments, &procedures[callee].parameters);
                clear(&mut premise.results, &procedures[callee].results);
                procedures[callee].results.iter().any(|&dimension| dimension != Dimension::Ignored)
            });
        }
    }

    pub fn form(&self, lemma: usize, form: &linear::Form) -> Form {
        Form(
            form.constant,
            form.terms().iter().map(|&(variable, factor)| (factor, self.sizes[lemma][variable])).collect(),
        )
    }

    pub fn forms(&self, lemma: usize, forms: &[linear::Form]) -> Vec<Form> {
        forms.iter().map(|form| self.form(lemma, form)).collect()
    }

    /// The sizes of the arguments, and those of the result if there is one.
    fn measure(&self, proof: &Induction, lemma: usize, call: Measured, fuel: &Fuel) -> Option<[Vec<Linear>; 2]> {
        let mut sizes = [Vec::new(), Vec::new()];
        for &size in &self.sizes[lemma] {
            let is_of_the_result = !matches!(size, Size::Parameter(..));
            if call.outcome.is_some() || !is_of_the_result {
                sizes[usize::from(is_of_the_result)].push(proof.value(&Form(0, vec![(1, size)]), call, fuel).ok()?);
            }
        }
        Some(sizes)
    }

    fn add_rules(
        &self,
        proof: &Induction,
        (lemma, situation, calls): (usize, &Situation, &[Call]),
        rules: &mut Vec<Rule<Sum>>,
        fuel: &Fuel,
    ) -> Option<()> {
        let [parameters, results] = self.measure(proof, lemma, situation.measured(), fuel)?;
        let (end, values) = match &situation.end {
            End::Returns(_) => (linear::End::Returns, results),
            End::Calls(call) => {
                let [arguments, _] = self.measure(proof, call.lemma, call.measured(), fuel)?;
                (linear::End::Calls { procedure: call.lemma, label: 0, is_needed: true }, arguments)
            }
            End::Needs(_) | End::Fault(_) => return Some(()),
        };
        let mut earlier = Vec::new();
        for call in calls {
            let [arguments, results] = self.measure(proof, call.lemma, call.measured(), fuel)?;
            earlier.push(Premise { callee: Callee::Own(call.lemma), arguments, results });
        }
        let rule = Rule { procedure: lemma, parameters, earlier, bounds: Vec::new(), end, values };
        for conditions in ways_through(&situation.facts) {
            fuel.spend(conditions.len() * (1 + conditions.len()) / 4).ok()?;
            if let Some(mut writer) = Writer::solving(conditions) {
                rules.push(writer.rule(&rule)?);
            }
        }
        Some(())
    }
}

/// The latest facts are the likeliest to matter.
fn ways_through(facts: &[checker::Disjunction]) -> Vec<Vec<&Linear>> {
    let (mut is_followed, mut count) = (vec![false; facts.len()], 1);
    for (index, cases) in facts.iter().enumerate().rev() {
        is_followed[index] = count * cases.len() <= MOST_WAYS;
        count *= if is_followed[index] { cases.len() } else { 1 };
    }
    let mut ways = vec![Vec::new()];
    for (cases, _) in facts.iter().zip(is_followed).filter(|&(_, is_followed)| is_followed) {
        let mut longer = Vec::new();
        for way in &ways {
            longer.extend(cases.iter().map(|case| way.iter().copied().chain(case).collect::<Vec<_>>()));
        }
        ways = longer;
    }
    ways
}

/// Writes numbers with no negative factor, as `linear` wants them. Where n ≥ m + 1, it writes m + 1 + n′ for n.
#[derive(Default)]
struct Writer {
    /// To be put in one after the other. The new unknown has the name of the old.
    solutions: Vec<(checker::Unknown, Linear)>,
    conditions: Vec<Linear>,
    unknowns: Vec<Option<checker::Unknown>>,
    bounds: Vec<[Sum; 2]>,
}

impl Writer {
    /// `None` if the conditions plainly contradict one another.
    fn solving(conditions: Vec<&Linear>) -> Option<Writer> {
        let mut writer = Writer::default();
        for condition in conditions {
            let condition = writer.solved(condition).tightened();
            let rising: Vec<_> = condition.terms.iter().filter(|(_, factor)| *factor > IBig::ZERO).collect();
            let solutions: Vec<(checker::Unknown, Linear)> = match rising[..] {
                _ if condition.plainly_fails() => return None,
                _ if condition.plainly_holds() => continue,
                [] if condition.constant.is_zero() => {
                    condition.terms.iter().map(|it| (it.0, Linear::default())).collect()
                }
                [(unknown, factor)] if factor.is_one() && condition.constant <= IBig::ZERO => {
                    vec![(*unknown, condition.negated().plus_multiple(2, &Linear::unknown(*unknown)))]
                }
                _ => {
                    writer.conditions.push(condition);
                    continue;
                }
            };
            for (unknown, solution) in solutions {
                writer.conditions.iter_mut().for_each(|known| *known = substituted(known, unknown, &solution));
                writer.solutions.push((unknown, solution));
            }
        }
        Some(writer)
    }

    fn solved(&self, number: &Linear) -> Linear {
        let mut number = number.clone();
        for (unknown, solution) in &self.solutions {
            if number.terms.iter().any(|term| term.0 == *unknown) {
                number = substituted(&number, *unknown, solution);
            }
        }
        number
    }

    /// What it takes away, and what it adds.
    fn sides(&mut self, number: &Linear) -> Option<[Sum; 2]> {
        let mut sides = [Sum::default(), Sum::default()];
        let mut parts = vec![(Sum::from(1), &number.constant)];
        for (unknown, factor) in &number.terms {
            let index = self.unknowns.iter().position(|known| *known == Some(*unknown)).unwrap_or(self.unknowns.len());
            self.unknowns.extend((index == self.unknowns.len()).then_some(Some(*unknown)));
            parts.push((Unknown::new(index).into(), factor));
        }
        for (part, factor) in parts {
            let factor = i64::try_from(factor).ok()?;
            let side = &mut sides[usize::from(factor > 0)];
            *side = side.plus_multiple(factor.unsigned_abs(), &part).ok()?;
        }
        Some(sides)
    }

    fn sums(&mut self, numbers: &[Linear]) -> Option<Vec<Sum>> {
        let mut sums = Vec::new();
        for number in numbers {
            let [taken, mut sum] = self.sides(&self.solved(number))?;
            if taken != Sum::default() {
                let whole = std::mem::replace(&mut sum, Unknown::new(self.unknowns.len()).into());
                self.unknowns.push(None);
                let same = sum.plus(&taken).ok()?;
                self.bounds.extend([[same.clone(), whole.clone()], [whole, same]]);
            }
            sums.push(sum);
        }
        Some(sums)
    }

    fn rule(&mut self, rule: &Rule<Linear>) -> Option<Rule<Sum>> {
        let (parameters, values, mut earlier) = (self.sums(&rule.parameters)?, self.sums(&rule.values)?, Vec::new());
        for premise in &rule.earlier {
            let (arguments, results) = (self.sums(&premise.arguments)?, self.sums(&premise.results)?);
            earlier.push(Premise { callee: premise.callee, arguments, results });
        }
        for condition in std::mem::take(&mut self.conditions).iter().filter(|condition| !condition.plainly_holds()) {
            let bound = self.sides(condition)?;
            self.bounds.push(bound);
        }
        let bounds = std::mem::take(&mut self.bounds);
        Some(Rule { procedure: rule.procedure, parameters, earlier, bounds, end: rule.end, values })
    }
}

fn substituted(number: &Linear, unknown: checker::Unknown, solution: &Linear) -> Linear {
    match number.terms.iter().find(|term| term.0 == unknown) {
        Some((_, factor)) => number.plus_multiple(factor.clone(), &solution.minus(&Linear::unknown(unknown))),
        None => number.clone(),
    }
}
