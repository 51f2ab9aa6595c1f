//! Why a loop ends, in terms of the very graphs that are shown. It is built when someone asks.

use super::DISPLAY_STEPS;
use crate::budget::Budget;
use crate::prove::{Call, Loop};
use crate::size_change::{Decision, Edge, Graph, Ranking, decide_simply, keep_only_threads};
use crate::symbolic::{Aid, CallFacts};

pub(crate) struct LoopProof {
    pub argument: Argument,
    /// For each call, the arcs that the argument rests on.
    pub threads: Vec<Graph>,
}

pub(crate) enum Argument {
    Ranking(Ranking),
    /// Its tests rule out some orders of the calls. In the others something falls along the threads.
    Phases,
    /// The states that were merged into its points descend, although their merger does not.
    Cases,
}

impl Loop {
    pub fn edges(&self) -> Vec<Edge> {
        self.calls.iter().map(|call| Edge { from: call.from, to: call.to, graph: call.graph.clone() }).collect()
    }

    /// `None` if it is not known to descend.
    pub fn proof(&self) -> Option<LoopProof> {
        if !self.descends {
            return None;
        }
        let (mut edges, unbounded) = (self.edges(), &mut Budget::new(u64::MAX));
        if let Ok(Decision::Descends(ranking)) = decide_simply(&edges, &mut Budget::new(2 * DISPLAY_STEPS)) {
            let threads = ranking.threads(&edges, unbounded).ok()?;
            return Some(LoopProof { argument: Argument::Ranking(ranking), threads });
        }
        let argument = if self.sizes.is_some() { Argument::Phases } else { Argument::Cases };
        match argument {
            Argument::Phases => keep_only_threads(&mut edges, unbounded).ok()?,
            _ => edges.iter_mut().for_each(|edge| edge.graph.retain(|_, _| false)),
        }
        Some(LoopProof { argument, threads: edges.into_iter().map(|edge| edge.graph).collect() })
    }

    pub fn aid(&self) -> Option<&Aid> {
        self.sizes.as_ref()?.aid.as_ref()
    }

    /// What arithmetic knew of one of its calls; nothing, if none was used.
    pub fn facts(&self, call: &Call) -> CallFacts {
        let Some(sizes) = &self.sizes else { return CallFacts::default() };
        sizes
            .facts([self.points[call.from].site, call.site, self.points[call.to].site], &mut Budget::new(DISPLAY_STEPS))
    }
}
