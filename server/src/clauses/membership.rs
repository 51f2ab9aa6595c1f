//! Gives a procedure a version for the calls in which one argument is an element of another.
//!
//! `ssort l` calls `ssort (remove (minimum l) l)`. By induction along its own calls, `minimum` returns an element of a list
//! that is not empty. So `remove x l` is called with x in l. That version has no clause for `nil`, and on `cons h t`
//! either x = h, or x is in t and it calls itself. Arithmetic then sees that it always gives a shorter list.
//!
//! The *elements* of a cell with two fields or more are its first field and the elements of its last.

use std::collections::BTreeSet;

use super::unifier::Unifier;
use super::{Clause, Label, Procedure, Program, Term};
use crate::budget::{Budget, Exhausted};
use crate::linear::{Callee, Unknown};

/// Past this many, a call goes to the procedure as it was recorded.
const MOST_VERSIONS: usize = 48;

/// Of arguments, by their positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fact {
    StartsWith(usize, Label),
    /// The first is an element of the second.
    Element(usize, usize),
    /// Each element of the first is one of the second.
    Within(usize, usize),
}

/// What a result may be.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    ElementOf(usize),
    Constant(Term),
    Parameter(usize),
    Anything,
}

/// One case of a clause.
#[derive(Clone, Default)]
struct Case {
    unifier: Unifier,
    /// In each pair, the first is an element of the second.
    elements: Vec<(Term, Term)>,
    /// In each pair, the first is within the second.
    sublists: Vec<(Term, Term)>,
    /// For each premise so far, its version.
    callees: Vec<Callee>,
}

/// The calls of a procedure, or its returns.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Half {
    Calls(usize),
    Returns(usize),
}

struct Versions<'a, 'b> {
    original: &'a Program,
    procedures: Vec<Procedure>,
    /// For each procedure. They only grow, from "it never returns".
    outcomes: Vec<BTreeSet<Outcome>>,
    wanted: Vec<Half>,
    has_grown: bool,
    budget: &'a mut Budget<'b>,
}

/// `None` if no procedure needs a version.
pub(crate) fn by_membership(program: &Program, budget: &mut Budget) -> Result<Option<Program>, Exhausted> {
    let mut versions = Versions {
        original: program,
        procedures: program.procedures.clone(),
        outcomes: vec![BTreeSet::new(); program.procedures.len()],
        wanted: vec![Half::Calls(0)],
        has_grown: true,
        budget,
    };
    // The clauses of the last round rest on outcomes that no clause adds to, so those hold by induction.
    let mut clauses = Vec::new();
    while std::mem::take(&mut versions.has_grown) {
        clauses.clear();
        let mut next = 0;
        while let Some(&half) = versions.wanted.get(next) {
            versions.refine(half, &mut clauses)?;
            next += 1;
        }
    }
    let Versions { mut procedures, outcomes, .. } = versions;
    for (procedure, outcomes) in procedures.iter_mut().zip(outcomes) {
        if let (1, Some(&Outcome::ElementOf(list))) = (outcomes.len(), outcomes.first())
            && matches!(procedure.facts[..], [Fact::StartsWith(cell, _)] if cell == list)
        {
            procedure.gives_an_element_of = Some(list);
        }
    }
    Ok((procedures.len() > program.procedures.len()).then(|| Program { procedures, clauses, bodies: Vec::new() }))
}

impl Versions<'_, '_> {
    fn want(&mut self, half: Half) {
        if !self.wanted.contains(&half) {
            self.wanted.push(half);
        }
    }

    fn version(&mut self, original: usize, facts: Vec<Fact>) -> usize {
        if let Some(known) = self.procedures.iter().position(|it| it.original == original && it.facts == facts) {
            return known;
        }
        if self.procedures.len() == self.original.procedures.len() + MOST_VERSIONS {
            return original;
        }
        self.procedures.push(Procedure { facts, ..Procedure::recorded(original) });
        self.outcomes.push(BTreeSet::new());
        self.procedures.len() - 1
    }

    fn refine(&mut self, half: Half, refined: &mut Vec<Clause>) -> Result<(), Exhausted> {
        let (Half::Calls(procedure) | Half::Returns(procedure)) = half;
        let Procedure { original, facts, .. } = self.procedures[procedure].clone();
        let clauses: Vec<&Clause> = match half {
            Half::Calls(_) => self.original.calls_of(original).collect(),
            Half::Returns(_) => self.original.returns_of(original).collect(),
        };
        for clause in clauses {
            let Some(mut clause) = clause.without_idle_premises().with_equal_calls_merged(self.budget)? else {
                continue;
            };
            clause.procedure = procedure;
            let mut cases = self.entered(&mut clause, &facts)?;
            for premise in 0..clause.earlier.len() {
                cases = self.after_premise(&clause, premise, cases)?;
            }
            for case in cases {
                refined.extend(self.finished(&clause, &case)?);
            }
        }
        Ok(())
    }

    /// The cases of a clause whose parameters keep to the facts.
    fn entered(&mut self, clause: &mut Clause, facts: &[Fact]) -> Result<Vec<Case>, Exhausted> {
        let mut cases = vec![Case::default()];
        for &fact in facts {
            let (parameters, mut narrower) = (&clause.parameters, Vec::new());
            for mut case in cases {
                match fact {
                    Fact::StartsWith(position, label) => {
                        let fields = clause.unknowns..clause.unknowns + label.fields as usize;
                        clause.unknowns = fields.end;
                        let cell = Term::Cell(label, fields.map(|field| Term::Variable(Unknown::new(field))).collect());
                        if case.unifier.unify(&cell, &parameters[position], self.budget)? {
                            narrower.push(case);
                        }
                    }
                    Fact::Element(element, list) => {
                        narrower.extend(case.with_element(&parameters[element], &parameters[list], self.budget)?)
                    }
                    Fact::Within(part, whole) => {
                        case.sublists.push((parameters[part].clone(), parameters[whole].clone()));
                        narrower.push(case);
                    }
                }
            }
            cases = narrower;
        }
        Ok(cases)
    }

    /// Each case goes to its own version of the callee, and falls into one case for each outcome of that.
    fn after_premise(&mut self, clause: &Clause, index: usize, cases: Vec<Case>) -> Result<Vec<Case>, Exhausted> {
        let (premise, mut after) = (&clause.earlier[index], Vec::new());
        for mut case in cases {
            let Some(body) = self.original.body_of(premise.callee) else {
                case.callees.push(premise.callee);
                after.push(case);
                continue;
            };
            let facts = self.facts(&case, &premise.arguments, Half::Returns(body))?;
            let version = self.version(body, facts);
            self.want(Half::Returns(version));
            case.callees.push(if version == body { premise.callee } else { Callee::Own(version) });
            if self.outcomes[version].contains(&Outcome::Anything) {
                after.push(case);
                continue;
            }
            for outcome in &self.outcomes[version] {
                let mut case = case.clone();
                let value = match outcome {
                    &Outcome::ElementOf(list) => {
                        after.extend(case.with_element(&premise.result, &premise.arguments[list], self.budget)?);
                        continue;
                    }
                    Outcome::Constant(constant) => constant,
                    &Outcome::Parameter(position) => &premise.arguments[position],
                    Outcome::Anything => unreachable!("such a callee makes no cases"),
                };
                if case.unifier.unify(&premise.result, value, self.budget)? {
                    after.push(case);
                }
            }
        }
        Ok(after)
    }

    fn finished(&mut self, clause: &Clause, case: &Case) -> Result<Option<Clause>, Exhausted> {
        let Some(mut clause) = case.unifier.instance(clause, self.budget)? else { return Ok(None) };
        for (premise, &callee) in clause.earlier.iter_mut().zip(&case.callees) {
            premise.callee = callee;
        }
        if let Some(callee) = clause.callee() {
            let facts = self.facts(case, &clause.values, Half::Calls(callee))?;
            let version = self.version(callee, facts);
            self.want(Half::Calls(version));
            clause.end = clause.end.with_callee(version);
        } else {
            let outcome = case.knowledge(self.budget)?.outcome(&clause.values[0], &clause.parameters);
            self.has_grown |= self.outcomes[clause.procedure].insert(outcome);
        }
        Ok(Some(clause))
    }

    /// What is worth knowing of the arguments. A loop has no version for each constructor, since it would soon have too many.
    fn facts(&mut self, case: &Case, arguments: &[Term], callee: Half) -> Result<Vec<Fact>, Exhausted> {
        let known = case.knowledge(self.budget)?;
        let arguments = case.unifier.all_resolved(arguments, self.budget)?;
        self.budget.spend(arguments.len() * arguments.len() * (1 + known.elements.len() + known.sublists.len()))?;
        let mut facts = Vec::new();
        for (position, argument) in arguments.iter().enumerate() {
            if let Term::Cell(label, fields) = argument
                && !label.is_tuple
                && (fields.is_empty() || self.returns_depend_on(callee, position))
            {
                facts.push(Fact::StartsWith(position, *label));
            }
            for (other, list) in arguments.iter().enumerate().filter(|&(other, _)| other != position) {
                if known.is_element(argument, list) {
                    facts.push(Fact::Element(position, other));
                } else if !argument.is_constant() && argument != list && known.is_within(argument, list) {
                    facts.push(Fact::Within(position, other));
                }
            }
        }
        Ok(facts)
    }

    fn returns_depend_on(&self, callee: Half, position: usize) -> bool {
        let Half::Returns(body) = callee else { return false };
        self.original.returns_of(body).any(|clause| matches!(clause.parameters[position], Term::Cell(..)))
    }
}

impl Case {
    /// The cases in which `element` is each of the elements that `list` shows, and the one in which it is in the rest.
    fn with_element(mut self, element: &Term, list: &Term, budget: &mut Budget) -> Result<Vec<Case>, Exhausted> {
        let list = self.unifier.resolved(list, budget)?;
        self.elements.push((element.clone(), list.clone()));
        let (mut cases, mut rest) = (Vec::new(), &list);
        while let Some((first, others)) = rest.as_list_cell() {
            let mut case = self.clone();
            if case.unifier.unify(element, first, budget)? {
                cases.push(case);
            }
            rest = others;
        }
        if !matches!(rest, Term::Cell(..)) {
            self.elements.push((element.clone(), rest.clone()));
            cases.push(self);
        }
        Ok(cases)
    }

    fn knowledge(&self, budget: &mut Budget) -> Result<Knowledge, Exhausted> {
        let mut known = Knowledge::default();
        for (element, list) in &self.elements {
            known.elements.push((self.unifier.resolved(element, budget)?, self.unifier.resolved(list, budget)?));
        }
        for (part, whole) in &self.sublists {
            let (part, whole) = (self.unifier.resolved(part, budget)?, self.unifier.resolved(whole, budget)?);
            let mut rest = &part;
            while let Some((first, others)) = rest.as_list_cell() {
                known.elements.push((first.clone(), whole.clone()));
                rest = others;
            }
            known.sublists.push((rest.clone(), whole));
        }
        Ok(known)
    }
}

/// The facts of a case, with all that its unifier knows put in.
#[derive(Default)]
struct Knowledge {
    elements: Vec<(Term, Term)>,
    sublists: Vec<(Term, Term)>,
}

/// The list, its rest, the rest of that, and so on.
fn suffixes(list: &Term) -> impl Iterator<Item = &Term> {
    std::iter::successors(Some(list), |rest| Some(rest.as_list_cell()?.1))
}

impl Knowledge {
    fn is_element(&self, element: &Term, list: &Term) -> bool {
        suffixes(list).any(|rest| rest.as_list_cell().is_some_and(|(first, _)| first == element))
            || self.elements.iter().any(|(known, part)| known == element && self.is_a_known_part(part, list))
    }

    fn is_a_known_part(&self, part: &Term, list: &Term) -> bool {
        let has_it = |rest: &Term| self.sublists.iter().any(|(known, whole)| known == part && whole == rest);
        suffixes(list).any(|rest| rest == part || has_it(rest))
    }

    fn is_within(&self, part: &Term, list: &Term) -> bool {
        for rest in suffixes(part) {
            if self.is_a_known_part(rest, list) {
                return true;
            }
            match rest.as_list_cell() {
                Some((first, _)) if self.is_element(first, list) => {}
                Some(_) => return false,
                None => return rest != part && matches!(rest, Term::Cell(..)),
            }
        }
        false
    }

    fn outcome(&self, result: &Term, parameters: &[Term]) -> Outcome {
        if let Some(list) = parameters.iter().position(|list| self.is_element(result, list)) {
            Outcome::ElementOf(list)
        } else if result.is_constant() {
            Outcome::Constant(result.clone())
        } else {
            parameters.iter().position(|parameter| parameter == result).map_or(Outcome::Anything, Outcome::Parameter)
        }
    }
}
