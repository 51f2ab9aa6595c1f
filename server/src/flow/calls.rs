//! The transitions that lie on cycles, in the form that the size-change test takes.

use index_vec::index_vec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::arcs::{self, Arcs, PathArc};
use super::{AbstractForm, Flow, NamePath, StateId, Transition};
use crate::budget::{Budget, Exhausted};
use crate::size_change::{Edge, Graph, cyclic_components};
use crate::term::NodeId;

/// Each edge goes down through subexpressions and then makes one call. Its ends are states.
#[derive(Default)]
pub(crate) struct CallGraph {
    pub edges: Vec<Edge>,
    /// For each edge, the expression that makes the call.
    pub made_at: Vec<NodeId>,
    pub paths: FxHashMap<StateId, Vec<NamePath>>,
}

impl Flow {
    pub fn call_graph(&self, budget: &mut Budget) -> Result<CallGraph, Exhausted> {
        let cyclic = self.cyclic_transitions(budget)?;
        let mut leaving = FxHashMap::<StateId, Vec<Transition>>::default();
        let mut graph = CallGraph::default();
        let mut entered = Vec::new();
        for transition in cyclic {
            leaving.entry(transition.from).or_default().push(transition);
            let state = transition.to;
            if transition.is_call && !graph.paths.contains_key(&state) {
                graph.paths.insert(state, self.paths(state));
                entered.push(state);
            }
        }
        let mut seen = FxHashSet::default();
        for from in entered {
            let identity: Arcs = (0..graph.paths[&from].len()).map(PathArc::weak).collect();
            let mut pending = vec![(from, identity)];
            while let Some((state, so_far)) = pending.pop() {
                for transition in &leaving[&state] {
                    let arcs = arcs::compose(&so_far, &self.graphs[transition.graph]);
                    budget.spend(2 + arcs.len() / 4)?;
                    let (to, at) = (transition.to, self.node(state));
                    if !transition.is_call {
                        pending.push((transition.to, arcs));
                    } else if seen.insert((from, to, at, arcs.clone())) {
                        let (sources, targets) = (&graph.paths[&from], &graph.paths[&to]);
                        budget.spend(sources.len() * (1 + targets.len() / 32) / 2)?;
                        graph.edges.push(Edge {
                            from: from.index(),
                            to: to.index(),
                            graph: self.matrix(&arcs, sources),
                        });
                        graph.made_at.push(at);
                    }
                }
            }
        }
        Ok(graph)
    }

    /// Leaves only the transitions that can follow from state 0.
    pub fn forget_unreachable(&mut self) {
        let mut leaving = index_vec![Vec::new(); self.states.len()];
        for (index, transition) in self.transitions.iter_mut().enumerate() {
            leaving[transition.from].push(index);
            transition.superseded = true;
        }
        let mut pending = std::collections::VecDeque::from([StateId::QUESTION]);
        let mut reached = index_vec![false; self.states.len()];
        reached[StateId::QUESTION] = true;
        while let Some(from) = pending.pop_front() {
            for &index in &leaving[from] {
                self.transitions[index].superseded = false;
                let to = self.transitions[index].to;
                if !std::mem::replace(&mut reached[to], true) {
                    self.states[to].reached_by = Some(index as u32);
                    pending.push_back(to);
                }
            }
        }
    }

    /// The transitions one by one, as the paper tabulates them.
    pub fn single_transitions(&self) -> Vec<Edge> {
        let edge = |transition: &Transition| {
            let (from, to) = (transition.from, transition.to);
            Edge {
                from: from.index(),
                to: to.index(),
                graph: self.matrix(&self.graphs[transition.graph], &self.paths(from)),
            }
        };
        self.transitions.iter().filter(|transition| !transition.superseded).map(edge).collect()
    }

    fn cyclic_transitions(&self, budget: &mut Budget) -> Result<Vec<Transition>, Exhausted> {
        budget.spend(self.transitions.len())?;
        let mut moves_on = index_vec![false; self.states.len()];
        for transition in &self.transitions {
            moves_on[transition.from] = true;
        }
        let candidates = (self.transitions.iter().enumerate())
            .filter(|(_, transition)| !transition.superseded && moves_on[transition.to]);
        let ends = |index: usize| (self.transitions[index].from.index(), self.transitions[index].to.index());
        let components = cyclic_components(candidates.map(|(index, _)| index), ends);
        Ok(components.into_iter().flatten().map(|index| self.transitions[index]).collect())
    }

    /// Adds the implied arcs: a path is larger than its extensions.
    fn matrix(&self, arcs: &[PathArc], sources: &[NamePath]) -> Graph {
        let mut graph = Graph::new(sources.len(), arcs.len());
        for (target, arc) in arcs.iter().enumerate() {
            let Some((source, strict)) = arc.parts() else { continue };
            graph.add(source, target, strict);
            if !self.program.follows_paper() {
                for prefix in std::iter::successors(sources[source].parent, |&path| sources[path].parent) {
                    graph.add(prefix, target, true);
                }
            }
        }
        graph
    }
}

impl CallGraph {
    pub fn source(&self, edge: usize) -> StateId {
        StateId::new(self.edges[edge].from)
    }

    pub fn target(&self, edge: usize) -> StateId {
        StateId::new(self.edges[edge].to)
    }

    /// The edges, with an arc wherever a known number is no larger than a number is known to be.
    pub fn edges_comparing_numbers(&self) -> Vec<Edge> {
        let mut edges = self.edges.clone();
        for edge in &mut edges {
            for (target, path) in self.paths[&StateId::new(edge.to)].iter().enumerate() {
                let AbstractForm::Number { least: number, exact: true, .. } = path.form else { continue };
                for (source, path) in self.paths[&StateId::new(edge.from)].iter().enumerate() {
                    if let AbstractForm::Number { least, .. } = path.form
                        && least >= number
                    {
                        edge.graph.add(source, target, least > number);
                    }
                }
            }
        }
        edges
    }
}
