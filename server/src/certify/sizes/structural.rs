//! Loops in which an argument plainly gets smaller, as most do.

use rustc_hash::FxHashSet;

use super::Work;
use super::norms::{Norm, size_varies};
use crate::budget::Budget;
use crate::checker::{End, Form, Graph, Linear, Measured, Size};
use crate::size_change::{self, Edge, decide, descends, keep_only_threads};

impl Work<'_> {
    /// The measures are the total sizes of the parameters.
    pub(super) fn descend_by_structure(&mut self, members: &[usize], budget: &mut Budget) -> Option<()> {
        let total = self.norms.index(&mut self.proof, Norm::Total);
        let mut measures = vec![Vec::new(); self.proof.lemmas.len()];
        for &member in members {
            for (index, &set) in self.proof.lemmas[member].parameters.iter().enumerate() {
                if size_varies(&self.proof, set) {
                    measures[member].push(Form(0, vec![(1, Size::Parameter(index, total))]));
                }
            }
        }
        let (mut edges, mut seen) = (Vec::new(), FxHashSet::default());
        for &from in members {
            for situation in &self.situations[from] {
                let End::Calls(call) = &situation.end else { continue };
                if members.contains(&call.lemma) {
                    let before = self.values(&measures[from], situation.measured())?;
                    let graph = plain_graph(&before, &self.values(&measures[call.lemma], call.measured())?);
                    if seen.insert((from, call.lemma, graph.clone())) {
                        edges.push(Edge { from, to: call.lemma, graph });
                    }
                }
            }
        }
        keep_only_threads(&mut edges, budget).ok()?;
        if !descends(&budget.lend(budget.remaining() / 8, |budget| decide(&edges, budget))) {
            return None;
        }
        let graph_of = |edge: &Edge| Graph { from: 0, callee: edge.to, to: 0, arcs: edge.graph.arcs().collect() };
        self.set_graphs(members, edges.iter().map(|edge| (edge.from, graph_of(edge))));
        for &member in members {
            self.proof.lemmas[member].measures = std::mem::take(&mut measures[member]);
        }
        Some(())
    }

    fn values(&self, measures: &[Form], call: Measured) -> Option<Vec<Linear>> {
        measures.iter().map(|measure| self.proof.value(measure, call, &self.fuel).ok()).collect()
    }
}

fn plain_graph(before: &[Linear], after: &[Linear]) -> size_change::Graph {
    let mut graph = size_change::Graph::new(before.len(), after.len());
    for (source, old) in before.iter().enumerate() {
        for (target, new) in after.iter().enumerate() {
            let fall = old.minus(new);
            if fall.plainly_holds() {
                graph.add(source, target, !fall.constant.is_zero());
            }
        }
    }
    graph
}
