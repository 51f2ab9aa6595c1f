//! Reduces the call graph of states to loops that a person can read.
//!
//! Nothing here is part of a proof. It keeps a few points, merges their states, and shows the
//! shallowest places that account for termination.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::DISPLAY_STEPS;
use crate::budget::{Budget, Exhausted};
use crate::flow::{AbstractForm, StateId};
use crate::prove::attempt::Attempt;
use crate::prove::evidence::{Call, Loop, LoopPoint, Place, place_of, point_at};
use crate::size_change::{Edge, Graph, cyclic_components, decide, descends, keep_only_threads};
use crate::term::{Definition, Node, NodeId, Role, Site};

const DISPLAY_STEPS_PER_EDGE: u64 = 60;
const MOST_LOOPS: usize = 24;

/// A way from one kept state to the next.
struct Way {
    from: StateId,
    to: StateId,
    at: NodeId,
    graph: Graph,
}

/// Which places are shown: the longest path, and whether ε is among them.
const DETAILS: [(usize, bool); 5] = [(1, false), (1, true), (2, false), (3, false), (4, true)];

impl Attempt {
    /// Loops that would take too long to reduce are left out.
    pub fn loops(&self, subject: &Definition) -> Vec<Arc<Loop>> {
        let edges = &self.calls.edges;
        if edges.is_empty() {
            return Vec::new();
        }
        let steps = DISPLAY_STEPS + DISPLAY_STEPS_PER_EDGE * edges.len().min(20_000) as u64;
        let Ok(kept) = self.kept_sites(subject, &mut Budget::new(steps)) else { return Vec::new() };
        let mut budget = Budget::new(steps);
        let Ok(ways) = self.ways(&kept, &mut budget) else { return Vec::new() };
        let index_of = |state: StateId| kept[&self.key(state)];
        let components = cyclic_components(0..ways.len(), |way| (index_of(ways[way].from), index_of(ways[way].to)));
        let readable = |component: &Vec<usize>| {
            self.readable(&component.iter().map(|&way| &ways[way]).collect::<Vec<_>>(), &mut budget)
        };
        components.iter().rev().take(MOST_LOOPS).filter_map(readable).map(Arc::new).collect()
    }

    /// States are merged by what is written, whichever copy they are in.
    fn key(&self, state: StateId) -> (Site, bool) {
        let (program, node) = (&self.flow.program, self.flow.node(state));
        (program.site(node), program.is_synthetic(node) || matches!(program.node(node), Node::Choice(_)))
    }

    /// The recursive functions, and enough other points to cut every cycle.
    fn kept_sites(
        &self,
        subject: &Definition,
        budget: &mut Budget,
    ) -> Result<FxHashMap<(Site, bool), usize>, Exhausted> {
        let (program, edges) = (&self.flow.program, &self.calls.edges);
        let mut kept = FxHashMap::default();
        let keep = |kept: &mut FxHashMap<_, _>, key| {
            let next = kept.len();
            kept.entry(key).or_insert(next);
        };
        for body in program.recursive_bodies() {
            keep(&mut kept, (program.site(body), false));
        }
        let mut uncut: Vec<usize> = (0..edges.len()).collect();
        loop {
            budget.spend(uncut.len())?;
            uncut.retain(|&edge| !kept.contains_key(&self.key(self.calls.source(edge))));
            let components = cyclic_components(uncut.iter().copied(), |edge| (edges[edge].from, edges[edge].to));
            if components.is_empty() {
                return Ok(kept);
            }
            for component in &components {
                let states = component.iter().map(|&edge| self.calls.source(edge));
                if let Some(state) = states.max_by_key(|&state| self.prominence(state, subject)) {
                    keep(&mut kept, self.key(state));
                }
            }
            uncut = components.concat();
        }
    }

    fn ways(&self, kept: &FxHashMap<(Site, bool), usize>, budget: &mut Budget) -> Result<Vec<Way>, Exhausted> {
        let edges = &self.calls.edges;
        let mut leaving = BTreeMap::<StateId, Vec<usize>>::new();
        for edge in 0..edges.len() {
            leaving.entry(self.calls.source(edge)).or_default().push(edge);
        }
        let is_kept = |state: StateId| kept.contains_key(&self.key(state));
        let mut ways = Vec::new();
        for (&from, first_edges) in leaving.iter().filter(|&(&from, _)| is_kept(from)) {
            let mut inside = None;
            let mut seen = FxHashSet::default();
            let mut pending: Vec<_> = first_edges
                .iter()
                .map(|&edge| (self.calls.target(edge), self.calls.made_at[edge], edges[edge].graph.clone()))
                .collect();
            while let Some((to, at, graph)) = pending.pop() {
                budget.spend(graph.cost())?;
                if is_kept(to) {
                    ways.push(Way { from, to, at, graph });
                } else if seen.insert((to, at, graph.clone())) {
                    let inside = inside.get_or_insert_with(|| self.nodes_inside(self.flow.node(from)));
                    for &edge in &leaving[&to] {
                        let later = Some(self.calls.made_at[edge]).filter(|node| inside.contains(node));
                        pending.push((self.calls.target(edge), later.unwrap_or(at), graph.then(&edges[edge].graph)));
                    }
                }
            }
        }
        Ok(ways)
    }

    fn nodes_inside(&self, body: NodeId) -> FxHashSet<NodeId> {
        let program = &self.flow.program;
        let (mut inside, mut pending) = (FxHashSet::default(), vec![body]);
        while let Some(node) = pending.pop() {
            if inside.insert(node) && !matches!(program.node(node), Node::Name { .. } | Node::Jump(_) | Node::Choice(_))
            {
                pending.extend(program.children(node));
            }
        }
        inside.retain(|&node| !matches!(program.node(node), Node::Force(_)));
        inside
    }

    fn readable(&self, ways: &[&Way], budget: &mut Budget) -> Option<Loop> {
        let (mut plainest, mut threads) = (None, Vec::new());
        for (longest, with_epsilon) in DETAILS {
            let Ok(mut found) = self.merged(ways, longest, with_epsilon, budget) else { break };
            let mut edges = found.edges();
            if descends(&decide(&edges, budget)) {
                found.descends = true;
                keep_only_threads(&mut edges, &mut Budget::new(u64::MAX)).ok()?;
                threads = edges;
                plainest = Some(found);
                break;
            }
            // Its states may descend although their merger does not.
            found.descends = self.descends();
            plainest.get_or_insert(found);
        }
        let mut found = plainest?;
        self.drop_idle_places(&mut found, &threads);
        // The cache keeps it, and a copy has no spare room in its lists.
        Some(found.clone())
    }

    fn merged(
        &self,
        ways: &[&Way],
        longest: usize,
        with_epsilon: bool,
        budget: &mut Budget,
    ) -> Result<Loop, Exhausted> {
        let program = &self.flow.program;
        let mut points: Vec<LoopPoint> = Vec::new();
        let mut point_of = FxHashMap::default();
        // For each state, its point and the place that each of its paths is there.
        let mut layouts = FxHashMap::<StateId, (usize, Vec<Option<usize>>)>::default();
        for state in ways.iter().flat_map(|way| [way.from, way.to]) {
            if layouts.contains_key(&state) {
                continue;
            }
            let point = *point_of.entry(self.key(state)).or_insert_with(|| {
                points.push(point_at(program, self.flow.node(state), Vec::new()));
                points.len() - 1
            });
            let (paths, places) = (&self.calls.paths[&state], &mut points[point].places);
            budget.spend(paths.len() * (1 + places.len() / 8))?;
            let shown = (0..paths.len()).map(|path| {
                let place = Some(place_of(program, paths, path))
                    .filter(|Place(steps)| steps.len() <= longest && (with_epsilon || !steps.is_empty()))?;
                Some(places.iter().position(|other| *other == place).unwrap_or_else(|| {
                    places.push(place);
                    places.len() - 1
                }))
            });
            layouts.insert(state, (point, shown.collect()));
        }
        let mut weakest = BTreeMap::<(usize, Site, usize), Vec<Graph>>::new();
        for way in ways {
            let ((from, sources), (to, targets)) = (&layouts[&way.from], &layouts[&way.to]);
            let mut graph = Graph::new(points[*from].places.len(), points[*to].places.len());
            for (source, target, strict) in way.graph.arcs() {
                if let (Some(source), Some(target)) = (sources[source], targets[target]) {
                    graph.add(source, target, strict);
                }
            }
            let known = weakest.entry((*from, program.site(way.at), *to)).or_default();
            budget.spend(graph.cost() * (1 + known.len()))?;
            if !known.iter().any(|other| other.is_weaker_than(&graph)) {
                known.retain(|other| !graph.is_weaker_than(other));
                known.push(graph);
            }
        }
        let calls = weakest
            .into_iter()
            .flat_map(|((from, site, to), graphs)| graphs.into_iter().map(move |graph| Call { from, to, site, graph }));
        Ok(Loop { points, calls: calls.collect(), descends: false, sizes: None })
    }

    /// Drops deep places off the `threads` of its calls, and variables that only ever hold functions and take no part.
    fn drop_idle_places(&self, found: &mut Loop, threads: &[Edge]) {
        let (mut on_thread, mut with_arcs) = (BTreeSet::new(), BTreeSet::new());
        for (edges, places) in [(threads, &mut on_thread), (&found.edges(), &mut with_arcs)] {
            for edge in edges {
                places
                    .extend(edge.graph.arcs().flat_map(|(source, target, _)| [(edge.from, source), (edge.to, target)]));
            }
        }
        let mut data: Option<FxHashSet<Role>> = None;
        let mut holds_data = |role: &Role| {
            let bindings = || self.flow.bindings().filter(|(_, form)| !matches!(form, AbstractForm::Closure(_)));
            data.get_or_insert_with(|| bindings().map(|(variable, _)| self.flow.program.role(variable)).collect())
                .contains(role)
        };
        let mut renumbered = Vec::new();
        for (index, point) in found.points.iter_mut().enumerate() {
            let is_shown = |place: &usize| match &point.places[*place].0[..] {
                _ if on_thread.contains(&(index, *place)) => true,
                [role] => with_arcs.contains(&(index, *place)) || !found.descends || holds_data(role),
                _ => false,
            };
            let shown: Vec<usize> = (0..point.places.len()).filter(is_shown).collect();
            point.places = shown.iter().map(|&place| point.places[place].clone()).collect();
            renumbered.push(shown);
        }
        for (index, call) in found.calls.iter_mut().enumerate() {
            let (sources, targets) = (&renumbered[call.from], &renumbered[call.to]);
            let mut graph = Graph::new(sources.len(), targets.len());
            for (source, target, strict) in call.graph.arcs() {
                let (Ok(from), Ok(to)) = (sources.binary_search(&source), targets.binary_search(&target)) else {
                    continue;
                };
                // That a path is larger than its extensions goes without saying.
                let is_on_thread = threads.get(index).is_some_and(|thread| thread.graph.arc(source, target).is_some());
                if is_on_thread || !found.points[call.from].places[from].0.is_empty() {
                    graph.add(from, to, strict);
                }
            }
            call.graph = graph;
        }
        found.calls.dedup();
    }
}
