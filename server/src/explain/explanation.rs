//! A verdict with its loops, in the program's own names. Hovers, the explorer and `explain` all show this.

use super::markup::{clipped, listed};
use super::naming::{Naming, place_in_text, title};
use super::verdicts::{Judgement, Verdict};
use super::{Location, print, round, sentence};
use crate::prove::{Cycle, DivergenceProof, Finding, Loop, LoopPoint, SizeArc};
use crate::resolve::EntityId;
use crate::term::Site;
use crate::workspace::Snapshot;

const MOST_CALLS: usize = 36;
const MOST_PLACES: usize = 16;

pub(crate) struct Explanation {
    pub verdict: Verdict,
    pub headline: String,
    /// How the witness goes round, if that can be said in a line.
    pub round: Option<String>,
    /// Further paragraphs.
    pub notes: Vec<String>,
    pub simple_type: Option<String>,
    /// The lines that ask the same question as its inferred inputs.
    check_line: Option<String>,
    pub loops: Vec<LoopView>,
    pub calls_left_out: usize,
}

pub(crate) struct LoopView {
    pub caption: String,
    pub points: Vec<(String, Option<Location>)>,
    pub calls: Vec<CallView>,
    /// For a loop of the prelude that descends, the function that it is in.
    prelude_function: Option<String>,
}

/// The loops of the prelude that descend, which say little about the user's own code.
pub(crate) struct Folded {
    pub summary: String,
    pub loops: Vec<LoopView>,
}

/// What a call on the way round a loop that does not descend is charged with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Charge {
    NotShownToShrink,
    Repeats,
}

/// One size-change graph.
pub(crate) struct CallView {
    pub from: usize,
    pub to: usize,
    pub code: String,
    /// "line 3".
    pub place: String,
    pub location: Option<Location>,
    pub sources: Vec<String>,
    pub targets: Vec<String>,
    pub arcs: Vec<SizeArc>,
    pub charge: Option<Charge>,
}

pub(crate) fn explain(snapshot: &Snapshot, id: EntityId, judgement: Judgement) -> Explanation {
    let naming = Naming { snapshot, subject: judgement.decider };
    let mut explanation = Explanation {
        verdict: judgement.verdict,
        headline: sentence::headline(snapshot, id, judgement),
        round: None,
        notes: Vec::new(),
        simple_type: None,
        check_line: judgement.outcome().and_then(|outcome| super::check_line(snapshot, judgement.decider, outcome)),
        loops: Vec::new(),
        calls_left_out: 0,
    };
    let Some(outcome) = judgement.outcome() else { return explanation };
    explanation.notes.extend(outcome.stuck.iter().map(|stuck| sentence::stuck_summary(naming, stuck) + "."));
    explanation.notes.extend(super::advice(snapshot, id, outcome));
    explanation.simple_type =
        outcome.simple_type.as_deref().filter(|_| judgement.decider == id).map(print::simple_type);
    let cycle = match &outcome.finding {
        Finding::Diverges(divergence) => Some(&divergence.cycle),
        Finding::Unknown(doubt) => doubt.cycle.as_ref(),
        _ => None,
    };
    let mut charge = Charge::NotShownToShrink;
    if let Finding::Diverges(divergence) = &outcome.finding {
        charge = Charge::Repeats;
        explanation.round = round::going_round(naming, divergence);
    }
    let mut room = MOST_CALLS;
    // A loop that the analysis suspected, and that evaluation or types then cleared, would only mislead.
    for found in
        sentence::shown_loops(naming, id, outcome).into_iter().filter(|found| found.descends || cycle.is_some())
    {
        let mut view = loop_view(naming, found, cycle, charge, room);
        if found.descends {
            view.prelude_function = sentence::prelude_function(naming, id, found).map(|id| title(snapshot.entity(id)));
        }
        explanation.calls_left_out += found.calls.len() - view.calls.len();
        room -= view.calls.len();
        explanation.loops.extend((!view.calls.is_empty()).then_some(view));
    }
    let is_guilty = |view: &LoopView| view.calls.iter().any(|call| call.charge.is_some());
    if let Some(cycle) = cycle.filter(|_| !explanation.loops.iter().any(is_guilty)) {
        explanation.loops.push(cycle_view(naming, cycle, charge));
    }
    explanation.loops.sort_by_key(|view| !is_guilty(view));
    // A repeated call has its real values, which say more than the abstract graph of that call.
    if let Finding::Diverges(divergence) = &outcome.finding
        && divergence.proof != DivergenceProof::NoValue
        && divergence.cycle.calls.len() == 1
        && explanation.loops[0].calls.len() == 1
    {
        explanation.loops[0] = cycle_view(naming, &divergence.cycle, charge);
    }
    explanation
}

fn call_view(naming: Naming, site: Site, [from, to]: [&LoopPoint; 2], arcs: &[SizeArc]) -> CallView {
    let labels =
        |point: &LoopPoint| (0..point.nodes().min(MOST_PLACES)).map(|node| naming.node(point, node).0).collect();
    let location = naming.location(site);
    CallView {
        from: 0,
        to: 0,
        code: naming.code(site),
        place: location.map_or_else(|| "an input".into(), |location| place_in_text(naming.snapshot, location)),
        location,
        sources: labels(from),
        targets: labels(to),
        arcs: arcs.iter().copied().filter(|arc| arc.from.max(arc.to) < MOST_PLACES).collect(),
        charge: None,
    }
}

fn loop_view(naming: Naming, found: &Loop, cycle: Option<&Cycle>, charge: Charge, room: usize) -> LoopView {
    let mut shown_points: Vec<usize> = Vec::new();
    let mut index_of = |point: usize| {
        shown_points.iter().position(|&shown| shown == point).unwrap_or_else(|| {
            shown_points.push(point);
            shown_points.len() - 1
        })
    };
    let mut calls: Vec<CallView> = (found.calls.iter().take(room))
        .map(|call| CallView {
            from: index_of(call.from),
            to: index_of(call.to),
            charge: (!found.descends && cycle.is_some_and(|cycle| cycle.calls.contains(&call.site))).then_some(charge),
            ..call_view(naming, call.site, [&found.points[call.from], &found.points[call.to]], &call.arcs)
        })
        .collect();
    calls.sort_by_key(|call| {
        (call.charge.is_none(), call.location.map(|location| (location.module, location.span.start)))
    });
    let points: Vec<_> = shown_points.iter().map(|&point| naming.point(&found.points[point])).collect();
    for call in calls.iter_mut().filter(|call| call.from != call.to) {
        call.place += &format!(" → {}", clipped(points[call.to].0.rsplit(": ").next().unwrap_or_default(), 16));
    }
    let at = naming.at_point(&found.points[shown_points.first().copied().unwrap_or_default()]);
    let caption = match found.descends {
        true => format!("The loop {at} {}.", sentence::descent(naming, found)),
        false => format!("Nothing is known to shrink in the loop {at}."),
    };
    LoopView { caption, points, calls, prelude_function: None }
}

fn cycle_view(naming: Naming, cycle: &Cycle, charge: Charge) -> LoopView {
    let site = naming.telling_call(&cycle.calls).unwrap_or(cycle.point.site);
    let point = naming.point(&cycle.point);
    let call = CallView { charge: Some(charge), ..call_view(naming, site, [&cycle.point; 2], &cycle.arcs) };
    LoopView {
        caption: format!("Once round the loop {}, nothing is known to shrink.", naming.at_point(&cycle.point)),
        points: vec![point],
        calls: vec![call],
        prelude_function: None,
    }
}

impl Explanation {
    /// Takes the prelude's loops out.
    pub fn fold_prelude(&mut self) -> Option<Folded> {
        let loops: Vec<LoopView> = self.loops.extract_if(.., |view| view.prelude_function.is_some()).collect();
        let mut names = Vec::new();
        for name in loops.iter().flat_map(|view| &view.prelude_function).map(|name| format!("`{name}`")) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        let whose = if loops.len() == 1 { "whose loop ends" } else { "whose loops end" };
        let summary = format!("It uses the prelude's {}, {whose}.", listed(&names));
        (!loops.is_empty()).then_some(Folded { summary, loops })
    }

    /// The whole of it as plain text.
    pub fn to_text(&self) -> String {
        let mut paragraphs = vec![self.headline.clone()];
        paragraphs.extend(self.simple_type.iter().map(|shown| format!("Type: {shown}")));
        for view in &self.loops {
            paragraphs.extend((self.loops.len() > 1).then(|| view.caption.clone()));
            paragraphs.push(super::picture::text_graphs(&view.calls));
        }
        paragraphs.extend(self.footnotes());
        paragraphs.extend(self.check_line.iter().map(|lines| format!("To ask the same yourself, add:\n{lines}")));
        paragraphs.join("\n\n")
    }

    pub fn footnotes(&self) -> impl Iterator<Item = String> {
        let left_out = (self.calls_left_out > 0).then(|| format!("{} more calls are not drawn.", self.calls_left_out));
        self.round.iter().cloned().chain(left_out).chain(self.notes.iter().cloned())
    }
}
