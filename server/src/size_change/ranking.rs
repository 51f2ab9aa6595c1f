//! Why the size-change condition holds.
//!
//! The calls that lower a measure, which no other call raises, cannot happen infinitely often. So they may be removed,
//! and what is left is ranked in turn (Ben-Amram and Lee, 2007). Two of Ackermann's three calls lower `m`. The third
//! is left, and lowers `n`.

use super::{Edge, Graph, Measure, keep_only_threads};
use crate::budget::{Budget, Exhausted};

/// Each strongly connected part of the calls has a rank. So has each such part of the calls that keep a rank's measure.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ranking {
    /// A rank comes before those of the calls that it leaves.
    pub ranks: Vec<Rank>,
}

#[derive(Clone, Debug)]
pub(crate) struct Rank {
    /// Indices of edges.
    pub calls: Vec<usize>,
    /// Without one, each composition of these calls from a point back to it has a cycle of arcs with a strict one in it.
    pub measure: Option<Measure>,
}

impl Ranking {
    /// The measures, most significant first, if they make one lexicographic order.
    pub fn lexicographic(&self) -> Option<Vec<&Measure>> {
        let is_nested = self.ranks.windows(2).all(|pair| pair[0].calls.contains(&pair[1].calls[0]));
        self.ranks.iter().map(|rank| rank.measure.as_ref().filter(|_| is_nested)).collect()
    }

    /// For each edge, the arcs that the ranking rests on.
    pub fn threads(&self, edges: &[Edge], budget: &mut Budget) -> Result<Vec<Graph>, Exhausted> {
        let mut threads: Vec<Graph> =
            edges.iter().map(|edge| Graph::new(edge.graph.sources(), edge.graph.targets())).collect();
        for rank in &self.ranks {
            let mut used: Vec<Edge> = rank.calls.iter().map(|&call| edges[call].clone()).collect();
            match &rank.measure {
                Some(measure) => {
                    for edge in &mut used {
                        let (sources, targets) = (measure.places_at(edge.from), measure.places_at(edge.to));
                        edge.graph.retain(|source, target| sources.contains(&source) && targets.contains(&target));
                    }
                }
                None => keep_only_threads(&mut used, budget)?,
            }
            for (&call, edge) in rank.calls.iter().zip(used) {
                edge.graph.arcs().for_each(|(source, target, strict)| threads[call].add(source, target, strict));
            }
        }
        Ok(threads)
    }
}
