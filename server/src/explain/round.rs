//! One way round a proved loop, with the values of its witness. The sentence and the cards both come from it.

use std::sync::Arc;

use super::calls::{Chain, Fate, Run, Running};
use super::markup::{clipped, listed};
use super::naming::{Naming, place_in_text};
use super::view::{ArcView, CallView, Change, Charge, LoopView, NodeView};
use crate::budget::watch;
use crate::prove::{Divergence, LoopPoint, Outcome, PointKind};
use crate::term::{Passed, Site};

const MOST_CARDS: usize = 4;
const MOST_PARAMETERS: usize = 16;
const LONGEST_VALUE: usize = 28;
const LONGEST_CALL: usize = 48;
const MOST_FACTS: usize = 2;

/// One call of the round.
struct Station {
    function: usize,
    name: String,
    body: Site,
    text: String,
    /// Each that the function uses, with its index and its value.
    parameters: Vec<(usize, String, String)>,
    /// The application that made it, and for each argument the parameter of the caller that it is.
    site: Option<Site>,
    sources: Vec<Option<usize>>,
}

pub(super) struct Round {
    /// The first few. The first is where the round starts.
    stations: Vec<Station>,
    /// How many calls it has, and how many of those are of the first function.
    length: usize,
    rounds: usize,
    fate: Fate,
    facts: Vec<String>,
    needless_evaluation: Option<String>,
}

impl Round {
    /// `None` unless a named function goes round. The witness is run once for each version of the file.
    pub fn of(naming: Naming, outcome: &Outcome, divergence: &Divergence) -> Arc<Option<Round>> {
        naming.snapshot.kept(Some(naming.subject), || Round::traced(naming, outcome, divergence))
    }

    fn traced(naming: Naming, outcome: &Outcome, divergence: &Divergence) -> Option<Round> {
        let (order, cancelled) = (naming.snapshot.options.order, watch::flag());
        let witness = divergence.witness.to_check();
        let running = Running { naming, term: &witness, order, outcome: Some(outcome), proof: Some(divergence) };
        let mut run = Run::new(running, &cancelled)?;
        let Chain { calls, start, fate } = run.chain.clone()?;
        let function_of = |call: usize| run.trace.calls[call].function;
        let (mut calls, first) = (&calls[start..], function_of(calls[start]));
        if fate == Fate::GoesOn {
            // Two rounds show how it goes on.
            let end = (1..calls.len()).filter(|&place| function_of(calls[place]) == first).nth(1)?;
            calls = &calls[..=end];
        }
        let rounds = calls[1..].iter().filter(|&&call| function_of(call) == first).count();
        let shown = &calls[..calls.len().min(MOST_CARDS + 1)];
        let facts: Vec<String> = shown[1..].iter().flat_map(|&call| run.facts(call)).collect();
        Some(Round {
            stations: shown.iter().map(|&call| station(&mut run, call)).collect(),
            length: calls.len() - 1,
            rounds,
            fate,
            facts: if facts.len() <= MOST_FACTS && fate != Fate::GoesOn { facts } else { Vec::new() },
            needless_evaluation: shown[1..].iter().find_map(|&call| run.needless_evaluation(call)),
        })
    }

    /// What follows "because".
    pub fn reason(&self, call: &str) -> String {
        let names: Vec<String> = self.stations[0].parameters.iter().map(|(_, name, _)| format!("`{name}`")).collect();
        match self.fate {
            Fate::GoesOn => format!("{call} repeats and no way out is ever taken"),
            _ if self.rounds > 1 => format!("{call} comes back after {} rounds", self.rounds),
            Fate::InItsResult if names.is_empty() => format!("{call} gives a term with the same call inside"),
            Fate::Back if names.is_empty() => format!("{call} repeats with nothing changed"),
            Fate::Back | Fate::InItsResult => format!("{call} repeats with {} unchanged", listed(&names)),
        }
    }

    /// "It goes round: `eager 0` → `eager 0`, as `pred 0` is `0`."
    pub fn sentence(&self) -> String {
        let mut calls: Vec<String> =
            self.stations.iter().map(|station| format!("`{}`", clipped(&station.text, LONGEST_CALL))).collect();
        if self.fate == Fate::GoesOn || self.length >= calls.len() {
            calls.push("…".into());
        }
        if self.fate != Fate::GoesOn && self.length >= self.stations.len() {
            calls.push(calls[0].clone());
        }
        let verb = if self.fate == Fate::GoesOn { "goes on" } else { "goes round" };
        let facts = if self.facts.is_empty() { String::new() } else { format!(", as {}", listed(&self.facts)) };
        let stop = if self.fate == Fate::GoesOn { "" } else { "." };
        let needless = self.needless_evaluation.as_ref().map(|it| format!(" {it}.")).unwrap_or_default();
        format!("It {verb}: {}{facts}{stop}{needless}", calls.join(" → "))
    }

    pub fn view(&self, naming: Naming) -> LoopView {
        let mut functions: Vec<&Station> = Vec::new();
        for station in &self.stations {
            if functions.iter().all(|known| known.function != station.function) {
                functions.push(station);
            }
        }
        let index_of = |station: &Station| functions.iter().position(|it| it.function == station.function).unwrap_or(0);
        let mut calls: Vec<CallView> = Vec::new();
        for pair in self.stations.windows(2) {
            let call =
                CallView { from: index_of(&pair[0]), to: index_of(&pair[1]), ..card(naming, &pair[0], &pair[1]) };
            // Where nothing repeats, the second round would only show other values.
            if self.fate != Fate::GoesOn || calls.iter().all(|known| known.location != call.location) {
                calls.push(call);
            }
        }
        let point = |station: &&Station| {
            let head =
                LoopPoint { kind: PointKind::Expression, site: station.body, places: Vec::new(), measures: None };
            let words: Vec<&str> = [&station.name]
                .into_iter()
                .chain(station.parameters.iter().map(|(_, name, _)| name))
                .map(String::as_str)
                .collect();
            (clipped(&words.join(" "), LONGEST_CALL), naming.point(&head).1)
        };
        let points: Vec<_> = functions.iter().map(point).collect();
        let caption = format!("In the loop at `{}`, {}.", points[0].0, self.reason("a call"));
        LoopView { caption, points, calls, prelude_function: None }
    }
}

fn station(run: &mut Run, call: usize) -> Station {
    let (function, names) = (run.trace.calls[call].function, run.parameter_names(call));
    let values = run.values(call).into_iter().zip(names).enumerate();
    let source = |passed| if let Passed::Parameter(index) = passed { Some(index) } else { None };
    Station {
        function,
        name: run.function_name(call),
        body: run.trace.functions[function].body,
        text: run.text(call),
        parameters: values
            .filter_map(|(index, (value, name))| Some((index, name, value?)))
            .take(MOST_PARAMETERS)
            .collect(),
        site: run.trace.site(call),
        sources: run.trace.passed(call).into_iter().flatten().map(source).collect(),
    }
}

/// An arc goes to each argument from the parameter that it is, or else from its own if that has the same value or is
/// another number.
fn card(naming: Naming, caller: &Station, called: &Station) -> CallView {
    let mut arcs = Vec::new();
    for (to, (index, name, value)) in called.parameters.iter().enumerate() {
        let passed = called.sources.get(*index).copied().flatten();
        let from = caller.parameters.iter().position(|(source, own_name, own_value)| match passed {
            Some(passed) => *source == passed,
            None => own_name == name && own_value == value && !value.contains('…'),
        });
        let compared = || {
            let from = caller.parameters.iter().position(|(_, own_name, _)| own_name == name)?;
            let (before, after): (u128, u128) = (caller.parameters[from].2.parse().ok()?, value.parse().ok()?);
            Some((from, if after < before { Change::Smaller } else { Change::Larger }))
        };
        let arc = from.map(|from| (from, Change::Same)).or_else(|| compared().filter(|_| passed.is_none()));
        arcs.extend(arc.map(|(from, change)| ArcView { from, to, change, on_thread: false }));
    }
    let nodes = |station: &Station| {
        let node = |(_, name, value): &(usize, String, String)| NodeView {
            name: name.clone(),
            value: Some(clipped(value, LONGEST_VALUE)),
        };
        station.parameters.iter().map(node).collect()
    };
    let location = called.site.and_then(|site| naming.location(site));
    CallView {
        from: 0,
        to: 0,
        code: called.site.map_or_else(|| called.name.clone(), |site| naming.code(site)),
        place: location.map_or_else(|| naming.line(caller.body), |location| place_in_text(naming.snapshot, location)),
        location,
        sources: nodes(caller),
        targets: nodes(called),
        arcs,
        charge: Some(Charge::Repeats),
    }
}
