//! Finds the least table of results for a term, while `states` merges the closures that come up.
//!
//! Each pass evaluates the term, and each call once. A call that is under way gives what it is known to give so far: at
//! first nothing. So `Ω` needs one pass, and gives nothing. The table is closed once a pass adds nothing to it.

use rustc_hash::FxHashMap;

use super::simplify::simplified;
use super::states::Partition;
use super::{Automaton, Call, Closure, Precision, State, States, uses_its_argument};
use crate::budget::{Budget, Exhausted};
use crate::term::{InputSet, Node, NodeId, Order, Program, with_stack};

/// Looking a call or a closure up takes about as long as so many steps of a run.
const STEPS_PER_LOOK_UP: usize = 2;
/// Applications and calls are followed so deep inside each other. The stack of a browser would not hold much more.
const DEEPEST: usize = 400;

pub(super) enum Failure {
    AtThisPrecision,
    /// It was stopped before any closures were merged.
    AtAnyPrecision,
}

enum Stop {
    /// It has a result, or reaches an `if` or an operator, or applies something built in.
    MayEnd,
    OutOfSteps,
}

impl From<Exhausted> for Stop {
    fn from(_: Exhausted) -> Stop {
        Stop::OutOfSteps
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Goal {
    Value(Call),
    NormalForm(State),
}

pub(super) struct Entry {
    pub goal: Goal,
    /// For a normal form, the state itself once it may have one.
    pub results: States,
    /// The entries that its last pass has read, in order, each with the term that did so.
    pub reads: Vec<(NodeId, usize)>,
    pass: usize,
    is_under_way: bool,
}

impl Entry {
    fn new(goal: Goal) -> Entry {
        Entry { goal, results: States::new(), reads: Vec::new(), pass: 0, is_under_way: false }
    }
}

/// The first entry is the question's, and has only its `reads`.
pub(super) struct Table {
    pub partition: Partition,
    pub entries: Vec<Entry>,
    /// The reads, in the last pass, of entries that were under way.
    pub recursive_reads: Vec<(NodeId, usize)>,
    /// `None` for a closure that is left as it is.
    simplified: FxHashMap<Closure, Option<NodeId>>,
    pass: usize,
}

impl Table {
    pub fn is_endless(&self, entry: usize) -> bool {
        self.entries[entry].results.is_empty()
    }

    /// Without the entries that only earlier passes have reached.
    pub fn automaton(&self) -> Automaton {
        let mut automaton = Automaton { transitions: self.partition.transitions.clone(), ..Automaton::default() };
        automaton.simplified.extend(self.simplified.iter().filter_map(|(from, to)| Some((from.clone(), (*to)?))));
        for entry in self.entries[1..].iter().filter(|entry| entry.pass == self.pass) {
            match entry.goal {
                Goal::Value(ref call) => {
                    automaton.results.insert(call.clone(), entry.results.clone());
                }
                Goal::NormalForm(state) => {
                    automaton.normal_forms.insert(state, !entry.results.is_empty());
                }
            }
        }
        automaton
    }
}

pub(super) struct Search<'a, 'b> {
    program: &'a mut Program,
    order: Order,
    simplifies: bool,
    budget: &'a mut Budget<'b>,
    table: Table,
    indices: FxHashMap<Goal, usize>,
    /// The entry that is being worked out.
    current: usize,
    nesting: usize,
    has_new_results: bool,
}

impl Search<'_, '_> {
    pub fn run(
        program: &mut Program,
        root: NodeId,
        order: Order,
        Precision { depth, simplifies }: Precision,
        budget: &mut Budget,
    ) -> Result<Table, Failure> {
        let question = Call::of_the_question(root);
        let first = Entry::new(Goal::Value(question.clone()));
        let (partition, simplified) = (Partition::new(depth), FxHashMap::default());
        let (table, indices) = (
            Table { partition, entries: vec![first], recursive_reads: Vec::new(), simplified, pass: 0 },
            FxHashMap::default(),
        );
        let mut search = Search {
            program,
            order,
            simplifies,
            budget,
            table,
            indices,
            current: 0,
            nesting: 0,
            has_new_results: false,
        };
        match search.close_the_table(root, &question) {
            Ok(()) => Ok(search.table),
            Err(Stop::MayEnd) if search.table.partition.merged == 0 => Err(Failure::AtAnyPrecision),
            Err(Stop::MayEnd | Stop::OutOfSteps) => Err(Failure::AtThisPrecision),
        }
    }

    fn close_the_table(&mut self, root: NodeId, question: &Call) -> Result<(), Stop> {
        loop {
            let merged = self.table.partition.merged;
            self.table.pass += 1;
            self.table.entries[0].reads.clear();
            self.table.recursive_reads.clear();
            for value in self.evaluate(root, question)? {
                if self.may_be_an_end(root, value)? {
                    return Err(Stop::MayEnd);
                }
            }
            if !std::mem::take(&mut self.has_new_results) && self.table.partition.merged == merged {
                return Ok(());
            }
        }
    }

    /// Only a closure whose variables are all closed λs is simplified.
    fn simplify(&mut self, closure: Closure) -> Result<Closure, Stop> {
        if !self.table.simplified.contains_key(&closure) {
            let closed_lambda = |&state: &State| match self.table.partition.closures(state) {
                [only] if only.captured.is_empty() => Some(only.node),
                _ => None,
            };
            let normal_form = match closure.captured.iter().map(closed_lambda).collect::<Option<Vec<_>>>() {
                Some(captured) => simplified(self.program, closure.node, &captured, self.budget)?,
                None => None,
            };
            self.table.simplified.insert(closure.clone(), normal_form);
        }
        Ok(self.table.simplified[&closure].map_or(closure, Closure::closed))
    }

    fn deeper(&mut self, work: impl FnOnce(&mut Self) -> Result<States, Stop>) -> Result<States, Stop> {
        if self.nesting == DEEPEST {
            return Err(Stop::OutOfSteps);
        }
        self.nesting += 1;
        let result = with_stack(|| work(self));
        self.nesting -= 1;
        result
    }

    fn evaluate(&mut self, node: NodeId, scope: &Call) -> Result<States, Stop> {
        self.budget.spend(1)?;
        let state = match self.program.node(node) {
            Node::Variable(variable) => scope.state_of(self.program, variable),
            Node::Lambda(..) => {
                self.budget.spend(STEPS_PER_LOOK_UP + self.program.free(node).len())?;
                let closure = scope.close(self.program, node);
                let closure = if self.simplifies { self.simplify(closure)? } else { closure };
                self.table.partition.state_of(closure)
            }
            Node::Apply(operator, operand) => {
                return self.deeper(|search| search.application(node, operator, operand, scope));
            }
            Node::Name { name, .. } => {
                let target = self.program.target(name, self.budget)?;
                return self.unfold(node, target, scope);
            }
            Node::Jump(target) => return self.unfold(node, target, scope),
            Node::Opaque => State::NEUTRAL,
            Node::Number(_) | Node::Boolean(_) | Node::Primitive(_) | Node::Input(InputSet::Any) => State::BUILT_IN,
            _ => return Err(Stop::MayEnd),
        };
        Ok(if state == State::NOTHING { States::new() } else { States::from_slice(&[state]) })
    }

    fn unfold(&mut self, at: NodeId, target: NodeId, scope: &Call) -> Result<States, Stop> {
        if let Node::Lambda(..) = self.program.node(target) {
            return self.evaluate(target, scope);
        }
        self.read(at, Goal::Value(Call::new(self.program, scope.close(self.program, target), State::NOTHING)))
    }

    fn application(&mut self, at: NodeId, operator: NodeId, operand: NodeId, scope: &Call) -> Result<States, Stop> {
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
                results.extend(self.apply(at, function, argument)?);
            }
        }
        results.sort_unstable();
        results.dedup();
        Ok(results)
    }

    fn depends_on_its_argument(&self, function: State) -> bool {
        let mut closures = self.table.partition.closures(function).iter();
        self.order == Order::ByValue
            || (self.order == Order::Normal && function == State::NEUTRAL)
            || closures.any(|closure| uses_its_argument(self.program, closure.node))
    }

    fn apply(&mut self, at: NodeId, function: State, argument: State) -> Result<States, Stop> {
        let mut results = States::new();
        if function == State::BUILT_IN {
            return Err(Stop::MayEnd);
        }
        if function == State::NEUTRAL && self.may_be_an_end(at, argument)? {
            results.push(State::NEUTRAL);
        }
        for closure in self.table.partition.closures(function).to_vec() {
            results.extend(self.read(at, Goal::Value(Call::new(self.program, closure, argument)))?);
        }
        Ok(results)
    }

    fn may_be_an_end(&mut self, at: NodeId, state: State) -> Result<bool, Stop> {
        if self.order != Order::Normal {
            return Ok(true);
        }
        if state < State::FIRST_OF_CLOSURES {
            return Ok(state != State::NOTHING);
        }
        Ok(!self.read(at, Goal::NormalForm(state))?.is_empty())
    }

    /// What is known of the goal, once this pass has worked on it or is doing so.
    fn read(&mut self, at: NodeId, goal: Goal) -> Result<States, Stop> {
        let (entries, pass) = (&mut self.table.entries, self.table.pass);
        let index = *self.indices.entry(goal.clone()).or_insert(entries.len());
        if index == entries.len() {
            entries.push(Entry::new(goal.clone()));
        }
        entries[self.current].reads.push((at, index));
        self.budget.spend(STEPS_PER_LOOK_UP + entries[index].results.len())?;
        if entries[index].is_under_way {
            self.table.recursive_reads.push((at, index));
        } else if std::mem::replace(&mut entries[index].pass, pass) != pass {
            entries[index].is_under_way = true;
            entries[index].reads.clear();
            let outer = std::mem::replace(&mut self.current, index);
            let found = self.deeper(|search| search.work_out(&goal))?;
            self.current = outer;
            self.table.entries[index].is_under_way = false;
            let known = &mut self.table.entries[index].results;
            for state in found {
                if let Err(place) = known.binary_search(&state) {
                    known.insert(place, state);
                    self.has_new_results = true;
                }
            }
        }
        Ok(self.table.entries[index].results.clone())
    }

    fn work_out(&mut self, goal: &Goal) -> Result<States, Stop> {
        match *goal {
            Goal::Value(ref call) => self.evaluate(call.body(self.program), call),
            Goal::NormalForm(state) => {
                let closure = self.table.partition.closures(state)[0].clone();
                let at = Call { closure, argument: State::NEUTRAL }.body(self.program);
                let mut may_have_one = false;
                for body in self.apply(at, state, State::NEUTRAL)? {
                    may_have_one |= self.may_be_an_end(at, body)?;
                }
                Ok(if may_have_one { States::from_slice(&[state]) } else { States::new() })
            }
        }
    }
}
