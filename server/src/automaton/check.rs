//! Confirms that an automaton refutes a term. It makes one pass over the table, and guesses nothing.
//!
//! Say that a term *keeps to* some states if it diverges, or its value is in one of them. The table claims that each call
//! keeps to its results whenever the closure's variables and the argument keep to their states. If each body keeps to
//! them when the table is believed of the calls that it makes, all claims hold, by induction on the steps of a run.
//!
//! By name an argument is not evaluated before the call. But evaluation is deterministic, so each use of it has the same
//! value, and it keeps to one of its states alone. If it has none, it keeps to `NOTHING`.
//!
//! In normal order a variable with an argument that has no normal form counts as diverging: wherever it is needed, all
//! its arguments stay in the normal form. Nothing is ever stuck, since nothing built in is applied.

use rustc_hash::FxHashMap;

use super::simplify::simplified;
use super::{Automaton, Call, Closure, State, States, uses_its_argument};
use crate::budget::{Budget, Exhausted};
use crate::term::{InputSet, Node, NodeId, Order, Program, with_stack};

enum Stop {
    Rejected,
    OutOfSteps,
}

impl From<Exhausted> for Stop {
    fn from(_: Exhausted) -> Stop {
        Stop::OutOfSteps
    }
}

struct Checker<'a, 'b> {
    automaton: &'a Automaton,
    members: FxHashMap<State, Vec<&'a Closure>>,
    program: &'a mut Program,
    order: Order,
    budget: &'a mut Budget<'b>,
}

pub(super) fn confirms(
    automaton: &Automaton,
    program: &mut Program,
    root: NodeId,
    order: Order,
    budget: &mut Budget,
) -> Result<bool, Exhausted> {
    let mut members: FxHashMap<State, Vec<&Closure>> = FxHashMap::default();
    for (closure, &state) in &automaton.transitions {
        members.entry(state).or_default().push(closure);
    }
    match (Checker { automaton, members, program, order, budget }).check(root) {
        Ok(()) => Ok(true),
        Err(Stop::Rejected) => Ok(false),
        Err(Stop::OutOfSteps) => Err(Exhausted),
    }
}

fn require(holds: bool) -> Result<(), Stop> {
    if holds { Ok(()) } else { Err(Stop::Rejected) }
}

impl Checker<'_, '_> {
    fn check(&mut self, root: NodeId) -> Result<(), Stop> {
        let automaton = self.automaton;
        require(automaton.transitions.values().all(|&state| state >= State::FIRST_OF_CLOSURES))?;
        for (closure, &claimed) in &automaton.simplified {
            let mut captured = Vec::new();
            for &state in &closure.captured {
                let [only] = self.closures(state) else { return Err(Stop::Rejected) };
                require(only.captured.is_empty())?;
                captured.push(only.node);
            }
            require(simplified(self.program, closure.node, &captured, self.budget)? == Some(claimed))?;
        }
        for (call, claimed) in &automaton.results {
            let found = self.evaluate(call.body(self.program), call)?;
            require(found.iter().all(|state| claimed.contains(state)))?;
        }
        // A λ has a normal form only if its body has one, which takes fewer steps to reach.
        for (&state, &claimed) in &automaton.normal_forms {
            for body in self.apply(state, State::NEUTRAL)? {
                require(!self.may_be_an_end(body)? || claimed)?;
            }
        }
        for value in self.evaluate(root, &Call::of_the_question(root))? {
            require(!self.may_be_an_end(value)?)?;
        }
        Ok(())
    }

    /// Whether the order may be done with a value in this state. A state that is not listed might get stuck under a λ.
    fn may_be_an_end(&self, state: State) -> Result<bool, Stop> {
        if self.order != Order::Normal {
            return Ok(true);
        }
        if state < State::FIRST_OF_CLOSURES {
            return Ok(state != State::NOTHING);
        }
        self.automaton.normal_forms.get(&state).copied().ok_or(Stop::Rejected)
    }

    /// States that `node`, in the body of `scope`, keeps to.
    fn evaluate(&mut self, node: NodeId, scope: &Call) -> Result<States, Stop> {
        self.budget.spend(1)?;
        let state = match self.program.node(node) {
            Node::Variable(variable) => scope.state_of(self.program, variable),
            Node::Lambda(..) => {
                let closure = scope.close(self.program, node);
                let closure = self.automaton.simplified.get(&closure).map_or(closure, |&node| Closure::closed(node));
                *self.automaton.transitions.get(&closure).ok_or(Stop::Rejected)?
            }
            Node::Apply(operator, operand) => return with_stack(|| self.application(operator, operand, scope)),
            Node::Name { name, .. } => {
                let target = self.program.target(name, self.budget)?;
                return self.unfold(target, scope);
            }
            Node::Jump(target) => return self.unfold(target, scope),
            Node::Opaque => State::NEUTRAL,
            Node::Number(_) | Node::Boolean(_) | Node::Primitive(_) | Node::Input(InputSet::Any) => State::BUILT_IN,
            _ => return Err(Stop::Rejected),
        };
        Ok(if state == State::NOTHING { States::new() } else { States::from_slice(&[state]) })
    }

    fn unfold(&mut self, target: NodeId, scope: &Call) -> Result<States, Stop> {
        match self.program.node(target) {
            Node::Lambda(..) => self.evaluate(target, scope),
            _ => self.claimed(scope.close(self.program, target), State::NOTHING),
        }
    }

    fn application(&mut self, operator: NodeId, operand: NodeId, scope: &Call) -> Result<States, Stop> {
        let functions = self.evaluate(operator, scope)?;
        let mut arguments = States::new();
        if functions.iter().any(|&function| self.depends_on_its_argument(function)) {
            arguments = self.evaluate(operand, scope)?;
        }
        if arguments.is_empty() && self.order != Order::ByValue {
            arguments.push(State::NOTHING);
        }
        let mut results = States::new();
        for &function in &functions {
            for &argument in &arguments {
                results.extend(self.apply(function, argument)?);
            }
        }
        results.sort_unstable();
        results.dedup();
        Ok(results)
    }

    fn closures(&self, state: State) -> &[&Closure] {
        self.members.get(&state).map_or(&[], Vec::as_slice)
    }

    fn depends_on_its_argument(&self, function: State) -> bool {
        self.order == Order::ByValue
            || (self.order == Order::Normal && function == State::NEUTRAL)
            || self.closures(function).iter().any(|closure| uses_its_argument(self.program, closure.node))
    }

    fn apply(&mut self, function: State, argument: State) -> Result<States, Stop> {
        require(function != State::BUILT_IN)?;
        let mut results = States::new();
        if function == State::NEUTRAL && self.may_be_an_end(argument)? {
            results.push(State::NEUTRAL);
        }
        for &closure in self.closures(function) {
            results.extend(self.claimed(closure.clone(), argument)?);
        }
        self.budget.spend(1 + self.closures(function).len())?;
        Ok(results)
    }

    fn claimed(&self, closure: Closure, argument: State) -> Result<States, Stop> {
        self.automaton.results.get(&Call::new(self.program, closure, argument)).cloned().ok_or(Stop::Rejected)
    }
}
