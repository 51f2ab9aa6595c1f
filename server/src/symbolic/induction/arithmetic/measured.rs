//! A loop that `linear` has measured, as a call graph.

use std::sync::Arc;

use super::assembly::Assembly;
use super::call_facts::{LoopSizes, SizedCall};
use super::layout::{Layout, Slot, View};
use crate::linear::{Callee, Form, Measured, MeasuredCall};
use crate::size_change::Edge;
use crate::symbolic::graph::{CallGraph, Header, Measure, Standing};

pub(super) fn call_graph(assembly: &Assembly, view: View, members: &[usize], measured: Measured) -> CallGraph {
    let (mut functions, mut edges, mut made_at, mut sizes) = (Vec::new(), Vec::new(), Vec::new(), LoopSizes::default());
    sizes.modulus = measured.modulus;
    for &member in members {
        let (header, layout) = function(assembly, view, Callee::Own(member)).expect("only functions are called");
        let measures = measured.measures[member].iter().map(|form| measure(form, &layout.parameters)).collect();
        functions.push(Header { measures: Some(measures), ..header.clone() });
        sizes.functions.push((header, layout));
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
    CallGraph { functions, standing: Standing::Measured, edges, made_at, sizes: Some(Arc::new(sizes)) }
}

fn function(assembly: &Assembly, view: View, callee: Callee) -> Option<(Header, Layout)> {
    match callee {
        Callee::Own(procedure) => {
            let outline = &assembly.outlines[procedure];
            Some((outline.header.clone()?, outline.layouts[view as usize].clone()))
        }
        Callee::Known(helper) => {
            let fit = &assembly.proved[helper];
            Some((fit.header.clone()?, Layout::new(&fit.sets, &fit.signature, view)))
        }
    }
}

pub(super) fn measure(form: &Form, slots: &[Slot]) -> Measure {
    let terms = form.terms().iter().map(|&(slot, factor)| (factor, slots[slot].size.clone()));
    Measure { constant: form.constant, terms: terms.collect() }
}
