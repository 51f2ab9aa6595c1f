//! Chooses the calls that are worth a line, and lays them out.

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::{Chain, Fate, Run};
use crate::explain::markup::{clipped, listed, wrapped};
use crate::explain::stuck::{number_too_large, stuck_reason};
use crate::term::{Ending, Expected, Halt, Term, TreeNode};

const WIDTH: usize = 100;
const MOST_LINES: usize = 200;
/// Of a loop. With their notes and the last sentence, they fit a small panel.
const MOST_CHAIN_LINES: usize = 9;
/// Of a loop in which no call repeats.
const MOST_GROWING_LINES: usize = 5;
/// Deeper calls are indented no further.
const DEEPEST_INDENT: usize = 20;
const LONGEST_QUOTE: usize = 40;

/// In its sentences, code stands between backticks.
pub(crate) struct Calls {
    pub lines: Vec<CallLine>,
    pub ending: CallsEnding,
    pub conclusion: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum CallsEnding {
    Value,
    Repeats,
    Stuck,
    Cut,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct CallLine {
    /// The number of the call; none for the term itself, and for a gap.
    pub id: Option<usize>,
    pub depth: usize,
    pub call: String,
    pub result: Option<String>,
    pub note: Option<String>,
    pub is_repeated: bool,
}

impl CallLine {
    fn gap(depth: usize, calls: Option<usize>) -> CallLine {
        let call = match calls {
            None => "…".into(),
            Some(1) => "… 1 more call".into(),
            Some(calls) => format!("… {calls} more calls"),
        };
        CallLine { depth, call, ..CallLine::default() }
    }
}

impl Run<'_> {
    /// `None` if no named function recurs. `title` is the term that is run.
    pub fn calls(&mut self, title: &str) -> Option<Calls> {
        let mut calls = match self.chain() {
            Some(chain) => self.loop_lines(&chain),
            None if self.divergence.is_some() => return None,
            None => self.all_lines()?,
        };
        if !self.starts_with_the_term(&calls.lines) {
            calls.lines.iter_mut().for_each(|line| line.depth += 1);
            let result = if let Ending::Value(value) = self.ending {
                Some(self.trace.read(value, Expected::Anything))
            } else {
                None
            };
            let result = result.map(|tree| self.printed(&tree));
            calls.lines.insert(0, CallLine { call: title.into(), result, ..CallLine::default() });
        }
        Some(calls)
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

    /// The prelude's calls are shown only if there are no others.
    fn all_lines(&mut self) -> Option<Calls> {
        let is_telling = |&call: &usize| {
            let traced = &self.trace.calls[call];
            !self.trace.is_of_a_combinator(call) && (self.trace.has_parameters(call) || !traced.has_returned())
        };
        let mut shown: Vec<bool> = (0..self.trace.calls.len()).map(|call| is_telling(&call)).collect();
        let own: Vec<bool> = (0..shown.len()).map(|call| shown[call] && !self.is_of_the_prelude(call)).collect();
        if own.contains(&true) {
            shown = own;
        }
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
        order.iter().find(|&&(_, depth)| depth > 0)?;
        let left_out = if order.len() > MOST_LINES { MOST_LINES / 2..order.len() - MOST_LINES / 2 } else { 0..0 };
        let mut lines = Vec::new();
        for (place, &(call, depth)) in order.iter().enumerate() {
            if !left_out.contains(&place) {
                lines.push(self.finished_line(call, depth));
            } else if place == left_out.start {
                lines.push(CallLine::gap(depth, Some(left_out.len())));
            }
        }
        let (ending, conclusion) = self.conclusion();
        Some(Calls { lines, ending, conclusion })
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
        let (mut lines, mut said, mut hidden) = (Vec::new(), Vec::new(), 0);
        for (place, &call) in calls.iter().enumerate() {
            if !is_shown(place) {
                hidden += 1;
                continue;
            }
            if hidden > 0 {
                lines.push(CallLine::gap(lines.len(), Some(std::mem::take(&mut hidden))));
            }
            // Three rounds show how it goes on, and a note that is said once is enough.
            let note = if place > *start && said.len() < 3 { self.note(call, *fate) } else { None };
            let note = note.filter(|note| !said.contains(note));
            said.extend(note.clone());
            let is_repeated = *fate != Fate::GoesOn && [*start, last].contains(&place);
            lines.push(CallLine { note, is_repeated, ..self.line(call, lines.len()) });
        }
        let first = format!("`{}`", clipped(&self.text(calls[*start]), LONGEST_QUOTE));
        let (ending, conclusion) = match fate {
            Fate::Back => (CallsEnding::Repeats, format!("{first} is back before it has given a result.")),
            Fate::InItsResult => {
                (CallsEnding::Repeats, format!("{first} is back inside its own result, which so has no end."))
            }
            Fate::GoesOn => {
                lines.push(CallLine::gap(lines.len(), None));
                (CallsEnding::Cut, "It is proved to go on for ever: no call reaches a case that stops.".into())
            }
        };
        Calls { lines, ending, conclusion: Some(conclusion) }
    }

    fn note(&mut self, call: usize, fate: Fate) -> Option<String> {
        let mut sentences = self.facts(call);
        let kept = self.passed_on(call);
        if !kept.is_empty() && (sentences.is_empty() || fate == Fate::GoesOn) {
            let verb = if kept.len() == 1 { "is passed on as it is" } else { "are passed on as they are" };
            sentences.push(format!("{} {verb}", listed(&kept)));
        }
        sentences.extend(self.needless_evaluation(call));
        (!sentences.is_empty()).then(|| sentences.join(". "))
    }
}

impl Calls {
    /// A note stands beside its call if it fits, and else below it.
    pub fn to_text(&self) -> String {
        let mut text = Vec::new();
        for line in &self.lines {
            let indent = "  ".repeat(line.depth.min(DEEPEST_INDENT));
            let result =
                line.result.as_ref().map(|result| format!(" = {}", clipped(result, WIDTH / 2))).unwrap_or_default();
            let room = (WIDTH - 1).saturating_sub(indent.len() + result.width()).max(WIDTH / 4);
            let call = format!("{indent}{}{result}", clipped(&line.call, room));
            match line.note.as_ref().map(|note| note.replace('`', "")) {
                Some(note) if call.width() + note.width() + 5 <= WIDTH => text.push(format!("{call}  -- {note}")),
                Some(note) => {
                    text.push(call);
                    let rows = wrapped(&note, WIDTH - indent.len() - 5);
                    text.extend(rows.iter().map(|row| format!("{indent}  -- {row}")));
                }
                None => text.push(call),
            }
        }
        text.extend(self.conclusion.clone());
        text.join("\n")
    }
}
