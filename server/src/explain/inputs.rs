//! Inferred inputs: as part of a question, in plain words, and as the lines that would declare them.

use super::markup::{clipped, listed};
use super::naming::{Naming, title};
use super::witness;
use crate::prove::{DataSet, InferredInputs, InferredSet, NotFound, Outcome};
use crate::resolve::{BuiltIn, ROOT};
use crate::term::{Site, Tree, TreeNode};

/// Sets that hold one another are written out at each place, which can take exponential room.
const MOST_WRITTEN_OUT: usize = 12;

struct Speller<'a> {
    naming: Naming<'a>,
    inferred: &'a InferredInputs,
    /// What each kind of data is called, where it has a name.
    names: Vec<Option<String>>,
    /// The kinds of data that are being written out.
    open: Vec<usize>,
    written_out: usize,
}

impl<'a> Speller<'a> {
    fn new(naming: Naming<'a>, inferred: &'a InferredInputs) -> Self {
        let resolution = &naming.snapshot.resolution;
        let name = |data: &DataSet| {
            let grammar = resolution.entity_with(data.grammar.as_ref()?.fingerprint(), naming.subject)?;
            Some(title(naming.snapshot.entity(grammar)))
        };
        Speller { naming, inferred, names: inferred.data.iter().map(name).collect(), open: Vec::new(), written_out: 0 }
    }

    /// As an argument.
    fn set(&mut self, set: &InferredSet) -> String {
        match *set {
            InferredSet::Any => "Any".into(),
            InferredSet::Nat => "Nat".into(),
            InferredSet::Bool => "Bool".into(),
            InferredSet::Church => "Church".into(),
            InferredSet::Fun(ref domain, ref range) => format!("(Fun {} {})", self.set(domain), self.set(range)),
            InferredSet::Data(index) => match &self.names[index] {
                Some(name) => name.clone(),
                None if self.open.contains(&index) || self.written_out == MOST_WRITTEN_OUT => "…".into(),
                None => {
                    self.written_out += 1;
                    format!("{{{}}}", self.productions(index))
                }
            },
        }
    }

    fn productions(&mut self, index: usize) -> String {
        self.open.push(index);
        let mut productions = Vec::new();
        for (constructor, fields) in &self.inferred.data[index].constructors {
            let mut production = self.constructor(constructor);
            for field in fields {
                production += &format!(" {}", self.set(field));
            }
            productions.push(production);
        }
        self.open.pop();
        productions.join(" | ")
    }

    fn constructor(&self, constructor: &Tree) -> String {
        let text = witness::equivalent(self.naming, constructor).unwrap_or_else(|| "…".into());
        if matches!(constructor[constructor.root()], TreeNode::Lambda(..)) { format!("({text})") } else { text }
    }

    fn in_words(&self, set: &InferredSet) -> String {
        match *set {
            InferredSet::Any => "anything".into(),
            InferredSet::Nat => "a number".into(),
            InferredSet::Bool => "a boolean".into(),
            InferredSet::Church => "a Church numeral".into(),
            InferredSet::Fun(..) => match set.result() {
                InferredSet::Any => "a function that always ends".into(),
                result => format!("a function that always gives {}", self.in_words(result)),
            },
            InferredSet::Data(index) => {
                let constructors = self.inferred.data[index].constructors.iter();
                let names: Vec<String> =
                    constructors.map(|(name, _)| format!("`{}`", self.constructor(name))).collect();
                format!("finite data made of {}", listed(&names))
            }
        }
    }
}

/// Each inferred set as an argument: `Church`, `(Fun Any Bool)`, `{NIL | CONS Any …}`.
pub(crate) fn inferred_sets(naming: Naming, outcome: &Outcome) -> Vec<String> {
    let Some(inferred) = &outcome.inferred else { return Vec::new() };
    let mut speller = Speller::new(naming, inferred);
    inferred.sets.iter().map(|set| speller.set(set)).collect()
}

/// "`n` is a Church numeral; `l` is finite data made of `NIL` and `CONS`"; `None` if nothing was inferred.
pub(super) fn assumption(naming: Naming, outcome: &Outcome) -> Option<String> {
    let inferred = outcome.inferred.as_ref().filter(|inferred| !inferred.sets.is_empty())?;
    Some(assumed_sets(naming, inferred, outcome.inputs.len() - inferred.sets.len()).join("; "))
}

/// A clause for each set. They follow so many `declared` arguments.
pub(super) fn assumed_sets(naming: Naming, inferred: &InferredInputs, declared: usize) -> Vec<String> {
    let speller = Speller::new(naming, inferred);
    let mut clauses = Vec::new();
    for (index, set) in inferred.sets.iter().enumerate() {
        let name = inferred.parameters.get(index).copied().flatten().and_then(|site| naming.binder(site));
        // A completed check has no variables of its own, but its definition may name them.
        let name = name.or_else(|| parameter_name(naming, declared + index).filter(|_| declared > 0));
        let name = name.map_or(format!("argument {}", declared + index + 1), |name| format!("`{}`", clipped(name, 24)));
        clauses.push(format!("{name} is {}", speller.in_words(set)));
    }
    clauses
}

/// For a function whose inputs were not found: where its uses disagree, or which limit was met.
pub(super) fn why_not_found(naming: Naming, cause: NotFound) -> String {
    let code = |site: Site| match naming.location(site) {
        Some(_) => format!("`{}`", naming.code(site)),
        None => "one of its calls".into(),
    };
    let reason = match cause {
        NotFound::Clash(site) => format!("{} uses a value in a way that does not agree with the rest", code(site)),
        NotFound::NoFamily(site) => {
            format!("{} takes apart data that is its own fold, which is out of reach", code(site))
        }
        NotFound::Unreached(site) => format!("none of the inputs that suit it leads to {}", code(site)),
        NotFound::Endless => "only endless data would suit it".into(),
        NotFound::GivesAFunction => "it gives a function, and nothing shows what that is applied to".into(),
        NotFound::OutOfSteps => "the step budget ran out".into(),
        NotFound::TooLarge => "it is too large".into(),
    };
    format!("its inputs were not found, since {reason}")
}

pub(super) fn parameter_name(naming: Naming<'_>, position: usize) -> Option<&str> {
    let definition = naming.snapshot.entity(naming.subject).definition.as_ref()?;
    naming.binder(definition.binder_site(*definition.body().parameters().get(position)?))
}

/// The grammars that the inferred sets need, and the sets as arguments in their terms.
pub(super) fn declaration(naming: Naming, inferred: &InferredInputs) -> (Vec<String>, Vec<String>) {
    let mut speller = Speller::new(naming, inferred);
    let unnamed: Vec<usize> = (0..inferred.data.len()).filter(|&index| speller.names[index].is_none()).collect();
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
    (grammars, inferred.sets.iter().map(|set| speller.set(set)).collect())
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
