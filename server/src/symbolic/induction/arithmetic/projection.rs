//! A clause as a rule about the sizes of its terms.
//!
//! Along the spine, `cons h t` is t + 1. Its largest element is h or that of t, so it makes a rule for each of the two.

use rustc_hash::FxHashMap;

use super::layout::{Layout, Slot, View};
use crate::clauses::{Clause, Term};
use crate::linear::{Callee, Dimension, Overflow, Premise, Rule, Sum, Unknown};

/// Past so many rules for one clause, a largest element is only known to be at least each element.
const MOST_RULES: usize = 16;

/// A number about a variable.
#[derive(PartialEq, Eq, Hash)]
enum Aspect<'a> {
    /// Of the part that these fields lead to.
    Size(&'a [usize]),
    Tag(&'a [usize]),
    /// Of the list that the first fields lead to, by the part of an element that the second lead to.
    Largest(&'a [usize], &'a [usize]),
}

struct Projection<'a> {
    view: View,
    aspects: FxHashMap<(Unknown, Aspect<'a>), Unknown>,
    /// Each is the greatest of its sums.
    maxima: Vec<(Unknown, Vec<Sum>)>,
    unknowns: usize,
}

pub(super) fn rules_of<'a>(
    clause: &Clause,
    view: View,
    layout_of: impl Fn(Callee) -> &'a Layout,
) -> Result<Vec<Rule<Sum>>, Overflow> {
    let mut projection =
        Projection { view, aspects: FxHashMap::default(), maxima: Vec::new(), unknowns: clause.unknowns };
    let own = layout_of(Callee::Own(clause.procedure));
    let parameters = projection.numbers(&own.parameters, &clause.parameters)?;
    let slots = clause.callee().map_or(&own.results, |callee| &layout_of(Callee::Own(callee)).parameters);
    let values = projection.numbers(slots, &clause.values)?;
    let mut earlier = Vec::new();
    for premise in &clause.earlier {
        let layout = layout_of(premise.callee);
        let arguments = projection.numbers(&layout.parameters, &premise.arguments)?;
        let results = projection.numbers(&layout.results, std::slice::from_ref(&premise.result))?;
        earlier.push(Premise { callee: premise.callee, arguments, results });
    }
    let Clause { procedure, end, .. } = *clause;
    let mut rules = vec![Rule { procedure, parameters, earlier, bounds: clause.bounds.clone(), end, values }];
    for (maximum, sums) in projection.maxima {
        for rule in &mut rules {
            rule.bounds.extend(sums.iter().map(|sum| [sum.clone(), maximum.into()]));
        }
        if rules.len() * sums.len() <= MOST_RULES {
            let mut cases = Vec::new();
            for rule in &rules {
                for sum in &sums {
                    cases.push(Rule {
                        bounds: [&rule.bounds[..], &[[maximum.into(), sum.clone()]]].concat(),
                        ..rule.clone()
                    });
                }
            }
            rules = cases;
        }
    }
    Ok(rules)
}

/// The part that the fields lead to, or else the term at which they can be followed no further, and those that are left.
fn part_of<'t, 'p>(mut term: &'t Term, mut path: &'p [usize]) -> (&'t Term, &'p [usize]) {
    while let (Term::Cell(_, fields), [index, rest @ ..]) = (term, path)
        && let Some(field) = fields.get(*index)
    {
        (term, path) = (field, rest);
    }
    (term, path)
}

impl<'a> Projection<'a> {
    fn fresh(&mut self) -> Unknown {
        self.unknowns += 1;
        Unknown::new(self.unknowns - 1)
    }

    fn aspect(&mut self, term: &Term, aspect: Aspect<'a>) -> Sum {
        let fresh = self.fresh();
        match *term {
            Term::Variable(variable) => (*self.aspects.entry((variable, aspect)).or_insert(fresh)).into(),
            Term::Number(_) | Term::Cell(..) => fresh.into(),
        }
    }

    fn numbers(&mut self, slots: &'a [Slot], terms: &[Term]) -> Result<Vec<Sum>, Overflow> {
        let mut numbers = Vec::new();
        for Slot { size, dimension, .. } in slots {
            let whole = &terms[size.parameter];
            numbers.push(match (dimension, &size.element) {
                (Dimension::Ignored, _) => Sum::default(),
                (Dimension::Tag, _) => self.tag(whole, &size.part),
                (Dimension::Size, None) => self.size(whole, &size.part)?,
                (Dimension::Size, Some(element)) => self.largest(whole, &size.part, element)?,
            });
        }
        Ok(numbers)
    }

    fn size(&mut self, whole: &Term, path: &'a [usize]) -> Result<Sum, Overflow> {
        match part_of(whole, path) {
            (Term::Number(number), []) => Ok(number.clone()),
            (Term::Cell(_, fields), []) => {
                let first = if self.view == View::Total { 0 } else { fields.len().saturating_sub(1) };
                let mut size = Sum::from(u64::from(!fields.is_empty()));
                for field in &fields[first..] {
                    size = size.plus(&self.size(field, &[])?)?;
                }
                Ok(size)
            }
            (term, rest) => Ok(self.aspect(term, Aspect::Size(rest))),
        }
    }

    /// The index of the constructor in which the spine ends.
    fn tag(&mut self, whole: &Term, path: &'a [usize]) -> Sum {
        match part_of(whole, path) {
            (Term::Number(_), []) => Sum::default(),
            (Term::Cell(label, fields), []) => match fields.last() {
                Some(last) => self.tag(last, &[]),
                None => u64::from(label.index).into(),
            },
            (term, rest) => self.aspect(term, Aspect::Tag(rest)),
        }
    }

    /// 0 for a list without elements.
    fn largest(&mut self, whole: &Term, path: &'a [usize], element: &'a [usize]) -> Result<Sum, Overflow> {
        let ((mut list, path), mut sums) = (part_of(whole, path), Vec::new());
        while let Some((first, rest)) = list.as_list_cell().filter(|_| path.is_empty()) {
            sums.push(self.size(first, element)?);
            list = rest;
        }
        if !matches!((list, path), (Term::Cell(..), [])) {
            sums.push(self.aspect(list, Aspect::Largest(path, element)));
        }
        if sums.len() <= 1 {
            return Ok(sums.pop().unwrap_or_default());
        }
        if let Some(&(maximum, _)) = self.maxima.iter().find(|(_, known)| *known == sums) {
            return Ok(maximum.into());
        }
        let maximum = self.fresh();
        self.maxima.push((maximum, sums));
        Ok(maximum.into())
    }
}
