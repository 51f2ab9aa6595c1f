//! The abstract interpreter of Jones and Bohr, *Call-by-value Termination in the Untyped λ-calculus*,
//! LMCS 4(1:3), 2008, with a depth: a state keeps its environment down to depth k, and the paper is k = 0.
//!
//! It finds a finite set of transitions with size-change graphs that covers every real run.
//!
//! For `f n = if iszero n then 0 else f (pred n)` and the question `f Any`, the body of `f` is one state,
//! with `n` unknown. It moves to its condition and to both branches, and `f (pred n)` calls the body again,
//! with a graph that says that the new `n` is below the old one. That is the only cycle, and it descends.

mod arcs;
mod calls;
mod rules;
#[cfg(test)]
mod safety;
mod solver;
mod value;

use index_vec::IndexVec;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::budget::{Budget, Exhausted};
use crate::term::{NodeId, Primitive, Program, SliceId, Slices, ValueKind, Variable};
use arcs::PathArc;
pub(crate) use calls::CallGraph;
pub(crate) use value::{AbstractForm, NamePath};
use value::{AbstractValue, AbstractValues};

index_vec::define_index_type! {
    /// A state of one [`Flow`]. Its index is a point of the size-change test.
    pub(crate) struct StateId = u32;
}

impl StateId {
    /// The first root, which is the question.
    pub const QUESTION: StateId = StateId::from_raw_unchecked(0);
}

/// A program point with abstract values for its free variables.
struct State {
    shape: AbstractValue,
    node: NodeId,
    /// The transition by which it was first reached.
    reached_by: Option<u32>,
    results: SmallVec<[Evaluation; 2]>,
}

/// A value, and how its parts compare with the parts of the state that gives it.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Evaluation {
    value: AbstractValue,
    graph: SliceId,
}

/// What a state does with the value of a state that it calls.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Continuation {
    Tail,
    Operator,
    Operand,
    Condition,
    /// The answer of a function that was used as a condition.
    Tested,
    Operation {
        primitive: Primitive,
        guarded: bool,
    },
    LeftOperand,
    RightOperand,
    Force,
}

#[derive(Clone, Copy)]
struct Transition {
    from: StateId,
    to: StateId,
    graph: SliceId,
    continuation: Continuation,
    /// False for a move to a subexpression.
    is_call: bool,
    /// A weaker graph for the same transition has been found since.
    superseded: bool,
}

/// All that may happen besides calls and values.
#[derive(Default)]
pub(crate) struct Effects {
    pub stuck: FxHashSet<(NodeId, ValueKind)>,
    pub applies_any: bool,
    pub inspects_any: bool,
    pub branches_on_any: bool,
    /// An application that hands `Any` one of the program's functions or delayed expressions.
    pub handed_at: Option<NodeId>,
}

impl Effects {
    /// In how many ways `Any` is used. No real value can be used in all the ways that `Any` can.
    pub fn ways_with_any(&self) -> usize {
        [self.applies_any, self.inspects_any, self.branches_on_any].into_iter().filter(|&is_used| is_used).count()
    }
}

pub(crate) struct Flow {
    pub program: Program,
    pub effects: Effects,
    depth: u8,
    values: AbstractValues,
    graphs: Slices<PathArc>,
    /// The roots come first.
    states: IndexVec<StateId, State>,
    transitions: Vec<Transition>,
    /// Every value ever bound to each variable.
    store: Vec<Vec<AbstractValue>>,
}

/// A value of a state at depth 0, with the variable that bounds it and whether strictly.
pub(crate) struct Bounded {
    pub form: AbstractForm,
    pub bound: Option<(Variable, bool)>,
}

impl Flow {
    /// `roots` are distinct closed expressions. Root `i` is state `i`.
    pub fn analyse(program: Program, roots: &[NodeId], depth: u8, budget: &mut Budget) -> Result<Flow, Exhausted> {
        let mut flow = Flow {
            program,
            effects: Effects::default(),
            depth,
            values: AbstractValues::default(),
            graphs: Slices::with_room_for(28),
            states: IndexVec::with_capacity(32),
            transitions: Vec::with_capacity(32),
            store: Vec::new(),
        };
        solver::Solver::new(&mut flow, budget).solve(roots)?;
        Ok(flow)
    }

    /// In the order in which they were reached.
    pub fn states(&self) -> impl Iterator<Item = StateId> {
        self.states.indices()
    }

    pub fn node(&self, state: StateId) -> NodeId {
        self.states[state].node
    }

    pub fn results(&self, state: StateId) -> impl Iterator<Item = AbstractForm> {
        self.states[state].results.iter().map(|result| self.values.form(result.value))
    }

    /// The name paths of a state, in the order in which its graphs number them. The first is ε.
    pub fn paths(&self, state: StateId) -> Vec<NamePath> {
        self.values.paths(self.states[state].shape, &self.program)
    }

    pub fn bindings(&self) -> impl Iterator<Item = (Variable, AbstractForm)> {
        self.store.iter().enumerate().flat_map(move |(variable, values)| {
            values.iter().map(move |&value| (Variable(variable as u32), self.values.form(value)))
        })
    }

    /// The calls by which a state was first reached from a root, outermost first.
    pub fn calls_leading_to(&self, mut state: StateId) -> Vec<NodeId> {
        let mut calls = Vec::new();
        while let Some(transition) = self.states[state].reached_by.map(|index| self.transitions[index as usize]) {
            state = transition.from;
            if transition.is_call {
                calls.push(self.node(state));
            }
        }
        calls.reverse();
        calls
    }

    /// The values of each of these program points, at depth 0.
    pub fn bounded_results(&self, nodes: &[NodeId]) -> Vec<Vec<Bounded>> {
        let mut state_at = vec![None; self.program.node_count()];
        for state in &self.states {
            state_at[state.node.0 as usize] = Some(state);
        }
        let results_of = |&node: &NodeId| {
            let free = self.program.free(node);
            let bounded = |result: &Evaluation| Bounded {
                form: self.values.form(result.value),
                bound: (self.graphs[result.graph][0].parts())
                    .and_then(|(source, strict)| Some((free[source.checked_sub(1)?], strict))),
            };
            state_at[node.0 as usize].iter().flat_map(|state| &state.results).map(bounded).collect()
        };
        nodes.iter().map(results_of).collect()
    }
}
