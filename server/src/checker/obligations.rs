//! What must be shown about sizes at each call and each return, and what may be assumed there.

use super::inequalities::{Disjunction, Linear, Problem, Unknown};
use super::limits::{Fuel, Step, Stop, entry};
use super::machine::{Machine, Place};
use super::path::{Value, ValueId};
use super::proof::{Form, Graph, Head, Induction, Lemma, Size};

/// A member of a set, as far as a path knows it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Number(Linear),
    /// It may measure anything, in each norm.
    Unknown(ValueId),
    Node(Head, Vec<Shape>),
}

/// A call of a lemma, with its result and [`Size::Successors`] if it has returned.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Call {
    pub lemma: usize,
    pub arguments: Vec<Shape>,
    pub outcome: Option<(Shape, Linear)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum End {
    Calls(Call),
    Returns((Shape, Linear)),
    /// This must not be negative.
    Needs(Linear),
    Fault(&'static str),
}

/// A path through a lemma, up to a place at which something must be shown.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Situation {
    pub parameters: Vec<Shape>,
    pub facts: Vec<Disjunction>,
    /// Only calls that have returned. A summary says nothing of one that has not.
    pub earlier: Vec<Call>,
    pub end: End,
}

impl Machine<'_> {
    /// A path that repeats an earlier one up to here has nothing new to show.
    pub(super) fn oblige(&mut self, place: Place) -> Step<()> {
        if !self.path.is_new() || !self.guide.checks_sizes() {
            return Ok(());
        }
        let end = match place {
            Place::Call(lemma, arguments) => {
                End::Calls(Call { lemma, arguments: self.shapes(arguments)?, outcome: None })
            }
            Place::Return(result) => End::Returns((self.shape(result)?, self.path.successors.clone())),
            Place::Numeral(count) => End::Needs(self.number_in(count)?.minus(&self.path.successors)),
            Place::Fault(cause) => End::Fault(cause),
        };
        let mut earlier = Vec::new();
        for used in self.path.earlier.clone() {
            let outcome = Some((self.shape(used.result)?, used.successors));
            earlier.push(Call { lemma: used.lemma, arguments: self.shapes(&used.arguments)?, outcome });
        }
        let parameters = self.shapes(&self.parameters.clone())?;
        pay_for_a_copy(&self.path.facts, self.fuel)?;
        self.guide.oblige(Situation { parameters, facts: self.path.facts.clone(), earlier, end })
    }

    fn shapes(&mut self, members: &[ValueId]) -> Step<Vec<Shape>> {
        members.iter().map(|&member| self.shape(member)).collect()
    }

    fn shape(&mut self, member: ValueId) -> Step<Shape> {
        self.split_if_certain(member)?;
        self.fuel.deeper(|| match self.path.value(member) {
            Value::Symbol { .. } if let Some(case) = self.path.known(member) => self.shape(case),
            Value::Number(_) | Value::Node(Head::Any, _) => Ok(Shape::Number(self.number_in(member)?)),
            Value::Symbol { .. } | Value::Node(Head::Value | Head::Function(..) | Head::Stream(_), _) => {
                Ok(Shape::Unknown(member))
            }
            Value::Node(head, fields) => {
                let fields = self.path.fields(fields).to_vec();
                Ok(Shape::Node(head, self.shapes(&fields)?))
            }
        })
    }
}

fn pay_for_a_copy(facts: &[Disjunction], fuel: &Fuel) -> Step<()> {
    fuel.spend(facts.iter().map(|cases| 1 + cases.len()).sum())?;
    facts.iter().flatten().flatten().try_for_each(|condition| condition.pay(fuel))
}

/// The shapes that the sizes in a form are those of.
#[derive(Clone, Copy)]
pub(crate) struct Measured<'a> {
    pub arguments: &'a [Shape],
    pub outcome: Option<&'a (Shape, Linear)>,
}

impl End {
    pub fn is_a_return(&self) -> bool {
        matches!(self, End::Returns(_))
    }
}

impl Call {
    pub fn measured(&self) -> Measured<'_> {
        Measured { arguments: &self.arguments, outcome: self.outcome.as_ref() }
    }
}

impl Situation {
    pub fn measured(&self) -> Measured<'_> {
        let outcome = if let End::Returns(outcome) = &self.end { Some(outcome) } else { None };
        Measured { arguments: &self.parameters, outcome }
    }
}

impl Induction {
    /// **What must be shown** in each state of a lemma: at a call, that one of its graphs describes it; at a return,
    /// each summary; at a fault, that the path is never taken.
    pub fn problems(&self, lemma: &Lemma, situation: &Situation, fuel: &Fuel) -> Step<Vec<Problem>> {
        let mut problems = Vec::new();
        for state in 0..lemma.states.len() {
            let mut goals = Vec::new();
            match &situation.end {
                End::Calls(call) => {
                    fuel.spend(lemma.graphs.len())?;
                    let mut cases = Vec::new();
                    for graph in lemma.graphs.iter().filter(|graph| graph.from == state && graph.callee == call.lemma) {
                        cases.push(self.conditions_of(graph, lemma, situation.measured(), call.measured(), fuel)?);
                    }
                    goals.push(cases);
                }
                End::Returns(_) => goals = self.summaries(lemma, situation.measured(), fuel)?,
                End::Needs(condition) => goals.push(vec![vec![condition.clone().paid_for(fuel)?]]),
                End::Fault(_) => goals.push(Vec::new()),
            }
            fuel.spend(1)?;
            for goal in goals {
                problems.push(Problem { facts: self.facts(&lemma.states[state], situation, fuel)?, goal });
            }
        }
        Ok(problems)
    }

    /// **What may be assumed**: the path's facts, the state, and the summaries of the calls that have returned.
    pub fn facts(&self, state: &[Form], situation: &Situation, fuel: &Fuel) -> Step<Vec<Disjunction>> {
        pay_for_a_copy(&situation.facts, fuel)?;
        fuel.spend(situation.earlier.len())?;
        let mut facts = situation.facts.clone();
        facts.push(vec![self.values(state, Measured { outcome: None, ..situation.measured() }, fuel)?]);
        for call in &situation.earlier {
            facts.extend(self.summaries(&self.lemmas[call.lemma], call.measured(), fuel)?);
        }
        Ok(facts)
    }

    fn summaries(&self, lemma: &Lemma, call: Measured, fuel: &Fuel) -> Step<Vec<Disjunction>> {
        let mut summaries = Vec::new();
        for cases in &lemma.summaries {
            fuel.spend(1 + cases.len())?;
            summaries.push(cases.iter().map(|case| self.values(case, call, fuel)).collect::<Step<_>>()?);
        }
        Ok(summaries)
    }

    /// **A graph describes a call** if the callee is in its state, and each arc holds. A measure may be negative, so an
    /// arc is strict only where its source is not: no integer can fall for ever without becoming negative.
    fn conditions_of(
        &self,
        graph: &Graph,
        caller: &Lemma,
        before: Measured,
        after: Measured,
        fuel: &Fuel,
    ) -> Step<Vec<Linear>> {
        let callee = &self.lemmas[graph.callee];
        let mut conditions = self.values(entry(&callee.states, graph.to, "state")?, after, fuel)?;
        for &(source, target, is_strict) in &graph.arcs {
            let source = self.value(entry(&caller.measures, source, "measure")?, before, fuel)?;
            let target = self.value(entry(&callee.measures, target, "measure")?, after, fuel)?;
            conditions.push(source.minus(&target).plus(-i64::from(is_strict)));
            if is_strict {
                conditions.push(source);
            }
        }
        Ok(conditions)
    }

    fn values(&self, forms: &[Form], call: Measured, fuel: &Fuel) -> Step<Vec<Linear>> {
        forms.iter().map(|form| self.value(form, call, fuel)).collect()
    }

    pub fn value(&self, Form(constant, terms): &Form, call: Measured, fuel: &Fuel) -> Step<Linear> {
        let mut sum = Linear::constant(*constant).paid_for(fuel)?;
        for &(factor, size) in terms {
            let size = match (size, call.outcome) {
                (Size::Parameter(index, norm), _) => {
                    self.size(entry(call.arguments, index, "parameter")?, norm, fuel)?
                }
                (Size::Result(norm), Some((result, _))) => self.size(result, norm, fuel)?,
                (Size::Successors, Some((_, successors))) => successors.clone(),
                (_, None) => return Err(Stop::Wrong("a state or a measure speaks of the result".into())),
            };
            sum = sum.add_paid(factor, &size, fuel)?;
        }
        Ok(sum)
    }

    /// **A size** is a natural number, since a member is finite and no weight is negative. An inclusion keeps it.
    fn size(&self, shape: &Shape, norm: usize, fuel: &Fuel) -> Step<Linear> {
        let (head, fields) = match shape {
            Shape::Number(number) => return Ok(number.clone()),
            Shape::Unknown(value) => return Ok(Linear::unknown(Unknown(*value, norm))),
            Shape::Node(head, fields) => (*head, fields),
        };
        let weights = entry(&self.norms, norm, "norm")?;
        fuel.spend(weights.len() / 8)?;
        let Some(weight) = weights.iter().find(|weight| weight.head == head) else { return Ok(Linear::default()) };
        let mut sum = Linear::constant(weight.constant);
        for &(factor, field, norm) in &weight.terms {
            let part = fuel.deeper(|| self.size(entry(fields, field, "field")?, norm, fuel))?;
            sum = sum.add_paid(factor, &part, fuel)?;
        }
        Ok(sum)
    }
}
