//! Inferred sets as text: whole, short, and as the grammars that would declare them.

use unicode_width::UnicodeWidthStr;

use super::naming::{Naming, title};
use super::witness;
use crate::prove::{DataSet, InferredInputs, InferredSet, Outcome};
use crate::resolve::{BuiltIn, ROOT};
use crate::term::{Tree, TreeNode};

/// Sets that hold one another are written out at each place, which can take exponential room. Later ones are short.
const MOST_WRITTEN_OUT: usize = 40;
/// A table or a hint has room for data of this width.
const SHORT_WIDTH: usize = 36;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Length {
    Whole,
    /// Data that takes more room has the data inside it shown by its constructors alone, or else is shown so itself.
    Short,
    /// All data is shown by its constructors alone.
    Outline,
    /// As `Outline`, and a set of functions is `(Fun …)`.
    Bare,
}

pub(super) struct Speller<'a> {
    naming: Naming<'a>,
    inferred: &'a InferredInputs,
    length: Length,
    /// What each kind of data is called, where it has a name.
    names: Vec<Option<String>>,
    /// The kinds of data that are being written out, the innermost last.
    open: Vec<usize>,
    written_out: usize,
    /// So many levels of data inside data are shown with their fields.
    levels: usize,
}

impl<'a> Speller<'a> {
    pub fn new(naming: Naming<'a>, inferred: &'a InferredInputs, length: Length) -> Self {
        let resolution = &naming.snapshot.resolution;
        let name = |data: &DataSet| {
            let grammar = resolution.entity_with(data.grammar.as_ref()?.fingerprint(), naming.subject)?;
            Some(title(naming.snapshot.entity(grammar)))
        };
        let names = inferred.data.iter().map(name).collect();
        let levels = if length >= Length::Outline { 0 } else { usize::MAX };
        Speller { naming, inferred, length, names, open: Vec::new(), written_out: 0, levels }
    }

    /// As an argument.
    fn set(&mut self, set: &InferredSet) -> String {
        match *set {
            InferredSet::Any => "Any".into(),
            InferredSet::Nat => "Nat".into(),
            InferredSet::Bool => "Bool".into(),
            InferredSet::Church => "Church".into(),
            InferredSet::Fun(..) if self.length == Length::Bare => "(Fun …)".into(),
            InferredSet::Fun(ref domain, ref range) => format!("(Fun {} {})", self.set(domain), self.set(range)),
            InferredSet::Data(index) => self.data(index),
        }
    }

    fn data(&mut self, index: usize) -> String {
        if let Some(name) = &self.names[index] {
            return name.clone();
        }
        if self.open.contains(&index) {
            return self.mark(index);
        }
        if self.written_out == MOST_WRITTEN_OUT || self.open.len() == self.levels {
            return self.outline(index);
        }
        self.written_out += 1;
        let is_outermost = self.open.is_empty();
        let mut text = format!("{{{}}}", self.productions(index));
        if self.length == Length::Short && is_outermost && text.width() > SHORT_WIDTH {
            let levels = std::mem::replace(&mut self.levels, 1);
            text = format!("{{{}}}", self.productions(index));
            self.levels = levels;
            if text.width() > SHORT_WIDTH {
                return self.outline(index);
            }
        }
        text
    }

    /// For a set round this place. `…` is the innermost, and `Node…` one further out whose last constructor is `Node`.
    /// If several have that constructor, a number says how many braces further out it is.
    fn mark(&self, index: usize) -> String {
        let steps_out = self.open.iter().rev().position(|&open| open == index).unwrap_or_default();
        let last = |index: usize| self.constructors(index).pop().filter(|name| !name.contains(' ')).unwrap_or_default();
        let name = last(index);
        match steps_out {
            0 => "…".into(),
            _ if !name.is_empty() && self.open.iter().filter(|&&open| last(open) == name).count() == 1 => {
                format!("{name}…")
            }
            _ => format!("{name}…{steps_out}"),
        }
    }

    /// `{Leaf | Node}`, or `{A | B | 48 more}`.
    fn outline(&self, index: usize) -> String {
        let mut shown = self.constructors(index);
        let mut left_out = 0;
        while shown.len() > 2 && shown.join(" | ").width() > SHORT_WIDTH {
            shown.pop();
            left_out += 1;
        }
        match left_out {
            0 | 1 => format!("{{{}}}", self.constructors(index).join(" | ")),
            _ => format!("{{{} | {left_out} more}}", shown.join(" | ")),
        }
    }

    fn productions(&mut self, index: usize) -> String {
        self.open.push(index);
        let mut productions = self.constructors(index);
        for (production, (_, fields)) in productions.iter_mut().zip(&self.inferred.data[index].constructors) {
            for field in fields {
                *production += &format!(" {}", self.set(field));
            }
        }
        self.open.pop();
        productions.join(" | ")
    }

    pub fn is_stream(&self, index: usize) -> bool {
        self.inferred.data[index].is_stream
    }

    /// No grammar derives a stream, but each is a function of the position: `let s k = pair (Fun Nat Any k) (s (k + 1)) in s 0`.
    fn as_written_in_a_check(&mut self, set: &InferredSet) -> String {
        let (Some((_, elements)), &InferredSet::Data(index)) = (self.inferred.cell_of_stream(set), set) else {
            return self.set(set);
        };
        let resolution = &self.naming.snapshot.resolution;
        let [stream, position] = ["stream", "position"].map(|stem| {
            let primed = (0..).map(|primes| stem.to_owned() + &"'".repeat(primes));
            primed.into_iter().find(|name| resolution.meaning_at_end(ROOT, name).is_none()).unwrap_or_default()
        });
        let mut cell = self.constructors(index).remove(0);
        for element in elements {
            cell += &format!(" (Fun Nat {} {position})", self.set(element));
        }
        format!("(let {stream} {position} = {cell} ({stream} ({position} + 1)) in {stream} 0)")
    }

    pub fn constructors(&self, index: usize) -> Vec<String> {
        let spelled = |(constructor, _): &(Tree, Vec<InferredSet>)| {
            let text = witness::equivalent(self.naming, constructor).unwrap_or_else(|| "?".into());
            let is_atom = !matches!(constructor[constructor.root()], TreeNode::Lambda(..) | TreeNode::Apply(..));
            if is_atom && (!text.contains(' ') || text.starts_with('(')) { text } else { format!("({text})") }
        };
        self.inferred.data[index].constructors.iter().map(spelled).collect()
    }
}

/// Each inferred set as an argument: `Church`, `(Fun Any Bool)`, `{NIL | CONS Any …}`.
pub(crate) fn inferred_sets(naming: Naming, outcome: &Outcome, length: Length) -> Vec<String> {
    let Some(inferred) = &outcome.inferred else { return Vec::new() };
    let spelled = |set| Speller::new(naming, inferred, length).set(set);
    inferred.sets.iter().map(spelled).collect()
}

/// The grammars that the inferred sets need, and the sets as arguments in their terms.
pub(super) fn declaration(naming: Naming, inferred: &InferredInputs) -> (Vec<String>, Vec<String>) {
    let mut speller = Speller::new(naming, inferred, Length::Whole);
    let unnamed: Vec<usize> =
        (0..inferred.data.len()).filter(|&index| speller.names[index].is_none() && !speller.is_stream(index)).collect();
    for &index in &unnamed {
        let stem = stem_for(&inferred.data[index], index);
        let is_free = |name: &String| {
            naming.snapshot.resolution.meaning_at_end(ROOT, name).is_none()
                && BuiltIn::named(name).is_none()
                && !speller.names.contains(&Some(name.clone()))
        };
        let numbered = (2..).map(|number| format!("{stem}{number}"));
        speller.names[index] = std::iter::once(stem.to_owned()).chain(numbered).find(is_free);
    }
    let grammar = |&index: &usize| {
        format!("{} ::= {}", speller.names[index].clone().unwrap_or_default(), speller.productions(index))
    };
    let grammars = unnamed.iter().map(grammar).collect();
    (grammars, inferred.sets.iter().map(|set| speller.as_written_in_a_check(set)).collect())
}

/// A name that suits the shape of the data with this index.
fn stem_for(data: &DataSet, index: usize) -> &'static str {
    let is_itself = |field: &&InferredSet| **field == InferredSet::Data(index);
    let shape = |(_, fields): &(Tree, Vec<InferredSet>)| (fields.len(), fields.iter().filter(is_itself).count());
    let shapes: Vec<(usize, usize)> = data.constructors.iter().map(shape).collect();
    match shapes[..] {
        [(0, 0), (1, 1)] => "Numerals",
        [(0, 0), (2, 1)] => "Lists",
        [(0, 0), (1, 0)] => "Options",
        [(0, 0), (1, 1), (1, 1)] => "Binary",
        [(2, 0)] => "Pairs",
        _ if shapes.iter().any(|&(_, itself)| itself > 1) => "Trees",
        _ => "Data",
    }
}
