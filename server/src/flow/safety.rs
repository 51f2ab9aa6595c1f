//! Every step of a real run is covered by a transition whose graph is safe for it, as in the paper's
//! definition of safe size-change graphs.

use std::rc::Rc;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::resolve::{Source, resolve};
use crate::syntax::File;
use crate::term::{Computed, Copying, Laziness, Node};
use crate::workspace::Files;

/// A state or a value, with its height.
#[derive(Clone, Debug)]
enum Real {
    Closure(NodeId, Rc<[Real]>, u64),
    Number(u64),
    Boolean(bool),
    Primitive(Primitive),
}

fn height(real: &Real) -> u64 {
    match *real {
        Real::Closure(_, _, height) | Real::Number(height) => height,
        _ => 0,
    }
}

fn closure(node: NodeId, fields: Vec<Real>) -> Real {
    let height = fields.iter().map(|field| height(field) + 1).max().unwrap_or(0);
    Real::Closure(node, fields.into(), height)
}

struct Run {
    flow: Flow,
    fuel: u32,
}

impl Run {
    fn length(&self, node: NodeId) -> usize {
        match self.flow.program.node(node) {
            Node::Name { recursive: true, .. } | Node::Jump(_) => 1,
            _ => 1 + self.flow.program.children(node).iter().map(|&child| self.length(child)).sum::<usize>(),
        }
    }

    /// Appends the size at each path of `value`, if that stands for `real`.
    fn sizes(&self, value: AbstractValue, real: &Real, sizes: &mut Vec<(u64, usize)>) -> bool {
        sizes.push((height(real), if let Real::Closure(node, ..) = real { self.length(*node) } else { 0 }));
        match (self.flow.values.form(value), real) {
            (AbstractForm::Top, _) => true,
            (AbstractForm::Closure(node), Real::Closure(other, fields, _)) => {
                node == *other
                    && self
                        .flow
                        .values
                        .fields(value)
                        .iter()
                        .zip(&**fields)
                        .all(|(&field, real)| self.sizes(field, real, sizes))
            }
            (AbstractForm::Number { least, exact, .. }, &Real::Number(number)) => {
                sizes.extend((1..=least).map(|step| (number.saturating_sub(step.into()), 0)));
                if exact { number == u64::from(least) } else { number >= least.into() }
            }
            (AbstractForm::Boolean(boolean), Real::Boolean(other)) => boolean == *other,
            (AbstractForm::Primitive(primitive), Real::Primitive(other)) => primitive == *other,
            _ => false,
        }
    }

    fn is_safe(&self, from: StateId, state: &Real, graph: SliceId, value: AbstractValue, real: &Real) -> bool {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        assert!(self.sizes(self.flow.states[from].shape, state, &mut before));
        let holds = |(arc, after): (&PathArc, &(u64, usize))| {
            arc.parts()
                .is_none_or(|(source, strict)| if strict { before[source] > *after } else { before[source] >= *after })
        };
        self.sizes(value, real, &mut after) && self.flow.graphs[graph].iter().zip(&after).all(holds)
    }

    fn step(&mut self, from: StateId, state: &Real, next: Real) -> Option<Real> {
        self.fuel = self.fuel.checked_sub(1)?;
        let leaving =
            self.flow.transitions.iter().filter(|transition| transition.from == from && !transition.superseded);
        let covering = { leaving }.find(|transition| {
            self.is_safe(from, state, transition.graph, self.flow.states[transition.to].shape, &next)
        });
        self.evaluate(covering.expect("a transition covers each call").to, &next)
    }

    /// `node` with the variables of `scope`, and perhaps one more.
    fn within(&self, node: NodeId, scope: &Real, bound: Option<(Variable, &Real)>) -> Real {
        let Real::Closure(outer, fields, _) = scope else { unreachable!() };
        let value = |variable: &Variable| {
            bound
                .filter(|(other, _)| other == variable)
                .map_or_else(
                    || &fields[self.flow.program.free(*outer).binary_search(variable).unwrap()],
                    |(_, value)| value,
                )
                .clone()
        };
        closure(node, self.flow.program.free(node).iter().map(value).collect())
    }

    fn operate(&self, primitive: Primitive, operand: Real) -> Option<Real> {
        let Real::Number(number) = operand else {
            assert!(!self.flow.effects.stuck.is_empty(), "being stuck is foreseen");
            return None;
        };
        Some(
            [Real::Number(number + 1), Real::Number(number.saturating_sub(1)), Real::Boolean(number == 0)]
                [primitive as usize]
                .clone(),
        )
    }

    fn apply(&mut self, id: StateId, state: &Real, operator: Real, operand: Real) -> Option<Real> {
        let at = self.flow.node(id);
        let function = match operator {
            Real::Primitive(primitive) => return self.operate(primitive, operand),
            Real::Number(_) => closure(self.flow.program.iterator(at), vec![operator]),
            Real::Boolean(boolean) => closure(self.flow.program.selector(at, boolean), Vec::new()),
            Real::Closure(..) => operator,
        };
        let Real::Closure(node, ..) = function else { unreachable!() };
        let Node::Lambda(variable, body) = self.flow.program.node(node) else { unreachable!() };
        self.step(id, state, self.within(body, &function, Some((variable, &operand))))
    }

    fn evaluate(&mut self, id: StateId, state: &Real) -> Option<Real> {
        let Real::Closure(node, fields, _) = state else { unreachable!() };
        let part = |run: &mut Run, inner: NodeId| run.step(id, state, run.within(inner, state, None));
        let value = match self.flow.program.node(*node) {
            Node::Variable(_) => fields[0].clone(),
            Node::Lambda(..) | Node::Delay(_) => state.clone(),
            Node::Apply(operator, operand) => {
                let (operator, operand) = (part(self, operator)?, part(self, operand)?);
                self.apply(id, state, operator, operand)?
            }
            Node::Operation { primitive, operand, .. } => {
                part(self, operand).and_then(|operand| self.operate(primitive, operand))?
            }
            Node::Arithmetic { operator, left, right, .. } => {
                let mut number = |inner| match part(self, inner)? {
                    Real::Number(number) => Some(Some(u128::from(number))),
                    _ => Some(None),
                };
                let computed = match number(left)? {
                    Some(left) => number(right)?.map(|right| operator.apply(left, right)),
                    None => None,
                };
                match computed {
                    Some(Computed::Number(number)) if number < 1 << 32 => Real::Number(number as u64),
                    Some(Computed::Number(_) | Computed::TooLarge) => return None,
                    Some(Computed::Boolean(holds)) => Real::Boolean(holds),
                    Some(Computed::DivisionByZero) | None => {
                        return self.operate(Primitive::Succ, Real::Boolean(false));
                    }
                }
            }
            Node::If(condition, yes, no) => {
                let mut condition = part(self, condition)?;
                if matches!(condition, Real::Closure(..) | Real::Primitive(_)) {
                    let test = closure(self.flow.program.test(*node), Vec::new());
                    condition = self.apply(id, state, test, condition)?;
                }
                let Real::Boolean(holds) = condition else {
                    return self.operate(Primitive::Succ, Real::Boolean(false));
                };
                part(self, if holds { yes } else { no })?
            }
            Node::Force(inner) => match part(self, inner)? {
                thunk @ Real::Closure(delayed, ..) if matches!(self.flow.program.node(delayed), Node::Delay(_)) => {
                    self.step(id, state, self.within(self.flow.program.children(delayed)[0], &thunk, None))?
                }
                value => value,
            },
            Node::Name { .. } | Node::Jump(_) => part(self, self.flow.program.children(*node)[0])?,
            Node::Number(number) => Real::Number(number),
            Node::Boolean(boolean) => Real::Boolean(boolean),
            Node::Primitive(primitive) => Real::Primitive(primitive),
            Node::Choice(_) | Node::Input(_) | Node::Opaque => unreachable!("the programs have no inputs"),
        };
        assert!(
            self.flow.states[id].results.iter().any(|result| self.is_safe(
                id,
                state,
                result.graph,
                result.value,
                &value
            )),
            "an evaluation covers each value"
        );
        Some(value)
    }
}

fn expression() -> impl Strategy<Value = String> {
    let leaves = [
        "a",
        "b",
        "a",
        "b",
        "a",
        "b",
        "0",
        "2",
        "true",
        "f",
        "f",
        "succ",
        "Z",
        "pair",
        "fst",
        "tail",
        "(cons 1 nil)",
        "(pred a)",
        "(succ b)",
        "(a - 1)",
    ];
    prop::sample::select(leaves.to_vec()).prop_map(str::to_owned).prop_recursive(5, 24, 3, |inner| {
        (0..13, inner.clone(), inner.clone(), inner).prop_map(|(form, x, y, z)| match form {
            0 => format!("(λa. {x})"),
            1 => format!("(λb. {x})"),
            2 => format!("(if iszero a then {x} else {y})"),
            3 => format!("(if {x} then {y} else {z})"),
            4 => format!("(let b a = {x} in {y})"),
            5 => format!("({x} {y})"),
            6 => format!("(f (pred a) {y})"),
            7 => format!("(if a < 2 then {x} else f (a - 1) (a / 2))"),
            8 => format!("(if 0 == a then {x} else f ({y} % a) (b - a))"),
            9 => format!("({x} - {y} * {z})"),
            10 => format!("({x} / {y} >= {z} + 1)"),
            _ => format!("({x} {y} {z})"),
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_graph_is_safe_for_the_states_of_a_real_run(body in expression(), argument in expression()) {
        let text = format!("f 3 ((λa b. {argument}) 1 id)\nf a b = {body}");
        let resolution = resolve(Source { path: None, file: File::parse(text.into()).into() }, &Files::default(), None);
        for (depth, laziness) in (0..=3).flat_map(|depth| [Laziness::Never, Laziness::WhereItMayLoop, Laziness::Always].map(|laziness| (depth, laziness))) {
            let (mut program, mut budget) = (Program::new(Copying::PerUse, laziness), Budget::new(60_000));
            let root = program.link(resolution.entities[0].definition.as_ref().unwrap(), &mut budget).unwrap();
            if let Ok(flow) = Flow::analyse(program, &[root], depth, &mut budget) {
                Run { flow, fuel: 250 }.evaluate(StateId::QUESTION, &closure(root, Vec::new()));
            }
        }
    }
}
