//! A loop that has been measured or weighed, as a call graph.

use std::sync::Arc;

use super::assembly::Assembly;
use super::call_facts::{Aid, LoopSizes, SizedCall, SizedFunction, Weight};
use super::layout::{Layout, Slot, View};
use crate::clauses::{Fact, Level};
use crate::linear::{Callee, End, Form, Measured, MeasuredCall};
use crate::size_change::{Edge, Graph};
use crate::symbolic::graph::{CallGraph, Header, Measure, Size, Standing, Unit};

pub(super) fn call_graph(
    assembly: &Assembly,
    view: View,
    members: &[usize],
    measured: Measured,
    aid: Option<Aid>,
) -> CallGraph {
    let (mut functions, mut edges, mut made_at) = (Vec::new(), Vec::new(), Vec::new());
    let mut sizes = LoopSizes { aid, modulus: measured.modulus, ..LoopSizes::default() };
    for &member in members {
        let function = function(assembly, view, Callee::Own(member)).expect("only functions are called");
        let measures =
            measured.measures[member].iter().map(|form| measure(form, &function.layout.parameters)).collect();
        functions.push(Header { measures: Some(measures), ..function.header.clone() });
        sizes.functions.push(function);
    }
    let mut callees: Vec<Callee> = members.iter().map(|&member| Callee::Own(member)).collect();
    let mut index_of = |callee: Callee| {
        if !callees.contains(&callee) {
            sizes.functions.push(function(assembly, view, callee)?);
            callees.push(callee);
        }
        callees.iter().position(|&known| known == callee)
    };
    for MeasuredCall { label, edge, sizes: corners, summaries } in measured.calls {
        let [from, to] = [edge.from, edge.to].map(|end| index_of(Callee::Own(end)).expect("it is on the loop"));
        let summaries = summaries.into_iter().filter_map(|(callee, summary)| Some((index_of(callee)?, summary)));
        let site = assembly.sites[label];
        sizes.calls.push(SizedCall { site, from, to, sizes: corners, summaries: summaries.collect() });
        edges.push(Edge { from, to, graph: edge.graph });
        made_at.push(site);
    }
    if let Some(Aid::Membership(selectors)) = &mut sizes.aid {
        for (procedure, outline) in assembly.program.procedures.iter().zip(&assembly.outlines) {
            selectors.extend(
                outline.header.clone().filter(|header| !header.is_specialised).zip(procedure.gives_an_element_of),
            );
        }
    }
    CallGraph { functions, standing: Standing::Measured, edges, made_at, sizes: Some(Arc::new(sizes)) }
}

fn function(assembly: &Assembly, view: View, callee: Callee) -> Option<SizedFunction> {
    let (header, layout, facts) = match callee {
        Callee::Own(procedure) => {
            let outline = &assembly.outlines[procedure];
            (&outline.header, outline.layouts[view as usize].clone(), &assembly.program.procedures[procedure].facts[..])
        }
        Callee::Known(helper) => {
            let fit = &assembly.proved[helper];
            (&fit.header, Layout::new(&fit.sets, &fit.signature, view), &[][..])
        }
    };
    let element = facts
        .iter()
        .find_map(|fact| if let Fact::Element(element, list) = *fact { Some((element, list)) } else { None });
    Some(SizedFunction { header: header.clone()?, layout, is_a_version: !facts.is_empty(), element })
}

pub(super) fn measure(form: &Form, slots: &[Slot]) -> Measure {
    let terms = form.terms().iter().map(|&(slot, factor)| (factor, slots[slot].size.clone()));
    Measure { constant: form.constant, terms: terms.collect() }
}

/// Each function has one measure for each level.
pub(super) fn weighed_call_graph(assembly: &Assembly, members: &[usize], levels: &[Level]) -> CallGraph {
    let mut functions = Vec::new();
    for &member in members {
        let measures = levels.iter().enumerate().map(|(index, level)| weighed_measure(level, index, member)).collect();
        let header = assembly.outlines[member].header.clone().expect("only functions are called");
        functions.push(Header { measures: Some(measures), ..header });
    }
    let (mut edges, mut made_at) = (Vec::new(), Vec::new());
    for &(index, _) in &levels[0].calls {
        let clause = &assembly.program.clauses[index];
        let End::Calls { procedure: callee, label, .. } = clause.end else { unreachable!("only calls are weighed") };
        let mut graph = Graph::new(levels.len(), levels.len());
        for (node, level) in levels.iter().enumerate() {
            if let Some(&(_, is_lighter)) = level.calls.iter().find(|&&(call, _)| call == index) {
                graph.add(node, node, is_lighter);
            }
        }
        let [from, to] = [clause.procedure, callee].map(|end| members.partition_point(|&member| member < end));
        edges.push(Edge { from, to, graph });
        made_at.push(assembly.sites[label]);
    }
    let aid = Aid::Weights(levels.iter().map(|level| unusual_weights(assembly, level)).collect());
    let sizes = LoopSizes { aid: Some(aid), ..LoopSizes::default() };
    CallGraph { functions, standing: Standing::Measured, edges, made_at, sizes: Some(Arc::new(sizes)) }
}

fn weighed_measure(level: &Level, index: usize, procedure: usize) -> Measure {
    let Some(weight) = level.procedures.get(&procedure) else { return Measure { constant: 0, terms: Vec::new() } };
    let mut terms = Vec::new();
    for (parameter, &factor) in weight.factors.iter().enumerate().filter(|&(_, &factor)| factor > 0) {
        terms.push((factor.into(), Size::of_parameter(parameter, Unit::Weight(index))));
    }
    Measure { constant: weight.constant.into(), terms }
}

/// Those that differ from the size.
fn unusual_weights(assembly: &Assembly, level: &Level) -> Vec<Weight> {
    let mut weights = Vec::new();
    for (label, weight) in &level.constructors {
        if weight.constant != u8::from(label.fields > 0) || weight.factors.iter().any(|&factor| factor != 1) {
            let mut names = assembly.constructors.iter().filter(|(known, _)| known.identity() == *label);
            let constructor = names.find_map(|(_, constructor)| constructor.name.clone());
            weights.push(Weight { constructor, constant: weight.constant, factors: weight.factors.clone() });
        }
    }
    weights
}
