//! Applies the rules until nothing new follows.

use std::collections::VecDeque;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::arcs::{self, Arcs, PathArc};
use super::value::{AbstractForm, AbstractValue, Fields};
use super::{Continuation, Evaluation, Flow, State, StateId, Transition};
use crate::budget::{Budget, Exhausted};
use crate::term::{NodeId, SliceId, Slices, Variable};

/// More incomparable graphs than this for one judgement are replaced by what they have in common.
const MOST_GRAPHS: usize = 6;

/// Keeps memory within a few hundred megabytes, however large the budget is.
const MOST_JUDGEMENTS: usize = 2_000_000;

enum Task {
    Visit(StateId),
    Return { transition: u32, result: Evaluation },
}

/// What a state has seen and who waits for it.
#[derive(Default)]
pub(super) struct Progress {
    callers: SmallVec<[u32; 2]>,
    pub operators: SmallVec<[Evaluation; 1]>,
    pub operands: SmallVec<[Evaluation; 1]>,
}

/// The weakest graphs of one judgement, each with the index of its record.
type Weakest = SmallVec<[(SliceId, u32); 1]>;

pub(super) struct Solver<'a, 'b> {
    pub flow: &'a mut Flow,
    pub budget: &'a mut Budget<'b>,
    pub progress: IndexVec<StateId, Progress>,
    tasks: VecDeque<Task>,
    state_of: Vec<Option<StateId>>,
    known_results: FxHashMap<(StateId, AbstractValue), Weakest>,
    known_transitions: FxHashMap<(StateId, StateId, Continuation), Weakest>,
    known_bindings: FxHashSet<(Variable, AbstractValue)>,
    /// The states that have looked up each variable where it was ⊤.
    readers: Vec<Vec<StateId>>,
}

impl<'a, 'b> Solver<'a, 'b> {
    pub fn new(flow: &'a mut Flow, budget: &'a mut Budget<'b>) -> Self {
        Solver {
            flow,
            budget,
            progress: IndexVec::with_capacity(32),
            tasks: VecDeque::with_capacity(32),
            state_of: Vec::with_capacity(64),
            known_results: FxHashMap::with_capacity_and_hasher(48, Default::default()),
            known_transitions: FxHashMap::with_capacity_and_hasher(48, Default::default()),
            known_bindings: FxHashSet::with_capacity_and_hasher(14, Default::default()),
            readers: Vec::new(),
        }
    }

    pub fn solve(mut self, roots: &[NodeId]) -> Result<(), Exhausted> {
        // The paper's rule for variables ranges over every application, reachable or not.
        let everything = if self.follows_paper() { self.flow.program.node_count() } else { 0 };
        for node in roots.iter().copied().chain((0..everything as u32).map(NodeId)) {
            let unknown: Fields = self.flow.program.free(node).iter().map(|_| AbstractValue::TOP).collect();
            self.state(node, &unknown, None)?;
        }
        while let Some(task) = self.tasks.pop_front() {
            if self.tasks.len() + self.flow.transitions.len() + self.known_results.len() > MOST_JUDGEMENTS {
                return Err(Exhausted);
            }
            match task {
                Task::Visit(state) => self.visit(state)?,
                Task::Return { transition, result } => {
                    let transition = self.flow.transitions[transition as usize];
                    if !transition.superseded {
                        let arcs = arcs::compose(&self.flow.graphs[transition.graph], &self.flow.graphs[result.graph]);
                        self.budget.spend(1 + arcs.len() / 16)?;
                        self.resume(transition.from, transition.continuation, result.value, &arcs)?;
                    }
                }
            }
        }
        Ok(())
    }

    pub fn follows_paper(&self) -> bool {
        self.flow.program.follows_paper()
    }

    fn state(
        &mut self,
        node: NodeId,
        environment: &[AbstractValue],
        reached_by: Option<u32>,
    ) -> Result<StateId, Exhausted> {
        let shape = self.flow.values.closure(node, environment);
        if self.state_of.len() <= shape.0 as usize {
            self.state_of.resize(shape.0 as usize + 1, None);
        }
        if let Some(known) = self.state_of[shape.0 as usize] {
            return Ok(known);
        }
        self.budget.spend(3 + self.flow.values.width(shape) / 8)?;
        let state = self.flow.states.next_idx();
        self.state_of[shape.0 as usize] = Some(state);
        self.flow.states.push(State { shape, node, reached_by, results: SmallVec::new() });
        self.progress.push(Progress::default());
        self.tasks.push_back(Task::Visit(state));
        Ok(state)
    }

    /// Concludes `state ⇓ value, arcs`.
    pub fn evaluates_to(&mut self, state: StateId, value: AbstractValue, arcs: &[PathArc]) -> Result<(), Exhausted> {
        self.budget.spend(1 + arcs.len() / 16)?;
        let keep_all = self.follows_paper();
        let known = self.known_results.entry((state, value)).or_default();
        let results = &mut self.flow.states[state].results;
        let mut vacated = None;
        let Some(graph) = admit(known, arcs, keep_all, &mut self.flow.graphs, |index| vacated = Some(index)) else {
            return Ok(());
        };
        let result = Evaluation { value, graph };
        known.push((graph, vacated.unwrap_or(results.len() as u32)));
        match vacated {
            Some(index) => results[index as usize] = result,
            None => results.push(result),
        }
        let callers = &self.progress[state].callers;
        for &transition in callers {
            self.tasks.push_back(Task::Return { transition, result });
        }
        self.budget.spend(callers.len())
    }

    /// Concludes `from → node:environment, arcs`.
    pub fn moves_to(&mut self, from: StateId, target: Target, continuation: Continuation) -> Result<(), Exhausted> {
        self.budget.spend(2 + target.arcs.len() / 8)?;
        let index = self.flow.transitions.len() as u32;
        let to = self.state(target.node, &target.environment, Some(index))?;
        let keep_all = self.follows_paper();
        let known = self.known_transitions.entry((from, to, continuation)).or_default();
        let transitions = &mut self.flow.transitions;
        let supersede = |index: u32| transitions[index as usize].superseded = true;
        let Some(graph) = admit(known, &target.arcs, keep_all, &mut self.flow.graphs, supersede) else {
            return Ok(());
        };
        known.push((graph, index));
        transitions.push(Transition { from, to, graph, continuation, is_call: target.is_call, superseded: false });
        self.progress[to].callers.push(index);
        let results = &self.flow.states[to].results;
        for &result in results {
            self.tasks.push_back(Task::Return { transition: index, result });
        }
        self.budget.spend(results.len())
    }

    /// Records a binding for the lookups that find ⊤.
    pub fn bind(&mut self, variable: Variable, value: AbstractValue, arcs: &[PathArc]) -> Result<(), Exhausted> {
        let value = self.flow.values.truncate(value, self.flow.depth.max(1), arcs, &mut Arcs::new());
        if !self.known_bindings.insert((variable, value)) {
            return Ok(());
        }
        let index = self.make_room_for(variable);
        self.flow.store[index].push(value);
        (0..self.readers[index].len()).try_for_each(|reader| self.var_from_store(self.readers[index][reader], value))
    }

    pub fn read_store(&mut self, state: StateId, variable: Variable) -> Result<(), Exhausted> {
        let index = self.make_room_for(variable);
        self.readers[index].push(state);
        (0..self.flow.store[index].len())
            .try_for_each(|value| self.var_from_store(state, self.flow.store[index][value]))
    }

    fn make_room_for(&mut self, variable: Variable) -> usize {
        let index = variable.0 as usize;
        if self.readers.len() <= index {
            self.readers.resize_with(index + 1, Vec::new);
            self.flow.store.resize_with(index + 1, Vec::new);
        }
        index
    }

    /// Concludes a value that is no smaller than anything in the state.
    pub fn evaluates_to_fresh(&mut self, state: StateId, form: AbstractForm) -> Result<(), Exhausted> {
        let value = self.flow.values.atom(form);
        self.evaluates_to(state, value, &Arcs::from_elem(PathArc::NONE, self.flow.values.width(value)))
    }
}

/// The far end of a transition.
pub(super) struct Target {
    pub node: NodeId,
    pub environment: Fields,
    pub arcs: Arcs,
    pub is_call: bool,
}

/// The graph to add to `known`, unless a weaker one is there. A graph that says less is safe for more runs.
fn admit(
    known: &mut Weakest,
    arcs: &[PathArc],
    keep_all: bool,
    graphs: &mut Slices<PathArc>,
    mut remove: impl FnMut(u32),
) -> Option<SliceId> {
    if keep_all {
        let graph = graphs.intern(arcs);
        return known.iter().all(|&(other, _)| other != graph).then_some(graph);
    }
    if known.is_empty() {
        return Some(graphs.intern(arcs));
    }
    if known.iter().any(|&(other, _)| arcs::is_weaker(&graphs[other], arcs)) {
        return None;
    }
    let mut arcs = Arcs::from_slice(arcs);
    if known.len() >= MOST_GRAPHS {
        for &(other, _) in known.iter() {
            for (arc, &other) in arcs.iter_mut().zip(&graphs[other]) {
                *arc = arc.meet(other);
            }
        }
    }
    known.retain(|&mut (other, index)| {
        let is_covered = arcs::is_weaker(&arcs, &graphs[other]);
        if is_covered {
            remove(index);
        }
        !is_covered
    });
    Some(graphs.intern(&arcs))
}
