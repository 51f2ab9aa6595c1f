//! What a whole unfolding has shown.

use std::sync::Arc;

use super::arithmetic::Arithmetic;
use super::calls::Recorded;
use super::reading::Reading;
use super::subject::{Start, Subject};
use crate::budget::Budget;
use crate::size_change::{Edge, decide, descends};
use crate::symbolic::family::Family;
use crate::symbolic::graph::{CallGraph, Header, Standing};
use crate::symbolic::machine::recursion::FunctionSite;
use crate::symbolic::machine::{Machine, Step, Stop};
use crate::symbolic::sets::{Contents, Kind, Sets, Signature};
use crate::term::{BinderSite, Definition, Fingerprint, Site};

const MOST_GRAPHS: usize = 7;
const LONGEST_ENTRY: usize = 16;

/// Sets on which no path is stuck, but for a division by 0, and every call stays in the sets, with the calls that are then made.
#[derive(Clone, Debug)]
pub(crate) struct Fit {
    /// Those of the signature, and no others.
    pub sets: Sets,
    pub signature: Signature,
    pub parameters: Vec<Option<BinderSite>>,
    /// How many of the parameters its text names.
    pub written: usize,
    /// Its own call graph, and then a few of its helpers'.
    pub graphs: Vec<Arc<CallGraph>>,
    /// A call graph that is not known to descend, and the calls that lead to it. Without one, the fit is a proof.
    pub doubt: Option<(Vec<Site>, Arc<CallGraph>)>,
    /// The loop that arithmetic could not prove either, over its sizes. It may be another than that of `doubt`.
    /// No verdict depends on it.
    pub unproved: Option<(Vec<Site>, Arc<CallGraph>)>,
    /// The owners of the helpers that are in doubt.
    pub doubtful_helpers: Vec<Definition>,
    /// How many users in a row, up to this one, may give any arguments to a helper in doubt.
    pub doubt_passed_on: u8,
    /// Some path of a recursive function gives a result without a recursive call.
    pub has_way_out: bool,
    /// It or a helper calls a function that gives endless data.
    pub meets_endless_data: bool,
    /// It or a helper needed arithmetic for its proof.
    pub rests_on_arithmetic: bool,
    /// It or a helper gives a function to a helper.
    pub passes_functions: bool,
    /// Its proof holds only of the calls that its own function leads to, and so not of its partners on all their sets.
    pub(super) rests_on_its_entry: bool,
    /// Those of the reading's points, in a mutual recursion.
    headers: Arc<[Header]>,
    /// The point of the reading that it is of.
    point: usize,
    /// The recursive function that it is of, if it is of one.
    pub(super) header: Option<Header>,
    /// It, or a helper, has taken a value for a member that it equals only when both are applied.
    has_look_alike: bool,
    /// Its text or a helper's has an input set in a recursive function, so two equal calls may give different results.
    pub(super) has_inputs_in_a_function: bool,
    /// It or a helper may divide by 0. A run ends there, though its path goes on.
    may_be_stuck: bool,
    pub subject: Subject,
    reading: Arc<Reading>,
    pub(super) arithmetic: Arithmetic,
}

impl Fit {
    /// Adds the graphs that are new, while there is room.
    pub(super) fn show(&mut self, graphs: impl IntoIterator<Item = Arc<CallGraph>>) {
        for graph in graphs {
            if self.graphs.len() < MOST_GRAPHS && !self.graphs.iter().any(|known| Arc::ptr_eq(known, &graph)) {
                self.graphs.push(graph);
            }
        }
    }

    /// The fit of another function that the same unfolding has as a point.
    pub fn for_member(&self, function: &FunctionSite) -> Option<Fit> {
        let point = self.reading.points.iter().position(|point| point.is_plain(function))?;
        let header = self.headers.get(point).filter(|_| !self.rests_on_its_entry)?.clone();
        let mut sets = Sets::default();
        let signature = self.reading.points[point].signature.copied(&self.reading.sets, &mut sets);
        Some(Fit {
            sets,
            signature,
            written: header.parameters.iter().flatten().count(),
            parameters: header.parameters.clone(),
            header: Some(header),
            point,
            subject: Subject::Function(function.clone()),
            arithmetic: Arithmetic::default(),
            graphs: self.graphs.clone(),
            doubt: self.doubt.clone(),
            unproved: self.unproved.clone(),
            doubtful_helpers: self.doubtful_helpers.clone(),
            headers: self.headers.clone(),
            reading: self.reading.clone(),
            ..*self
        })
    }

    pub fn is_another_members(&self) -> bool {
        self.point > 0
    }

    /// With its own point first.
    pub fn reading(&self) -> Reading {
        let mut reading = (*self.reading).clone();
        reading.points.swap(0, self.point);
        reading
    }

    pub fn links(&self) -> &[Fingerprint] {
        &self.reading.presets.links
    }

    fn takes_a_function(&self) -> bool {
        self.signature.parameters.iter().any(|&set| matches!(self.sets.kind(set), Kind::Fun(..)))
    }

    pub fn has_the_signature_of(&self, other: &Fit) -> bool {
        let all = |fit: &Fit| [&fit.signature.parameters[..], &[fit.signature.result]].concat();
        all(self).len() == all(other).len()
            && self.sets.are_as_in(&other.sets, all(self).into_iter().zip(all(other)).collect())
    }

    pub fn has_loops(&self) -> bool {
        self.graphs.iter().any(|graph| !graph.edges.is_empty())
    }

    /// Whether its result is built with constructors, and is no boolean.
    pub fn gives_data(&self) -> bool {
        matches!(self.sets.kind(self.signature.result), Kind::Data(family, _) if *family != Family::booleans())
    }

    /// Whether it takes no argument, and says nothing of its result. `f = g` has a value whatever `g` is.
    pub fn is_blank(&self) -> bool {
        self.signature.parameters.is_empty() && matches!(self.sets.kind(self.signature.result), Kind::Any)
    }

    /// Whether it is a proof only because it does not apply the function that it gives.
    pub fn hides_a_function(&self) -> bool {
        self.doubt.is_none() && self.sets.contents(self.signature.uncurried(&self.sets).result) == Contents::Suspect
    }

    /// Whether a real run of `subject` may be stuck where the symbolic one goes on.
    pub fn hides_a_stuck_run(&self, subject: &Definition) -> bool {
        self.may_be_stuck || (self.has_look_alike && subject.has_conditionals())
    }
}

impl Machine<'_> {
    /// After a pass that made no demand and changed no set.
    pub(super) fn finished_fit(&mut self, subject: &Subject, start: Start) -> Step<Fit> {
        let own = Arc::new(self.call_graph(subject)?);
        let induction = &self.induction;
        let (mut doubt, mut unproved) = (None, None);
        if !own.descends() {
            let first_call = induction.recorded.iter().find(|call| call.from == 0 && start.root().is_some());
            doubt = Some((first_call.map(|call| self.library.site(call.at)).into_iter().collect(), own.clone()));
        }
        for (at, helper) in &induction.helpers {
            let entered = |(entry, graph): &(Vec<Site>, Arc<CallGraph>)| {
                let entry = std::iter::once(self.library.site(*at)).chain(entry.iter().copied().take(LONGEST_ENTRY));
                (entry.collect(), graph.clone())
            };
            if doubt.is_none() {
                (doubt, unproved) = (helper.doubt.as_ref().map(entered), helper.unproved.as_ref().map(entered));
            }
        }
        let mut sets = Sets::default();
        let signature = induction.reading.points[0].signature.copied(self.sets(), &mut sets);
        let parameters = self.parameters(start, &signature);
        let helpers = || induction.helpers.iter().map(|(_, helper)| helper);
        let is_mutual = start.root().is_none() && own.functions.len() > 1;
        let mut fit = Fit {
            sets,
            signature,
            written: parameters.iter().flatten().count(),
            parameters,
            header: own.functions.first().filter(|_| start.root().is_none()).cloned(),
            headers: if is_mutual { own.functions.as_slice().into() } else { Arc::default() },
            point: 0,
            graphs: vec![own],
            doubt,
            unproved,
            doubtful_helpers: (helpers().filter(|helper| helper.doubt.is_some()))
                .map(|helper| helper.subject.definition().clone())
                .collect(),
            doubt_passed_on: induction.doubt_passed_on,
            has_way_out: induction.has_way_out,
            meets_endless_data: induction.memory.endless.values().any(|&is_endless| is_endless)
                || helpers().any(|helper| helper.meets_endless_data),
            rests_on_arithmetic: helpers().any(|helper| helper.rests_on_arithmetic),
            passes_functions: helpers().any(|helper| helper.passes_functions || helper.takes_a_function()),
            rests_on_its_entry: false,
            has_look_alike: induction.has_look_alike || helpers().any(|helper| helper.has_look_alike),
            has_inputs_in_a_function: induction.has_inputs_in_a_function
                || helpers().any(|helper| helper.has_inputs_in_a_function),
            may_be_stuck: induction.may_be_stuck || helpers().any(|helper| helper.may_be_stuck),
            subject: subject.clone(),
            reading: induction.reading.clone().into(),
            arithmetic: Arithmetic::default(),
        };
        // A link has no loop to show, and must not crowd out the one that it leads to.
        fit.show(helpers().flat_map(|helper| &helper.graphs).filter(|graph| !graph.edges.is_empty()).cloned());
        Ok(fit)
    }

    /// By total sizes, unless only lengths descend.
    fn call_graph(&mut self, subject: &Subject) -> Step<CallGraph> {
        let context = self.induction.context.ok_or(Stop::Misfit)?.for_group_of(subject.definition());
        let mut functions = Vec::new();
        for point in 0..self.induction.reading.points.len() {
            functions.extend(self.header_of(point)?);
        }
        // The expression that a question starts with is on no loop, so it is left out.
        let skipped = self.induction.reading.points.len() - functions.len();
        let mut seen = rustc_hash::FxHashSet::default();
        let calls: Vec<_> =
            self.induction.recorded.iter().filter(|&call| call.from >= skipped && seen.insert(call)).collect();
        let by_measure = |measure: usize| {
            let edge = |call: &&Recorded| Edge {
                from: call.from - skipped,
                to: call.to - skipped,
                graph: call.graphs[measure].clone(),
            };
            let edges: Vec<Edge> = calls.iter().map(edge).collect();
            let decision = decide(&edges, &mut Budget::cancellable(context.steps, context.cancelled));
            (edges, decision)
        };
        let mut decided = by_measure(0);
        if !descends(&decided.1) {
            decided = Some(by_measure(1)).filter(|(_, decision)| descends(decision)).unwrap_or(decided);
        }
        let (edges, decision) = decided;
        let made_at = calls.iter().map(|call| self.library.site(call.at)).collect();
        Ok(CallGraph { functions, made_at, edges, standing: Standing::Decided(decision), sizes: None })
    }
}
