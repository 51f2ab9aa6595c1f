//! The paper's table of self-loops, with the program and the calls that it comes from.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::evidence::place_of;
use super::methods::paper::paper_flow;
use super::{Options, Place, Question, QuestionKind, budgets};
use crate::budget::Budget;
use crate::flow::{AbstractForm, Flow, StateId};
use crate::size_change::{Decision, Graph, cyclic_components, decide, self_loops};
use crate::term::{NodeId, Program};

pub(crate) struct PaperTable {
    pub program: Program,
    /// Point `n` is at index `n - 1`.
    pub points: Vec<NodeId>,
    /// How often the program is applied to `Any`.
    pub any_arguments: usize,
    /// The single calls that lie on a loop.
    pub calls: Vec<PaperGraph>,
    pub rows: Vec<PaperGraph>,
    /// Some loop breaks the size-change condition.
    pub fails: bool,
    /// False if the budget ran out before every row was found.
    pub complete: bool,
    /// The program's value may be a function, whose calls the table says nothing about.
    pub yields_function: bool,
}

/// The size-change graph of a way from one point to another.
pub(crate) struct PaperGraph {
    pub from: u32,
    pub to: u32,
    /// The other points on the way.
    pub path: Vec<u32>,
    /// Source, whether the arc is strict, and target. Each place is ε or one variable.
    pub arcs: Vec<(Place, bool, Place)>,
    /// It is a loop, and can be repeated for ever with no thread that descends.
    pub fails: bool,
}

/// The table for the program as written: only the parameters that a definition starts with are given `Any`.
/// `None` if the budget ran out before its calls were known.
pub(crate) fn paper_table(question: &Question, options: &Options) -> Option<PaperTable> {
    let mut budget = Budget::new(options.scaled(budgets::PAPER.fixed));
    let definition = &question.definition;
    let any_arguments =
        if question.kind == QuestionKind::Definition { definition.body().parameters().len() } else { 0 };
    let (mut flow, function) = paper_flow(definition, any_arguments, options, &mut budget).ok()?;
    flow.forget_unreachable();
    let edges = flow.single_transitions();
    let fails = decide(&edges, &mut budget).is_ok_and(|decision| !matches!(decision, Decision::Descends(_)));
    let mut loops = Vec::new();
    let complete = self_loops(&edges, &mut loops, &mut budget).is_ok();
    let (points, numbers) = preorder(&flow.program, function);
    let numbering = Numbering { flow: &flow, numbers };
    let cyclic = cyclic_components(0..edges.len(), |edge| (edges[edge].from, edges[edge].to)).concat();
    let calls = cyclic.iter().map(|&edge| &edges[edge]);
    let calls = calls.filter_map(|edge| numbering.graph(edge.from, &[], edge.to, &edge.graph)).collect();
    let rows = loops.iter().filter_map(|row| numbering.graph(row.point, &row.path, row.point, &row.graph)).collect();
    let yields_function = flow.results(StateId::QUESTION).any(|form| matches!(form, AbstractForm::Closure(_)));
    Some(PaperTable { program: flow.program, points, any_arguments, calls, rows, fails, complete, yields_function })
}

struct Numbering<'a> {
    flow: &'a Flow,
    numbers: FxHashMap<NodeId, u32>,
}

impl Numbering<'_> {
    fn number(&self, state: usize) -> Option<u32> {
        self.numbers.get(&self.flow.node(StateId::new(state))).copied()
    }

    fn graph(&self, from: usize, path: &[usize], to: usize, graph: &Graph) -> Option<PaperGraph> {
        let [sources, targets] = [from, to].map(|state| self.flow.paths(StateId::new(state)));
        let program = &self.flow.program;
        let arc = |(source, target, strict)| {
            (place_of(program, &sources, source), strict, place_of(program, &targets, target))
        };
        Some(PaperGraph {
            from: self.number(from)?,
            to: self.number(to)?,
            path: path.iter().filter_map(|&state| self.number(state)).collect(),
            arcs: graph.arcs().map(arc).collect(),
            fails: from == to && !graph.has_descending_cycle(),
        })
    }
}

/// The points in order, and the number of each. What was written comes first, from 1; then the loops of applied numbers.
fn preorder(program: &Program, root: NodeId) -> (Vec<NodeId>, FxHashMap<NodeId, u32>) {
    let (mut points, mut numbers) = (Vec::new(), FxHashMap::default());
    let synthetic = (0..program.node_count() as u32).map(NodeId).filter(|&node| program.is_synthetic(node));
    let mut pending: Vec<NodeId> = synthetic.chain([root]).collect();
    while let Some(node) = pending.pop() {
        if let Entry::Vacant(number) = numbers.entry(node) {
            points.push(node);
            number.insert(points.len() as u32);
            pending.extend(program.children(node).into_iter().rev());
        }
    }
    (points, numbers)
}
