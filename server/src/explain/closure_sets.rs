//! The sentence and the cards of a recurrent set of closures. Each set of closures is called by a capital letter.

use rustc_hash::FxHashMap;

use super::markup::{clipped, listed};
use super::naming::Naming;
use super::print::{self, Spelling};
use super::view::{CallView, Charge, LoopView, NodeView};
use crate::prove::{ClosureRound, ClosureStation, Cycle, LoopPoint, Place};
use crate::resolve::ROOT;
use crate::term::{Tree, TreeVariable};

const LONGEST_TERM: usize = 60;

pub(super) struct ClosureSets<'a> {
    naming: Naming<'a>,
    round: &'a ClosureRound,
    letters: FxHashMap<TreeVariable, String>,
}

impl<'a> ClosureSets<'a> {
    /// A letter that the file defines is passed over.
    pub fn new(naming: Naming<'a>, round: &'a ClosureRound) -> Self {
        let names = (0..).flat_map(|primes| ('A'..='Z').map(move |letter| format!("{letter}{}", "'".repeat(primes))));
        let unused = names.filter(|name| naming.snapshot.resolution.meaning_at_end(ROOT, name).is_none());
        ClosureSets { naming, round, letters: (0..round.sets.len() as u32).map(TreeVariable).zip(unused).collect() }
    }

    fn text(&self, term: &Tree) -> String {
        clipped(&print::pasted(self.naming, term, &self.letters, Spelling::InNames), LONGEST_TERM)
    }

    /// What follows "because".
    pub fn reason(&self, call: &str) -> String {
        if self.round.goes_under_a_lambda {
            format!("{call} always gives a term with another of the same form inside")
        } else {
            format!("{call} always leads to another call of the same form")
        }
    }

    /// "It goes round: `A A` → `A A`, where `A` is `λx. x ((λy. y) x)`. …"
    pub fn sentence(&self) -> String {
        let ClosureRound { stations, calls, sets, goes_under_a_lambda, .. } = self.round;
        let mut terms: Vec<String> = stations.iter().map(|station| format!("`{}`", self.text(&station.term))).collect();
        if calls.len() > stations.len() {
            terms.push("…".into());
        }
        terms.push(terms[0].clone());
        let mut meanings = Vec::new();
        for (set, forms) in (0..).map(TreeVariable).zip(sets) {
            let forms: Vec<String> = forms.iter().map(|form| format!("`{}`", self.text(form))).collect();
            let verb = if forms.len() == 1 { "is" } else { "is any term of the form" };
            meanings.push(format!("`{}` {verb} {}", self.letters[&set], forms.join(" or ")));
        }
        let meanings = if meanings.is_empty() { String::new() } else { format!(", where {}", listed(&meanings)) };
        let why = match goes_under_a_lambda {
            true => "The normal form of each term would need that of the next, so none has one",
            false => "Each call needs the result of the next, so none can be the first to end",
        };
        format!("It goes round: {}{meanings}. An argument is shown by its value. {why}.", terms.join(" → "))
    }

    fn nodes(&self, station: &ClosureStation) -> Vec<NodeView> {
        let mut nodes = Vec::new();
        for (role, value) in &station.variables {
            nodes.push(NodeView { name: self.naming.label(&Place(vec![*role])), value: Some(self.text(value)) });
        }
        nodes
    }

    /// One card for each step of the round, with the sets that the variables are in before and after it.
    pub fn view(&self, cycle: &Cycle) -> LoopView {
        let (naming, ClosureRound { stations, calls, .. }) = (self.naming, self.round);
        let mut cards = Vec::new();
        for (from, (station, &site)) in stations.iter().zip(calls).enumerate() {
            let to = (from + 1) % calls.len();
            let Some(next) = stations.get(to) else { break };
            cards.push(CallView {
                from,
                to,
                code: naming.code(site),
                place: naming.line(site),
                location: naming.location(site),
                sources: self.nodes(station),
                targets: self.nodes(next),
                arcs: Vec::new(),
                charge: Some(Charge::Repeats),
            });
        }
        let point = |station: &ClosureStation| naming.point(&LoopPoint { site: station.body, ..cycle.point.clone() });
        let points = stations.iter().map(point).collect();
        let caption = format!("In the loop {}, {}.", naming.at_point(&cycle.point), self.reason("a call"));
        LoopView { caption, points, calls: cards, prelude_function: None }
    }
}
