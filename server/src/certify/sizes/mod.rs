//! Completes an unfolding with all that it needs to say about sizes: measures, summaries, states and their arguments.

mod arguments;
mod arithmetic;
mod norms;
mod rules;
mod simplex;
mod structural;
mod weights;

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use super::unfolding::Entry;
use crate::budget::Budget;
use crate::checker::{Advice, Claim, End, Fuel, Graph, Induction, MOST_STEPS, Program, Situation};
use norms::Norms;

pub(super) enum Failure {
    /// Nothing is known to shrink in the loop of these lemmas.
    Loop(FxHashSet<usize>),
    Other,
}

/// A proof that is being completed.
struct Work<'a> {
    program: &'a Program<'a>,
    proof: Induction,
    norms: Norms,
    /// For each lemma.
    situations: Vec<Vec<&'a Situation>>,
    /// The groups of lemmas that call one another, that must end, and that have no measures yet.
    open_loops: Vec<Vec<usize>>,
    fuel: Fuel,
}

pub(super) fn complete(
    program: &Program,
    proof: Induction,
    entries: &[Vec<Entry>],
    budget: &mut Budget,
) -> Result<Induction, Failure> {
    let mut situations = Vec::new();
    for entries in entries {
        let obligations = entries.iter().filter_map(|it| if let Entry::Obligation(it) = it { Some(it) } else { None });
        situations.push(obligations.collect());
    }
    let (norms, fuel) = (Norms::default(), Fuel::new(MOST_STEPS));
    let mut work = Work { program, proof, norms, situations, open_loops: Vec::new(), fuel };
    work.find_loops();
    for members in std::mem::take(&mut work.open_loops) {
        if work.descend_by_structure(&members, budget).is_none() {
            work.open_loops.push(members);
        }
    }
    if program.statement.claim == Claim::Diverges {
        work.proof.lemmas[0].summaries.push(Vec::new());
    }
    if !work.is_settled(budget) && !work.settle_by_arithmetic(budget) {
        return Err(work
            .open_loops
            .first()
            .map_or(Failure::Other, |open| Failure::Loop(open.iter().copied().collect())));
    }
    for (lemma, entries) in entries.iter().enumerate() {
        for entry in entries {
            let advice = match entry {
                Entry::Choice(choice) => vec![choice.clone()],
                Entry::Obligation(situation) => work.argue(lemma, situation, budget).ok_or(Failure::Other)?,
            };
            work.proof.lemmas[lemma].advice.extend(advice);
        }
    }
    Ok(work.proof)
}

impl Work<'_> {
    /// Gives each lemma its level, and a graph without arcs for each that it calls.
    fn find_loops(&mut self) {
        let mut calls = DiGraph::<(), ()>::new();
        self.situations.iter().for_each(|_| _ = calls.add_node(()));
        for (lemma, situations) in self.situations.iter().enumerate() {
            for situation in situations {
                if let End::Calls(call) = &situation.end
                    && !calls.contains_edge(NodeIndex::new(lemma), NodeIndex::new(call.lemma))
                {
                    calls.add_edge(NodeIndex::new(lemma), NodeIndex::new(call.lemma), ());
                    self.proof.lemmas[lemma].graphs.push(Graph {
                        from: 0,
                        callee: call.lemma,
                        to: 0,
                        arcs: Vec::new(),
                    });
                }
            }
        }
        for (level, nodes) in petgraph::algo::kosaraju_scc(&calls).into_iter().enumerate() {
            let mut members: Vec<usize> = nodes.iter().map(|node| node.index()).collect();
            members.sort_unstable();
            members.iter().for_each(|&member| self.proof.lemmas[member].level = level);
            let must_end = self.program.statement.claim == Claim::Terminates || self.proof.lemmas[members[0]].total;
            if must_end && (members.len() > 1 || calls.contains_edge(nodes[0], nodes[0])) {
                self.open_loops.push(members);
            }
        }
    }

    /// Puts these graphs, each with its caller, in the place of all those among the members.
    fn set_graphs(&mut self, members: &[usize], graphs: impl IntoIterator<Item = (usize, Graph)>) {
        for &member in members {
            self.proof.lemmas[member].graphs.retain(|graph| !members.contains(&graph.callee));
        }
        for (caller, graph) in graphs {
            let known = &mut self.proof.lemmas[caller].graphs;
            if !known.contains(&graph) {
                known.push(graph);
            }
        }
    }

    fn argue(&self, lemma: usize, situation: &Situation, budget: &mut Budget) -> Option<Vec<Advice>> {
        let mut advice = Vec::new();
        for problem in self.proof.problems(&self.proof.lemmas[lemma], situation, &self.fuel).ok()? {
            advice.extend(arguments::find(&problem, budget)?);
        }
        Some(advice)
    }

    /// The situations that no solver has looked at: faults, numerals, and the returns of a question that must not return.
    fn doubts(&self) -> impl Iterator<Item = (usize, &Situation)> {
        let never_returns = self.program.statement.claim == Claim::Diverges;
        let all = self.situations.iter().enumerate().flat_map(|(lemma, all)| all.iter().map(move |&it| (lemma, it)));
        all.filter(move |(lemma, situation)| match situation.end {
            End::Calls(_) => false,
            End::Returns(_) => never_returns && *lemma == 0,
            End::Needs(_) | End::Fault(_) => true,
        })
    }

    fn has_no_doubts(&self, budget: &mut Budget) -> bool {
        self.doubts().all(|(lemma, situation)| self.argue(lemma, situation, budget).is_some())
    }

    fn is_settled(&self, budget: &mut Budget) -> bool {
        self.open_loops.is_empty() && self.has_no_doubts(budget)
    }
}
