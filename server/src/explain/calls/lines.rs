//! Chooses the calls that are worth a line.

use super::layout::{CallLine, Calls, CallsEnding};
use super::{Chain, Fate, Run};
use crate::budget::watch;
use crate::explain::markup::listed;
use crate::explain::stuck::{number_too_large, stuck_reason};
use crate::term::{Ending, Expected, Halt, Term, TreeNode};

const MOST_LINES: usize = 200;
/// Of a loop. With their notes and the last sentence, they fit a small panel.
const MOST_CHAIN_LINES: usize = 7;
/// Of a loop in which no call repeats.
const MOST_GROWING_LINES: usize = 4;
const MOST_NOTES: usize = 3;
const LONGEST_QUOTE: usize = 32;

impl Run<'_> {
    /// `title` is the term that is run.
    pub fn calls(&mut self, title: &str) -> Calls {
        let mut calls = match self.chain.clone() {
            Some(chain) => self.loop_lines(&chain),
            None => self.all_lines(),
        };
        if !self.starts_with_the_term(&calls.lines) {
            calls.lines.iter_mut().for_each(|line| line.depth += 1);
            let mut result = None;
            if let Ending::Value(value) = self.ending {
                let tree = self.trace.read(value, Expected::Anything);
                result = Some(self.printed(&tree));
            }
            calls.lines.insert(0, CallLine { call: title.into(), result, ..CallLine::default() });
        }
        calls
    }

    /// Whether the term is just the one outermost call.
    fn starts_with_the_term(&mut self, lines: &[CallLine]) -> bool {
        let body = self.term.body();
        let (Some(root), Some(first)) = (body.root(), lines[0].id) else { return false };
        let (head, arguments) = body.spine(root);
        let (Term::Global(used), TreeNode::Global(name)) = (&body[head], self.name(first)) else { return false };
        self.term.used(*used).fingerprint() == name.fingerprint()
            && arguments.len() == self.argument_trees(first).len()
            && lines[1..].iter().all(|line| line.depth > 0)
    }

    fn line(&mut self, call: usize, depth: usize) -> CallLine {
        CallLine { id: Some(call), depth, call: self.text(call), ..CallLine::default() }
    }

    fn finished_line(&mut self, call: usize, depth: usize) -> CallLine {
        let result = self.trace.result(call).map(|tree| self.printed(&tree));
        CallLine { result, ..self.line(call, depth) }
    }

    /// A recursive constant that has a value, such as an endless list, says nothing.
    fn is_telling(&self, call: usize) -> bool {
        !self.trace.is_of_a_combinator(call)
            && (self.trace.has_parameters(call) || !self.trace.calls[call].has_returned())
    }

    pub(super) fn has_nested_calls(&self) -> bool {
        let order = self.in_order();
        order.iter().any(|&(_, depth)| depth > 0) && !self.trace.is_on_a_variable(order[0].0)
    }

    /// Each telling call with its depth, and each before its children.
    fn in_order(&self) -> Vec<(usize, usize)> {
        let shown: Vec<bool> = (0..self.trace.calls.len()).map(|call| self.is_telling(call)).collect();
        // The nearest call at or above each that is shown, and the children of each; the last entry is the term's.
        let (mut nearest, mut children) = (Vec::new(), vec![Vec::new(); shown.len() + 1]);
        for (call, traced) in self.trace.calls.iter().enumerate() {
            let parent: usize = traced.parent.map_or(shown.len(), |parent| nearest[parent]);
            nearest.push(if shown[call] { call } else { parent });
            children[parent].extend(shown[call].then_some(call));
        }
        let (mut order, mut pending) =
            (Vec::new(), children[shown.len()].iter().rev().map(|&call| (call, 0)).collect::<Vec<_>>());
        while let Some((call, depth)) = pending.pop() {
            order.push((call, depth));
            pending.extend(children[call].iter().rev().map(|&child| (child, depth + 1)));
        }
        order
    }

    fn all_lines(&mut self) -> Calls {
        let order = self.in_order();
        let left_out = if order.len() > MOST_LINES { MOST_LINES / 2..order.len() - MOST_LINES / 2 } else { 0..0 };
        let mut lines = Vec::new();
        for (place, &(call, depth)) in order.iter().enumerate() {
            if !left_out.contains(&place) {
                lines.push(self.finished_line(call, depth));
            } else if place == left_out.start {
                lines.push(CallLine::gap(depth, Some(left_out.len())));
            }
            if watch::is_stopped() {
                break;
            }
        }
        let (ending, conclusion) = self.conclusion();
        Calls { lines, ending, conclusion }
    }

    fn conclusion(&self) -> (CallsEnding, Option<String>) {
        let (ending, sentence) = match self.ending {
            Ending::Value(_) => return (CallsEnding::Value, None),
            Ending::Halted(Halt::Stuck { ref calls, inspector, found }) => {
                let place = calls.last().map(|&site| format!(" at `{}`", self.naming.code(site))).unwrap_or_default();
                (CallsEnding::Stuck, format!("It is stuck{place}: {}.", stuck_reason(inspector, found)))
            }
            Ending::Halted(Halt::TooLarge(site)) => (CallsEnding::Cut, number_too_large(&self.naming.code(site)) + "."),
            Ending::Halted(Halt::NeedsInput) => {
                (CallsEnding::Cut, "What happens next depends on what the input is.".into())
            }
            _ => (CallsEnding::Cut, "It goes on, but no more calls are shown.".into()),
        };
        (ending, Some(sentence))
    }

    /// The chain alone. What its other calls gave is in the notes.
    fn loop_lines(&mut self, chain: &Chain) -> Calls {
        let Chain { calls, start, fate } = chain;
        let last = calls.len() - 1;
        let is_shown = |place: usize| match fate {
            Fate::GoesOn => place < 2 || (*start..start + MOST_GROWING_LINES).contains(&place),
            _ => {
                calls.len() <= MOST_CHAIN_LINES || place < 2 || (*start..start + 3).contains(&place) || place + 2 > last
            }
        };
        let places: Vec<usize> = (0..calls.len()).filter(|&place| is_shown(place)).collect();
        let equations = self.name_functions(&places.iter().map(|&place| calls[place]).collect::<Vec<_>>());
        let (mut lines, mut said, mut next) = (Vec::new(), Vec::new(), 0);
        for (place, equations) in places.into_iter().zip(equations) {
            if place > next {
                lines.push(CallLine::gap(lines.len(), Some(place - next)));
            }
            next = place + 1;
            let mut sentences = Vec::from_iter((!equations.is_empty()).then(|| format!("with {}", listed(&equations))));
            // Where nothing repeats, one note for each place in the text shows how it goes on.
            let site = self.trace.site(calls[place]);
            if place > *start && said.len() < MOST_NOTES && (*fate != Fate::GoesOn || !said.contains(&site)) {
                said.push(site);
                sentences.extend(self.note(calls[place]));
            }
            let note = (!sentences.is_empty()).then(|| sentences.join(". "));
            let is_repeated = *fate != Fate::GoesOn && [*start, last].contains(&place);
            lines.push(CallLine { note, is_repeated, ..self.line(calls[place], lines.len()) });
        }
        let first = Some(self.text(calls[*start])).filter(|text| text.chars().count() <= LONGEST_QUOTE);
        let first = first.map_or("The same call".into(), |text| format!("`{text}`"));
        let (ending, conclusion) = match fate {
            Fate::Back => (CallsEnding::Repeats, format!("{first} is back before it has given a result.")),
            Fate::InItsResult => {
                (CallsEnding::Repeats, format!("{first} is back inside its own result, so the result has no end."))
            }
            Fate::GoesOn => {
                lines.push(CallLine::gap(lines.len(), None));
                (CallsEnding::Cut, "It is proved to go on for ever.".into())
            }
        };
        Calls { lines, ending, conclusion: Some(conclusion) }
    }

    fn note(&mut self, call: usize) -> Vec<String> {
        let mut sentences = self.facts(call);
        // An argument that changes is meant to reach a base case.
        let missed = if sentences.is_empty() { Vec::new() } else { self.missed_base_cases(call) };
        let kept = self.passed_on(call);
        if !kept.is_empty() {
            let verb = if kept.len() == 1 { "is passed on as it is" } else { "are passed on as they are" };
            sentences.push(format!("{} {verb}", listed(&kept)));
        }
        sentences.extend((!missed.is_empty()).then(|| format!("It got here as {}", listed(&missed))));
        sentences.extend(self.needless_evaluation(call));
        sentences
    }
}
