//! The complete test: remove one point at a time, keeping only the weakest graphs between the others.
//!
//! Each cycle shows up, rotated, as a self-loop of the last of its points to be removed
//! (Cohen et al., POPL 2024).

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::{BadLoop, Edge, Graph};
use crate::budget::{Budget, Exhausted};

const LONGEST_REPORTED_PATH: usize = 200;

enum Path {
    Edge(usize),
    Joined(usize, usize),
}

#[derive(Clone)]
struct Route {
    graph: Graph,
    path: usize,
}

#[derive(Default)]
struct Point {
    predecessors: BTreeSet<usize>,
    routes: BTreeMap<usize, Vec<Route>>,
}

enum Stop {
    Bad(Route),
    Exhausted,
}

impl From<Exhausted> for Stop {
    fn from(_: Exhausted) -> Self {
        Stop::Exhausted
    }
}

#[derive(Default)]
struct Elimination {
    points: BTreeMap<usize, Point>,
    paths: Vec<Path>,
}

pub(super) fn find_bad_loop(
    edges: &[Edge],
    component: &[usize],
    budget: &mut Budget,
) -> Result<Option<BadLoop>, Exhausted> {
    let mut elimination = Elimination::default();
    match elimination.run(edges, component, budget) {
        Ok(()) => Ok(None),
        Err(Stop::Exhausted) => Err(Exhausted),
        Err(Stop::Bad(route)) => Ok(Some(BadLoop { path: elimination.edges_of(route.path), graph: route.graph })),
    }
}

impl Elimination {
    fn run(&mut self, edges: &[Edge], component: &[usize], budget: &mut Budget) -> Result<(), Stop> {
        for &index in component {
            let edge = &edges[index];
            self.add(edge.from, edge.to, edge.graph.clone(), Path::Edge(index), budget)?;
        }
        let mut queue: BinaryHeap<_> = self.points.keys().map(|&point| (Reverse(self.fill(point)), point)).collect();
        while let Some((Reverse(expected), point)) = queue.pop() {
            let fill = self.fill(point);
            if fill > expected {
                queue.push((Reverse(fill), point));
            } else {
                self.eliminate(point, budget)?;
            }
        }
        Ok(())
    }

    /// How many pairs of neighbours removing the point would join.
    fn fill(&self, point: usize) -> usize {
        let point = &self.points[&point];
        point.predecessors.len() * point.routes.len()
    }

    /// Returns the route if no weaker one was known.
    fn add(
        &mut self,
        from: usize,
        to: usize,
        graph: Graph,
        path: Path,
        budget: &mut Budget,
    ) -> Result<Option<Route>, Stop> {
        self.points.entry(to).or_default().predecessors.insert(from);
        let routes = self.points.entry(from).or_default().routes.entry(to).or_default();
        budget.spend(2 * graph.cost() + routes.len() / 8)?;
        if routes.iter().any(|known| known.graph.is_weaker_than(&graph)) {
            return Ok(None);
        }
        self.paths.push(path);
        let route = Route { graph, path: self.paths.len() - 1 };
        if from == to {
            budget.spend(2 * route.graph.cost())?;
            if !route.graph.has_descending_cycle() {
                return Err(Stop::Bad(route));
            }
        }
        routes.retain(|known| !route.graph.is_weaker_than(&known.graph));
        routes.push(route.clone());
        Ok(Some(route))
    }

    fn join(
        &mut self,
        from: usize,
        to: usize,
        first: &Route,
        second: &Route,
        budget: &mut Budget,
    ) -> Result<Option<Route>, Stop> {
        self.add(from, to, first.graph.then(&second.graph), Path::Joined(first.path, second.path), budget)
    }

    fn routes(&self, from: usize, to: usize) -> Vec<Route> {
        self.points[&from].routes.get(&to).cloned().unwrap_or_default()
    }

    fn eliminate(&mut self, point: usize, budget: &mut Budget) -> Result<(), Stop> {
        let generators = self.routes(point, point);
        let mut pending = std::collections::VecDeque::from(generators.clone());
        while let Some(route) = pending.pop_front() {
            for generator in &generators {
                pending.extend(self.join(point, point, &route, generator, budget)?);
            }
        }
        let loops = self.routes(point, point);
        let others = |points: Vec<usize>| points.into_iter().filter(move |&other| other != point);
        let predecessors: Vec<usize> = others(self.points[&point].predecessors.iter().copied().collect()).collect();
        for successor in others(self.points[&point].routes.keys().copied().collect()) {
            for exit in self.routes(point, successor) {
                for round in &loops {
                    self.join(point, successor, round, &exit, budget)?;
                }
            }
            let exits = self.routes(point, successor);
            for &predecessor in &predecessors {
                for entry in self.routes(predecessor, point) {
                    for exit in &exits {
                        self.join(predecessor, successor, &entry, exit, budget)?;
                    }
                }
            }
            self.points.entry(successor).or_default().predecessors.remove(&point);
        }
        for predecessor in predecessors {
            self.points.entry(predecessor).or_default().routes.remove(&point);
        }
        self.points.remove(&point);
        Ok(())
    }

    fn edges_of(&self, path: usize) -> Vec<usize> {
        let (mut edges, mut pending) = (Vec::new(), vec![path]);
        while let Some(path) = pending.pop().filter(|_| edges.len() < LONGEST_REPORTED_PATH) {
            match self.paths[path] {
                Path::Edge(edge) => edges.push(edge),
                Path::Joined(first, second) => pending.extend([second, first]),
            }
        }
        edges
    }
}
