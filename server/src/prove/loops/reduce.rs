//! The same loop with less in it.

use super::DISPLAY_STEPS;
use crate::budget::Budget;
use crate::prove::{Call, Cycle, Loop};
use crate::size_change::Graph;
use crate::term::Site;

impl Loop {
    /// Only the `kept` points, which are sorted. A way through the others becomes one call, at the site of its first.
    ///
    /// `size` calls `map size kids`, and `map` calls `size` on an element. Without `map`, `size` calls itself on a part.
    pub fn between(&self, kept: &[usize]) -> Option<Loop> {
        let mut budget = Budget::new(DISPLAY_STEPS);
        let mut calls = Vec::new();
        for first in &self.calls {
            let Ok(from) = kept.binary_search(&first.from) else { continue };
            let mut weakest: Vec<(usize, Graph)> = Vec::new();
            let mut pending = vec![(first.to, first.graph.clone())];
            while let Some((point, graph)) = pending.pop() {
                budget.spend(graph.cost() + weakest.len()).ok()?;
                if weakest.iter().any(|(at, known)| *at == point && known.is_weaker_than(&graph)) {
                    continue;
                }
                weakest.retain(|(at, known)| *at != point || !graph.is_weaker_than(known));
                for next in self.calls.iter().filter(|next| next.from == point && !kept.contains(&point)) {
                    pending.push((next.to, graph.then(&next.graph)));
                }
                weakest.push((point, graph));
            }
            for (point, graph) in weakest {
                let call = kept.binary_search(&point).ok().map(|to| Call { from, to, site: first.site, graph });
                calls.extend(call.filter(|call| !calls.contains(call)));
            }
        }
        let points = kept.iter().map(|&point| self.points[point].clone()).collect();
        Some(Loop { points, calls, descends: self.descends, sizes: self.sizes.clone() })
    }

    /// With one graph for each call, which says what holds on all the paths to it.
    pub fn with_paths_merged(&self) -> Loop {
        let mut calls: Vec<Call> = Vec::new();
        for call in &self.calls {
            match calls.iter_mut().find(|known| (known.from, known.site, known.to) == (call.from, call.site, call.to)) {
                Some(known) => known.graph = known.graph.meet(&call.graph),
                None => calls.push(call.clone()),
            }
        }
        Loop { calls, ..self.clone() }
    }
}

impl Cycle {
    /// The whole way round, as one call at `site`.
    pub fn as_loop(&self, site: Site) -> Loop {
        let mut graph = Graph::new(self.point.nodes(), self.point.nodes());
        for arc in &self.arcs {
            graph.add(arc.from, arc.to, arc.strict);
        }
        let calls = vec![Call { from: 0, to: 0, site, graph }];
        Loop { points: vec![self.point.clone()], calls, descends: false, sizes: None }
    }
}
